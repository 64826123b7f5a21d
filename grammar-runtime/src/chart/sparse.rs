//! The kernel for columns with few entries, which it handles one by one.

use alloc::vec::Vec;

use super::origins::{Origins, Wait, sort_tail};
use crate::limits::{Limit, Meter};
use crate::tables::Tables;

/// A symbol that derives the input from some origin to this column. Entries sort by origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry(u64);

impl Entry {
    pub(super) fn new(symbol: u32, origin: u32) -> Self {
        Self(u64::from(origin) << 32 | u64::from(symbol))
    }

    pub(super) fn symbol(self) -> u32 {
        self.0 as u32
    }

    pub(super) fn origin(self) -> usize {
        (self.0 >> 32) as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sparse {
    /// Entries not yet completed, ascending.
    pub(super) pending: Vec<Entry>,
    /// Entries whose consequences are in the column.
    pub(super) completed: Vec<Entry>,
}

impl Sparse {
    /// Moves every entry to `completed`, adding the parents that it completes. A parent starts at
    /// an earlier origin than its right child, so one descending pass finds them all. Returns
    /// false, with the job part done, on reaching waits stored as bit rows.
    #[inline]
    pub(super) fn complete(
        &mut self,
        tables: &Tables,
        origins: &Origins,
        next: Option<&[u32]>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        self.completed.clear();
        while let Some(entry) = self.pending.pop() {
            meter.push(&mut self.completed, entry)?;
            if !tables.completes(entry.symbol(), next) {
                continue;
            }
            if !origins.row_waits_at(entry.origin()).is_empty() {
                return Ok(false);
            }
            for wait in origins.waits_for(entry.symbol(), entry.origin()) {
                let parent = Entry::new(wait.parent, wait.origin);
                meter.spend(3);
                if let Err(place) = self.pending.binary_search(&parent) {
                    meter.reserve(&mut self.pending, 1)?;
                    meter.spend((self.pending.len() - place) / 32);
                    self.pending.insert(place, parent);
                }
            }
        }
        Ok(true)
    }

    /// A counted repetition has a symbol for each count. Together they are a *ladder*, and each is
    /// a *rung*. Of the completed entries on one ladder from one origin, this keeps the one with
    /// the fewest items, which can do all that the others can.
    pub(super) fn keep_lowest_rungs(&mut self, tables: &Tables, meter: &mut Meter) {
        let rung_of = |entry: Entry| {
            Some(tables.rungs.record::<2>(entry.symbol())).filter(|&[ladder, _]| ladder != 0)
        };
        // Few ladders are live at one origin, so the ones kept so far are searched.
        let (mut kept, mut first_of_origin) = (0, 0);
        for index in 0..self.completed.len() {
            let entry = self.completed[index];
            if entry.origin() != self.completed[first_of_origin].origin() {
                first_of_origin = kept;
            }
            if let Some([ladder, count]) = rung_of(entry) {
                meter.spend(kept - first_of_origin);
                let mut rivals = self.completed[first_of_origin..kept]
                    .iter_mut()
                    .filter_map(|rival| Some((rung_of(*rival)?, rival)));
                if let Some(([_, rival_count], rival)) =
                    rivals.find(|&([other, _], _)| other == ladder)
                {
                    if count < rival_count {
                        *rival = entry;
                    }
                    continue;
                }
            }
            self.completed[kept] = entry;
            kept += 1;
        }
        self.completed.truncate(kept);
    }

    /// Reads a symbol of these `classes`, turning a completed column into the next one.
    #[inline]
    pub(super) fn advance(
        &mut self,
        tables: &Tables,
        origins: &mut Origins,
        classes: &[u32],
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        for &entry in self.completed.iter().rev() {
            let (symbol, origin) = (entry.symbol(), entry.origin() as u32);
            meter.spend(3 + (tables.shifts.raw(symbol).len() + tables.waits.raw(symbol).len()) / 4);
            for [set, parent] in tables.shifts.records(symbol) {
                if tables.sets.meets(set, classes)
                    && tables.predicts(origins.awaited_at(entry.origin()), parent)
                {
                    meter.push(&mut self.pending, Entry::new(parent, origin))?;
                }
            }
            for [set, awaited, parent] in tables.waits.records(symbol) {
                if tables.sets.meets(set, classes)
                    && tables.predicts(origins.awaited_at(entry.origin()), parent)
                {
                    meter.push(
                        &mut origins.waits,
                        Wait {
                            awaited,
                            parent,
                            origin,
                        },
                    )?;
                }
            }
        }
        self.completed.clear();
        seed(tables, origins, classes, meter, |symbol, origin, meter| {
            meter.push(&mut self.pending, Entry::new(symbol, origin))
        })?;
        meter.spend_sorting(self.pending.len());
        sort_tail(&mut self.pending, 0);
        Ok(())
    }
}

/// Closes the origin being built, and calls `add` for each symbol that starts there.
#[inline(always)]
pub(super) fn seed(
    tables: &Tables,
    origins: &mut Origins,
    classes: &[u32],
    meter: &mut Meter,
    mut add: impl FnMut(u32, u32, &mut Meter) -> Result<(), Limit>,
) -> Result<(), Limit> {
    let Some(origin) = origins.close(meter)? else {
        return Ok(());
    };
    for &class in classes {
        meter.spend(tables.seeds.raw(class).len());
        for symbol in tables.seeds.list(class) {
            if tables.predicts(origins.awaited_at(origin as usize), symbol) {
                add(symbol, origin, meter)?;
            }
        }
    }
    Ok(())
}
