//! Containers and algorithms that know nothing of grammars.

#[cfg(feature = "compiler")]
pub(crate) mod bits;
#[cfg(feature = "compiler")]
pub(crate) mod graph;
pub(crate) mod hashing;
pub(crate) mod ordering;
