//! How short and how long the strings of each nonterminal can be. Lengths saturate.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::symbols::{has, substantial, users};
use crate::grammar::{Grammar, Symbol};
use crate::support::graph::Components;

/// The length of a shortest string, and a rule that starts its derivation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortest {
    pub(crate) len: usize,
    pub(crate) rule: usize,
}

/// Knuth's generalisation of Dijkstra's algorithm. A useless symbol has no entry.
pub(crate) fn shortest(grammar: &Grammar) -> Vec<Option<Shortest>> {
    let users = users(grammar);
    let mut missing: Vec<usize> = grammar
        .rules
        .iter()
        .map(|rule| rule.uses().count())
        .collect();
    let mut lengths: Vec<usize> = grammar
        .rules
        .iter()
        .zip(&missing)
        .map(|(rule, missing)| rule.right.len() - missing)
        .collect();
    let ready = (0..missing.len()).filter(|&rule| missing[rule] == 0);
    let mut ready: BinaryHeap<_> = ready.map(|rule| Reverse((lengths[rule], rule))).collect();
    let mut found = vec![None; users.len()];
    while let Some(Reverse((len, rule))) = ready.pop() {
        let left = grammar.rules[rule].left.index();
        if found[left].is_none() {
            found[left] = Some(Shortest { len, rule });
            for &user in &users[left] {
                lengths[user] = lengths[user].saturating_add(len);
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(Reverse((lengths[user], user)));
                }
            }
        }
    }
    found
}

/// `None` where there is no bound. Every symbol must be useful.
pub(crate) fn longest(grammar: &Grammar) -> Vec<Option<usize>> {
    let substantial = substantial(grammar);
    let components = Components::new(&grammar.references());
    let mut longest = vec![Some(0); substantial.len()];
    for members in &components.members {
        let is_inner = |symbol: Symbol| {
            !symbol.is_terminal() && components.are_together(symbol.node(), members[0])
        };
        let mut rules = members
            .iter()
            .flat_map(|&member| grammar.rules_of(Symbol::nonterminal(member as usize)));
        let bound = rules.try_fold(0, |bound: usize, rule| {
            let solid = rule
                .right
                .iter()
                .filter(|&&symbol| symbol.is_terminal() || has(&substantial, symbol));
            // A cycle that can add something each time round has no bound.
            if rule.uses().any(is_inner) && solid.count() > 1 {
                return None;
            }
            let length_of = |symbol: &Symbol| {
                if symbol.is_terminal() {
                    Some(1)
                } else {
                    longest[symbol.index()]
                }
            };
            let len = rule.right.iter().try_fold(0, |len: usize, symbol| {
                Some(len.saturating_add(length_of(symbol)?))
            })?;
            Some(bound.max(len))
        });
        members
            .iter()
            .for_each(|&member| longest[member as usize] = bound);
    }
    longest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::grammar;

    #[test]
    fn only_a_cycle_that_reads_something_is_unbounded() {
        let grammar =
            grammar("s = pair list; pair = 'a' | 'a' 'b' | pair; list = 'c' 'd' | list 'c';");
        let (least, most) = (shortest(&grammar), longest(&grammar));
        for (name, expected) in [
            ("s", (3, None)),
            ("pair", (1, Some(2))),
            ("list", (2, None)),
        ] {
            let index = grammar.nonterminal(name).unwrap().index();
            assert_eq!((least[index].unwrap().len, most[index]), expected, "{name}");
        }
    }
}
