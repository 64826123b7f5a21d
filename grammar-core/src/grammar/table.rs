//! Between a grammar and the table that a macro's `RULES` holds, which is also how it is printed.

use std::fmt;
use std::sync::Arc;

use super::{Grammar, Nonterminal, Production, Symbol, Terminals};
use crate::runtime::rules::{RuleTable, Rules};
use crate::support::hashing::{Interner, Map, Set};

impl From<Rules> for Grammar {
    fn from(Rules(table): Rules) -> Self {
        let sets = (0..table.terminals.len() as u32)
            .map(|terminal| table.terminals.records(terminal).collect());
        let terminals = Terminals {
            kind: table.kind,
            vocabulary: table.vocabulary.clone(),
            sets: sets.collect(),
        };
        let nonterminal = |index: usize| Nonterminal {
            name: table.names.get(index).into(),
            is_generated: table.generated.get(index) != 0,
        };
        let rule = |index: u32| {
            Production::new(
                Symbol::nonterminal(table.left(index) as usize),
                table.right(index).map(Symbol).collect::<Vec<_>>(),
            )
        };
        Self::new(
            Arc::new(terminals),
            (0..table.names.len()).map(nonterminal).collect(),
            (0..table.rules.len() as u32).map(rule).collect(),
            Symbol::nonterminal(table.start as usize),
        )
    }
}

impl Grammar {
    /// Leaves out the symbols that no rule mentions, and keeps the order of the rules.
    #[doc(hidden)]
    pub fn rule_table(&self) -> RuleTable {
        let (is_used, mut kept) = (self.in_use(), Vec::new());
        let mut numbers = vec![0; self.nonterminals.len()];
        for index in (0..numbers.len()).filter(|&index| is_used[index]) {
            numbers[index] = kept.len();
            kept.push(&self.nonterminals[index]);
        }
        let mut terminals = Interner::<Symbol>::default();
        let mut encode = |rule: &Production| {
            let mut codes = vec![numbers[rule.left.index()] as u32];
            for &symbol in &rule.right {
                let renumbered = if symbol.is_terminal() {
                    Symbol::terminal(terminals.intern(&symbol))
                } else {
                    Symbol::nonterminal(numbers[symbol.index()])
                };
                codes.push(renumbered.0);
            }
            codes
        };
        RuleTable {
            kind: self.input_kind(),
            vocabulary: self.terminals.vocabulary.clone(),
            names: kept.iter().map(|nonterminal| &*nonterminal.name).collect(),
            identifiers: identifiers(&kept).iter().map(String::as_str).collect(),
            generated: kept
                .iter()
                .map(|nonterminal| u32::from(nonterminal.is_generated))
                .collect(),
            rules: self.rules.iter().map(&mut encode).collect(),
            terminals: terminals
                .iter()
                .map(|&terminal| {
                    self.set_of(terminal)
                        .ranges()
                        .as_flattened()
                        .iter()
                        .copied()
                })
                .collect(),
            start: numbers[self.start.index()] as u32,
        }
    }
}

/// A different identifier for each. A written name that is one already has the first claim to it.
fn identifiers(nonterminals: &[&Nonterminal]) -> Vec<String> {
    let mut chosen: Vec<String> = nonterminals
        .iter()
        .map(|nonterminal| identifier(&nonterminal.name))
        .collect();
    let mut order: Vec<usize> = (0..chosen.len()).collect();
    order.sort_by_cached_key(|&index| {
        (
            nonterminals[index].is_generated,
            *chosen[index] != *nonterminals[index].name,
        )
    });
    let mut taken = Set::default();
    order.retain(|&index| !taken.insert(chosen[index].clone()));
    let mut suffixes: Map<String, usize> = Map::default();
    for index in order {
        let stem = chosen[index].clone();
        let suffix = suffixes.entry(stem.clone()).or_insert(0);
        while !taken.insert(chosen[index].clone()) {
            *suffix += 1;
            chosen[index] = format!("{stem}_{suffix}");
        }
    }
    chosen
}

fn identifier(name: &str) -> String {
    let is_kept = |character: char| {
        character.is_ascii_alphanumeric()
            || (character.is_alphabetic() && (character.is_lowercase() || character.is_uppercase()))
    };
    // Punctuation in a name such as `[+]` is all that tells it from its like.
    let spell = |character: char| match character {
        _ if is_kept(character) => character.to_string(),
        '!'..='Z' | '{'..='~' | '^' | '`' if name.starts_with('[') => {
            format!("x{:02X}", u32::from(character))
        }
        _ => "_".to_owned(),
    };
    let mut identifier: String = name.chars().map(spell).collect();
    if identifier.len() < 2 && !identifier.starts_with(char::is_alphabetic)
        || identifier.starts_with(|first: char| first.is_ascii_digit())
    {
        identifier.insert_str(0, "rule_");
    }
    identifier
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rule_table().fmt(f)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
