//! What a search asks of the chart's column, without reading anything.

use super::Chart;
use super::column::Column;
use super::graph::Action;
use super::lone::Outcome;
use super::origins::Origins;
use crate::limits::{Limit, Meter};
use crate::tables::Tables;
use crate::tables::cache::Cell;

/// For a caller that needs [`Chart::cells`], the graph may have a node for each so many bytes of
/// the memory limit.
const BYTES_PER_NODE: usize = 64;

impl Chart {
    /// Whether the end of the input, or a search's mark of this `class`, can come next.
    #[inline]
    pub(crate) fn allows(&mut self, tables: &Tables, class: u32) -> Result<bool, Limit> {
        match self.try_class(tables, class) {
            Outcome::NeedsChart => self.allows_by_chart(tables, class),
            settled => Ok(settled == Outcome::Read),
        }
    }

    #[inline(never)]
    fn allows_by_chart(&mut self, tables: &Tables, class: u32) -> Result<bool, Limit> {
        self.classes.clear();
        self.meter.push(&mut self.classes, class)?;
        match self.step_in_graph(tables, Action::Peek)? {
            Outcome::NeedsChart => self.ask_copy(tables, |column, origins, meter| {
                column.allows(tables, origins, class, meter)
            }),
            settled => Ok(settled == Outcome::Read),
        }
    }

    /// Lets `ask` use up a copy of the column.
    pub(super) fn ask_copy<T>(
        &mut self,
        tables: &Tables,
        ask: impl FnOnce(&mut Column, &Origins, &mut Meter) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        self.leave_automaton(tables)?;
        // The copy's buffers are gone when this returns, so only its steps stay on the meter.
        let (bytes, mut copy) = (self.meter.bytes, self.column.copy_of_entries());
        let answer = ask(&mut copy, &self.origins, &mut self.meter);
        self.meter.bytes = bytes;
        answer
    }

    /// Keeps the column as [`cells`](Self::cells) from now on, wherever it can.
    pub(crate) fn prefer_cells(&mut self) {
        self.tuning.automaton = false;
        self.tuning.collect_from = self.limits().most_bytes() / BYTES_PER_NODE;
        self.lease.open();
    }

    /// If the column is in cached states: those, [`take_completed`](Self::take_completed), and the
    /// meter, which the caller could not borrow beside them.
    pub(crate) fn cells(&mut self) -> Option<(&[Cell], u32, &mut Meter)> {
        let completed = self.graph.has_column().then(|| self.take_completed())?;
        Some((self.graph.column(), completed, &mut self.meter))
    }

    /// The earliest origin at which something may have been completed since the last call.
    pub(crate) fn take_completed(&mut self) -> u32 {
        core::mem::replace(&mut self.graph.completed, u32::MAX)
    }
}
