//! A tree from the events of a derivation.
//!
//! Events come from the last to the first, which is just the reverse of the order in which a tree
//! stores its nodes, if each node is written when its start is reached.

use alloc::vec::Vec;

use super::tree::Branch;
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
pub(super) struct Branches {
    reversed: Vec<Branch>,
    ended: Vec<Ended>,
    /// For each `Drop` that awaits its `Open`, how many nodes had ended before it.
    frames: Vec<u32>,
    /// The range of all the input but the gaps at its ends.
    whole: Option<[u32; 2]>,
    has_empty_node: bool,
}

impl Sink for Branches {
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
                let [start, end] = places.around(at - 1, at);
                meter.push(
                    &mut self.reversed,
                    Branch {
                        name,
                        start,
                        end,
                        size: 1,
                    },
                )
            }
            Event::Drop => meter.push(&mut self.frames, self.ended.len() as u32),
            Event::Close(name) => meter.push(
                &mut self.ended,
                Ended {
                    name,
                    end: at,
                    later: self.reversed.len() as u32,
                },
            ),
            _ => {
                let first = self.frames.pop().unwrap_or_default() as usize;
                for &Ended { name, end, later } in self.ended[first..].iter().rev() {
                    let ([start, end], size) = (
                        places.between(at, end),
                        self.reversed.len() as u32 + 1 - later,
                    );
                    self.has_empty_node |= start == end;
                    meter.push(
                        &mut self.reversed,
                        Branch {
                            name,
                            start,
                            end,
                            size,
                        },
                    )?;
                }
                self.ended.truncate(first);
                Ok(())
            }
        }
    }

    fn expect(&mut self, steps: usize, meter: &mut Meter) {
        meter.expect(&mut self.reversed, steps + steps / 4);
    }

    fn begin(&mut self, places: Places<'_>) {
        if let Places::Lexemes(ranges) = places {
            self.whole = Some(places.between(0, ranges.len() as u32 - 1));
        }
    }
}

impl Branches {
    /// `len` is that of the input.
    pub(super) fn finish(
        mut self,
        view: &ParseTables,
        len: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Branch>, Limit> {
        let ([start, end], count) = (
            self.whole.unwrap_or([0, len as u32]),
            self.reversed.len() as u32,
        );
        let has_root = match (view.root, self.reversed.last()) {
            (Root::Added, _) | (_, None) => false,
            (Root::Own, Some(_)) => true,
            (Root::AddedIfNeeded, Some(top)) => {
                (top.start, top.end, top.size) == (start, end, count)
            }
        };
        if !has_root {
            meter.push(
                &mut self.reversed,
                Branch {
                    name: view.start,
                    start,
                    end,
                    size: count + 1,
                },
            )?;
        }
        self.reversed.reverse();
        if self.whole.is_some() && self.has_empty_node {
            keep_within_parents(&mut self.reversed, meter)?;
        }
        Ok(self.reversed)
    }
}

/// An empty node stands after a gap, which its parent leaves out if nothing of it follows.
fn keep_within_parents(branches: &mut [Branch], meter: &mut Meter) -> Result<(), Limit> {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..branches.len() {
        while open
            .pop_if(|parent| *parent + branches[*parent].size as usize <= index)
            .is_some()
        {}
        if let Some(end) = open
            .last()
            .map(|&parent| branches[parent].end)
            .filter(|&end| end < branches[index].end)
        {
            (branches[index].start, branches[index].end) = (end, end);
        }
        meter.push(&mut open, index)?;
    }
    Ok(())
}
