//! A tree from the events of a derivation.
//!
//! Events come from the last to the first, which is just the reverse of the order in which a tree
//! stores its nodes, if each node is written when its start is reached.

use alloc::vec::Vec;

use super::branches::Branches;
use crate::derive::tables::{Event, ParseTables, Root};
use crate::derive::{Places, Sink};
use crate::limits::{Limit, Meter};

/// A node whose end has been seen.
#[derive(Clone, Copy)]
struct Ended {
    name: u32,
    end: u32,
    /// How many nodes came after it.
    later: u32,
}

#[derive(Default)]
pub(super) struct Building {
    branches: Branches,
    ended: Vec<Ended>,
    /// For each `Drop` that awaits its `Open`, how many nodes had ended before it.
    frames: Vec<u32>,
    /// The range of all the input but the gaps at its ends.
    whole: Option<[u32; 2]>,
    has_empty_node: bool,
}

impl Sink for Building {
    #[inline(always)]
    fn event(
        &mut self,
        event: Event,
        at: u32,
        places: Places<'_>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        match event {
            Event::Leaf(name) => {
                self.branches
                    .push_front(name, places.around(at - 1, at), 1, meter)
            }
            Event::Drop => meter.push(&mut self.frames, self.ended.len() as u32),
            Event::Close(name) => meter.push(
                &mut self.ended,
                Ended {
                    name,
                    end: at,
                    later: self.branches.len() as u32,
                },
            ),
            _ => {
                let first = self.frames.pop().unwrap_or_default() as usize;
                for &Ended { name, end, later } in self.ended[first..].iter().rev() {
                    let [start, end] = places.between(at, end);
                    let size = self.branches.len() as u32 + 1 - later;
                    self.has_empty_node |= start == end;
                    self.branches.push_front(name, [start, end], size, meter)?;
                }
                self.ended.truncate(first);
                Ok(())
            }
        }
    }

    fn expect(&mut self, steps: usize, meter: &mut Meter) {
        self.branches.expect(steps + steps / 4, meter);
    }

    fn begin(&mut self, places: Places<'_>) {
        if let Places::Lexemes(ranges) = places {
            self.whole = Some(places.between(0, ranges.len() as u32 - 1));
        }
    }
}

impl Building {
    /// `len` is that of the input.
    pub(super) fn finish(
        mut self,
        view: &ParseTables,
        len: usize,
        meter: &mut Meter,
    ) -> Result<Branches, Limit> {
        let [start, end] = self.whole.unwrap_or([0, len as u32]);
        let count = self.branches.len() as u32;
        let has_root = count > 0
            && match view.root {
                Root::Added => false,
                Root::Own => true,
                Root::AddedIfNeeded => {
                    let top = self.branches.get(0);
                    (top.start, top.end(), top.shape.size) == (start, end, count)
                }
            };
        if !has_root {
            self.branches
                .push_front(view.start, [start, end], count + 1, meter)?;
        }
        if self.whole.is_some() && self.has_empty_node {
            keep_within_parents(&mut self.branches, meter)?;
        }
        Ok(self.branches)
    }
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
