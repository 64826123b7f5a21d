//! The brackets that are open at the lattice's cursor, so that a message can name the innermost.

use alloc::vec::Vec;

use super::scanned::Scanned;
use crate::lex::token::Token;
use crate::report::nesting::{Nesting, Open};
use crate::report::place::{Place, Span};
use crate::tables::roles::Role;

/// An opener's token. Its line is counted only when it is asked for, or before a stream drops the
/// text that it would be counted in.
#[derive(Clone, Copy, Debug)]
struct Opened {
    token: Token,
    place: Option<Place>,
}

#[derive(Clone, Debug)]
pub(super) struct Brackets {
    nesting: Nesting<Opened>,
    /// Where the last token ended. Of rival tokens, only the first to be seen counts.
    seen_to: usize,
    /// The open brackets and `seen_to` after the last piece that a stream took.
    settled: (Vec<Open<Opened>>, usize),
    /// How many of the outermost brackets have not changed since then.
    unchanged: usize,
}

impl Brackets {
    pub(super) const NONE: Self = Self {
        nesting: Nesting::NONE,
        seen_to: 0,
        settled: (Vec::new(), 0),
        unchanged: 0,
    };

    /// Takes tokens that the chart has read. Those with one range are rivals.
    pub(super) fn see(&mut self, grammar: Scanned<'_>, tokens: impl Iterator<Item = Token>) {
        let roles = grammar.roles();
        for token in tokens {
            let terminal = grammar.scanner.lexeme(token.id()).pattern.into();
            if roles.has(terminal, Role::Paired) && token.start >= self.seen_to {
                let opened = Opened { token, place: None };
                let unchanged = self.nesting.see(roles, terminal, opened);
                self.unchanged = self.unchanged.min(unchanged);
                self.seen_to = token.end;
            }
        }
    }

    /// Keeps what it has seen, and counts the lines of the new openers. `place_of` is given
    /// ascending offsets.
    pub(super) fn settle(&mut self, mut place_of: impl FnMut(usize) -> Place) {
        let open = &mut self.nesting.open;
        let first = open.partition_point(|open| open.at.place.is_some());
        for Open { at, .. } in &mut open[first..] {
            at.place = Some(place_of(at.token.start));
        }
        self.settled.0.truncate(self.unchanged);
        self.settled.0.extend_from_slice(&open[self.unchanged..]);
        (self.settled.1, self.unchanged) = (self.seen_to, open.len());
    }

    /// Forgets what it has seen since it was last settled.
    pub(super) fn roll_back(&mut self) {
        let (open, (settled, seen_to)) = (&mut self.nesting.open, &self.settled);
        open.truncate(self.unchanged);
        open.extend_from_slice(&settled[self.unchanged..]);
        (self.seen_to, self.unchanged) = (*seen_to, open.len());
    }

    pub(super) fn innermost(&self, place_of: impl FnOnce(usize) -> Place) -> Option<Open<Span>> {
        let open = self.nesting.innermost()?;
        let Opened { token, place } = open.at;
        let start = place.unwrap_or_else(|| place_of(token.start));
        Some(open.moved_to(Span {
            start,
            end: token.end,
        }))
    }
}
