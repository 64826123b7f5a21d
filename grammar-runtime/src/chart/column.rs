//! The chart's last column, as single entries or as bit rows, whichever is quicker for it.

use super::dense::Dense;
use super::origins::{Origins, sort_tail};
use super::rows::set_bits;
use super::sparse::{Entry, Sparse};
use super::tuning::Tuning;
use crate::limits::{Limit, Meter};
use crate::report::expected::Expected;
use crate::tables::Tables;

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    pub(super) sparse: Sparse,
    pub(super) dense: Dense,
    pub(super) is_dense: bool,
}

impl Column {
    /// Replaces the column with ascending `entries`.
    pub(super) fn load(
        &mut self,
        entries: impl ExactSizeIterator<Item = Entry>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.is_dense = false;
        self.sparse.pending.clear();
        meter.reserve(&mut self.sparse.pending, entries.len())?;
        self.sparse.pending.extend(entries);
        Ok(())
    }

    /// The same column, without the buffers that completing it has grown.
    pub(super) fn copy_of_entries(&self) -> Self {
        if self.is_dense {
            return self.clone();
        }
        Self {
            sparse: Sparse {
                pending: self.sparse.pending.clone(),
                ..Sparse::default()
            },
            ..Self::default()
        }
    }

    /// The latest origin that an entry starts at, unless there is no entry.
    pub(super) fn last_origin(&self) -> Option<usize> {
        if !self.is_dense {
            return self.sparse.pending.last().map(|entry| entry.origin());
        }
        let rows = self.dense.rows.live().iter();
        rows.map(|row| (row.high - 1) * 64 + row.bits[row.high - 1].ilog2() as usize)
            .max()
    }

    /// Completes the column with `classes` as look-ahead, then reads that symbol.
    #[inline]
    pub(super) fn step(
        &mut self,
        tables: &Tables,
        origins: &mut Origins,
        classes: &[u32],
        tuning: Tuning,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.complete(tables, origins, Some(classes), meter)?;
        if tables.rungs.len() > 0 {
            self.sparse.keep_lowest_rungs(tables, meter);
        } else if !self.is_dense && self.is_crowded(tuning) {
            self.make_dense(tables, origins, meter)?;
            self.dense.complete(tables, origins, Some(classes), meter)?;
        }
        if !self.is_dense {
            return self.sparse.advance(tables, origins, classes, meter);
        }
        self.dense.advance(tables, origins, classes, meter)?;
        if self.is_thin(tuning) {
            self.make_sparse(meter)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn complete(
        &mut self,
        tables: &Tables,
        origins: &Origins,
        next: Option<&[u32]>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        if !self.is_dense {
            if self.sparse.complete(tables, origins, next, meter)? {
                return Ok(());
            }
            self.make_dense(tables, origins, meter)?;
        }
        self.dense.complete(tables, origins, next, meter)
    }

    /// Whether the completed entries are many, and have several origins to a word.
    fn is_crowded(&self, tuning: Tuning) -> bool {
        let entries = &self.sparse.completed;
        if entries.len() < tuning.dense_from {
            return false;
        }
        let origins = entries
            .chunk_by(|one, other| one.origin() == other.origin())
            .count();
        let span = entries[0].origin() - entries[entries.len() - 1].origin();
        origins * 2 >= tuning.dense_from && origins * 32 >= span
    }

    /// Whether the rows hold so little that single entries would be quicker.
    fn is_thin(&self, tuning: Tuning) -> bool {
        let words = self.dense.rows.live().iter().map(|row| row.used().len());
        let enough = tuning.dense_from / 4 + words.sum::<usize>();
        let mut entries = 0;
        !self
            .dense
            .rows
            .live()
            .iter()
            .flat_map(|row| row.used())
            .any(|word| {
                entries += word.count_ones() as usize;
                entries >= enough
            })
    }

    fn make_dense(
        &mut self,
        tables: &Tables,
        origins: &Origins,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.dense
            .rows
            .reset(tables.groups.len(), origins.len(), meter)?;
        self.is_dense = true;
        for entry in self.sparse.pending.iter().chain(&self.sparse.completed) {
            self.dense
                .rows
                .insert(entry.symbol(), entry.origin() as u32, meter)?;
        }
        self.sparse.pending.clear();
        self.sparse.completed.clear();
        Ok(())
    }

    /// Puts all entries in `sparse.pending`.
    pub(super) fn make_sparse(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        if core::mem::take(&mut self.is_dense) {
            for row in self.dense.rows.live() {
                for origin in set_bits(row.low, row.used()) {
                    meter.push(&mut self.sparse.pending, Entry::new(row.symbol, origin))?;
                }
            }
            meter.spend_sorting(self.sparse.pending.len());
            sort_tail(&mut self.sparse.pending, 0);
        }
        Ok(())
    }

    /// Completes the column with the classes `next` as look-ahead, or with none, and returns all
    /// its entries. The column cannot be used afterwards.
    fn finish(
        &mut self,
        tables: &Tables,
        origins: &Origins,
        next: Option<&[u32]>,
        meter: &mut Meter,
    ) -> Result<&[Entry], Limit> {
        self.complete(tables, origins, next, meter)?;
        if !self.is_dense {
            return Ok(&self.sparse.completed);
        }
        self.make_sparse(meter)?;
        Ok(&self.sparse.pending)
    }

    /// Whether the input is a sentence. The column cannot be used afterwards.
    pub(super) fn accepts(
        &mut self,
        tables: &Tables,
        origins: &Origins,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let entries = self.finish(tables, origins, Some(&[tables.alphabet.end_class()]), meter)?;
        Ok(entries.iter().any(|entry| tables.accepts(entry.symbol())))
    }

    /// Uses the column up to say whether `class` can come next. It must be the end, or the class
    /// of a terminal that only ever ends a rule.
    pub(super) fn allows(
        &mut self,
        tables: &Tables,
        origins: &Origins,
        class: u32,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        if class == tables.alphabet.end_class() {
            return self.accepts(tables, origins, meter);
        }
        let shifts = |entry: &Entry| {
            tables.shifts.records(entry.symbol()).any(|[set, parent]| {
                tables.sets.contains(set, class)
                    && tables.predicts(origins.awaited_at(entry.origin()), parent)
            })
        };
        let entries = self.finish(tables, origins, Some(&[class]), meter)?;
        Ok(entries.iter().any(shifts))
    }

    /// What can come next. The column cannot be used afterwards. The answer is exact because every
    /// symbol is productive, and every entry and parent has passed the left-corner filter.
    pub(super) fn expected(
        &mut self,
        tables: &Tables,
        origins: &Origins,
        meter: &mut Meter,
    ) -> Result<Expected, Limit> {
        let mut expected = Expected::nothing(&tables.alphabet);
        for entry in self.finish(tables, origins, None, meter)? {
            if tables.accepts(entry.symbol()) {
                expected.add_end();
            }
            let waits = tables
                .waits
                .records(entry.symbol())
                .map(|[set, _, parent]| [set, parent]);
            for [set, parent] in tables.shifts.records(entry.symbol()).chain(waits) {
                if tables.predicts(origins.awaited_at(entry.origin()), parent) {
                    expected.add_classes(tables.sets.words(set))?;
                }
            }
        }
        Ok(expected)
    }
}
