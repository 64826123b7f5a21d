//! What an ANTLR grammar says about its lexer, beyond the expressions of its rules.
//!
//! Rules and token types are both named by their index in the module's definitions. Modes are
//! numbered from 0 in the order that they are declared.

use grammar_support::hashing::Map;

/// The lexer of one module.
#[derive(Clone, Debug, Default)]
pub struct LexerRules {
    /// The rules, in the order that settles a tie between two matches of one length.
    pub rules: Vec<LexerRule>,
    pub mode_count: usize,
    /// The token type that each literal in a parser rule stands for.
    pub literals: Map<String, usize>,
    /// The token types that can reach the parser, ascending.
    pub visible: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct LexerRule {
    pub definition: usize,
    /// A fragment is in no mode, since only other rules call it.
    pub mode: Option<usize>,
    pub ignores_case: bool,
    /// The commands of each alternative.
    pub commands: Vec<Commands>,
}

/// The net effect of the commands after one alternative's `->`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Commands {
    pub product: Product,
    /// If it names a channel, whether that is another than the parser's.
    pub is_hidden: Option<bool>,
    pub mode_changes: Vec<ModeCommand>,
}

/// `mode(…)`, `pushMode(…)` or `popMode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeCommand {
    Set(usize),
    Push(usize),
    Pop,
}

/// What becomes of the text that a lexer rule has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Product {
    /// A token of this type.
    Token(usize),
    Skip,
    /// The start of the next match's text.
    More,
}
