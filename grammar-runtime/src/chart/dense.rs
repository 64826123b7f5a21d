//! The bit-parallel kernel, for columns with many origins.

use alloc::vec::Vec;

use super::lanes::Lanes;
use super::origins::Origins;
use super::rows::{Row, Rows};
use super::sparse::seed;
use crate::limits::{Limit, Meter};
use crate::tables::Tables;

/// The origins at which one group of symbols passes the left-corner filter.
#[derive(Clone, Debug, Default)]
struct Predicted {
    bits: Vec<u64>,
    /// How many origins `bits` covers.
    seen: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Dense {
    pub(super) rows: Rows,
    next_rows: Rows,
    /// The slot of each row that can complete, and its bits already handled in the present word.
    completing: Vec<(usize, u64)>,
    masked: Vec<u64>,
    /// The summary of the waits in each word of 64 origins.
    lanes: Vec<Lanes>,
    /// The `lanes` from here on are clear, and kept only for their memory.
    lanes_used: usize,
    /// For each group of symbols, the origins where it may start.
    predicted: Vec<Predicted>,
    /// The first origin that has changed since `lanes` and `predicted` were made.
    stale_from: Option<usize>,
}

impl Dense {
    /// Notes that origins from `first` on are gone or renumbered.
    pub(super) fn forget(&mut self, first: usize) {
        self.stale_from = Some(self.stale_from.map_or(first, |known| known.min(first)));
    }

    /// Adds every parent that the column's entries complete.
    pub(super) fn complete(
        &mut self,
        tables: &Tables,
        origins: &Origins,
        next: Option<&[u32]>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        if let Some(first) = self.stale_from.take() {
            self.lanes[..self.lanes_used]
                .iter_mut()
                .skip(first / 64)
                .for_each(Lanes::clear);
            self.lanes_used = self.lanes_used.min(first / 64);
            meter.spend(self.predicted.len() / 4);
            for predicted in &mut self.predicted {
                predicted.seen = predicted.seen.min(first);
            }
        }
        meter.lengthen(
            &mut self.lanes,
            origins.len().div_ceil(64),
            Lanes::default(),
        )?;
        self.lanes_used = self.lanes_used.max(origins.len().div_ceil(64));
        self.complete_words(tables, origins, next, meter)
    }

    /// Completes the entries a word of origins at a time. Completion only adds earlier origins, so
    /// the words are settled from the last to the first.
    fn complete_words(
        &mut self,
        tables: &Tables,
        origins: &Origins,
        next: Option<&[u32]>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.completing.clear();
        let mut slots_seen = 0;
        let mut word = origins.len().div_ceil(64) - 1;
        loop {
            let mut progress = true;
            while core::mem::take(&mut progress) {
                for slot in slots_seen..self.rows.live().len() {
                    if tables.completes(self.rows.live()[slot].symbol, next) {
                        meter.push(&mut self.completing, (slot, 0))?;
                    }
                }
                slots_seen = self.rows.live().len();
                meter.spend(self.completing.len());
                for index in 0..self.completing.len() {
                    let (slot, handled) = &mut self.completing[index];
                    let row = &self.rows.live()[*slot];
                    let fresh = row.bits[word] & !*handled;
                    if fresh != 0 {
                        *handled |= fresh;
                        progress = true;
                        self.complete_bits(row.symbol, word, fresh, origins, meter)?;
                    }
                }
            }
            let mut below = 0;
            for (slot, handled) in &mut self.completing {
                *handled = 0;
                let row = &self.rows.live()[*slot];
                if row.low < word {
                    below = below.max(row.high.min(word));
                }
            }
            let Some(earlier) = below.checked_sub(1) else {
                return Ok(());
            };
            word = earlier;
        }
    }

    /// Completes `symbol` at the origins `bits` of one word.
    #[inline(always)]
    fn complete_bits(
        &mut self,
        symbol: u32,
        word: usize,
        mut bits: u64,
        origins: &Origins,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let lanes = &mut self.lanes[word];
        let mut steps = lanes.update(word, origins, meter)?;
        let regular = bits & !lanes.irregular;
        for lane in lanes.lanes() {
            let found = regular & lane.mask;
            if lane.awaited == symbol && found != 0 {
                let (here, before) = (found >> lane.distance, found << (64 - lane.distance));
                if here != 0 {
                    self.rows.merge(lane.parent, word, &[here], meter)?;
                }
                if before != 0 {
                    self.rows.merge(lane.parent, word - 1, &[before], meter)?;
                }
                steps += 2;
            }
        }
        bits &= lanes.irregular;
        if bits != 0 {
            let bundles = || {
                lanes
                    .bundles()
                    .iter()
                    .filter(|bundle| bundle.awaited == symbol)
            };
            let (found, wanted) = (
                self.rows.word(symbol, word),
                bundles().fold(0, |all, bundle| all | bundle.mask),
            );
            if found & wanted == wanted && bits & wanted & !lanes.unbundled != 0 {
                for bundle in bundles() {
                    self.rows.merge(
                        bundle.parent,
                        bundle.low,
                        &bundle.origins[bundle.low..],
                        meter,
                    )?;
                    steps += 2 + (bundle.origins.len() - bundle.low) / 8;
                }
                bits &= lanes.unbundled;
            }
            bits &= wanted | lanes.unbundled;
        }
        while bits != 0 {
            let origin = word * 64 + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            for wait in origins.waits_for(symbol, origin) {
                self.rows.insert(wait.parent, wait.origin, meter)?;
                steps += 1;
            }
            for wait in origins.row_waits_at(origin) {
                if wait.awaited == symbol {
                    self.rows.merge(
                        wait.parent,
                        wait.first_word as usize,
                        origins.row(wait),
                        meter,
                    )?;
                    steps += wait.len as usize / 8;
                }
                steps += 1;
            }
            steps += 1;
        }
        meter.spend(steps);
        Ok(())
    }

    /// Reads a symbol of these `classes`, turning a completed column into the next one.
    pub(super) fn advance(
        &mut self,
        tables: &Tables,
        origins: &mut Origins,
        classes: &[u32],
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.next_rows
            .reset(tables.groups.len(), origins.len() + 1, meter)?;
        meter.lengthen(
            &mut self.predicted,
            tables.ancestors.len(),
            Predicted::default(),
        )?;
        for row in self.rows.live() {
            let shifts = tables
                .shifts
                .records(row.symbol)
                .map(|[set, parent]| (set, None, parent));
            let waits = tables
                .waits
                .records(row.symbol)
                .map(|[set, awaited, parent]| (set, Some(awaited), parent));
            for (set, awaited, parent) in shifts.chain(waits) {
                meter.spend(1);
                if !tables.sets.meets(set, classes) {
                    continue;
                }
                let predicted = &mut self.predicted[tables.groups.get(parent as usize) as usize];
                predicted.update(tables, parent, origins, meter)?;
                let Some((first, bits)) = predicted.filter(row, &mut self.masked, meter)? else {
                    continue;
                };
                match awaited {
                    Some(awaited) => origins.add_row([awaited, parent], first, bits, meter)?,
                    None => self.next_rows.merge(parent, first, bits, meter)?,
                }
            }
        }
        core::mem::swap(&mut self.rows, &mut self.next_rows);
        seed(tables, origins, classes, meter, |symbol, origin, meter| {
            self.rows.insert(symbol, origin, meter)
        })
    }
}

impl Predicted {
    fn update(
        &mut self,
        tables: &Tables,
        symbol: u32,
        origins: &Origins,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        meter.lengthen(&mut self.bits, origins.len().div_ceil(64), 0)?;
        meter.spend(origins.len() - self.seen);
        for origin in self.seen..origins.len() {
            let passes = u64::from(tables.predicts(origins.awaited_at(origin), symbol));
            let word = &mut self.bits[origin / 64];
            *word = *word & !(1 << (origin % 64)) | passes << (origin % 64);
        }
        self.seen = origins.len();
        Ok(())
    }

    /// The origins of `row` that pass the left-corner filter, as the index of a first word and the
    /// bits from there on.
    fn filter<'a>(
        &self,
        row: &Row,
        masked: &'a mut Vec<u64>,
        meter: &mut Meter,
    ) -> Result<Option<(usize, &'a [u64])>, Limit> {
        masked.clear();
        meter.reserve(masked, row.used().len())?;
        meter.spend(2 + row.used().len() / 4);
        masked.extend(
            row.used()
                .iter()
                .zip(&self.bits[row.low..])
                .map(|(bits, passing)| bits & passing),
        );
        let first = masked.iter().position(|&word| word != 0);
        let last = masked.iter().rposition(|&word| word != 0);
        Ok(first
            .zip(last)
            .map(|(first, last)| (row.low + first, &masked[first..=last])))
    }
}
