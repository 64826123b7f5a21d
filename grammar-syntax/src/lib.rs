//! Rules with operators and source positions, and a reader for each notation. Use it through
//! `grammar-core`.
//!
//! It is a crate of its own so that it compiles beside the runtime. Its modules are there for
//! `grammar-core`, and change from version to version.
//!
//! A position, `at`, is a byte offset in a file, or the number of a token in a macro. A reader
//! *cuts* its text into pieces, which are the same for all notations, and one assembler joins those
//! into a module of rules.

mod alternatives;
mod assemble;
#[doc(hidden)]
pub mod attributes;
mod definitions;
#[cfg(feature = "diagrams")]
#[doc(hidden)]
pub mod diagram;
#[doc(hidden)]
pub mod expr;
#[doc(hidden)]
pub mod lexer_rules;
#[doc(hidden)]
pub mod mistakes;
#[doc(hidden)]
pub mod module;
mod notation;
mod pieces;
mod printing;
#[doc(hidden)]
pub mod readers;
#[doc(hidden)]
pub mod similar;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod walk;

#[doc(hidden)]
pub use expr::{
    Associativity, Code, Expr, ExprKind, Level, MOST_DEPTH, MOST_REPEATS, Member, Written,
};
#[doc(hidden)]
pub use mistakes::{Mistake, Problem};
#[doc(hidden)]
pub use module::{Definition, Module};
pub use notation::Notation;
pub use source::SyntaxError;
