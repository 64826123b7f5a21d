//! The preferred derivation of an input, as events. Trees, captures and values all consume those.
//!
//! The recognizer's tables have dissolved the user's rules, so derivations have [`tables`] of their
//! own, which the linker drops from a program that only recognises. An automaton of [`threads`]
//! finds most derivations in linear time: [`run`] notes its moves in a [`log`], from which the
//! winning reading's [`events`] are picked. What it cannot follow goes to [`earley`].

mod closure;
mod cycles;
pub mod earley;
pub mod events;
pub mod forest;
mod frames;
mod log;
pub mod machine;
pub mod policy;
mod run;
pub mod tables;
pub mod threads;
pub(crate) mod tokens;

use core::ops::Range;

use earley::Overrun;
use events::Events;
use forest::Keep;
use log::Halt;
use run::Run;
use tables::ParseTables;
use threads::Builder;

use super::calls::check_with;
use super::chart::Chart;
use super::input::Source;
use super::limits::{Limit, Limits, MAX_LEN, Meter};
use super::report::error::{Cause, Error};
use super::report::place::Place;
use super::scratch::{Buffer, Scratch};
use super::tables::Tables;
use super::token::Token;

/// The work spent on finding the rule to blame for a limit that the recognizer reached.
const WORK_FOR_BLAME: u64 = 5_000_000;

/// One stretch of input, and the view of the grammar that it is derived in.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub(crate) view: &'a ParseTables,
    pub(crate) source: &'a dyn Source,
    /// Tests see the input outside these offsets too.
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// Tokens to read in place of the lexer's. Places then count these.
    pub(crate) tokens: Option<&'a [Token]>,
    /// Whether the events are to include the tokens.
    pub(crate) keeps_lexemes: bool,
}

impl<'a> Job<'a> {
    pub fn whole(view: &'a ParseTables, source: &'a dyn Source) -> Self {
        Self::part(view, source, 0..source.content().len())
    }

    pub(crate) fn part(
        view: &'a ParseTables,
        source: &'a dyn Source,
        Range { start, end }: Range<usize>,
    ) -> Self {
        Self {
            view,
            source,
            start,
            end,
            tokens: None,
            keeps_lexemes: false,
        }
    }

    pub(crate) fn at_limit(
        self,
        tables: &Tables,
        Overrun { limit, at, culprit }: Overrun,
    ) -> Error {
        let error = Error::bare(
            tables,
            Place::START.after(self.source.content(), at),
            Cause::Limit(limit),
        );
        match culprit
            .map(|rule| self.view.names.get(rule as usize))
            .filter(|name| !name.is_empty())
        {
            Some(name) => error.with_message(alloc::format!(
                "{limit}; the work went into the many readings of the rule `{name}`"
            )),
            None => error,
        }
    }

    /// The error for a limit that was reached after all the input had been read.
    pub(crate) fn at_end(self, tables: &Tables, limit: Limit) -> Error {
        self.at_limit(
            tables,
            Overrun {
                limit,
                at: self.end,
                culprit: None,
            },
        )
    }

    /// The recognizer's verdict. If that is a limit, it names the rule that the general parser is
    /// slow on.
    pub(crate) fn check(self, tables: &Tables, chart: &mut Chart) -> Result<(), Error> {
        let Err(error) = check_with(tables, chart, self.source) else {
            return Ok(());
        };
        let limits = Limits::new()
            .memory(chart.limits().most_bytes())
            .work(WORK_FOR_BLAME)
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
        let followed = if self.end <= MAX_LEN && chart.tuning.threads {
            let mut stack = Buffer::default();
            stack.reuse(core::mem::take(&mut chart.scratch.stack));
            let followed = self.follow_threads(&mut stack, events, meter);
            chart.scratch.stack = stack.take_heap();
            followed
        } else {
            Err(Halt::TooHard)
        };
        let Err(halt) = followed else {
            return Ok(());
        };
        // The recognizer can judge only the text itself, and only all of it.
        if self.tokens.is_none() && self.end - self.start == self.source.content().len() {
            self.check(tables, chart)?;
        }
        if let Halt::Limit(limit) = halt {
            return Err(self.at_end(tables, limit));
        }
        *events = Events::default();
        let forest = earley::build(self, Keep::Preferred, chart.limits())
            .map_err(|overrun| self.at_limit(tables, overrun))?;
        if forest.root == forest::NONE {
            let place = Place::START.after(self.source.content(), self.end);
            return Err(Error::bare(
                tables,
                place,
                Cause::found(self.source.content(), self.end),
            ));
        }
        *meter = forest.meter.clone();
        let walk = forest.walk(self.view, None, meter);
        (walk.and_then(|walk| walk.fill(events, self.keeps_lexemes, meter)))
            .map(drop)
            .map_err(|limit| self.at_end(tables, limit))
    }

    fn follow_threads(
        self,
        stack: &mut Buffer<u32, 32>,
        events: &mut Events,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if let Some(mut machine) = self.view.machine.as_ref() {
            let result = Run::new(self, stack, events, meter).parse(&mut machine);
            if result != Err(Halt::Untabulated) {
                return result;
            }
        }
        if self.view.has_cycles {
            return Err(Halt::TooHard);
        }
        let mut builder = (self.view.cache.take()).unwrap_or_else(|| Builder::new(self.view));
        let result = Run::new(self, stack, events, meter).parse(&mut builder);
        self.view.cache.put_back(builder);
        result
    }
}
