//! The scanner under the rules of a grammar with tokens or skips.
//!
//! One pass of one automaton from a place finds every pattern that matches there, each with its
//! one end ([`exact`]). Nearly always that is a single lexeme, and [`quick`] finds runs of those
//! without branching. Where it is several, [`lattice`] follows them all.

pub(crate) mod exact;
mod interleaved;
pub(crate) mod lattice;
pub(crate) mod quick;
mod refusal;
pub(crate) mod tail;
