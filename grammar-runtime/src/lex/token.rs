//! Tokens, and the codes by which the quick table names them.

use crate::tables::scanner::LexemeId;

/// What ends just before a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    Nothing,
    Skip,
    /// A line break under `#[indentation]`.
    LineBreak,
    /// A lexeme. Indices past the last lexeme are those of the table's contests.
    Lexeme(LexemeId),
    /// The automaton had no move. It goes on from its start, which lets a reader that only guessed
    /// its state fall into step.
    Stopped,
}

/// Codes from this one on are kept in a batch.
pub(crate) const LINE_BREAK: u16 = 2;
pub(crate) const FIRST_LEXEME: u16 = 3;
/// How many lexemes and contests have a code.
pub const MOST_LEXEMES: usize = (u16::MAX - FIRST_LEXEME) as usize;

impl Emit {
    pub const fn encode(self) -> u16 {
        match self {
            Self::Nothing => 0,
            Self::Skip => 1,
            Self::LineBreak => LINE_BREAK,
            Self::Stopped => u16::MAX,
            Self::Lexeme(lexeme) => lexeme.0 as u16 + FIRST_LEXEME,
        }
    }
}

/// A lexeme at a place. Its range leaves out the gap after it, and may be empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Token {
    pub(crate) code: u16,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Token {
    #[inline(always)]
    pub(crate) fn new(lexeme: LexemeId, start: usize, end: usize) -> Self {
        let code = Emit::Lexeme(lexeme).encode();
        Self { code, start, end }
    }

    #[inline(always)]
    pub(crate) fn id(self) -> LexemeId {
        LexemeId(self.lexeme() as u32)
    }

    /// The lexeme, as an index into tables.
    #[inline(always)]
    pub(crate) fn lexeme(self) -> usize {
        usize::from(self.code - FIRST_LEXEME)
    }
}
