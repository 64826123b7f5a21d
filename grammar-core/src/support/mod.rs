//! Containers and algorithms that know nothing of grammars.

pub(crate) mod bits;
pub(crate) mod graph;
pub(crate) mod random;
