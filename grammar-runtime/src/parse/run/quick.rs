//! The moves that the tables settle, on values that stay in registers.

use super::probe::SHALLOW;
use crate::chart::parse_buffers::{Step, Window};
use crate::parse::automaton::machine::{
    Entry, Machine, Move, NO_LOG, Question, load_apart, look_up,
};
use crate::tables::packed::{Word, value};

/// A machine's tables as slices, which stay in registers.
#[derive(Clone, Copy)]
pub(super) struct Slices<'m> {
    entries: &'m [[Word; 2]],
    moves: &'m [[Word; 4]],
    restores: &'m [[Word; 4]],
    overlaps: &'m [[Word; 4]],
}

impl<'m> Slices<'m> {
    #[inline(always)]
    pub(super) fn new(machine: &'m Machine) -> Self {
        Self {
            entries: machine.entries.raw().as_chunks().0,
            moves: machine.moves.raw().as_chunks().0,
            overlaps: machine.overlaps.slots.raw().as_chunks().0,
            restores: machine.restores.slots.raw().as_chunks().0,
        }
    }

    #[inline(always)]
    pub(super) fn entry(&self, row: u32, class: u32) -> Entry {
        match self.entries.get(row as usize + class as usize) {
            Some(stored) => Entry::unpack(load_apart(stored)),
            None => sparse_entry(self.overlaps, row, class),
        }
    }

    #[inline(always)]
    fn push_or_pop(&self, number: u32) -> Option<Move> {
        Move::unpack_push_or_pop(self.moves[number as usize].map(value))
    }

    /// The row to go on from, if `entry` is a probe that the tables and the top of `stack` settle.
    #[inline(never)]
    fn probe(&self, entry: Entry, class: u32, stack: &[u32]) -> Option<u32> {
        let stored = self.moves[entry.number()? as usize].map(value);
        let Move::Ask {
            question: Question::CallerReads,
            yes,
            no,
        } = Move::unpack(stored)
        else {
            return None;
        };
        let mut pop = entry.target;
        for &segment in stack.iter().rev().take(SHALLOW) {
            let entry = self.entry(look_up(self.restores, [segment, pop]).ok()?[0], class);
            match entry.number().and_then(|number| self.push_or_pop(number)) {
                _ if entry == Entry::DEAD => return Some(no),
                _ if entry == Entry::UNKNOWN => return None,
                Some(Move::Pop {
                    has_readers: false, ..
                }) => pop = entry.target,
                _ => return Some(yes),
            }
        }
        None
    }
}

/// Kept apart, so that the loops over dense rows stay small.
#[cold]
#[inline(never)]
fn sparse_entry(slots: &[[Word; 4]], row: u32, class: u32) -> Entry {
    look_up(slots, [row, class]).map_or(Entry::UNKNOWN, Entry::unpack)
}

/// All that a quick loop changes.
pub(super) struct Quick<'a> {
    pub(super) row: u32,
    pub(super) steps: Window<'a, Step>,
    pub(super) stack: Window<'a, u32>,
}

impl Quick<'_> {
    /// Reads the symbol at the place `at`, for which the present row has this `entry`. The log has
    /// room for `spare` steps, of which it uses one. False if that takes more than the tables say,
    /// or more room.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        tables: &Slices<'_>,
        mut entry: Entry,
        class: u32,
        at: u32,
        spare: usize,
    ) -> bool {
        while let Some(number) = entry.number() {
            match (tables.push_or_pop(number), self.stack.last()) {
                (Some(Move::Push { origins, segment }), _) if self.stack.room() > 0 => {
                    self.stack.push_if(true, segment);
                    entry = Entry::shift(entry.target, origins);
                    break;
                }
                (Some(Move::Pop { origins, .. }), Some(segment))
                    if self.steps.room() >= 2 + spare =>
                {
                    let Ok([row, restored]) = look_up(tables.restores, [segment, entry.target])
                    else {
                        return false;
                    };
                    self.stack.len -= 1;
                    self.log(origins, at);
                    self.log(restored, at);
                    self.row = row;
                }
                _ => match tables.probe(entry, class, self.stack.items()) {
                    Some(row) => self.row = row,
                    None => return false,
                },
            }
            entry = tables.entry(self.row, class);
        }
        self.log(entry.origins(), at);
        self.row = entry.target;
        true
    }

    /// No processor can predict which moves are logged, so each writes a step that it may not keep.
    #[inline(always)]
    fn log(&mut self, code: u32, at: u32) {
        self.steps.push_if(code != NO_LOG, Step { code, at });
    }
}
