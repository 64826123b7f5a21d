//! The runs of bytes that an automaton can skip.

use super::packed::Packed;

/// The bytes on which each state stays as it is. Both tables are empty if no run is worth skipping.
#[derive(Clone, Debug, Default)]
pub struct Runs {
    /// The most used first.
    pub sets: Packed<1>,
    /// By state: its set.
    pub set_of: Packed<1>,
}
