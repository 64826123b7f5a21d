//! Dropping the origins that no entry can reach, so that memory follows what is still open and
//! not the length of the input.

use alloc::vec::Vec;

use super::origins::{Ends, Origins, RowWait};
use super::rows::set_bits;
use super::sparse::Entry;
use crate::limits::{Limit, Meter};

#[derive(Clone, Debug, Default)]
pub(super) struct Collector {
    /// How many origins the last collection left.
    pub(super) survivors: usize,
    /// A bit for each origin, set if it is live. The first word is the one that holds the floor,
    /// below which origins are frozen.
    live: Vec<u64>,
    /// The new number of each origin from the floor.
    numbers: Vec<u32>,
    pool: Vec<u64>,
}

impl Collector {
    /// Renumbers the live origins from `floor` on, in `origins` and `entries`. An error leaves
    /// both as they were.
    #[inline(never)]
    pub(super) fn collect(
        &mut self,
        origins: &mut Origins,
        entries: &mut [Entry],
        floor: usize,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.survivors = origins.len();
        self.mark(origins, entries, floor, meter)?;
        self.numbers.clear();
        meter.reserve(&mut self.numbers, origins.len() - floor)?;
        let mut kept = floor;
        for origin in floor..origins.len() {
            self.numbers.push(kept as u32);
            kept += usize::from(self.is_live(origin, floor));
        }
        if (origins.len() - kept) * 4 <= origins.len() - floor {
            return Ok(());
        }
        // A renumbered row can straddle one more word than it did.
        let starts = origins.starts(floor);
        let straddles = origins.row_waits.len() - starts.row_waits as usize;
        self.pool.clear();
        meter.reserve(
            &mut self.pool,
            origins.pool.len() - starts.pool as usize + straddles,
        )?;
        meter.reserve(&mut origins.pool, straddles)?;
        self.compact(origins, floor, meter);
        for entry in entries {
            *entry = Entry::new(entry.symbol(), self.number(entry.origin() as u32, floor));
        }
        self.survivors = kept;
        Ok(())
    }

    fn is_live(&self, origin: usize, floor: usize) -> bool {
        self.live[origin / 64 - floor / 64] >> (origin % 64) & 1 != 0
    }

    fn number(&self, origin: u32, floor: usize) -> u32 {
        (origin as usize)
            .checked_sub(floor)
            .map_or(origin, |index| self.numbers[index])
    }

    fn mark_word(&mut self, word: usize, bits: u64, floor: usize) {
        if let Some(index) = word.checked_sub(floor / 64) {
            self.live[index] |= bits;
        }
    }

    fn mark(
        &mut self,
        origins: &Origins,
        entries: &[Entry],
        floor: usize,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.live.clear();
        meter.lengthen(&mut self.live, origins.len().div_ceil(64) - floor / 64, 0)?;
        for entry in entries {
            self.mark_word(entry.origin() / 64, 1 << (entry.origin() % 64), floor);
        }
        for origin in (floor..origins.len()).rev() {
            if !self.is_live(origin, floor) {
                continue;
            }
            for wait in origins.waits_at(origin) {
                self.mark_word(wait.origin as usize / 64, 1 << (wait.origin % 64), floor);
            }
            for wait in origins.row_waits_at(origin) {
                for (word, &bits) in (wait.first_word as usize..).zip(origins.row(wait)) {
                    self.mark_word(word, bits, floor);
                }
            }
        }
        Ok(())
    }

    /// Slides the live origins down over the dead ones.
    fn compact(&mut self, origins: &mut Origins, floor: usize, meter: &mut Meter) {
        let base = origins.starts(floor);
        let (mut read, mut write, mut kept) = (base, base, floor);
        for origin in floor..origins.len() {
            let ends = origins.ends[origin];
            let starts = core::mem::replace(&mut read, ends);
            if !self.is_live(origin, floor) {
                continue;
            }
            for index in starts.waits..ends.waits {
                let mut wait = origins.waits[index as usize];
                wait.origin = self.number(wait.origin, floor);
                origins.waits[write.waits as usize] = wait;
                write.waits += 1;
            }
            for index in starts.row_waits..ends.row_waits {
                let wait = origins.row_waits[index as usize];
                meter.spend(32 * wait.len as usize);
                origins.row_waits[write.row_waits as usize] =
                    self.renumber_row(wait, origins, base, floor);
                write.row_waits += 1;
            }
            write.pool = base.pool + self.pool.len() as u32;
            origins.ends[kept] = write;
            let stride = origins.stride;
            origins
                .awaited
                .copy_within(origin * stride..(origin + 1) * stride, kept * stride);
            kept += 1;
        }
        origins.pool.truncate(base.pool as usize);
        origins.pool.extend_from_slice(&self.pool);
        origins.truncate(kept);
    }

    fn renumber_row(
        &mut self,
        wait: RowWait,
        origins: &Origins,
        base: Ends,
        floor: usize,
    ) -> RowWait {
        let start = self.pool.len();
        let mut first_word = None;
        for origin in set_bits(wait.first_word as usize, origins.row(&wait)) {
            let number = self.number(origin, floor);
            let word = start + (number / 64 - *first_word.get_or_insert(number / 64)) as usize;
            self.pool.resize(word + 1, 0);
            self.pool[word] |= 1 << (number % 64);
        }
        RowWait {
            first_word: first_word.unwrap_or(0),
            pool_start: base.pool + start as u32,
            len: (self.pool.len() - start) as u32,
            ..wait
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn only_the_origins_that_an_entry_leads_to_are_kept() {
        let meter = &mut Meter::new(Limits::new());
        let mut origins = Origins::waiting_from(&[&[0], &[1], &[2], &[1, 0], &[4]], meter);
        let (mut collector, mut entries) = (Collector::default(), [Entry::new(9, 4)]);
        (collector.collect(&mut origins, &mut entries, 1, meter)).unwrap();
        assert_eq!((origins.len(), entries), (3, [Entry::new(9, 2)]));
        assert!(
            origins
                .waits_at(2)
                .iter()
                .map(|wait| wait.origin)
                .eq([0, 1])
        );
    }
}
