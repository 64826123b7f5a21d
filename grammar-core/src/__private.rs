//! What generated code calls, and the types of the tables that it declares.
//!
//! This is no public API: it changes from version to version, so the macro pins this crate's.

pub use alloc::vec::Vec;
pub use core::option::Option::{self, None, Some};
pub use core::result::Result::{self, Err, Ok};

pub use grammar_runtime::input::span::matched;
pub use grammar_runtime::input::{Patterns, Source, TokenSource};
pub use grammar_runtime::parse::automaton::machine::{Machine, Sparse};
pub use grammar_runtime::parse::policy::Policy;
pub use grammar_runtime::parse::tables::{Cache, ParseTables, Root};
pub use grammar_runtime::recognize::finite::{StateSet, regular_bytes, regular_words};
pub use grammar_runtime::recognize::{check, check_with, matches};
pub use grammar_runtime::recover::diagnose;
pub use grammar_runtime::recover::values::Recovery;
pub use grammar_runtime::rules::{RuleTable, rules};
pub use grammar_runtime::search::{Search, find_iter, prefix};
pub use grammar_runtime::stream::stream;
pub use grammar_runtime::tables::Tables;
pub use grammar_runtime::tables::alphabet::{Alphabet, ClassSets, InputKind, Vocabulary};
pub use grammar_runtime::tables::automaton::Automaton;
pub use grammar_runtime::tables::cache::{CachePool, Caches};
pub use grammar_runtime::tables::conditions::Conditions;
pub use grammar_runtime::tables::kinds::Kinds;
pub use grammar_runtime::tables::labels::Labels;
pub use grammar_runtime::tables::packed::{Lists, Names, Packed, Shared, pack};
pub use grammar_runtime::tables::repairs::RepairTables;
pub use grammar_runtime::tables::roles::Roles;
pub use grammar_runtime::tables::runs::Runs;
pub use grammar_runtime::tables::scanner::commands::Commands;
pub use grammar_runtime::tables::scanner::network::Network;
pub use grammar_runtime::tables::scanner::program::Program;
pub use grammar_runtime::tables::scanner::{Indentation, PatternId, QuickTable, Scanner};
pub use grammar_runtime::trees::captures::captures;
pub use grammar_runtime::trees::syntax::kind_of;
pub use grammar_runtime::trees::{count_parses, parses};
pub use grammar_runtime::values::{
    Invalid, Script, Task, Timed, attempt, changed_its_mind, invalid, make_room, put, take,
    take_argument,
};

/// How an importer names a type of an exported grammar. `Arguments` has that type's lifetimes other
/// than `'input`, and its parameters.
pub trait Exported<'input, const NUMBER: usize, Arguments> {
    /// The type with this number.
    type Type;
}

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

/// The errors, and the tree of their repair.
#[inline]
pub fn parse_recovering(
    tables: &Tables,
    repairs: &RepairTables,
    rules: &Shared<ParseTables>,
    chart: &mut crate::Chart,
    source: &dyn Source,
) -> crate::Recovered<crate::Tree> {
    let keeps_tokens = cfg!(feature = "compiler");
    grammar_runtime::recover::parse_recovering(tables, repairs, rules, chart, source, keeps_tokens)
}
