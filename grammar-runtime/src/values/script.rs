//! A derivation in the form that is quickest to read forwards: the log itself, with each step's
//! list of events.

use alloc::vec::Vec;
use core::mem::take;

use super::{BATCH, Batches, Opening, Openings};
use crate::chart::Chart;
use crate::derive::machine::{GROUP, List};
use crate::derive::tables::{Event, ParseTables};
use crate::derive::{Job, Places, Sink};
use crate::input::Source;
use crate::limits::{Limit, Meter};
use crate::report::error::Error;
use crate::scratch::Step;
use crate::tables::Tables;
use crate::tables::packed::{Packed, value};

/// The events of the preferred derivation.
#[derive(Default)]
pub struct Script {
    /// Those from `first` on count. Each `back` is a [`List`] in `events`.
    steps: Vec<Step>,
    first: usize,
    events: Packed,
    /// By place, over a scanner.
    ranges: Vec<[u32; 2]>,
    has_log: bool,
    openings: Vec<Opening>,
}

/// The general parser has no log, so it gets a step for each event.
impl Sink for Script {
    const IS_READ_FORWARDS: bool = true;

    fn refer_to(&mut self, events: &Packed, first: usize) {
        (self.events, self.first, self.has_log) = (events.clone(), first, true);
    }

    fn begin(&mut self, places: Places<'_>) {
        if let Places::Lexemes(ranges) = places {
            self.ranges = ranges.to_vec();
        }
    }

    fn event(
        &mut self,
        event: Event,
        at: u32,
        _: Places<'_>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.add(event.encode(), at, meter)
    }
}

impl Script {
    /// That of the input, if it is a sentence.
    pub fn new(
        tables: &Tables,
        view: &ParseTables,
        chart: &mut Chart,
        source: &dyn Source,
    ) -> Result<Self, Error> {
        Self::of(Job::whole(view, source), tables, chart, true)
    }

    fn of(
        job: Job<'_>,
        tables: &Tables,
        chart: &mut Chart,
        needs_verdict: bool,
    ) -> Result<Self, Error> {
        let mut script = Self::default();
        job.derive(tables, chart, needs_verdict, &mut script)?;
        if script.has_log {
            (script.steps, script.ranges) = (
                take(&mut chart.scratch.steps),
                take(&mut chart.scratch.ranges),
            );
        } else {
            script.steps.reverse();
        }
        Ok(script)
    }

    /// Adds a list of one stored event, and a step for it.
    fn add(&mut self, event: u32, at: u32, meter: &mut Meter) -> Result<(), Limit> {
        let (events, mut list) = (self.events.to_mut(), [0; GROUP]);
        list[0] = event;
        let List(back) = List::new(events.len(), 1);
        meter.reserve(events, GROUP)?;
        events.extend(list.map(u32::to_le_bytes));
        meter.push(&mut self.steps, Step { back, at })
    }

    /// Each event as it is stored, with its place.
    fn in_order(&self) -> impl Iterator<Item = (u32, u32)> {
        self.steps[self.first..].iter().flat_map(|step| {
            let list = &self.events.raw()[List(step.back).first_group() * GROUP..];
            list.iter()
                .map(|&stored| (value(stored), step.at))
                .take_while(|&(event, _)| event != 0)
        })
    }

    /// Puts the events inside tokens in place of their actions, each of which comes with the rules
    /// for its token.
    pub fn with_insides(
        mut self,
        insides: &[(u32, &ParseTables)],
        tables: &Tables,
        chart: &mut Chart,
        source: &dyn Source,
    ) -> Result<Self, Error> {
        let (mut whole, mut meter) = (
            Self {
                ranges: take(&mut self.ranges),
                ..Self::default()
            },
            Meter::new(chart.limits()),
        );
        for (event, at) in self.in_order() {
            let inside = insides
                .iter()
                .find(|&&(action, _)| event == Event::Leaf(action).encode());
            let result = match inside {
                Some(&(_, view)) => {
                    let [start, end] = whole.ranges[at as usize - 1].map(|offset| offset as usize);
                    let job = Job::part(view, source, start..end);
                    let part = Self::of(job, tables, chart, false)?;
                    let result = whole.splice(job, &part, &mut meter);
                    part.finish(chart);
                    result
                }
                None => whole.add(event, at, &mut meter),
            };
            result.map_err(|limit| Job::whole(insides[0].1, source).at_end(tables, limit))?;
        }
        Ok(whole)
    }

    /// Gives each symbol of the `job` a place, as if it were a lexeme, and adds the events of its
    /// `part`.
    fn splice(&mut self, job: Job<'_>, part: &Self, meter: &mut Meter) -> Result<(), Limit> {
        let (first, places) = (self.ranges.len(), job.places(&[]));
        for end in job.start as u32 + 1..=job.end as u32 {
            let range = places.around(end - 1, end);
            if range[0] + 1 < end {
                self.ranges.pop();
            }
            meter.push(&mut self.ranges, range)?;
        }
        meter.push(&mut self.ranges, [job.end as u32; 2])?;
        for (event, at) in part.in_order() {
            let place = first + self.ranges[first..].partition_point(|range| range[0] < at);
            self.add(event, place as u32, meter)?;
        }
        Ok(())
    }

    /// Its tasks, and what they keep track of. `source` is the input.
    #[inline(always)]
    pub fn tasks<'a>(&'a mut self, source: &'a dyn Source) -> (Batches<'a>, Openings<'a>) {
        let batches = Batches {
            steps: &self.steps[self.first..],
            events: self.events.raw().as_chunks().0,
            taken: 0,
            batch_events: [0; BATCH + GROUP],
            batch_places: [0; BATCH + GROUP],
        };
        let openings = Openings {
            places: Places::new(source, (!self.ranges.is_empty()).then_some(&self.ranges)),
            innermost: Opening::default(),
            outer: &mut self.openings,
            clock: 0,
        };
        (batches, openings)
    }

    /// Gives the chart its buffers back.
    #[inline]
    pub fn finish(self, chart: &mut Chart) {
        (chart.scratch.steps, chart.scratch.ranges) = (self.steps, self.ranges);
    }
}
