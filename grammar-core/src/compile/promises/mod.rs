//! Checking `#[linear]` and `#[unambiguous]`.
//!
//! Ambiguity is undecidable, so it has two proofs that may each fail, [`squaring`] and [`lr`], and
//! a [`Search`] for conflicts. Where none of them succeeds, the error says just that.

mod linear;
mod lr;
mod names;
mod overlap;
mod squaring;

use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::tables::Tables;
use grammar_support::hashing::Set;
use names::{listed, only_terminal, with_written_rules, written_name};
use overlap::Overlaps;
use squaring::Squared;

use super::error::{BrokenPromise, CompileError, Promise};
use crate::ambiguity::forks::Difference;
use crate::ambiguity::search::{Conflict, Effort, Search};
use crate::grammar::sentence::Sentence;
use crate::grammar::{Grammar, Symbol};
use crate::spelling::QUICK;

/// `tables` are those of `grammar`, whose symbols must all be useful.
pub(super) fn check_linear(grammar: &Grammar, tables: &Tables) -> Result<(), CompileError> {
    match linear::obstacle(&with_written_rules(grammar), tables) {
        None => Ok(()),
        Some(why) => Err(CompileError::BrokenPromise(BrokenPromise {
            promise: Promise::Linear,
            message: format!("the grammar is not linear: {why}"),
            conflicts: Vec::new(),
        })),
    }
}

/// What can be told of a grammar's ambiguity without any input.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// It is proved to have none, but for what `#[ambiguous]` accepts.
    Unambiguous,
    /// These were found, and there may be more.
    Ambiguous(Vec<Conflict>),
    /// None was found, and none was ruled out. The text is a line of `note:`, or empty.
    Unknown(String),
}

/// `view` is that for the trees of `whole`.
pub(crate) fn verdict(whole: &Grammar, view: &ParseTables, effort: Effort) -> Verdict {
    let Ok(mut grammar) = whole.trimmed() else {
        return Verdict::Unambiguous;
    };
    grammar = with_written_rules(&grammar).without_promises();
    let over_symbols = grammar
        .spelt_out(QUICK)
        .ok()
        .and_then(|spelt| spelt.trimmed().ok());
    let mut likely: Option<Sentence> = None;
    match over_symbols.map(|spelt| (squaring::square(&spelt, &Overlaps::new(&spelt)), spelt)) {
        Some((Squared::Unambiguous, _)) => return Verdict::Unambiguous,
        Some((Squared::TwoWays(values), spelt)) => {
            likely = Some(Sentence::from_values(&spelt.terminals, &values))
        }
        _ => {}
    }
    let overlaps = Overlaps::new(&grammar);
    let Some(grammar) = overlaps.possible_part(&grammar) else {
        return Verdict::Unambiguous;
    };
    let Err(mut suspects) = lr::prove(&grammar, &overlaps, &Set::default()) else {
        return Verdict::Unambiguous;
    };
    let search = Search::run(whole, view, effort, likely);
    let conflicts = search.conflicts();
    if !conflicts.is_empty() {
        return Verdict::Ambiguous(conflicts);
    }
    let mut waived = search.accepted;
    let is_marked = |rule: &Symbol| grammar.nonterminals[rule.index()].is_ambiguous;
    waived.extend(grammar.all_nonterminals().filter(is_marked));
    if !waived.is_empty() {
        match lr::prove(&grammar, &overlaps, &waived) {
            Ok(()) => return Verdict::Unambiguous,
            Err(others) => suspects = others,
        }
    }
    // A token's rule takes no decision, and in an ANTLR file it may have a made-up name.
    suspects.retain(|&rule| only_terminal(&grammar, grammar.rules[rule].written()).is_none());
    let name = |&rule: &usize| written_name(&grammar, rule);
    Verdict::Unknown(match suspects.is_empty() {
        true => String::new(),
        false => format!(
            "\nnote: one symbol of look-ahead does not decide in {}",
            listed(suspects.iter().map(name))
        ),
    })
}

pub(super) fn check_unambiguous(grammar: &Grammar, view: &ParseTables) -> Result<(), CompileError> {
    // The macro runs this unoptimised, on every build.
    let effort = Effort {
        difference: Difference::Derivations,
        most_conflicts: 10,
        steps: 2_000 * grammar.written().rules.len().min(500),
    };
    let (message, conflicts) = match verdict(grammar, view, effort) {
        Verdict::Unambiguous => return Ok(()),
        Verdict::Ambiguous(conflicts) => {
            let reports = Vec::from_iter(conflicts.iter().map(Conflict::to_string));
            (reports.join("\n\n"), conflicts)
        }
        Verdict::Unknown(note) => {
            let message = format!(
                "can prove neither that the grammar is unambiguous nor that it is \
                 ambiguous{note}\n\
                 help: put `#[ambiguous]` on a rule to leave it out of the proof, or remove \
                 `#[unambiguous]`; `parse` still chooses one tree by fixed rules"
            );
            (message, Vec::new())
        }
    };
    Err(CompileError::BrokenPromise(BrokenPromise {
        promise: Promise::Unambiguous,
        message,
        conflicts,
    }))
}
