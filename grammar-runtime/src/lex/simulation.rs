//! Running an ANTLR lexer's program on a token that its automaton cannot follow.

use alloc::vec::Vec;

use super::scan::{Match, Query};
use crate::limits::{Limit, Meter};
use crate::tables::scanner::program::{Machine, Overflow, Program, Thread};
use crate::tables::scanner::{ModeId, PatternId};

/// A run from one place, which can wait for more input.
#[derive(Clone, Debug)]
pub(super) struct Simulation {
    start: (usize, ModeId),
    machine: Machine,
    /// The threads at the offset `at`.
    threads: Vec<Thread>,
    pub(super) at: usize,
    pub(super) longest: Option<Match>,
}

/// A rule with too many ways to go on is reported as reaching a limit.
fn too_much(_: Overflow) -> Limit {
    Limit::Work
}

impl Simulation {
    pub(super) fn new(program: &Program, query: Query<'_>) -> Result<Self, Limit> {
        let mut machine = Machine::default();
        Ok(Self {
            start: (query.start, query.mode),
            threads: machine.start(program, query.mode).map_err(too_much)?,
            machine,
            at: query.start,
            longest: None,
        })
    }

    pub(super) fn is_for(&self, query: Query<'_>) -> bool {
        self.start == (query.start, query.mode)
    }

    /// Finds the `longest` match. Returns false if it needs more input first.
    pub(super) fn run(
        &mut self,
        program: &Program,
        query: Query<'_>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let alphabet = &query.scanner.conditions.alphabet;
        let matched = |threads: &[Thread], end| {
            Some(Match {
                pattern: program.winner(threads)?,
                end,
            })
        };
        loop {
            self.longest = matched(&self.threads, self.at).or(self.longest);
            let Some((class, after)) = query.text.class_at(alphabet, self.at) else {
                break;
            };
            let next = self
                .machine
                .step(program, &self.threads, class)
                .map_err(too_much)?;
            meter.spend(self.threads.len() + next.len());
            meter.check_work(after, 0)?;
            if next.is_empty() {
                return Ok(true);
            }
            (self.threads, self.at) = (next, after);
        }
        if query.text.is_complete {
            let last = self
                .machine
                .step(program, &self.threads, program.end_class)
                .map_err(too_much)?;
            self.longest = matched(&last, self.at).or(self.longest);
        }
        Ok(query.text.is_complete)
    }

    /// The token that was still open where the run stopped, if none had matched.
    pub(super) fn open(&self, program: &Program) -> Option<PatternId> {
        let first = self.threads.first().filter(|_| self.longest.is_none())?;
        Some(PatternId(program.patterns.get(first.rule.0 as usize)))
    }
}
