//! The runtime behind `grammar!`, and context-free language theory as a library.
//!
//! A program that uses the `grammar!` macro of `grammar-macros` depends on this crate for the
//! recognizer and for the types in its results: [`Error`], [`Stream`], [`Tree`] and so on.
//!
//! | Feature | Gives |
//! |---|---|
//! | none | The runtime, on `core` and `alloc`. |
//! | `std` (default) | Run-time detection of vector instructions, and reading from `io::Read`. |
//! | `compiler` | `Grammar`, its passes and analyses, the file readers, and `Recognizer`. |
//! | `diagrams` | `compiler`, and railroad diagrams of a `GrammarFile`. |

#![cfg_attr(not(feature = "std"), no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;

#[cfg(feature = "compiler")]
mod analysis;
#[cfg(feature = "compiler")]
mod automata;
#[cfg(feature = "compiler")]
mod compile;
#[cfg(feature = "compiler")]
mod file;
#[cfg(feature = "compiler")]
mod grammar;
#[cfg(feature = "compiler")]
mod lower;
#[cfg(feature = "compiler")]
mod optimize;
#[cfg(feature = "compiler")]
mod questions;
#[cfg(feature = "compiler")]
mod resolve;
mod runtime;
mod support;
#[cfg(feature = "compiler")]
mod syntax;
#[cfg(feature = "compiler")]
mod transform;

#[cfg(feature = "compiler")]
pub use {
    analysis::emptiness::EmptyLanguage,
    compile::promises::{BrokenPromise, Promise},
    compile::{CompileError, recognizer::Recognizer, searching::Haystack},
    file::{FileError, GrammarFile},
    grammar::builder::{BuildError, Builder},
    grammar::derivation::{DerivationError, Step},
    grammar::sentence::{Input, Sentence},
    grammar::{Grammar, Production, Symbol},
    questions::closure::CombineError,
    questions::pumping::{PumpError, Pumping},
    questions::{random::RandomSentences, sentences::Sentences},
    syntax::{Notation, source::SyntaxError},
};

pub use runtime::chart::Chart;
pub use runtime::limits::{Limit, Limits};
pub use runtime::matched::Match;
#[cfg(feature = "std")]
pub use runtime::reading::ReadError;
pub use runtime::report::error::{Error, ErrorKind};
pub use runtime::report::expected::{Expected, ExpectedItem, InputSymbol};
pub use runtime::rules::{Rule, RuleIter, RuleSymbol, Rules};
pub use runtime::stream::{Stream, fed};
pub use runtime::tables::alphabet::InputKind;
pub use runtime::trees::count::Count;
pub use runtime::trees::parses::Parses;
pub use runtime::trees::tree::{Children, Node, Tree};

/// What generated code needs. It changes from version to version.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "compiler")]
    pub use crate::{
        analysis::emptiness::never_finishing,
        compile::{Compiled, Config, Refusal, standalone::Standalone, views::CaptureField},
        lower::{Lowered, letters::DerivedPattern, lower},
        optimize::Obstacle,
        resolve::{
            Report,
            plan::{Action, ActionInput, Body, Plan, Quantity, Stack, StackId, ValueType},
            scope::{Origin, Scope, Unit},
            tree::{Located, Site},
        },
        syntax::{
            Code, Definition, Module, Problem,
            attributes::{Role, Settings},
            readers::{
                notation::{Token, attributes::SETTINGS, read_expression, read_rules},
                read,
            },
            source::SourceText,
        },
    };

    pub use crate::support::{
        hashing::{Map, Set},
        ordering::Ordering,
    };
    pub use alloc::vec::Vec;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result::{self, Err, Ok};

    pub use crate::runtime::calls::{check, check_with, matches};
    pub use crate::runtime::chart::Tuning;
    pub use crate::runtime::derive::{
        machine::Machine,
        tables::{ParseTables, Root},
        threads::Cache,
    };
    pub use crate::runtime::input::{Patterns, Source, TokenSource};
    pub use crate::runtime::regular::{StateSet, regular_bytes, regular_words};
    pub use crate::runtime::report::names::Labels;
    pub use crate::runtime::rules::{RuleTable, rules};
    pub use crate::runtime::runs::Runs;
    pub use crate::runtime::scan::{Scanner, conditions::Conditions};
    pub use crate::runtime::search::{Search, find_iter, prefix};
    pub use crate::runtime::stream::stream;
    pub use crate::runtime::tables::Tables;
    pub use crate::runtime::tables::alphabet::{Alphabet, ClassSets, InputKind, Vocabulary};
    pub use crate::runtime::tables::automaton::Automaton;
    pub use crate::runtime::tables::packed::{Lists, Names, Packed, Shared, pack};
    pub use crate::runtime::trees::{count_parses, parse, parses};
    pub use crate::runtime::values::{
        Invalid, Script, Task, Tasks, Timed, attempt, changed_its_mind, invalid, take,
    };
    pub use crate::runtime::{captures::captures, matched::matched};
}
