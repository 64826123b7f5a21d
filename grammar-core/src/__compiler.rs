//! The stages of the compiler, for the code generator, the command, the tests and the benchmarks.
//!
//! This is no public API: it changes from version to version. Generated code never names it.

pub use grammar_runtime::chart::{Tuning, steps_taken};
pub use grammar_runtime::parse::retreat::Reason;
pub use grammar_runtime::search::Finder;
pub use grammar_support::hashing::{Map, Set};
pub use grammar_syntax::{
    Code, Definition, Module, Problem,
    attributes::{Head, Role, Settings},
    readers::{
        antlr::add_named_files,
        notation::{attributes::SETTINGS, read_expression, read_rules, tokens::Token},
        read,
    },
    source::SourceText,
};

pub use crate::{
    compile::{
        Compiled, Config, Refusal,
        promises::Verdict,
        repair_tables::repair_tables,
        search_tables::search_tables,
        standalone::Standalone,
        views::{CaptureField, tabulated},
    },
    expand::exports::plan_all_rules,
    file::idle_rules,
    lexical::letters::DerivedPattern,
    lower::{Lowered, lower},
    optimize::Obstacle,
    resolve::{
        Report,
        plan::{Action, ActionInput, Body, Plan, Quantity, Stack, StackId, ValueType},
        scope::{Scope, Unit},
        tree::{Located, Origin, Site},
    },
};
