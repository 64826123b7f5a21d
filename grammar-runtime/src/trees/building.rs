//! A tree from the events of a derivation.

use alloc::vec::Vec;

use super::branches::Branches;
use super::pieces::Pieces;
use super::refining::refined;
use crate::input::Content;
use crate::limits::{Limit, Meter};
use crate::parse::events::{Events, Places};
use crate::parse::tables::{ParseTables, Root};

/// Where some nodes started, and how many nodes had finished before.
#[derive(Clone, Copy, Default)]
struct Start {
    at: u32,
    finished: u32,
}

/// Adds a node for each `Finish` and `Leaf`, each after its children. Returns whether any is empty.
pub(crate) fn add_nodes(
    branches: &mut Branches,
    events: &Events,
    places: Places<'_>,
    meter: &mut Meter,
) -> Result<bool, Limit> {
    branches.expect(events.size_hint() + events.size_hint() / 4, meter);
    let (mut innermost, mut outer) = (Start::default(), Vec::new());
    let (mut batches, mut has_empty_node) = (events.batches(), false);
    while let Some(batch) = batches.next_batch() {
        for event in batch {
            let (at, finished) = (event.at, branches.len() as u32);
            if event.is_leaf() {
                branches.push(event.code(), places.around(at - 1, at), 1, meter)?;
            } else if event.is_finish() {
                let [start, end] = places.between(innermost.at, at);
                let size = finished + 1 - innermost.finished;
                has_empty_node |= start == end;
                branches.push(event.code(), [start, end], size, meter)?;
            } else if event.is_start() {
                meter.push(&mut outer, innermost)?;
                innermost = Start { at, finished };
            }
            if event.releases() {
                innermost = outer.pop().unwrap_or_default();
            }
        }
    }
    Ok(has_empty_node)
}

/// The nodes of the tree that `events` describe, in pre-order. `content` is the input.
pub(super) fn build(
    view: &ParseTables,
    events: &Events,
    content: Content<'_>,
    meter: &mut Meter,
) -> Result<Branches, Limit> {
    let (places, mut branches) = (events.places(content), Branches::default());
    let has_empty_node = add_nodes(&mut branches, events, places, meter)?;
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
    branches.put_parents_first(meter)?;
    if has_empty_node && matches!(places, Places::Tokens(_)) {
        keep_within_parents(&mut branches, meter)?;
    }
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

/// An empty node stands after a gap, which its parent leaves out if nothing of it follows.
fn keep_within_parents(branches: &mut Branches, meter: &mut Meter) -> Result<(), Limit> {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..branches.len() {
        while let Some(&parent) = open.last()
            && parent + branches.get(parent).shape.size as usize <= index
        {
            open.pop();
        }
        if let Some(&parent) = open.last() {
            let end = branches.get(parent).end();
            if end < branches.get(index).end() {
                branches.move_to(index, end);
            }
        }
        meter.push(&mut open, index)?;
    }
    Ok(())
}
