//! What a caller is told when input is refused.

pub mod changes;
pub mod edit;
pub mod error;
pub(crate) mod expected;
pub mod names;
pub mod place;
