//! Cutting a gap into its skips again, for trees that keep them.

use alloc::vec::Vec;
use core::ops::Range;

use super::Lexer;
use super::indentation::Width;
use super::scan::Query;
use crate::limits::{Limit, Meter};
use crate::tables::conditions::ConditionId;
use crate::tables::scanner::{DEAD_STATE, ModeId, PatternId};

/// A skip. It has no pattern if it is the white space that starts a line.
pub(crate) type Skip = (Option<PatternId>, Range<usize>);

impl Lexer<'_> {
    /// Replaces `skips` by those of `gap`, which is all that lies between two tokens. `mode` is the
    /// one after the first token. Where skips overlap, the longer one is tried first.
    pub(crate) fn skips(
        &mut self,
        mode: ModeId,
        gap: Range<usize>,
        skips: &mut Vec<Skip>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        skips.clear();
        if let Some(commands) = &self.scanner.commands {
            return self.commanded_skips(commands, gap, skips, meter);
        }
        // The skips that are still to try, each with how many come before it.
        let mut untried: Vec<(Skip, usize)> = Vec::new();
        // The offsets that have been tried, ascending. Only overlapping skips come back to one.
        let mut tried: Vec<usize> = Vec::new();
        let mut at = gap.start;
        while at < gap.end {
            let place = tried.binary_search(&at);
            if let Err(index) = place {
                let first = untried.len();
                let found = self.skips_at(mode, at..gap.end, meter)?;
                untried.extend(found.map(|skip| (skip, skips.len())));
                untried[first..].sort_by_key(|((_, range), _)| range.end);
                if untried.len() > 1 {
                    tried.insert(index, at);
                }
            }
            // The lexer has passed this gap, so some way leads to its end.
            let (skip, count) = untried.pop().unwrap_or(((None, gap.clone()), 0));
            at = skip.1.end;
            skips.truncate(count);
            meter.push(skips, skip)?;
        }
        Ok(())
    }

    /// The skip that starts `gap`, and its end, if that is where the automaton stops. No skip can be
    /// longer, and this is far quicker than [`skips`](Self::skips).
    #[inline]
    pub(crate) fn plain_skip(
        &self,
        mode: ModeId,
        input: &[u8],
        gap: Range<usize>,
    ) -> Option<(PatternId, usize)> {
        let (scanner, conditions) = (self.scanner, &*self.scanner.conditions);
        if scanner.commands.is_some() {
            return None;
        }
        let class_at = |at: usize| conditions.alphabet.class_at(input, at);
        let (mut state, mut end) = (scanner.start(mode), gap.start);
        while end < gap.end {
            if !input[end].is_ascii() {
                return None;
            }
            let next = scanner.step(state, class_at(end));
            if next == DEAD_STATE {
                break;
            }
            (state, end) = (next, end + 1);
            // No step of a run waits for the one before, so the processor overlaps them.
            let stays =
                |at: usize| input[at].is_ascii() && scanner.step(state, class_at(at)) == state;
            while end < gap.end && stays(end) {
                end += 1;
            }
        }
        // Line breaks under indentation, and skips that nest, are not all in the automaton.
        let is_plain = scanner.indentation.is_none() && scanner.network.is_none();
        if end == gap.start || (end < gap.end && !is_plain) {
            return None;
        }
        let surely_holds = |condition: ConditionId| match end < input.len() {
            true => conditions.step(condition, class_at(end)) == ConditionId::TRUE,
            false => conditions.holds_at_end(condition),
        };
        let mut marks = scanner.marks_at(state);
        let found = marks.find(|&(pattern, condition)| {
            scanner.is_skip(pattern, mode) && surely_holds(condition)
        });
        found.map(|(pattern, _)| (pattern, end))
    }

    fn skips_at(
        &mut self,
        mode: ModeId,
        rest: Range<usize>,
        meter: &mut Meter,
    ) -> Result<impl Iterator<Item = Skip>, Limit> {
        let (scanner, start) = (self.scanner, rest.start);
        let line_break = scanner.indentation.as_ref().map(|own| own.line_break);
        let is_skip = move |pattern| scanner.is_skip(pattern, mode) || Some(pattern) == line_break;
        let starts_line = start == 0 || matches!(self.text.byte_at(start - 1), Some(b'\n' | b'\r'));
        let is_white = |&byte: &u8| Width::default().after(byte).is_some();
        let indented = match line_break {
            Some(_) if starts_line => self.text.bytes(rest.clone()).take_while(is_white).count(),
            _ => 0,
        };
        let query = Query {
            scanner,
            text: &self.text,
            start,
            mode,
            is_useful: &is_skip,
        };
        self.memory.scan.run(query, meter)?;
        let matches = self.memory.scan.matches.iter();
        let named = matches
            .filter(move |found| is_skip(found.pattern) && found.end <= rest.end)
            .map(move |found| (Some(found.pattern), start..found.end));
        let unnamed = (indented > 0).then_some((None, start..start + indented));
        Ok(unnamed.into_iter().chain(named))
    }
}
