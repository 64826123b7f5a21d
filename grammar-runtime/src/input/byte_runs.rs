//! Skipping runs of bytes that leave an automaton in its state, such as strings, digits and
//! indentation.
//!
//! A step of an automaton waits for the one before, so it takes about five cycles whatever the
//! byte. A skip passes 32 bytes, or on the portable path 8, but costs about as much as several
//! steps, and branches in ways that are hard to predict. So [`Pace`] skips only while the runs are
//! long enough.

use crate::input::byte_sets::SET_BYTES;
use crate::tables::runs::Runs;

/// How many ranges of ASCII the portable path tests. It passes over only the largest of a set's.
pub const RANGES: usize = 4;
/// A set's rows; for each range, what to add to reach 128 at its start and past its end; and the
/// top bit, if the set has all the bytes above ASCII.
pub(crate) const STORED_BYTES: usize = SET_BYTES + 8 * (2 * RANGES + 1);
const TOP_BITS: u64 = u64::from_le_bytes([0x80; 8]);

/// How many bytes [`Marks`] has room for.
const MOST_MARKED: usize = 4 << 10;

type Stored = [u8; STORED_BYTES];

/// One way to skip.
pub trait Kernel: Copy {
    /// A place from `at` on, before which all the bytes are in the set with this `index`.
    fn skip(self, index: u8, bytes: &[u8], at: usize) -> usize;

    /// Looks at up to [`MOST_MARKED`] bytes from `first` on, for
    /// [`skip_marked`](Self::skip_marked).
    #[inline(always)]
    fn mark(self, _bytes: &[u8], first: usize) -> Marks {
        Marks::new(first)
    }

    /// The same as [`skip`](Self::skip), from a place that is not before those.
    #[inline(always)]
    fn skip_marked(self, _marks: &Marks, index: u8, bytes: &[u8], at: usize) -> usize {
        self.skip(index, bytes, at)
    }
}

/// For the most used sets, a bit for each byte that is known not to be in the set.
///
/// Each skip waits for the one before. Finding the next bit takes half as long as testing a vector,
/// and the vectors that fill the marks wait for nothing.
#[cfg_attr(not(all(feature = "std", target_arch = "x86_64")), allow(dead_code))]
pub struct Marks {
    first: usize,
    strangers: [[u8; MOST_MARKED / 8 + 8]; 3],
}

impl Marks {
    #[inline(always)]
    fn new(first: usize) -> Self {
        Self {
            first,
            strangers: [[0; MOST_MARKED / 8 + 8]; 3],
        }
    }
}

/// A loop that is compiled once for each kernel.
pub trait Skipping {
    type Output;

    fn run(self, kernel: impl Kernel) -> Self::Output;
}

#[derive(Clone, Copy)]
struct Words<'a>(&'a [Stored]);

impl Kernel for Words<'_> {
    #[inline(always)]
    fn skip(self, index: u8, bytes: &[u8], mut at: usize) -> usize {
        let words = self.0[usize::from(index)][SET_BYTES..].as_chunks().0;
        let word = |index: usize| u64::from_le_bytes(words[index]);
        while let Some(&chunk) = bytes[at..].first_chunk() {
            let chunk = u64::from_le_bytes(chunk);
            // With the top bits cleared, no sum carries into the next byte.
            let low = chunk & !TOP_BITS;
            let in_ranges = (0..RANGES).fold(0, |all, range| {
                all | (low + word(2 * range)) & !(low + word(2 * range + 1))
            });
            let strangers = !(in_ranges & !chunk | chunk & word(2 * RANGES)) & TOP_BITS;
            if strangers != 0 {
                return at + strangers.trailing_zeros() as usize / 8;
            }
            at += 8;
        }
        at
    }
}

/// Runs `work` with the best kernel, or without `vectors` with the portable one.
#[allow(unsafe_code)]
#[inline]
pub fn dispatch<W: Skipping>(work: W, runs: &Runs, vectors: bool) -> W::Output {
    let sets = runs.sets.raw().as_flattened().as_chunks().0;
    if vectors {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        if std::is_x86_feature_detected!("avx2") {
            // SAFETY: the function needs AVX2 and nothing else, and this processor has it.
            return unsafe { avx2::run(work, sets) };
        }
    }
    with_words(work, sets)
}

#[inline(never)]
fn with_words<W: Skipping>(work: W, sets: &[Stored]) -> W::Output {
    work.run(Words(sets))
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx2 {
    use super::{Kernel, MOST_MARKED, Marks, SET_BYTES, Skipping, Stored};
    use crate::input::byte_sets::avx2::Rows;

    /// It holds the most used sets in registers.
    #[derive(Clone, Copy)]
    struct Vectors<'a> {
        usual: [Rows; 3],
        all: &'a [Stored],
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn run<W: Skipping>(work: W, all: &[Stored]) -> W::Output {
        let rows =
            |index: usize| Rows::new(&all[index.min(all.len() - 1)].as_chunks::<SET_BYTES>().0[0]);
        work.run(Vectors {
            usual: [rows(0), rows(1), rows(2)],
            all,
        })
    }

    #[inline(always)]
    fn skip(rows: Rows, bytes: &[u8], mut at: usize) -> usize {
        while let Some(chunk) = bytes.get(at..at + 32) {
            let found = rows.strangers(&chunk.as_chunks().0[0]);
            if found != 0 {
                return at + found.trailing_zeros() as usize;
            }
            at += chunk.len();
        }
        at
    }

    impl Vectors<'_> {
        #[inline(always)]
        fn skip_usual(self, marks: &Marks, index: usize, bytes: &[u8], at: usize) -> usize {
            let offset = at - marks.first;
            let word = marks.strangers[index]
                .get(offset / 8..offset / 8 + 8)
                .map_or(0, |word| u64::from_le_bytes(word.as_chunks().0[0]));
            match word >> (offset % 8) {
                0 => skip(self.usual[index], bytes, at),
                found => at + found.trailing_zeros() as usize,
            }
        }
    }

    impl Kernel for Vectors<'_> {
        #[inline(always)]
        fn mark(self, bytes: &[u8], first: usize) -> Marks {
            let mut marks = Marks::new(first);
            let chunks = bytes[first..].as_chunks().0.iter().take(MOST_MARKED / 32);
            for (number, chunk) in chunks.enumerate() {
                for (rows, strangers) in self.usual.iter().zip(&mut marks.strangers) {
                    strangers.as_chunks_mut().0[number] = rows.strangers(chunk).to_le_bytes();
                }
            }
            marks
        }

        #[inline(always)]
        fn skip_marked(self, marks: &Marks, index: u8, bytes: &[u8], at: usize) -> usize {
            match index {
                0 => self.skip_usual(marks, 0, bytes, at),
                1 => self.skip_usual(marks, 1, bytes, at),
                2 => self.skip_usual(marks, 2, bytes, at),
                _ => self.skip(index, bytes, at),
            }
        }

        #[inline(always)]
        fn skip(self, index: u8, bytes: &[u8], at: usize) -> usize {
            // A processor predicts the arm and starts on the bytes before it knows the state, which
            // is a third faster.
            match index {
                0 => skip(self.usual[0], bytes, at),
                1 => skip(self.usual[1], bytes, at),
                2 => skip(self.usual[2], bytes, at),
                _ => skip(
                    self.usual[0].of(&self.all[usize::from(index)].as_chunks().0[0]),
                    bytes,
                    at,
                ),
            }
        }
    }
}

/// A run must be this long to pay for its skip.
const BREAK_EVEN: isize = 8;
/// A skip that finds next to nothing mostly follows a short number or a mark, which processors
/// predict well.
const COST_OF_NOTHING: isize = 2;
/// How far to skip before judging that, and how far to step before trying again.
const TRIAL: usize = 1 << 10;
const LONGEST_PAUSE: usize = 32 << 10;
/// Shorter input is only stepped through.
pub(crate) const SHORTEST: usize = 128;

/// Whether skipping has lately been paying.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pace {
    /// The bytes that the skips of this trial have saved, and how many bytes it has had.
    gain: Gain,
    tried: usize,
    /// What earlier trials have saved, by which one bad trial is forgiven.
    credit: isize,
    /// How many bytes to step through before the next trial.
    pause: usize,
    /// The whole of the last pause, if no trial has paid since. Each in a row is longer.
    last_pause: usize,
}

/// How to read the next bytes, and how many at most.
#[derive(Clone, Copy)]
pub(crate) enum Strategy {
    Step(usize),
    Skip(usize),
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gain(isize);

impl Gain {
    #[inline(always)]
    pub(crate) fn add_skip(&mut self, len: usize) {
        self.0 += if len < 2 {
            -COST_OF_NOTHING
        } else {
            len as isize - BREAK_EVEN
        };
    }

    /// Beside a way of stepping that would itself have `saved` this many steps.
    pub(crate) fn beyond(self, saved: usize) -> Self {
        Self(self.0 - saved as isize)
    }
}

impl Pace {
    /// `streak` is how far the reader has come without stopping. Marks that it does not get to are
    /// wasted, so it gets more at a time only once that is long.
    #[inline(always)]
    pub(crate) fn strategy(&self, runs: &Runs, left: usize, streak: usize) -> Strategy {
        let most = if self.credit < TRIAL as isize {
            TRIAL
        } else {
            MOST_MARKED
        };
        match self.pause {
            _ if left < SHORTEST || runs.set_of.len() == 0 => Strategy::Step(left),
            0 => Strategy::Skip(left.min(streak.clamp(2 * SHORTEST, most))),
            pause => Strategy::Step(left.min(pause)),
        }
    }

    #[inline(always)]
    pub(crate) fn note_steps(&mut self, count: usize) {
        self.pause = self.pause.saturating_sub(count);
    }

    #[inline(always)]
    pub(crate) fn note_skips(&mut self, count: usize, Gain(gain): Gain) {
        (self.tried, self.gain.0) = (self.tried + count, self.gain.0 + gain);
        if self.tried >= TRIAL {
            let credit = (self.credit + self.gain.0).min(TRIAL as isize);
            let pause = if credit < 0 {
                (4 * self.last_pause).clamp(2 * TRIAL, LONGEST_PAUSE)
            } else {
                0
            };
            *self = Self {
                credit: credit.max(0),
                pause,
                last_pause: pause,
                ..Self::default()
            };
        }
    }
}
