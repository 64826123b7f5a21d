//! What the loop that builds values needs in order to go on after an error.
//!
//! The loop runs over the repaired input, while blocks get slices of the input as it was given. An
//! action *fails* if it would get text that a repair changed, or if a `?` in its block does. Later
//! actions are then passed over, up to the end of the innermost rule that has a fallback and holds
//! the failure.

use alloc::vec::Vec;
use core::ops::Range;

use super::input::{Repaired, edits_of};
use super::{Recovered, at_limit, errors_from, is_repaired};
use crate::chart::Chart;
use crate::input::Source;
use crate::limits::Limit;
use crate::parse::tables::ParseTables;
use crate::report::changes::Changes;
use crate::report::error::Error;
use crate::tables::Tables;
use crate::tables::repairs::RepairTables;
use crate::values::{Openings, Script, Task};

/// The errors of one call that builds a value. `E` is the grammar's error type.
pub struct Recovery<E> {
    /// This is `None` for a call that does not recover, which the first error ends.
    repairs: Option<&'static RepairTables>,
    /// Each error, with the offset that it is sorted by.
    errors: Vec<(usize, E)>,
    changes: Changes,
    /// The clock's reading at the failure, while no fallback has taken that failure.
    failed_at: Option<usize>,
}

impl<E: From<Error>> Recovery<E> {
    /// Calls `value`, the function with the grammar's blocks, so that it stops at the first error.
    #[inline]
    pub fn never<T>(value: impl FnOnce(&mut Self) -> Result<Option<T>, E>) -> Result<T, E> {
        let output = value(&mut Self::new(None))?;
        Ok(output.expect("only a recovering call ends with neither a value nor an error"))
    }

    /// Calls `value` so that it goes on after errors.
    #[inline]
    pub fn run<T>(
        repairs: &'static RepairTables,
        value: impl FnOnce(&mut Self) -> Result<Option<T>, E>,
    ) -> Recovered<T, E> {
        let mut recovery = Self::new(Some(repairs));
        let output = value(&mut recovery).unwrap_or_else(|error| {
            recovery.errors.push((usize::MAX, error));
            None
        });
        recovery.errors.sort_by_key(|&(offset, _)| offset);
        let errors = recovery.errors.into_iter().map(|(_, error)| error);
        Recovered {
            output,
            errors: errors.collect(),
        }
    }

    fn new(repairs: Option<&'static RepairTables>) -> Self {
        Self {
            repairs,
            errors: Vec::new(),
            changes: Changes::default(),
            failed_at: None,
        }
    }

    /// Parses `source`. If that fails, parses its repair, which is kept in `repaired`. Returns the
    /// actions to run, and the input that their ranges refer to.
    #[inline]
    pub fn script<'s, 'r>(
        &mut self,
        tables: &Tables,
        view: &ParseTables,
        chart: &mut Chart,
        source: &'s dyn Source,
        repaired: &'r mut Option<Repaired<'s>>,
    ) -> Result<(Script, &'r dyn Source), Error> {
        let (first, repairs) = match (Script::new(tables, view, chart, source), self.repairs) {
            (Ok(script), _) => return Ok((script, source)),
            (Err(first), None) => return Err(first),
            (Err(first), Some(repairs)) => (first, repairs),
        };
        let mut errors = errors_from(first, tables, repairs, chart, source);
        let limit = if is_repaired(&errors) {
            None
        } else {
            errors.pop()
        };
        self.changes = edits_of(&errors).into_iter().collect();
        let copy = Repaired::new(source, &errors, chart.limits());
        let placed = errors
            .into_iter()
            .map(|error| (error.span().start, error.into()));
        self.errors.extend(placed);
        if let Some(limit) = limit {
            return Err(limit);
        }
        let stopped = |limit| at_limit(tables, source.content(), limit);
        let repaired = repaired.insert(copy.map_err(stopped)?);
        let script = Script::new(tables, view, chart, repaired)
            .map_err(|error| stopped(error.limit().unwrap_or(Limit::Work)))?;
        Ok((script, repaired))
    }

    /// The input that `task` covers.
    #[inline(always)]
    pub fn range(&self, openings: &Openings<'_>, task: Task) -> Range<usize> {
        self.changes.range(openings.range(task))
    }

    /// Whether actions are being passed over.
    #[inline(always)]
    pub fn has_failed(&self) -> bool {
        self.failed_at.is_some()
    }

    /// Whether the input has the text that `task` covers. If a repair changed it, the task fails.
    #[inline(always)]
    pub fn has_text(&mut self, openings: &Openings<'_>, task: Task) -> bool {
        if self.changes.alters(&openings.range(task)) {
            self.failed_at = Some(openings.clock());
        }
        !self.has_failed()
    }

    /// Notes that the block of `task` failed. The `error` comes back if it is to end the call.
    #[cold]
    pub fn fail(&mut self, openings: &Openings<'_>, task: Task, error: E) -> Result<(), E> {
        if self.repairs.is_none() {
            return Err(error);
        }
        self.errors.push((self.range(openings, task).start, error));
        self.failed_at = Some(openings.clock());
        Ok(())
    }

    /// Called at the end of a rule with a fallback. Returns whether the failure is inside that
    /// rule, and if so clears it.
    #[inline(always)]
    pub fn falls_back(&mut self, openings: &Openings<'_>) -> bool {
        let started = openings.start_time();
        let is_inside = self.failed_at.is_some_and(|failed| started <= failed);
        if is_inside {
            self.failed_at = None;
        }
        is_inside
    }
}
