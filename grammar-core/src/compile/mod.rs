//! The pipeline from a grammar to tables, which the macro and [`Grammar::compile`] share.

mod alphabet;
mod automaton;
mod chart_tables;
mod pairs;
mod parse_tables;
pub(crate) mod recognizer;

use std::fmt;

use crate::analysis::emptiness::EmptyLanguage;
use crate::grammar::Grammar;
use crate::optimize::{Obstacle, optimize, optimize_frugally, optimize_to_automaton};
use crate::runtime::tables::Tables;

use crate::runtime::trees::tables::ParseTables;
use crate::transform::Branching;

/// The most rules in a normal form.
const MOST_RULES: usize = 2_000_000;

/// Why a grammar cannot be compiled.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CompileError {
    /// It has no sentence.
    EmptyLanguage(EmptyLanguage),
    /// Its tables would pass the limit that the text names.
    TooLarge(&'static str),
}

impl From<EmptyLanguage> for CompileError {
    fn from(error: EmptyLanguage) -> Self {
        Self::EmptyLanguage(error)
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EmptyLanguage(error) => error.fmt(f),
            Self::TooLarge(limit) => write!(f, "the grammar is too large: {limit}"),
        }
    }
}

impl std::error::Error for CompileError {}

/// A grammar in all the forms that generated code holds.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// The normal form that `tables` lays out.
    pub cnf: Grammar,
    /// For recognising.
    pub tables: Tables,
    /// For trees.
    pub parse_tables: ParseTables,
}

/// Why a grammar cannot be compiled as its [`Config`] asks.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// It cannot keep the promise of `#[regular]`.
    NotRegular(Obstacle),
    /// It cannot be compiled at all.
    Other(CompileError),
}

impl From<CompileError> for Refusal {
    fn from(error: CompileError) -> Self {
        Self::Other(error)
    }
}

/// How hard the pipeline tries. No setting changes a language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Config {
    /// What the macro and `Grammar::compile` use.
    #[default]
    Usual,
    /// It tries harder, and fails unless the result is a finite automaton.
    Regular,
    /// The optimiser is off, so that tests and benchmarks reach the chart's kernels.
    Unoptimized,
    /// The budgets are so small that any grammar passes them, as only huge ones otherwise do.
    Starved,
}

impl Compiled {
    /// The whole pipeline.
    pub fn new(grammar: &Grammar, config: Config) -> Result<Self, Refusal> {
        let trimmed = grammar.trimmed().map_err(CompileError::from)?;
        let (equivalent, most_cells) = match config {
            Config::Usual => (optimize(&trimmed), automaton::USUAL_CELLS),
            Config::Unoptimized => (trimmed, automaton::USUAL_CELLS),
            Config::Starved => (optimize_frugally(&trimmed), automaton::STARVED_CELLS),
            Config::Regular => {
                let (linear, suspect) =
                    optimize_to_automaton(&trimmed).map_err(Refusal::NotRegular)?;
                let compiled = Self::from_equivalent(grammar, &linear, automaton::REGULAR_CELLS)?;
                if !compiled.tables.automaton.is_finite {
                    return Err(Refusal::NotRegular(suspect));
                }
                return Ok(compiled);
            }
        };
        Ok(Self::from_equivalent(grammar, &equivalent, most_cells)?)
    }

    /// One sentence on how the tables recognise input, for documentation.
    pub fn strategy(&self) -> String {
        let automaton = &self.tables.automaton;
        let states = automaton.state_count();
        if automaton.is_finite {
            format!(
                "Recognised by a finite automaton of {states} states, in linear time and constant space."
            )
        } else if !automaton.is_deterministic {
            format!(
                "Recognised by CYK over {} rules in Chomsky normal form, in cubic time at worst. Where only one reading is open, an automaton of {states} states runs in its place.",
                self.cnf.rules.len()
            )
        } else {
            format!("Recognised by an automaton of {states} states and a stack, in linear time.")
        }
    }

    fn from_equivalent(
        written: &Grammar,
        equivalent: &Grammar,
        most_cells: usize,
    ) -> Result<Self, CompileError> {
        let watch = |rules: usize| match rules {
            ..=MOST_RULES => Ok(()),
            _ => Err(CompileError::TooLarge(
                "its normal form has more than 2,000,000 rules",
            )),
        };
        let cnf = equivalent.to_cnf_with(Branching::Left, watch)?;
        let mut tables = chart_tables::build(&cnf)?;
        tables.automaton = automaton::build(&tables, most_cells);
        Ok(Self {
            cnf,
            tables,
            parse_tables: parse_tables::build(written)?,
        })
    }
}
