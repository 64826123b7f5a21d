//! The tables for searching.
//!
//! A match may end wherever its look-aheads hold of the rest of the input. So the rules for
//! searching end in a *mark*, a terminal that no input has, with one mark for each condition that
//! can be left.

use crate::tables::Tables;
use crate::tables::conditions::Conditions;
use crate::tables::labels::FIRST_LABEL;
use crate::tables::packed::{Packed, Shared};

/// The value of the first mark.
pub const FIRST_MARK: u32 = FIRST_LABEL;

/// All that searching knows of a grammar.
#[derive(Clone, Debug)]
pub struct Search {
    /// For a sentence and then a mark.
    pub tables: Tables,
    /// What the marks ask of the rest of the input.
    pub conditions: Option<Shared<Conditions>>,
    /// By mark: its condition.
    pub marks: Packed<2>,
    /// By mark: its class.
    pub mark_classes: Packed,
    /// For text and bytes, three probes that hold where a match starts: each an offset and a set.
    pub probes: Packed<1>,
    /// In a grammar with skips: where each range of word characters starts and ends, ascending.
    pub word_bounds: Packed,
}

impl Search {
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
