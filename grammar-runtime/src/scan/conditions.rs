//! Look-ahead at run time: one automaton whose states are conditions on the rest of the input.

use alloc::vec::Vec;

use crate::input::Source;
use crate::tables::alphabet::Alphabet;
use crate::tables::packed::{Packed, Shared};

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

    /// Whether `condition` holds of `source` from `at`, and how many symbols that took.
    pub(crate) fn test(
        &self,
        mut condition: ConditionId,
        source: &dyn Source,
        mut at: usize,
        classes: &mut Vec<u32>,
    ) -> (bool, usize) {
        let (start, len) = (at, source.content().len());
        while condition.verdict().is_none() && at < len {
            classes.clear();
            at = source.read(&self.alphabet, at, classes);
            condition = self.step(
                condition,
                classes.iter().fold(0, |letter, class| letter | class),
            );
        }
        (self.holds_at_end(condition), at - start)
    }
}
