//! Stepping through several stretches of a window of text at once.
//!
//! A step of an automaton waits for the one before, so a processor is mostly idle. Here each
//! stretch starts as if a lexeme began there, and their steps overlap. That guess is mostly wrong,
//! but a scanner soon forgets how it started. So the start of each stretch is read again from the
//! true state, only until the guess has come to the same state.

use crate::lex::token::Emit;
use crate::tables::packed::{Word, value};
use crate::tables::scanner::{LexemeId, ModeId, Scanner};

const STOPPED: u8 = Emit::Stopped.encode() as u8;
/// How many stretches a window has. Twice as many are no quicker.
const STRETCHES: usize = 4;
/// Each stretch reads this many bytes in turn, as stores to one cache line are quicker in a row.
const TURN: usize = 2;
/// How many bytes are read at a time.
pub(super) const WINDOW: usize = 1024;

/// About the time that a window saves, in plain steps, if no byte is read again.
pub(super) const MOST_SAVED: usize = WINDOW / 3;

/// What was found in a window.
pub(super) struct Window {
    /// By byte: the code of what ends before it.
    pub(super) codes: [u8; WINDOW],
    /// The time that it saved, in plain steps.
    pub(super) saved: usize,
}

/// The quick scanner's tables as slices, which stay in registers.
#[derive(Clone, Copy)]
struct Table<'a> {
    classes: &'a [[u8; 2]; 256],
    rows: &'a [Word],
    emits: &'a [[u8; 2]],
}

impl Table<'_> {
    /// The next row, and the low byte of the code of what ends before `byte`.
    #[inline(always)]
    fn step(self, row: usize, byte: u8) -> (usize, u8) {
        let index = row + usize::from(u16::from_le_bytes(self.classes[usize::from(byte)]));
        (value(self.rows[index]) as usize, self.emits[index][0])
    }
}

/// Reads a `window` that starts a lexeme or a skip. `None` if the quick scanner stops in it, or if
/// its codes do not fit a byte.
#[inline(never)]
pub(super) fn read(scanner: &Scanner, mode: ModeId, window: &[u8; WINDOW]) -> Option<Window> {
    let code_count = scanner.lexeme_count() + scanner.quick.contests.len() as u32;
    if Emit::Lexeme(LexemeId(code_count)).encode() > STOPPED.into() {
        return None;
    }
    let (alphabet, rows) = (&scanner.conditions.alphabet, scanner.quick.rows.raw());
    let table = Table {
        classes: alphabet.byte_classes.raw().first_chunk()?,
        rows,
        emits: &scanner.quick.emits.raw()[..rows.len()],
    };
    let start = (scanner.start(mode) * (alphabet.decode_class() + 1)) as usize;
    let len = WINDOW / STRETCHES;
    let (mut codes, mut ends) = ([0; WINDOW], [start; STRETCHES]);
    for turn in 0..len / TURN {
        for (stretch, row) in ends.iter_mut().enumerate() {
            for offset in 0..TURN {
                let at = stretch * len + turn * TURN + offset;
                (*row, codes[at]) = table.step(*row, window[at]);
            }
        }
    }
    let mut saved = MOST_SAVED;
    for stretch in 1..STRETCHES {
        let (mut row, mut guess) = (ends[stretch - 1], start);
        let mut places = stretch * len..(stretch + 1) * len;
        while row != guess {
            let Some(at) = places.next() else {
                ends[stretch] = row;
                break;
            };
            (row, codes[at]) = table.step(row, window[at]);
            guess = table.step(guess, window[at]).0;
        }
        saved = saved.saturating_sub(len - places.len());
    }
    (codes.iter().fold(0, |most, &code| code.max(most)) != STOPPED)
        .then_some(Window { codes, saved })
}

/// A bit for each of the `codes` that is not zero.
#[inline(always)]
pub(super) fn endings(codes: &[u8; 64]) -> u64 {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7F; 8]);
    /// Multiplying by this moves the top bit of each byte into the top byte.
    const GATHER: u64 = 0x0002_0408_1020_4081;
    let mut bits = 0;
    for (index, &word) in codes.as_chunks().0.iter().enumerate() {
        let word = u64::from_le_bytes(word);
        let tops = (((word & LOW_BITS) + LOW_BITS) | word) & !LOW_BITS;
        bits |= tops.wrapping_mul(GATHER) >> 56 << (8 * index);
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_code_that_is_not_zero_has_its_bit() {
        for seed in 0..2000_u64 {
            let wanted = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let code = |index: usize| (wanted >> index & 1) * (1 + (seed + index as u64) % 255);
            assert_eq!(
                endings(&core::array::from_fn(|index| code(index) as u8)),
                wanted
            );
        }
    }
}
