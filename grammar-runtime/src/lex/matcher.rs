//! Matching a token that nests or remembers, which no finite automaton can.

use alloc::vec::Vec;

use super::attempt::{Attempt, Context};
use super::failures::Failures;
use super::lookahead::Lookahead;
use super::text::Text;
use crate::limits::{Limit, Meter};
use crate::tables::scanner::{PatternId, Scanner};

#[derive(Clone, Debug, Default)]
pub(super) struct Matcher {
    /// One for each token that was triggered at the latest offset, and spare ones.
    attempts: Vec<Attempt>,
    failures: Failures,
}

impl Matcher {
    /// The offsets where `token` can end, ascending, and the offset of the last character that it
    /// looked at. `None` if it needs more input first.
    pub(super) fn run(
        &mut self,
        scanner: &Scanner,
        text: &Text<'_>,
        token: PatternId,
        start: usize,
        lookahead: &mut Lookahead,
        meter: &mut Meter,
    ) -> Result<Option<(&[usize], usize)>, Limit> {
        let (Some(network), Some(entry)) = (&scanner.network, scanner.pattern(token).entry) else {
            return Ok(Some((&[], start)));
        };
        let index = self.attempt_at(entry, start, meter)?;
        let attempt = &mut self.attempts[index];
        if !attempt.paths.is_empty() {
            let mut context = Context {
                scanner,
                network,
                text,
                failures: &self.failures,
                lookahead,
                meter,
            };
            if !attempt.resume(&mut context)? {
                return Ok(None);
            }
            attempt.note_failures(&mut self.failures, meter)?;
        }
        Ok(Some((&attempt.ends, attempt.at)))
    }

    fn attempt_at(&mut self, entry: u32, start: usize, meter: &mut Meter) -> Result<usize, Limit> {
        let is_same = |attempt: &Attempt| attempt.key == Some((entry, start));
        if let Some(index) = self.attempts.iter().position(is_same) {
            return Ok(index);
        }
        let is_spare = |attempt: &Attempt| attempt.key.is_none_or(|(_, at)| at != start);
        let spare = self.attempts.iter().position(is_spare);
        let index = spare.unwrap_or(self.attempts.len());
        meter.lengthen(&mut self.attempts, index + 1, Attempt::default())?;
        let is_hopeless = self.failures.has_call(entry, start);
        self.attempts[index].restart(entry, start, is_hopeless, meter)?;
        Ok(index)
    }

    pub(super) fn forget(&mut self) {
        for attempt in &mut self.attempts {
            attempt.key = None;
        }
        self.failures.calls.clear();
        self.failures.untils.clear();
    }
}
