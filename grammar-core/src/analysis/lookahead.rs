//! Classes of input symbols, and the first and follow sets over them.

use super::symbols::{has, nullable};
use crate::grammar::values::{Partition, ValueSet};
use crate::grammar::{Grammar, Symbol};
use crate::support::bits::{BitRows, insert, unite};
use crate::support::graph::gather;

/// Each set is a bit row of classes, in which the bit after the last class is the end of input.
pub(crate) struct Lookahead {
    pub(crate) nullable: Vec<bool>,
    terminals: BitRows,
    first: BitRows,
    pub(crate) follow: BitRows,
}

/// The classes that the rules of `grammar` tell apart. Its sets are the grammar's terminals.
pub(crate) fn classes(grammar: &Grammar) -> Partition {
    let unused = ValueSet::default();
    let mut sets = vec![&unused; grammar.terminals.sets.len()];
    for rule in &grammar.rules {
        for &symbol in &rule.right {
            if symbol.is_terminal() {
                sets[symbol.index()] = grammar.set_of(symbol);
            }
        }
    }
    Partition::new(&sets)
}

impl Lookahead {
    pub(crate) fn new(grammar: &Grammar, partition: &Partition) -> Self {
        let (count, end) = (grammar.nonterminals.len(), partition.classes.len());
        let mut terminals = BitRows::new(partition.classes_of.len(), end + 1);
        for (terminal, classes) in (0..).zip(&partition.classes_of) {
            classes
                .iter()
                .for_each(|&class| insert(terminals.row_mut(terminal), class));
        }
        let rows = BitRows::new(count, end + 1);
        let mut sets = Self {
            nullable: nullable(grammar),
            terminals,
            first: rows.clone(),
            follow: rows,
        };
        sets.find_first(grammar);
        insert(sets.follow.row_mut(grammar.start.node()), end as u32);
        sets.find_follow(grammar);
        sets
    }

    pub(crate) fn first(&self, symbol: Symbol) -> &[u32] {
        if symbol.is_terminal() {
            &self.terminals
        } else {
            &self.first
        }
        .row(symbol.node())
    }

    fn find_first(&mut self, grammar: &Grammar) {
        let mut edges = vec![Vec::new(); self.nullable.len()];
        for rule in &grammar.rules {
            for &symbol in &rule.right {
                if symbol.is_terminal() {
                    unite(
                        self.first.row_mut(rule.left.node()),
                        self.terminals.row(symbol.node()),
                    );
                } else {
                    edges[rule.left.index()].push(symbol.node());
                }
                if !has(&self.nullable, symbol) {
                    break;
                }
            }
        }
        gather(&edges, &mut self.first);
    }

    fn find_follow(&mut self, grammar: &Grammar) {
        let mut edges = vec![Vec::new(); self.nullable.len()];
        let mut after = vec![0; self.follow.stride()];
        for rule in &grammar.rules {
            let mut is_last = true;
            for (place, &symbol) in rule.right.iter().enumerate().rev() {
                if !symbol.is_terminal() && is_last {
                    edges[symbol.index()].push(rule.left.node());
                }
                if !symbol.is_terminal() && place + 1 < rule.right.len() {
                    unite(self.follow.row_mut(symbol.node()), &after);
                }
                let is_nullable = has(&self.nullable, symbol);
                if is_nullable && place + 1 < rule.right.len() {
                    unite(&mut after, self.first(symbol));
                } else {
                    after.copy_from_slice(self.first(symbol));
                }
                is_last &= is_nullable;
            }
        }
        gather(&edges, &mut self.follow);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::bits::members;
    use crate::testing::grammar;

    #[test]
    fn first_and_follow_look_through_what_can_be_empty() {
        let grammar = grammar("s = a b 'z' | b; a = 'a' | (); b = 'b' | ();");
        let partition = classes(&grammar);
        let sets = Lookahead::new(&grammar, &partition);
        let spelt = |row: &[u32]| -> String {
            let spell = |class: u32| match partition.classes.get(class as usize) {
                Some(values) => values.least_from(0).and_then(char::from_u32).unwrap(),
                None => '$',
            };
            let mut letters = Vec::from_iter(members(row.iter().copied()).into_iter().map(spell));
            letters.sort();
            letters.into_iter().collect()
        };
        let [s, a, b] = ["s", "a", "b"].map(|name| grammar.nonterminal(name).unwrap());
        assert_eq!(spelt(sets.first(s)), "abz");
        assert_eq!(spelt(sets.follow.row(a.node())), "bz");
        assert_eq!(spelt(sets.follow.row(b.node())), "$z");
    }
}
