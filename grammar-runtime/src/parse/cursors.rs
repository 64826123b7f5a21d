//! Visiting the lexer's cursors in order, where tokens or gaps of several lengths lead to several.

use alloc::vec::Vec;

use super::tokens::{Cursor, Tokens};
use crate::limits::{Limit, Meter};

/// What waits at a few later cursors, the latest first.
pub(super) struct Queue<T>(Vec<(Cursor, Vec<T>)>);

impl<T> Queue<T> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes the earliest cursor, with what waits there.
    pub(super) fn pop(&mut self) -> Option<(Cursor, Vec<T>)> {
        self.0.pop()
    }

    pub(super) fn at(&mut self, cursor: Cursor) -> &mut Vec<T> {
        let index = self.0.partition_point(|(later, _)| *later > cursor);
        if self.0.get(index).is_none_or(|(known, _)| *known != cursor) {
            self.0.insert(index, (cursor, Vec::new()));
        }
        &mut self.0[index].1
    }
}

/// Where a gap that starts at `start` can end.
pub(super) fn gap_ends(
    tokens: &mut Tokens<'_>,
    start: Cursor,
    meter: &mut Meter,
) -> Result<Vec<Cursor>, Limit> {
    let (mut ends, mut edges, mut pending) = (Vec::new(), Vec::new(), Queue::<()>::new());
    pending.at(start);
    while let Some((cursor, _)) = pending.pop() {
        tokens.step(cursor, &|_| false, &mut edges, meter)?;
        if edges.is_empty() {
            ends.push(cursor);
        }
        for edge in &edges {
            pending.at(edge.to);
        }
    }
    Ok(ends)
}
