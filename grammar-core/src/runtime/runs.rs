//! Skipping runs of bytes that leave an automaton in its state, such as strings, digits and indentation.
//!
//! A step of an automaton waits for the one before, so it takes about five cycles whatever the byte.
//! A skip passes 32 bytes, or on the portable path 8, but costs about as much as several steps, and
//! branches in ways that are hard to predict. So [`Pace`] skips only while the runs are long enough.

use super::byte_sets::SET_BYTES;
use super::tables::packed::Packed;

/// How many ranges of ASCII the portable path tests. It passes over only the largest of a set's.
pub(crate) const RANGES: usize = 4;
/// A set's rows; for each range, what to add to reach 128 at its start and past its end; and the top bit, if the set has all the bytes above ASCII.
pub(crate) const STORED_BYTES: usize = SET_BYTES + 8 * (2 * RANGES + 1);
const TOP_BITS: u64 = u64::from_le_bytes([0x80; 8]);

type Stored = [u8; STORED_BYTES];

/// The bytes on which each state stays as it is. Both tables are empty if no run is worth skipping.
#[derive(Clone, Debug, Default)]
pub struct Runs {
    /// The most used first.
    pub sets: Packed<1>,
    /// By state: its set.
    pub set_of: Packed<1>,
}

/// One way to skip.
pub(crate) trait Kernel: Copy {
    /// A place from `at` on, before which all the bytes are in the set with this `index`.
    fn skip(self, sets: &[Stored], index: usize, bytes: &[u8], at: usize) -> usize;
}

/// A loop that is compiled once for each kernel.
pub(crate) trait Skipping {
    type Output;

    fn run(self, kernel: impl Kernel) -> Self::Output;
}

#[derive(Clone, Copy)]
pub(crate) struct Words;

impl Kernel for Words {
    #[inline(always)]
    fn skip(self, sets: &[Stored], index: usize, bytes: &[u8], mut at: usize) -> usize {
        let words = sets[index][SET_BYTES..].as_chunks().0;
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
pub(crate) fn dispatch<W: Skipping>(work: W, vectors: bool) -> W::Output {
    if vectors {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        if std::is_x86_feature_detected!("avx2") {
            // SAFETY: the function needs AVX2 and nothing else, and this processor has it.
            return unsafe { avx2::run(work) };
        }
    }
    with_words(work)
}

#[inline(never)]
fn with_words<W: Skipping>(work: W) -> W::Output {
    work.run(Words)
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx2 {
    use super::{Kernel, SET_BYTES, Skipping, Stored};
    use crate::runtime::byte_sets::avx2::strangers;

    /// Only [`run`] makes one, so it shows that the processor has AVX2.
    #[derive(Clone, Copy)]
    struct Vectors;

    #[target_feature(enable = "avx2")]
    pub(super) fn run<W: Skipping>(work: W) -> W::Output {
        work.run(Vectors)
    }

    impl Vectors {
        #[allow(unsafe_code)]
        #[inline(always)]
        fn skip_set(self, set: &Stored, bytes: &[u8], mut at: usize) -> usize {
            let rows = &set.as_chunks::<SET_BYTES>().0[0];
            while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
                // SAFETY: the function needs AVX2 and nothing else, which `self` vouches for.
                let found = unsafe { strangers(rows, chunk) };
                if found != 0 {
                    return at + found.trailing_zeros() as usize;
                }
                at += chunk.len();
            }
            at
        }
    }

    impl Kernel for Vectors {
        #[inline(always)]
        fn skip(self, sets: &[Stored], index: usize, bytes: &[u8], at: usize) -> usize {
            // A processor predicts the arm and starts on the bytes before it knows the state, which is a third faster.
            match (index, sets) {
                (0, [set, ..]) => self.skip_set(set, bytes, at),
                (1, [_, set, ..]) => self.skip_set(set, bytes, at),
                (2, [_, _, set, ..]) => self.skip_set(set, bytes, at),
                (3, [_, _, _, set, ..]) => self.skip_set(set, bytes, at),
                _ => self.skip_set(&sets[index], bytes, at),
            }
        }
    }
}

/// A run must be this long to pay for its skip.
const BREAK_EVEN: isize = 5;
/// The most that long runs can save up for short ones.
const MOST_CREDIT: isize = 256;
/// How far to step between tries at skipping.
const PAUSE: usize = 8 << 10;
/// Shorter input is only stepped through.
const SHORTEST: usize = 128;

/// Whether skipping has lately been paying.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    credit: isize,
    /// How many bytes to step through before trying again.
    pause: usize,
}

impl Default for Pace {
    fn default() -> Self {
        Self {
            credit: MOST_CREDIT / 4,
            pause: 0,
        }
    }
}

impl Pace {
    /// How many of the `left` bytes to step through, or `None` to skip through them.
    #[inline(always)]
    pub(crate) fn steps(self, runs: &Runs, left: usize) -> Option<usize> {
        if left < SHORTEST || runs.set_of.len() == 0 {
            Some(left)
        } else {
            (self.pause > 0).then_some(self.pause.min(left))
        }
    }

    #[inline(always)]
    pub(crate) fn note_steps(&mut self, count: usize) {
        self.pause = self.pause.saturating_sub(count);
    }

    /// Returns whether to go on skipping.
    #[inline(always)]
    pub(crate) fn note_skip(&mut self, len: usize) -> bool {
        self.credit = MOST_CREDIT.min(self.credit.saturating_add_unsigned(len) - BREAK_EVEN);
        if self.credit < 0 {
            *self = Self {
                pause: PAUSE,
                ..Self::default()
            };
            return false;
        }
        true
    }
}

impl Runs {
    #[inline(always)]
    pub(crate) fn stored_sets(&self) -> &[Stored] {
        self.sets.raw().as_flattened().as_chunks().0
    }
}
