//! The two loops that run the automaton over text or bytes: one steps, and one skips runs.

use super::lone::{Lone, Outcome, Stack};
use crate::runtime::limits::{Limit, Meter};
use crate::runtime::runs::{Kernel, Pace, Skipping, dispatch};
use crate::runtime::tables::Tables;
use crate::runtime::tables::automaton::{Move, OnBytes, STATE_LIMIT};

/// One stretch of input. Unless the outcome is `Read`, `at` ends at the symbol that was not read.
pub(super) struct Reading<'a, S> {
    pub(super) lone: &'a mut Lone<S>,
    pub(super) tables: &'a Tables,
    pub(super) bytes: &'a [u8],
    pub(super) at: &'a mut usize,
    pub(super) meter: &'a mut Meter,
}

impl<S: Stack> Reading<'_, S> {
    /// Reads for as long as the automaton can.
    #[inline(always)]
    pub(super) fn run(mut self, pace: &mut Pace, vectors: bool) -> Result<Outcome, Limit> {
        loop {
            let from = *self.at;
            let outcome = match pace.steps(&self.tables.automaton.runs, self.bytes.len() - from) {
                Some(count) => {
                    let outcome = self.step(from + count);
                    pace.note_steps(*self.at - from);
                    outcome
                }
                None => dispatch((&mut self, &mut *pace), vectors),
            };
            if outcome != Ok(Outcome::Read) || *self.at == self.bytes.len() {
                return outcome;
            }
        }
    }

    /// Reads the byte at `at`, on which `state` does not simply shift.
    #[inline(always)]
    fn turn(&mut self, tables: OnBytes<'_>, state: &mut u16, at: usize) -> Result<Outcome, Limit> {
        let (mut class, stack) = (tables.class_of(self.bytes[at]), &mut self.lone.stack);
        loop {
            match Move::decode(tables.code((*state).into(), class) as u16) {
                Move::Shift(next) => *state = next,
                Move::Push(next) => {
                    stack.put(*state, self.meter)?;
                    *state = next;
                }
                Move::Pop(completed) => {
                    let resumed = stack.top().map(|waiting| {
                        tables.code(waiting.into(), tables.first_pop + usize::from(completed))
                            as u16
                    });
                    let Some(next @ ..STATE_LIMIT) = resumed else {
                        return Ok(Outcome::NeedsChart);
                    };
                    stack.drop_top();
                    *state = next;
                    continue;
                }
                Move::Decode => {
                    class = self.tables.alphabet.class_at(self.bytes, at) as usize;
                    continue;
                }
                Move::Dead => return Ok(Outcome::Dead),
                Move::Chart | Move::Accept => return Ok(Outcome::NeedsChart),
            }
            return Ok(Outcome::Read);
        }
    }

    /// Reads up to `end`, a byte or two at a time.
    #[inline]
    pub(super) fn step(&mut self, end: usize) -> Result<Outcome, Limit> {
        let Some(tables) = self
            .tables
            .automaton
            .on_bytes(&self.tables.alphabet.byte_classes)
        else {
            return Ok(Outcome::NeedsChart);
        };
        let (bytes, mut state, mut at) = (&self.bytes[..end], self.lone.state, *self.at);
        let outcome = loop {
            (state, at) = tables.shift(state, bytes, at);
            if at == end {
                break Ok(Outcome::Read);
            }
            match self.turn(tables, &mut state, at) {
                Ok(Outcome::Read) => at += 1,
                stopped => break stopped,
            }
        };
        (self.lone.state, *self.at) = (state, at);
        outcome
    }
}

/// Reads until skipping stops paying.
impl<S: Stack> Skipping for (&mut Reading<'_, S>, &mut Pace) {
    type Output = Result<Outcome, Limit>;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Self::Output {
        let reading = self.0;
        let automaton = &reading.tables.automaton;
        let Some(tables) = automaton.on_bytes(&reading.tables.alphabet.byte_classes) else {
            return Ok(Outcome::NeedsChart);
        };
        let (sets, set_of) = (
            automaton.runs.stored_sets(),
            automaton.runs.set_of.raw().as_flattened(),
        );
        let (bytes, mut pace) = (reading.bytes, *self.1);
        let (mut state, mut at) = (usize::from(reading.lone.state), *reading.at);
        let mut outcome = Ok(Outcome::Read);
        while let Some(&byte) = bytes.get(at) {
            let next = tables.code(state, tables.class_of(byte));
            at += 1;
            if next == state {
                let from = at;
                at = kernel.skip(sets, set_of[state].into(), bytes, at);
                if !pace.note_skip(at - from) {
                    break;
                }
            } else if next < STATE_LIMIT.into() {
                state = next;
            } else {
                let mut turned = state as u16;
                let result = reading.turn(tables, &mut turned, at - 1);
                state = turned.into();
                if result != Ok(Outcome::Read) {
                    (outcome, at) = (result, at - 1);
                    break;
                }
            }
        }
        (reading.lone.state, *reading.at, *self.1) = (state as u16, at, pace);
        outcome
    }
}
