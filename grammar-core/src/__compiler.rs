//! The stages of the compiler, for the code generator, the command, the tests and the benchmarks.
//!
//! This is no public API: it changes from version to version. Generated code never names it.

pub use grammar_runtime::chart::{Tuning, steps_taken};
pub use grammar_runtime::hashing::{Map, Set};
pub use grammar_runtime::parse::retreat::Reason;
pub use grammar_runtime::search::Finder;

pub use crate::{
    compile::{
        Compiled, Config, Refusal,
        promises::Verdict,
        repairs::repair_tables,
        search::search_tables,
        standalone::Standalone,
        views::{CaptureField, tabulated},
    },
    expand::plan_all_rules,
    file::idle_rules,
    lexical::letters::DerivedPattern,
    lower::{Lowered, lower},
    optimize::Obstacle,
    resolve::{
        Report,
        plan::{Action, ActionInput, Body, Plan, Quantity, Stack, StackId, ValueType},
        scope::{Origin, Scope, Unit},
        tree::{Located, Site},
    },
    syntax::{
        Code, Definition, Module, Problem,
        attributes::{Head, Role, Settings},
        readers::{
            antlr::add_named_files,
            notation::{Token, attributes::SETTINGS, read_expression, read_rules},
            read,
        },
        source::SourceText,
    },
};
