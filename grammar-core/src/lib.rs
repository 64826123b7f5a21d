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
#[cfg(feature = "compiler")]
mod support;
#[cfg(feature = "compiler")]
mod syntax;
#[cfg(feature = "compiler")]
mod transform;

#[cfg(feature = "std")]
pub use grammar_runtime::ReadError;
pub use grammar_runtime::{
    Chart, Children, Count, Error, ErrorKind, Expected, ExpectedItem, InputKind, InputSymbol,
    Limit, Limits, Match, Node, Parses, Rule, RuleIter, RuleSymbol, Rules, Stream, Tree, fed,
};
#[cfg(feature = "compiler")]
pub use {
    analysis::emptiness::EmptyLanguage,
    compile::promises::{BrokenPromise, Promise},
    compile::{CompileError, recognizer::Recognizer, searching::Haystack},
    file::{FileError, GrammarFile},
    grammar::builder::{BuildError, Builder},
    grammar::derivation::{DerivationError, Step},
    grammar::sentence::Sentence,
    grammar::{Grammar, Production, Symbol},
    grammar_runtime::any_input::Input,
    questions::closure::CombineError,
    questions::pumping::{PumpError, Pumping},
    questions::{random::RandomSentences, sentences::Sentences},
    syntax::{Notation, source::SyntaxError},
};

/// What generated code needs. It changes from version to version.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result::{self, Err, Ok};

    pub use grammar_runtime::calls::{check, check_with, matches};
    pub use grammar_runtime::captures::captures;
    pub use grammar_runtime::chart::Tuning;
    pub use grammar_runtime::derive::machine::Machine;
    pub use grammar_runtime::derive::tables::{ParseTables, Root};
    pub use grammar_runtime::derive::threads::Cache;
    pub use grammar_runtime::hashing::{Map, Set};
    pub use grammar_runtime::input::{Patterns, Source, TokenSource};
    pub use grammar_runtime::matched::matched;
    pub use grammar_runtime::regular::{StateSet, regular_bytes, regular_words};
    pub use grammar_runtime::rules::{RuleTable, rules};
    pub use grammar_runtime::search::{Search, find_iter, prefix};
    pub use grammar_runtime::stream::stream;
    pub use grammar_runtime::tables::Tables;
    pub use grammar_runtime::tables::alphabet::{Alphabet, ClassSets, InputKind, Vocabulary};
    pub use grammar_runtime::tables::automaton::Automaton;
    pub use grammar_runtime::tables::conditions::Conditions;
    pub use grammar_runtime::tables::labels::Labels;
    pub use grammar_runtime::tables::packed::{Lists, Names, Packed, Shared, pack};
    pub use grammar_runtime::tables::runs::Runs;
    pub use grammar_runtime::tables::scanner::Scanner;
    pub use grammar_runtime::trees::{count_parses, parses};
    pub use grammar_runtime::values::{
        Invalid, Script, Task, Timed, attempt, changed_its_mind, invalid, make_room, put, take,
    };

    #[cfg(feature = "compiler")]
    pub use crate::{
        analysis::emptiness::never_finishing,
        compile::{
            Compiled, Config, Refusal, search::search_tables, standalone::Standalone,
            views::CaptureField,
        },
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

    /// The preferred tree. Only `Grammar` can ask a tree for the classes of its tokens.
    #[inline]
    pub fn parse(
        tables: &Tables,
        rules: &Shared<ParseTables>,
        chart: &mut crate::Chart,
        source: &dyn Source,
    ) -> Result<crate::Tree, crate::Error> {
        let keeps_tokens = cfg!(feature = "compiler");
        grammar_runtime::trees::parse(tables, rules, chart, source, keeps_tokens)
    }
}
