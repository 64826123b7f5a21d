//! One derivation of a forest, as events.

use alloc::vec::Vec;

use super::cycles::Cycle;
use super::events::{Event, Events, TokenLog};
use super::forest::{Forest, Past};
use super::policy::Policy;
use super::tables::ParseTables;
use super::tokens::close_gaps;
use crate::chart::parse_buffers::Placed;
use crate::limits::{Limit, Meter};

/// What is left to do.
#[derive(Clone, Copy)]
enum Task {
    Visit {
        span: u32,
        /// Whether its parent called it, and did not climb from it.
        is_call: bool,
        /// The last of the cyclic nonterminals above it over the same input.
        chain: Option<u32>,
    },
    Emit(Event, u32),
}

/// Given the first link of each part in turn, says which to follow.
pub(crate) type Choose<'a> = Option<&'a mut dyn FnMut(u32) -> u32>;

/// What has been found of a derivation, in reading order.
#[derive(Default)]
pub(crate) struct Walk {
    pub(super) events: Vec<Placed>,
    pub(super) tokens: TokenLog,
    /// The place of the first token.
    pub(super) first_place: u32,
    /// Its rules, in the order of the leftmost derivation.
    pub(crate) rules: Vec<u32>,
    /// What it continues of the automaton's readings, the outermost first.
    pub(super) pasts: Vec<Past>,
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
    /// Walks one derivation of the whole input. With nothing to `choose`, it is the preferred one.
    pub(crate) fn walk(
        &self,
        view: &ParseTables,
        choose: Choose<'_>,
        meter: &mut Meter,
    ) -> Result<Walk, Limit> {
        let mut walker = Walker::new(self, view, meter, 0);
        walker.choose = choose.map(|choose| choose as &mut dyn FnMut(u32) -> u32);
        walker.span(self.root)?;
        let mut walk = walker.walk;
        if view.scanner.is_some() {
            let end = self.offset(self.links[self.root as usize].end) as u32;
            meter.push(&mut walk.tokens.ranges, [end; 2])?;
            close_gaps(&mut walk.tokens.ranges);
        }
        Ok(walk)
    }
}

/// Adds parts of a forest to a [`Walk`].
pub(super) struct Walker<'a> {
    forest: &'a Forest,
    view: &'a ParseTables,
    meter: &'a mut Meter,
    choose: Choose<'a>,
    tasks: Vec<Task>,
    /// Chains of cyclic nonterminals, each with the one above it.
    above: Vec<(u32, Option<u32>)>,
    pub(super) walk: Walk,
}

impl<'a> Walker<'a> {
    pub(super) fn new(
        forest: &'a Forest,
        view: &'a ParseTables,
        meter: &'a mut Meter,
        first_place: u32,
    ) -> Self {
        Self {
            forest,
            view,
            meter,
            choose: None,
            tasks: Vec::new(),
            above: Vec::new(),
            walk: Walk {
                first_place,
                ..Walk::default()
            },
        }
    }

    pub(super) fn emit(&mut self, event: Event, column: u32) -> Result<(), Limit> {
        let at = match self.view.scanner {
            Some(_) => self.walk.first_place + self.walk.tokens.ranges.len() as u32,
            None => column - self.forest.first_column,
        };
        (self.meter).push(&mut self.walk.events, Placed::new(event, at))
    }

    pub(super) fn span(&mut self, span: u32) -> Result<(), Limit> {
        self.visit(span, false, None)?;
        self.run()
    }

    /// Adds the children so far of a `rule` that has not ended.
    pub(super) fn prefix(&mut self, rule: u32, prefix: u32) -> Result<(), Limit> {
        self.add_children(rule, prefix, None, None)?;
        self.run()
    }

    fn run(&mut self) -> Result<(), Limit> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit {
                    span,
                    is_call,
                    chain,
                } => self.visit(span, is_call, chain)?,
                Task::Emit(event, column) => self.emit(event, column)?,
            }
        }
        Ok(())
    }

    fn follow(&mut self, part: u32, cycle: Option<&Cycle<'_>>) -> u32 {
        match (&mut self.choose, cycle) {
            (Some(choose), _) => choose(part),
            (None, Some(cycle)) => cycle.best(part),
            (None, None) => part,
        }
    }

    fn visit(&mut self, part: u32, is_call: bool, mut chain: Option<u32>) -> Result<(), Limit> {
        let (forest, view) = (self.forest, self.view);
        let first = forest.links[part as usize];
        self.meter.spend(4);
        (self.meter).check_work(forest.last_offset, view.positions.len())?;
        let Some(rule) = forest.rule_of(first) else {
            let Some((lexeme, range)) = forest.token_of(first) else {
                return (first.past())
                    .map_or(Ok(()), |it| self.meter.push(&mut self.walk.pasts, it));
            };
            self.meter.push(&mut self.walk.tokens.ranges, range)?;
            return self.meter.push(&mut self.walk.tokens.lexemes, lexeme);
        };
        let (left, mut cycle) = (view.rule(rule).left, None);
        let nonterminal = view.nonterminal(left);
        if self.choose.is_none() && nonterminal.is_cyclic && view.policy == Policy::FromRight {
            if !nonterminal.is_part {
                self.meter.push(&mut self.above, (left, chain))?;
                chain = Some(self.above.len() as u32 - 1);
            }
            let links = core::iter::successors(chain, |&link| self.above[link as usize].1);
            let forbidden: Vec<u32> = links.map(|link| self.above[link as usize].0).collect();
            let found = cycle.insert(Cycle::new(forest, view, part, &forbidden));
            self.meter.spend(found.size());
        }
        let span = forest.links[self.follow(part, cycle.as_ref()) as usize];
        if is_call && nonterminal.needs_start {
            // The automaton has given the start of a call that it made.
            if span.start >= forest.first_column {
                self.emit(Event::Start, span.start)?;
            }
            (self.meter).push(&mut self.tasks, Task::Emit(Event::Release, span.end))?;
        }
        if let Some(event) = view.rule(span.rule()).event {
            (self.meter).push(&mut self.tasks, Task::Emit(event, span.end))?;
        }
        if span.rule() != view.root_rule() {
            self.meter.push(&mut self.walk.rules, span.rule())?;
        }
        self.add_children(span.rule(), span.prefix, cycle.as_ref(), chain)
    }

    fn add_children(
        &mut self,
        rule: u32,
        mut prefix: u32,
        cycle: Option<&Cycle<'_>>,
        chain: Option<u32>,
    ) -> Result<(), Limit> {
        while let Some(&link) = self.forest.links.get(prefix as usize) {
            let (span, is_call);
            if link.is_span() {
                (span, is_call, prefix) =
                    (prefix, !self.view.rule(rule).climbs, super::forest::NONE);
            } else {
                let way = self.forest.links[self.follow(prefix, cycle) as usize];
                ([prefix, span], is_call) = (way.parts(), true);
            }
            let chain = chain.filter(|_| cycle.is_some_and(|cycle| cycle.is_tight(span)));
            (self.meter).push(
                &mut self.tasks,
                Task::Visit {
                    span,
                    is_call,
                    chain,
                },
            )?;
        }
        Ok(())
    }
}
