//! Making the automaton's moves, for any kind of input.

use super::cache::Automaton;
use super::halt::Halt;
use super::probe::{Probes, SHALLOW};
use crate::chart::Tuning;
use crate::chart::parse_buffers::{Buffer, Step};
use crate::lex::Lookahead;
use crate::limits::Meter;
use crate::parse::automaton::machine::{
    Entry, Machine, Move, NO_LOG, Question, load_apart, look_up,
};
use crate::parse::events::Events;
use crate::parse::job::Job;
use crate::parse::log::Detours;
use crate::parse::retreat::Reason;
use crate::tables::packed::{Word, value};

/// How much of a long input is read before its log's length is guessed.
pub(super) const SAMPLE: usize = 16 << 10;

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
    pub(super) fn entry(self, row: u32, class: u32) -> Entry {
        match self.entries.get(row as usize + class as usize) {
            Some(stored) => Entry::unpack(load_apart(stored)),
            None => sparse_entry(self.overlaps, row, class),
        }
    }

    #[inline(always)]
    fn push_or_pop(self, number: u32) -> Option<Move> {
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

/// One pass over the input.
pub(super) struct Run<'r, 'a> {
    pub(super) job: Job<'a>,
    pub(super) tuning: Tuning,
    pub(super) row: u32,
    /// Where the last symbol that was read slowly starts, or where the last retreat ended.
    pub(super) offset: usize,
    /// The segments that are spilled.
    pub(super) stack: &'r mut Buffer<u32, 32>,
    pub(super) probes: Probes,
    pub(super) lookahead: Lookahead,
    /// Its steps are the log, until that is resolved.
    pub(super) events: &'r mut Events,
    pub(super) detours: Detours,
    pub(super) meter: &'r mut Meter,
    /// How many moves have been made slowly.
    slow_moves: usize,
}

impl<'r, 'a> Run<'r, 'a> {
    #[inline]
    pub(super) fn new(
        job: Job<'a>,
        tuning: Tuning,
        stack: &'r mut Buffer<u32, 32>,
        events: &'r mut Events,
        meter: &'r mut Meter,
    ) -> Self {
        events.clear();
        stack.truncate(0);
        Self {
            job,
            tuning,
            row: 0,
            offset: job.start,
            stack,
            probes: Probes::default(),
            lookahead: Lookahead::default(),
            events,
            detours: Detours::default(),
            meter,
            slow_moves: 0,
        }
    }

    /// Whether the tuning asks for retreats. Every symbol is then read slowly.
    pub(super) fn is_forced(&self) -> bool {
        !self.tuning.threads || self.tuning.retreat_every > 0
    }

    #[inline(always)]
    pub(super) fn log(&mut self, code: u32, at: u32) -> Result<(), Halt> {
        if code != NO_LOG {
            self.events.steps.push(Step { code, at }, self.meter)?;
        }
        Ok(())
    }

    /// Makes a shift or a push.
    pub(super) fn shift(&mut self, machine: &Machine, entry: Entry, at: u32) -> Result<(), Halt> {
        self.row = entry.target;
        let Some(Move::Push { origins, segment }) = machine.move_of(entry) else {
            return self.log(entry.origins(), at);
        };
        self.stack.push(segment, self.meter)?;
        self.log(origins, at)
    }

    /// Reads one symbol, which has the place `at` and starts at `offset`, whatever that takes.
    #[inline(never)]
    pub(super) fn read_slowly(
        &mut self,
        automaton: &mut Automaton<'_>,
        column: u32,
        at: u32,
        offset: usize,
    ) -> Result<(), Halt> {
        self.offset = offset;
        loop {
            self.slow_moves += 1;
            if !self.tuning.threads || self.slow_moves.is_multiple_of(self.tuning.retreat_every) {
                return Err(Halt::Retreat(Reason::Tuning, None));
            }
            let entry = automaton.entry(self.row, column)?;
            match automaton.machine().move_of(entry) {
                None | Some(Move::Push { .. }) => {
                    return self.shift(automaton.machine(), entry, at);
                }
                Some(Move::Pop { origins, .. }) => {
                    let top = *self.stack.items().last().ok_or(Halt::Refused)?;
                    let [row, restored] =
                        automaton.restore([self.probes.segment(top), entry.target])?;
                    self.stack.pop();
                    self.row = row;
                    self.log(origins, at)?;
                    self.log(restored, at)?;
                }
                Some(Move::Ask { question, yes, no }) => {
                    let answer = match question {
                        Question::Holds(condition) => {
                            self.job
                                .holds(condition, offset, &mut self.lookahead, self.meter)?
                        }
                        Question::CallerReads => {
                            let (stack, asked) = (self.stack.items_mut(), [entry.target, column]);
                            self.meter.check_work(offset, 0)?;
                            (self.probes).caller_reads(automaton, stack, asked, self.meter)?
                        }
                    };
                    self.row = if answer { yes } else { no };
                }
                Some(Move::Accept { origins }) => return self.log(origins, at),
                Some(Move::Retreat { reason, rule }) => {
                    return Err(Halt::Retreat(reason, Some(rule)));
                }
                Some(Move::Dead | Move::Unknown) => return Err(Halt::Refused),
            }
        }
    }

    /// Reads the first of some symbols, from the place `first`, and returns how many. No processor
    /// can predict which shifts are logged, so each writes a step whether or not it keeps that.
    #[inline(never)]
    pub(super) fn read_quickly(
        &mut self,
        tables: Slices<'_>,
        classes: impl ExactSizeIterator<Item = u32>,
        first: u32,
    ) -> Result<usize, Halt> {
        let (mut row, mut at, end) = (self.row, first, first + classes.len() as u32);
        let most_steps = classes.len() + classes.len() / 2 + 3;
        let mut steps = self.events.steps.window(most_steps, self.meter)?;
        let mut stack = self.stack.window(classes.len(), self.meter)?;
        'symbols: for class in classes {
            let mut entry = tables.entry(row, class);
            while let Some(number) = entry.number() {
                match (tables.push_or_pop(number), stack.last()) {
                    (Some(Move::Push { origins, segment }), _) => {
                        stack.push_if(true, segment);
                        entry = Entry::shift(entry.target, origins);
                    }
                    // A pop may log two steps, and must leave room for one for each symbol.
                    (Some(Move::Pop { origins, .. }), Some(segment))
                        if steps.room() >= 2 + (end - at) as usize =>
                    {
                        let Ok([next, restored]) =
                            look_up(tables.restores, [segment, entry.target])
                        else {
                            break 'symbols;
                        };
                        stack.len -= 1;
                        steps.push_if(origins != NO_LOG, Step { code: origins, at });
                        steps.push_if(restored != NO_LOG, Step { code: restored, at });
                        row = next;
                        entry = tables.entry(row, class);
                    }
                    _ => {
                        let Some(next) = tables.probe(entry, class, stack.items()) else {
                            break 'symbols;
                        };
                        row = next;
                        entry = tables.entry(row, class);
                    }
                }
            }
            let code = entry.origins();
            steps.push_if(code != NO_LOG, Step { code, at });
            (row, at) = (entry.target, at + 1);
        }
        let (logged, depth) = (steps.len, stack.len);
        self.events.steps.truncate(logged);
        self.stack.truncate(depth);
        self.row = row;
        Ok((at - first) as usize)
    }

    /// Reads one symbol from `row` by a push or by pops. False if that takes more than the tables
    /// say.
    #[inline(always)]
    pub(super) fn read_nested(
        &mut self,
        tables: Slices<'_>,
        row: &mut u32,
        class: u32,
        at: u32,
    ) -> Result<bool, Halt> {
        loop {
            let entry = tables.entry(*row, class);
            let origins = match entry.number().map(|number| tables.push_or_pop(number)) {
                None => entry.origins(),
                Some(Some(Move::Push { origins, segment })) => {
                    self.stack.push(segment, self.meter)?;
                    origins
                }
                Some(Some(Move::Pop { origins, .. })) => {
                    let key = [
                        *self.stack.items().last().ok_or(Halt::Refused)?,
                        entry.target,
                    ];
                    let Ok([next, restored]) = look_up(tables.restores, key) else {
                        return Ok(false);
                    };
                    self.stack.pop();
                    *row = next;
                    self.log(origins, at)?;
                    self.log(restored, at)?;
                    continue;
                }
                Some(_) => {
                    let Some(next) = tables.probe(entry, class, self.stack.items()) else {
                        return Ok(false);
                    };
                    *row = next;
                    continue;
                }
            };
            *row = entry.target;
            self.log(origins, at)?;
            return Ok(true);
        }
    }

    /// Makes room for the whole log, going by the first `len` bytes.
    pub(super) fn expect(&mut self, len: usize) {
        let times = (self.job.end - self.job.start) as f32 / len as f32 * 1.125;
        let Events { steps, tokens, .. } = self.events;
        steps.expect((steps.len() as f32 * times) as usize, self.meter);
        let count = (tokens.ranges.len() as f32 * times) as usize;
        self.meter.expect(&mut tokens.ranges, count);
    }
}
