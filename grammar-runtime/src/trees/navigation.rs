//! The way up and along a tree, and from an offset to its node and its line.
//!
//! A tree stores none of this. With `std` the first question builds an index. Without it nothing
//! can be filled in behind a shared reference, so each answer comes from a scan.

#[cfg(feature = "std")]
use alloc::{boxed::Box, vec::Vec};

use super::index::Links;
use super::tree::{Leaves, Node, Tree};
use crate::input::Content;
use crate::report::place::Place;

/// How many bytes of text lie between two places in the index.
#[cfg(feature = "std")]
const PLACE_STRIDE: usize = 256;

#[cfg(feature = "std")]
impl Tree {
    fn links(&self, node: Node<'_>) -> Links {
        self.index.links.get_or_init(|| self.all_links())[node.index]
    }

    fn all_links(&self) -> Box<[Links]> {
        let mut ancestors: Vec<Node<'_>> = Vec::new();
        let mut all = Vec::with_capacity(self.nodes().len());
        for node in self.nodes() {
            let mut previous_sibling = node;
            while let Some(finished) = ancestors.pop_if(|last| !last.is_above(node)) {
                previous_sibling = finished;
            }
            // As in a Fenwick tree, a jump clears the lowest bit of the depth.
            let depth = ancestors.len();
            let jump = ancestors.get(depth & depth.wrapping_sub(1));
            all.push(Links {
                parent: ancestors.last().unwrap_or(&node).index as u32,
                previous_sibling: previous_sibling.index as u32,
                jump: jump.unwrap_or(&node).index as u32,
            });
            ancestors.push(node);
        }
        all.into()
    }

    /// A place in the tree's `text` that is not far before `offset`.
    fn place_before(&self, text: &str, offset: usize) -> Place {
        let all_places = || {
            let mut places = alloc::vec![Place::START];
            for end in (PLACE_STRIDE..=text.len()).step_by(PLACE_STRIDE) {
                let last = places[places.len() - 1];
                places.push(advanced(last, text, text.floor_char_boundary(end)));
            }
            places.into()
        };
        self.index.places.get_or_init(all_places)[offset / PLACE_STRIDE]
    }
}

#[cfg(not(feature = "std"))]
impl Tree {
    fn links(&self, node: Node<'_>) -> Links {
        let (mut parent, mut previous_sibling) = (node, node);
        for earlier in (0..node.index).rev().map(|index| self.node(index)) {
            if earlier.is_above(node) {
                parent = earlier;
                break;
            }
            if earlier.index + earlier.size() == node.index {
                previous_sibling = earlier;
            }
        }
        Links {
            parent: parent.index as u32,
            previous_sibling: previous_sibling.index as u32,
            jump: parent.index as u32,
        }
    }

    fn place_before(&self, _: &str, _: usize) -> Place {
        Place::START
    }
}

/// The place at `offset` in `text`, given an `earlier` one.
fn advanced(earlier: Place, text: &str, offset: usize) -> Place {
    let rest = Content::Text(&text[earlier.offset..]);
    earlier.after(rest, offset - earlier.offset)
}

impl Tree {
    /// The last node that does not start after `offset`, or else the root. Nodes are in the order
    /// of their starts.
    pub(super) fn last_to_start_by(&self, offset: usize) -> Node<'_> {
        let (mut low, mut high) = (0, self.nodes().len());
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.node(middle).range().start <= offset {
                low = middle;
            } else {
                high = middle;
            }
        }
        self.node(low)
    }

    /// The innermost node whose range holds `offset`. An empty node holds none.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_>> {
        if !self.root().range().contains(&offset) {
            return None;
        }
        // The last node to start by `offset` is the one that is wanted, or is under it.
        let has_ended = |index: u32| self.node(index as usize).range().end <= offset;
        let mut index = self.last_to_start_by(offset).index as u32;
        while has_ended(index) {
            let Links { parent, jump, .. } = self.links(self.node(index as usize));
            index = if has_ended(jump) { jump } else { parent };
        }
        Some(self.node(index as usize))
    }

    /// For text, the line and the column of `offset`, both from 1, as
    /// [`Error::line_and_column`](crate::Error::line_and_column) counts them. `None` for other
    /// input, and past its end.
    pub fn line_column(&self, offset: usize) -> Option<(usize, usize)> {
        let Leaves::Text(text) = &self.leaves else {
            return None;
        };
        (offset <= text.len()).then(|| {
            let start = self.place_before(text, offset);
            let place = advanced(start, text, text.floor_char_boundary(offset));
            (place.line, place.column)
        })
    }
}

impl<'a> Node<'a> {
    fn is_above(self, other: Self) -> bool {
        (self.index + 1..self.index + self.size()).contains(&other.index)
    }

    fn relative(self, index: u32) -> Option<Self> {
        (index as usize != self.index).then(|| self.tree.node(index as usize))
    }

    /// The node that it is a child of, unless it is the root.
    pub fn parent(self) -> Option<Self> {
        self.relative(self.tree.links(self).parent)
    }

    /// Its parent, that node's parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'a>> {
        core::iter::successors(self.parent(), |node| node.parent())
    }

    /// The child of its parent that comes after it.
    pub fn next_sibling(self) -> Option<Self> {
        let (parent, next) = (self.parent()?, self.index + self.size());
        (next < parent.index + parent.size()).then(|| self.tree.node(next))
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Self> {
        self.relative(self.tree.links(self).previous_sibling)
    }
}
