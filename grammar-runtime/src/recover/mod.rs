//! Finding every error of an input, and a tree or a value in spite of them.
//!
//! Recovery only finds edits. At each error it proposes changes to the text ([`proposals`]), the
//! ordinary recognizer tries them ([`reader`]), and the likeliest is kept ([`search`]). The
//! repaired text is a sentence, so the ordinary parser reads it, and its ranges are then moved back
//! to the input ([`input`]). No engine knows of recovery, and accepted input never meets it.

mod candidate;
mod diagnosis;
mod ending;
mod input;
mod ngrams;
mod proposals;
mod reader;
mod search;
mod terminals;
mod tokens;
pub mod values;
mod window;
mod writing;

use alloc::vec;
use alloc::vec::Vec;

use crate::chart::Chart;
use crate::input::{Content, Source};
use crate::limits::Limit;
use crate::parse::tables::ParseTables;
use crate::recognize::check_with;
use crate::report::error::{Cause, Error, ErrorKind};
use crate::report::place::Place;
use crate::tables::Tables;
use crate::tables::packed::Shared;
use crate::tables::repairs::RepairTables;
use crate::trees::parse;
use crate::trees::repaired::moved_back;
use crate::trees::tree::Tree;
use input::{Repaired, edits_of};

/// What a recovering call gives: a result in spite of the errors, and those errors.
///
/// ```
/// use grammar_core::Recovered;
///
/// grammar_macros::grammar! { #[recover] grammar List { list = "[" (list | "x") ** "," "]"; } }
///
/// let Recovered { output, errors } = List::parse_recovering("[x,[x]");
/// assert_eq!(errors.len(), 1);
/// assert_eq!(output.unwrap().root().name(), "list");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recovered<T, E = Error> {
    /// The tree or the value of the repaired input. There is none past a limit, nor where a block
    /// has no value and no rule round it has a `#[fallback]`.
    pub output: Option<T>,
    /// Every error, in the order of the input. It is empty if the input needed no repair.
    pub errors: Vec<E>,
}

/// Every error of `source`, each with its repair.
pub fn diagnose(
    tables: &Tables,
    repairs: &RepairTables,
    chart: &mut Chart,
    source: &dyn Source,
) -> Vec<Error> {
    match check_with(tables, chart, source) {
        Ok(()) => Vec::new(),
        Err(first) => errors_from(first, tables, repairs, chart, source),
    }
}

/// The errors of `source`, and the tree of its repair. `keeps_tokens` is as for [`parse`].
pub fn parse_recovering(
    tables: &Tables,
    repairs: &RepairTables,
    rules: &Shared<ParseTables>,
    chart: &mut Chart,
    source: &dyn Source,
    keeps_tokens: bool,
) -> Recovered<Tree> {
    let (output, mut errors) = match parse(tables, rules, chart, source, keeps_tokens) {
        Ok(tree) => (Some(tree), Vec::new()),
        Err(first) => (None, errors_from(first, tables, repairs, chart, source)),
    };
    if !is_repaired(&errors) {
        return Recovered { output, errors };
    }
    let changes = edits_of(&errors).into_iter().collect();
    let content = source.content();
    let output = Repaired::new(source, &errors, chart.limits()).and_then(|repaired| {
        let tree = parse(tables, rules, chart, &repaired, false);
        drop(repaired);
        let tree = tree.map_err(|error| error.limit().unwrap_or(Limit::Work))?;
        moved_back(&tree, &changes, content, chart.limits())
    });
    if let Err(limit) = output {
        errors.push(at_limit(tables, content, limit));
    }
    Recovered {
        output: output.ok(),
        errors,
    }
}

/// Whether there are `errors`, and their edits give a sentence.
fn is_repaired(errors: &[Error]) -> bool {
    errors.last().is_some_and(is_refusal)
}

fn is_refusal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete)
}

/// The error for a limit that the repair of `input` reached. It comes after all the others.
fn at_limit(tables: &Tables, input: Content<'_>, limit: Limit) -> Error {
    let end = Place::START.after(input, input.len());
    Error::bare(tables, end, Cause::Limit(limit))
}

/// The errors of `source`, given the `first`.
#[cold]
fn errors_from(
    first: Error,
    tables: &Tables,
    repairs: &RepairTables,
    chart: &mut Chart,
    source: &dyn Source,
) -> Vec<Error> {
    if !is_refusal(&first) {
        return vec![first];
    }
    // Recovery has charts of its own, and the limit is for all of them together.
    chart.release();
    let terminals = terminals::Terminals::new(tables, repairs);
    diagnosis::Diagnosis::new(terminals, source, chart.limits()).run(first)
}
