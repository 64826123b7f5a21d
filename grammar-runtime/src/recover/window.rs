//! The tokens round an error, and how well their brackets fit their indentation.
//!
//! A *misfit* is a line that is not indented as its innermost open bracket asks. A missing closer
//! makes the lines after it misfits, which shows where the closer belongs.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use super::terminals::Terminals;
use super::tokens::{Token, Tokens};
use crate::input::Source;
use crate::report::nesting::{Nesting, Open};
use crate::tables::roles::Role;

/// At least this many tokens are kept before an error.
const TOKENS_BEFORE: usize = 8192;
/// At most this many tokens are read after an error.
const TOKENS_AFTER: usize = 1024;
/// How many tokens that are already settled give the context of an edit.
pub(super) const CONTEXT: usize = 2;

/// The open brackets, each with its own token.
pub(super) type Brackets = Nesting<Token>;

/// The stretch of tokens in which the repair of one error is sought.
#[derive(Default)]
pub(super) struct Window {
    pub(super) tokens: Vec<Token>,
    /// The brackets that are open before the first token.
    pub(super) outer: Brackets,
    /// The index of the first token that a repair may touch. Earlier repairs have settled those
    /// before it.
    pub(super) first: usize,
    /// The index of the token that was refused, or the number of tokens if the input ended too
    /// soon.
    pub(super) error: usize,
    /// The first offset that a repair may touch.
    pub(super) floor: usize,
    /// The offset of the end of the input.
    pub(super) len: usize,
}

impl Window {
    /// Reads on from the floor to a little past the offset `error`. Returns the steps that it took.
    pub(super) fn read(
        &mut self,
        terminals: Terminals<'_>,
        source: &dyn Source,
        error: usize,
    ) -> u64 {
        let indent = self.tokens.last().map_or(0, |token| token.indent);
        let mut tokens = Tokens::new(terminals, source, self.floor, indent, error);
        (self.first, self.len) = (self.tokens.len(), source.content().len());
        let mut after = 0;
        while after < TOKENS_AFTER
            && let Some(token) = tokens.next()
        {
            after += usize::from(token.start >= error);
            self.tokens.push(token);
            if self.tokens.len() - after >= 2 * TOKENS_BEFORE {
                self.forget(terminals, TOKENS_BEFORE);
                self.first = CONTEXT;
                self.floor = self.tokens[CONTEXT - 1].end;
            }
        }
        self.error = self.tokens.len() - after;
        tokens.meter.steps
    }

    /// Applies a repair that puts the `inserted` tokens at the index `at`, and ends at the offset
    /// `floor`. No later repair may touch anything before that offset.
    pub(super) fn settle(
        &mut self,
        terminals: Terminals<'_>,
        at: usize,
        inserted: &[Token],
        floor: usize,
    ) {
        self.tokens.truncate(at);
        self.tokens.extend(inserted);
        self.forget(terminals, self.tokens.len().saturating_sub(CONTEXT));
        self.floor = floor;
    }

    /// Drops the first `count` tokens, and keeps only the brackets that they leave open.
    fn forget(&mut self, terminals: Terminals<'_>, count: usize) {
        self.outer = self.brackets_before(terminals, count);
        self.tokens.drain(..count);
    }

    /// The offset where the gap before the token at `index` starts.
    pub(super) fn gap_start(&self, index: usize) -> usize {
        let before = self.tokens[self.first..index].last();
        before.map_or(self.floor, |token| token.end)
    }

    /// The offset of the token at `index`, or of the end of the input.
    pub(super) fn start(&self, index: usize) -> usize {
        self.tokens.get(index).map_or(self.len, |token| token.start)
    }

    /// The tokens that are on one line with the token at `index`, and that a repair may touch.
    pub(super) fn line(&self, index: usize) -> Range<usize> {
        let starts_line = |&index: &usize| self.tokens.get(index).is_some_and(|t| t.starts_line);
        let start = (self.first..=index).rev().find(starts_line);
        let end = (index + 1..self.tokens.len()).find(starts_line);
        start.unwrap_or(self.first)..end.unwrap_or(self.tokens.len())
    }

    /// The tokens in `shown`, with those in `removed` replaced by the `inserted` ones.
    pub(super) fn edited<'a>(
        &'a self,
        terminals: Terminals<'_>,
        shown: Range<usize>,
        removed: Range<usize>,
        inserted: &'a [Token],
    ) -> impl Iterator<Item = Token> + 'a {
        let after = &self.tokens[removed.end..shown.end.min(self.tokens.len())];
        let lost_break = self.tokens[removed.clone()]
            .iter()
            .any(|token| token.starts_line);
        let took_break = inserted.first().is_some_and(|token| token.starts_line);
        // A line break stays when its first token goes, and moves to a token that is put in front.
        let next = after.first().map(|&next| {
            let is_displaced = took_break && inserted[0].start == next.start && removed.is_empty();
            let starts_line = (next.starts_line && !is_displaced) || (lost_break && !took_break);
            // What follows a separator at the start of a line is indented by that separator.
            let first = self.tokens[removed.start];
            let is_hanging =
                starts_line && !next.starts_line && terminals.has(first.terminal, Role::Separator);
            let indent = next.indent.saturating_add(is_hanging.into());
            Token {
                starts_line,
                indent,
                ..next
            }
        });
        let before = self.tokens[shown.start..removed.start]
            .iter()
            .chain(inserted);
        before
            .copied()
            .chain(next)
            .chain(after.iter().skip(1).copied())
    }

    /// The brackets that are open before the token at `index`.
    pub(super) fn brackets_before(&self, terminals: Terminals<'_>, index: usize) -> Brackets {
        let mut brackets = self.outer.clone();
        for &token in &self.tokens[..index] {
            brackets.see(terminals.roles, token.terminal, token);
        }
        brackets
    }
}

/// The misfit lines among the `tokens`, each as the index of its first token and its innermost
/// bracket. `brackets` are those that are open before the first token.
pub(super) fn misfits(
    terminals: Terminals<'_>,
    mut brackets: Brackets,
    tokens: impl Iterator<Item = Token>,
) -> impl Iterator<Item = (usize, Open<Token>)> {
    let fits = move |token: Token, open: &Open<Token>| match token.indent.cmp(&open.at.indent) {
        Ordering::Less => false,
        Ordering::Equal => {
            token.terminal == open.due
                || terminals.has(token.terminal, Role::Clause)
                || terminals.has(token.terminal, Role::Separator)
        }
        Ordering::Greater => token.terminal != open.due,
    };
    tokens.enumerate().filter_map(move |(index, token)| {
        let innermost = brackets.innermost();
        brackets.see(terminals.roles, token.terminal, token);
        let open = innermost.filter(|open| token.starts_line && !fits(token, open))?;
        Some((index, open))
    })
}
