//! What a tree keeps of the answers in `navigation`.

#[cfg(feature = "std")]
use {crate::report::place::Place, alloc::boxed::Box, std::sync::OnceLock};

/// What a tree works out when it is first asked.
#[cfg(feature = "std")]
#[derive(Clone, Default)]
pub(super) struct Index {
    /// By node.
    pub(super) links: OnceLock<Box<[Links]>>,
    pub(super) places: OnceLock<Box<[Place]>>,
}

/// The indices of a node's relatives. Its own index stands for none.
#[derive(Clone, Copy)]
pub(super) struct Links {
    pub(super) parent: u32,
    pub(super) previous_sibling: u32,
    /// An ancestor, chosen so that any other is a logarithmic number of jumps and steps away.
    pub(super) jump: u32,
}
