//! The cheapest way to finish a sentence from where the chart stands.
//!
//! An entry of the column is a finished left child. It can take a right child, at the cost of that
//! child's cheapest string, or finish a rule that waits at its origin, at no cost. Dijkstra's
//! algorithm finds the cheapest path of such moves to the start symbol.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use grammar_support::hashing::Set;

use super::Chart;
use super::origins::Origins;
use super::rows::set_bits;
use super::sparse::Entry;
use crate::limits::Limit;
use crate::tables::Tables;

/// What one step of the search holds on to, in bytes, with its share of the heap and of the set.
const BYTES_PER_STEP: usize = 96;

/// The most entries that the search looks at. A few are needed for each open bracket.
const MOST_STEPS: usize = 1 << 18;

/// A right child, or nothing if a move only finishes a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Child {
    None,
    Class(u32),
    Symbol(u32),
}

/// The cheapest string that each symbol derives.
pub(crate) struct Cheapest {
    /// For each set of classes, the cost of its cheapest class, and that class.
    of_sets: Vec<Option<(u64, u32)>>,
    /// For each symbol, the cost of its cheapest string, and the children of the rule that gives
    /// it.
    of_symbols: Vec<Option<(u64, [Child; 2])>>,
}

impl Cheapest {
    /// Finds the cheapest strings. `cost_of` gives at least 1 for a class, or `None` if the class
    /// must not be used.
    pub(crate) fn new(tables: &Tables, cost_of: &dyn Fn(u32) -> Option<u64>) -> Self {
        let costs: Vec<(u64, u32)> = (0..tables.alphabet.class_count)
            .filter_map(|class| Some((cost_of(class)?, class)))
            .collect();
        let in_set = |set: u32| {
            let members = costs
                .iter()
                .filter(|cost| tables.sets.contains(set, cost.1));
            members.copied().min()
        };
        let sets = (tables.sets.bits.len() / tables.sets.stride) as u32;
        let mut cheapest = Self {
            of_sets: (0..sets).map(in_set).collect(),
            of_symbols: vec![None; tables.groups.len()],
        };
        for &(cost, class) in &costs {
            for symbol in tables.seeds.list(class) {
                cheapest.offer(symbol, cost, [Child::Class(class), Child::None]);
            }
        }
        // Each round settles the symbols whose cheapest derivation is one level taller.
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for left in 0..tables.begin() {
                let Some((own, _)) = cheapest.of_symbols[left as usize] else {
                    continue;
                };
                for (cost, right, parent) in cheapest.moves(tables, left) {
                    let children = [Child::Symbol(left), right];
                    has_changed |= cheapest.offer(parent, own.saturating_add(cost), children);
                }
            }
        }
        cheapest
    }

    /// Records this way to derive `symbol` if it is the cheapest so far, and returns whether it is.
    fn offer(&mut self, symbol: u32, cost: u64, children: [Child; 2]) -> bool {
        let known = &mut self.of_symbols[symbol as usize];
        let is_cheaper = known.is_none_or(|(least, _)| cost < least);
        if is_cheaper {
            *known = Some((cost, children));
        }
        is_cheaper
    }

    /// The rules with this left child: the cost of the right child, that child, and the parent.
    fn moves(&self, tables: &Tables, left: u32) -> Vec<(u64, Child, u32)> {
        let shifts = tables.shifts.records(left).filter_map(|[set, parent]| {
            let (cost, class) = self.of_sets[set as usize]?;
            Some((cost, Child::Class(class), parent))
        });
        let waits = tables.waits.records(left).filter_map(|[_, right, parent]| {
            let (cost, _) = self.of_symbols[right as usize]?;
            Some((cost, Child::Symbol(right), parent))
        });
        shifts.chain(waits).collect()
    }

    /// The first classes of the cheapest string of the `pending` children, which are taken from
    /// the last.
    fn spell(&self, mut pending: Vec<Child>, most: usize) -> Vec<u32> {
        let mut classes = Vec::new();
        while classes.len() < most
            && let Some(child) = pending.pop()
        {
            match child {
                Child::None => {}
                Child::Class(class) => classes.push(class),
                Child::Symbol(symbol) => {
                    if let Some((_, [first, second])) = self.of_symbols[symbol as usize] {
                        pending.extend([second, first]);
                    }
                }
            }
        }
        classes
    }
}

impl Chart {
    /// The classes of the cheapest string that finishes a sentence, or the first `most` of them.
    /// `None` if every such string has a class that must not be used.
    pub(crate) fn completion(
        &mut self,
        tables: &Tables,
        cheapest: &Cheapest,
        most: usize,
    ) -> Result<Option<Vec<u32>>, Limit> {
        self.leave_automaton(tables)?;
        self.column.make_sparse(&mut self.meter)?;
        let room = self.meter.room() / BYTES_PER_STEP;
        // Each item is a cost, an entry, and the settled entry and child by which it is reached.
        let starts = self.column.sparse.pending.iter();
        let mut heap: BinaryHeap<_> = starts
            .map(|&entry| Reverse((0_u64, entry, None, Child::None)))
            .collect();
        let (mut settled, mut steps) = (Set::default(), Vec::new());
        while let Some(Reverse((cost, entry, from, child))) = heap.pop() {
            let (number, is_new) = settled.add((entry.symbol(), entry.origin()));
            if !is_new {
                continue;
            }
            steps.push((from, child));
            if tables.accepts(entry.symbol()) {
                let path = core::iter::successors(Some(number), |&step| steps[step as usize].0);
                let children = path.map(|step| steps[step as usize].1).collect();
                return Ok(Some(cheapest.spell(children, most)));
            }
            if steps.len() + heap.len() > room {
                return Err(Limit::Memory);
            }
            if steps.len() > MOST_STEPS {
                return Err(Limit::Work);
            }
            self.meter.spend(BYTES_PER_STEP);
            for (more, child, parent) in cheapest.moves(tables, entry.symbol()) {
                if tables.predicts(self.origins.awaited_at(entry.origin()), parent) {
                    let next = Entry::new(parent, entry.origin() as u32);
                    heap.push(Reverse((
                        cost.saturating_add(more),
                        next,
                        Some(number),
                        child,
                    )));
                }
            }
            for next in finished_by(&self.origins, entry) {
                heap.push(Reverse((cost, next, Some(number), Child::None)));
            }
        }
        Ok(None)
    }
}

/// The entries for the rules that wait for `entry`.
fn finished_by(origins: &Origins, entry: Entry) -> Vec<Entry> {
    let mut entries = Vec::new();
    for wait in origins.waits_for(entry.symbol(), entry.origin()) {
        entries.push(Entry::new(wait.parent, wait.origin));
    }
    for wait in origins.row_waits_at(entry.origin()) {
        if wait.awaited == entry.symbol() {
            for origin in set_bits(wait.first_word as usize, origins.row(wait)) {
                entries.push(Entry::new(wait.parent, origin));
            }
        }
    }
    entries
}
