//! What a grammar says of its nodes beside their names. Only trees ask for it.

use grammar_runtime::tables::kinds::{FieldId, NodeRole};
use grammar_support::hashing::{Map, Set};

use super::symbol::Symbol;

/// Kinds, fields and leaves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes {
    pub(crate) is_lossless: bool,
    /// By written rule.
    pub(crate) roles: Vec<NodeRole>,
    /// By written rule and the index of its alternative.
    pub(crate) alternatives: Map<(Symbol, u32), Alternative>,
    /// The name of each label.
    pub(crate) fields: Set<String>,
    /// What the first actions stand for. They build no value.
    pub(crate) marks: Vec<Mark>,
    /// By pattern of the lexer: its rule.
    pub(crate) pattern_rules: Vec<Option<Symbol>>,
}

/// What sets the nodes of one alternative apart from the others of its rule.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Alternative {
    pub(crate) kind: Option<String>,
    /// The labels of its first and last part, where that part is one node.
    pub(crate) end_fields: [Option<FieldId>; 2],
}

/// A part of an alternative that a tree has to know the extent of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Label(FieldId),
    /// A literal, a regular expression or a difference, which is one leaf for all its symbols.
    Leaf,
}
