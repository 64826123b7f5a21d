//! Running the automaton of threads over the input, and logging its moves.

mod bytes;
mod symbols;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Job;
use super::events::Events;
use super::log::{Halt, resolve};
use super::machine::{Entry, Machine, Move, NO_LOG, UNKNOWN_ROW, load_apart};
use super::tables::ParseTables;
use super::threads::Builder;
use crate::limits::Meter;
use crate::scratch::{Buffer, Step};
use crate::tables::conditions::ConditionId;
use crate::tables::packed::{Word, value};

/// An automaton, which may be able to add what it lacks.
pub(super) trait Growing {
    fn machine(&self) -> &Machine;
    fn builder(&mut self) -> Result<&mut Builder, Halt>;
}

impl Growing for &Machine {
    fn machine(&self) -> &Machine {
        self
    }

    fn builder(&mut self) -> Result<&mut Builder, Halt> {
        Err(Halt::Untabulated)
    }
}

impl Growing for Box<Builder> {
    fn machine(&self) -> &Machine {
        &self.machine
    }

    fn builder(&mut self) -> Result<&mut Builder, Halt> {
        if self.is_spent() {
            Err(Halt::TooHard)
        } else {
            Ok(self)
        }
    }
}

/// How much of a long input is read before its log's length is guessed.
const SAMPLE: usize = 16 << 10;

/// A machine's tables as slices, which stay in registers.
#[derive(Clone, Copy)]
struct Slices<'m> {
    entries: &'m [[Word; 2]],
    moves: &'m [[Word; 4]],
    thaws: &'m [[Word; 2]],
    pops: u32,
}

impl<'m> Slices<'m> {
    #[inline(always)]
    fn new(machine: &'m Machine) -> Self {
        Self {
            entries: machine.entries.raw().as_chunks().0,
            moves: machine.moves.raw().as_chunks().0,
            thaws: machine.thaws.raw().as_chunks().0,
            pops: machine.pops,
        }
    }

    #[inline(always)]
    fn entry(self, row: u32, column: u32) -> Entry {
        Entry::unpack(load_apart(&self.entries[row as usize + column as usize]))
    }

    #[inline(always)]
    fn move_of(self, number: u32) -> Move {
        Move::unpack(self.moves[number as usize].map(value))
    }

    #[inline(always)]
    fn push_or_pop(self, number: u32) -> Option<Move> {
        Move::unpack_push_or_pop(self.moves[number as usize].map(value))
    }

    /// The row and the `back` for `record` under the pop in `column`, if they are worked out.
    #[inline(always)]
    fn thaw(self, record: u32, column: u32) -> Option<[u32; 2]> {
        let thaw = load_apart(&self.thaws[(record * self.pops + column) as usize]);
        (thaw[0] != UNKNOWN_ROW).then_some(thaw)
    }
}

pub(super) struct Run<'a> {
    job: Job<'a>,
    row: u32,
    records: &'a mut Buffer<u32, 32>,
    /// Its steps are the log, until that is resolved.
    events: &'a mut Events,
    meter: &'a mut Meter,
    classes: Vec<u32>,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        job: Job<'a>,
        records: &'a mut Buffer<u32, 32>,
        events: &'a mut Events,
        meter: &'a mut Meter,
    ) -> Self {
        events.clear();
        records.truncate(0);
        Self {
            job,
            row: 0,
            records,
            events,
            meter,
            classes: Vec::new(),
        }
    }

    pub(super) fn parse(mut self, automaton: &mut dyn Growing) -> Result<(), Halt> {
        self.forwards(automaton)?;
        Ok(resolve(
            automaton.machine(),
            self.events,
            self.records,
            self.meter,
        )?)
    }

    fn forwards(&mut self, automaton: &mut dyn Growing) -> Result<(), Halt> {
        let Job {
            view, source, end, ..
        } = self.job;
        let mut last_place = end;
        match (source.content().bytes(), &view.scanner) {
            (Some(bytes), Some(scanner)) => {
                self.read_lexemes(automaton, scanner, bytes)?;
                let ranges = &mut self.events.tokens.ranges;
                last_place = ranges.len();
                self.meter.push(ranges, [end as u32; 2])?;
                super::tokens::close_gaps(ranges);
            }
            (Some(bytes), None) => self.read_text(automaton, bytes)?,
            (None, _) => self.read_symbols(automaton)?,
        }
        self.read_slowly(automaton, view.alphabet.end_class(), last_place as u32, end)
    }

    #[inline(always)]
    fn log(&mut self, back: u32, at: u32) -> Result<(), Halt> {
        if back == NO_LOG {
            Ok(())
        } else {
            Ok(self
                .events
                .steps
                .push(Step { code: back, at }, self.meter)?)
        }
    }

    /// Reads one symbol from `row`, and returns false if that takes more than the tables say.
    #[inline(always)]
    fn read(
        &mut self,
        tables: Slices<'_>,
        row: &mut u32,
        column: u32,
        at: u32,
    ) -> Result<bool, Halt> {
        loop {
            let entry = tables.entry(*row, column);
            let Some(number) = entry.number() else {
                *row = entry.target;
                self.log(entry.back(), at)?;
                return Ok(true);
            };
            match tables.move_of(number) {
                Move::Push { back, record } => {
                    *row = entry.target;
                    self.records.push(record, self.meter)?;
                    self.log(back, at)?;
                }
                Move::Pop { back } => {
                    let Some((&record, rest)) = self.records.items().split_last() else {
                        return Err(Halt::Dead);
                    };
                    let Some([next, thaw_back]) = tables.thaw(record, entry.target) else {
                        return Ok(false);
                    };
                    *row = next;
                    self.records.truncate(rest.len());
                    self.log(back, at)?;
                    self.log(thaw_back, at)?;
                    continue;
                }
                Move::Accept { back } => self.log(back, at)?,
                _ => return Ok(false),
            }
            return Ok(true);
        }
    }

    /// Reads one symbol, which starts at `offset`, whatever that takes.
    #[inline(never)]
    fn read_slowly(
        &mut self,
        automaton: &mut dyn Growing,
        column: u32,
        at: u32,
        offset: usize,
    ) -> Result<(), Halt> {
        let view = self.job.view;
        loop {
            let (tables, mut row) = (Slices::new(automaton.machine()), self.row);
            let is_read = self.read(tables, &mut row, column, at)?;
            self.row = row;
            if is_read {
                return Ok(());
            }
            let entry = tables.entry(row, column);
            let found = entry.number().map(|number| tables.move_of(number));
            match (found, self.records.items().last()) {
                (Some(Move::Unknown), _) => automaton.builder()?.add_entry(view, row, column),
                (Some(Move::Pop { .. }), Some(&record)) => {
                    automaton.builder()?.add_thaw(view, record, entry.target)
                }
                (Some(Move::Ask { condition, yes, no }), _) => {
                    self.row = if self.holds(view, condition, offset)? {
                        yes
                    } else {
                        no
                    }
                }
                (Some(Move::Dead), _) => return Err(Halt::Dead),
                _ => return Err(Halt::TooHard),
            }
        }
    }

    fn holds(
        &mut self,
        view: &ParseTables,
        condition: ConditionId,
        offset: usize,
    ) -> Result<bool, Halt> {
        let conditions = view.conditions.as_ref().ok_or(Halt::TooHard)?;
        let (holds, steps) = conditions.test(condition, self.job.source, offset, &mut self.classes);
        self.meter.spend(steps);
        self.meter.check_work(offset, 0).map_err(Halt::Limit)?;
        Ok(holds)
    }

    /// Makes room for the whole log, going by the first `len` bytes.
    fn expect(&mut self, len: usize) {
        let times = (self.job.end - self.job.start) as f32 / len as f32 * 1.125;
        let Events { steps, tokens, .. } = self.events;
        steps.expect((steps.len() as f32 * times) as usize, self.meter);
        let count = (tokens.ranges.len() as f32 * times) as usize;
        self.meter.expect(&mut tokens.ranges, count);
    }
}
