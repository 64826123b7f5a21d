//! The tables for searching.
//!
//! A match may end wherever its look-aheads hold of the rest of the input. So the rules for
//! searching end in a *mark*, a terminal that no input has, with one mark for each condition that
//! can be left.

use crate::tables::Tables;
use crate::tables::conditions::Conditions;
use crate::tables::labels::FIRST_LABEL;
use crate::tables::packed::{Packed, Shared};

/// The value of the terminal that any symbol matches in the reversed rules.
pub const ANY: u32 = FIRST_LABEL;
/// The value of the first mark.
pub const FIRST_MARK: u32 = ANY + 1;

/// All that searching knows of a grammar.
#[derive(Clone, Debug)]
pub struct Search {
    /// For a sentence and then a mark.
    pub forward: Tables,
    /// For any symbols, a mark, and then the reverse of a sentence that is not empty.
    pub backward: Tables,
    /// What the marks ask of the rest of the input.
    pub conditions: Option<Shared<Conditions>>,
    /// By mark: its condition.
    pub marks: Packed<2>,
    /// By mark: its class in the forward tables.
    pub mark_classes: Packed,
    /// For text and bytes, three probes that hold where a match starts: each an offset and a set.
    pub probes: Packed<1>,
    /// In a grammar with skips: where each range of word characters starts and ends, ascending.
    pub word_bounds: Packed,
}

impl Search {
    /// Whether the forward automaton alone can find a match, with no stack, lexer or look-ahead.
    #[inline]
    pub(super) fn is_finite(&self) -> bool {
        let tables = &self.forward;
        tables.automaton.is_finite && tables.scanner.is_none() && self.conditions.is_none()
    }

    /// Whether the character or byte with this `value` is part of a word.
    #[inline]
    pub(super) fn is_in_word(&self, value: u32) -> bool {
        if value < 0x80 {
            return value == u32::from(b'_') || (value as u8).is_ascii_alphanumeric();
        }
        let bounds = self.word_bounds.raw();
        bounds.partition_point(|&bound| u32::from_le_bytes(bound) <= value) % 2 == 1
    }
}
