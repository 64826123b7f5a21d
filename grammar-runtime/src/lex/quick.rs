//! Scanning while just one lexeme matches at each place, and the next symbol shows where it ends.
//!
//! The table goes straight from the end of one lexeme into the next, and every step writes an
//! ending but only some keep it. So no branch depends on where tokens end, which no processor can
//! predict.

use alloc::vec::Vec;

use super::interleaved::{self, MOST_SAVED, WINDOW};
use crate::input::byte_runs::{Gain, Kernel, Pace, Skipping, Strategy, dispatch};
use crate::lex::token::{LINE_BREAK, Token};
use crate::tables::packed::{Word, value};
use crate::tables::scanner::{DEAD_STATE, ModeId, Scanner};

/// How many tokens are scanned at a time.
const BATCH: usize = 256;
/// A batch ends once it has room for fewer than this.
const LEAST_ROOM: usize = 96;
/// A window in which the scanner stops is wasted, so none is tried until it has gone this far.
const LEAST_STREAK: usize = 2 * WINDOW;

/// How far a scan may look into text that an earlier scan has read in vain. Otherwise each opener
/// of a token that never closes would be followed to the end of the input.
const LOOK_PAST: usize = 64;

/// The code of a lexeme or a skip in the low 16 bits, and above those the offset of its end.
#[derive(Clone, Copy, Default)]
struct Ending(u64);

pub(super) struct Batch {
    endings: [Ending; BATCH],
    tokens: [Token; BATCH],
    /// Those of a whole window, in place of `tokens`. Only long input pays for the room.
    window: Vec<Token>,
    is_window: bool,
    /// How many bytes have been read since the scanner stopped, or a window was of no use.
    streak: usize,
    /// What the last window saved. Skipping has to save more than that.
    saved_by_window: usize,
    len: usize,
    /// Where the first lexeme or skip that is not in the batch starts.
    pub(super) resume_at: usize,
    /// The furthest offset that any scan has got to, without finding where its last token ends.
    wasted_until: usize,
    /// Whether it stopped only because it was full.
    pub(super) is_full: bool,
    pace: Pace,
    vectors: bool,
}

/// What a batch is scanned from.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub(super) text: &'a [u8],
    /// The offset of `text` in the input.
    pub(super) base: usize,
    /// The index in `text` to start at.
    pub(super) from: usize,
    /// About how many bytes to scan, once something has been found.
    pub(super) stride: usize,
}

/// A scan that fills one batch.
struct Filling<'a> {
    scanner: &'a Scanner,
    text: &'a [u8],
    classes: &'a [[u8; 2]; 256],
    endings: &'a mut [Ending; BATCH],
    place: Place,
}

#[derive(Clone, Copy)]
struct Place {
    row: usize,
    at: usize,
    count: usize,
}

impl Place {
    /// Goes on to the `next` row, and keeps the ending unless its `code` is that of nothing.
    #[inline(always)]
    fn pass(&mut self, next: Word, code: [u8; 2], endings: &mut [Ending; BATCH]) {
        let code = u16::from_le_bytes(code);
        endings[self.count % BATCH] = Ending((self.at as u64) << 16 | u64::from(code));
        self.count += usize::from(code != 0);
        self.row = value(next) as usize;
    }

    fn is_dead(self) -> bool {
        self.row == DEAD_STATE as usize
    }
}

impl Filling<'_> {
    /// Reads up to `end`, or until it is dead. There must be room for an ending at each byte.
    #[inline(always)]
    fn step(&mut self, end: usize) {
        let (rows, alphabet) = (
            self.scanner.quick.rows.raw(),
            &*self.scanner.conditions.alphabet,
        );
        let (emits, mut place) = (&self.scanner.quick.emits.raw()[..rows.len()], self.place);
        while let Some(&byte) = self.text[..end].get(place.at) {
            let mut index =
                place.row + usize::from(u16::from_le_bytes(self.classes[usize::from(byte)]));
            // The first byte of a character that needs decoding is dead too.
            if value(rows[index]) == DEAD_STATE {
                core::hint::cold_path();
                index = place.row + alphabet.class_at(self.text, place.at) as usize;
                if value(rows[index]) == DEAD_STATE {
                    place.pass(rows[index], emits[index], self.endings);
                    break;
                }
            }
            place.pass(rows[index], emits[index], self.endings);
            place.at += 1;
        }
        self.place = place;
    }
}

/// Reads until it is dead or full, or has got to an offset.
impl Skipping for (&mut Filling<'_>, usize) {
    type Output = Gain;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Gain {
        let ((filling, end), mut gain) = (self, Gain::default());
        let (rows, alphabet) = (
            filling.scanner.quick.rows.raw(),
            &*filling.scanner.conditions.alphabet,
        );
        let (emits, end_class) = (
            &filling.scanner.quick.emits.raw()[..rows.len()],
            alphabet.end_class() as usize,
        );
        let (text, mut place) = (filling.text, filling.place);
        let marks = kernel.mark(&text[..end], place.at);
        while let Some(&byte) = text[..end].get(place.at) {
            let mut index =
                place.row + usize::from(u16::from_le_bytes(filling.classes[usize::from(byte)]));
            if value(rows[index]) == DEAD_STATE {
                core::hint::cold_path();
                index = place.row + alphabet.class_at(text, place.at) as usize;
                if value(rows[index]) == DEAD_STATE {
                    place.pass(rows[index], emits[index], filling.endings);
                    break;
                }
            }
            if value(rows[index]) as usize == place.row && emits[index] == [0; 2] {
                let from = place.at + 1;
                place.at = kernel.skip_marked(&marks, emits[place.row + end_class][0], text, from);
                gain.add_skip(place.at - from);
                continue;
            }
            place.pass(rows[index], emits[index], filling.endings);
            place.at += 1;
            if place.count == BATCH {
                break;
            }
        }
        filling.place = place;
        gain
    }
}

impl Batch {
    pub(super) fn new(vectors: bool) -> Self {
        Self {
            endings: [Ending::default(); BATCH],
            tokens: [Token::default(); BATCH],
            window: Vec::new(),
            is_window: false,
            streak: 0,
            saved_by_window: MOST_SAVED,
            len: 0,
            resume_at: 0,
            wasted_until: 0,
            is_full: false,
            pace: Pace::default(),
            vectors,
        }
    }

    pub(super) fn tokens(&self) -> &[Token] {
        if self.is_window {
            &self.window[..self.len]
        } else {
            &self.tokens[..self.len]
        }
    }

    /// Scans from the start of the `stretch`, in `mode`.
    pub(super) fn fill(&mut self, scanner: &Scanner, stretch: Stretch<'_>, mode: ModeId) {
        let Stretch {
            text,
            base,
            from,
            stride,
        } = stretch;
        self.is_window = false;
        if base + from < self.wasted_until {
            let starts_character = |&at: &usize| text[at] & 0xC0 != 0x80;
            let end = (from + LOOK_PAST..text.len())
                .take(4)
                .find(starts_character);
            let text = &text[..end.unwrap_or(text.len().min(from + LOOK_PAST + 4))];
            self.fill_in_order(scanner, Stretch { text, ..stretch }, mode);
            self.is_full = self.resume_at > base + from;
            return;
        }
        if stride < WINDOW {
            self.streak = 0;
        }
        if self.streak >= LEAST_STREAK
            && let Strategy::Step(_) = self
                .pace
                .strategy(&scanner.quick.runs, text.len() - from, 0)
            && let Some(window) = text[from..].first_chunk()
        {
            self.saved_by_window = 0;
            if let Some(found) = &interleaved::read(scanner, mode, window) {
                self.saved_by_window = found.saved;
                self.take_window(&found.codes, base + from);
            }
            if self.is_window {
                return;
            }
            self.streak = 0;
        }
        self.fill_in_order(scanner, stretch, mode);
        self.streak = if self.is_full {
            self.streak + (self.resume_at - base - from)
        } else {
            0
        };
    }

    /// Takes what ends in the window at `from`, if anything does and there is memory for it.
    #[inline(never)]
    fn take_window(&mut self, codes: &[u8; WINDOW], from: usize) {
        if self
            .window
            .try_reserve_exact(WINDOW - self.window.len())
            .is_err()
        {
            return;
        }
        self.window.resize(WINDOW, Token::default());
        let (tokens, mut start, mut len) = (&mut self.window[..WINDOW], from, 0);
        for (index, codes) in codes.as_chunks().0.iter().enumerate() {
            let mut endings = interleaved::endings(codes);
            while endings != 0 {
                let offset = endings.trailing_zeros() as usize;
                let (code, end) = (codes[offset].into(), from + index * codes.len() + offset);
                tokens[len % WINDOW] = Token { code, start, end };
                len += usize::from(code >= LINE_BREAK);
                (start, endings) = (end, endings & (endings - 1));
            }
        }
        self.pace.note_steps(start - from);
        (self.len, self.resume_at) = (len, start);
        (self.is_window, self.is_full) = (start > from, true);
    }

    fn fill_in_order(&mut self, scanner: &Scanner, stretch: Stretch<'_>, mode: ModeId) {
        let Stretch {
            text,
            base,
            from,
            stride,
        } = stretch;
        let alphabet = &*scanner.conditions.alphabet;
        let place = Place {
            row: (scanner.start(mode) * (alphabet.decode_class() + 1)) as usize,
            at: from,
            count: 0,
        };
        let classes = &alphabet.byte_classes.raw().as_chunks().0[0];
        let mut filling = Filling {
            scanner,
            text,
            classes,
            endings: &mut self.endings,
            place,
        };
        let count = loop {
            let Place { at, count, .. } = filling.place;
            let is_over = filling.place.is_dead() || at == text.len();
            if is_over || count + LEAST_ROOM > BATCH || (count > 0 && at - from >= stride) {
                self.is_full = !is_over;
                break count;
            }
            // A batch is mostly full after about a window.
            let streak = WINDOW.min(self.streak + at - from);
            match self
                .pace
                .strategy(&scanner.quick.runs, text.len() - at, streak)
            {
                Strategy::Step(steps) => {
                    filling.step(at + steps.min(stride).min(BATCH - count));
                    self.pace.note_steps(filling.place.at - at);
                }
                Strategy::Skip(steps) => {
                    let gain = dispatch(
                        (&mut filling, at + steps.min(stride)),
                        &scanner.quick.runs,
                        self.vectors,
                    );
                    let len = filling.place.at - at;
                    let saved = if self.streak >= LEAST_STREAK {
                        len * self.saved_by_window / WINDOW
                    } else {
                        0
                    };
                    self.pace.note_skips(len, gain.beyond(saved));
                }
            }
        };
        let stopped_at = filling.place.at;
        let (mut start, mut len) = (base + from, 0);
        for &Ending(ending) in &self.endings[..count] {
            let (code, end) = (ending as u16, base + (ending >> 16) as usize);
            self.tokens[len % BATCH] = Token { code, start, end };
            len += usize::from(code >= LINE_BREAK);
            start = end;
        }
        (self.len, self.resume_at) = (len, start);
        if !self.is_full && base + stopped_at > start + LOOK_PAST {
            self.wasted_until = self.wasted_until.max(base + stopped_at);
        }
    }
}
