//! `matches` and `check` on a whole input.

use super::chart::{Chart, Stop, short_verdict};
use super::input::Source;
use super::limits::Limit;
use super::regular::run_bytes;
use super::report::error::{Cause, Error};
use super::report::place::Place;
use super::tables::Tables;

/// The verdict on text or bytes, if the automaton gives one without a chart.
#[inline]
fn quick_verdict(tables: &Tables, source: &dyn Source) -> Option<bool> {
    let bytes = source.content().bytes()?;
    if tables.automaton.is_finite {
        return Some(run_bytes(&tables.automaton, &tables.alphabet, bytes));
    }
    short_verdict(tables, bytes)
}

fn recognize(tables: &Tables, chart: &mut Chart, source: &dyn Source) -> Result<(), Stop> {
    let end = source.content().len();
    chart.restart();
    chart.read(tables, source, end, 0)?;
    match chart.accepts(tables) {
        Ok(true) => Ok(()),
        Ok(false) => Err(Stop::Dead(end)),
        Err(limit) => Err(Stop::Limit(limit, end)),
    }
}

/// The verdict.
///
/// # Panics
/// Past the default limits.
#[inline]
#[track_caller]
pub fn matches(tables: &Tables, source: &dyn Source) -> bool {
    match quick_verdict(tables, source).map_or_else(|| chart_verdict(tables, source), Ok) {
        Ok(verdict) => verdict,
        Err(limit) => panic!(
            "`matches` has no verdict: {limit}. Call `check` to get this as an error, or `check_with` to set limits"
        ),
    }
}

fn chart_verdict(tables: &Tables, source: &dyn Source) -> Result<bool, Limit> {
    match recognize(tables, &mut Chart::new(), source) {
        Ok(()) => Ok(true),
        Err(Stop::Dead(_)) => Ok(false),
        Err(Stop::Limit(limit, _)) => Err(limit),
    }
}

/// The verdict with a reason, under the default limits.
#[inline]
pub fn check(tables: &Tables, source: &dyn Source) -> Result<(), Error> {
    if quick_verdict(tables, source) == Some(true) {
        return Ok(());
    }
    check_with(tables, &mut Chart::new(), source)
}

/// The verdict with a reason, in the caller's chart.
pub fn check_with(tables: &Tables, chart: &mut Chart, source: &dyn Source) -> Result<(), Error> {
    let attempt = |chart: &mut Chart| {
        recognize(tables, chart, source).map_err(|stop| explain(tables, chart, source, stop))
    };
    let was_warm = chart.meter.bytes > 0;
    match attempt(chart) {
        // Buffers that earlier input grew must not count against this one.
        Err(error) if was_warm && error.limit() == Some(Limit::Memory) => {
            chart.release();
            attempt(chart)
        }
        result => result,
    }
}

/// Reads the good prefix again without look-ahead, so that accepted input pays nothing for errors.
#[cold]
fn explain(tables: &Tables, chart: &mut Chart, source: &dyn Source, stop: Stop) -> Error {
    let content = source.content();
    let place = Place::START.after(content, stop.offset());
    match stop {
        Stop::Limit(limit, _) => Error::bare(tables, place, Cause::Limit(limit)),
        Stop::Dead(at) => {
            chart.restart();
            let expected = chart
                .reread(tables, source, at, 0)
                .and_then(|()| chart.expected(tables));
            Error::new(tables, place, Cause::found(content, at), expected)
        }
    }
}
