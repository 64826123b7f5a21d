//! Rules with operators and source positions, and a reader for each notation.
//!
//! A position, `at`, is a byte offset in a file, or the number of a token in a macro.

mod alternatives;
mod assemble;
pub(crate) mod attributes;
mod definitions;
#[cfg(feature = "diagrams")]
mod diagram;
pub(crate) mod lexer_rules;
pub(crate) mod mistakes;
mod printing;
pub(crate) mod readers;
pub(crate) mod source;

use std::path::Path;

use attributes::{Head, Settings};
use lexer_rules::LexerRules;
pub use mistakes::{Mistake, Problem};

/// How deep brackets and operators may nest. Only this bounds the few functions that recurse.
pub(crate) const MOST_DEPTH: usize = 256;
/// The largest count in a repetition.
pub(crate) const MOST_REPEATS: u32 = 100_000;

/// A way of writing grammars.
///
/// ```
/// use grammar_core::Notation;
///
/// assert_eq!(Notation::from_path("uri.abnf"), Some(Notation::Abnf));
/// assert_eq!(Notation::from_name("iso"), Some(Notation::Iso));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// RFC 5234 and RFC 7405: `.abnf`.
    Abnf,
    /// EBNF or BNF of any kind, told apart by content: `.ebnf`.
    Ebnf,
    /// The GBNF of llama.cpp: `.gbnf`.
    Gbnf,
    /// The same as [`Ebnf`](Self::Ebnf): `.bnf`.
    Bnf,
    /// NLTK's context-free grammars, over words: `.cfg`.
    Nltk,
    /// The rules inside a `grammar!`, which is how a `Grammar` prints: `.grammar`.
    Macro,
    /// The EBNF of W3C specifications, and no other.
    W3c,
    /// The EBNF of ISO 14977.
    Iso,
    /// Wirth's EBNF, and that of the Go specification.
    Wirth,
    /// The grammars of ANTLR 4: `.g4`.
    Antlr,
}

impl Notation {
    /// The notation with this name or file extension, in any case: `abnf`, `ebnf`, `w3c`, `iso`,
    /// `wirth`, `gbnf`, `bnf`, `cfg` or `nltk`, `g4` or `antlr`, and `grammar`.
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match &*name.to_ascii_lowercase() {
            "abnf" => Self::Abnf,
            "ebnf" => Self::Ebnf,
            "w3c" => Self::W3c,
            "iso" => Self::Iso,
            "wirth" => Self::Wirth,
            "gbnf" => Self::Gbnf,
            "bnf" => Self::Bnf,
            "cfg" | "nltk" => Self::Nltk,
            "g4" | "antlr" => Self::Antlr,
            "grammar" => Self::Macro,
            _ => return None,
        })
    }

    /// The notation that a file's extension gives.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_name(path.as_ref().extension()?.to_str()?)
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
    /// The attributes for the whole grammar that stand among its rules.
    pub settings: Settings,
    /// What is allowed, but likely a slip.
    pub warnings: Vec<Problem>,
    /// Where `@terminals` stands.
    pub(crate) terminals_from: Option<usize>,
    /// Which notation the file was found to be in, and how each doubtful form was settled.
    pub(crate) findings: Vec<String>,
    /// Whether its rules plainly leave white space to a tokenizer.
    pub(crate) assumes_tokenizer: bool,
    /// An ANTLR grammar's lexer.
    pub(crate) lexer: Option<LexerRules>,
    /// The error for code that may change its language, unless `#[ignore_code]` allows that.
    pub(crate) code: Option<Problem>,
    /// The error for a use of `start`, if other rules have as good a claim.
    pub(crate) unclear_start: Option<Mistake>,
}

impl Module {
    pub(crate) fn new(notation: Notation, rules: Vec<Definition>) -> Self {
        Self {
            notation,
            rules,
            start: 0,
            settings: Settings::default(),
            warnings: Vec::new(),
            terminals_from: None,
            assumes_tokenizer: false,
            lexer: None,
            code: None,
            unclear_start: None,
            findings: Vec::new(),
        }
    }
}

/// A piece of Rust code, by the position of its token. Only the macro knows what it says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code(pub usize);

/// A named rule with all its alternatives. It displays in the macro's notation.
#[derive(Clone, Debug)]
pub struct Definition {
    /// As first written.
    pub name: String,
    /// Where the name is.
    pub at: usize,
    /// Its attributes and type.
    pub head: Head,
    pub(crate) body: Expr,
}

impl Definition {
    pub(crate) fn new(name: String, at: usize, body: Expr) -> Self {
        Self {
            name,
            at,
            head: Head::default(),
            body,
        }
    }

    /// The names without `::` that it uses.
    pub fn names_used(&self) -> Vec<&str> {
        let (mut names, mut pending) = (Vec::new(), vec![&self.body]);
        while let Some(expr) = pending.pop() {
            if let ExprKind::Name { unit: None, name }
            | ExprKind::Apply {
                unit: None, name, ..
            } = &expr.kind
            {
                names.push(&**name);
            }
            pending.extend(expr.parts());
        }
        names
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Associativity {
    Left,
    Right,
    None,
}

/// The alternatives between two `>`.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    /// Its attribute, and where that is.
    pub(crate) associativity: Option<(usize, Associativity)>,
    pub(crate) alternatives: Vec<Expr>,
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
    /// The same in ISO 14977: `? … ?`.
    Special(String),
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
    /// Not written, but left out by a rule `Char`. It may reach past the last value.
    Implied,
}

/// The expressions directly inside an expression, by shared or by mutable reference.
macro_rules! parts {
    ($kind:expr, $iter:ident) => {{
        use ExprKind::*;
        match $kind {
            Sequence(parts) | Choice(parts) | Joined(parts) => parts.$iter().collect(),
            Apply { arguments, .. } => arguments.$iter().collect(),
            Levels(levels) => levels
                .$iter()
                .flat_map(|level| level.alternatives.$iter())
                .collect(),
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
    pub(crate) fn parts(&self) -> Vec<&Self> {
        parts!(&self.kind, iter)
    }

    pub(crate) fn parts_mut(&mut self) -> Vec<&mut Self> {
        parts!(&mut self.kind, iter_mut)
    }

    /// This expression and all inside it, in the order they were written.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts().into_iter().rev());
            Some(next)
        })
    }

    /// Its name, if it is only a name without `::`.
    pub(crate) fn bare_name(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Name { unit: None, name } => Some(name),
            _ => None,
        }
    }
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
        Err(Mistake::RangeBackwards {
            swapped: swapped.to_string(),
        }
        .at(at))
    }
}
