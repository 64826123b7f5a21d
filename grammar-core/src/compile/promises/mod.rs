//! Checking `#[linear]` and `#[unambiguous]`.
//!
//! Ambiguity is undecidable, so it has two proofs that may each fail, [`squaring`] and [`lr`], and
//! a search for a [`witness`]. Where none of them succeeds, the error says just that.

mod linear;
mod lr;
mod overlap;
mod squaring;
mod witness;

use std::fmt;

use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::tables::Tables;
use overlap::Overlaps;
use squaring::Squared;

use super::CompileError;
use crate::grammar::sentence::Sentence;
use crate::grammar::{Grammar, Promises};
use crate::lower::spelling::QUICK;

/// What an attribute promises of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Promise {
    /// `#[linear]`.
    Linear,
    /// `#[unambiguous]`.
    Unambiguous,
}

/// Why a [`Promise`] could not be shown to hold. It displays with the rules and the input that
/// stand in its way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrokenPromise {
    promise: Promise,
    message: String,
}

impl BrokenPromise {
    /// Which promise it is.
    pub fn promise(&self) -> Promise {
        self.promise
    }
}

impl fmt::Display for BrokenPromise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for BrokenPromise {}

/// `tables` are those of `grammar`, whose symbols must all be useful.
pub(super) fn check_linear(grammar: &Grammar, tables: &Tables) -> Result<(), CompileError> {
    match linear::obstacle(grammar, tables) {
        None => Ok(()),
        Some(why) => Err(CompileError::BrokenPromise(BrokenPromise {
            promise: Promise::Linear,
            message: format!("the grammar is not linear: {why}"),
        })),
    }
}

pub(super) fn check_unambiguous(grammar: &Grammar, view: &ParseTables) -> Result<(), CompileError> {
    let mut grammar = grammar.trimmed()?;
    grammar.promises = Promises::default();
    let overlaps = Overlaps::new(&grammar);
    let over_symbols = grammar
        .spelt_out(QUICK)
        .ok()
        .and_then(|spelt| spelt.trimmed().ok());
    let mut likely: Option<Sentence> = None;
    match over_symbols.map(|spelt| (squaring::square(&spelt, &Overlaps::new(&spelt)), spelt)) {
        Some((Squared::Unambiguous, _)) => return Ok(()),
        Some((Squared::TwoWays(values), spelt)) => {
            likely = Some(Sentence::from_values(&spelt.terminals, &values))
        }
        _ => {}
    }
    let Err(suspects) = lr::prove(&grammar, &overlaps) else {
        return Ok(());
    };
    let message = match witness::find(&grammar, view, likely, &suspects) {
        Some((sentence, rule)) => format!(
            "the grammar is ambiguous: {sentence:?} has two trees, which part ways in the rule `{rule}`"
        ),
        None => {
            let names = listed(suspects.iter().map(|&rule| written_name(&grammar, rule)));
            let note = if suspects.is_empty() {
                String::new()
            } else {
                format!("\nnote: one symbol of look-ahead does not decide in {names}")
            };
            format!(
                "can prove neither that the grammar is unambiguous nor that it is ambiguous{note}\nhelp: remove `#[unambiguous]`; `parse` still chooses one tree by fixed rules"
            )
        }
    };
    Err(CompileError::BrokenPromise(BrokenPromise {
        promise: Promise::Unambiguous,
        message,
    }))
}

/// The name of the written rule that the rule with this index is part of.
fn written_name(grammar: &Grammar, rule: usize) -> String {
    let rule = &grammar.rules[rule];
    grammar.name(rule.provenance.written.unwrap_or(rule.left))
}

/// As in ``the rules `a` and `b` ``, with each name once.
fn listed(names: impl Iterator<Item = String>) -> String {
    let mut quoted: Vec<String> = names.map(|name| format!("`{name}`")).collect();
    quoted.sort();
    quoted.dedup();
    match &quoted[..] {
        [] => "the rules".into(),
        [only] => format!("the rule {only}"),
        [others @ .., last] => format!("the rules {} and {last}", others.join(", ")),
    }
}
