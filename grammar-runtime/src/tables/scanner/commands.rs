//! What an ANTLR grammar adds to the lexer's tables.
//!
//! Such a lexer does not ask the parser. At each place just one pattern wins, and that pattern's
//! commands say what becomes of its text and which mode comes next.

use super::ids::{ModeId, PatternId};
use super::program::Program;
use crate::tables::packed::{Lists, Packed};

#[derive(Clone, Debug)]
pub struct Commands {
    /// By pattern: its [`Effect`].
    pub effects: Packed,
    /// By pattern: each of its [`ModeChange`]s.
    pub mode_changes: Lists,
    /// For the tokens that the automaton cannot follow to their end, if there are any.
    pub program: Option<Program>,
}

/// What becomes of the text that a pattern has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    /// A token with the lexeme of this pattern, if the rules have one.
    Token(PatternId),
    Skip,
    /// The start of the next match's text.
    More,
    /// The automaton has given up, and the program must find the match.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effect {
    pub product: Product,
    /// Whether it sends the token to another channel than the parser's, if it names a channel.
    pub is_hidden: Option<bool>,
}

impl Effect {
    /// Whether its text is a skip, unless an earlier `more` has chosen a channel.
    pub fn is_skip(self) -> bool {
        match self.product {
            Product::Token(_) => self.is_hidden == Some(true),
            product => product == Product::Skip,
        }
    }

    pub fn pack(self) -> [u32; 2] {
        let product = match self.product {
            Product::Skip => 0,
            Product::More => 1,
            Product::Unknown => 2,
            Product::Token(pattern) => 3 + pattern.0,
        };
        [product, self.is_hidden.map_or(2, u32::from)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    Set(ModeId),
    Push(ModeId),
    Pop,
}

impl ModeChange {
    pub fn pack(self) -> [u32; 2] {
        match self {
            Self::Set(mode) => [0, mode.0],
            Self::Push(mode) => [1, mode.0],
            Self::Pop => [2, 0],
        }
    }
}

impl Commands {
    pub fn effect(&self, pattern: PatternId) -> Effect {
        let [product, channel] = self.effects.record(pattern.0);
        Effect {
            product: match product {
                0 => Product::Skip,
                1 => Product::More,
                2 => Product::Unknown,
                _ => Product::Token(PatternId(product - 3)),
            },
            is_hidden: (channel < 2).then_some(channel == 1),
        }
    }

    pub fn mode_changes(&self, pattern: PatternId) -> impl Iterator<Item = ModeChange> + '_ {
        let change = |[kind, mode]: [u32; 2]| match kind {
            0 => ModeChange::Set(ModeId(mode)),
            1 => ModeChange::Push(ModeId(mode)),
            _ => ModeChange::Pop,
        };
        self.mode_changes.records(pattern.0).map(change)
    }
}
