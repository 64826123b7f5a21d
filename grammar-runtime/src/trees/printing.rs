//! Trees as indented text and as Graphviz DOT.

use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ops::Range;

use grammar_support::quoting::{Bytes, Text};

use super::tree::{Leaves, Node, Tree};

/// Deeper lines give their depth as a number, which keeps the output linear in the tree.
const DEEPEST_INDENT: usize = 40;

/// A node, or input that its parent matched itself.
enum Line<'a> {
    Node(Node<'a>),
    Input(Range<usize>),
}

impl Tree {
    /// The tree in Graphviz's DOT language, with all names and input escaped.
    pub fn dot(&self) -> impl fmt::Display + '_ {
        fmt::from_fn(|f| {
            f.write_str("digraph tree {\n  ordering=out;\n")?;
            self.walk(|ancestors, line| {
                let (kind, number) = match &line {
                    Line::Node(node) => ('n', node.index),
                    Line::Input(range) => ('t', range.start),
                };
                write!(f, "  {kind}{number} [label=\"")?;
                match line {
                    Line::Node(node) => DotLabel(f)
                        .write_str(node.name())
                        .and_then(|()| f.write_str("\"];\n")),
                    Line::Input(range) => self
                        .write_input(&mut DotLabel(f), range)
                        .and_then(|()| f.write_str("\", shape=box];\n")),
                }?;
                ancestors.last().map_or(Ok(()), |parent| {
                    writeln!(f, "  n{} -> {kind}{number};", parent.index)
                })
            })?;
            f.write_str("}\n")
        })
    }

    /// Visits every line from the top down, with the nodes above it.
    fn walk<'a>(
        &'a self,
        mut visit: impl FnMut(&[Node<'a>], Line<'a>) -> fmt::Result,
    ) -> fmt::Result {
        let (mut open, mut at): (Vec<Node<'a>>, usize) = (Vec::new(), 0);
        let mut nodes = self.nodes().peekable();
        loop {
            let is_inside = |node: &Node<'_>| {
                open.last()
                    .is_none_or(|parent| node.index < parent.index + parent.size())
            };
            let child = nodes.next_if(is_inside);
            let Some(reached) = child
                .map(|node| node.range().start)
                .or(open.last().map(|node| node.range().end))
            else {
                return Ok(());
            };
            if at < reached {
                visit(&open, Line::Input(at..reached))?;
                at = reached;
            }
            if let Some(literal) = child.filter(|child| child.is_literal() && !child.is_missing()) {
                at = literal.range().end;
                visit(&open, Line::Input(literal.range()))?;
            } else if let Some(child) = child {
                visit(&open, Line::Node(child))?;
                open.push(child);
            } else {
                open.pop();
            }
        }
    }

    fn write_input(&self, out: &mut impl Write, range: Range<usize>) -> fmt::Result {
        match (&self.leaves, self.leaves.text(range.clone())) {
            (Leaves::Bytes(bytes), _) => write!(out, "{}", Bytes(&bytes[range])),
            (_, Some(text)) => write!(out, "{}", Text(text)),
            (_, None) => write!(out, "[{range:?}]"),
        }
    }
}

/// Escapes what DOT would read as the end of a label, an escape or an HTML entity.
struct DotLabel<'a, 'b>(&'a mut fmt::Formatter<'b>);

impl Write for DotLabel<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(self.0, "\\{character}"),
            '&' => self.0.write_str("&amp;"),
            _ if character.is_control() => write!(self.0, "\\{}", character.escape_unicode()),
            _ => self.0.write_char(character),
        })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.walk(|ancestors, line| {
            write!(f, "{:1$}", "", 2 * ancestors.len().min(DEEPEST_INDENT))?;
            if ancestors.len() > DEEPEST_INDENT {
                write!(f, "({}) ", ancestors.len())?;
            }
            match line {
                Line::Node(node) => write!(f, "{node:?}"),
                Line::Input(range) => self.write_input(f, range),
            }?;
            f.write_char('\n')
        })
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
