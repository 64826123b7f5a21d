//! Giving a finished grammar's counted repetitions other rules.

use super::Grammar;
use super::counts::{Counted, Growing};
use super::production::Production;
use super::symbol::{Nonterminal, Symbol, generate};
use crate::support::graph::reachable;

/// A grammar's rules, while its counted repetitions get new ones.
pub(crate) struct Recount {
    nonterminals: Vec<Nonterminal>,
    rules: Vec<Production>,
}

impl Growing for Recount {
    fn fresh(&mut self) -> Symbol {
        generate(&mut self.nonterminals, "items")
    }

    fn add(&mut self, left: Symbol, right: Vec<Symbol>) {
        self.rules.push(Production::new(left, right));
    }
}

impl Grammar {
    /// The same language, with the right side that `right_of` gives for each counted repetition.
    pub(crate) fn recounted(
        &self,
        mut right_of: impl FnMut(&mut Recount, Counted) -> Vec<Symbol>,
    ) -> Self {
        if self.counts.is_empty() {
            return self.clone();
        }
        let mut is_replaced = vec![false; self.nonterminals.len()];
        let mut recount = Recount {
            nonterminals: self.nonterminals.clone(),
            rules: Vec::new(),
        };
        for &counted in self
            .counts
            .iter()
            .filter(|counted| !self.rules_of(counted.symbol).is_empty())
        {
            is_replaced[counted.symbol.index()] = true;
            let right = right_of(&mut recount, counted);
            recount.add(counted.symbol, right);
        }
        recount.rules.extend(
            self.rules
                .iter()
                .filter(|rule| !is_replaced[rule.left.index()])
                .cloned(),
        );
        let whole = Self::new(
            self.terminals.clone(),
            recount.nonterminals,
            recount.rules,
            self.start,
        );
        let is_needed = reachable(&whole.references(), [self.start.node()]);
        whole.filtered(&|rule| is_needed[rule.left.index()])
    }

    /// The same language, with every large count doubled.
    pub(crate) fn compact(&self) -> Self {
        self.recounted(|rules, Counted { item, min, max, .. }| rules.doubled(item, min, max))
    }
}
