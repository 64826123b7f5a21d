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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, language};
    use grammar_runtime::chart::Chart;
    use grammar_runtime::recognize::check_with;

    #[test]
    fn the_tables_accept_the_language_whatever_the_budget() {
        let grammar = grammar("s = 'a' s 'b' | 'a' s | s 'b' 'a' | 'b';");
        let sentences = language(&grammar, 7);
        for most_cells in [automaton::STARVED_CELLS, automaton::USUAL_CELLS] {
            let (_, tables) = lay_out(&grammar, most_cells).unwrap();
            // The bits below the highest spell each string of up to seven letters.
            for bits in 1..256_u32 {
                let text = format!("{bits:b}")[1..].replace('0', "a").replace('1', "b");
                let verdict = check_with(&tables, &mut Chart::new(), &text.as_str());
                assert_eq!(verdict.is_ok(), sentences.contains(&text), "{text}");
            }
        }
    }
}
