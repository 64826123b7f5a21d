//! The preferred derivation of an input, as events. Trees, captures and values all consume those.
//!
//! The recognizer's tables have dissolved the user's rules, so derivations have [`tables`] of their
//! own, which the linker drops from a program that only recognises. An automaton of [`threads`]
//! finds most derivations in linear time: [`run`] notes its moves in a [`log`], which is then
//! walked backwards. What it cannot follow goes to [`earley`]. Either way, the events come from the
//! last to the first.

mod closure;
mod cycles;
pub mod earley;
pub mod forest;
mod frames;
pub(crate) mod log;
pub mod machine;
mod run;
pub mod tables;
pub mod threads;

use core::ops::Range;

use earley::Overrun;
use forest::Keep;
use log::{Halt, Inline};
use run::Run;
use tables::{Event, ParseTables};
use threads::Builder;

use super::calls::check_with;
use super::chart::Chart;
use super::input::{Content, Source};
use super::limits::{Limit, Limits, MAX_LEN, Meter};
use super::report::error::{Cause, Error};
use super::report::place::Place;
use super::scratch::{Scratch, Step};
use super::tables::Tables;
use super::tables::packed::Packed;

/// Input up to this long is first tried without allocating.
const LONGEST_SHORT: usize = 2048;
/// The work spent on finding the rule to blame for a limit that the recognizer reached.
const WORK_FOR_BLAME: u64 = 5_000_000;

/// How the places of events are counted.
#[derive(Clone, Copy)]
pub(crate) enum Places<'a> {
    /// As offsets in text.
    Text(&'a [u8]),
    /// As offsets in a slice.
    Symbols,
    /// As lexemes, each with its range. Those in gaps are empty, and there is one more at the end.
    Lexemes(&'a [[u32; 2]]),
}

impl<'a> Places<'a> {
    /// `lexemes` are the ranges of those, if there is a scanner.
    #[inline(always)]
    pub(crate) fn new(source: &'a dyn Source, lexemes: Option<&'a [[u32; 2]]>) -> Self {
        match (lexemes, source.content()) {
            (Some(ranges), _) => Self::Lexemes(ranges),
            (None, Content::Text(text)) => Self::Text(text.as_bytes()),
            (None, _) => Self::Symbols,
        }
    }

    /// The offsets between two places, without the gaps at both ends.
    #[inline(always)]
    pub(crate) fn between(self, from: u32, to: u32) -> [u32; 2] {
        let Self::Lexemes(ranges) = self else {
            return [from, to];
        };
        let start = ranges[from as usize][0];
        [
            start,
            if from < to {
                ranges[to as usize - 1][1].max(start)
            } else {
                start
            },
        ]
    }

    /// The same, where `from` may be inside a character.
    #[inline(always)]
    pub(crate) fn around(self, mut from: u32, to: u32) -> [u32; 2] {
        while let Self::Text(text) = self
            && text
                .get(from as usize)
                .is_some_and(|byte| byte & 0xC0 == 0x80)
        {
            from -= 1;
        }
        self.between(from, to)
    }
}

/// A consumer of a derivation.
pub(crate) trait Sink {
    /// Whether it reads the log itself, from the first step to the last, where there is one.
    const IS_READ_FORWARDS: bool = false;

    /// For such a sink, in place of events: the log's steps from `_first` on refer to these lists.
    fn refer_to(&mut self, _events: &Packed, _first: usize) {}

    /// Comes before any event.
    fn begin(&mut self, _places: Places<'_>) {}

    /// Comes before the events of a log with this many steps.
    fn expect(&mut self, _steps: usize, _meter: &mut Meter) {}

    /// Takes the event before those that it has had.
    fn event(
        &mut self,
        event: Event,
        at: u32,
        places: Places<'_>,
        meter: &mut Meter,
    ) -> Result<(), Limit>;
}

/// One stretch of input, and the view of the grammar that it is derived in.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub(crate) view: &'a ParseTables,
    pub(crate) source: &'a dyn Source,
    /// Tests see the input outside these offsets too.
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl<'a> Job<'a> {
    pub fn whole(view: &'a ParseTables, source: &'a dyn Source) -> Self {
        Self {
            view,
            source,
            start: 0,
            end: source.content().len(),
        }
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
        }
    }

    /// `ranges` are those of the lexemes, if there is a scanner.
    pub(crate) fn places<'p>(self, ranges: &'p [[u32; 2]]) -> Places<'p>
    where
        'a: 'p,
    {
        Places::new(self.source, self.view.scanner.as_ref().map(|_| ranges))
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

    /// Gives `sink` the preferred derivation, and returns the meter that it used. If the input may
    /// be no sentence, `needs_verdict` must be set.
    pub(crate) fn derive(
        self,
        tables: &Tables,
        chart: &mut Chart,
        needs_verdict: bool,
        sink: &mut impl Sink,
    ) -> Result<Meter, Error> {
        let mut meter = Meter::new(chart.limits());
        // Buffers that earlier input grew must not use up what this one may.
        if chart.scratch.bytes() > meter.limits.most_bytes() / 4 {
            chart.scratch = Scratch::default();
        }
        meter.bytes = chart.scratch.bytes();
        let followed = if self.end <= MAX_LEN && chart.tuning.threads {
            self.follow_threads(&mut chart.scratch, sink, &mut meter)
        } else {
            Err(Halt::TooHard)
        };
        let Err(halt) = followed else {
            return Ok(meter);
        };
        if needs_verdict {
            self.check(tables, chart)?;
        }

        if let Halt::Limit(limit) = halt {
            return Err(self.at_end(tables, limit));
        }
        chart.scratch = Scratch::default();
        let forest = earley::build(self, Keep::Preferred, chart.limits())
            .map_err(|overrun| self.at_limit(tables, overrun))?;
        forest
            .replay(self, sink)
            .map_err(|limit| self.at_end(tables, limit))
    }

    /// The sink is untouched unless this succeeds or meets a limit.
    fn follow_threads<K: Sink>(
        self,
        scratch: &mut Scratch,
        sink: &mut K,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let Scratch {
            steps,
            records,
            ranges,
        } = scratch;
        if let Some(mut machine) = self.view.machine.as_ref() {
            let mut result = Err(Halt::Full);
            if self.end - self.start <= LONGEST_SHORT
                && self.view.scanner.is_none()
                && !K::IS_READ_FORWARDS
            {
                let (mut steps, mut records) =
                    (Inline::<Step, 128>::new(), Inline::<u32, 32>::new());
                result = Run::new(self, &mut steps, &mut records, ranges, meter)
                    .derive(&mut machine, sink);
            }
            if result == Err(Halt::Full) {
                result = Run::new(self, steps, records, ranges, meter).derive(&mut machine, sink);
            }
            if result != Err(Halt::Untabulated) {
                return result;
            }
        }
        if self.view.has_cycles {
            return Err(Halt::TooHard);
        }
        let mut builder = self
            .view
            .cache
            .take()
            .unwrap_or_else(|| Builder::new(self.view));
        let result = Run::new(self, steps, records, ranges, meter).derive(&mut builder, sink);
        self.view.cache.put_back(builder);
        result
    }
}
