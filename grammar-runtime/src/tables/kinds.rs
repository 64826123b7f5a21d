//! What a tree's nodes are beside their names: kinds, fields, tokens and skips.

use super::packed::{Names, Packed};

/// What the events with one code stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NodeRole {
    /// A use of a rule whose parts have nodes of their own.
    #[default]
    Rule,
    /// Input that is one leaf, however many symbols it has.
    Token,
    Skip,
    /// No node. All that it covers is under the label in [`CodeInfo::first_field`].
    Label,
}

/// The index of a label's name in [`Kinds::fields`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldId(pub u32);

/// All that is known of the nodes with one code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CodeInfo {
    pub role: NodeRole,
    /// The index of its name in [`Kinds::names`]. A literal has none.
    pub kind: Option<u32>,
    /// The labels of its first and last child. Operands need no event of their own this way, and so
    /// stay where the rules for precedence look for them.
    pub first_field: Option<FieldId>,
    pub last_field: Option<FieldId>,
}

/// The table of a grammar that has kinds or fields, or is lossless.
///
/// A code is an index in the names of the grammar's view for trees. Those go on past its
/// nonterminals, so that an alternative can have a code of its own.
#[derive(Clone, Debug)]
pub struct Kinds {
    /// By code: its [`CodeInfo`].
    pub codes: Packed,
    /// The name of each kind.
    pub names: Names,
    /// The name of each label.
    pub fields: Names,
    /// By pattern of the lexer: the code of its leaves, where it is skipped.
    pub skips: Packed,
    /// The code of a literal, a class or a hidden token.
    pub literal: u32,
    /// The code of a skip that has no rule, such as indentation.
    pub space: u32,
    pub is_lossless: bool,
}

impl CodeInfo {
    pub fn pack(self) -> [u32; 4] {
        let stored = |index: Option<u32>| index.map_or(0, |index| index + 1);
        let (first, last) = (
            self.first_field.map(|id| id.0),
            self.last_field.map(|id| id.0),
        );
        [
            self.role as u32,
            stored(self.kind),
            stored(first),
            stored(last),
        ]
    }
}

impl Kinds {
    #[inline]
    pub(crate) fn info(&self, code: u32) -> CodeInfo {
        let [role, kind, first, last] = self.codes.record(code);
        CodeInfo {
            role: match role {
                0 => NodeRole::Rule,
                1 => NodeRole::Token,
                2 => NodeRole::Skip,
                _ => NodeRole::Label,
            },
            kind: kind.checked_sub(1),
            first_field: first.checked_sub(1).map(FieldId),
            last_field: last.checked_sub(1).map(FieldId),
        }
    }

    /// Whether a tree needs more than one node for each event.
    pub(crate) fn changes_nodes(&self) -> bool {
        self.is_lossless || self.fields.len() > 0
    }
}
