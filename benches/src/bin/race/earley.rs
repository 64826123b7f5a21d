//! gearley, with one symbol of look-ahead and no forest.

use std::collections::BTreeMap;

use gearley::forest::NullForest;
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;
use grammar_core::Grammar;

use super::plain::{Part, PlainRules};
use grammar_benches::Runner;

pub fn runner(grammar: &Grammar) -> Runner {
    let PlainRules { alternatives } = PlainRules::new(grammar);
    let mut target = cfg::earley::Grammar::new();
    let nonterminals: Vec<cfg::Symbol> = alternatives.iter().map(|_| target.sym()).collect();

    // It scans one terminal at each place, so bytes are grouped by the sets that they are in.
    let sets = || {
        alternatives.iter().flatten().flatten().filter_map(|part| {
            if let Part::Bytes(bytes) = part {
                Some(bytes)
            } else {
                None
            }
        })
    };
    let mut groups = BTreeMap::new();
    let terminals: Vec<Option<cfg::Symbol>> = (0..=u8::MAX)
        .map(|byte| {
            let key: Vec<bool> = sets().map(|set| set.contains(&byte)).collect();
            key.contains(&true)
                .then(|| *groups.entry(key).or_insert_with(|| target.sym()))
        })
        .collect();
    let mut symbol_of_set = BTreeMap::new();
    for set in sets() {
        symbol_of_set.entry(set).or_insert_with(|| {
            let mut members: Vec<cfg::Symbol> = set
                .iter()
                .filter_map(|&byte| terminals[usize::from(byte)])
                .collect();
            members.sort();
            members.dedup();
            if let [only] = members[..] {
                return only;
            }
            let union = target.sym();
            members
                .into_iter()
                .for_each(|member| _ = target.rule(union).rhs([member]));
            union
        });
    }
    for (&left, alternatives) in nonterminals.iter().zip(&alternatives) {
        for parts in alternatives {
            let symbol = |part: &Part| match part {
                Part::Rule(index) => nonterminals[*index],
                Part::Bytes(bytes) => symbol_of_set[bytes],
            };
            target
                .rule(left)
                .rhs(parts.iter().map(symbol).collect::<Vec<_>>());
        }
    }
    target.set_start(nonterminals[0]);
    let compiled = InternalGrammar::from_grammar(&target);
    Box::new(move |input| {
        let mut recognizer = Recognizer::new(&compiled, NullForest);
        let mut symbols = input
            .bytes()
            .map(|byte| terminals[usize::from(byte)])
            .peekable();
        while let Some(symbol) = symbols.next() {
            let Some(symbol) = symbol else { return false };
            recognizer.lookahead_hint(symbols.peek().copied().flatten());
            recognizer.scan(symbol, ());
            if !recognizer.end_earleme() {
                return false;
            }
        }
        recognizer.is_finished()
    })
}
