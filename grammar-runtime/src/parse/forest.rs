//! All the derivations of one input, with their parts shared.
//!
//! A *span* is a nonterminal, or a lexeme, over a stretch of input. A *prefix* is the children of a
//! rule up to one of its spans; up to the first, it is just that span. Each is a [`Link`], chained
//! to the other ways of deriving the same.

use alloc::vec::Vec;

use super::tables::ParseTables;
use crate::limits::{Limit, Meter};

/// In place of a link.
pub const NONE: u32 = u32::MAX;
const SPAN_TAG: u32 = 1 << 31;
/// With [`SPAN_TAG`], marks a link that stands for what the automaton read.
const PAST_TAG: u32 = 1 << 30;

/// Which of the automaton's readings a derivation of a stretch continues.
#[derive(Clone, Copy, Debug)]
pub(super) enum Past {
    /// The stack with this index in the state.
    Stack(u32),
    /// This one of several lower parts in a segment.
    Choice(u32),
}

/// Which derivations of an ambiguous part to store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    Preferred,
    All,
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// For a span, the prefix of all its children. For a prefix, the one before it.
    pub(super) prefix: u32,
    /// For a span, its tagged rule. For a prefix, its last child.
    last: u32,
    /// The next way to derive the same part.
    pub other: u32,
    /// The columns where the span, or the prefix's last child, starts and ends.
    pub start: u32,
    pub end: u32,
}

impl Link {
    #[inline(always)]
    pub(super) fn span(rule: u32, prefix: u32, start: u32, end: u32) -> Self {
        Self {
            prefix,
            last: rule | SPAN_TAG,
            other: NONE,
            start,
            end,
        }
    }

    #[inline(always)]
    pub(super) fn prefix(prefix: u32, child: u32, start: u32, end: u32) -> Self {
        Self {
            prefix,
            last: child,
            other: NONE,
            start,
            end,
        }
    }

    /// Stands for the children that a rule had before the first column. From the left, a lower
    /// `start` is a better past.
    pub(super) fn of_past(past: Option<Past>, start: u32) -> Self {
        let number = match past {
            None => 0,
            Some(Past::Stack(index)) => 2 * index + 1,
            Some(Past::Choice(choice)) => 2 * choice + 2,
        };
        Self::span(PAST_TAG | number, NONE, start, 0)
    }

    pub(super) fn is_past(self) -> bool {
        self.last >= SPAN_TAG | PAST_TAG
    }

    pub(super) fn past(self) -> Option<Past> {
        let number = self.last.checked_sub((SPAN_TAG | PAST_TAG) + 1)?;
        Some([Past::Stack, Past::Choice][number as usize % 2](number / 2))
    }

    pub fn is_span(self) -> bool {
        self.last & SPAN_TAG != 0
    }

    /// For a span. Numbers past the root rule stand for lexemes.
    pub(super) fn rule(self) -> u32 {
        self.last & !SPAN_TAG
    }

    /// The parts whose derivations multiply to give this link's, or [`NONE`].
    pub fn parts(self) -> [u32; 2] {
        [self.prefix, if self.is_span() { NONE } else { self.last }]
    }
}

#[derive(Clone, Debug)]
pub struct Forest {
    pub links: Vec<Link>,
    pub root: u32,
    pub(super) root_rule: u32,
    /// The lexeme and the range of each token that was tried.
    pub(super) tokens: Vec<(u32, [u32; 2])>,
    /// Over a lexer, the offset of each column. Otherwise a column is known by its offset.
    pub(super) offsets: Vec<u32>,
    /// Added to the number of every column.
    pub(super) first_column: u32,
    /// The offset of the last column.
    pub(super) last_offset: usize,
    /// The prefixes of cyclic rules whose last child had better be long, ascending.
    pub(super) long_prefixes: Vec<u32>,
    pub(crate) meter: Meter,
}

impl Forest {
    pub(super) fn new(view: &ParseTables, first_column: u32, meter: Meter) -> Self {
        Self {
            links: Vec::new(),
            root: NONE,
            root_rule: view.root_rule(),
            tokens: Vec::new(),
            offsets: Vec::new(),
            first_column,
            last_offset: 0,
            long_prefixes: Vec::new(),
            meter,
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, link: Link) -> Result<u32, Limit> {
        self.meter.push(&mut self.links, link)?;
        Ok(self.links.len() as u32 - 1)
    }

    /// A span, with no end yet, for a token that starts in `column`.
    pub(super) fn token(
        &mut self,
        lexeme: u32,
        range: [u32; 2],
        column: u32,
    ) -> Result<Link, Limit> {
        let number = self.root_rule + 1 + self.tokens.len() as u32;
        self.meter.push(&mut self.tokens, (lexeme, range))?;
        Ok(Link::span(number, NONE, column, column))
    }

    /// The lexeme and the range of a span that is a token.
    pub fn token_of(&self, link: Link) -> Option<(u32, [u32; 2])> {
        let index = link.rule().checked_sub(self.root_rule + 1)?;
        (self.tokens.get(index as usize).copied()).filter(|_| link.is_span())
    }

    pub(super) fn check_work(&mut self, view: &ParseTables) -> Result<(), Limit> {
        (self.meter).check_work(self.last_offset, view.positions.len())
    }

    /// The spans of `prefix` by its first links, the last first.
    pub(super) fn children(&self, mut prefix: u32) -> impl Iterator<Item = u32> {
        core::iter::from_fn(move || {
            let link = self.links.get(prefix as usize)?;
            let [before, child] = if link.is_span() {
                [NONE, prefix]
            } else {
                link.parts()
            };
            prefix = before;
            Some(child)
        })
    }

    /// The rule of a span that is no lexeme.
    pub fn rule_of(&self, link: Link) -> Option<u32> {
        Some(link.rule()).filter(|&rule| link.is_span() && rule <= self.root_rule)
    }

    pub fn ways(&self, part: u32) -> impl Iterator<Item = u32> {
        core::iter::successors(Some(part), |&way| {
            Some(self.links[way as usize].other).filter(|&other| other != NONE)
        })
    }

    /// The rule and the range of every span of a rule of the grammar.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (u32, core::ops::Range<usize>)> {
        let own = self
            .links
            .iter()
            .filter(|link| link.is_span() && link.rule() < self.root_rule);
        own.map(|link| (link.rule(), self.offset(link.start)..self.offset(link.end)))
    }

    /// The offset of a column in the input. Over a lexer, that is past the gap.
    pub fn offset(&self, column: u32) -> usize {
        let index = column - self.first_column;
        *self.offsets.get(index as usize).unwrap_or(&index) as usize
    }
}
