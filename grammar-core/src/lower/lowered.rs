//! What lowering gives.

use crate::grammar::{Grammar, Symbol};
use crate::lexical::letters::DerivedPattern;
use crate::resolve::plan::Plan;
use crate::resolve::tree::Origin;

/// A plain grammar, and all that generated code needs beside it.
#[derive(Debug)]
pub struct Lowered {
    /// The rules.
    pub grammar: Grammar,
    /// How to build its value.
    pub plan: Plan,
    /// The rules inside each token whose parts have values.
    pub inner: Vec<Grammar>,
    /// The rules of each field of `#[captures]`.
    pub captures: Vec<Vec<Symbol>>,
    /// The token patterns that were made, each after those it is made of.
    pub derived_patterns: Vec<DerivedPattern>,
    /// By pattern of the lexer: the rule of a token or a skip.
    pub pattern_rules: Vec<Option<Symbol>>,
    /// By nonterminal, as far as any has one.
    pub(super) origins: Vec<Origin>,
    /// By written rule: whether it got rules of its own.
    pub(super) is_defined: Vec<bool>,
}

impl Lowered {
    /// The rules as they were before any look-ahead was compiled away.
    pub fn written(&self) -> &Grammar {
        self.grammar.written()
    }

    /// The rule that a nonterminal is, or was generated for. Copies have none.
    pub fn origin(&self, symbol: Symbol) -> Option<Origin> {
        self.origins.get(symbol.index()).copied()
    }

    /// Whether `symbol` is a written rule that was lowered. One that only tokens use is not.
    pub fn is_defined(&self, symbol: Symbol) -> bool {
        self.is_defined.get(symbol.index()) == Some(&true)
    }
}
