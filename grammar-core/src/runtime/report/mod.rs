//! What a caller is told when input is refused.

pub(crate) mod error;
pub(crate) mod expected;
pub(crate) mod names;
pub(crate) mod place;
