//! Building, at compile time, the moves that ordinary input needs.
//!
//! An ambiguous grammar can have endless states, each with more readings than the last. So the
//! simplest states come first, and what is left at the end of the budget is built at run time.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use grammar_support::hashing::{Map, Set};

use super::builder::Builder;
use super::machine::{Entry, Machine, Move, Question};
use crate::parse::budgets::{DENSE_CLASSES, TABULATED_BYTES, TABULATED_FRAMES, TABULATED_STEPS};
use crate::parse::tables::ParseTables;

/// The row that a push led to, or the first row. What happens until the matching pop depends on
/// nothing under it.
type Level = u32;

/// What is known of the symbol that is being looked at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Symbol {
    /// Its column, if the moves that led here are peculiar to that.
    column: Option<u32>,
    /// A pop after which some caller must read it, because a probe has said so.
    probe: Option<u32>,
}

/// A search for the rows that can be reached, and for the segments that can be under each pop.
struct Search<'a> {
    view: &'a ParseTables,
    overlaps: &'a [Vec<u32>],
    builder: Builder,
    seen: Set<(u32, Level, Symbol)>,
    /// The indices in `seen` that are still to be followed, each after the frames of its row.
    pending: BinaryHeap<Reverse<(u32, u32)>>,
    /// By level: the segments that can be under it, each with the level that pushed it.
    callers: Map<Level, Vec<(u32, Level)>>,
    /// By level: the pops that can leave it.
    exits: Map<Level, Vec<(u32, Symbol)>>,
    steps: usize,
}

impl Search<'_> {
    fn visit(&mut self, row: u32, level: Level, symbol: Symbol) {
        self.steps += 1;
        if let (index, true) = self.seen.add((row, level, symbol)) {
            let stacks = self.builder.stacks_of(row).iter();
            let frames = stacks.map(|&stack| self.builder.stacks.depth(stack)).sum();
            self.pending.push(Reverse((frames, index)));
        }
    }

    fn entry(&mut self, row: u32, column: u32) -> Entry {
        if self.builder.machine.entry(row, column) == Entry::UNKNOWN {
            self.builder.add_entry(self.view, row, column);
        }
        self.builder.machine.entry(row, column)
    }

    /// The different entries of `row`. One that asks a question is there once for each column.
    fn entries(&mut self, row: u32) -> Vec<(Entry, Option<u32>)> {
        let mut all: Vec<(Entry, u32)> = Vec::new();
        for class in 0..=self.view.alphabet.end_class() {
            all.push((self.entry(row, class), class));
        }
        for classes in self.overlaps {
            let is_live = |class: &u32| all[*class as usize].0 != Entry::DEAD;
            let live: Vec<u32> = classes.iter().copied().filter(is_live).collect();
            if live.len() > 1 {
                let column = self.builder.add_column(&live);
                all.push((self.entry(row, column), column));
            }
        }
        self.steps += all.len() / 8;
        all.retain(|&(entry, _)| entry != Entry::DEAD);
        let asks = |entry| matches!(self.builder.machine.move_of(entry), Some(Move::Ask { .. }));
        let keyed = (all.iter()).map(|&(entry, column)| (entry, asks(entry).then_some(column)));
        Set::from_iter(keyed).to_vec()
    }

    fn follow(&mut self, entry: Entry, level: Level, symbol: Symbol) {
        match self.builder.machine.move_of(entry) {
            None => self.visit(entry.target, level, Symbol::default()),
            Some(Move::Ask { question, yes, no }) => {
                let is_probe = question == Question::CallerReads;
                let probe = is_probe.then_some(entry.target).or(symbol.probe);
                self.visit(yes, level, Symbol { probe, ..symbol });
                self.visit(no, level, symbol);
            }
            Some(Move::Push { segment, .. }) => {
                self.visit(entry.target, entry.target, Symbol::default());
                let callers = self.callers.entry(entry.target).or_default();
                if !callers.contains(&(segment, level)) {
                    callers.push((segment, level));
                    for (pop, symbol) in self.exits.get(&entry.target).cloned().unwrap_or_default()
                    {
                        self.restore([segment, pop], level, symbol);
                    }
                }
            }
            Some(Move::Pop { .. }) => {
                let exits = self.exits.entry(level).or_default();
                if !exits.contains(&(entry.target, symbol)) {
                    exits.push((entry.target, symbol));
                    for (segment, outer) in self.callers.get(&level).cloned().unwrap_or_default() {
                        self.restore([segment, entry.target], outer, symbol);
                    }
                }
            }
            Some(_) => {}
        }
    }

    fn restored(&mut self, key: [u32; 2]) -> u32 {
        let known = self.builder.machine.restores.get(key);
        known.unwrap_or_else(|| self.builder.add_restore(self.view, key))[0]
    }

    fn restore(&mut self, [segment, pop]: [u32; 2], level: Level, mut symbol: Symbol) {
        if let (Some(column), Some(probe)) = (symbol.column, symbol.probe) {
            let row = self.restored([segment, probe]);
            let entry = self.entry(row, column);
            symbol.probe = match self.builder.machine.move_of(entry) {
                Some(Move::Dead) => return,
                Some(Move::Pop {
                    has_readers: false, ..
                }) => Some(entry.target),
                _ => None,
            };
        }
        let row = self.restored([segment, pop]);
        self.visit(row, level, symbol);
    }
}

/// The automaton of `view`, unless too little of it is within the budget. `overlaps` are the sets
/// of classes that one symbol can have, each ascending.
pub fn tabulate(view: &ParseTables, overlaps: &[Vec<u32>]) -> Option<Machine> {
    if view.alphabet.decode_class() >= DENSE_CLASSES {
        return None;
    }
    let mut search = Search {
        view,
        overlaps,
        builder: Builder::new(view),
        seen: Set::default(),
        pending: BinaryHeap::new(),
        callers: Map::default(),
        exits: Map::default(),
        steps: 0,
    };
    search.visit(0, 0, Symbol::default());
    let (mut entries_of, mut most_frames) = (Map::<u32, Vec<_>>::default(), 0);
    while let Some(Reverse((frames, index))) = search.pending.pop() {
        let (builder, (row, level, symbol)) = (&search.builder, search.seen[index as usize]);
        most_frames = frames.max(most_frames);
        let is_spent = search.steps + builder.steps() > TABULATED_STEPS
            || builder.machine.bytes() > TABULATED_BYTES;
        if is_spent && most_frames <= *TABULATED_FRAMES.start() {
            return None;
        }
        if is_spent || frames > *TABULATED_FRAMES.end() {
            break;
        }
        if let Some(column) = symbol.column {
            let entry = search.entry(row, column);
            search.follow(entry, level, symbol);
            continue;
        }
        for &(entry, column) in entries_of
            .entry(row)
            .or_insert_with(|| search.entries(row))
            .iter()
        {
            search.follow(
                entry,
                level,
                Symbol {
                    column,
                    probe: None,
                },
            );
        }
    }
    Some(search.builder.into_machine())
}
