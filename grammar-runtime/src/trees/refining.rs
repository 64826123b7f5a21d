//! Giving a tree its fields, and the leaves that make it lossless.
//!
//! The plain builder makes a node of every event, labels included. This pass copies those nodes in
//! order. It leaves out each label's node and marks its children, and fills what no node covers.

use alloc::vec::Vec;

use super::branches::Branches;
use super::labels::LabelSet;
use super::pieces::Pieces;
use super::tree::ERROR;
use crate::limits::{Limit, Meter};
use crate::tables::kinds::{CodeInfo, FieldId, Kinds, NodeRole};

/// A node or a label whose children are being copied.
#[derive(Clone, Copy)]
struct Open {
    /// Its index in the plain tree, and the index after its last descendant there.
    first: usize,
    past: usize,
    range: [u32; 2],
    /// For a node: its index in the new tree, and its code there.
    node: Option<(usize, u32)>,
    /// The labels that all its children are under.
    labels: LabelSet,
    /// A further label for its first child, and one for its last.
    end_fields: [Option<FieldId>; 2],
}

struct Refiner<'a> {
    kinds: &'a Kinds,
    code_count: u32,
    pieces: Option<Pieces<'a>>,
    branches: Branches,
    meter: &'a mut Meter,
}

/// Copies the `plain` tree, which is in pre-order and has a rule at its root. A lossless tree also
/// gets the leaves of `pieces`.
pub(super) fn refined<'a>(
    plain: &Branches,
    kinds: &'a Kinds,
    code_count: u32,
    pieces: Option<Pieces<'a>>,
    meter: &'a mut Meter,
) -> Result<Branches, Limit> {
    let (root, mut branches) = (plain.get(0), Branches::default());
    branches.expect(
        plain.len() + pieces.as_ref().map_or(0, Pieces::size_hint),
        meter,
    );
    let range = match &pieces {
        Some(pieces) => [0, pieces.end()],
        None => [root.start, root.end()],
    };
    let mut refiner = Refiner {
        kinds,
        code_count,
        pieces,
        branches,
        meter,
    };
    let mut outer: Vec<Open> = Vec::new();
    let info = kinds.info(root.shape.name);
    let mut parent = refiner.open(0..plain.len(), range, root.shape.name, info)?;
    for index in 1..plain.len() {
        while parent.past <= index {
            refiner.close(parent)?;
            parent = outer.pop().unwrap_or(parent);
        }
        let branch = plain.get(index);
        let (past, range) = (
            index + branch.shape.size as usize,
            [branch.start, branch.end()],
        );
        refiner.fill(branch.start, parent.labels)?;

        let mut labels = parent.labels;
        if parent.end_fields[0].is_some() && index == parent.first + 1 {
            labels = refiner.with_label(labels, parent.end_fields[0])?;
        }
        if parent.end_fields[1].is_some() && past == parent.past {
            labels = refiner.with_label(labels, parent.end_fields[1])?;
        }
        let info = kinds.info(branch.shape.name);
        let child = match info.role {
            NodeRole::Label => Open {
                first: index,
                past,
                range,
                node: None,
                labels: refiner.with_label(labels, info.first_field)?,
                end_fields: [None; 2],
            },
            NodeRole::Rule => {
                let code = refiner.code(branch.shape.name, labels)?;
                refiner.open(index..past, range, code, info)?
            }
            NodeRole::Token | NodeRole::Skip => {
                refiner.add_token(branch.shape.name, labels, range)?;
                continue;
            }
        };
        refiner.meter.push(&mut outer, parent)?;
        parent = child;
    }
    for open in [parent].into_iter().chain(outer.into_iter().rev()) {
        refiner.close(open)?;
    }
    Ok(refiner.branches)
}

impl Refiner<'_> {
    #[inline(always)]
    fn with_label(&mut self, labels: LabelSet, field: Option<FieldId>) -> Result<LabelSet, Limit> {
        self.branches.labels.with(labels, field, self.meter)
    }

    /// The code of a node that has this `plain` code and is under these `labels`.
    #[inline(always)]
    fn code(&self, plain: u32, labels: LabelSet) -> Result<u32, Limit> {
        let code = u64::from(plain) + u64::from(labels.0) * u64::from(self.code_count);
        let fits = code < u64::from(ERROR);
        fits.then_some(code as u32).ok_or(Limit::Allocation)
    }

    /// Adds a node whose size is not known yet. `indices` has it and its descendants.
    #[inline(always)]
    fn open(
        &mut self,
        indices: core::ops::Range<usize>,
        range: [u32; 2],
        code: u32,
        info: CodeInfo,
    ) -> Result<Open, Limit> {
        let node = Some((self.branches.len(), code));
        self.branches.push(0, [0; 2], 1, self.meter)?;
        Ok(Open {
            first: indices.start,
            past: indices.end,
            range,
            node,
            labels: LabelSet::default(),
            end_fields: [info.first_field, info.last_field],
        })
    }

    #[inline(always)]
    fn close(&mut self, open: Open) -> Result<(), Limit> {
        self.fill(open.range[1], open.labels)?;
        let Some((index, code)) = open.node else {
            return Ok(());
        };
        let size = (self.branches.len() - index) as u32;
        self.branches
            .replace(index, code, open.range, size, self.meter)
    }

    #[inline(always)]
    fn add_token(&mut self, plain: u32, labels: LabelSet, range: [u32; 2]) -> Result<(), Limit> {
        if let Some(pieces) = &mut self.pieces {
            pieces.pass(range[1]);
        }
        let code = self.code(plain, labels)?;
        self.branches.push(code, range, 1, self.meter)
    }

    /// Adds a leaf for each literal and skip before the offset `end` that has none yet. Only the
    /// literals are under the `labels`.
    #[inline(always)]
    fn fill(&mut self, end: u32, labels: LabelSet) -> Result<(), Limit> {
        if self.pieces.as_ref().is_none_or(|pieces| pieces.at() >= end) {
            return Ok(());
        }
        let literal = self.code(self.kinds.literal, labels)?;
        match &mut self.pieces {
            Some(pieces) => pieces.add_leaves(end, literal, &mut self.branches, self.meter),
            None => Ok(()),
        }
    }
}
