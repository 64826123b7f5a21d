//! From the lexical grammar to the lexer's tables.
//!
//! Lowering gives a syntactic grammar, whose terminals are lexemes, and a lexical [`grammar`] that
//! says what those are. [`tokens`] gives each token an automaton, or a [`network`] if it is not
//! regular. [`modes`] works out which patterns each mode needs, and [`automaton`] joins those.
//! [`tables`] and [`quick`] pack the result. An [`antlr`] grammar brings an automaton of its own.

pub(crate) mod antlr;
pub(crate) mod automaton;
pub(crate) mod context;
pub(crate) mod elimination;
pub(crate) mod grammar;
pub(crate) mod letters;
pub(crate) mod modes;
pub(crate) mod network;
pub(crate) mod patterns;
mod quick;
pub(crate) mod tables;
pub(crate) mod tokens;
