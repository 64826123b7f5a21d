//! What an ANTLR grammar says about its lexer, beyond the expressions of its rules.
//!
//! Rules and token types are both named by their index in the module's definitions.

use grammar_runtime::hashing::Map;
use grammar_runtime::tables::scanner::ModeId;
use grammar_runtime::tables::scanner::commands::ModeChange;

/// The lexer of one module.
#[derive(Clone, Debug, Default)]
pub(crate) struct LexerRules {
    /// In the order that settles a tie between two matches of one length.
    pub(crate) rules: Vec<LexerRule>,
    pub(crate) mode_count: usize,
    /// By text: the token type that a literal in a parser rule stands for.
    pub(crate) literals: Map<String, usize>,
    /// The token types that can reach the parser, ascending.
    pub(crate) visible: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct LexerRule {
    pub(crate) definition: usize,
    /// A fragment is in no mode, since only other rules call it.
    pub(crate) mode: Option<ModeId>,
    pub(crate) ignores_case: bool,
    /// By alternative.
    pub(crate) commands: Vec<Commands>,
}

/// The net effect of the commands after one alternative's `->`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Commands {
    pub(crate) product: Product,
    /// Whether it sends the token to another channel than the parser's, if it names a channel.
    pub(crate) is_hidden: Option<bool>,
    pub(crate) mode_changes: Vec<ModeChange>,
}

/// What becomes of the text that a lexer rule has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Product {
    /// A token of this type.
    Token(usize),
    Skip,
    /// The start of the next match's text.
    More,
}
