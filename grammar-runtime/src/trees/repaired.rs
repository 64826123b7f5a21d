//! Making the tree of a repaired input a tree of the input itself.

use alloc::vec::Vec;
use core::iter::Peekable;
use core::ops::Range;

use super::branches::Branches;
use super::tree::{Derivation, ERROR, Leaves, MISSING, Tree};
use crate::input::Content;
use crate::limits::{Limit, Limits, Meter};
use crate::report::changes::Changes;

/// A node whose children are being copied.
struct Parent {
    code: u32,
    range: Range<usize>,
    /// The index after its last descendant in the old tree.
    past: usize,
    /// Its index in the new tree.
    index: usize,
}

/// The new tree.
struct NewTree<D: Iterator> {
    branches: Branches,
    /// The ranges that the repair took out, and that have no node yet.
    deletions: Peekable<D>,
    /// Where the last node ended, or the innermost parent started if that is later.
    at: usize,
    meter: Meter,
}

/// `tree` is that of `input` with the `changes`. The result has the ranges of `input`, marks the
/// tokens that were put in, and has an error node for each stretch that was taken out.
pub fn moved_back(
    tree: &Tree,
    changes: &Changes,
    input: Content<'_>,
    limits: Limits,
) -> Result<Tree, Limit> {
    u32::try_from(input.len()).map_err(|_| Limit::Allocation)?;
    let removed = changes.0.iter().map(|change| change.removed.clone());
    let deletions = removed.filter(|range| !range.is_empty());
    let mut copy = NewTree {
        branches: Branches::default(),
        deletions: deletions.clone().peekable(),
        at: 0,
        meter: Meter::new(limits),
    };
    let mut parents: Vec<Parent> = Vec::new();
    for index in 0..tree.branches.len() {
        while let Some(parent) = parents.pop_if(|parent| parent.past <= index) {
            copy.finish(parent)?;
        }
        let branch = tree.branches.get(index);
        let mut range = changes.range(branch.start as usize..branch.end() as usize);
        if let Some(parent) = parents.last() {
            // An empty node could stand on either side of a deletion.
            let within = |at: usize| at.clamp(copy.at, parent.range.end);
            range = within(range.start)..within(range.end);
            copy.add_errors(range.start)?;
            if tree.node(index).is_skip() {
                copy.add_skip(branch.shape.name, range)?;
                continue;
            }
            // An error node inside a leaf would leave the rest of that leaf's text with none.
            if tree.tables.is_lossless() && branch.shape.size == 1 {
                while copy
                    .deletions
                    .next_if(|inner| inner.end <= range.end)
                    .is_some()
                {}
            }
        } else {
            let hull = |all: Range<usize>, one: Range<usize>| {
                all.start.min(one.start)..all.end.max(one.end)
            };
            range = deletions.clone().fold(range, hull);
        }
        let is_missing = branch.shape.size == 1 && branch.shape.len > 0 && range.is_empty();
        copy.at = range.start;
        let parent = Parent {
            code: branch.shape.name | if is_missing { MISSING } else { 0 },
            range,
            past: index + branch.shape.size as usize,
            index: copy.branches.len(),
        };
        // Its size is known only once its children have been copied.
        copy.branches.push(0, [0; 2], 1, &mut copy.meter)?;
        copy.meter.push(&mut parents, parent)?;
    }
    while let Some(parent) = parents.pop() {
        copy.finish(parent)?;
    }
    copy.branches.labels = tree.branches.labels.clone();
    let leaves = Leaves::copy(input, &mut copy.meter)?;
    Ok(Tree::new(
        tree.tables.clone(),
        copy.branches,
        Derivation::OfLeaves,
        leaves,
    ))
}

impl<D: Iterator<Item = Range<usize>>> NewTree<D> {
    /// Adds an error node for each deletion that is over by the offset `end`.
    fn add_errors(&mut self, end: usize) -> Result<(), Limit> {
        while let Some(range) = self.deletions.next_if(|range| range.end <= end) {
            self.add_leaf(ERROR, range)?;
        }
        Ok(())
    }

    /// Adds a leaf for each part of a skip that the input has. Skips on both sides of a deletion
    /// may have become one, and a repair may have put in a whole one.
    fn add_skip(&mut self, code: u32, mut rest: Range<usize>) -> Result<(), Limit> {
        while !rest.is_empty() {
            let next = self.deletions.peek().map_or(rest.end, |next| next.start);
            if rest.start < next {
                self.add_leaf(code, rest.start..next.min(rest.end))?;
            } else if let Some(deletion) = self.deletions.next() {
                self.add_leaf(ERROR, deletion)?;
            }
            rest.start = self.at;
        }
        Ok(())
    }

    fn finish(&mut self, parent: Parent) -> Result<(), Limit> {
        self.add_errors(parent.range.end)?;
        self.at = parent.range.end;
        let range = [parent.range.start as u32, parent.range.end as u32];
        let size = (self.branches.len() - parent.index) as u32;
        (self.branches).replace(parent.index, parent.code, range, size, &mut self.meter)
    }

    fn add_leaf(&mut self, code: u32, range: Range<usize>) -> Result<(), Limit> {
        self.at = range.end;
        let range = [range.start as u32, range.end as u32];
        self.branches.push(code, range, 1, &mut self.meter)
    }
}
