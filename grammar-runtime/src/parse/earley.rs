//! Reading input into a forest, with Earley's algorithm and one symbol of look-ahead.
//!
//! Over a lexer, a column is a place where a gap ends, and an item may scan to any later one.

use alloc::vec::Vec;

use super::cursors::{Queue, gap_ends};
use super::forest::{Forest, Keep, Link, NONE};
use super::job::{Job, Overrun};
use super::policy::{Child, Policy, leftmost};
use super::tables::{Next, ParseTables};
use super::tokens::{Cursor, Edge, Tokens, range_of};
use crate::lex::Lookahead;
use crate::limits::{Limit, Limits, MAX_LEN, Meter};

/// A rule read as far as `position`, on behalf of `call`, with these children so far.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) position: u32,
    pub(super) call: u32,
    pub(super) prefix: u32,
}

/// The call of the root rule.
pub(super) const ROOT: u32 = 0;

/// A nonterminal that was looked for in one column.
#[derive(Clone, Copy)]
struct Call {
    start: u32,
    /// The last of its waiters.
    waiter: u32,
    /// How many waiters there were when it was made.
    waiters_before: u32,
    /// Its latest span.
    span: u32,
    /// Its latest entry in `reached`. Stale unless that entry points back.
    reached: u32,
}

/// An item that goes on when a call is found, and the one before it in that call's chain.
#[derive(Clone, Copy)]
pub(super) struct Waiter {
    /// It stands after the call.
    pub(super) item: Item,
    /// The column where it made the call.
    pub(super) start: u32,
    before: u32,
}

/// An item that gets to a column, and the child that it gets there by, unless that has no link.
pub(super) type Arrival = (Item, Option<Link>);

/// The lexer, and the cursor of the present column.
pub(super) type Lexing<'t, 'a> = Option<&'t mut (Tokens<'a>, Cursor)>;

pub(super) struct Parser<'t, 'a> {
    job: Job<'a>,
    view: &'a ParseTables,
    keep: Keep,
    pub(super) forest: Forest,
    calls: Vec<Call>,
    /// The calls below this are never dropped.
    kept_calls: usize,
    waiters: Vec<Waiter>,
    /// By nonterminal: the column of its latest call, and that call.
    latest_calls: Vec<[u32; 2]>,
    /// The items that got past a span in this column, each with the one before it of the same call.
    reached: Vec<(Item, u32)>,
    pub(super) pending: Vec<Item>,
    /// The items that got past the symbol in this column.
    scanned: Vec<Item>,
    /// What starts the next column. Over a lexer it waits in `queue` first.
    arrivals: Vec<Arrival>,
    lexing: Lexing<'t, 'a>,
    queue: Queue<Arrival>,
    edges: Vec<Edge>,
    pub(super) lookahead: Lookahead,
    classes: Vec<u32>,
    /// The present column, its offset, and with no lexer the offset after its symbol.
    at: u32,
    pub(super) offset: usize,
    after: usize,
    /// Where this column's links start.
    first_link: u32,
    /// By rule: how many second derivations it has had.
    rivals: Vec<u64>,
}

/// The root is [`NONE`] unless the input is a sentence.
pub fn build(job: Job<'_>, keep: Keep, limits: Limits) -> Result<Forest, Overrun> {
    let mut lexing = job.lexing();
    let mut parser = Parser::new(job, keep, Meter::new(limits), lexing.as_mut(), 0);
    let result = parser.read_until(usize::MAX).and_then(|()| parser.finish());
    result.map_err(|limit| parser.overrun(limit))?;
    let mut forest = parser.forest;
    forest.meter.bytes = forest.links.capacity() * size_of::<Link>();
    Ok(forest)
}

/// The rules that can read the last symbol of a job with no lexer, and those that go on just
/// before it.
pub fn last_readers(job: Job<'_>) -> Vec<u32> {
    let mut parser = Parser::new(job, Keep::Preferred, Meter::new(Limits::new()), None, 0);
    let _ = parser.read_until(job.end);
    let items = (parser.scanned.iter()).chain(parser.reached.iter().map(|(item, _)| item));
    items
        .map(|item| job.view.position(item.position).rule)
        .collect()
}

impl<'t, 'a> Parser<'t, 'a> {
    /// Columns are numbered from `first_column`.
    pub(super) fn new(
        job: Job<'a>,
        keep: Keep,
        meter: Meter,
        lexing: Lexing<'t, 'a>,
        first_column: u32,
    ) -> Self {
        let view = job.view;
        let mut parser = Self {
            job,
            view,
            keep,
            forest: Forest::new(view, first_column, meter),
            calls: Vec::new(),
            kept_calls: 1,
            waiters: Vec::new(),
            latest_calls: alloc::vec![[NONE; 2]; view.nonterminals.len()],
            reached: Vec::new(),
            pending: Vec::new(),
            scanned: Vec::new(),
            arrivals: Vec::new(),
            lexing,
            queue: Queue::new(),
            edges: Vec::new(),
            lookahead: Lookahead::default(),
            classes: Vec::new(),
            at: 0,
            offset: job.start,
            after: job.start,
            first_link: 0,
            rivals: Vec::new(),
        };
        parser.calls.push(parser.new_call(0));
        parser
    }

    /// Reads from the start of the job, and stops after a column whose symbol ends at `end`.
    fn read_until(&mut self, end: usize) -> Result<(), Limit> {
        let root = Item {
            position: self.view.root_position(),
            call: ROOT,
            prefix: NONE,
        };
        self.begin(self.job.start, Vec::from([(root, None)]))?;
        while self.open_column()? {
            self.fill_column()?;
            if self.after == end {
                break;
            }
            self.close_column()?;
        }
        Ok(())
    }

    /// Makes `arrivals` start the first column, which is at `offset` or at the lexer's cursor.
    pub(super) fn begin(&mut self, offset: usize, arrivals: Vec<Arrival>) -> Result<(), Limit> {
        if self.job.end > MAX_LEN {
            return Err(Limit::Allocation);
        }
        let Some((tokens, cursor)) = self.lexing.as_deref_mut() else {
            (self.after, self.arrivals) = (offset, arrivals);
            return Ok(());
        };
        for end in gap_ends(tokens, *cursor, &mut self.forest.meter)? {
            self.queue.at(end).extend(&arrivals);
        }
        Ok(())
    }

    /// Sets the forest's root, and puts the preferred links first.
    pub(super) fn finish(&mut self) -> Result<(), Limit> {
        self.forest.root = self.calls[ROOT as usize].span;
        if self.view.policy == Policy::FromLeft {
            let root = self.forest.root;
            leftmost::settle(&mut self.forest, self.view, &[root])?;
        }
        Ok(())
    }

    /// A rule is to blame only if second derivations have taken a good part of the work.
    pub(super) fn overrun(&self, limit: Limit) -> Overrun {
        let busiest = (0..).zip(&self.rivals).max_by_key(|(_, rivals)| **rivals);
        let busiest = busiest.filter(|(_, rivals)| **rivals * 200 > self.forest.meter.steps);
        Overrun {
            limit,
            at: self.offset,
            culprit: busiest.map(|(rule, _)| self.view.rule(rule).written),
        }
    }

    /// Whether all that is still alive is in this column.
    pub(super) fn has_one_column(&self) -> bool {
        self.queue.is_empty() && self.calls[ROOT as usize].span == NONE
    }

    /// Looks at the next column's symbol, and makes its arrivals pending. False if there is none.
    pub(super) fn open_column(&mut self) -> Result<bool, Limit> {
        let (view, Forest { offsets, meter, .. }) = (self.view, &mut self.forest);
        self.classes.clear();
        let (column, can_end);
        if let Some((tokens, cursor)) = self.lexing.as_deref_mut() {
            let Some(next) = self.queue.pop() else {
                return Ok(false);
            };
            (*cursor, self.arrivals) = next;
            (column, self.offset) = (offsets.len(), tokens.offset(*cursor));
            meter.push(offsets, self.offset as u32)?;
            let is_wanted = |lexeme| {
                let class = [view.class_of(lexeme)];
                (self.arrivals.iter()).any(|(item, _)| view.is_viable(item.position, &class))
            };
            can_end = tokens.step(*cursor, &is_wanted, &mut self.edges, meter)?;
            let found = self.edges.iter().filter_map(|edge| edge.token);
            (self.classes).extend(found.map(|token| view.class_of(token.lexeme() as u32)));
        } else if self.arrivals.is_empty() {
            return Ok(false);
        } else {
            (column, self.offset, can_end) = (self.after, self.after, self.after == self.job.end);
            if !can_end {
                meter.reserve(&mut self.classes, self.job.source.most_classes())?;
                self.after = (self.job.source).read(&view.alphabet, column, &mut self.classes);
            }
        }
        (self.classes).extend(can_end.then_some(view.alphabet.end_class()));
        (self.at, self.forest.last_offset) =
            (self.forest.first_column + column as u32, self.offset);
        self.first_link = self.forest.links.len() as u32;
        self.reached.clear();
        for index in 0..self.arrivals.len() {
            match self.arrivals[index] {
                (item, None) => self.add_pending(item)?,
                (item, Some(mut child)) => {
                    child.end = self.at;
                    let span = self.forest.add(child)?;
                    self.resume(item, span, child.start)?;
                }
            }
        }
        self.arrivals.clear();
        if self.has_one_column() {
            self.drop_dead_calls();
        }
        Ok(true)
    }

    /// Sends the items that have read the column's symbol on to where that ends.
    pub(super) fn close_column(&mut self) -> Result<(), Limit> {
        let (view, forest) = (self.view, &mut self.forest);
        let (Some((tokens, _)), Some(scanner)) = (self.lexing.as_deref_mut(), &view.scanner) else {
            (forest.meter).reserve(&mut self.arrivals, self.scanned.len())?;
            (self.arrivals).extend(self.scanned.drain(..).map(|item| (item, None)));
            return Ok(());
        };
        for (token, to) in (self.edges.iter()).filter_map(|edge| Some((edge.token?, edge.to))) {
            let lexeme = token.lexeme() as u32;
            let link = forest.token(lexeme, range_of(scanner, token), self.at)?;
            let reads = |item: &&Item| view.is_viable(item.position - 1, &[view.class_of(lexeme)]);
            if !self.scanned.iter().any(|item| reads(&item)) {
                continue;
            }
            for end in gap_ends(tokens, to, &mut forest.meter)? {
                forest.meter.spend(self.scanned.len());
                let readers = self.scanned.iter().filter(reads);
                (self.queue.at(end)).extend(readers.map(|&item| (item, Some(link))));
            }
        }
        self.scanned.clear();
        Ok(())
    }

    /// Works off the pending items.
    pub(super) fn fill_column(&mut self) -> Result<(), Limit> {
        while let Some(item) = self.pending.pop() {
            self.forest.meter.spend(4);
            self.forest.check_work(self.view)?;
            let position = self.view.position(item.position);
            let past = Item {
                position: item.position + 1,
                ..item
            };
            match position.next {
                Next::Terminal => self.forest.meter.push(&mut self.scanned, past)?,
                Next::End | Next::Accept => self.complete(item, position.rule)?,
                Next::Call(nonterminal) => {
                    let call = self.call(nonterminal)?;
                    self.wait_for(call, past, self.at)?;
                }
                Next::Test(condition) => {
                    let (lookahead, meter) = (&mut self.lookahead, &mut self.forest.meter);
                    if self.job.holds(condition, self.offset, lookahead, meter)? {
                        self.add_pending(past)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Nothing refers to a call that starts later than every live one, so its memory is reused.
    fn drop_dead_calls(&mut self) {
        let starts = (self.pending.iter()).map(|item| self.calls[item.call as usize].start);
        let last_live = starts.max().unwrap_or(u32::MAX);
        while self.calls.len() > self.kept_calls
            && let Some(dead) = self.calls.pop_if(|call| call.start > last_live)
        {
            self.waiters.truncate(dead.waiters_before as usize);
        }
    }

    #[inline(always)]
    fn add_pending(&mut self, item: Item) -> Result<(), Limit> {
        if self.view.is_viable(item.position, &self.classes) {
            self.forest.meter.push(&mut self.pending, item)?;
        }
        Ok(())
    }

    fn new_call(&self, start: u32) -> Call {
        Call {
            start,
            waiter: NONE,
            waiters_before: self.waiters.len() as u32,
            span: NONE,
            reached: NONE,
        }
    }

    /// Adds a call that was made before the first column, and so predicts nothing.
    pub(super) fn add_past_call(&mut self, start: u32) -> Result<u32, Limit> {
        let call = self.new_call(start);
        self.forest.meter.push(&mut self.calls, call)?;
        Ok(self.calls.len() as u32 - 1)
    }

    /// Keeps every call and waiter so far, because some have been added out of their order.
    pub(super) fn keep_calls(&mut self) {
        self.kept_calls = self.calls.len();
    }

    #[inline(always)]
    fn call(&mut self, nonterminal: u32) -> Result<u32, Limit> {
        let [column, latest] = self.latest_calls[nonterminal as usize];
        if column == self.at {
            return Ok(latest);
        }
        let (call, fresh) = (self.calls.len() as u32, self.new_call(self.at));
        self.latest_calls[nonterminal as usize] = [self.at, call];
        self.forest.meter.push(&mut self.calls, fresh)?;
        let beginnings = self.view.beginnings.list(nonterminal);
        self.forest.meter.spend(beginnings.len());
        for position in beginnings.rev() {
            let prefix = NONE;
            self.add_pending(Item {
                position,
                call,
                prefix,
            })?;
        }
        Ok(call)
    }

    /// The span of `call` that ends in this column. The input may end in several, as one.
    #[inline(always)]
    pub(super) fn span_here(&self, call: u32) -> Option<u32> {
        let span = self.calls[call as usize].span;
        (span != NONE && (span >= self.first_link || call == ROOT)).then_some(span)
    }

    pub(super) fn waiters_of(&self, call: u32) -> impl Iterator<Item = Waiter> {
        let at = |index: u32| self.waiters.get(index as usize).copied();
        core::iter::successors(
            at(self.calls[call as usize].waiter),
            move |it| at(it.before),
        )
    }

    #[inline(always)]
    pub(super) fn wait_for(&mut self, call: u32, item: Item, start: u32) -> Result<(), Limit> {
        let latest = self.waiters.len() as u32;
        let before = core::mem::replace(&mut self.calls[call as usize].waiter, latest);
        (self.forest.meter).push(
            &mut self.waiters,
            Waiter {
                item,
                start,
                before,
            },
        )?;
        (self.span_here(call)).map_or(Ok(()), |span| self.resume(item, span, start))
    }

    #[inline(always)]
    fn complete(&mut self, item: Item, rule: u32) -> Result<(), Limit> {
        let Call {
            start, mut waiter, ..
        } = self.calls[item.call as usize];
        let link = Link::span(rule, item.prefix, start, self.at);
        if let Some(span) = self.span_here(item.call) {
            let known = self.forest.links[span as usize].rule();
            let (new, known) = (Child { start, rule }, Child { start, rule: known });
            let is_better = self.view.policy.prefers(new, known, false);
            return self.add_other(span, link, rule, is_better);
        }
        let span = self.forest.add(link)?;
        self.calls[item.call as usize].span = span;
        while let Some(&Waiter {
            item,
            start,
            before,
        }) = self.waiters.get(waiter as usize)
        {
            self.resume(item, span, start)?;
            waiter = before;
        }
        Ok(())
    }

    /// Goes on with a waiting `item`, whose child is `span` from `start`.
    #[inline(always)]
    fn resume(&mut self, item: Item, span: u32, start: u32) -> Result<(), Limit> {
        let (position, policy) = (self.view.position(item.position), self.view.policy);
        self.forest.meter.spend(4);
        // From the left a loop is greedy, so it must not go round with nothing added.
        let is_idle_round = policy == Policy::FromLeft && position.needs_input && start == self.at;
        if is_idle_round || !self.view.sets.meets(position.viable, &self.classes) {
            return Ok(());
        }
        // A rule's first span starts at a known place, so it can be reached in only one way.
        if item.prefix == NONE {
            let item = Item {
                prefix: span,
                ..item
            };
            return self.forest.meter.push(&mut self.pending, item);
        }
        let link = Link::prefix(item.prefix, span, start, self.at);
        let latest = self.calls[item.call as usize].reached;
        let is_fresh =
            (self.reached.get(latest as usize)).is_some_and(|(known, _)| known.call == item.call);
        let before = if is_fresh { latest } else { NONE };
        let mut entry = before;
        while let Some(&(known, before)) = self.reached.get(entry as usize) {
            if known.position == item.position {
                let starts = [start, self.forest.links[known.prefix as usize].start];
                let [new, old] = starts.map(|start| Child { start, rule: 0 });
                let is_better = policy.prefers(new, old, position.prefers_long);
                return self.add_other(known.prefix, link, position.rule, is_better);
            }
            self.forest.meter.spend(1);
            entry = before;
        }
        let prefix = self.forest.add(link)?;
        let (item, meter) = (Item { prefix, ..item }, &mut self.forest.meter);
        if position.prefers_long && self.view.has_cycles {
            meter.push(&mut self.forest.long_prefixes, prefix)?;
        }
        self.calls[item.call as usize].reached = self.reached.len() as u32;
        meter.push(&mut self.reached, (item, before))?;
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
        (self.forest.meter).lengthen(&mut self.rivals, rule as usize + 1, 0)?;
        self.rivals[rule as usize] += 1;
        let index = self.forest.links.len() as u32;
        let first = &mut self.forest.links[part as usize];
        link.other = first.other;
        if is_better && !is_cyclic {
            core::mem::swap(first, &mut link);
        }
        if self.keep == Keep::All || is_cyclic || self.view.policy == Policy::FromLeft {
            first.other = index;
            self.forest.add(link)?;
        }
        Ok(())
    }
}
