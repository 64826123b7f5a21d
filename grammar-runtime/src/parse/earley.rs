//! Reading a sentence into a forest, with Earley's algorithm and one symbol of look-ahead.
//!
//! Over a scanner, a column is a place where a gap ends, and an item may scan to any later one.

use alloc::vec::Vec;

use super::Job;
use super::forest::{Forest, Keep, Link, NONE};
use super::tables::{Next, ParseTables};
use super::tokens::{Cursor, Edge, Tokens, range_of};
use crate::limits::{Limit, Limits, MAX_LEN, Meter};
use crate::tables::scanner::Scanner;

/// A limit, the offset where it was reached, and the written rule that had taken the most work.
#[derive(Clone, Copy, Debug)]
pub struct Overrun {
    pub(crate) limit: Limit,
    pub(crate) at: usize,
    pub(crate) culprit: Option<u32>,
}

/// A rule read as far as `position`, on behalf of `call`, with these children so far.
#[derive(Clone, Copy)]
struct Item {
    position: u32,
    call: u32,
    prefix: u32,
}

/// A nonterminal that was looked for at one offset.
#[derive(Clone, Copy)]
struct Call {
    start: u32,
    /// The last of the items that go on when it is found.
    waiter: u32,
    /// How many waiters there were when it was made.
    waiters_before: u32,
    /// Its latest span.
    span: u32,
    /// Its latest entry in `reached`. Stale unless that entry points back.
    reached: u32,
}

/// An item, and the one before it in a chain.
#[derive(Clone, Copy)]
struct Chained {
    item: Item,
    before: u32,
}

/// What waits at a few later cursors, the latest first.
struct Queue<T>(Vec<(Cursor, Vec<T>)>);

impl<T> Queue<T> {
    fn at(&mut self, cursor: Cursor) -> &mut Vec<T> {
        let index = self.0.partition_point(|(later, _)| *later > cursor);
        if self.0.get(index).is_none_or(|(known, _)| *known != cursor) {
            self.0.insert(index, (cursor, Vec::new()));
        }
        &mut self.0[index].1
    }
}

struct Parser<'a> {
    job: Job<'a>,
    view: &'a ParseTables,
    keep: Keep,
    forest: Forest,
    calls: Vec<Call>,
    waiters: Vec<Chained>,
    /// By nonterminal: the offset of its latest call, and that call.
    latest_calls: Vec<[u32; 2]>,
    /// The items that got past a span in this column.
    reached: Vec<Chained>,
    pending: Vec<Item>,
    /// The items that got past the symbol in this column.
    scanned: Vec<Item>,
    classes: Vec<u32>,
    /// The place of this column, and its offset in the input.
    at: u32,
    offset: usize,
    /// Where this column's links start.
    first_link: u32,
    /// By rule: how often it was resumed, with second derivations counting more.
    work: Vec<usize>,
    /// The offset of a column to stop after.
    pauses_at: Option<usize>,
}

/// The root is meaningless unless the input is a sentence.
pub fn build(job: Job<'_>, keep: Keep, limits: Limits) -> Result<Forest, Overrun> {
    let (view, mut parser) = (job.view, Parser::new(job, keep, limits));
    if let Err(limit) = parser.run() {
        let busiest = (0..)
            .zip(&parser.work)
            .filter(|(_, work)| **work > 0)
            .max_by_key(|(_, work)| **work);
        return Err(Overrun {
            limit,
            at: parser.offset,
            culprit: busiest.map(|(rule, _)| view.rule(rule).written),
        });
    }
    let mut forest = parser.forest;
    forest.meter.bytes = forest.links.capacity() * size_of::<Link>();
    forest.root = parser.calls[0].span;
    Ok(forest)
}

/// The rules that can read the last symbol of a job with no scanner, and those that go on just
/// before it.
pub fn last_readers(job: Job<'_>) -> Vec<u32> {
    let mut parser = Parser::new(job, Keep::Preferred, Limits::new());
    parser.pauses_at = job.end.checked_sub(1);
    let _ = parser.run();
    let items = parser
        .scanned
        .iter()
        .chain(parser.reached.iter().map(|reached| &reached.item));
    items
        .map(|item| job.view.position(item.position).rule)
        .collect()
}

impl<'a> Parser<'a> {
    fn new(job: Job<'a>, keep: Keep, limits: Limits) -> Self {
        let forest = Forest {
            links: Vec::new(),
            root: NONE,
            root_rule: job.view.root_rule(),
            tokens: Vec::new(),
            offsets: Vec::new(),
            long_prefixes: Vec::new(),
            meter: Meter::new(limits),
        };
        Self {
            job,
            view: job.view,
            keep,
            forest,
            calls: Vec::new(),
            waiters: Vec::new(),
            latest_calls: Vec::new(),
            reached: Vec::new(),
            pending: Vec::new(),
            scanned: Vec::new(),
            classes: Vec::new(),
            at: job.start as u32,
            offset: job.start,
            first_link: 0,
            work: Vec::new(),
            pauses_at: None,
        }
    }

    fn run(&mut self) -> Result<(), Limit> {
        let (
            Job {
                view, source, end, ..
            },
            meter,
        ) = (self.job, &mut self.forest.meter);
        if end > MAX_LEN {
            return Err(Limit::Allocation);
        }
        meter.lengthen(&mut self.latest_calls, view.nonterminals.len(), [NONE; 2])?;
        meter.lengthen(&mut self.work, view.root_rule() as usize + 1, 0)?;
        meter.reserve(&mut self.classes, source.most_classes())?;
        meter.push(
            &mut self.calls,
            Call {
                start: self.at,
                waiter: NONE,
                waiters_before: 0,
                span: NONE,
                reached: NONE,
            },
        )?;
        let root = Item {
            position: view.root_position(),
            call: 0,
            prefix: NONE,
        };
        if let Some((scanner, bytes)) = view.scanner.as_ref().zip(source.content().bytes()) {
            return self.run_over_scanner(root, scanner, bytes);
        }
        meter.push(&mut self.scanned, root)?;
        loop {
            self.classes.clear();
            let after = ((self.at as usize) < end)
                .then(|| source.read(&view.alphabet, self.at as usize, &mut self.classes));
            self.classes
                .extend(after.is_none().then_some(view.alphabet.end_class()));
            self.start_column();
            let mut last_live = 0;
            while let Some(item) = self.scanned.pop() {
                if self.is_viable(item.position) {
                    last_live = last_live.max(item.call);
                    self.forest.meter.push(&mut self.pending, item)?;
                }
            }
            self.drop_calls_after(last_live);
            self.fill_column()?;
            let Some(after) = after.filter(|_| self.pauses_at != Some(self.at as usize)) else {
                return Ok(());
            };
            self.forest.meter.check_work(after, view.positions.len())?;
            (self.at, self.offset) = (after as u32, after);
        }
    }

    fn run_over_scanner(
        &mut self,
        root: Item,
        scanner: &Scanner,
        text: &[u8],
    ) -> Result<(), Limit> {
        let (view, mut tokens) = (self.view, Tokens::new(scanner, text, self.job.tokens));
        let class_of = |lexeme: u32| u32::from(view.alphabet.byte_classes.get(lexeme as usize));
        // By column: the items that get there, each with the number of its token and where that
        // starts.
        let mut arrivals = Queue::<(Item, Option<[u32; 2]>)>(Vec::new());
        let (start, mut edges) = (tokens.start(), Vec::new());
        for end in gap_ends(&mut tokens, start, &mut self.forest.meter)? {
            arrivals.at(end).push((root, None));
        }
        while let Some((cursor, items)) = arrivals.0.pop() {
            let (at, Forest { offsets, meter, .. }) = (tokens.offset(cursor), &mut self.forest);
            (self.at, self.offset) = (offsets.len() as u32, at);
            meter.push(offsets, at as u32)?;
            let is_wanted = |lexeme| {
                (items.iter()).any(|(item, _)| view.is_viable(item.position, &[class_of(lexeme)]))
            };
            let can_end = tokens.step(cursor, &is_wanted, &mut edges, meter)?;
            let found = || {
                edges
                    .iter()
                    .filter_map(|edge: &Edge| Some((edge.token?, edge.to)))
            };
            self.classes.clear();
            (self.classes).extend(found().map(|(token, _)| class_of(token.lexeme() as u32)));
            self.classes
                .extend(can_end.then_some(view.alphabet.end_class()));
            self.start_column();
            if arrivals.0.is_empty() {
                self.drop_calls_after(items.iter().map(|(item, _)| item.call).max().unwrap_or(0));
            }
            for (item, lexeme) in items {
                let Some([number, start]) = lexeme else {
                    self.forest.meter.push(&mut self.pending, item)?;
                    continue;
                };
                let span = self.add_link(Link::span(
                    self.forest.root_rule + 1 + number,
                    NONE,
                    start,
                    self.at,
                ))?;
                self.resume(item, span, start)?;
            }
            self.fill_column()?;
            for (token, to) in found() {
                let (number, lexeme) = (self.forest.tokens.len() as u32, token.lexeme() as u32);
                let range = range_of(scanner, token);
                self.forest
                    .meter
                    .push(&mut self.forest.tokens, (lexeme, range))?;
                let readers = self
                    .scanned
                    .iter()
                    .filter(|item| view.is_viable(item.position - 1, &[class_of(lexeme)]));
                for end in gap_ends(&mut tokens, to, &mut self.forest.meter)? {
                    self.forest.meter.spend(self.scanned.len());
                    arrivals
                        .at(end)
                        .extend(readers.clone().map(|&item| (item, Some([number, self.at]))));
                }
            }
            self.scanned.clear();
            self.forest.meter.check_work(at, view.positions.len())?;
        }
        Ok(())
    }

    fn start_column(&mut self) {
        self.reached.clear();
        self.first_link = self.forest.links.len() as u32;
    }

    fn fill_column(&mut self) -> Result<(), Limit> {
        while let Some(item) = self.pending.pop() {
            self.forest.meter.spend(4);
            let (position, past) = (
                self.view.position(item.position),
                Item {
                    position: item.position + 1,
                    ..item
                },
            );
            match position.next {
                Next::Terminal => self.forest.meter.push(&mut self.scanned, past)?,
                Next::End | Next::Accept => self.complete(item, position.rule)?,
                Next::Call(nonterminal) => self.wait_for(nonterminal, past)?,
                Next::Test(condition) => {
                    let test = |conditions: &crate::tables::conditions::Conditions| {
                        conditions.test(condition, self.job.source, self.offset, &mut Vec::new())
                    };
                    let (holds, steps) = self
                        .view
                        .conditions
                        .as_deref()
                        .map(test)
                        .unwrap_or_default();
                    self.forest.meter.spend(steps);
                    if holds && self.is_viable(past.position) {
                        self.forest.meter.push(&mut self.pending, past)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Nothing refers to a call that starts later than every live one, so its memory is reused.
    #[inline(always)]
    fn drop_calls_after(&mut self, last_live: u32) {
        let start = self.calls[last_live as usize].start;
        while let Some(dead) = self.calls.pop_if(|call| call.start > start) {
            self.waiters.truncate(dead.waiters_before as usize);
        }
    }

    #[inline(always)]
    fn is_viable(&self, position: u32) -> bool {
        self.view.is_viable(position, &self.classes)
    }

    #[inline(always)]
    fn add_link(&mut self, link: Link) -> Result<u32, Limit> {
        self.forest.meter.push(&mut self.forest.links, link)?;
        Ok(self.forest.links.len() as u32 - 1)
    }

    #[inline(always)]
    fn call(&mut self, nonterminal: u32) -> Result<u32, Limit> {
        let [offset, latest] = self.latest_calls[nonterminal as usize];
        if offset == self.at {
            return Ok(latest);
        }
        let call = self.calls.len() as u32;
        self.latest_calls[nonterminal as usize] = [self.at, call];
        let waiters_before = self.waiters.len() as u32;
        self.forest.meter.push(
            &mut self.calls,
            Call {
                start: self.at,
                waiter: NONE,
                waiters_before,
                span: NONE,
                reached: NONE,
            },
        )?;
        let beginnings = self.view.beginnings.list(nonterminal);
        self.forest.meter.spend(beginnings.len());
        for position in beginnings.rev() {
            if self.is_viable(position) {
                self.forest.meter.push(
                    &mut self.pending,
                    Item {
                        position,
                        call,
                        prefix: NONE,
                    },
                )?;
            }
        }
        Ok(call)
    }

    /// The span of `call` that ends in this column.
    #[inline(always)]
    fn span_here(&self, call: u32) -> Option<u32> {
        let span = self.calls[call as usize].span;
        (span != NONE && span >= self.first_link).then_some(span)
    }

    #[inline(always)]
    fn wait_for(&mut self, nonterminal: u32, item: Item) -> Result<(), Limit> {
        let call = self.call(nonterminal)?;
        let before = core::mem::replace(
            &mut self.calls[call as usize].waiter,
            self.waiters.len() as u32,
        );
        self.forest
            .meter
            .push(&mut self.waiters, Chained { item, before })?;
        self.span_here(call)
            .map_or(Ok(()), |span| self.resume(item, span, self.at))
    }

    #[inline(always)]
    fn complete(&mut self, item: Item, rule: u32) -> Result<(), Limit> {
        let Call {
            start, mut waiter, ..
        } = self.calls[item.call as usize];
        let link = Link::span(rule, item.prefix, start, self.at);
        if let Some(span) = self.span_here(item.call) {
            return self.add_other(
                span,
                link,
                rule,
                rule < self.forest.links[span as usize].rule(),
            );
        }
        let span = self.add_link(link)?;
        self.calls[item.call as usize].span = span;
        while let Some(&Chained { item, before }) = self.waiters.get(waiter as usize) {
            self.resume(item, span, start)?;
            waiter = before;
        }
        Ok(())
    }

    /// Goes on with a waiting `item`, whose child is `span` from `start`.
    #[inline(always)]
    fn resume(&mut self, item: Item, span: u32, start: u32) -> Result<(), Limit> {
        let position = self.view.position(item.position);
        self.forest.meter.spend(4);
        self.work[position.rule as usize] += 1;
        if !self.is_viable(item.position) {
            return Ok(());
        }
        // A rule's first span starts at a known place, so it can be reached in only one way.
        if item.prefix == NONE {
            return self.forest.meter.push(
                &mut self.pending,
                Item {
                    prefix: span,
                    ..item
                },
            );
        }
        let link = Link::prefix(item.prefix, span, start, self.at);
        let latest = self.calls[item.call as usize].reached;
        let is_fresh = self
            .reached
            .get(latest as usize)
            .is_some_and(|entry| entry.item.call == item.call);
        let before = if is_fresh { latest } else { NONE };
        let mut entry = before;
        while let Some(&Chained {
            item: known,
            before,
        }) = self.reached.get(entry as usize)
        {
            if known.position == item.position {
                let known_start = self.forest.links[known.prefix as usize].start;
                let is_better = if position.prefers_long {
                    start < known_start
                } else {
                    start > known_start
                };
                return self.add_other(known.prefix, link, position.rule, is_better);
            }
            self.forest.meter.spend(1);
            entry = before;
        }
        let item = Item {
            prefix: self.add_link(link)?,
            ..item
        };
        let meter = &mut self.forest.meter;
        if position.prefers_long && self.view.has_cycles {
            meter.push(&mut self.forest.long_prefixes, item.prefix)?;
        }
        self.calls[item.call as usize].reached = self.reached.len() as u32;
        meter.push(&mut self.reached, Chained { item, before })?;
        meter.push(&mut self.pending, item)
    }

    /// Adds a further way to derive `part` of `rule`. The first link is the preferred one, except
    /// in a cyclic rule: there it stays the first that was found, which cannot contain itself.
    fn add_other(
        &mut self,
        part: u32,
        mut link: Link,
        rule: u32,
        is_better: bool,
    ) -> Result<(), Limit> {
        let is_cyclic = self.view.nonterminal(self.view.rule(rule).left).is_cyclic;
        let index = self.forest.links.len() as u32;
        let first = &mut self.forest.links[part as usize];
        self.work[rule as usize] += 8;
        link.other = first.other;
        if is_better && !is_cyclic {
            core::mem::swap(first, &mut link);
        }
        if self.keep == Keep::All || is_cyclic {
            first.other = index;
            self.add_link(link)?;
        }
        Ok(())
    }
}

/// Where a gap that starts at `start` can end.
fn gap_ends(
    tokens: &mut Tokens<'_>,
    start: Cursor,
    meter: &mut Meter,
) -> Result<Vec<Cursor>, Limit> {
    let (mut ends, mut edges, mut pending) = (Vec::new(), Vec::new(), Queue::<()>(Vec::new()));
    pending.at(start);
    while let Some((cursor, _)) = pending.0.pop() {
        tokens.step(cursor, &|_| false, &mut edges, meter)?;
        if edges.is_empty() {
            ends.push(cursor);
        }
        for edge in &edges {
            pending.at(edge.to);
        }
    }
    Ok(ends)
}
