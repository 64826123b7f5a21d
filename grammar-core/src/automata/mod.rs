//! Finite automata: building, determinising and minimising them, and turning them into rules.

pub(crate) mod determinize;
pub(crate) mod machine;
mod minimize;
