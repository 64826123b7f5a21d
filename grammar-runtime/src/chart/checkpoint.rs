//! Going back to an earlier column, at a cost that does not depend on how deep the nesting is.
//!
//! A checkpoint copies only the last column. The origins before it are *frozen*: they are shared
//! with the chart, which may not change or collect them. Streams use a checkpoint to undo a piece,
//! and the lattice keeps one for each rival token.

use alloc::vec::Vec;

use super::Chart;
use super::column::Column;
use super::origins::{Origins, sort_tail};
use super::sparse::Entry;
use crate::limits::{Limit, Limits, Meter};
use crate::report::expected::Expected;
use crate::tables::Tables;
use crate::tables::automaton::Move;

#[derive(Clone, Debug)]
pub(crate) struct Checkpoint {
    /// The last column, or nothing before any input.
    entries: Vec<Entry>,
    /// The same column as a state, if it is known to be one.
    state: Option<u16>,
    /// How many origins it has frozen.
    floor: usize,
    steps: u64,
}

impl Checkpoint {
    /// The checkpoint before any input.
    pub(crate) const START: Self = Self {
        entries: Vec::new(),
        state: None,
        floor: 0,
        steps: 0,
    };

    /// Adds the entries of a column that ends at the same place.
    pub(crate) fn merge(&mut self, other: &Self, meter: &mut Meter) {
        self.entries.extend_from_slice(&other.entries);
        meter.spend_sorting(self.entries.len());
        sort_tail(&mut self.entries, 0);
        self.state = None;
    }

    /// The memory that it holds.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.entries.len() * size_of::<Entry>()
    }
}

impl Chart {
    /// Copies the column. Earlier checkpoints stay good, and so does this one until the chart is
    /// rolled back or [released](Self::unfreeze_to) to one of those.
    pub(crate) fn save(&mut self, tables: &Tables) -> Result<Checkpoint, Limit> {
        let state = self.is_lone.then_some(self.lone.state);
        self.leave_automaton(tables)?;
        self.column.make_sparse(&mut self.meter)?;
        self.floor = self.origins.len();
        self.meter.spend(8 + self.column.sparse.pending.len());
        let checkpoint = Checkpoint {
            entries: self.column.sparse.pending.clone(),
            state,
            floor: self.floor,
            steps: self.meter.steps,
        };
        self.resume(&checkpoint);
        Ok(checkpoint)
    }

    /// Replaces `checkpoint`, which must be the only one in use, by one of the present column. That
    /// frees the origins which only the old one needed. After an error the old one still holds.
    pub(crate) fn commit(
        &mut self,
        tables: &Tables,
        checkpoint: &mut Checkpoint,
    ) -> Result<(), Limit> {
        let state = self.is_lone.then_some(self.lone.state);
        self.leave_automaton(tables)?;
        self.column.make_sparse(&mut self.meter)?;
        let len = self.column.sparse.pending.len();
        let more = len.saturating_sub(checkpoint.entries.len());
        self.meter.reserve(&mut checkpoint.entries, more)?;

        self.floor = 0;
        self.drop_origins_from(self.column.last_origin().map_or(1, |last| last + 1));
        if self.wants_collection() {
            // With no room to collect in, the chart is merely larger than it need be.
            let _ = self.collect();
        }
        self.floor = self.origins.len();
        checkpoint.entries.clone_from(&self.column.sparse.pending);
        (checkpoint.state, checkpoint.floor) = (state, self.floor);
        checkpoint.steps = self.meter.steps;
        self.resume(checkpoint);
        Ok(())
    }

    /// Goes on from the column of `checkpoint`. Later checkpoints stay good.
    pub(crate) fn take_up(&mut self, tables: &Tables, checkpoint: &Checkpoint) {
        self.load(checkpoint);
        if !self.is_lone {
            self.enter_automaton(tables);
        }
    }

    /// Undoes all that was done since `checkpoint`.
    pub(crate) fn roll_back(&mut self, checkpoint: &Checkpoint) {
        self.unfreeze_to(checkpoint);
        self.meter.steps = checkpoint.steps;
        self.load(checkpoint);
    }

    /// Lets go of the checkpoints that are later than this one.
    pub(crate) fn unfreeze_to(&mut self, checkpoint: &Checkpoint) {
        self.floor = checkpoint.floor;
    }

    fn load(&mut self, checkpoint: &Checkpoint) {
        self.lone.stack.clear();
        self.graph.clear();
        self.drop_origins_from(self.floor);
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

    /// Asks a question of a copy of the checkpoint's column. The work is bounded by the size of the
    /// chart, so no limits apply.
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
