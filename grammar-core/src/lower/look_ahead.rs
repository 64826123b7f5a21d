//! Tests of the rest of the input: compiled away for the recognizer, and named for trees.

use grammar_runtime::tables::conditions::ConditionId;
use grammar_support::hashing::Map;

use crate::automata::conditions::Logic;
use crate::grammar::condition::Condition;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::{Nonterminal, Symbol};
use crate::lexical::context::Context;
use crate::lexical::elimination::{Eliminator, OverBudget};

/// Steps of copying rules for look-ahead.
const MOST_STEPS: usize = 1_000_000;
const MODEST_STEPS: usize = 5_000;
const MODEST_STEPS_PER_SYMBOL: usize = 20;

/// How far to go in copying rules for look-ahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Copying {
    /// Up to the limit, past which the grammar is refused.
    Thorough,
    /// Only while the copies are in proportion to the rules.
    Modest,
}

/// Where the grammars in one draft start.
pub(super) struct Starts {
    /// The rules as written.
    pub(super) written: Symbol,
    /// The same with their conditions compiled away, if they have any.
    pub(super) without_tests: Option<Symbol>,
    /// As in [`OpenEnded`](crate::grammar::OpenEnded).
    pub(super) endings: Vec<(ConditionId, Symbol)>,
}

/// Adds to `draft` a copy without tests of the rules that start at `written`.
pub(super) fn compile_away(
    draft: &mut Draft,
    written: Symbol,
    copying: Copying,
    context: &mut Context,
) -> Result<Starts, OverBudget> {
    let mut starts = Starts {
        written,
        without_tests: None,
        endings: Vec::new(),
    };
    let is_test = |terminal: &Terminal| matches!(terminal, Terminal::Test(_));
    if !draft.terminals_from(written).into_iter().any(is_test) {
        return Ok(starts);
    }
    let rules = draft.rules.iter().flatten();
    let size: usize = rules.map(|rule| 1 + rule.right.len()).sum();
    let budget = match copying {
        Copying::Modest => MOST_STEPS.min(MODEST_STEPS + MODEST_STEPS_PER_SYMBOL * size),
        Copying::Thorough => MOST_STEPS,
    };
    let mut eliminator = Eliminator::new(draft, context, budget);
    starts.without_tests = Some(eliminator.closed(written, Condition::TRUE)?);
    let copies = eliminator.copies(written, Condition::TRUE)?;
    eliminator.finish();
    for (after, copy) in copies {
        starts.endings.push((context.logic.number(after), copy));
    }
    Ok(starts)
}

/// Trees take a test for a nonterminal that derives the empty string.
pub(super) fn name_tests(draft: &mut Draft, logic: &mut Logic) {
    let mut named: Map<Symbol, Symbol> = Map::default();
    draft.replace_terminals(&mut |draft, symbol| {
        let Terminal::Test(condition) = draft.terminals[symbol.index()] else {
            return vec![symbol];
        };
        vec![*named.entry(symbol).or_insert_with(|| {
            let test = draft.add_nonterminal(Nonterminal {
                test: Some(logic.number(condition)),
                ..Nonterminal::new("look_ahead", true)
            });
            draft.rule(test, []);
            test
        })]
    });
}

#[cfg(test)]
mod tests {

    use crate::testing::{grammar, language};

    #[test]
    fn a_test_sees_past_the_end_of_its_rule() {
        let grammar = grammar("s = first ('a' | 'b')?; first = 'x' !'a' | 'y' &'a';");
        assert_eq!(language(&grammar, 2), ["x", "xb", "ya"]);
        assert!(
            grammar
                .written()
                .nonterminals
                .iter()
                .any(|symbol| symbol.test.is_some())
        );
    }
}
