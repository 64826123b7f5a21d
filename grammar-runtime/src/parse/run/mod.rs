//! Running the automaton over the input, and logging its moves.

mod bytes;
mod cache;
mod halt;
mod moves;
mod probe;
mod quick;
mod symbols;

use alloc::vec::Vec;

use cache::Automaton;
use grammar_support::hashing::Map;
use moves::Run;

use super::budgets::{RETREAT_COLUMNS, RETREAT_SOON};
use super::earley::{Lexing, Parser};
use super::events::Events;
use super::forest::Keep;
use super::handover::{Ending, FIRST_COLUMN, Handover};
use super::job::Job;
use super::log::resolve;
use super::retreat::{Reason, Retreat};
use super::tokens::close_gaps;
use super::walk::Walk;
use crate::chart::Chart;
use crate::chart::parse_buffers::Buffer;
use crate::limits::{Limit, MAX_LEN, Meter};

pub(super) use halt::Halt;

/// Fills `events` with the preferred derivation of `job`.
#[inline]
pub(super) fn parse(
    job: Job<'_>,
    chart: &mut Chart,
    events: &mut Events,
    meter: &mut Meter,
) -> Result<(), Halt> {
    if job.end > MAX_LEN {
        return Err(Limit::Allocation.into());
    }
    let (mut automaton, mut stack) = (Automaton::new(job.view, meter.limits), Buffer::default());
    stack.reuse(core::mem::take(&mut chart.scratch.stack));
    let result = loop {
        match Run::new(job, chart.tuning, &mut stack, events, meter).parse(&mut automaton) {
            Err(Halt::Stale) => {
                automaton.renew();
                meter.restart();
            }
            result => break result,
        }
    };
    chart.scratch.stack = stack.take_heap();
    result
}

impl<'a> Run<'_, 'a> {
    fn parse(&mut self, automaton: &mut Automaton<'_>) -> Result<(), Halt> {
        if let Some(lexing) = &mut self.job.lexing() {
            self.read_all(automaton, Some(lexing))?;
            lexing.0.release(self.meter);
            let ranges = &mut self.events.tokens.ranges;
            self.meter.push(ranges, [self.job.end as u32; 2])?;
            close_gaps(ranges);
        } else {
            self.read_all(automaton, None)?;
        }
        let machine = automaton.machine();
        resolve(machine, &self.detours, self.events, self.stack, self.meter)?;
        match &mut automaton.builder {
            Some(builder) => (self.events).copy_lists(&mut builder.machine.events, self.meter)?,
            None => self.events.lists = automaton.machine().events.clone(),
        }
        Ok(())
    }

    fn read_all(
        &mut self,
        automaton: &mut Automaton<'_>,
        mut lexing: Lexing<'_, 'a>,
    ) -> Result<(), Halt> {
        // How many columns the general parser reads before it tries to hand back.
        let mut patience = if self.tuning.threads { 0 } else { usize::MAX };
        loop {
            let (reason, rule) = match self.read_rest(automaton, lexing.as_deref_mut()) {
                Err(Halt::Retreat(reason, rule)) => (reason, rule),
                result => return result,
            };
            let rule = rule.unwrap_or_else(|| automaton.builder().rule_of(self.job.view, self.row));
            let (start, last) = (self.offset, self.events.retreats.last());
            if let Some(last) = last.filter(|_| reason != Reason::Tuning) {
                let is_soon = start < last.range.end + RETREAT_SOON;
                patience = if is_soon {
                    RETREAT_COLUMNS.min(2 * patience + 1)
                } else {
                    0
                };
            }
            let is_over = self.retreat(automaton, lexing.as_deref_mut(), patience)?;
            let range = start..self.offset;
            (self.meter).push(
                &mut self.events.retreats,
                Retreat {
                    reason,
                    rule,
                    range,
                },
            )?;
            if is_over {
                return Ok(());
            }
        }
    }

    /// Reads up to the end. At a retreat, `offset` and the cursor are before the symbol at fault.
    fn read_rest(
        &mut self,
        automaton: &mut Automaton<'_>,
        lexing: Lexing<'_, 'a>,
    ) -> Result<(), Halt> {
        let Job {
            view, source, end, ..
        } = self.job;
        let mut last_place = end;
        match (lexing, source.content().bytes()) {
            (Some((tokens, cursor)), _) => {
                self.read_tokens(automaton, tokens, cursor)?;
                last_place = self.events.tokens.ranges.len();
            }
            (None, Some(bytes)) if !self.is_forced() => self.read_text(automaton, bytes)?,
            (None, _) => self.read_symbols(automaton)?,
        }
        self.read_slowly(automaton, view.alphabet.end_class(), last_place as u32, end)
    }

    /// Lets the general parser read a stretch, and returns whether that went to the end.
    #[cold]
    fn retreat(
        &mut self,
        automaton: &mut Automaton<'_>,
        lexing: Lexing<'_, 'a>,
        patience: usize,
    ) -> Result<bool, Halt> {
        automaton.builder();
        if automaton.is_stale() {
            return Err(Halt::Stale);
        }
        let mut handover = Handover {
            view: self.job.view,
            parser: Parser::new(
                self.job,
                Keep::Preferred,
                self.meter.clone(),
                lexing,
                FIRST_COLUMN,
            ),
            builder: automaton.builder(),
            unspill: &mut || Some(self.probes.segment(self.stack.pop()?)),
            bottoms: Map::default(),
            first_place: self.events.tokens.ranges.len() as u32,
        };
        core::mem::swap(&mut handover.parser.lookahead, &mut self.lookahead);
        let ending = handover.read(self.row, self.offset, patience);
        let Handover { mut parser, .. } = handover;
        core::mem::swap(&mut parser.lookahead, &mut self.lookahead);
        let ending = ending.map_err(|limit| Halt::Overrun(parser.overrun(limit)))?;
        // The forest is freed here, but its work stays done.
        let bytes = self.meter.bytes;
        (self.offset, *self.meter) = (parser.offset, parser.forest.meter.clone());
        self.meter.bytes = bytes;
        drop(parser);
        match ending {
            Ending::Refused => Err(Halt::Refused),
            Ending::Accepted(walk) => self.log_stretch(Vec::from([walk])).map(|()| true),
            Ending::Resumed(entry, walks) => {
                self.log_stretch(walks)?;
                self.shift(automaton.machine(), entry, 0).map(|()| false)
            }
        }
    }

    fn log_stretch(&mut self, walks: Vec<Walk>) -> Result<(), Halt> {
        let (log, found) = (&mut self.events.tokens, &walks[0].tokens);
        self.meter.reserve(&mut log.ranges, found.ranges.len())?;
        log.ranges.extend(&found.ranges);
        if self.job.keeps_lexemes {
            self.meter.reserve(&mut log.lexemes, found.lexemes.len())?;
            log.lexemes.extend(&found.lexemes);
        }
        Ok(self.detours.log(walks, self.events, self.meter)?)
    }
}
