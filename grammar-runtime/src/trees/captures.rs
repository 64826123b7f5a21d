//! The events of a derivation, as the ranges of captured rules.

use core::ops::Range;

use crate::chart::Chart;
use crate::chart::parse_buffers::Buffer;
use crate::input::Source;
use crate::limits::{Limit, Meter};
use crate::parse::Job;
use crate::parse::events::{Events, Places};
use crate::parse::tables::ParseTables;
use crate::report::error::Error;
use crate::tables::Tables;
use crate::trees::building::Backwards;

/// Calls `each` with the code and the range of every captured rule. If a field is a list, and so
/// `IN_ORDER` is set, a rule comes before those inside it.
#[inline]
pub fn captures<const IN_ORDER: bool>(
    tables: &Tables,
    view: &ParseTables,
    chart: &mut Chart,
    source: &dyn Source,
    mut each: impl FnMut(u32, Range<usize>),
) -> Result<(), Error> {
    let job = Job::whole(view, source);
    let mut events = Events::default();
    let mut meter = job.parse(tables, chart, &mut events)?;
    let places = events.places(source.content());
    let each = |code, [start, end]: [u32; 2]| each(code, start as usize..end as usize);
    let result = if IN_ORDER {
        as_they_start(&events, places, &mut meter, each)
    } else {
        as_they_finish(&events, places, &mut meter, each)
    };
    events.recycle(&mut chart.scratch);
    result.map_err(|limit| job.at_end(tables, limit))
}

fn as_they_start(
    events: &Events,
    places: Places<'_>,
    meter: &mut Meter,
    mut each: impl FnMut(u32, [u32; 2]),
) -> Result<(), Limit> {
    let nodes = Backwards::of(events, places, meter)?.branches;
    for node in (0..nodes.len()).rev().map(|index| nodes.get(index)) {
        each(node.shape.name, [node.start, node.end()]);
    }
    Ok(())
}

/// Allocates nothing, unless captured rules nest deeply.
#[inline(always)]
fn as_they_finish(
    events: &Events,
    places: Places<'_>,
    meter: &mut Meter,
    mut each: impl FnMut(u32, [u32; 2]),
) -> Result<(), Limit> {
    let (mut innermost, mut outer) = (0, Buffer::<u32, 32>::default());
    events.try_for_each(|event| {
        if event.is_start() {
            outer.push(innermost, meter)?;
            innermost = event.at;
        } else if event.is_finish() {
            each(event.code(), places.between(innermost, event.at));
        }
        if event.releases() {
            innermost = outer.pop().unwrap_or_default();
        }
        Ok(())
    })
}
