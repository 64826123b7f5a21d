//! A column as one bit row of origins for each live symbol.

use alloc::vec::Vec;

use crate::limits::{Limit, Meter};

/// The numbers of the set bits of a row whose first word is word `first_word`.
pub(super) fn set_bits(first_word: usize, row: &[u64]) -> impl Iterator<Item = u32> + '_ {
    (first_word as u32..).zip(row).flat_map(|(index, &word)| {
        let rests = core::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| index * 64 + rest.trailing_zeros())
    })
}

#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub(super) symbol: u32,
    /// Every word outside `low..high` is zero.
    pub(super) low: usize,
    pub(super) high: usize,
    pub(super) bits: Vec<u64>,
}

impl Row {
    pub(super) fn used(&self) -> &[u64] {
        &self.bits[self.low..self.high]
    }
}

/// The rows of one column. They live in slots that are reused from column to column.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    /// The slot of each symbol. An entry is stale unless that slot is live and holds that symbol.
    slots: Vec<u32>,
    rows: Vec<Row>,
    live: usize,
    words: usize,
}

impl Rows {
    #[inline(always)]
    pub(super) fn live(&self) -> &[Row] {
        &self.rows[..self.live]
    }

    /// Empties the column, and makes room for this many symbols and origins.
    pub(super) fn reset(
        &mut self,
        symbols: usize,
        origins: usize,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        for row in &mut self.rows[..self.live] {
            row.bits[row.low..row.high].fill(0);
        }
        self.live = 0;
        self.words = origins.div_ceil(64);
        meter.lengthen(&mut self.slots, symbols, 0)
    }

    /// One word of the row of `symbol`, which is live.
    #[inline(always)]
    pub(super) fn word(&self, symbol: u32, word: usize) -> u64 {
        self.rows[self.slots[symbol as usize] as usize].bits[word]
    }

    /// ORs `bits` into the row of `symbol`, from word `first`.
    #[inline(always)]
    pub(super) fn merge(
        &mut self,
        symbol: u32,
        first: usize,
        bits: &[u64],
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let mut slot = self.slots[symbol as usize] as usize;
        if slot >= self.live || self.rows[slot].symbol != symbol {
            slot = self.open(symbol, first, meter)?;
        }
        let row = &mut self.rows[slot];
        row.low = row.low.min(first);
        row.high = row.high.max(first + bits.len());
        for (word, more) in row.bits[first..first + bits.len()].iter_mut().zip(bits) {
            *word |= more;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        symbol: u32,
        origin: u32,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.merge(symbol, origin as usize / 64, &[1 << (origin % 64)], meter)
    }

    #[inline(never)]
    fn open(&mut self, symbol: u32, first: usize, meter: &mut Meter) -> Result<usize, Limit> {
        let slot = self.live;
        meter.lengthen(&mut self.rows, slot + 1, Row::default())?;
        let row = &mut self.rows[slot];
        meter.lengthen(&mut row.bits, self.words, 0)?;
        (row.symbol, row.low, row.high) = (symbol, first, first);
        self.slots[symbol as usize] = slot as u32;
        self.live += 1;
        Ok(slot)
    }
}
