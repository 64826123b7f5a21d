//! The runtime behind `grammar!`, and context-free language theory as a library.
//!
//! A program that uses the `grammar!` macro of `grammar-macros` depends on this crate for the
//! recognizer and for the types in its results: [`Error`], [`Stream`], [`Tree`] and so on. The
//! [`manual`] describes the macro and all the rest.
//!
//! | Feature | Gives |
//! |---|---|
//! | none | The runtime, on `core` and `alloc`. |
//! | `std` (default) | Run-time detection of vector instructions, and reading from `io::Read`. |
//! | `miette` | `std`, and [`Error`] as a `miette::Diagnostic`. |
//! | `compiler` | `Grammar`, its passes and analyses, the file readers, and `Recognizer`. |
//! | `diagrams` | `compiler`, and railroad diagrams of a `GrammarFile`. |

#![cfg_attr(not(feature = "std"), no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;

#[cfg(feature = "compiler")]
mod ambiguity;
#[cfg(feature = "compiler")]
mod analysis;
#[cfg(feature = "compiler")]
mod automata;
#[cfg(feature = "compiler")]
mod compile;
#[cfg(feature = "compiler")]
mod expand;
#[cfg(feature = "compiler")]
mod file;
#[cfg(feature = "compiler")]
mod grammar;
#[cfg(feature = "compiler")]
mod lexical;
#[cfg(feature = "compiler")]
mod lower;
// The workspace runs the samples in the manual, since they need the macro.
#[cfg(all(doc, not(doctest)))]
pub mod manual;
#[cfg(feature = "compiler")]
mod optimize;
#[cfg(feature = "compiler")]
mod questions;
#[cfg(feature = "compiler")]
mod recognizer;
#[cfg(feature = "compiler")]
mod resolve;
#[cfg(feature = "compiler")]
mod spelling;
#[cfg(feature = "compiler")]
mod support;
#[cfg(all(test, feature = "compiler"))]
mod testing;
#[cfg(feature = "compiler")]
mod transform;

#[cfg(feature = "std")]
pub use grammar_runtime::ReadError;
pub use grammar_runtime::{
    Chart, Children, Count, Edit, Error, ErrorKind, Expected, ExpectedItem, InputKind, InputSymbol,
    Limit, Limits, Match, Node, Parses, Recovered, Rule, RuleIter, RuleSymbol, Rules, Stream, Tree,
    fed,
};
#[cfg(feature = "compiler")]
pub use {
    ambiguity::report::Ambiguity,
    analysis::emptiness::EmptyLanguage,
    compile::error::{BrokenPromise, CompileError, Promise},
    file::{FileError, GrammarFile},
    grammar::builder::{BuildError, Builder},
    grammar::derivation::{DerivationError, Step},
    grammar::sentence::Sentence,
    grammar::{Grammar, Production, Symbol},
    grammar_runtime::recognize::dynamic_input::Input,
    grammar_syntax::{Notation, SyntaxError},
    questions::closure::CombineError,
    questions::pumping::{PumpError, Pumping},
    questions::{random::RandomSentences, sentences::Sentences},
    recognizer::{Recognizer, search::Haystack},
};

#[cfg(feature = "compiler")]
#[doc(hidden)]
pub mod __compiler;
#[doc(hidden)]
pub mod __private;
