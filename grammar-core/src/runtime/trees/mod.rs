//! Parse trees in the user's own rules.
//!
//! The recognizer's tables have dissolved those rules, so trees have tables of their own, which
//! the linker drops from a program that only recognises. The recognizer gives the verdict first;
//! only a sentence is then read again into a [`forest`] that shares the parts of all its trees.

pub(crate) mod count;
mod earley;
mod forest;
pub(crate) mod parses;
mod printing;
pub(crate) mod tables;
pub(crate) mod tree;

use super::calls::check_with;
use super::chart::Chart;
use super::input::Source;
use super::limits::Limit;
use super::report::error::{Cause, Error};
use super::report::place::Place;
use super::tables::Tables;
use super::tables::packed::Shared;
use count::Count;
use forest::{Forest, Keep};
use parses::Parses;
use tables::ParseTables;
use tree::{Leaves, Tree};

fn with_forest<T>(
    tables: &Tables,
    parse_tables: &ParseTables,
    chart: &mut Chart,
    source: &dyn Source,
    keep: Keep,
    then: impl FnOnce(Forest) -> Result<T, Limit>,
) -> Result<T, Error> {
    check_with(tables, chart, source)?;
    let forest = earley::build(parse_tables, source, keep, chart.limits());
    let result =
        forest.and_then(|forest| then(forest).map_err(|limit| (limit, source.content().len())));
    result.map_err(|stop| at_limit(tables, source, stop))
}

/// The preferred tree.
pub fn parse(
    tables: &Tables,
    parse_tables: &Shared<ParseTables>,
    chart: &mut Chart,
    source: &dyn Source,
) -> Result<Tree, Error> {
    with_forest(
        tables,
        parse_tables,
        chart,
        source,
        Keep::Preferred,
        |mut forest| {
            let leaves = Leaves::copy(source.content(), &mut forest.meter)?;
            forest.tree(parse_tables, leaves, |node| node)
        },
    )
}

/// Every tree.
pub fn parses(
    tables: &Tables,
    parse_tables: &Shared<ParseTables>,
    chart: &mut Chart,
    source: &dyn Source,
) -> Result<Parses, Error> {
    with_forest(
        tables,
        parse_tables,
        chart,
        source,
        Keep::All,
        |mut forest| {
            let leaves = Leaves::copy(source.content(), &mut forest.meter)?;
            Parses::new(forest, parse_tables.clone(), leaves)
        },
    )
}

/// The number of trees.
pub fn count_parses(
    tables: &Tables,
    parse_tables: &ParseTables,
    chart: &mut Chart,
    source: &dyn Source,
) -> Result<Count, Error> {
    with_forest(tables, parse_tables, chart, source, Keep::All, |forest| {
        count::count(&forest)
    })
}

/// Each nonterminal that was found, with where. The input need not be a sentence.
#[cfg(feature = "compiler")]
pub(crate) fn spans(
    tables: &Tables,
    parse_tables: &ParseTables,
    source: &dyn Source,
) -> Result<Vec<(u32, core::ops::Range<usize>)>, Error> {
    let forest = earley::build(
        parse_tables,
        source,
        Keep::Preferred,
        super::limits::Limits::new(),
    )
    .map_err(|stop| at_limit(tables, source, stop))?;
    Ok(forest
        .spans()
        .map(|(rule, range)| (parse_tables.left_sides.get(rule as usize), range))
        .collect())
}

fn at_limit(tables: &Tables, source: &dyn Source, (limit, at): (Limit, usize)) -> Error {
    Error::bare(
        tables,
        Place::START.after(source.content(), at),
        Cause::Limit(limit),
    )
}
