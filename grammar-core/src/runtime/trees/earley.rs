//! Reading a sentence into a forest, with Earley's algorithm and one symbol of look-ahead.

use alloc::vec::Vec;

use super::forest::{Forest, Keep, Link, NONE};
use super::tables::{CYCLIC, END, PREFER_LONG, PREFER_SHORT, ParseTables, TERMINAL};
use crate::runtime::input::Source;
use crate::runtime::limits::{Limit, Limits, MAX_LEN, Meter};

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

struct Parser<'a> {
    tables: &'a ParseTables,
    keep: Keep,
    meter: Meter,
    links: Vec<Link>,
    calls: Vec<Call>,
    waiters: Vec<Chained>,
    /// By nonterminal: the offset of its latest call, and that call.
    latest_calls: Vec<[u32; 2]>,
    /// The items that got past a nonterminal in this column.
    reached: Vec<Chained>,
    pending: Vec<Item>,
    scanned: Vec<Item>,
    classes: Vec<u32>,
    at: u32,
    /// Where this column's links start.
    first_link: u32,
}

/// The root is meaningless unless `source` is a sentence. An error comes with the offset reached.
pub(super) fn build(
    tables: &ParseTables,
    source: &dyn Source,
    keep: Keep,
    limits: Limits,
) -> Result<Forest, (Limit, usize)> {
    let mut parser = Parser {
        tables,
        keep,
        meter: Meter::new(limits),
        links: Vec::new(),
        calls: Vec::new(),
        waiters: Vec::new(),
        latest_calls: Vec::new(),
        reached: Vec::new(),
        pending: Vec::new(),
        scanned: Vec::new(),
        classes: Vec::new(),
        at: 0,
        first_link: 0,
    };
    parser
        .run(source)
        .map_err(|limit| (limit, parser.at as usize))?;
    let mut meter = parser.meter;
    meter.bytes = parser.links.capacity() * size_of::<Link>();
    Ok(Forest {
        root: parser.calls[0].span,
        links: parser.links,
        meter,
    })
}

impl Parser<'_> {
    fn run(&mut self, source: &dyn Source) -> Result<(), Limit> {
        let len = source.content().len();
        if len > MAX_LEN {
            return Err(Limit::Allocation);
        }
        self.meter
            .lengthen(&mut self.latest_calls, self.tables.flags.len(), [NONE; 2])?;
        self.meter
            .reserve(&mut self.classes, source.most_classes())?;
        loop {
            self.classes.clear();
            let after = if (self.at as usize) < len {
                Some(source.read(&self.tables.alphabet, self.at as usize, &mut self.classes))
            } else {
                self.classes.push(self.tables.alphabet.end_class());
                None
            };
            self.fill_column()?;
            let Some(after) = after else { return Ok(()) };
            self.meter.check_work(after, self.tables.positions.len())?;
            self.at = after as u32;
        }
    }

    fn fill_column(&mut self) -> Result<(), Limit> {
        self.reached.clear();
        self.first_link = self.links.len() as u32;
        let mut last_live = 0;
        while let Some(item) = self.scanned.pop() {
            if self.is_viable(item.position) {
                last_live = last_live.max(item.call);
                self.meter.push(&mut self.pending, item)?;
            }
        }
        self.drop_calls_after(last_live);
        if self.calls.is_empty() {
            self.call(self.tables.start)?;
        }
        while let Some(item) = self.pending.pop() {
            self.meter.spend(4);
            let [next, _, _, rule] = self.tables.positions.record(item.position);
            let past = Item {
                position: item.position + 1,
                ..item
            };
            match next {
                TERMINAL => self.meter.push(&mut self.scanned, past)?,
                END => self.complete(item, rule)?,
                nonterminal => self.wait_for(nonterminal, past)?,
            }
        }
        Ok(())
    }

    /// Nothing refers to a call that starts later than every live one, so its memory is reused.
    #[inline(always)]
    fn drop_calls_after(&mut self, last_live: u32) {
        let Some(&Call { start, .. }) = self.calls.get(last_live as usize) else {
            return;
        };
        while let Some(dead) = self.calls.pop_if(|call| call.start > start) {
            self.waiters.truncate(dead.waiters_before as usize);
        }
    }

    #[inline(always)]
    fn is_viable(&self, position: u32) -> bool {
        let [_, viable, _, _] = self.tables.positions.record(position);
        self.tables.sets.meets(viable, &self.classes)
    }

    #[inline(always)]
    fn call(&mut self, nonterminal: u32) -> Result<u32, Limit> {
        let [offset, latest] = self.latest_calls[nonterminal as usize];
        if offset == self.at {
            return Ok(latest);
        }
        let call = self.calls.len() as u32;
        self.latest_calls[nonterminal as usize] = [self.at, call];
        self.meter.push(
            &mut self.calls,
            Call {
                start: self.at,
                waiter: NONE,
                waiters_before: self.waiters.len() as u32,
                span: NONE,
                reached: NONE,
            },
        )?;
        let beginnings = self.tables.beginnings.list(nonterminal);
        self.meter.spend(beginnings.len());
        // Reversed, so that the first alternative is the first off the stack.
        for position in beginnings.rev() {
            if self.is_viable(position) {
                self.meter.push(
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
        self.meter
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
            let is_cyclic = self
                .tables
                .has_flag(self.tables.left_sides.get(rule as usize), CYCLIC);
            return self.add_other(
                span,
                link,
                !is_cyclic && rule < self.links[span as usize].rule(),
            );
        }
        let span = self.links.len() as u32;
        self.meter.push(&mut self.links, link)?;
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
        self.meter.spend(4);
        if !self.is_viable(item.position) {
            return Ok(());
        }
        // A rule's first nonterminal starts at a known place, so it can be reached in only one way.
        if item.prefix == NONE {
            return self.meter.push(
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
                let [_, _, preference, _] = self.tables.positions.record(item.position);
                let known_start = self.links[known.prefix as usize].start;
                let is_better = (preference == PREFER_SHORT && start > known_start)
                    || (preference == PREFER_LONG && start < known_start);
                return self.add_other(known.prefix, link, is_better);
            }
            self.meter.spend(1);
            entry = before;
        }
        let item = Item {
            prefix: self.links.len() as u32,
            ..item
        };
        self.meter.push(&mut self.links, link)?;
        self.calls[item.call as usize].reached = self.reached.len() as u32;
        self.meter
            .push(&mut self.reached, Chained { item, before })?;
        self.meter.push(&mut self.pending, item)
    }

    /// Adds a further way to derive `part`, whose first link is always the preferred one.
    fn add_other(&mut self, part: u32, mut link: Link, is_better: bool) -> Result<(), Limit> {
        let index = self.links.len() as u32;
        let first = &mut self.links[part as usize];
        link.other = first.other;
        if is_better {
            core::mem::swap(first, &mut link);
        }
        if self.keep == Keep::All {
            first.other = index;
            self.meter.push(&mut self.links, link)?;
        }
        Ok(())
    }
}
