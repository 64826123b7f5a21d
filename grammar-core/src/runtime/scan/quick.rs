//! Scanning while just one lexeme matches at each place, and the next symbol shows where it ends.
//!
//! The table goes straight from the end of one lexeme into the next, and every step writes an ending
//! but only some keep it. So no branch depends on where tokens end, which no processor can predict.

use super::{DEAD_STATE, START_STATE, Scanner};
use crate::runtime::runs::{Kernel, Pace, Skipping, dispatch};
use crate::runtime::tables::packed::{Word, value};

/// How many tokens are scanned at a time.
const BATCH: usize = 128;
/// A batch ends once it has room for fewer than this.
const LEAST_ROOM: usize = 32;

/// What ends before a letter.
#[derive(Clone, Copy, Debug)]
#[cfg(feature = "compiler")]
pub(crate) enum Emit {
    Nothing,
    Skip,
    Lexeme(u32),
}

const FIRST_LEXEME: u16 = 2;

#[cfg(feature = "compiler")]
impl Emit {
    pub(crate) fn encode(self) -> u16 {
        match self {
            Self::Nothing => 0,
            Self::Skip => 1,
            Self::Lexeme(index) => index as u16 + FIRST_LEXEME,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Token {
    code: u16,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Token {
    #[inline(always)]
    pub(crate) fn lexeme(self) -> usize {
        usize::from(self.code - FIRST_LEXEME)
    }
}

/// The code of a lexeme or a skip in the low 16 bits, and above those the offset of its end.
#[derive(Clone, Copy, Default)]
struct Ending(u64);

pub(crate) struct Batch {
    endings: [Ending; BATCH],
    tokens: [Token; BATCH],
    len: usize,
    /// Where the first lexeme or skip that is not in the batch starts.
    pub(crate) resume_at: usize,
    /// Whether it stopped only because it was full.
    pub(crate) is_full: bool,
    pace: Pace,
    vectors: bool,
}

/// A scan that fills one batch.
struct Filling<'a> {
    scanner: &'a Scanner,
    text: &'a [u8],
    classes: &'a [[u8; 2]; 256],
    endings: &'a mut [Ending; BATCH],
    pace: &'a mut Pace,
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
        let (rows, alphabet) = (self.scanner.quick.raw(), &*self.scanner.conditions.alphabet);
        let (emits, decode, mut place) = (
            &self.scanner.emits.raw()[..rows.len()],
            alphabet.decode_class() as usize,
            self.place,
        );
        let text = &self.text[..end];
        while let Some(&byte) = text.get(place.at) {
            let mut letter = usize::from(u16::from_le_bytes(self.classes[usize::from(byte)]));
            if letter == decode {
                core::hint::cold_path();
                letter = alphabet.class_at(self.text, place.at) as usize;
            }
            let index = place.row + letter;
            place.pass(rows[index], emits[index], self.endings);
            if place.is_dead() {
                break;
            }
            place.at += 1;
        }
        self.place = place;
    }
}

/// Reads until it is dead or full, or skipping stops paying.
impl Skipping for &mut Filling<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, kernel: impl Kernel) {
        let (rows, alphabet, sets) = (
            self.scanner.quick.raw(),
            &*self.scanner.conditions.alphabet,
            self.scanner.runs.stored_sets(),
        );
        let (emits, end_class) = (
            &self.scanner.emits.raw()[..rows.len()],
            alphabet.end_class() as usize,
        );
        let (decode, text, mut place, mut pace) = (
            alphabet.decode_class() as usize,
            self.text,
            self.place,
            *self.pace,
        );
        while let Some(&byte) = text.get(place.at) {
            let mut letter = usize::from(u16::from_le_bytes(self.classes[usize::from(byte)]));
            if letter == decode {
                core::hint::cold_path();
                letter = alphabet.class_at(text, place.at) as usize;
            }
            let index = place.row + letter;
            if value(rows[index]) as usize == place.row && emits[index] == [0; 2] {
                let from = place.at + 1;
                place.at = kernel.skip(sets, emits[place.row + end_class][0].into(), text, from);
                if pace.note_skip(place.at - from) {
                    continue;
                }
                break;
            }
            place.pass(rows[index], emits[index], self.endings);
            place.at += 1;
            if place.is_dead() || place.count == BATCH {
                break;
            }
        }
        (self.place, *self.pace) = (place, pace);
    }
}

impl Batch {
    pub(crate) fn new(vectors: bool) -> Self {
        Self {
            endings: [Ending::default(); BATCH],
            tokens: [Token::default(); BATCH],
            len: 0,
            resume_at: 0,
            is_full: false,
            pace: Pace::default(),
            vectors,
        }
    }

    pub(crate) fn tokens(&self) -> &[Token] {
        &self.tokens[..self.len]
    }

    /// Scans from `from`, which must be in the scanner's first gap.
    pub(crate) fn fill(&mut self, scanner: &Scanner, text: &[u8], from: usize) {
        let alphabet = &*scanner.conditions.alphabet;
        let place = Place {
            row: (START_STATE * (alphabet.decode_class() + 1)) as usize,
            at: from,
            count: 0,
        };
        let classes = &alphabet.byte_classes.raw().as_chunks().0[0];
        let mut filling = Filling {
            scanner,
            text,
            classes,
            endings: &mut self.endings,
            pace: &mut self.pace,
            place,
        };
        let count = loop {
            let Place { at, count, .. } = filling.place;
            let is_over = filling.place.is_dead() || at == text.len();
            if is_over || count + LEAST_ROOM > BATCH {
                self.is_full = !is_over;
                break count;
            }
            match filling.pace.steps(&scanner.runs, text.len() - at) {
                Some(steps) => {
                    filling.step(at + steps.min(BATCH - count));
                    filling.pace.note_steps(filling.place.at - at);
                }
                None => dispatch(&mut filling, self.vectors),
            }
        };
        let (mut start, mut len) = (from, 0);
        for &Ending(ending) in &self.endings[..count] {
            let (code, end) = (ending as u16, (ending >> 16) as usize);
            self.tokens[len % BATCH] = Token { code, start, end };
            len += usize::from(code >= FIRST_LEXEME);
            start = end;
        }
        (self.len, self.resume_at) = (len, start);
    }
}
