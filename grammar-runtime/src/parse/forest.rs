//! All the derivations of one input, with their parts shared.
//!
//! A *span* is a nonterminal, or a lexeme, over a stretch of input. A *prefix* is the children of a
//! rule up to one of its spans; up to the first, it is just that span. Each is a [`Link`], chained
//! to the other ways of deriving the same.

use alloc::vec::Vec;

use super::cycles::Knot;
use super::events::{Event, Events, TokenLog};
use super::tables::ParseTables;
use super::tokens::close_gaps;
use crate::limits::{Limit, Meter};
use crate::scratch::Placed;

/// In place of a link.
pub const NONE: u32 = u32::MAX;
const SPAN_TAG: u32 = 1 << 31;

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
    /// The prefixes of cyclic rules whose last child had better be long, ascending.
    pub(super) long_prefixes: Vec<u32>,
    pub(crate) meter: Meter,
}

/// What is left to do in a walk of one derivation.
#[derive(Clone, Copy)]
enum Task {
    /// A span, and the last of the cyclic nonterminals above it over the same input.
    Visit(u32, Option<u32>),
    Emit(Event, u32),
}

/// A derivation's events in order, its lexemes, and its rules in the order of the leftmost
/// derivation.
#[derive(Default)]
pub(crate) struct Walk {
    events: Vec<Placed>,
    tokens: TokenLog,
    pub(crate) rules: Vec<u32>,
}

impl Walk {
    /// Moves the derivation into `events`, and returns its rules.
    pub(crate) fn fill(
        mut self,
        events: &mut Events,
        keeps_lexemes: bool,
        meter: &mut Meter,
    ) -> Result<Vec<u32>, Limit> {
        if !keeps_lexemes {
            self.tokens.lexemes.clear();
        }
        events.tokens = self.tokens;
        events.set(self.events, meter)?;
        Ok(self.rules)
    }
}

impl Forest {
    /// The rule of a span that is no lexeme.
    pub fn rule_of(&self, link: Link) -> Option<u32> {
        Some(link.rule()).filter(|&rule| link.is_span() && rule <= self.root_rule)
    }

    /// The lexeme and the range of a token's span.
    pub fn token_of(&self, link: Link) -> Option<(u32, [u32; 2])> {
        let number = link.rule().checked_sub(self.root_rule + 1)?;
        link.is_span().then(|| self.tokens[number as usize])
    }

    /// The links of a part, the first one first.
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
        *self.offsets.get(column as usize).unwrap_or(&column) as usize
    }

    /// Walks one derivation. Given the first link of each part in turn, `choose` says which to
    /// follow. Without it, the derivation is the preferred one.
    pub(crate) fn walk(
        &self,
        view: &ParseTables,
        mut choose: Option<&mut dyn FnMut(u32) -> u32>,
        meter: &mut Meter,
    ) -> Result<Walk, Limit> {
        let (mut walk, mut tasks) = (Walk::default(), Vec::from([Task::Visit(self.root, None)]));
        // Each is a nonterminal, and the one above it.
        let mut above: Vec<(u32, Option<u32>)> = Vec::new();
        while let Some(task) = tasks.pop() {
            let place = |offset: u32| {
                if view.scanner.is_some() {
                    walk.tokens.ranges.len() as u32
                } else {
                    offset
                }
            };
            let (part, mut chain) = match task {
                Task::Visit(part, chain) => (part, chain),
                Task::Emit(event, offset) => {
                    let at = place(offset);
                    meter.push(&mut walk.events, Placed::new(event, at))?;
                    continue;
                }
            };
            let first = self.links[part as usize];
            if let Some((lexeme, range)) = self.token_of(first) {
                meter.push(&mut walk.tokens.ranges, range)?;
                meter.push(&mut walk.tokens.lexemes, lexeme)?;
                continue;
            }
            let (left, mut knot) = (view.rule(first.rule()).left, None);
            if choose.is_none() && view.nonterminal(left).is_cyclic {
                if !view.nonterminal(left).is_part {
                    meter.push(&mut above, (left, chain))?;
                    chain = Some(above.len() as u32 - 1);
                }
                let links = core::iter::successors(chain, |&link| above[link as usize].1);
                let found = Knot::new(
                    self,
                    view,
                    part,
                    &links.map(|link| above[link as usize].0).collect::<Vec<_>>(),
                );
                meter.spend(found.size());
                meter.check_work(
                    self.offset(self.links[self.root as usize].end),
                    view.positions.len(),
                )?;
                knot = Some(found);
            }
            let mut follow = |part: u32| match (&mut choose, &knot) {
                (Some(choose), _) => self.links[choose(part) as usize],
                (None, Some(knot)) => self.links[knot.best(part) as usize],
                (None, None) => self.links[part as usize],
            };
            let span = follow(part);
            let event = view.rule(span.rule()).event;
            if let Some(Event::Finish(_)) = event {
                let at = place(span.start);
                meter.push(&mut walk.events, Placed::new(Event::Start, at))?;
                meter.push(&mut tasks, Task::Emit(Event::Release, span.end))?;
            }
            if let Some(event) = event {
                meter.push(&mut tasks, Task::Emit(event, span.end))?;
            }
            if span.rule() != self.root_rule {
                meter.push(&mut walk.rules, span.rule())?;
            }
            let visit = |child: u32| {
                Task::Visit(
                    child,
                    chain.filter(|_| knot.as_ref().is_some_and(|knot| knot.is_tight(child))),
                )
            };
            let mut prefix = span.prefix;
            while self
                .links
                .get(prefix as usize)
                .is_some_and(|link| !link.is_span())
            {
                let link = follow(prefix);
                meter.push(&mut tasks, visit(link.last))?;
                prefix = link.prefix;
            }
            if prefix != NONE {
                meter.push(&mut tasks, visit(prefix))?;
            }
        }
        if view.scanner.is_some() {
            let end = self.offset(self.links[self.root as usize].end) as u32;
            meter.push(&mut walk.tokens.ranges, [end; 2])?;
            close_gaps(&mut walk.tokens.ranges);
        }
        Ok(walk)
    }
}
