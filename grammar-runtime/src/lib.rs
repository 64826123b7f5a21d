//! Everything that runs on a user's input. Use it through `grammar-core`.
//!
//! It is a crate of its own so that a debug build compiles it once, for both the macro and the
//! user's program. Its modules are there for `grammar-core`, and change from version to version.

#![cfg_attr(not(any(test, feature = "std")), no_std)]
// Only `grammar-core` sees the types that this is about, and it never asks if they are empty.
#![allow(clippy::len_without_is_empty)]

extern crate alloc;

#[doc(hidden)]
pub mod chart;
#[doc(hidden)]
pub mod input;
mod lattice;
#[doc(hidden)]
pub mod lex;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod parse;
#[doc(hidden)]
pub mod recognize;
#[doc(hidden)]
pub mod recover;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod rules;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod stream;
#[doc(hidden)]
pub mod tables;
#[doc(hidden)]
pub mod trees;
#[doc(hidden)]
pub mod values;

pub use chart::Chart;
pub use input::span::Match;
pub use limits::{Limit, Limits};
pub use recover::Recovered;
pub use report::edit::Edit;
pub use report::error::{Error, ErrorKind};
pub use report::expected::{Expected, ExpectedItem, InputSymbol};
pub use rules::{Rule, RuleIter, RuleSymbol, Rules};
#[cfg(feature = "std")]
pub use stream::io::ReadError;
pub use stream::{Stream, fed};
pub use tables::alphabet::InputKind;
pub use trees::count::Count;
pub use trees::parses::Parses;
pub use trees::tree::{Children, Node, Tree};
