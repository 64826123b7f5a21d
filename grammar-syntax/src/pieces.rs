//! The pieces that every notation is made of. A reader cuts text into these.

use crate::expr::{Associativity, Code, ExprKind};

/// A token of a grammar's text, in the form that all notations share.
#[derive(Clone, Debug)]
pub(super) enum Piece {
    Name(String),
    Atom(ExprKind),
    /// `=`, `::=` or `->`. With the name before it, it starts a rule.
    Define,
    /// ABNF's `=/`.
    Extend,
    /// `;`, or a line break where that ends a rule.
    End,
    Bar,
    /// `>`, which starts a looser level.
    Level,
    Associativity(Associativity),
    /// `(`, or `[` for an option, or `{` for a repetition.
    Open(char),
    Close(char),
    /// A name and the `<` that opens its arguments, which `Close('>')` ends.
    Apply(Callee),
    /// The `,` between two arguments.
    Comma,
    /// `#[kind(name)]`.
    Kind(String),
    Prefix(Count),
    Postfix(Count),
    Infix(Infix),
    Look {
        is_negated: bool,
    },
    Label(String),
    Block(Code),
}

/// The rule that is given arguments.
#[derive(Clone, Debug)]
pub(super) struct Callee {
    /// The grammar or import before `::`, and where it is.
    pub(super) unit: Option<(usize, String)>,
    pub(super) name: String,
}

/// The least and the greatest number of repetitions.
pub(super) type Count = (u32, Option<u32>);

pub(super) type Pieces = Vec<(usize, Piece)>;

/// The infix operators within a sequence, from the tighter to the looser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Separated { may_be_empty: bool },
    Minus,
}
