//! The pipeline from a grammar to tables, which the macro and [`Grammar::compile`] share.

mod alphabet;
mod automaton;
mod chart_tables;
pub(crate) mod error;
mod kinds;
mod labels;
mod normal_form;
mod pairs;
mod parse_tables;
pub(crate) mod promises;
pub(crate) mod repair_tables;
mod roles;
pub(crate) mod search_tables;
pub(crate) mod standalone;
mod trial;
pub(crate) mod views;

use error::CompileError;
use grammar_runtime::parse::tables::ParseTables;
use grammar_runtime::tables::Tables;
use normal_form::lay_out;

use crate::analysis::emptiness::EmptyLanguage;
use crate::grammar::Grammar;
use crate::optimize::{Obstacle, optimize, optimize_frugally, optimize_to_automaton};
use crate::spelling::{QUICK, THOROUGH};

/// A grammar in all the forms that generated code holds.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// What was compiled.
    pub(crate) grammar: Grammar,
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
    /// It tries harder, and fails unless the result is an automaton with a stack and no scanner.
    Stack,
    /// The optimiser is off, so that tests and benchmarks reach the chart's kernels.
    Unoptimized,
    /// The budgets are so small that any grammar passes them, as only huge ones otherwise do.
    Starved,
}

impl Compiled {
    /// The whole pipeline.
    pub fn new(grammar: &Grammar, config: Config) -> Result<Self, Refusal> {
        let trimmed = useful_part(grammar.merged().as_ref().unwrap_or(grammar), config)?;
        let (marked, labels) = labels::add(&trimmed).unzip();
        let (mut cnf, mut tables) = recognizer_for(marked.as_ref().unwrap_or(&trimmed), config)
            .map_err(|refusal| match refusal {
                Refusal::NotRegular(obstacle)
                    if grammar.terminals.scanner.is_some() || grammar.with_tests.is_some() =>
                {
                    Refusal::NotRegular(obstacle.renamed(|copy| {
                        grammar
                            .written()
                            .nonterminal(&trimmed.name(copy))
                            .unwrap_or(grammar.written().start)
                    }))
                }
                other => other,
            })?;
        if labels.is_some() {
            (cnf, tables.labels) = (labels::remove(&cnf), labels);
        }
        tables.roles = roles::for_messages(grammar, &tables);
        let parse_tables = views::for_trees(grammar)?;
        if grammar.promises.is_linear || config == Config::Stack {
            promises::check_linear(&trimmed, &tables)?;
        }
        if grammar.promises.is_unambiguous {
            promises::check_unambiguous(grammar, &parse_tables)?;
        }
        Ok(Self {
            grammar: grammar.clone(),
            cnf,
            tables,
            parse_tables,
        })
    }

    /// Whether the grammar would keep the promise of `#[linear]`.
    pub fn is_linear(&self) -> bool {
        let keeps_it = |trimmed| promises::check_linear(&trimmed, &self.tables).is_ok();
        self.tables.automaton.is_deterministic && self.grammar.trimmed().is_ok_and(keeps_it)
    }

    /// One sentence on how the tables recognise input, for documentation.
    pub fn strategy(&self) -> String {
        let automaton = &self.tables.automaton;
        let states = automaton.state_count();
        if automaton.is_finite {
            format!(
                "Recognised by a finite automaton of {states} states, in linear time and \
                 constant space."
            )
        } else if !automaton.is_deterministic {
            format!(
                "Recognised by an automaton of {states} states and a stack, in linear time, \
                 wherever one reading is open. Where several are, CYK takes over, with {} rules \
                 in Chomsky normal form. Its cost depends on how many readings stay open, and \
                 for how long.",
                self.cnf.rules.len()
            )
        } else {
            format!("Recognised by an automaton of {states} states and a stack, in linear time.")
        }
    }
}

/// The rules that sentences use, with any tokens spelt out if `config` allows no scanner.
fn useful_part(grammar: &Grammar, config: Config) -> Result<Grammar, Refusal> {
    let trimmed = grammar.trimmed().map_err(CompileError::from)?;
    if grammar.terminals.scanner.is_none() {
        return Ok(trimmed);
    }
    let needs_symbols = matches!(config, Config::Regular | Config::Stack);
    if needs_symbols && !grammar.can_be_spelt_out() {
        return Err(CompileError::NeedsLexer.into());
    }
    // Tokens can leave a language empty, as when each swallows the start of the next.
    match grammar
        .spelt_out(if needs_symbols { THOROUGH } else { QUICK })
        .map(|spelt| spelt.trimmed())
    {
        Ok(Err(_)) => Err(CompileError::from(EmptyLanguage::by_context()).into()),
        Ok(Ok(spelt)) if needs_symbols => Ok(spelt),
        Err(_) if needs_symbols => Err(CompileError::TooLarge(
            "spelling its tokens out takes more than 1,000,000 steps",
        )
        .into()),
        _ => Ok(trimmed),
    }
}

/// The normal form and its tables. Every symbol of `grammar` must be useful.
fn recognizer_for(grammar: &Grammar, config: Config) -> Result<(Grammar, Tables), Refusal> {
    Ok(match config {
        Config::Usual => trial::better_form(grammar)?,
        Config::Stack => lay_out(&optimize(grammar), automaton::REGULAR_CELLS)?,
        Config::Unoptimized => lay_out(grammar, automaton::USUAL_CELLS)?,
        Config::Starved => lay_out(&optimize_frugally(grammar), automaton::STARVED_CELLS)?,
        Config::Regular => {
            let (linear, suspect) = optimize_to_automaton(grammar).map_err(Refusal::NotRegular)?;
            let (cnf, tables) = lay_out(&linear, automaton::REGULAR_CELLS)?;
            if !tables.automaton.is_finite {
                return Err(Refusal::NotRegular(suspect));
            }
            (cnf, tables)
        }
    })
}
