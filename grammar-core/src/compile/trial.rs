//! Keeping the optimiser's output only where it helps.
//!
//! Rewriting nested rules mostly leaves an automaton. But where the rules are so tangled that the
//! chart still runs, it can multiply the chart's entries. No measure of size predicts that, so both
//! forms read a few seeded sentences, and their steps are counted.

use grammar_runtime::chart::{Chart, steps_taken};
use grammar_runtime::limits::Limits;
use grammar_runtime::recognize::check_with;
use grammar_runtime::recognize::dynamic_input::Input;
use grammar_runtime::tables::Tables;
use grammar_runtime::tables::alphabet::InputKind;
use grammar_runtime::tables::labels::FIRST_LABEL;

use super::automaton;
use super::error::CompileError;
use super::normal_form::lay_out;
use crate::grammar::Grammar;
use crate::grammar::sentence::Sentence;
use crate::optimize::{optimize, optimize_lightly, optimize_regular_parts};

/// These keep the trial under a tenth of a second in an unoptimised build.
const MOST_RULES: usize = 150;
const SENTENCES: usize = 6;
const LENGTH: usize = 60;
const MOST_STEPS: u64 = 60_000;

/// With more rules than this over a lexer, conflicts keep the chart's cache running whatever the
/// form. Inlining and tabulating then cost seconds of every build and gain little.
const LARGE_LANGUAGE: usize = 1_000;

/// Below this many steps a symbol, the automaton is doing most of the work.
const CHART_BOUND: u64 = 30;

/// The normal form and its tables. Every symbol of `grammar` must be useful.
pub(super) fn better_form(grammar: &Grammar) -> Result<(Grammar, Tables), CompileError> {
    if grammar.terminals.scanner.is_some() && grammar.rules.len() > LARGE_LANGUAGE {
        return lay_out(&optimize_lightly(grammar), automaton::USUAL_CELLS / 4);
    }
    let rewritten = lay_out(&optimize(grammar), automaton::USUAL_CELLS)?;
    let has_labels = grammar
        .terminals
        .sets
        .iter()
        .any(|set| set.least_from(FIRST_LABEL).is_some());
    if rewritten.1.automaton.is_deterministic
        || grammar.rules.len() > MOST_RULES
        || grammar.terminals.kind == InputKind::Tokens
        || has_labels
    {
        return Ok(rewritten);
    }
    let Some(Ok(plain)) =
        optimize_regular_parts(grammar).map(|plain| lay_out(&plain, automaton::USUAL_CELLS))
    else {
        return Ok(rewritten);
    };
    let is_plain_better =
        plain.1.automaton.is_deterministic || is_quicker(grammar, &plain.1, &rewritten.1);
    Ok(if is_plain_better { plain } else { rewritten })
}

/// Whether `plain` saves a tenth in all, and is much slower on no sentence, where the chart is the
/// main cost.
fn is_quicker(grammar: &Grammar, plain: &Tables, rewritten: &Tables) -> bool {
    let (mut totals, mut symbols) = ([0; 2], 0);
    for sentence in grammar.random_sentences(0, LENGTH).take(SENTENCES) {
        let (own, rival) = (steps(plain, &sentence), steps(rewritten, &sentence));
        if own > rival + rival / 2 + 100 {
            return false;
        }
        (totals, symbols) = (
            [totals[0] + own, totals[1] + rival],
            symbols + sentence.len() as u64,
        );
    }
    totals[1] > CHART_BOUND * symbols && totals[0] * 10 < totals[1] * 9
}

/// Past the limit, the steps so far are scaled up to the whole sentence.
fn steps(tables: &Tables, sentence: &Sentence) -> u64 {
    let mut chart = Chart::with_limits(Limits::new().work(MOST_STEPS).work_per_symbol(0));
    sentence.with_content(|content| {
        let read = check_with(tables, &mut chart, &content)
            .map_or_else(|error| error.offset(), |()| content.len());
        steps_taken(&chart) * (content.len() as u64 + 1) / (read as u64 + 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use grammar_syntax::Notation;

    #[test]
    fn nested_rules_stay_as_written_where_that_is_much_quicker() {
        let text = r#"s = t "d" | t; t = "d" "d" t | "d" t "c" | "c";"#;
        let grammar = Grammar::parse(text, Notation::Macro).unwrap();
        let (_, chosen) = better_form(&grammar).unwrap();
        let (_, rewritten) = lay_out(&optimize(&grammar), automaton::USUAL_CELLS).unwrap();
        let total = |tables: &Tables| -> u64 {
            let sentences = grammar.random_sentences(1, 300).take(5);
            sentences.map(|sentence| steps(tables, &sentence)).sum()
        };
        assert!(2 * total(&chosen) < total(&rewritten));
    }
}
