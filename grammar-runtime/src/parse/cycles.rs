//! Choosing among the derivations of a rule that can derive just itself.
//!
//! The preferred one may not have a rule inside itself over the same input. Whether a way is
//! allowed then depends on the nodes above it, so it cannot be settled while the forest is built.

use alloc::vec::Vec;

use super::forest::{Forest, Link, NONE};
use super::policy::{Child, Policy};
use super::tables::ParseTables;

/// The parts under one span that cover just the same input, and which of them can be derived
/// without some nonterminals.
pub(super) struct Cycle<'a> {
    forest: &'a Forest,
    span: Link,
    parts: Vec<(u32, bool)>,
}

impl<'a> Cycle<'a> {
    /// `forbidden` has the rules from `span` upwards that cover the same input.
    pub(super) fn new(
        forest: &'a Forest,
        view: &ParseTables,
        span: u32,
        forbidden: &[u32],
    ) -> Self {
        let mut cycle = Self {
            forest,
            span: forest.links[span as usize],
            parts: Vec::from([(span, false)]),
        };
        let mut done = 0;
        while let Some(&(part, _)) = cycle.parts.get(done) {
            for inner in forest
                .ways(part)
                .flat_map(|way| forest.links[way as usize].parts())
            {
                if cycle.is_tight(inner) && cycle.parts.iter().all(|known| known.0 != inner) {
                    cycle.parts.push((inner, false));
                }
            }
            done += 1;
        }
        let is_allowed = |part: u32| {
            forest
                .rule_of(forest.links[part as usize])
                .is_none_or(|rule| !forbidden.contains(&view.rule(rule).left))
        };
        while let Some(index) = cycle.parts.iter().position(|&(part, is_derived)| {
            !is_derived && is_allowed(part) && cycle.open_ways(part).next().is_some()
        }) {
            cycle.parts[index].1 = true;
        }
        cycle
    }

    /// A measure of the work done.
    pub(super) fn size(&self) -> usize {
        self.parts.len() * self.parts.len()
    }

    pub(super) fn is_tight(&self, part: u32) -> bool {
        let covers = |link: Link| {
            link.end == self.span.end && (!link.is_span() || link.start == self.span.start)
        };
        part != NONE && covers(self.forest.links[part as usize])
    }

    fn open_ways(&self, part: u32) -> impl Iterator<Item = u32> {
        let is_derived = |inner: u32| !self.is_tight(inner) || self.parts.contains(&(inner, true));
        self.forest.ways(part).filter(move |&way| {
            self.forest.links[way as usize]
                .parts()
                .into_iter()
                .all(is_derived)
        })
    }

    /// The best way to derive `part`, which is the span or one of its prefixes.
    pub(super) fn best(&self, part: u32) -> u32 {
        let prefers_long = self.forest.long_prefixes.binary_search(&part).is_ok();
        let child = |way: u32| {
            let link = self.forest.links[way as usize];
            let rule = if link.is_span() { link.rule() } else { 0 };
            Child {
                start: link.start,
                rule,
            }
        };
        let better = |known: u32, new: u32| {
            let is_better = Policy::FromRight.prefers(child(new), child(known), prefers_long);
            if is_better { new } else { known }
        };
        // A list must not go round with nothing added.
        let adds_something = |&way: &u32| self.forest.links[way as usize].prefix != self.parts[0].0;
        self.open_ways(part)
            .filter(adds_something)
            .reduce(better)
            .unwrap_or(part)
    }
}
