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
    /// In a grammar with skips, by class of characters: 1 if they are parts of words.
    pub word_classes: Packed<1>,
}
