//! What formatters, linters and editors ask of a node: its kind, its fields, its leaves and the
//! skips that go with it.

use super::tree::{Leaves, Node};
use crate::parse::tables::ParseTables;
use crate::tables::kinds::{CodeInfo, FieldId, NodeRole};

/// The index of the kind of `node`, if it has one and is from a tree of the grammar with this
/// `view`.
#[inline]
pub fn kind_of(node: Node<'_>, view: &ParseTables) -> Option<usize> {
    let is_own = core::ptr::eq(&raw const *node.tree.tables, view);
    Some(node.info()?.kind.filter(|_| is_own)? as usize)
}

fn is_line_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl<'a> Node<'a> {
    #[inline]
    fn info(self) -> Option<CodeInfo> {
        Some(self.tree.tables.kinds.as_ref()?.info(self.code()?))
    }

    /// The name in the `#[kind]` of its alternative, or else its [`name`](Self::name).
    pub fn kind(self) -> &'a str {
        let kind = self.info().and_then(|info| info.kind);
        match kind.zip(self.tree.tables.kinds.as_ref()) {
            Some((kind, table)) => table.names.get(kind as usize),
            None => self.name(),
        }
    }

    /// The first of its children that is under this `label`.
    ///
    /// Only a grammar with `#[lossless]` or `#[kinds]`, or from an ANTLR file, has fields.
    pub fn field(self, label: &str) -> Option<Self> {
        self.fields(label).next()
    }

    /// Its children that are under this `label`, from left to right. No skip is.
    pub fn fields(self, label: &str) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let (table, sets) = (&self.tree.tables.kinds, &self.tree.branches.labels);
        let index = table
            .as_ref()
            .and_then(|table| table.fields.iter().position(|own| own == label));
        let field = index.map(|index| FieldId(index as u32));
        let is_under =
            move |child: &Self| field.is_some_and(|id| sets.contains(child.labels(), id));
        self.children().filter(is_under)
    }

    /// The nodes under it that have no children, in order, or itself if it has none. In a lossless
    /// tree their texts add up to its own.
    pub fn leaves(self) -> impl DoubleEndedIterator<Item = Node<'a>> {
        self.descendants().filter(|node| node.size() == 1)
    }

    /// Whether it is a skip of a lossless tree, such as white space or a comment.
    pub fn is_skip(self) -> bool {
        self.index > 0 && self.info().is_some_and(|info| info.role == NodeRole::Skip)
    }

    /// Whether it is what a lossless tree has for a literal, a class or a hidden token. Its name is
    /// then empty.
    pub fn is_literal(self) -> bool {
        let table = self.tree.tables.kinds.as_ref();
        table.is_some_and(|table| self.code() == Some(table.literal))
    }

    /// The skips after it that start on the line where it ends, in order.
    ///
    /// A skip or an empty node has none, and neither has a node that ends with a line break.
    pub fn trailing(self) -> impl Iterator<Item = Node<'a>> {
        let is_open = self.has_skips() && !self.bytes().last().is_some_and(is_line_break);
        let on_line = |before: Self| {
            let next = before.skip_at(before.range().end);
            next.filter(|skip| !skip.bytes().first().is_some_and(is_line_break))
        };
        core::iter::successors(on_line(self).filter(|_| is_open), move |&skip| {
            on_line(skip).filter(|_| !skip.bytes().iter().any(is_line_break))
        })
    }

    /// The skips before it that are not [`trailing`](Self::trailing) an earlier node, in order.
    pub fn leading(self) -> impl Iterator<Item = Node<'a>> {
        let mut start = self.range().start;
        while let Some(skip) = start.checked_sub(1).and_then(|at| self.skip_at(at)) {
            start = skip.range().start;
        }
        let before = start.checked_sub(1).and_then(|at| self.tree.node_at(at));
        if let Some(last) = before.and_then(|before| before.trailing().last()) {
            start = last.range().end;
        }
        let first = self.skip_at(start).filter(|_| self.has_skips());
        core::iter::successors(first, |skip| skip.skip_at(skip.range().end))
    }

    fn has_skips(self) -> bool {
        !self.is_skip() && !self.range().is_empty()
    }

    /// The skip in its tree that holds `offset`.
    fn skip_at(self, offset: usize) -> Option<Self> {
        let node = self.tree.last_to_start_by(offset);
        (node.is_skip() && node.range().contains(&offset)).then_some(node)
    }

    fn bytes(self) -> &'a [u8] {
        match &self.tree.leaves {
            Leaves::Text(text) => &text.as_bytes()[self.range()],
            Leaves::Bytes(bytes) => &bytes[self.range()],
            _ => &[],
        }
    }
}
