//! Finite automata: building, determinising and minimising them, and turning them into rules.

pub(crate) mod conditions;
pub(crate) mod determinize;
pub(crate) mod guarded;
pub(crate) mod machine;
mod minimize;
pub(crate) mod runs;
