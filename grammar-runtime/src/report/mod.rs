//! What a caller is told when input is refused.

pub mod changes;
#[cfg(feature = "miette")]
mod diagnostic;
pub mod edit;
pub mod error;
pub(crate) mod expected;
pub(crate) mod message;
pub mod names;
pub(crate) mod nesting;
pub mod place;
