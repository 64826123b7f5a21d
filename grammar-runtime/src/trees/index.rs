//! The indexes that a tree builds for `navigation`, when it is first asked.

#[cfg(feature = "std")]
use {crate::report::place::Place, alloc::boxed::Box, std::sync::OnceLock};

/// The indexes of one tree. Each is filled in on first use.
#[cfg(feature = "std")]
#[derive(Clone, Default)]
pub(super) struct Index {
    /// The relatives of each node.
    pub(super) links: OnceLock<Box<[Links]>>,
    pub(super) places: OnceLock<Box<[Place]>>,
}

/// The indices of a node's relatives. Where it has no such relative, the entry is its own index.
#[derive(Clone, Copy)]
pub(super) struct Links {
    pub(super) parent: u32,
    pub(super) previous_sibling: u32,
    /// An ancestor, chosen so that any other is a logarithmic number of jumps and steps away.
    pub(super) jump: u32,
}
