//! Facts about a grammar's symbols and rules.

pub(crate) mod emptiness;
pub(crate) mod lengths;
pub(crate) mod lookahead;
mod predicates;
pub(crate) mod symbols;
