//! The normal form of a grammar, laid out as the tables of the chart and its automaton.

use grammar_runtime::tables::Tables;

use super::error::CompileError;
use super::{automaton, chart_tables};
use crate::grammar::Grammar;
use crate::transform::Branching;

/// The most rules in a normal form.
const MOST_RULES: usize = 2_000_000;

pub(super) fn lay_out(
    grammar: &Grammar,
    most_cells: usize,
) -> Result<(Grammar, Tables), CompileError> {
    let watch = |rules: usize| match rules {
        ..=MOST_RULES => Ok(()),
        _ => Err(CompileError::TooLarge(
            "its normal form has more than 2,000,000 rules",
        )),
    };
    let cnf = grammar.to_cnf_with(Branching::Left, watch)?;
    let mut tables = chart_tables::build(&cnf)?;
    tables.automaton = automaton::build(&tables, most_cells);
    Ok((cnf, tables))
}
