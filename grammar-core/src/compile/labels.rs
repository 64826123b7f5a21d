//! Giving each `#[label]` a terminal, by which the recognizer can tell that its rule is expected.

use std::sync::Arc;

use grammar_runtime::tables::labels::{FIRST_LABEL, Labels};
use grammar_support::hashing::Set;

use crate::analysis::lookahead::{Lookahead, classes};
use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Production, Symbol, Terminals};
use crate::support::bits::{members, unite};

/// Every symbol of `grammar` must be useful. `None` if it has no labels.
pub(super) fn add(grammar: &Grammar) -> Option<(Grammar, Labels)> {
    let (mut names, mut labelled) = (Set::<String>::default(), Vec::new());
    for symbol in grammar
        .all_nonterminals()
        .filter(|&symbol| !grammar.rules_of(symbol).is_empty())
    {
        if let Some(label) = &grammar.nonterminals[symbol.index()].label {
            labelled.push((symbol, names.intern(&**label)));
        }
    }
    if labelled.is_empty() {
        return None;
    }
    let mut terminals = Terminals::clone(&grammar.terminals);
    let first = terminals.sets.len() as u32;
    terminals
        .sets
        .extend((0..names.len() as u32).map(|label| ValueSet::single(FIRST_LABEL + label)));
    let added = labelled
        .iter()
        .map(|&(symbol, label)| Production::new(symbol, [Symbol::terminal(first + label)]));
    let rules = grammar
        .rules
        .iter()
        .cloned()
        .chain(added)
        .collect::<Vec<_>>();
    let mut marked = Grammar::new(
        Arc::new(terminals),
        grammar.nonterminals.clone(),
        rules,
        grammar.start,
    );
    marked.counts.clone_from(&grammar.counts);

    let partition = classes(&marked);
    let lookahead = Lookahead::new(&marked, &partition);
    let mut rows = vec![vec![0; lookahead.follow.stride()]; names.len()];
    for (symbol, label) in labelled {
        unite(&mut rows[label as usize], lookahead.first(symbol));
    }
    let ranges = |row: Vec<u32>| -> Vec<u32> {
        let mut bounds = Vec::new();
        for class in members(row.into_iter()) {
            bounds.extend_from_slice(partition.classes[class as usize].ranges().as_flattened());
        }
        bounds
    };
    let labels = Labels {
        names: names.iter().map(String::as_str).collect(),
        firsts: rows.into_iter().map(ranges).collect(),
    };
    Some((marked, labels))
}

/// The normal form without what [`add`] added.
pub(super) fn remove(cnf: &Grammar) -> Grammar {
    let is_label = |&symbol: &Symbol| {
        symbol.is_terminal() && cnf.set_of(symbol).least_from(0) >= Some(FIRST_LABEL)
    };
    let mut plain = cnf.filtered(&|rule| !rule.right.iter().any(is_label));
    let real = |set: &ValueSet| {
        set.ranges()
            .iter()
            .copied()
            .filter(|&[first, _]| first < FIRST_LABEL)
            .collect()
    };
    let sets = cnf.terminals.sets.iter().map(real).collect::<Vec<_>>();
    plain.terminals = Arc::new(Terminals {
        sets,
        ..Terminals::clone(&cnf.terminals)
    });
    plain.trimmed().unwrap_or(plain)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, language};

    #[test]
    fn rules_with_one_label_share_its_terminal() {
        assert!(add(&grammar("s = 'a';")).is_none());
        let plain = grammar(r#"s = t u; #[label("item")] t = 'a'; #[label("item")] u = 'b';"#);
        let (marked, labels) = add(&plain).unwrap();
        assert_eq!(labels.names.len(), 1);
        assert_eq!(marked.terminals.sets.len(), plain.terminals.sets.len() + 1);
        assert_eq!(language(&remove(&marked), 3), ["ab"]);
    }
}
