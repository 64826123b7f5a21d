//! Checking `#[linear]` and `#[unambiguous]`.
//!
//! Ambiguity is undecidable, so it has two proofs that may each fail, [`squaring`] and [`lr`], and
//! a [`Search`] for conflicts. Where none of them succeeds, the error says just that.

mod linear;
mod lr;
mod overlap;
mod squaring;

use std::fmt;

use grammar_runtime::hashing::{Map, Set};
use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::tables::Tables;
use overlap::Overlaps;
use squaring::Squared;

use super::CompileError;
use crate::ambiguity::forks::Difference;
use crate::ambiguity::search::{Conflict, Effort, Search};
use crate::grammar::sentence::Sentence;
use crate::grammar::{Grammar, Symbol};
use crate::lower::spelling::QUICK;

/// What an attribute promises of a grammar.
///
/// ```
/// use grammar_core::{CompileError, Grammar, Notation, Promise};
///
/// let grammar = Grammar::parse("#![unambiguous] s = s s | 'a';", Notation::Macro)?;
/// let Err(CompileError::BrokenPromise(broken)) = grammar.compile() else { panic!() };
/// assert_eq!(broken.promise(), Promise::Unambiguous);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
///
/// ```
/// use grammar_core::{CompileError, Grammar, Notation};
///
/// let grammar = Grammar::parse("#![linear] s = 'a' s 'a' | 'a';", Notation::Macro)?;
/// let Err(CompileError::BrokenPromise(broken)) = grammar.compile() else { panic!() };
/// assert!(broken.to_string().contains("`s`"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrokenPromise {
    promise: Promise,
    message: String,
    conflicts: Vec<Conflict>,
}

impl BrokenPromise {
    /// Which promise it is.
    pub fn promise(&self) -> Promise {
        self.promise
    }

    /// The conflicts that it displays, if any were found.
    #[doc(hidden)]
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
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
pub(super) fn verdict(whole: &Grammar, view: &ParseTables, effort: Effort) -> Verdict {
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
                "can prove neither that the grammar is unambiguous nor that it is ambiguous{note}\nhelp: put `#[ambiguous]` on a rule to leave it out of the proof, or remove `#[unambiguous]`; `parse` still chooses one tree by fixed rules"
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

/// The same grammar, in which every rule is part of a written one if its name tells which. The
/// copies that look-ahead needs keep only their names, such as `file_3` or `file_3_start`.
fn with_written_rules(grammar: &Grammar) -> Grammar {
    let mut written: Map<&str, Symbol> = Map::default();
    for symbol in grammar
        .all_nonterminals()
        .filter(|&it| !grammar.is_generated(it))
    {
        written
            .entry(&grammar.nonterminals[symbol.index()].name)
            .or_insert(symbol);
    }
    let owner = |symbol: Symbol| {
        let whole = &*grammar.nonterminals[symbol.index()].name;
        let stems = std::iter::successors(Some(whole), |name| {
            let (stem, suffix) = name.rsplit_once('_')?;
            (suffix == "start" || suffix.parse::<u32>().is_ok()).then_some(stem)
        });
        let mut names = stems
            .skip(grammar.is_generated(symbol).into())
            .chain([whole]);
        names.find_map(|name| written.get(name).copied())
    };
    let mut named = grammar.clone();
    for rule in &mut named.rules {
        rule.provenance.written = rule.provenance.written.or_else(|| owner(rule.left));
    }
    named
}

/// The one terminal that `symbol` stands for, if it does, as the rule of a token does.
fn only_terminal(grammar: &Grammar, symbol: Symbol) -> Option<Symbol> {
    match grammar.rules_of(symbol) {
        [only] if only.right.len() == 1 => Some(only.right[0]).filter(|it| it.is_terminal()),
        _ => None,
    }
}

/// The name of the written rule that the rule with this index is part of.
fn written_name(grammar: &Grammar, rule: usize) -> String {
    grammar.name(grammar.rules[rule].written())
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
