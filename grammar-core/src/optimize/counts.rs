//! Counted repetitions whose items can be cut in several ways.
//!
//! In `line{1,1000}`, where a line may end anywhere, the same input can be any number of lines, and
//! a chart that kept every number would fill up. But a reading that has used fewer of the optional
//! items can do all that one with more can. So the optional items become a *ladder*: a symbol for
//! each number of items, of which the chart keeps only the lowest.

use super::solver::Solver;
use super::{MODEST, Obstacle};
use crate::analysis::symbols::{has, nullable};
use crate::automata::machine::{Edge, Machine};
use crate::grammar::counts::{Counted, Growing};
use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Symbol};

/// `symbol` derives up to `count` times `item`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ladder {
    pub(super) symbol: Symbol,
    pub(super) item: Symbol,
    pub(super) count: u32,
}

/// The same language, once each ladder's symbol is given the [`Ladder::machine`] in place of its rules.
pub(super) fn with_ladders(grammar: &Grammar) -> (Grammar, Vec<Ladder>) {
    let (nullable, mut ladders) = (nullable(grammar), Vec::new());
    let recounted = grammar.recounted(|rules, Counted { item, min, max, .. }| {
        // Empty items make up any number that is needed.
        let min = if has(&nullable, item) { 0 } else { min };
        let mut right = rules.exactly(item, min);
        if max > min {
            let (item, symbol) = (rules.with_rule(vec![item]), rules.with_rule(Vec::new()));
            rules.add(symbol, vec![item]);
            ladders.push(Ladder {
                symbol,
                item,
                count: max - min,
            });
            right.push(symbol);
        }
        right
    });
    (recounted, ladders)
}

impl Ladder {
    /// State `n` is after `n` items.
    pub(super) fn machine(self) -> Machine {
        let edges = (0..self.count).map(|from| Edge {
            from,
            label: Some(self.item),
            to: from + 1,
        });
        Machine {
            edges: edges.collect(),
            is_final: vec![true; self.count as usize + 1],
        }
    }
}

/// Whether a sentence of `item` is sure to end where the next starts: it is never empty, and nothing
/// that can start one can also go on with one. Every symbol must be useful.
pub(crate) fn splits_one_way(item: &Grammar) -> bool {
    let Ok::<_, Obstacle>(solver) = Solver::solve(item, MODEST) else {
        return false;
    };
    let Some(machine) = &solver.machines[item.start.index()] else {
        return false;
    };
    let values_from = |is_wanted: &dyn Fn(u32) -> bool| -> Option<ValueSet> {
        let labels = machine
            .edges
            .iter()
            .filter(|edge| is_wanted(edge.from))
            .map(|edge| edge.label.filter(|label| label.is_terminal()));
        Some(
            labels
                .collect::<Option<Vec<Symbol>>>()?
                .iter()
                .flat_map(|label| solver.sets[label.index()].ranges())
                .copied()
                .collect(),
        )
    };
    match (
        values_from(&|state| state == 0),
        values_from(&|state| machine.is_final[state as usize]),
    ) {
        _ if item.generates_empty() => false,
        (_, Some(more)) if more.is_empty() => true,
        (Some(first), Some(more)) => first.within(&more).is_empty(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Notation;

    #[test]
    fn items_split_one_way_unless_one_can_run_into_the_next() {
        let splits = |text: &str| splits_one_way(&Grammar::parse(text, Notation::Macro).unwrap());
        assert!(splits("s = ',' 'a'+;") && splits("s = '(' s* ')';"));
        assert!(!splits("s = 'a'+;") && !splits("s = 'a' | 'b' | \"ab\";") && !splits("s = 'a'?;"));
    }
}
