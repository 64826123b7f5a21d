//! The rules of one file or one macro grammar.

use crate::attributes::{Head, Settings};
use crate::expr::{Expr, ExprKind};
use crate::lexer_rules::LexerRules;
use crate::mistakes::{Mistake, Problem};
use crate::notation::Notation;

/// The rules of one file or one macro grammar.
#[derive(Clone, Debug)]
pub struct Module {
    /// The notation that it was read from, which decides how names are compared.
    pub notation: Notation,
    /// One definition for each name. There is at least one.
    pub rules: Vec<Definition>,
    /// The index of the start rule.
    pub start: usize,
    /// The attributes for the whole grammar that stand among its rules.
    pub settings: Settings,
    /// The warnings about what is allowed, but is probably a mistake.
    pub warnings: Vec<Problem>,
    /// Where `@terminals` stands.
    pub terminals_from: Option<usize>,
    /// Which notation the file was found to be in, and how each doubtful form was settled.
    pub findings: Vec<String>,
    /// Whether its rules plainly leave white space to a tokenizer.
    pub assumes_tokenizer: bool,
    /// An ANTLR grammar's lexer.
    pub lexer: Option<LexerRules>,
    /// The error for code that may change its language, unless `#[ignore_code]` allows that.
    pub code: Option<Problem>,
    /// The error for a use of the default start, if other rules could as well be the start.
    pub unclear_start: Option<Mistake>,
}

impl Module {
    pub fn new(notation: Notation, rules: Vec<Definition>) -> Self {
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

/// A named rule with all its alternatives. It displays in the macro's notation.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The name, as it was first written.
    pub name: String,
    /// Where the name is.
    pub at: usize,
    /// Its attributes and type.
    pub head: Head,
    pub body: Expr,
}

impl Definition {
    pub fn new(name: String, at: usize, body: Expr) -> Self {
        Self {
            name,
            at,
            head: Head::default(),
            body,
        }
    }

    /// The names without `::` that it uses.
    pub fn names_used(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for expr in self.body.descendants() {
            if let ExprKind::Name { unit: None, name }
            | ExprKind::Apply {
                unit: None, name, ..
            } = &expr.kind
            {
                names.push(&**name);
            }
        }
        names
    }
}
