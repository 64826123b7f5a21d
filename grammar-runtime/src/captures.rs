//! The events of a derivation, as the ranges of captured rules.

use alloc::vec::Vec;
use core::ops::Range;

use super::chart::Chart;
use super::derive::tables::{Event, ParseTables};
use super::derive::{Job, Places, Sink};
use super::input::Source;
use super::limits::{Limit, Meter};
use super::report::error::Error;
use super::tables::Tables;

/// How many captured rules may be open at once before that allocates.
const INLINE_DEPTH: usize = 32;

/// Hands each capture to `each`.
struct Captures<F> {
    /// A stack of fields with their ends, and of `None` for each `Drop`.
    inline: [Option<[u32; 2]>; INLINE_DEPTH],
    spilt: Vec<Option<[u32; 2]>>,
    depth: usize,
    each: F,
}

impl<F: FnMut(u32, Range<usize>)> Sink for Captures<F> {
    #[inline(always)]
    fn event(
        &mut self,
        event: Event,
        at: u32,
        places: Places<'_>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        if event == Event::Open {
            loop {
                self.depth -= 1;
                let Some([code, end]) = self
                    .inline
                    .get(self.depth)
                    .copied()
                    .or_else(|| self.spilt.pop())
                    .flatten()
                else {
                    return Ok(());
                };
                let [start, end] = places.between(at, end);
                (self.each)(code, start as usize..end as usize);
            }
        }
        let entry = if let Event::Close(code) = event {
            Some([code, at])
        } else {
            None
        };
        match self.inline.get_mut(self.depth) {
            Some(place) => *place = entry,
            None => meter.push(&mut self.spilt, entry)?,
        }
        self.depth += 1;
        Ok(())
    }
}

/// Calls `each` with the code and the range of every captured rule, in the reverse of a tree's
/// order.
#[inline]
pub fn captures(
    tables: &Tables,
    view: &ParseTables,
    chart: &mut Chart,
    source: &dyn Source,
    each: impl FnMut(u32, Range<usize>),
) -> Result<(), Error> {
    let mut sink = Captures {
        inline: [None; INLINE_DEPTH],
        spilt: Vec::new(),
        depth: 0,
        each,
    };
    Job::whole(view, source)
        .derive(tables, chart, true, &mut sink)
        .map(drop)
}
