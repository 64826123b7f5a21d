//! Choosing from the left among the derivations in a forest.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::limits::Limit;
use crate::parse::forest::{Forest, Link, NONE};
use crate::parse::tables::ParseTables;

/// Makes the first link of each part under `roots` the preferred one. A rule that can derive just
/// itself keeps the first link that was found, which cannot contain itself.
pub(in crate::parse) fn settle(
    forest: &mut Forest,
    view: &ParseTables,
    roots: &[u32],
) -> Result<(), Limit> {
    #[derive(Clone, Copy)]
    enum Task {
        /// Each has a part, and the rule of the span that it is in.
        Enter(u32, u32),
        Choose(u32, u32),
    }
    let (mut is_seen, mut tasks) = (Vec::new(), Vec::new());
    (forest.meter).lengthen(&mut is_seen, forest.links.len(), false)?;
    tasks.extend(
        roots
            .iter()
            .map(|&root| Task::Enter(root, view.root_rule())),
    );
    while let Some(task) = tasks.pop() {
        let (part, outer) = match task {
            Task::Enter(part, outer) => (part, outer),
            Task::Choose(part, outer) => {
                choose(forest, view, part, outer)?;
                continue;
            }
        };
        if part == NONE || core::mem::replace(&mut is_seen[part as usize], true) {
            continue;
        }
        let first = forest.links[part as usize];
        let left = view.rule(forest.rule_of(first).unwrap_or(outer)).left;
        let is_cyclic = view.nonterminal(left).is_cyclic;
        if !is_cyclic && first.other != NONE {
            forest.meter.push(&mut tasks, Task::Choose(part, outer))?;
        }
        let mut way = part;
        while let Some(&link) = forest.links.get(way as usize) {
            let rule = forest.rule_of(link).unwrap_or(outer);
            for inner in link.parts() {
                forest.meter.push(&mut tasks, Task::Enter(inner, rule))?;
            }
            way = if is_cyclic { NONE } else { link.other };
        }
    }
    Ok(())
}

/// Swaps the best way to derive `part` with its first. Everything under it must be settled.
fn choose(forest: &mut Forest, view: &ParseTables, part: u32, outer: u32) -> Result<(), Limit> {
    let mut order = Order::new(forest, view);
    order.prefix_rule = outer;
    let best = (forest.ways(part)).min_by(|&one, &other| order.compare(one, other));
    let (best, steps) = (best.unwrap_or(part), order.steps);
    let (first, chosen) = (forest.links[part as usize], forest.links[best as usize]);
    for (way, link, Link { other, .. }) in [(part, chosen, first), (best, first, chosen)] {
        forest.links[way as usize] = link;
        forest.links[way as usize].other = other;
    }
    forest.meter.spend(steps);
    forest.check_work(view)
}

/// The order of settled derivations by their decisions, from the left.
pub(in crate::parse) struct Order<'a> {
    forest: &'a Forest,
    view: &'a ParseTables,
    /// If prefixes are compared, their rule.
    prefix_rule: u32,
    /// The children of the two that are being compared.
    children: [Vec<u32>; 2],
    pub(in crate::parse) steps: usize,
}

impl<'a> Order<'a> {
    pub(in crate::parse) fn new(forest: &'a Forest, view: &'a ParseTables) -> Self {
        Self {
            forest,
            view,
            prefix_rule: view.root_rule(),
            children: Default::default(),
            steps: 0,
        }
    }

    fn link(&self, part: u32) -> Link {
        self.forest.links[part as usize]
    }

    /// `None` for a token or a past.
    fn rule(&self, part: u32) -> Option<u32> {
        let link = self.link(part);
        (self.forest.rule_of(link)).or((!link.is_span()).then_some(self.prefix_rule))
    }

    /// Lists the children of a span or a prefix, the last first.
    fn list_children(&mut self, side: usize, part: u32) {
        let link = self.link(part);
        let prefix = if link.is_span() { link.prefix } else { part };
        self.children[side].clear();
        self.children[side].extend(self.forest.children(prefix));
        self.steps += 1 + self.children[side].len();
    }

    /// If `span` is all or the start of a further round of a left-recursive loop, the span of the
    /// rounds before.
    fn earlier_rounds(&mut self, span: u32) -> Option<u32> {
        let rule = self.view.rule(self.rule(span)?);
        self.list_children(0, span);
        let first = *self.children[0].last().filter(|_| rule.climbs)?;
        let first_rule = self.forest.rule_of(self.link(first))?;
        (self.view.rule(first_rule).left == rule.left).then_some(first)
    }

    /// The first rounds in which two spans differ. `None` is the end of one's loop.
    fn differing_rounds(&mut self, mut spans: [u32; 2]) -> [Option<u32>; 2] {
        let mut later = [None; 2];
        while spans[0] != spans[1] {
            let earlier = spans.map(|span| self.earlier_rounds(span));
            let [one_end, other_end] = spans.map(|span| self.link(span).end);
            let (side, span) = match earlier {
                [None, None] => return spans.map(Some),
                [Some(span), None] => (0, span),
                [Some(span), Some(_)] if one_end >= other_end => (0, span),
                [_, Some(span)] => (1, span),
            };
            later[side] = Some(core::mem::replace(&mut spans[side], span));
        }
        later
    }

    /// Compares two spans of one nonterminal, or two prefixes of one rule, that start at one place.
    /// The lesser is preferred.
    pub(in crate::parse) fn compare(&mut self, one: u32, other: u32) -> Ordering {
        let mut pair = [one, other];
        loop {
            let [one, other] = pair.map(|part| self.link(part));
            if self.rule(pair[0]).is_none() {
                // Of two tokens the longer wins, and of two pasts the earlier.
                return (one.start, other.end).cmp(&(other.start, one.end));
            }
            match self.differing_rounds(pair) {
                [Some(one), Some(other)] => pair = [one, other],
                [one, other] => return other.is_some().cmp(&one.is_some()),
            }
            self.list_children(0, pair[0]);
            self.list_children(1, pair[1]);
            // The past has made its decisions already, the choice of these rules among them.
            let has_past =
                (self.children[0].last()).is_some_and(|&first| self.link(first).is_past());
            let [one_rule, other_rule] = pair.map(|part| self.rule(part));
            if one_rule != other_rule && !has_past {
                return one_rule.cmp(&other_rule);
            }
            let [ones, others] = &self.children;
            let mut pairs = ones.iter().rev().zip(others.iter().rev());
            match pairs.find(|(one, other)| one != other) {
                Some((&one, &other)) => pair = [one, other],
                None => return Ordering::Equal,
            }
        }
    }
}
