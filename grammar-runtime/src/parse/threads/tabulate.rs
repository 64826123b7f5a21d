//! Building every move that some input needs.

use alloc::vec::Vec;

use super::Builder;
use crate::hashing::{Map, Set};
use crate::parse::machine::{Entry, Machine, Move, UNKNOWN_ROW};
use crate::parse::tables::ParseTables;

/// The record on top of the stack, if it is not empty.
type Top = Option<u32>;

/// Which thaws can happen depends on which records can be under which states.
#[derive(Default)]
struct Search {
    seen: Set<(u32, Top)>,
    pending: Vec<(u32, Top)>,
    /// By record: what can be under it, and the rows that thawing it leads to.
    under: Map<u32, Set<Top>>,
    thawed: Map<u32, Set<u32>>,
}

impl Search {
    fn visit(&mut self, row: u32, top: Top) {
        if self.seen.insert((row, top)) {
            self.pending.push((row, top));
        }
    }

    fn push(&mut self, record: u32, top: Top) {
        if self.under.entry(record).or_default().insert(top) {
            for &row in self.thawed.get(&record).cloned().unwrap_or_default().iter() {
                self.visit(row, top);
            }
        }
    }

    fn pop(&mut self, record: u32, row: u32) {
        if self.thawed.entry(record).or_default().insert(row) {
            for &top in self.under.get(&record).cloned().unwrap_or_default().iter() {
                self.visit(row, top);
            }
        }
    }
}

/// `None` if that takes more than `budget` steps.
pub fn tabulate(view: &ParseTables, budget: usize) -> Option<Machine> {
    let (mut builder, mut search) = (Builder::with_spare_columns(view, 0), Search::default());
    let mut entries_of: Map<u32, Set<Entry>> = Map::default();
    search.visit(0, None);
    while let Some((row, top)) = search.pending.pop() {
        let entries = entries_of.entry(row).or_insert_with(|| {
            let entry_at = |column: u32| {
                if builder.machine.entry(row, column) == Entry::UNKNOWN {
                    builder.add_entry(view, row, column);
                }
                builder.machine.entry(row, column)
            };
            (0..=view.alphabet.end_class()).map(entry_at).collect()
        });
        builder.steps += entries.len() / 4;
        for &entry in entries.iter() {
            let Some(index) = entry.number() else {
                search.visit(entry.target, top);
                continue;
            };
            match (Move::unpack(builder.machine.moves.record(index)), top) {
                (Move::Ask { yes, no, .. }, _) => {
                    search.visit(yes, top);
                    search.visit(no, top);
                }
                (Move::Push { record, .. }, _) => {
                    search.visit(entry.target, Some(record));
                    search.push(record, top);
                }
                (Move::Pop { .. }, Some(record)) => {
                    let column = entry.target;
                    let thawed = |builder: &Builder| {
                        builder
                            .machine
                            .thaws
                            .record::<2>(record * builder.machine.pops + column)[0]
                    };
                    if thawed(&builder) == UNKNOWN_ROW {
                        builder.add_thaw(view, record, column);
                    }
                    search.pop(record, thawed(&builder));
                }
                _ => {}
            }
        }
        if builder.steps > budget || builder.is_spent() {
            return None;
        }
    }
    Some(builder.machine)
}
