//! Scanning while just one lexeme matches at each place, and the next symbol shows where it ends.
//!
//! The table goes straight from the end of one lexeme into the next, and every step writes a token
//! but only some keep it. So no branch depends on where tokens end, which no processor can predict.

use super::{DEAD_STATE, START_STATE, Scanner};

/// How many tokens are scanned at a time.
const BATCH: usize = 128;
/// How many bytes are read between looks at whether the batch is full.
const STRIDE: usize = 32;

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

pub(crate) struct Batch {
    tokens: [Token; BATCH],
    len: usize,
    /// Where the first lexeme or skip that is not in the batch starts.
    pub(crate) resume_at: usize,
    /// Whether it stopped only because it was full.
    pub(crate) is_full: bool,
}

impl Batch {
    pub(crate) fn new() -> Self {
        Self {
            tokens: [Token::default(); BATCH],
            len: 0,
            resume_at: 0,
            is_full: false,
        }
    }

    pub(crate) fn tokens(&self) -> &[Token] {
        &self.tokens[..self.len]
    }

    /// Scans from `from`, which must be in the scanner's first gap.
    pub(crate) fn fill(&mut self, scanner: &Scanner, text: &[u8], from: usize) {
        let alphabet = &*scanner.conditions.alphabet;
        let (rows, decode) = (scanner.quick.raw(), alphabet.decode_class());
        let emits = &scanner.emits.raw()[..rows.len()];
        let (mut row, mut start, mut len) = ((START_STATE * (decode + 1)) as usize, from, 0);
        let (mut at, mut is_full) = (from, false);
        if let Some(classes) = alphabet.byte_classes.raw().first_chunk::<256>() {
            'scan: while at < text.len() && !is_full {
                for &byte in &text[at..text.len().min(at + STRIDE)] {
                    let mut letter = u32::from(u16::from_le_bytes(classes[usize::from(byte)]));
                    if letter == decode {
                        letter = alphabet.class_at(text, at);
                    }
                    let index = row + letter as usize;
                    row = u32::from_le_bytes(rows[index]) as usize;
                    let code = u16::from_le_bytes(emits[index]);
                    self.tokens[len % BATCH] = Token {
                        code,
                        start,
                        end: at,
                    };
                    len += usize::from(code >= FIRST_LEXEME);
                    start = core::hint::select_unpredictable(code == 0, start, at);
                    if row == DEAD_STATE as usize {
                        break 'scan;
                    }
                    at += 1;
                }
                is_full = len + STRIDE >= BATCH;
            }
        }
        (self.len, self.resume_at, self.is_full) = (len, start, is_full);
    }
}
