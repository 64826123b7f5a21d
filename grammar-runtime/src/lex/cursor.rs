//! The lexer's state at a place, and the ways on from it.

use super::indentation::Layout;
use super::token::Token;
use crate::tables::scanner::ModeId;

/// A stack of the modes to go back to, by its index among all such stacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct StackId(pub(super) u32);

/// All the state of the lexer at a place. Equal cursors have the same future, and an edge always
/// leads to a greater one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cursor {
    pub(crate) at: usize,
    /// How many empty tokens have been passed at this offset.
    pub(super) empties: u32,
    pub(crate) mode: ModeId,
    /// The modes that an ANTLR lexer can go back to.
    pub(super) stack: Option<StackId>,
    pub(super) layout: Layout,
}

impl Cursor {
    /// The cursor at the start of the input.
    pub(crate) const START: Self = Self::starting_at(0);

    /// The cursor for a sentence that starts at the offset `at`.
    pub(crate) const fn starting_at(at: usize) -> Self {
        Self {
            at,
            empties: 0,
            mode: ModeId::FIRST,
            stack: None,
            layout: Layout::START,
        }
    }

    pub(super) fn moved_to(self, at: usize) -> Self {
        let empties = if at == self.at { self.empties + 1 } else { 0 };
        Self {
            at,
            empties,
            ..self
        }
    }
}

/// A way on from a cursor: past a token, or past a skip if there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) to: Cursor,
    pub(crate) token: Option<Token>,
}
