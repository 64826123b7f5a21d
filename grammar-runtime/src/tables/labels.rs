//! The names that errors give rules.
//!
//! A labelled rule gets one more alternative: a terminal of its own, which no input has. So the
//! recognizer expects that terminal exactly where it expects the rule.

use super::packed::{Lists, Names};

/// The value of the first label's terminal, which is above that of every symbol.
pub const FIRST_LABEL: u32 = 1 << 30;

/// The `#[label]`s of a grammar.
#[derive(Clone, Debug)]
pub struct Labels {
    /// By label.
    pub names: Names,
    /// By label: the `[first, last]` ranges of the values that can start its rules, labels
    /// included.
    pub firsts: Lists,
}
