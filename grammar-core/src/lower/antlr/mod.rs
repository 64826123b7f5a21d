//! What ANTLR's grammars add to lowering: their lexer, their left recursion and their `EOF`.

pub(super) mod end;
mod lexer;
mod operators;
