//! The tables of the scanner under a grammar with tokens or skips.
//!
//! A *pattern* is a token, a literal or a class. A *lexeme* is a pattern as the rules use it, with
//! the gap that follows.

use super::alphabet::ClassSets;
use super::conditions::{ConditionId, Conditions};
use super::packed::{Lists, Names, Packed, Shared};
use super::runs::Runs;

pub const DEAD_STATE: u32 = 0;
pub const START_STATE: u32 = 1;

/// An automaton over the letters of its `conditions`.
#[derive(Clone, Debug)]
pub struct Scanner {
    /// What must hold where a pattern ends, or where a lexeme starts.
    pub conditions: Shared<Conditions>,
    /// By state, then letter.
    pub moves: Packed<2>,
    /// By state: `[pattern, condition]` for each pattern that may end there.
    pub marks: Lists,
    /// By state: the patterns that may end there or later.
    pub alive: Lists,
    /// By state: one more than the string or comment that it is in the middle of, or 0.
    pub open: Packed,
    /// By pattern.
    pub lexemes_of: Lists,
    /// By lexeme: its `LexemeInfo`.
    pub lexemes: Packed,
    /// By gap: its patterns.
    pub skips: Lists,
    /// The gap that starts the input.
    pub first_gap: Option<u32>,
    /// By pattern: what messages call it.
    pub names: Names,
    /// By pattern: the letters that some sentence has straight after it.
    pub followers: ClassSets,
    /// For the quick scanner, by row and letter: the next row.
    pub quick: Packed,
    /// Likewise: what ends before that letter. The column for the end has the row's set in `runs`.
    pub emits: Packed<2>,
    /// Those of the quick scanner.
    pub runs: Runs,
}

#[derive(Clone, Copy, Debug)]
pub struct LexemeInfo {
    pub pattern: u32,
    pub gap: Option<u32>,
    pub guard: ConditionId,
    /// Whether it is part of a gap that the rules spell out.
    pub is_in_gap: bool,
    /// The pattern that names the token which it is one symbol of, if that is not regular.
    pub inside: Option<u32>,
}

const LEXEME_FIELDS: usize = 5;

impl LexemeInfo {
    pub fn pack(self) -> [u32; LEXEME_FIELDS] {
        let stored = |index: Option<u32>| index.map_or(0, |index| index + 1);
        [
            self.pattern,
            stored(self.gap),
            self.guard.0.into(),
            self.is_in_gap.into(),
            stored(self.inside),
        ]
    }
}

impl Scanner {
    pub fn lexeme_count(&self) -> u32 {
        (self.lexemes.len() / LEXEME_FIELDS) as u32
    }

    #[inline(always)]
    pub fn lexeme(&self, index: u32) -> LexemeInfo {
        let [pattern, gap, guard, is_in_gap, inside] = self.lexemes.record(index);
        LexemeInfo {
            pattern,
            gap: gap.checked_sub(1),
            guard: ConditionId(guard as u16),
            is_in_gap: is_in_gap != 0,
            inside: inside.checked_sub(1),
        }
    }

    #[inline(always)]
    pub fn step(&self, state: u32, letter: u32) -> u32 {
        self.moves
            .get((state * self.conditions.alphabet.class_count + letter) as usize)
            .into()
    }

    #[inline(always)]
    pub fn marks_at(&self, state: u32) -> impl Iterator<Item = (u32, ConditionId)> + '_ {
        self.marks
            .records(state)
            .map(|[pattern, condition]| (pattern, ConditionId(condition as u16)))
    }

    #[inline(always)]
    pub fn is_skip(&self, pattern: u32, gap: Option<u32>) -> bool {
        gap.is_some_and(|gap| self.skips.list(gap).any(|skip| skip == pattern))
    }
}
