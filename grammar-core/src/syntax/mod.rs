//! Rules with operators and source positions, and a reader for each notation.
//!
//! A position, `at`, is a byte offset in a file, or the number of a token in a macro.

mod assemble;
mod definitions;
#[cfg(feature = "diagrams")]
mod diagram;
mod printing;
pub(crate) mod readers;
pub(crate) mod source;

use std::path::Path;

/// How deep brackets and operators may nest. Only this bounds the few functions that recurse.
pub(crate) const MOST_DEPTH: usize = 256;
/// The largest count in a repetition.
pub(crate) const MOST_REPEATS: u32 = 100_000;

/// A way of writing grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// RFC 5234 and RFC 7405: `.abnf`.
    Abnf,
    /// The EBNF of W3C specifications: `.ebnf`.
    Ebnf,
    /// The GBNF of llama.cpp: `.gbnf`.
    Gbnf,
    /// Angle-bracket BNF or W3C EBNF, told apart by content: `.bnf`.
    Bnf,
    /// NLTK's context-free grammars, over words: `.cfg`.
    Nltk,
    /// The rules inside a `grammar!`, which is how a `Grammar` prints: `.grammar`.
    Macro,
}

impl Notation {
    /// The notation with this name or file extension, in any case: `abnf`, `ebnf` or `w3c`, `gbnf`,
    /// `bnf`, `cfg` or `nltk`, and `grammar`.
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match &*name.to_ascii_lowercase() {
            "abnf" => Self::Abnf,
            "ebnf" | "w3c" => Self::Ebnf,
            "gbnf" => Self::Gbnf,
            "bnf" => Self::Bnf,
            "cfg" | "nltk" => Self::Nltk,
            "grammar" => Self::Macro,
            _ => return None,
        })
    }

    /// The notation that a file's extension gives.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_name(path.as_ref().extension()?.to_str()?)
    }
}

/// A mistake, or a doubt, at one position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    /// Where it is.
    pub at: usize,
    /// One line, then any lines of `note:` and `help:`.
    pub message: String,
    /// Where the rule was first defined, if this is a second definition.
    pub earlier: Option<usize>,
}

impl Problem {
    pub(crate) fn new(at: usize, message: impl Into<String>) -> Self {
        Self {
            at,
            message: message.into(),
            earlier: None,
        }
    }
}

/// The rules of one file or one macro grammar.
#[derive(Clone, Debug)]
pub struct Module {
    /// It decides how names are matched.
    pub notation: Notation,
    /// One for each name, and never none.
    pub rules: Vec<Definition>,
    /// The index of the start rule.
    pub start: usize,
}

/// A named rule with all its alternatives. It displays in the macro's notation.
#[derive(Clone, Debug)]
pub struct Definition {
    /// As first written.
    pub name: String,
    /// Where the name is.
    pub at: usize,
    pub(crate) body: Expr,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) at: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat {
        item: Box<Expr>,
        min: u32,
        max: Option<u32>,
    },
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
    /// A Rust pattern, by its text.
    Pattern(String),
    Name {
        /// The grammar or import before `::`, and where it is.
        unit: Option<(usize, String)>,
        name: String,
    },
    /// Something a file describes in words, and the name of the rule that it cites.
    Prose {
        text: String,
        cited: Option<String>,
    },
    /// What `=/` adds to, when the file has no `=` for it.
    Inherited(String),
    /// Its problem has been reported.
    Invalid,
}

#[derive(Clone, Debug)]
pub(crate) enum Member {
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

/// How a range was written, which decides what it may mean above ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Written {
    Char,
    Byte,
    Number,
}

impl ExprKind {
    pub(crate) fn at(self, at: usize) -> Expr {
        Expr { kind: self, at }
    }

    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text {
            text: text.into(),
            ignores_case: false,
        }
    }

    pub(crate) fn numbers(first: u32, last: u32) -> Self {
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

impl Member {
    /// Refuses a range that runs backwards.
    pub(crate) fn range(
        at: usize,
        first: u32,
        last: u32,
        written: Written,
    ) -> Result<Self, Problem> {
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
        Err(Problem::new(
            at,
            format!(
                "this range runs backwards, so it matches nothing\nhelp: swap its ends: `{swapped}`"
            ),
        ))
    }
}
