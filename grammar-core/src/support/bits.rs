//! Sets of small numbers, as rows of 32-bit words.

/// Equally long rows, end to end.
#[derive(Clone, Debug)]
pub(crate) struct BitRows {
    stride: usize,
    words: Vec<u32>,
}

impl BitRows {
    pub(crate) fn new(rows: usize, bits: usize) -> Self {
        let stride = bits.div_ceil(32).max(1);
        Self {
            stride,
            words: vec![0; rows * stride],
        }
    }

    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// All the rows, end to end.
    pub(crate) fn words(&self) -> &[u32] {
        &self.words
    }

    pub(crate) fn row(&self, row: u32) -> &[u32] {
        &self.words[row as usize * self.stride..][..self.stride]
    }

    pub(crate) fn row_mut(&mut self, row: u32) -> &mut [u32] {
        &mut self.words[row as usize * self.stride..][..self.stride]
    }

    /// Adds row `from` to row `into`.
    pub(crate) fn merge(&mut self, into: u32, from: u32) {
        let range = |row: u32| row as usize * self.stride..(row as usize + 1) * self.stride;
        let ranges = [range(into), range(from)];
        if let Ok([into, from]) = self.words.get_disjoint_mut(ranges) {
            unite(into, from);
        }
    }
}

pub(crate) fn insert(row: &mut [u32], bit: u32) {
    row[bit as usize / 32] |= 1 << (bit % 32);
}

pub(crate) fn contains(row: &[u32], bit: u32) -> bool {
    row[bit as usize / 32] >> (bit % 32) & 1 != 0
}

/// An indexed loop, which unoptimised is several times quicker than zipped iterators.
pub(crate) fn unite(into: &mut [u32], from: &[u32]) {
    let mut word = from.len();
    while word > 0 {
        word -= 1;
        into[word] |= from[word];
    }
}

/// The members, ascending.
pub(crate) fn members(row: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut found = Vec::new();
    for (index, mut word) in (0..).zip(row) {
        while word != 0 {
            found.push(index * 32 + word.trailing_zeros());
            word &= word - 1;
        }
    }
    found
}
