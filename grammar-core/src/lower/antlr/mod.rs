//! What ANTLR's grammars add to lowering: their lexer, their left recursion and their `EOF`.

mod automaton;
pub(super) mod end;
mod machine;
mod operators;
mod program;
pub(super) mod tokens;
