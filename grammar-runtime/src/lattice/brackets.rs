//! The brackets that are open at the lattice's cursor, so that a message can name the innermost.

use super::Scanned;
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
}

impl Brackets {
    pub(super) const NONE: Self = Self {
        nesting: Nesting::NONE,
        seen_to: 0,
    };

    /// Takes tokens that the chart has read. Those with one range are rivals.
    pub(super) fn see(&mut self, grammar: Scanned<'_>, tokens: impl Iterator<Item = Token>) {
        let roles = grammar.roles();
        for token in tokens {
            let terminal = grammar.scanner.lexeme(token.id()).pattern.into();
            if roles.has(terminal, Role::Paired) && token.start >= self.seen_to {
                self.nesting
                    .see(roles, terminal, Opened { token, place: None });
                self.seen_to = token.end;
            }
        }
    }

    /// Counts the lines of the new openers. `place_of` is given ascending offsets.
    pub(super) fn settle(&mut self, mut place_of: impl FnMut(usize) -> Place) {
        let open = &mut self.nesting.open;
        let first = open.partition_point(|open| open.at.place.is_some());
        for Open { at, .. } in &mut open[first..] {
            at.place = Some(place_of(at.token.start));
        }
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
