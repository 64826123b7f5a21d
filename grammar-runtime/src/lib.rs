//! Everything that runs on a user's input. Use it through `grammar-core`.
//!
//! It is a crate of its own so that a debug build compiles it once, for both the macro and the
//! user's program. Its modules are there for `grammar-core`, and change from version to version.

#![cfg_attr(not(any(test, feature = "std")), no_std)]
// Only `grammar-core` sees the types that this is about, and it never asks if they are empty.
#![allow(clippy::len_without_is_empty)]

extern crate alloc;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod any_input;
#[doc(hidden)]
pub mod byte_sets;
#[doc(hidden)]
pub mod calls;
#[doc(hidden)]
pub mod captures;
#[doc(hidden)]
pub mod chart;
#[doc(hidden)]
pub mod hashing;
#[doc(hidden)]
pub mod input;
mod lattice;
mod lex;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod matched;
#[doc(hidden)]
pub mod parse;
#[doc(hidden)]
pub mod pool;
#[doc(hidden)]
pub mod quoting;
#[cfg(feature = "std")]
pub(crate) mod reading;
#[doc(hidden)]
pub mod recover;
#[doc(hidden)]
pub mod regular;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod rules;
#[doc(hidden)]
pub mod rules_text;
#[doc(hidden)]
pub mod runs;
mod scratch;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod stream;
#[doc(hidden)]
pub mod tables;
#[doc(hidden)]
pub mod token;
#[doc(hidden)]
pub mod trees;
#[doc(hidden)]
pub mod values;

pub use chart::Chart;
pub use limits::{Limit, Limits};
pub use matched::Match;
#[cfg(feature = "std")]
pub use reading::ReadError;
pub use recover::Recovered;
pub use report::edit::Edit;
pub use report::error::{Error, ErrorKind};
pub use report::expected::{Expected, ExpectedItem, InputSymbol};
pub use rules::{Rule, RuleIter, RuleSymbol, Rules};
pub use stream::{Stream, fed};
pub use tables::alphabet::InputKind;
pub use trees::count::Count;
pub use trees::parses::Parses;
pub use trees::tree::{Children, Node, Tree};
