//! The lexer's tables, for a grammar with tokens or skips.
//!
//! A *pattern* is a token, a skip, a literal or a class. A *mode* says which patterns can come
//! next, and which of them are skips. A *lexeme* is a pattern as the rules use it, with the mode
//! that follows it. Lexemes are the terminals of the rules.

pub mod commands;
mod ids;
pub mod network;
pub mod program;

use commands::Commands;
pub use ids::{LexemeId, ModeId, PatternId};
use network::Network;

use super::alphabet::ClassSets;
use super::conditions::{ConditionId, Conditions};
use super::packed::{Lists, Names, Packed, Shared};
use super::runs::Runs;

/// The state of the automaton from which no pattern matches.
pub const DEAD_STATE: u32 = 0;

/// One automaton for all the patterns, over the character classes of its `conditions`.
#[derive(Clone, Debug)]
pub struct Scanner {
    /// What must hold where a pattern ends, or where a lexeme starts.
    pub conditions: Shared<Conditions>,
    /// By mode: the state in which the automaton starts.
    pub starts: Packed,
    /// By state, then class: the next state.
    pub moves: Packed<2>,
    /// By state: `[pattern, condition]` for each pattern that may end there.
    pub marks: Lists,
    /// By state: the patterns that may end there or later.
    pub alive: Lists,
    /// By state: one more than the string or comment that it is in the middle of, or 0.
    pub open: Packed,
    /// By pattern: its [`PatternInfo`].
    pub patterns: Packed,
    /// By pattern: its lexemes.
    pub lexemes_of: Lists,
    /// By lexeme: its [`LexemeInfo`].
    pub lexemes: Packed,
    /// By mode: the patterns that are skipped there.
    pub skips: Lists,
    /// By pattern: what messages call it.
    pub names: Names,
    /// By lexeme: the classes that some sentence has straight after it.
    pub followers: ClassSets,
    /// The tokens that the automaton cannot match by itself.
    pub network: Option<Shared<Network>>,
    /// What `#[indentation]` adds.
    pub indentation: Option<Shared<Indentation>>,
    /// What an ANTLR grammar adds.
    pub commands: Option<Shared<Commands>>,
    /// The same automaton, laid out for reading many tokens in a row.
    pub quick: QuickTable,
    /// Whether any lexeme is a skip in a gap that the rules spell out.
    pub has_spelt_gaps: bool,
    /// Whether plain rules over characters can say exactly what this lexer does.
    pub is_context_free: bool,
}

/// An automaton that goes straight from the end of one token into the next.
#[derive(Clone, Debug)]
pub struct QuickTable {
    /// By row and class: the next row. A state's row is its index times the width of a row.
    pub rows: Packed,
    /// By row and class: the code of what ends just before that character. The unused column for
    /// the end of the input holds the index of the row's set in `runs`.
    pub emits: Packed<2>,
    /// For each set of lexemes that end together: the mode that the table guesses, then the set.
    pub contests: Lists,
    /// The bytes that leave each row as it is.
    pub runs: Runs,
}

/// The patterns of `#[indentation]`.
#[derive(Clone, Debug)]
pub struct Indentation {
    /// A line break, with the white space that starts the next line.
    pub line_break: PatternId,
    /// `NEWLINE`. Like the next two, it has no states in the automaton.
    pub newline: PatternId,
    /// `INDENT`.
    pub indent: PatternId,
    /// `DEDENT`.
    pub dedent: PatternId,
    /// By lexeme: [`OPENS`] or [`CLOSES`] for a bracket, and otherwise 0.
    pub brackets: Packed<1>,
}

/// Marks an opening bracket in [`Indentation::brackets`].
pub const OPENS: u8 = 1;
/// Marks a closing bracket in [`Indentation::brackets`].
pub const CLOSES: u8 = u8::MAX;

/// How a pattern takes part in a scan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PatternInfo {
    /// Under maximal munch, the patterns of one group compete.
    pub group: Option<u32>,
    /// Whether it matches though a longer pattern of its group does.
    pub is_exempt: bool,
    /// Whether it is a skip that a gap may end before, because the rules name it there.
    pub is_optional_skip: bool,
    /// For a token that is not regular: its first state in the network.
    pub entry: Option<u32>,
    /// Whether only the longest of the network's matches counts.
    pub takes_longest: bool,
    /// For a trigger: the token that needs the network wherever the trigger matches.
    pub triggers: Option<PatternId>,
}

const PATTERN_FIELDS: usize = 4;

fn stored(index: Option<u32>) -> u32 {
    index.map_or(0, |index| index + 1)
}

impl PatternInfo {
    pub fn pack(self) -> [u32; PATTERN_FIELDS] {
        let flags = u32::from(self.is_exempt)
            | u32::from(self.is_optional_skip) << 1
            | u32::from(self.takes_longest) << 2;
        let triggers = self.triggers.map(|pattern| pattern.0);
        [
            stored(self.group),
            stored(self.entry),
            stored(triggers),
            flags,
        ]
    }
}

/// A pattern in a place.
#[derive(Clone, Copy, Debug)]
pub struct LexemeInfo {
    pub pattern: PatternId,
    /// The mode after it.
    pub mode: ModeId,
    /// What must hold where it starts.
    pub guard: ConditionId,
    /// Whether it is a skip in a gap that the rules spell out.
    pub is_in_gap: bool,
}

const LEXEME_FIELDS: usize = 4;

impl LexemeInfo {
    pub fn pack(self) -> [u32; LEXEME_FIELDS] {
        [
            self.pattern.0,
            self.mode.0,
            self.guard.0.into(),
            self.is_in_gap.into(),
        ]
    }
}

impl Scanner {
    pub fn lexeme_count(&self) -> u32 {
        (self.lexemes.len() / LEXEME_FIELDS) as u32
    }

    #[inline(always)]
    pub fn lexeme(&self, lexeme: LexemeId) -> LexemeInfo {
        let [pattern, mode, guard, is_in_gap] = self.lexemes.record(lexeme.0);
        LexemeInfo {
            pattern: PatternId(pattern),
            mode: ModeId(mode),
            guard: ConditionId(guard as u16),
            is_in_gap: is_in_gap != 0,
        }
    }

    #[inline(always)]
    pub fn pattern(&self, pattern: PatternId) -> PatternInfo {
        let [group, entry, triggers, flags] = self.patterns.record(pattern.0);
        PatternInfo {
            group: group.checked_sub(1),
            is_exempt: flags & 1 != 0,
            is_optional_skip: flags & 2 != 0,
            entry: entry.checked_sub(1),
            takes_longest: flags & 4 != 0,
            triggers: triggers.checked_sub(1).map(PatternId),
        }
    }

    #[inline(always)]
    pub fn lexemes_of(&self, pattern: PatternId) -> impl ExactSizeIterator<Item = LexemeId> + '_ {
        self.lexemes_of.list(pattern.0).map(LexemeId)
    }

    /// What messages call `pattern`.
    pub fn name(&self, pattern: PatternId) -> &str {
        self.names.get(pattern.0 as usize)
    }

    pub fn modes(&self) -> impl Iterator<Item = ModeId> + use<> {
        (0..self.starts.len() as u32).map(ModeId)
    }

    #[inline(always)]
    pub fn start(&self, mode: ModeId) -> u32 {
        self.starts.get(mode.0 as usize)
    }

    #[inline(always)]
    pub fn step(&self, state: u32, class: u32) -> u32 {
        let width = self.conditions.alphabet.class_count;
        self.moves.get((state * width + class) as usize).into()
    }

    #[inline(always)]
    pub fn marks_at(&self, state: u32) -> impl Iterator<Item = (PatternId, ConditionId)> + '_ {
        self.marks
            .records(state)
            .map(|[pattern, condition]| (PatternId(pattern), ConditionId(condition as u16)))
    }

    #[inline(always)]
    pub fn alive_at(&self, state: u32) -> impl Iterator<Item = PatternId> + '_ {
        self.alive.list(state).map(PatternId)
    }

    #[inline(always)]
    pub fn skips_of(&self, mode: ModeId) -> impl Iterator<Item = PatternId> + '_ {
        self.skips.list(mode.0).map(PatternId)
    }

    #[inline(always)]
    pub fn is_skip(&self, pattern: PatternId, mode: ModeId) -> bool {
        self.skips_of(mode).any(|skip| skip == pattern)
    }
}
