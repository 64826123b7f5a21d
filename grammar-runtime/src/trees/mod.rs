//! Parse trees in the user's own rules: the preferred one, all of them, or their number.

pub mod applied;
pub(crate) mod branches;
pub(crate) mod building;
pub mod captures;
pub mod count;
mod derivation;
mod index;
mod labels;
mod navigation;
pub mod parses;
mod pieces;
mod printing;
mod refining;
pub mod repaired;
pub mod syntax;
pub mod tree;

use alloc::vec::Vec;
use core::ops::Range;

use count::Count;
use parses::Parses;
use tree::{Derivation, Leaves, Tree};

use super::chart::Chart;
use super::input::Source;
use super::limits::{Limit, Limits};
use super::parse::events::Events;
use super::parse::forest::{Forest, Keep};
use super::parse::tables::{ParseTables, RuleInfo};
use super::parse::{Job, earley};
use super::report::error::Error;
use super::tables::Tables;
use super::tables::packed::Shared;

/// Calls `then` with all the derivations of the input, if it is a sentence.
pub fn with_forest<T>(
    tables: &Tables,
    job: Job<'_>,
    chart: &mut Chart,
    then: impl FnOnce(Forest) -> Result<T, Limit>,
) -> Result<T, Error> {
    job.check(tables, chart)?;
    let forest = earley::build(job, Keep::All, chart.limits())
        .map_err(|overrun| job.at_limit(tables, overrun))?;
    then(forest).map_err(|limit| job.at_end(tables, limit))
}

/// The job of parsing all of `source`. A lossless tree needs each token's lexeme too, to know which
/// skips can follow it.
fn job_for<'a>(rules: &'a ParseTables, source: &'a dyn Source) -> Job<'a> {
    Job {
        keeps_lexemes: rules.is_lossless(),
        ..Job::whole(rules, source)
    }
}

/// The preferred tree. If it `keeps_tokens`, it also keeps the classes of the user's tokens, so
/// that its derivation can be found again.
pub fn parse(
    tables: &Tables,
    rules: &Shared<ParseTables>,
    chart: &mut Chart,
    source: &dyn Source,
    keeps_tokens: bool,
) -> Result<Tree, Error> {
    let (job, mut events) = (job_for(rules, source), Events::default());
    let mut meter = job.parse(tables, chart, &mut events)?;
    let mut finish = || {
        let branches = building::build(rules, &events, source.content(), &mut meter)?;
        events.recycle(&mut chart.scratch);
        let derivation = if keeps_tokens {
            Derivation::of(rules, source, &mut meter)?
        } else {
            Derivation::OfLeaves
        };
        Ok(Tree::new(
            rules.clone(),
            branches,
            derivation,
            Leaves::copy(source.content(), &mut meter)?,
        ))
    };
    finish().map_err(|limit| job.at_end(tables, limit))
}

/// Every tree.
pub fn parses(
    tables: &Tables,
    rules: &Shared<ParseTables>,
    chart: &mut Chart,
    source: &dyn Source,
) -> Result<Parses, Error> {
    with_forest(tables, job_for(rules, source), chart, |mut forest| {
        let leaves = Leaves::copy(source.content(), &mut forest.meter)?;
        Parses::new(forest, rules.clone(), leaves, source.content().len())
    })
}

/// The number of trees.
pub fn count_parses(
    tables: &Tables,
    rules: &ParseTables,
    chart: &mut Chart,
    source: &dyn Source,
) -> Result<Count, Error> {
    with_forest(tables, Job::whole(rules, source), chart, |forest| {
        count::count(&forest)
    })
}

/// Each nonterminal that the general parser finds, with its range. The input need not be a
/// sentence.
pub fn spans(
    tables: &Tables,
    rules: &ParseTables,
    source: &dyn Source,
) -> Result<Vec<(u32, Range<usize>)>, Error> {
    let job = Job::whole(rules, source);
    let forest = earley::build(job, Keep::Preferred, Limits::new())
        .map_err(|overrun| job.at_limit(tables, overrun))?;
    let name_of = |rule: u32| match rules.rule(rule) {
        RuleInfo {
            event: Some(_),
            written,
            ..
        } => written,
        other => other.left,
    };
    Ok(forest
        .spans()
        .map(|(rule, range)| (name_of(rule), range))
        .collect::<Vec<_>>())
}
