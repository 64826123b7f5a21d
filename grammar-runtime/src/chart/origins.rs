//! What is kept of finished columns: only the entries that wait for a right child.
//!
//! An *origin* is a column where something waits. Origins are numbered from 0, the start of the
//! input, and each refers only to earlier ones.

use alloc::vec::Vec;

use super::rows::set_bits;
use crate::limits::{Limit, Meter};
use crate::tables::{START, Tables};

/// A rule that waits for its right child. If `awaited` is found from the origin that holds this
/// wait, then `parent` is found from `origin`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Wait {
    pub(super) awaited: u32,
    pub(super) parent: u32,
    pub(super) origin: u32,
}

/// A [`Wait`] for many origins, as a bit row trimmed to its non-zero words.
#[derive(Clone, Copy, Debug)]
pub(super) struct RowWait {
    pub(super) awaited: u32,
    pub(super) parent: u32,
    pub(super) first_word: u32,
    pub(super) pool_start: u32,
    pub(super) len: u32,
}

/// Where one origin's data ends in each buffer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ends {
    pub(super) waits: u32,
    pub(super) row_waits: u32,
    pub(super) pool: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Origins {
    pub(super) ends: Vec<Ends>,
    /// The waits of all the origins, sorted within each.
    pub(super) waits: Vec<Wait>,
    pub(super) row_waits: Vec<RowWait>,
    pub(super) pool: Vec<u64>,
    /// For each origin, a bit row of the symbols awaited there.
    pub(super) awaited: Vec<u32>,
    pub(super) stride: usize,
}

impl Origins {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Makes origin 0 if it is missing. Input that the automaton settles never needs it.
    pub(super) fn open(&mut self, tables: &Tables, meter: &mut Meter) -> Result<(), Limit> {
        if self.ends.is_empty() {
            self.stride = tables.awaited_stride();
            meter.lengthen(&mut self.awaited, self.stride, 0)?;
            self.awaited[0] = 1 << START;
            meter.push(&mut self.ends, Ends::default())?;
        }
        Ok(())
    }

    /// Where the data of `origin` starts.
    #[inline(always)]
    pub(super) fn starts(&self, origin: usize) -> Ends {
        origin
            .checked_sub(1)
            .map_or(Ends::default(), |before| self.ends[before])
    }

    #[inline(always)]
    pub(super) fn awaited_at(&self, origin: usize) -> &[u32] {
        &self.awaited[origin * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(super) fn waits_at(&self, origin: usize) -> &[Wait] {
        &self.waits[self.starts(origin).waits as usize..self.ends[origin].waits as usize]
    }

    #[inline(always)]
    pub(super) fn waits_for(&self, symbol: u32, origin: usize) -> impl Iterator<Item = &Wait> {
        let waits = self.waits_at(origin);
        let first = waits.partition_point(|wait| wait.awaited < symbol);
        waits[first..]
            .iter()
            .take_while(move |wait| wait.awaited == symbol)
    }

    #[inline(always)]
    pub(super) fn row_waits_at(&self, origin: usize) -> &[RowWait] {
        &self.row_waits
            [self.starts(origin).row_waits as usize..self.ends[origin].row_waits as usize]
    }

    #[inline(always)]
    pub(super) fn row(&self, wait: &RowWait) -> &[u64] {
        &self.pool[wait.pool_start as usize..][..wait.len as usize]
    }

    /// Adds a wait from each origin of a bit row to the origin being built. A row with few bits is
    /// kept as single waits, which is cheaper.
    pub(super) fn add_row(
        &mut self,
        [awaited, parent]: [u32; 2],
        first_word: usize,
        row: &[u64],
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let enough = 2 + row.len() as u32 / 2;
        let mut counts = row.iter().scan(0, |count, word| {
            *count += word.count_ones();
            Some(*count)
        });
        if !counts.any(|count| count > enough) {
            return set_bits(first_word, row).try_for_each(|origin| {
                meter.push(
                    &mut self.waits,
                    Wait {
                        awaited,
                        parent,
                        origin,
                    },
                )
            });
        }
        let pool_start = self.pool.len() as u32;
        meter.reserve(&mut self.pool, row.len())?;
        self.pool.extend_from_slice(row);
        let (first_word, len) = (first_word as u32, row.len() as u32);
        meter.push(
            &mut self.row_waits,
            RowWait {
                awaited,
                parent,
                first_word,
                pool_start,
                len,
            },
        )
    }

    /// Finishes the origin being built, and returns it unless nothing waits there.
    pub(super) fn close(&mut self, meter: &mut Meter) -> Result<Option<u32>, Limit> {
        let origin = self.len();
        let starts = self.starts(origin);
        let (first, first_row) = (starts.waits as usize, starts.row_waits as usize);
        let has_rows = self.row_waits.len() > first_row;
        if self.waits.len() == first && !has_rows {
            return Ok(None);
        }
        meter.spend_sorting(self.waits.len() - first);
        sort_tail(&mut self.waits, first);
        // Two origins with the same waits have the same future. Sharing one keeps a run of
        // ambiguous white space linear.
        if !has_rows
            && self.row_waits_at(origin - 1).is_empty()
            && self.waits_at(origin - 1) == &self.waits[first..]
        {
            self.waits.truncate(first);
            return Ok(Some(origin as u32 - 1));
        }
        meter.lengthen(&mut self.awaited, (origin + 1) * self.stride, 0)?;
        let bits = &mut self.awaited[origin * self.stride..];
        let single = self.waits[first..].iter().map(|wait| wait.awaited);
        for symbol in single.chain(self.row_waits[first_row..].iter().map(|wait| wait.awaited)) {
            bits[symbol as usize / 32] |= 1 << (symbol % 32);
        }
        meter.spend(self.stride / 8);
        let ends = Ends {
            waits: self.waits.len() as u32,
            row_waits: self.row_waits.len() as u32,
            pool: self.pool.len() as u32,
        };
        meter.push(&mut self.ends, ends)?;
        Ok(Some(origin as u32))
    }

    /// Keeps the first `len` origins, and nothing of one being built.
    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        let ends = self.starts(self.len());
        self.waits.truncate(ends.waits as usize);
        self.row_waits.truncate(ends.row_waits as usize);
        self.pool.truncate(ends.pool as usize);
        self.awaited.truncate(self.len() * self.stride);
    }
}

/// Sorts `items[first..]` and drops its duplicates.
#[inline]
pub(super) fn sort_tail<T: Copy + Ord>(items: &mut Vec<T>, first: usize) {
    if items.len() < first + 2 {
        return;
    }
    items[first..].sort_unstable();
    let mut kept = first + 1;
    for index in first + 1..items.len() {
        if items[index] != items[kept - 1] {
            items[kept] = items[index];
            kept += 1;
        }
    }
    items.truncate(kept);
}

#[cfg(test)]
impl Origins {
    /// Origin 0, and then for each list an origin that waits from the origins in it.
    pub(super) fn waiting_from(lists: &[&[u32]], meter: &mut Meter) -> Self {
        let mut origins = Self {
            ends: alloc::vec![Ends::default()],
            awaited: alloc::vec![1],
            stride: 1,
            ..Self::default()
        };
        for &list in lists {
            origins.waits.extend(list.iter().map(|&origin| Wait {
                awaited: 2,
                parent: 3,
                origin,
            }));
            origins.close(meter).unwrap();
        }
        origins
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn an_origin_is_made_only_for_waits_that_differ_from_the_last_ones() {
        let lists: [&[u32]; 5] = [&[0], &[0, 0], &[], &[1, 0], &[0, 1]];
        let origins = Origins::waiting_from(&lists, &mut Meter::new(Limits::new()));
        assert_eq!((origins.len(), origins.waits.len()), (3, 3));
        assert_eq!(origins.awaited_at(2), [1 << 2]);
    }
}
