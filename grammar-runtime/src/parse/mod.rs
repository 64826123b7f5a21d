//! The preferred derivation of an input, as [`events`]. Trees, captures and values all consume
//! those.
//!
//! The recognizer's tables have dissolved the user's rules, so derivations have [`tables`] of their
//! own, which the linker drops from a program that only recognises. An [`automaton`] follows all
//! readings in linear time: `run` notes its moves in a `log`, from which the winner's events are
//! picked. Where it cannot follow, it [`retreat`]s, and by a `handover` [`earley`] reads that
//! stretch. Both choose between readings by one [`policy`].

pub mod automaton;
mod budgets;
mod cursors;
mod cycles;
pub mod earley;
pub mod events;
pub mod forest;
mod handover;
mod job;
mod log;
pub mod policy;
pub mod retreat;
mod run;
pub mod tables;
pub(crate) mod tokens;
pub(crate) mod walk;

use alloc::vec::Vec;

use events::Events;
use forest::Keep;
pub use job::{Job, Overrun};
use retreat::Retreat;
use run::Halt;
use tables::ParseTables;

use super::chart::Chart;
use super::chart::parse_buffers::Scratch;
use super::input::Source;
use super::limits::{Limits, Meter};
use super::recognize::check_with;
use super::report::error::{Cause, Error};
use super::report::place::Place;
use super::tables::Tables;

/// The stretches of `source` that `parse` leaves to the general parser, in order.
pub fn retreats(
    tables: &Tables,
    view: &ParseTables,
    chart: &mut Chart,
    source: &dyn Source,
) -> Result<Vec<Retreat>, Error> {
    let mut events = Events::default();
    Job::whole(view, source).parse(tables, chart, &mut events)?;
    events.recycle(&mut chart.scratch);
    Ok(events.retreats)
}

impl Job<'_> {
    /// The recognizer's verdict. If that is a limit, it names the rule that the general parser is
    /// slow on.
    pub(crate) fn check(self, tables: &Tables, chart: &mut Chart) -> Result<(), Error> {
        let Err(error) = check_with(tables, chart, self.source) else {
            return Ok(());
        };
        let limits = Limits::new()
            .memory(chart.limits().most_bytes())
            .work(budgets::BLAME_STEPS)
            .work_per_symbol(0);
        match error
            .limit()
            .map(|limit| (limit, earley::build(self, Keep::Preferred, limits)))
        {
            Some((limit, Err(overrun))) => Err(self.at_limit(
                tables,
                Overrun {
                    limit,
                    at: error.offset(),
                    ..overrun
                },
            )),
            _ => Err(error),
        }
    }

    /// Fills `events` with the preferred derivation, and returns the meter that the call is on.
    #[inline]
    pub(crate) fn parse(
        self,
        tables: &Tables,
        chart: &mut Chart,
        events: &mut Events,
    ) -> Result<Meter, Error> {
        let mut meter = Meter::new(chart.limits());
        // Buffers that earlier input grew must not use up what this one may.
        if chart.scratch.bytes() > meter.limits.most_bytes() / 4 {
            chart.scratch = Scratch::default();
        }
        meter.bytes = chart.scratch.bytes();
        events.reuse(&mut chart.scratch);
        self.parse_with(tables, chart, events, &mut meter)?;
        Ok(meter)
    }

    /// As [`parse`](Self::parse), for a call that has a meter already.
    pub(crate) fn parse_with(
        self,
        tables: &Tables,
        chart: &mut Chart,
        events: &mut Events,
        meter: &mut Meter,
    ) -> Result<(), Error> {
        match run::parse(self, chart, events, meter) {
            Ok(()) => Ok(()),
            Err(halt) => Err(self.explain(tables, chart, events, halt)),
        }
    }

    /// A syntax error is the recognizer's to describe, and comes before a limit.
    #[cold]
    fn explain(self, tables: &Tables, chart: &mut Chart, events: &mut Events, halt: Halt) -> Error {
        let content = self.source.content();
        (*events, chart.scratch) = Default::default();
        // The recognizer can judge only the whole input, and not the inside of a token.
        let is_whole = self.end - self.start == content.len();
        let verdict = is_whole.then(|| check_with(tables, chart, self.source));
        match (verdict, halt) {
            (Some(Err(error)), Halt::Refused) => error,
            (Some(Err(error)), _) if error.limit().is_none() => error,
            (_, Halt::Overrun(overrun)) => self.at_limit(tables, overrun),
            (_, Halt::Limit(limit)) => self.at_end(tables, limit),
            _ => {
                let place = Place::START.after(content, self.end);
                Error::bare(tables, place, Cause::found(content, self.end))
            }
        }
    }
}
