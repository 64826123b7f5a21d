//! The user's rules, laid out for building trees.

use crate::runtime::tables::alphabet::{Alphabet, ClassSets};
use crate::runtime::tables::packed::{Lists, Names, Packed};

/// In place of a nonterminal: the position is the end of its rule.
pub(crate) const END: u32 = u32::MAX;
/// In place of a nonterminal: the position is before a terminal.
pub(crate) const TERMINAL: u32 = u32::MAX - 1;

/// Of two ways to reach a position, keep the one whose last child is shorter.
pub(crate) const PREFER_SHORT: u32 = 0;
/// Keep the one whose last child is longer, so that a repetition is greedy.
pub(crate) const PREFER_LONG: u32 = 1;
/// Keep the one found first. It was built from earlier parts, so it cannot contain itself.
#[cfg(feature = "compiler")]
pub(crate) const PREFER_FIRST: u32 = 2;

/// A user wrote the nonterminal, so trees show it.
pub(crate) const VISIBLE: u32 = 1;
/// The nonterminal can derive itself and nothing else.
pub(crate) const CYCLIC: u32 = 2;

/// A *position* is a place in a rule: before one of its symbols, or at its end.
#[derive(Clone, Debug)]
pub struct ParseTables {
    /// The classes of input symbols.
    pub alphabet: Alphabet,
    /// The sets that `positions` refers to.
    pub sets: ClassSets,
    /// By position: `[what is next, the classes that can be next, preference, rule]`.
    pub positions: Packed,
    /// By nonterminal: the first position of each of its rules.
    pub beginnings: Lists,
    /// By rule: its nonterminal.
    pub left_sides: Packed,
    /// By nonterminal.
    pub flags: Packed,
    /// By nonterminal; empty for a generated one.
    pub names: Names,
    /// The start symbol.
    pub start: u32,
}

impl ParseTables {
    #[inline(always)]
    pub(super) fn has_flag(&self, nonterminal: u32, flag: u32) -> bool {
        self.flags.get(nonterminal as usize) & flag != 0
    }
}
