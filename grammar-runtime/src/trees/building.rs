//! A tree from the events of a derivation.

use alloc::vec::Vec;

use super::branches::Branches;
use super::pieces::Pieces;
use super::refining::refined;
use crate::input::Content;
use crate::limits::{Limit, Meter};
use crate::parse::events::{Chain, Events, Places};
use crate::parse::tables::{ParseTables, Root};

/// Nodes that have been met at their end, and wait for their start.
#[derive(Clone, Copy)]
struct Open<'a> {
    chain: Chain<'a>,
    /// How many nodes come after their last descendant.
    later: u32,
}

/// A node for each `Finish` and `Leaf`, in reverse pre-order.
#[derive(Default)]
pub(super) struct Backwards {
    pub(super) branches: Branches,
    /// The indices of the nodes that cover no input.
    empties: Vec<u32>,
}

impl Backwards {
    /// Only a `Start` tells where nodes belong in pre-order, and only their `Finish`es how many
    /// they are. Read backwards, both are known at the `Start`, so each node is written once.
    pub(super) fn of(
        events: &Events,
        places: Places<'_>,
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        let (mut branches, mut empties) = (Branches::default(), Vec::new());
        branches.expect(events.size_hint(), meter);
        let mut open: Vec<Open<'_>> = Vec::new();
        events.try_for_each_chain(
            #[inline(always)]
            |chain| {
                let event = chain.last;
                if event.is_leaf() {
                    let range = places.around(event.at - 1, event.at);
                    branches.push(event.code(), range, 1, meter)?;
                } else if !event.is_start() {
                    let later = branches.len() as u32;
                    meter.push(&mut open, Open { chain, later })?;
                } else {
                    while let Some(Open { chain, later }) = open.pop() {
                        if chain.last.is_finish() {
                            let range = places.between(event.at, chain.last.at);
                            let size = branches.len() as u32 + 1 - later;
                            branches.push_chain(chain.inner_codes(), range, size, meter)?;
                            let size = branches.len() as u32 + 1 - later;
                            branches.push(chain.last.code(), range, size, meter)?;
                            if range[0] == range[1] && matches!(places, Places::Tokens(_)) {
                                meter.push(&mut empties, branches.len() as u32 - 1)?;
                            }
                        }
                        if chain.last.releases() {
                            break;
                        }
                    }
                }
                Ok(())
            },
        )?;
        Ok(Self { branches, empties })
    }
}

/// The nodes of the tree that `events` describe, in pre-order. `content` is the input.
pub(super) fn build(
    view: &ParseTables,
    events: &Events,
    content: Content<'_>,
    meter: &mut Meter,
) -> Result<Branches, Limit> {
    let places = events.places(content);
    let Backwards {
        mut branches,
        empties,
    } = Backwards::of(events, places, meter)?;
    let [start, end] = match places {
        Places::Tokens(ranges) => places.between(0, ranges.len() as u32 - 1),
        _ => [0, content.len() as u32],
    };
    let count = branches.len() as u32;
    let has_root = count > 0
        && match view.root {
            Root::Added => false,
            Root::Own => true,
            Root::AddedIfNeeded => {
                let top = branches.get(branches.len() - 1);
                let is_unnamed = view.names.get(top.shape.name as usize).is_empty();
                (top.start, top.end(), top.shape.size) == (start, end, count) && !is_unnamed
            }
        };
    if !has_root {
        branches.push(view.start, [start, end], count + 1, meter)?;
    }
    branches.reverse();
    let last = branches.len() - 1;
    let empties = empties.iter().rev().map(|&index| last - index as usize);
    keep_within_parents(&mut branches, empties, meter)?;
    let Some(kinds) = view.kinds.as_deref().filter(|kinds| kinds.changes_nodes()) else {
        return Ok(branches);
    };
    let pieces = || Pieces::new(content, kinds, view.scanner.as_deref(), &events.tokens);
    let code_count = view.names.len() as u32;
    refined(
        &branches,
        kinds,
        code_count,
        kinds.is_lossless.then(pieces),
        meter,
    )
}

/// Moves each empty node into its parent's range. Such a node stands after a gap, which the
/// parent's range leaves out if nothing of the parent follows. `empties` ascend, and include the
/// outermost node of each empty chain.
fn keep_within_parents(
    branches: &mut Branches,
    empties: impl Iterator<Item = usize>,
    meter: &mut Meter,
) -> Result<(), Limit> {
    // The nodes round the one at `index`, each as the index past its descendants and its end.
    let (mut parents, mut index): (Vec<(usize, u32)>, usize) = (Vec::new(), 0);
    for empty in empties {
        let past_empty = empty + branches.get(empty).shape.size as usize;
        while index < past_empty {
            let branch = branches.get(index);
            let past = index + branch.shape.size as usize;
            if past <= empty {
                index = past;
                continue;
            }
            while parents.last().is_some_and(|parent| parent.0 <= index) {
                parents.pop();
            }
            let end = parents.last().map_or(u32::MAX, |parent| parent.1);
            if end < branch.end() {
                branches.move_to(index, end);
            }
            meter.push(&mut parents, (past, end.min(branch.end())))?;
            index += 1;
        }
    }
    Ok(())
}
