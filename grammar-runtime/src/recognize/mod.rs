//! `matches` and `check` on a whole input.

#[cfg(feature = "std")]
pub mod dynamic_input;
pub mod finite;

use crate::chart::{Chart, Stop, chartless};
use crate::input::Source;
use crate::lattice::{Scanned, tail};
use crate::limits::Limit;
use crate::recognize::finite::run_bytes;
use crate::report::error::{Cause, Error};
use crate::report::expected::Expected;
use crate::report::place::Place;
use crate::tables::Tables;

/// The verdict on text or bytes, if the automaton gives one without allocating.
#[inline]
fn quick_verdict(tables: &Tables, source: &dyn Source) -> Option<bool> {
    let bytes = source.content().bytes()?;
    if tables.scanner.is_some() {
        return None;
    }
    if tables.automaton.is_finite && bytes.len() <= chartless::LONGEST_SHORT {
        return Some(run_bytes(&tables.automaton, &tables.alphabet, bytes));
    }
    chartless::short_verdict(tables, bytes)
}

fn recognize(tables: &Tables, chart: &mut Chart, source: &dyn Source) -> Result<(), Stop> {
    chart.with_cache(tables, |chart| read_whole(tables, chart, source))
}

fn read_whole(tables: &Tables, chart: &mut Chart, source: &dyn Source) -> Result<(), Stop> {
    if let Some(grammar) = Scanned::of(tables) {
        return tail::recognize(grammar, chart, source.content().bytes().unwrap_or_default());
    }
    let end = source.content().len();
    chart.restart();
    chart.read(tables, source, end, 0)?;
    match chart.accepts(tables) {
        Ok(true) => Ok(()),
        Ok(false) => Err(Stop::Dead(end)),
        Err(limit) => Err(Stop::Limit(limit, end)),
    }
}

#[inline(never)]
fn recognize_in_new_chart(tables: &Tables, source: &dyn Source) -> Result<(), Stop> {
    recognize(tables, &mut Chart::new(), source)
}

/// The verdict. `CHARTLESS` is [`Tables::is_chartless`], as a constant so that the linker sees it.
///
/// # Panics
/// Past the default limits.
#[inline]
#[track_caller]
pub fn matches<const CHARTLESS: bool>(tables: &Tables, source: &dyn Source) -> bool {
    if let Some(verdict) = quick_verdict(tables, source) {
        return verdict;
    }
    let result = if CHARTLESS {
        chartless::recognize(tables, source.content().bytes().unwrap_or_default())
    } else {
        recognize_in_new_chart(tables, source)
    };
    if let Err(Stop::Limit(limit, _)) = result {
        panic!(
            "`matches` has no verdict: {limit}. Call `check` to get this as an error, or \
             `check_with` to set limits"
        );
    }
    result.is_ok()
}

/// The verdict with a reason, under the default limits. `CHARTLESS` is as for [`matches()`].
#[inline]
pub fn check<const CHARTLESS: bool>(tables: &Tables, source: &dyn Source) -> Result<(), Error> {
    if quick_verdict(tables, source) == Some(true) {
        return Ok(());
    }
    if !CHARTLESS {
        return check_with(tables, &mut Chart::new(), source);
    }
    let bytes = source.content().bytes().unwrap_or_default();
    chartless::recognize(tables, bytes).map_err(|stop| {
        explain(tables, source, stop, |at| {
            chartless::expected(tables, &bytes[..at])
        })
    })
}

/// The verdict with a reason, in the caller's chart.
pub fn check_with(tables: &Tables, chart: &mut Chart, source: &dyn Source) -> Result<(), Error> {
    let attempt = |chart: &mut Chart| {
        let result = recognize(tables, chart, source);
        if let (Err(Stop::Dead(clean_cut)), Some(grammar)) = (result, Scanned::of(tables)) {
            let bytes = source.content().bytes().unwrap_or_default();
            return Err(tail::explain(grammar, chart, bytes, clean_cut));
        }
        result.map_err(|stop| {
            explain(tables, source, stop, |at| {
                chart.restart();
                chart.reread(tables, source, at, 0)?;
                chart.expected(tables)
            })
        })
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

/// `expected_at` reads the good prefix again, so that accepted input pays nothing for errors.
#[cold]
fn explain(
    tables: &Tables,
    source: &dyn Source,
    stop: Stop,
    expected_at: impl FnOnce(usize) -> Result<Expected, Limit>,
) -> Error {
    let content = source.content();
    let place = Place::START.after(content, stop.offset());
    match stop {
        Stop::Limit(limit, _) => Error::bare(tables, place, Cause::Limit(limit)),
        Stop::Dead(at) => Error::new(tables, place, Cause::found(content, at), expected_at(at)),
    }
}
