//! The events that a grammar's actions run on, with those inside its tokens.

use alloc::vec::Vec;

use super::openings::{Opening, Openings};
use crate::chart::Chart;
use crate::chart::parse_buffers::Placed;
use crate::input::Source;
use crate::limits::{Limit, Meter};
use crate::parse::Job;
use crate::parse::events::{Batches, Event, Events};
use crate::parse::tables::ParseTables;
use crate::report::error::Error;
use crate::tables::Tables;

/// The events of the preferred derivation, and what a loop over them keeps track of.
pub struct Script {
    pub(crate) events: Events,
    meter: Meter,
    openings: Vec<Opening>,
}

impl Script {
    /// Parses `source`, or returns the syntax error.
    #[inline]
    pub fn new(
        tables: &Tables,
        view: &ParseTables,
        chart: &mut Chart,
        source: &dyn Source,
    ) -> Result<Self, Error> {
        Self::of(Job::whole(view, source), tables, chart)
    }

    #[inline]
    pub(crate) fn of(job: Job<'_>, tables: &Tables, chart: &mut Chart) -> Result<Self, Error> {
        let mut events = Events::default();
        Ok(Self {
            meter: job.parse(tables, chart, &mut events)?,
            events,
            openings: Vec::new(),
        })
    }

    /// Replaces each action that stands for a token's inside with the events that the action's own
    /// view finds in that token.
    pub fn with_insides(
        mut self,
        insides: &[(u32, &ParseTables)],
        tables: &Tables,
        chart: &mut Chart,
        source: &dyn Source,
    ) -> Result<Self, Error> {
        let at_limit = |limit| Job::whole(insides[0].1, source).at_end(tables, limit);
        let mut whole = Spliced {
            events: Vec::new(),
            ranges: core::mem::take(&mut self.events.tokens.ranges),
            meter: &mut self.meter,
        };
        let (mut batches, mut part) = (self.events.batches(), Events::default());
        while let Some(batch) = batches.next_batch() {
            for event in batch {
                let inside = (insides.iter())
                    .find(|&&(action, _)| event.stored == Event::Leaf(action).encode());
                let result = match inside {
                    Some(&(_, view)) => {
                        let [start, end] = whole.ranges[event.at as usize - 1];
                        let job = Job::part(view, source, start as usize..end as usize);
                        job.parse_with(tables, chart, &mut part, whole.meter)?;
                        whole.splice(job, &part)
                    }
                    None => whole.meter.push(&mut whole.events, event),
                };
                result.map_err(at_limit)?;
            }
        }
        self.events.tokens.ranges = whole.ranges;
        (self.events.set(whole.events, whole.meter)).map_err(at_limit)?;
        Ok(self)
    }

    /// Its events, and the rules that are open. `source` is the input.
    #[inline(always)]
    pub fn tasks<'a>(&'a mut self, source: &'a dyn Source) -> (Batches<'a>, Openings<'a>) {
        let openings = Openings::new(self.events.places(source.content()), &mut self.openings);
        (self.events.batches(), openings)
    }

    /// Gives the chart its buffers back.
    #[inline]
    pub fn finish(&mut self, chart: &mut Chart) {
        self.events.recycle(&mut chart.scratch);
    }
}

/// Events with those of tokens' insides among them, and the range of each place.
struct Spliced<'a> {
    events: Vec<Placed>,
    ranges: Vec<[u32; 2]>,
    meter: &'a mut Meter,
}

impl Spliced<'_> {
    /// Gives each symbol of the `job` a place, as if it were a token, and adds the job's events.
    fn splice(&mut self, job: Job<'_>, part: &Events) -> Result<(), Limit> {
        let (first, places) = (self.ranges.len(), part.places(job.source.content()));
        for end in job.start as u32 + 1..=job.end as u32 {
            let range = places.around(end - 1, end);
            if range[0] + 1 < end {
                self.ranges.pop();
            }
            self.meter.push(&mut self.ranges, range)?;
        }
        self.meter.push(&mut self.ranges, [job.end as u32; 2])?;
        let mut batches = part.batches();
        while let Some(batch) = batches.next_batch() {
            for event in batch {
                let before = self.ranges[first..].partition_point(|range| range[0] < event.at);
                let at = (first + before) as u32;
                self.meter.push(&mut self.events, Placed { at, ..event })?;
            }
        }
        Ok(())
    }
}
