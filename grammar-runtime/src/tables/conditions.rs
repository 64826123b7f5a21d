//! Look-ahead at run time: one automaton whose states are conditions on the rest of the input.

use super::alphabet::Alphabet;
use super::packed::{Packed, Shared};

/// A state of [`Conditions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConditionId(pub u16);

impl ConditionId {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    /// Whether it holds, if that no longer depends on the input.
    #[inline(always)]
    pub(crate) fn verdict(self) -> Option<bool> {
        (self <= Self::TRUE).then_some(self != Self::FALSE)
    }
}

/// Reading a symbol turns a condition into the one that must hold after it.
#[derive(Clone, Debug)]
pub struct Conditions {
    /// Its classes are called letters. A token's letter is the union of the bits of its patterns.
    pub alphabet: Shared<Alphabet>,
    /// By condition, then letter.
    pub moves: Packed<2>,
    /// By condition: 1 if it holds when no input is left.
    pub at_end: Packed<1>,
}

impl Conditions {
    #[inline(always)]
    pub fn step(&self, condition: ConditionId, letter: u32) -> ConditionId {
        ConditionId(
            self.moves.get(
                usize::from(condition.0) * self.alphabet.class_count as usize + letter as usize,
            ),
        )
    }

    pub fn holds_at_end(&self, condition: ConditionId) -> bool {
        self.at_end.get(usize::from(condition.0)) != 0
    }
}
