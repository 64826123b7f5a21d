//! Letting the general parser read one stretch of input in the automaton's place.
//!
//! The stacks of the automaton's state become Earley items, and spilled segments follow only if the
//! calls above them return. As soon as few readings are left, those become a state again.

use alloc::vec::Vec;

use grammar_support::hashing::{Map, Set};

use super::automaton::builder::Builder;
use super::automaton::machine::Entry;
use super::automaton::stacks::{Frame, Node, StackId};
use super::budgets::{HANDOVER_DEPTH, HANDOVER_STACKS};
use super::earley::{Item, Parser, ROOT, Waiter};
use super::events::Event;
use super::forest::{Link, NONE, Past};
use super::policy::Policy;
use super::policy::leftmost::{Order, settle};
use super::tables::{Next, ParseTables};
use super::walk::{Walk, Walker};
use crate::limits::Limit;

/// The number of a stretch's first column. A call from before has its rank as its start.
pub(super) const FIRST_COLUMN: u32 = 1 << 20;
/// The end of a span that is still being read.
const OPEN: u32 = u32::MAX;

/// How a stretch ended.
pub(super) enum Ending {
    Refused,
    /// At the end of the input, with the preferred derivation.
    Accepted(Walk),
    /// With a shift or a push, whose origins are the indices of these derivations.
    Resumed(Entry, Vec<Walk>),
}

/// The item of a frame, with the goal and the start of its call.
#[derive(Clone, Copy)]
struct Level {
    item: Item,
    goal: u32,
    start: u32,
}

/// One way to have read the input so far: a bottom, and the levels on it from the innermost.
type Reading = (StackId, Vec<Level>);

pub(super) struct Handover<'h, 't, 'a> {
    pub(super) view: &'a ParseTables,
    pub(super) parser: Parser<'t, 'a>,
    pub(super) builder: &'h mut Builder,
    /// Takes the top segment off the run-time stack.
    pub(super) unspill: &'h mut dyn FnMut() -> Option<u32>,
    /// The calls whose callers are still spilled, each with its bottom and its goal.
    pub(super) bottoms: Map<u32, (StackId, u32)>,
    /// The place of the stretch's first token.
    pub(super) first_place: u32,
}

/// The calls that have been made for the frames of one segment or state: by the caller, the rank,
/// the owner and the nonterminal. From the left each stack owns its calls, as its past is its own.
type Calls = Map<(StackId, u32, u32, u32), u32>;

impl Handover<'_, '_, '_> {
    /// Goes on from the state in `row`, at `offset`, for more than `least` columns.
    pub(super) fn read(&mut self, row: u32, offset: usize, least: usize) -> Result<Ending, Limit> {
        let (mut calls, mut arrivals) = (Calls::default(), Vec::new());
        for (index, stack) in (0..).zip(self.builder.stacks_of(row).to_vec()) {
            let Node { under, frame } = self.builder.stacks.node(stack);
            let past = Some(Past::Stack(index));
            arrivals.push(if frame.position == Frame::RETURNED {
                let caller = self.import(under, index, None, &mut calls)?;
                (
                    after(caller),
                    Some(Link::of_past(past, start_of(frame.rank))),
                )
            } else {
                (self.import(stack, index, past, &mut calls)?, None)
            });
        }
        self.parser.keep_calls();
        self.parser.begin(offset, arrivals)?;
        let (mut columns, mut next_try) = (0, least.saturating_add(1));
        while self.parser.open_column()? {
            if columns >= next_try && self.parser.has_one_column() {
                if let Some(ending) = self.hand_back()? {
                    return Ok(ending);
                }
                // A try may walk the whole stretch, so tries grow rarer.
                next_try = columns + 1 + columns / 8;
            }
            self.parser.fill_column()?;
            while self.has_returned() && self.import_segment()? {
                self.parser.fill_column()?;
            }
            self.parser.close_column()?;
            columns += 1;
        }
        self.parser.finish()?;
        let (forest, mut meter) = (&self.parser.forest, self.parser.forest.meter.clone());
        if forest.root == NONE {
            return Ok(Ending::Refused);
        }
        let mut walker = Walker::new(forest, self.view, &mut meter, self.first_place);
        walker.span(forest.root)?;
        let walk = walker.walk;
        self.parser.forest.meter = meter;
        Ok(Ending::Accepted(walk))
    }

    /// Whether a call whose caller is spilled ends in this column.
    fn has_returned(&self) -> bool {
        (self.bottoms.keys().iter()).any(|&call| self.parser.span_here(call).is_some())
    }

    /// Makes the top segment's lower parts wait for the calls above them. False if there is none.
    fn import_segment(&mut self) -> Result<bool, Limit> {
        let Some(segment) = (self.unspill)() else {
            return Ok(false);
        };
        let (uppers, mut calls) = (core::mem::take(&mut self.bottoms), Calls::default());
        for (index, lower) in (0..).zip(self.builder.segment(segment).to_vec()) {
            let past = lower.choice.map(Past::Choice);
            let caller = after(self.import(lower.caller, index, past, &mut calls)?);
            for (&call, _) in uppers.iter().filter(|(_, upper)| upper.0 == lower.bottom) {
                self.parser.wait_for(call, caller, start_of(lower.rank))?;
            }
            self.parser.forest.meter.spend(uppers.len());
        }
        self.parser.keep_calls();
        Ok(true)
    }

    /// Makes the calls of `stack`, which has this `index` among its like, and returns the item of
    /// its top frame. That item's children so far are `past`.
    fn import(
        &mut self,
        stack: StackId,
        index: u32,
        past: Option<Past>,
        calls: &mut Calls,
    ) -> Result<Item, Limit> {
        let owner = if self.view.policy == Policy::FromLeft {
            index
        } else {
            0
        };
        let mut item = Item {
            position: 0,
            call: ROOT,
            prefix: self.parser.forest.add(Link::of_past(None, index))?,
        };
        for below in self.builder.stacks.path(stack) {
            let node = self.builder.stacks.node(below);
            if node.frame.goal != Frame::NO_GOAL {
                item.call = self.import_call(node, owner, after(item), calls)?;
            }
            item.position = node.frame.position;
        }
        item.prefix = self.parser.forest.add(Link::of_past(past, index))?;
        Ok(item)
    }

    /// The call for the rule that `node` is in, with those for the rules that it can climb into.
    fn import_call(
        &mut self,
        Node { under, frame }: Node,
        owner: u32,
        caller: Item,
        calls: &mut Calls,
    ) -> Result<u32, Limit> {
        let (view, start) = (self.view, start_of(frame.rank));
        let left_at = |position: u32| view.rule(view.position(position).rule).left;
        let mut fresh = Vec::new();
        let mut call_of = |parser: &mut Parser<'_, '_>, fresh: &mut Vec<_>, nonterminal: u32| {
            let call = calls
                .entry((under, frame.rank, owner, nonterminal))
                .or_insert(NONE);
            if *call == NONE {
                *call = parser.add_past_call(start)?;
                fresh.push((nonterminal, *call));
            }
            Ok::<u32, Limit>(*call)
        };
        let own = call_of(&mut self.parser, &mut fresh, left_at(frame.position))?;
        self.builder.rules.prepare(view, frame.goal);
        while let Some((nonterminal, call)) = fresh.pop() {
            if nonterminal == frame.goal && under.is_bottom() {
                self.bottoms.insert(call, (under, frame.goal));
            } else if nonterminal == frame.goal {
                self.parser.wait_for(call, caller, start)?;
            }
            for first in self.builder.rules.corners(frame.goal).climbs(nonterminal) {
                let climber = Item {
                    position: first + 1,
                    call: call_of(&mut self.parser, &mut fresh, left_at(first))?,
                    prefix: NONE,
                };
                self.parser.forest.meter.spend(8);
                self.parser.wait_for(call, climber, start)?;
            }
        }
        Ok(own)
    }

    /// The calls that `call` can climb to and that can return, each with its goal and its caller.
    /// There is no caller if that is spilled.
    fn returns(&self, call: u32) -> Vec<(u32, u32, Option<Waiter>)> {
        let (mut calls, mut done, mut returns) = (Set::from_iter([call]), 0, Vec::new());
        while let Some(&call) = calls.get(done) {
            returns.extend(self.bottoms.get(&call).map(|&(_, goal)| (call, goal, None)));
            for waiter in self.parser.waiters_of(call) {
                let position = self.view.position(waiter.item.position - 1);
                match position.next {
                    Next::Call(goal) if !position.is_climb => {
                        returns.push((call, goal, Some(waiter)))
                    }
                    _ => _ = calls.insert(waiter.item.call),
                }
            }
            done += 1;
        }
        returns
    }

    /// Every reading of the pending items, unless the automaton could not follow them.
    fn readings(&mut self) -> Option<Vec<Reading>> {
        let (view, mut known) = (self.view, Map::<u32, Vec<_>>::default());
        let mut open: Vec<(Vec<Level>, Item)> =
            (self.parser.pending.iter().take(HANDOVER_STACKS + 1))
                .map(|&item| (Vec::new(), item))
                .collect();
        let mut readings = Vec::new();
        while let Some((levels, item)) = open.pop() {
            let left = view.rule(view.position(item.position).rule).left;
            if view.nonterminal(left).is_cyclic && view.policy == Policy::FromRight {
                return None;
            }
            let with = |goal, start| [&levels[..], &[Level { item, goal, start }]].concat();
            if item.call == ROOT {
                readings.push((StackId::bottom(0), with(Frame::NO_GOAL, 0)));
            }
            let returns = known
                .entry(item.call)
                .or_insert_with(|| self.returns(item.call));
            self.parser.forest.meter.spend(8 * (1 + returns.len()));
            let count = readings.len() + open.len() + returns.len();
            if count > HANDOVER_STACKS || levels.len() > HANDOVER_DEPTH {
                return None;
            }
            for &(call, goal, caller) in returns.iter() {
                match caller {
                    Some(waiter) => open.push((with(goal, waiter.start), waiter.item)),
                    None => readings.push((self.bottoms[&call].0, with(goal, 0))),
                }
            }
        }
        Some(readings)
    }

    /// Puts `readings` in the order of their decisions, from the left.
    fn sort(&mut self, readings: &mut Vec<Reading>) -> Result<(), Limit> {
        let (forest, mut roots) = (&mut self.parser.forest, Vec::new());
        for (_, levels) in readings.iter() {
            let mut child = NONE;
            for &Level { item, start, .. } in levels {
                let prefix = match (item.prefix, child) {
                    (only, NONE) | (NONE, only) => only,
                    _ => forest.add(Link::prefix(item.prefix, child, start, OPEN))?,
                };
                let rule = self.view.position(item.position).rule;
                child = forest.add(Link::span(rule, prefix, start, OPEN))?;
            }
            roots.push(child);
        }
        settle(forest, self.view, &roots)?;
        let mut order = Order::new(forest, self.view);
        let mut sorted: Vec<(u32, Reading)> = Vec::new();
        for (root, reading) in roots.into_iter().zip(readings.drain(..)) {
            let index = sorted.partition_point(|known| order.compare(known.0, root).is_le());
            sorted.insert(index, (root, reading));
        }
        readings.extend(sorted.into_iter().map(|(_, reading)| reading));
        Ok(())
    }

    fn walk(&mut self, levels: &[Level]) -> Result<Walk, Limit> {
        let (view, forest) = (self.view, &self.parser.forest);
        let mut meter = forest.meter.clone();
        let mut walker = Walker::new(forest, view, &mut meter, self.first_place);
        for &Level { item, goal, start } in levels.iter().rev() {
            if start >= FIRST_COLUMN && view.nonterminal(goal).needs_start {
                walker.emit(Event::Start, start)?;
            }
            walker.prefix(view.position(item.position).rule, item.prefix)?;
        }
        let walk = walker.walk;
        self.parser.forest.meter = meter;
        Ok(walk)
    }

    /// Ends the stretch before the present column, if the automaton can go on from there.
    fn hand_back(&mut self) -> Result<Option<Ending>, Limit> {
        if !self.builder.has_room() {
            return Ok(None);
        }
        let Some(mut readings) = self.readings() else {
            return Ok(None);
        };
        if readings.is_empty() {
            return Ok(Some(Ending::Refused));
        }
        if self.view.policy == Policy::FromLeft {
            self.sort(&mut readings)?;
        }
        let (mut walks, bytes) = (Vec::<Walk>::new(), self.parser.forest.meter.bytes);
        for (_, levels) in &readings {
            walks.push(self.walk(levels)?);
            // Places count tokens, so all readings must have cut the text alike.
            if walks[walks.len() - 1].tokens.ranges != walks[0].tokens.ranges {
                self.parser.forest.meter.bytes = bytes;
                return Ok(None);
            }
        }
        let mut starts = Vec::new();
        for (_, levels) in &readings {
            for level in levels {
                starts.push(level.start);
            }
        }
        starts.sort_unstable();
        starts.dedup();
        let frame = |level: &Level| {
            let rank = starts.partition_point(|&start| start < level.start);
            [level.item.position - 1, level.goal, rank as u32]
        };
        let stacks: Vec<_> = (readings.iter())
            .map(|(bottom, levels)| (*bottom, levels.iter().rev().map(frame).collect()))
            .collect();
        let entry = self.builder.enter(self.view, &stacks);
        Ok(entry.map(|entry| Ending::Resumed(entry, walks)))
    }
}

/// `item` past the call that it stands before.
fn after(item: Item) -> Item {
    let position = item.position + 1;
    Item { position, ..item }
}

/// The start of a call with this rank, which is before every column.
fn start_of(rank: u32) -> u32 {
    rank.min(FIRST_COLUMN - 1)
}
