//! The buffers that a chart keeps for derivations.

use alloc::vec::Vec;

/// A logged move, and the place before the symbol that it looked at.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Step {
    pub(crate) back: u32,
    pub(crate) at: u32,
}

/// The log of moves, the stack, and the ranges of lexemes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) steps: Vec<Step>,
    pub(crate) records: Vec<u32>,
    pub(crate) ranges: Vec<[u32; 2]>,
}

impl Scratch {
    pub(crate) fn bytes(&self) -> usize {
        self.steps.capacity() * size_of::<Step>()
            + self.records.capacity() * size_of::<u32>()
            + self.ranges.capacity() * size_of::<[u32; 2]>()
    }
}
