//! Compiling what is regular: a pass from a grammar to an equivalent one that the chart runs
//! faster.
//!
//! Left and right recursion become loops, all but the rules that cut the remaining cycles are
//! inlined, and each of those becomes a minimal automaton, written back as left-linear rules.

mod cores;
mod counts;

mod solver;
pub(crate) mod splitting;

use std::sync::Arc;

use grammar_runtime::tables::automaton::STATE_LIMIT;
pub use solver::Obstacle;
use solver::{Effort, Solver};

use crate::automata::determinize::{Allowance, minimal};
use crate::automata::machine::{Machine, left_linear};
use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Rung, Symbol, Terminals, generate};

/// Enough for a large standard, and about a second in an unoptimised build.
const USUAL: Effort = Effort {
    steps: 12_000_000,
    steps_each: 2_000_000,
    spare_states: 1_000,
    inlined_edges: 20_000,
    rewrites_nesting: true,
};
/// For a grammar too large for that: its words still become automata.
const MODEST: Effort = Effort {
    steps: 4_000_000,
    steps_each: 100_000,
    spare_states: 100,
    inlined_edges: 400,
    rewrites_nesting: true,
};
/// For one too large even so. It always finishes, in time close to linear.
const FRUGAL: Effort = Effort {
    steps: usize::MAX,
    steps_each: 2_000,
    spare_states: 16,
    inlined_edges: 16,
    rewrites_nesting: true,
};
/// For what has to be a finite automaton.
const THOROUGH: Effort = Effort {
    steps: 60_000_000,
    steps_each: 20_000_000,
    spare_states: STATE_LIMIT as usize,
    inlined_edges: 200_000,
    rewrites_nesting: true,
};

/// Every symbol of `grammar` must be useful.
pub(crate) fn optimize(grammar: &Grammar) -> Grammar {
    let solved = [USUAL, MODEST, FRUGAL]
        .into_iter()
        .find_map(|effort| Solver::solve(grammar, effort).ok());
    solved.map_or_else(|| grammar.clone(), written_back)
}

/// As [`optimize`], but only small rules are inlined.
pub(crate) fn optimize_lightly(grammar: &Grammar) -> Grammar {
    let light = Effort {
        steps: usize::MAX,
        inlined_edges: 60,
        ..MODEST
    };
    Solver::solve(grammar, light).map_or_else(|_| grammar.clone(), written_back)
}

/// As [`optimize`], but rules that can stand inside themselves keep their shape.
pub(crate) fn optimize_regular_parts(grammar: &Grammar) -> Option<Grammar> {
    Solver::solve(
        grammar,
        Effort {
            rewrites_nesting: false,
            ..USUAL
        },
    )
    .ok()
    .map(written_back)
}

/// As [`optimize`] ends for a huge grammar, so that tests can reach that with a small one.
pub(crate) fn optimize_frugally(grammar: &Grammar) -> Grammar {
    let starved = Effort {
        steps_each: 0,
        spare_states: 0,
        inlined_edges: 5,
        ..FRUGAL
    };
    Solver::solve(grammar, starved).map_or_else(|_| grammar.clone(), written_back)
}

/// As [`optimize`], but the result is one automaton. It comes with what to blame if that proves
/// too large.
pub(crate) fn optimize_to_automaton(grammar: &Grammar) -> Result<(Grammar, Obstacle), Obstacle> {
    let solver = regular(grammar)?;
    let suspect = solver.obstacle.unwrap_or(Obstacle::TooLarge(grammar.start));
    Ok((written_back(solver), suspect))
}

fn regular(grammar: &Grammar) -> Result<Solver, Obstacle> {
    let solver = Solver::solve(&grammar.compact(), THOROUGH)?;
    let has_calls = solver.machines[grammar.start.index()]
        .iter()
        .any(|machine| machine.calls().next().is_some());
    if has_calls {
        Err(solver.obstacle.unwrap_or(Obstacle::TooLarge(grammar.start)))
    } else {
        Ok(solver)
    }
}

/// An automaton for the language, and its terminals. Every symbol must be useful.
pub(crate) fn automaton_of(grammar: &Grammar) -> Result<(Machine, Vec<ValueSet>), Obstacle> {
    let mut solver = regular(grammar)?;
    let machine = solver.machines[grammar.start.index()]
        .take()
        .ok_or(Obstacle::TooLarge(grammar.start))?;
    Ok((machine, solver.sets.to_vec()))
}

/// The minimal automaton, and its terminals, for what `kept` derives and `removed` does not. Both
/// must be useful and accessible, and every other symbol too.
pub(crate) fn difference(
    grammar: &Grammar,
    kept: Symbol,
    removed: Symbol,
) -> Result<(Machine, Vec<ValueSet>), Obstacle> {
    let mut solver = regular(grammar)?;
    let mut both = Machine::new(3);
    both.is_final[1] = true;
    for (side, end) in [(kept, 1), (removed, 2)] {
        // A side that derives only the empty string was dropped from the rules.
        match &solver.machines[side.index()] {
            Some(machine) => both.embed(0, machine, end),
            None => both.connect(0, &[], end),
        }
    }
    let mut allowance = Allowance {
        states: THOROUGH.spare_states,
        steps: THOROUGH.steps_each,
        spent: 0,
    };
    let mut machine = minimal(&both, Some(2), &mut solver.sets, &mut allowance)
        .ok_or(Obstacle::TooLarge(grammar.start))?;
    machine.trim();
    Ok((machine, solver.sets.to_vec()))
}

fn written_back(solver: Solver) -> Grammar {
    let Solver {
        grammar,
        sets,
        mut machines,
        ladders,
        ..
    } = solver;
    let (mut nonterminals, mut rules) = (grammar.nonterminals.clone(), Vec::new());
    let mut pending = vec![grammar.start];
    while let Some(symbol) = pending.pop() {
        if let Some(machine) = machines[symbol.index()].take() {
            let name = grammar.name(symbol);
            rules.extend(left_linear(&machine, symbol, |state| {
                let own = generate(&mut nonterminals, format!("{name}_q{state}"));
                // A reading that still needs items cannot stand for one that has enough.
                let (ladder, count) = (ladders.get(&symbol).copied().flatten(), state as u32);
                nonterminals[own.index()].rung =
                    ladder.filter(|own| count >= own.least).map(|_| Rung {
                        ladder: symbol,
                        count,
                    });
                own
            }));
            pending.extend(machine.calls());
        }
    }
    let terminals = Terminals {
        sets: sets.to_vec(),
        ..Terminals::clone(&grammar.terminals)
    };
    Grammar::new(Arc::new(terminals), nonterminals, rules, grammar.start)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, language};

    #[test]
    fn every_effort_keeps_the_language() {
        for rules in [
            "s = ('a' | 'b')* 'a' 'b'?;",
            "s = w '(' s* ')' w | 'x'; w = ' '*;",
            "s = s '+' s | '-' s | s '!' | 'x';",
            "s = 'a' s 'b' | 'a' s | ();",
        ] {
            let grammar = grammar(rules).trimmed().unwrap();
            for optimized in [
                optimize(&grammar),
                optimize_lightly(&grammar),
                optimize_frugally(&grammar),
            ] {
                assert_eq!(language(&optimized, 6), language(&grammar, 6), "{rules}");
            }
        }
    }

    #[test]
    fn only_a_rule_inside_itself_has_no_automaton() {
        assert!(automaton_of(&grammar("s = s 'a' | 'b' s | 'c';")).is_ok());
        let nested = automaton_of(&grammar("s = 'a' s 'b' | 'c';"));
        assert!(matches!(nested, Err(Obstacle::SelfEmbedding(_))));
    }
}
