//! What ANTLR's grammars add to lowering: their lexer, their left recursion and their `EOF`.

pub(super) mod end;
pub(super) mod left_recursion;
pub(super) mod lexer;
