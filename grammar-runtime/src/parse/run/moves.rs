//! Making the automaton's moves, for any kind of input.

use super::cache::Automaton;
use super::halt::Halt;
use super::probe::Probes;
use super::quick::{Quick, Slices};
use crate::chart::Tuning;
use crate::chart::parse_buffers::{Buffer, Step};
use crate::lex::Lookahead;
use crate::limits::Meter;
use crate::parse::automaton::machine::{Entry, Machine, Move, NO_LOG, Question};
use crate::parse::events::Events;
use crate::parse::job::Job;
use crate::parse::log::Detours;
use crate::parse::retreat::Reason;

/// How much of a long input is read before its log's length is guessed.
pub(super) const SAMPLE: usize = 16 << 10;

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

    /// Lends the log and the stack to a quick loop, with room for this many `steps`.
    #[inline(always)]
    pub(super) fn quickly<T>(
        &mut self,
        steps: usize,
        read: impl FnOnce(&mut Quick<'_>) -> T,
    ) -> Result<T, Halt> {
        let mut quick = Quick {
            row: self.row,
            steps: self.events.steps.window(steps, self.meter)?,
            stack: self.stack.window(0, self.meter)?,
        };
        let result = read(&mut quick);
        let (row, logged, depth) = (quick.row, quick.steps.len, quick.stack.len);
        self.events.steps.truncate(logged);
        self.stack.truncate(depth);
        self.row = row;
        Ok(result)
    }

    /// Reads the first of some symbols, from the place `first`, and returns how many.
    #[inline(never)]
    pub(super) fn read_quickly(
        &mut self,
        tables: Slices<'_>,
        classes: impl ExactSizeIterator<Item = u32>,
        first: u32,
    ) -> Result<usize, Halt> {
        let (count, mut at) = (classes.len(), first);
        self.quickly(
            count + count / 2 + 3,
            #[inline(always)]
            |quick| {
                for class in classes {
                    let entry = tables.entry(quick.row, class);
                    if !quick.read(&tables, entry, class, at, count - (at - first) as usize) {
                        break;
                    }
                    at += 1;
                }
                (at - first) as usize
            },
        )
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
