//! Which brackets are open, worked out from the tokens alone.
//!
//! The recognizer cannot tell, because its normal form has dissolved the rules that pair them.

use alloc::vec::Vec;

use crate::tables::roles::{Role, Roles, TerminalId};

/// How many open brackets a closer may pass over to find its own. Pairing by tokens is a guess, and
/// this keeps one wrong guess from spoiling all later ones.
const MOST_PASSED: usize = 3;

/// When so many brackets are open, the outer half of them is forgotten. That keeps a copy cheap.
const MOST_OPEN: usize = 128;

/// An opener that still waits for a partner. `T` says where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Open<T> {
    pub(crate) opener: TerminalId,
    /// The partner that it waits for.
    pub(crate) due: TerminalId,
    /// How many partners came before that one.
    seen: u8,
    pub(crate) at: T,
}

impl<T> Open<T> {
    pub(crate) fn moved_to<U>(self, at: U) -> Open<U> {
        let Self {
            opener, due, seen, ..
        } = self;
        Open {
            opener,
            due,
            seen,
            at,
        }
    }
}

/// The open brackets, the innermost last.
#[derive(Clone, Debug)]
pub(crate) struct Nesting<T> {
    pub(crate) open: Vec<Open<T>>,
}

impl<T> Default for Nesting<T> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<T> Nesting<T> {
    pub(crate) const NONE: Self = Self { open: Vec::new() };
}

impl<T: Copy> Nesting<T> {
    pub(crate) fn innermost(&self) -> Option<Open<T>> {
        self.open.last().copied()
    }

    /// Updates the open brackets for the next token, which is a `terminal` and stands `at` a place.
    /// Returns how many of the outermost brackets it has left as they were.
    #[inline]
    pub(crate) fn see(&mut self, roles: &Roles, terminal: TerminalId, at: T) -> usize {
        let mut unchanged = self.open.len();
        if !roles.has(terminal, Role::Paired) {
            return unchanged;
        }
        let reach = if roles.has(terminal, Role::Closer) {
            1 + MOST_PASSED
        } else {
            1
        };
        let mut nearest = self.open.iter().enumerate().rev().take(reach);
        if let Some((index, &open)) = nearest.find(|(_, open)| open.due == terminal) {
            self.open.truncate(index);
            unchanged = index;
            let seen = open.seen + 1;
            if let Some(due) = roles.partner(open.opener, seen.into()) {
                self.open.push(Open { due, seen, ..open });
            }
        } else if let Some(due) = roles.partner(terminal, 0) {
            if self.open.len() == MOST_OPEN {
                self.open.drain(..MOST_OPEN / 2);
                unchanged = 0;
            }
            self.open.push(Open {
                opener: terminal,
                due,
                seen: 0,
                at,
            });
        }
        unchanged
    }
}
