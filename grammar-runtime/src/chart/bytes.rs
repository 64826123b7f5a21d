//! The two loops that run the automaton over text or bytes: one steps, and one skips runs.

use super::lone::{Lone, Outcome, Stack};
use crate::input::byte_runs::{Gain, Kernel, Pace, Skipping, Strategy, dispatch};
use crate::limits::{Limit, Meter};
use crate::tables::Tables;
use crate::tables::automaton::{Move, OnBytes, STATE_LIMIT};

/// A run of the automaton over one stretch of input. Unless the outcome is `Read`, `at` is left at
/// the symbol that was not read.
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
        let start = *self.at;
        loop {
            let (from, runs) = (*self.at, &self.tables.automaton.runs);
            let outcome = match pace.strategy(runs, self.bytes.len() - from, from - start) {
                Strategy::Step(count) => {
                    let outcome = self.step(from + count);
                    pace.note_steps(*self.at - from);
                    outcome
                }
                Strategy::Skip(count) => {
                    let (outcome, gain) = dispatch((&mut self, from + count), runs, vectors);
                    pace.note_skips(*self.at - from, gain);
                    outcome
                }
            };
            if outcome != Ok(Outcome::Read) || *self.at == self.bytes.len() {
                return outcome;
            }
        }
    }

    /// Makes the move with this `code`, which `state` has on the byte at `at`, and then any further
    /// moves until that byte is read.
    #[inline(always)]
    fn turn(
        &mut self,
        tables: OnBytes<'_>,
        state: &mut usize,
        at: usize,
        mut code: usize,
    ) -> Result<Outcome, Limit> {
        let stack = &mut self.lone.stack;
        loop {
            match Move::decode(code as u16) {
                Move::Shift(_) => *state = code,
                Move::Push(next) => {
                    stack.put(*state as u16, self.meter)?;
                    *state = next.into();
                }
                Move::Pop(completed) => {
                    let column = tables.first_pop + usize::from(completed);
                    let resumed = stack
                        .top()
                        .map(|waiting| tables.code(waiting.into(), column));
                    let Some(next) = resumed.filter(|&next| next < STATE_LIMIT.into()) else {
                        return Ok(Outcome::NeedsChart);
                    };
                    stack.drop_top();
                    *state = next;
                    code = tables.code_on(next, self.bytes[at]);
                    continue;
                }
                Move::Decode => {
                    code = tables.code(
                        *state,
                        self.tables.alphabet.class_at(self.bytes, at) as usize,
                    );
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
            let mut turned = state.into();
            let code = tables.code_on(turned, bytes[at]);
            let outcome = self.turn(tables, &mut turned, at, code);
            state = turned as u16;
            match outcome {
                Ok(Outcome::Read) => at += 1,
                stopped => break stopped,
            }
        };
        (self.lone.state, *self.at) = (state, at);
        outcome
    }
}

/// Reads up to an offset, or to the end of the run that passes it.
impl<S: Stack> Skipping for (&mut Reading<'_, S>, usize) {
    type Output = (Result<Outcome, Limit>, Gain);

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Self::Output {
        let ((reading, end), mut gain) = (self, Gain::default());
        let automaton = &reading.tables.automaton;
        let Some(tables) = automaton.on_bytes(&reading.tables.alphabet.byte_classes) else {
            return (Ok(Outcome::NeedsChart), gain);
        };
        let (bytes, set_of) = (reading.bytes, automaton.runs.set_of.raw().as_flattened());
        // If the compiler saw that the state has 16 bits, it would keep it so and widen it on every
        // step, which costs a cycle. Adding this hides that.
        let zero = core::hint::black_box(0);
        let (mut state, mut at, mut outcome) = (
            usize::from(reading.lone.state) + zero,
            *reading.at,
            Ok(Outcome::Read),
        );
        let marks = kernel.mark(&bytes[..end], at);
        while let Some(&byte) = bytes[..end].get(at) {
            let next = tables.code_on(state, byte);
            if next == state {
                let from = at + 1;
                at = kernel.skip_marked(&marks, set_of[state], bytes, from);
                gain.add_skip(at - from);
            } else if next < STATE_LIMIT.into() {
                (state, at) = (next, at + 1);
            } else {
                core::hint::cold_path();
                outcome = reading.turn(tables, &mut state, at, next + zero);
                if outcome != Ok(Outcome::Read) {
                    break;
                }
                at += 1;
            }
        }
        (reading.lone.state, *reading.at) = (state as u16, at);
        (outcome, gain)
    }
}
