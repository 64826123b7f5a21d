//! Choosing between two readings of one input.

/// Which of an input's trees is preferred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Policy {
    /// The manual's. A rule takes its earliest alternative that fits, and within it settles where
    /// the last child starts, then the one before.
    #[default]
    FromRight,
    /// ANTLR's. Each decision, from the left, takes the first alternative that leads to a parse.
    /// Direct left recursion is a greedy loop.
    FromLeft,
}
