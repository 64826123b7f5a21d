//! A parse tree, stored flat so that nothing about it needs recursion.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::branches::{Branch, Branches};
pub(super) use super::derivation::Derivation;
#[cfg(feature = "std")]
use super::index::Index;
use super::labels::LabelSet;
use crate::input::Content;
use crate::limits::{Limit, Meter};
use crate::parse::tables::ParseTables;
use crate::tables::packed::Shared;

/// The tree's copy of the input, so that it can outlive it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Leaves {
    Text(String),
    Bytes(Vec<u8>),
    /// The words, each followed by a space, and where each starts and the last ends.
    Words(String, Vec<usize>),
    Tokens,
}

fn copied<T: Copy>(items: &[T], meter: &mut Meter) -> Result<Vec<T>, Limit> {
    let mut copy = Vec::new();
    meter.reserve(&mut copy, items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}

fn joined(parts: &[&str], after_each: &str, meter: &mut Meter) -> Result<String, Limit> {
    let mut room = Vec::new();
    meter.reserve(
        &mut room,
        parts.iter().fold(0, |len: usize, part| {
            len.saturating_add(part.len() + after_each.len())
        }),
    )?;
    let mut text = String::from_utf8(room).unwrap_or_default();
    for part in parts {
        text.push_str(part);
        text.push_str(after_each);
    }
    Ok(text)
}

impl Leaves {
    pub(super) fn copy(content: Content<'_>, meter: &mut Meter) -> Result<Self, Limit> {
        Ok(match content {
            Content::Text(text) => Self::Text(joined(&[text], "", meter)?),
            Content::Bytes(bytes) => Self::Bytes(copied(bytes, meter)?),
            Content::Words(words) => {
                let mut bounds = Vec::new();
                meter.lengthen(&mut bounds, words.len() + 1, 0)?;
                let text = joined(words, " ", meter)?;
                for (index, word) in words.iter().enumerate() {
                    bounds[index + 1] = bounds[index] + word.len() + 1;
                }
                Self::Words(text, bounds)
            }
            Content::Tokens(_) => Self::Tokens,
        })
    }

    pub(super) fn try_clone(&self, meter: &mut Meter) -> Result<Self, Limit> {
        Ok(match self {
            Self::Text(text) => Self::Text(joined(&[text], "", meter)?),
            Self::Bytes(bytes) => Self::Bytes(copied(bytes, meter)?),
            Self::Words(text, bounds) => {
                Self::Words(joined(&[text], "", meter)?, copied(bounds, meter)?)
            }
            Self::Tokens => Self::Tokens,
        })
    }

    pub(super) fn text(&self, range: Range<usize>) -> Option<&str> {
        match self {
            Self::Text(text) => text.get(range),
            Self::Bytes(bytes) => str::from_utf8(&bytes[range]).ok(),
            Self::Words(..) if range.is_empty() => Some(""),
            Self::Words(text, bounds) => text.get(bounds[range.start]..bounds[range.end] - 1),
            Self::Tokens => None,
        }
    }
}

/// A parse tree in the rules that the user wrote.
///
/// It has a node for every use of such a rule, those that matched nothing included, and none for
/// groups or repetitions. Literals and skips have leaves only under `#[lossless]`. `Display` prints
/// it as indented text, and [`dot`](Self::dot) for Graphviz. Trees are equal when their nodes and
/// input are.
///
/// Where there are several trees, `parse` chooses from the top down. A rule takes its earliest
/// alternative that fits, and within it makes the last child as short as it can, then the one
/// before, so that operators group to the left. A repetition makes its last item as long as it can,
/// then the one before. Nothing stands inside itself over the same input.
///
/// ```
/// grammar_macros::grammar! { grammar Sum { sum = sum "+" sum | digit; digit = ['0'..='9']; } }
///
/// let tree = Sum::parse("1+2")?;
/// assert_eq!((tree.root().name(), tree.root().range()), ("sum", 0..3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    pub(super) tables: Shared<ParseTables>,
    pub(super) branches: Branches,
    pub(super) derivation: Derivation,
    pub(super) leaves: Leaves,
    #[cfg(feature = "std")]
    pub(super) index: Index,
}

impl Tree {
    pub(super) fn new(
        tables: Shared<ParseTables>,
        branches: Branches,
        derivation: Derivation,
        leaves: Leaves,
    ) -> Self {
        Self {
            tables,
            branches,
            derivation,
            leaves,
            #[cfg(feature = "std")]
            index: Index::default(),
        }
    }

    /// The node of the start rule.
    pub fn root(&self) -> Node<'_> {
        self.node(0)
    }

    pub(super) fn node(&self, index: usize) -> Node<'_> {
        Node { tree: self, index }
    }

    /// Every node, each before its children. Reversed, each comes after its children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator {
        self.root().descendants()
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.root() == other.root() && self.leaves == other.leaves
    }
}

impl Eq for Tree {}

/// The code of a node for input that a repair passed over. No rule has it.
pub(super) const ERROR: u32 = 1 << 30;
/// Added to the code of a node that a repair put in.
pub(super) const MISSING: u32 = 1 << 31;

/// One use of a rule in a [`Tree`].
///
/// ```
/// grammar_macros::grammar! { grammar Sum { sum = sum "+" sum | digit; digit = ['0'..='9']; } }
///
/// let tree = Sum::parse("1+2+3")?;
/// let left = tree.root().children().next().unwrap();
/// assert_eq!((left.name(), left.range()), ("sum", 0..3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) tree: &'a Tree,
    pub(super) index: usize,
}

impl<'a> Node<'a> {
    fn branch(self) -> Branch {
        self.tree.branches.get(self.index)
    }

    /// How many nodes it has under it, and itself.
    pub(super) fn size(self) -> usize {
        self.branch().shape.size as usize
    }

    /// The code that the tree's view gives its rule. An error node has none.
    pub(super) fn code(self) -> Option<u32> {
        let (stored, count) = (
            self.branch().shape.name & !MISSING,
            self.tree.tables.names.len() as u32,
        );
        match stored {
            _ if stored < count => Some(stored),
            ERROR => None,
            _ => Some(stored % count),
        }
    }

    /// The labels that it is under in its parent.
    pub(super) fn labels(self) -> LabelSet {
        let stored = self.branch().shape.name & !(MISSING | ERROR);
        LabelSet(stored / self.tree.tables.names.len() as u32)
    }

    /// The rule's name, as it was written, or `error` for an [error node](Self::is_error).
    pub fn name(self) -> &'a str {
        let names = &self.tree.tables.names;
        self.code().map_or("error", |code| names.get(code as usize))
    }

    /// Whether it is a token that `parse_recovering` put in. Its range is then empty.
    pub fn is_missing(self) -> bool {
        self.branch().shape.name & MISSING != 0
    }

    /// Whether it is input that `parse_recovering` passed over. It is then a child of the innermost
    /// node that holds the tokens on both sides of it.
    pub fn is_error(self) -> bool {
        self.code().is_none()
    }

    /// The part of the input that it matched: bytes for text, indices for slices.
    pub fn range(self) -> Range<usize> {
        let branch = self.branch();
        branch.start as usize..branch.end() as usize
    }

    /// What it matched, with spaces between words. `None` for tokens, and for bytes that are not
    /// UTF-8.
    pub fn text(self) -> Option<&'a str> {
        self.tree.leaves.text(self.range())
    }

    /// The nodes directly under it, from left to right.
    pub fn children(self) -> Children<'a> {
        Children {
            tree: self.tree,
            indices: self.index + 1..self.index + self.size(),
        }
    }

    /// The first of its children with this name.
    pub fn child(self, name: &str) -> Option<Node<'a>> {
        self.children_named(name).next()
    }

    /// Its children with this name, from left to right.
    pub fn children_named(self, name: &str) -> impl Iterator<Item = Node<'a>> {
        self.children().filter(move |child| child.name() == name)
    }

    /// This node and all under it, each before its children.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Node<'a>> + ExactSizeIterator {
        (self.index..self.index + self.size()).map(move |index| Node { index, ..self })
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        let key = |node: Self| {
            (
                node.name(),
                node.kind(),
                node.range(),
                node.size(),
                node.is_missing(),
            )
        };
        self.descendants().map(key).eq(other.descendants().map(key))
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.is_missing() { " (missing)" } else { "" };
        write!(f, "{} {:?}{mark}", self.name(), self.range())
    }
}

/// The iterator over a [`Node`]'s children.
///
/// ```
/// grammar_macros::grammar! { grammar Sum { sum = sum "+" sum | digit; digit = ['0'..='9']; } }
///
/// let tree = Sum::parse("1+2")?;
/// let ranges: Vec<_> = tree.root().children().map(|child| child.range()).collect();
/// assert_eq!(ranges, [0..1, 2..3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Children<'a> {
    tree: &'a Tree,
    indices: Range<usize>,
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        let child = Node {
            tree: self.tree,
            index: self.indices.clone().next()?,
        };
        self.indices.start += child.size();
        Some(child)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.clone().count();
        (len, Some(len))
    }
}

impl ExactSizeIterator for Children<'_> {}

impl fmt::Debug for Children<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
