//! Whether a row of items can be cut into them in only one way.
//!
//! It can if the next symbol always says which edge of the item's machines to take, and never both
//! goes on with one item and starts another.

use super::MODEST;
use super::solver::Solver;
use crate::automata::machine::Machine;
use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Symbol};
use crate::support::graph::reachable;

/// What is known of the sentences of one machine.
#[derive(Clone, Default, PartialEq)]
struct Ends {
    /// The values that can start one.
    first: ValueSet,
    /// The values that can go on with one that is complete.
    more: ValueSet,
}

/// Whether a sentence of `item` is sure to end where the next starts. Every symbol must be useful.
pub(crate) fn splits_one_way(item: &Grammar) -> bool {
    let ends = Solver::solve(item, MODEST)
        .ok()
        .and_then(|solver| settle(&solver, item.start));
    ends.is_some_and(|Ends { first, more }| first.within(&more).is_empty())
}

/// The ends of `start`, unless it leads to a machine that the next symbol cannot steer.
fn settle(solver: &Solver, start: Symbol) -> Option<Ends> {
    let calls = |machine: &Option<Machine>| -> Vec<u32> {
        let edges = machine.as_ref().map_or(&[][..], |machine| &machine.edges);
        let labels = edges.iter().filter_map(|edge| edge.label);
        labels
            .filter(|label| !label.is_terminal())
            .map(Symbol::node)
            .collect::<Vec<_>>()
    };
    let calls: Vec<Vec<u32>> = solver.machines.iter().map(calls).collect();
    let is_reached = reachable(&calls, [start.node()]);
    let mut known = vec![Ends::default(); calls.len()];
    // The sets only grow, so a conflict that is found on the way is one at the end too.
    loop {
        let mut has_grown = false;
        for index in (0..known.len()).filter(|&index| is_reached[index]) {
            let ends = ends_of(solver.machines[index].as_ref()?, solver, &known)?;
            has_grown |= ends != known[index];
            known[index] = ends;
        }
        if !has_grown {
            return Some(known.swap_remove(start.index()));
        }
    }
}

/// `None` if the machine can be empty, or if some value leaves it a choice.
fn ends_of(machine: &Machine, solver: &Solver, known: &[Ends]) -> Option<Ends> {
    let mut next = vec![ValueSet::default(); machine.is_final.len()];
    for edge in &machine.edges {
        let first = match edge.label? {
            label if label.is_terminal() => &solver.sets[label.index()],
            label => &known[label.index()].first,
        };
        next[edge.from as usize] = disjoint_union(&next[edge.from as usize], first)?;
    }
    let mut more: Vec<&ValueSet> = machine
        .finals()
        .map(|state| &next[state as usize])
        .collect::<Vec<_>>();
    for edge in &machine.edges {
        if let Some(called) = edge.label.filter(|label| !label.is_terminal()) {
            let inside = &known[called.index()].more;
            disjoint_union(inside, &next[edge.to as usize])?;
            more.extend(machine.is_final[edge.to as usize].then_some(inside));
        }
    }
    (!machine.is_final[0]).then(|| Ends {
        first: next[0].clone(),
        more: more.into_iter().collect(),
    })
}

fn disjoint_union(one: &ValueSet, other: &ValueSet) -> Option<ValueSet> {
    let ranges = one.ranges().iter().chain(other.ranges());
    one.within(other)
        .is_empty()
        .then(|| ranges.copied().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use grammar_syntax::Notation;

    #[test]
    fn items_split_one_way_unless_one_can_run_into_the_next() {
        let splits = |text: &str| splits_one_way(&Grammar::parse(text, Notation::Macro).unwrap());
        assert!(splits("s = ',' 'a'+;") && splits("s = '(' s* ')';"));
        assert!(!splits("s = 'a'+;") && !splits("s = 'a' | 'b' | \"ab\";") && !splits("s = 'a'?;"));
        assert!(!splits("s = s s | 'b' | 'a' s 'a';"));
        assert!(!splits("s = t 'x'; t = 'x' t 'y' | 'x'+;"));
        assert!(!splits("s = ';' t | 'y'; t = 'x' t 'y' | 'x' t | 'x';"));
    }
}
