//! Expressions as they were written, in any notation.

use crate::mistakes::{Mistake, Problem};
use crate::walk::preorder;

/// How deep brackets and operators may nest. Only this bounds the few functions that recurse.
pub const MOST_DEPTH: usize = 256;

/// The largest count in a repetition.
pub const MOST_REPEATS: u32 = 100_000;

/// A piece of Rust code, by the position of its token. Only the macro knows what it says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// The alternatives between two `>`.
#[derive(Clone, Debug)]
pub struct Level {
    /// Its attribute, and where that is.
    pub associativity: Option<(usize, Associativity)>,
    pub alternatives: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub at: usize,
}

/// The expressions directly inside an expression, by shared or by mutable reference.
macro_rules! parts {
    ($kind:expr, $iter:ident) => {{
        use ExprKind::*;
        match $kind {
            Sequence(parts) | Choice(parts) | Joined(parts) => parts.$iter().collect(),
            Apply { arguments, .. } => arguments.$iter().collect(),
            Levels(levels) => {
                let mut alternatives = Vec::new();
                for level in levels {
                    alternatives.extend(level.alternatives.$iter());
                }
                alternatives
            }
            Action { item, .. }
            | Kind { item, .. }
            | Labelled { item, .. }
            | Look { item, .. }
            | Lazy(item)
            | Repeat { item, .. } => vec![item],
            Separated {
                item, separator, ..
            } => vec![item, separator],
            Difference { kept, removed } => vec![kept, removed],
            _ => Vec::new(),
        }
    }};
}

impl Expr {
    /// The expressions directly inside it.
    pub fn parts(&self) -> Vec<&Self> {
        parts!(&self.kind, iter)
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        parts!(&mut self.kind, iter_mut)
    }

    /// This expression and all inside it, in the order they were written.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        preorder(self, Self::parts)
    }

    /// Its name, if it is only a name without `::`.
    pub fn bare_name(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Name { unit: None, name } => Some(name),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// A whole rule with precedence, the tightest level first.
    Levels(Vec<Level>),
    /// An alternative at the top of a rule, and its block.
    Action {
        item: Box<Expr>,
        block: Code,
    },
    /// An alternative at the top of a rule, and the kind of its nodes. It stands inside any
    /// `Action`.
    Kind {
        kind: String,
        item: Box<Expr>,
    },
    /// `label:item`, which names a value for a block, a field of a node, or text for `same`.
    Labelled {
        label: String,
        item: Box<Expr>,
    },
    Look {
        item: Box<Expr>,
        is_negated: bool,
    },
    /// One literal, in pieces that are literals or single values.
    Joined(Vec<Expr>),
    Repeat {
        item: Box<Expr>,
        min: u32,
        max: Option<u32>,
    },
    /// A `Repeat` that takes as few items as it can.
    Lazy(Box<Expr>),
    Separated {
        item: Box<Expr>,
        separator: Box<Expr>,
        may_be_empty: bool,
    },
    Difference {
        kept: Box<Expr>,
        removed: Box<Expr>,
    },
    Text {
        text: String,
        ignores_case: bool,
    },
    Bytes(Vec<u8>),
    Regex(String),
    Class {
        members: Vec<Member>,
        is_negated: bool,
    },
    /// A Rust pattern, by its text, and the names that it binds.
    Pattern {
        text: String,
        bindings: Vec<String>,
    },
    Name {
        /// The grammar or import before `::`, and where it is.
        unit: Option<(usize, String)>,
        name: String,
    },
    /// `name<arguments>`, with at least one argument.
    Apply {
        unit: Option<(usize, String)>,
        name: String,
        arguments: Vec<Expr>,
    },
    /// Something a file describes in words, and the name of the rule that it cites.
    Prose {
        text: String,
        cited: Option<String>,
    },
    /// A description in ISO 14977's form, `? … ?`, or a comment that stands for a whole body.
    Special(String),
    /// What `=/` adds to, when the file has no `=` for it.
    Inherited(String),
    /// An expression with a mistake, which has been reported.
    Invalid,
}

impl ExprKind {
    pub fn at(self, at: usize) -> Expr {
        Expr { kind: self, at }
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self::Text {
            text: text.into(),
            ignores_case: false,
        }
    }

    pub fn numbers(first: u32, last: u32) -> Self {
        Self::Class {
            members: vec![Member::Range {
                first,
                last,
                written: Written::Number,
            }],
            is_negated: false,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Member {
    Range {
        first: u32,
        last: u32,
        written: Written,
    },
    Word {
        word: String,
        ignores_case: bool,
    },
}

impl Member {
    /// Refuses a range that runs backwards.
    pub fn range(at: usize, first: u32, last: u32, written: Written) -> Result<Self, Problem> {
        if first <= last {
            return Ok(Self::Range {
                first,
                last,
                written,
            });
        }
        let swapped = Self::Range {
            first: last,
            last: first,
            written,
        };
        Err(Mistake::RangeBackwards {
            swapped: swapped.to_string(),
        }
        .at(at))
    }
}

/// How a range was written, which decides what it may mean above ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    Char,
    Byte,
    Number,
    /// The range was added to a negated class, because the file's rule `Char` lacks it. It may
    /// reach past the last value.
    Implied,
}
