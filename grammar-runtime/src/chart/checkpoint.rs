//! Undoing a piece of input, at a cost that does not depend on how deep the nesting is.
//!
//! A checkpoint copies only the last column. The origins before it are not copied but frozen.

use alloc::vec::Vec;

use super::Chart;
use super::column::Column;
use super::origins::Origins;
use super::sparse::Entry;
use crate::limits::{Limit, Limits, Meter};
use crate::report::expected::Expected;
use crate::tables::Tables;
use crate::tables::automaton::Move;

/// The default is the checkpoint before any input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Checkpoint {
    /// The last column, or nothing before any input.
    entries: Vec<Entry>,
    /// The same column as a state, if it is one.
    state: Option<u16>,
    steps: u64,
}

impl Chart {
    /// Makes the present state the one that [`Chart::roll_back`] returns to. After an error the
    /// old checkpoint still holds.
    pub(crate) fn commit(
        &mut self,
        tables: &Tables,
        checkpoint: &mut Checkpoint,
    ) -> Result<(), Limit> {
        let state = self.is_lone.then_some(self.lone.state);
        self.leave_automaton(tables)?;
        self.column.make_sparse(&mut self.meter)?;
        let more = self
            .column
            .sparse
            .pending
            .len()
            .saturating_sub(checkpoint.entries.len());
        self.meter.reserve(&mut checkpoint.entries, more)?;

        self.floor = 0;
        self.drop_origins_from(self.column.last_origin().map_or(1, |last| last + 1));
        if self.wants_collection() {
            // With no room to collect in, the chart is merely larger than it need be.
            let _ = self.collect();
        }
        self.floor = self.origins.len();
        checkpoint.entries.clone_from(&self.column.sparse.pending);
        (checkpoint.state, checkpoint.steps) = (state, self.meter.steps);
        self.resume(checkpoint);
        Ok(())
    }

    pub(crate) fn roll_back(&mut self, checkpoint: &Checkpoint) {
        self.lone.stack.clear();
        self.drop_origins_from(self.floor);
        self.meter.steps = checkpoint.steps;
        self.column.is_dense = false;
        self.column.sparse.pending.clone_from(&checkpoint.entries);
        self.resume(checkpoint);
    }

    fn resume(&mut self, checkpoint: &Checkpoint) {
        self.is_lone = checkpoint.state.is_some() || checkpoint.entries.is_empty();
        self.lone.state = checkpoint.state.unwrap_or(0);
        self.lone.base = checkpoint
            .entries
            .first()
            .map_or(0, |entry| entry.origin() as u32);
    }

    /// Whether the input up to the `checkpoint`, where the chart stands, is a sentence.
    pub(crate) fn accepts_at(
        &self,
        tables: &Tables,
        checkpoint: &Checkpoint,
    ) -> Result<bool, Limit> {
        let end = tables.alphabet.end_class();
        match self
            .is_lone
            .then(|| tables.automaton.step(self.lone.state, end))
        {
            Some(Move::Accept) => Ok(true),
            Some(Move::Dead) => Ok(false),
            _ => self.on_copy(tables, checkpoint, |column, origins, meter| {
                column.accepts(tables, origins, meter)
            }),
        }
    }

    /// What can follow the input up to the `checkpoint`, where the chart stands.
    pub(crate) fn expected_at(
        &self,
        tables: &Tables,
        checkpoint: &Checkpoint,
    ) -> Result<Expected, Limit> {
        self.on_copy(tables, checkpoint, |column, origins, meter| {
            column.expected(tables, origins, meter)
        })
    }

    /// One column's completion is bounded by the size of the chart, so it needs no limits.
    fn on_copy<T>(
        &self,
        tables: &Tables,
        checkpoint: &Checkpoint,
        ask: impl FnOnce(&mut Column, &Origins, &mut Meter) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let (mut column, mut meter) = (Column::default(), Meter::new(Limits::none()));
        if checkpoint.entries.is_empty() {
            let mut origins = Origins::default();
            origins.open(tables, &mut meter)?;
            column.load([Entry::new(tables.begin(), 0)].into_iter(), &mut meter)?;
            return ask(&mut column, &origins, &mut meter);
        }
        column.load(checkpoint.entries.iter().copied(), &mut meter)?;
        ask(&mut column, &self.origins, &mut meter)
    }
}
