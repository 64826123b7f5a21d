//! The nodes of a tree, in eight bytes each.
//!
//! A standard's grammar makes about one node for each byte, and most of the time for such a tree
//! goes on touching its memory for the first time. Nearly all nodes are small, so they are packed.

use alloc::vec::Vec;

use super::labels::LabelSets;
use crate::limits::{Limit, Meter};

/// One node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Branch {
    pub(crate) start: u32,
    pub(crate) shape: Shape,
}

impl Branch {
    pub(crate) fn end(self) -> u32 {
        self.start + self.shape.len
    }
}

/// All of a node but its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) name: u32,
    /// How much of the input it covers.
    pub(crate) len: u32,
    /// The number of nodes in its subtree, itself included.
    pub(crate) size: u32,
}

/// The bits of a packed shape's `len`, and of its `size`.
const COUNT_BITS: u32 = 9;
const COUNT_LIMIT: u32 = 1 << COUNT_BITS;
/// A code from here on is the index of a shape that is too large to pack.
const FIRST_LARGE: u32 = 1 << 31;
const NAME_LIMIT: u32 = FIRST_LARGE >> (2 * COUNT_BITS);

impl Shape {
    #[inline(always)]
    fn packed(self) -> Option<u32> {
        let fits = (self.len | self.size) < COUNT_LIMIT && self.name < NAME_LIMIT;
        fits.then(|| (self.name * COUNT_LIMIT + self.len) * COUNT_LIMIT + self.size)
    }

    #[inline(always)]
    fn unpack(code: u32) -> Self {
        Self {
            name: code / COUNT_LIMIT / COUNT_LIMIT,
            len: code / COUNT_LIMIT % COUNT_LIMIT,
            size: code % COUNT_LIMIT,
        }
    }
}

#[derive(Clone, Copy)]
struct Stored {
    start: u32,
    code: u32,
}

/// A list of nodes. A tree has them in pre-order.
#[derive(Clone, Default)]
pub(crate) struct Branches {
    nodes: Vec<Stored>,
    large: Vec<Shape>,
    /// What the codes of its nodes refer to, if it has fields.
    pub(super) labels: LabelSets,
}

impl Branches {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Makes room for about `len` nodes in all, if that is cheap.
    pub(crate) fn expect(&mut self, len: usize, meter: &mut Meter) {
        meter.expect(&mut self.nodes, len);
    }

    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        name: u32,
        [start, end]: [u32; 2],
        size: u32,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let len = end - start;
        let code = self.code_of(Shape { name, len, size }, meter)?;
        meter.push(&mut self.nodes, Stored { start, code })
    }

    #[inline(always)]
    pub(super) fn replace(
        &mut self,
        index: usize,
        name: u32,
        [start, end]: [u32; 2],
        size: u32,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let len = end - start;
        let code = self.code_of(Shape { name, len, size }, meter)?;
        self.nodes[index] = Stored { start, code };
        Ok(())
    }

    #[inline(always)]
    fn code_of(&mut self, shape: Shape, meter: &mut Meter) -> Result<u32, Limit> {
        if let Some(code) = shape.packed() {
            return Ok(code);
        }
        core::hint::cold_path();
        meter.push(&mut self.large, shape)?;
        Ok(FIRST_LARGE + self.large.len() as u32 - 1)
    }

    /// Adds nodes with one range, each the parent of the one before. The first has this `size`.
    #[inline(always)]
    pub(super) fn push_chain(
        &mut self,
        names: impl ExactSizeIterator<Item = u32>,
        [start, end]: [u32; 2],
        size: u32,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        meter.reserve(&mut self.nodes, names.len())?;
        let len = end - start;
        for (name, size) in names.zip(size..) {
            let code = self.code_of(Shape { name, len, size }, meter)?;
            self.nodes.push(Stored { start, code });
        }
        Ok(())
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.nodes.truncate(len);
    }

    pub(super) fn reverse(&mut self) {
        self.nodes.reverse();
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Branch {
        let Stored { start, code } = self.nodes[index];
        let shape = match code.checked_sub(FIRST_LARGE) {
            Some(number) => self.large[number as usize],
            None => Shape::unpack(code),
        };
        Branch { start, shape }
    }

    pub(crate) fn move_to(&mut self, index: usize, start: u32) {
        self.nodes[index].start = start;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn nodes_on_both_sides_of_each_limit_come_back() {
        let (mut branches, mut meter) = (Branches::default(), Meter::new(Limits::new()));
        let counts = [0, 1, COUNT_LIMIT - 1, COUNT_LIMIT, 1 << 30];
        let mut pushed = Vec::new();
        for name in [0, NAME_LIMIT - 1, NAME_LIMIT, u32::MAX] {
            for (len, size) in counts
                .iter()
                .flat_map(|&len| counts.map(|size| (len, size)))
            {
                let start = pushed.len() as u32;
                branches
                    .push(name, [start, start + len], size, &mut meter)
                    .unwrap();
                let shape = Shape { name, len, size };
                pushed.push(Branch { start, shape });
            }
        }
        assert!(
            (0..branches.len())
                .map(|index| branches.get(index))
                .eq(pushed)
        );
        assert_eq!(branches.len() - branches.large.len(), 2 * 3 * 3);
    }
}
