//! Between a grammar and the table that a macro's `RULES` holds, which is also how it is printed.

use std::fmt;
use std::sync::Arc;

use grammar_runtime::rules::{RuleTable, Rules, Standing, table_of};
use grammar_support::hashing::{Map, Set};

use super::counts::Counted;
use super::production::Production;
use super::provenance::Provenance;
use super::symbol::{Nonterminal, Symbol};
use super::{Grammar, Terminals};

impl From<Rules> for Grammar {
    fn from(rules: Rules) -> Self {
        let table = table_of(rules);
        let sets = (0..table.terminals.len() as u32)
            .map(|terminal| table.terminals.records(terminal).collect());
        let terminals = Terminals {
            kind: table.kind,
            vocabulary: table.vocabulary.clone(),
            sets: sets.collect(),
            scanner: table.scanner.clone(),
        };
        let nonterminal = |index: usize| Nonterminal {
            is_hidden: table.standing(index) == Standing::Hidden,
            ..Nonterminal::new(
                table.names.get(index),
                table.standing(index) == Standing::Generated,
            )
        };
        let rule = |index: u32| Production {
            left: Symbol::nonterminal(table.left(index) as usize),
            right: table.right(index).map(Symbol).collect::<Vec<_>>(),
            provenance: if table.provenance.len() == 0 {
                Provenance::default()
            } else {
                Provenance::unpack(table.provenance.record(index))
            },
        };
        let counted = |index: u32| {
            let [symbol, item, min, max] = table.counts.record(index);
            Counted {
                symbol: Symbol(symbol),
                item: Symbol(item),
                min,
                max,
            }
        };
        let grammar = Self::new(
            Arc::new(terminals),
            (0..table.names.len()).map(nonterminal).collect::<Vec<_>>(),
            (0..table.rules.len() as u32).map(rule).collect::<Vec<_>>(),
            Symbol::nonterminal(table.start as usize),
        );
        Self {
            counts: (0..table.counts.len() as u32 / 4)
                .map(counted)
                .collect::<Vec<_>>(),
            ..grammar
        }
    }
}

impl Grammar {
    /// Leaves out the symbols that no rule mentions, and keeps the order of the rules.
    #[doc(hidden)]
    pub fn rule_table(&self) -> RuleTable {
        let (mut is_used, mut kept) = (self.in_use(), Vec::new());
        for written in self.rules.iter().filter_map(|rule| rule.provenance.written) {
            is_used[written.index()] = true;
        }
        let mut numbers = vec![0; self.nonterminals.len()];
        for index in (0..numbers.len()).filter(|&index| is_used[index]) {
            numbers[index] = kept.len();
            kept.push(&self.nonterminals[index]);
        }
        let mut terminals = Set::<Symbol>::default();
        let mut code_of = |symbol: Symbol| {
            let renumbered = if symbol.is_terminal() {
                Symbol::terminal(terminals.intern(&symbol))
            } else {
                Symbol::nonterminal(numbers[symbol.index()])
            };
            renumbered.0
        };
        let number_of = |symbol: Symbol| numbers[symbol.index()] as u32;
        let encode = |rule: &Production| {
            [number_of(rule.left)]
                .into_iter()
                .chain(rule.right.iter().map(|&symbol| code_of(symbol)))
                .collect::<Vec<_>>()
        };
        let rules = self.rules.iter().map(encode).collect();
        let live_counts = self.counts.iter().filter(|counted| {
            is_used[counted.symbol.index()]
                && (counted.item.is_terminal() || is_used[counted.item.index()])
        });
        let counts = live_counts
            .map(|counted| {
                [
                    code_of(counted.symbol),
                    code_of(counted.item),
                    counted.min,
                    counted.max,
                ]
            })
            .collect();
        let has_provenance = self
            .rules
            .iter()
            .any(|rule| rule.provenance.written.is_some());
        let standing = |nonterminal: &&Nonterminal| match nonterminal {
            Nonterminal {
                is_generated: true, ..
            } => Standing::Generated as u8,
            Nonterminal {
                is_hidden: true, ..
            } => Standing::Hidden as u8,
            _ => Standing::Written as u8,
        };
        RuleTable {
            kind: self.terminals.kind,
            scanner: self.terminals.scanner.clone(),
            vocabulary: self.terminals.vocabulary.clone(),
            names: kept.iter().map(|nonterminal| &*nonterminal.name).collect(),
            identifiers: identifiers(&kept).iter().map(String::as_str).collect(),
            standings: kept.iter().map(standing).collect(),
            rules,
            counts,
            provenance: self
                .rules
                .iter()
                .filter(|_| has_provenance)
                .map(|rule| rule.provenance.pack(number_of))
                .collect(),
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
    order.sort_by_key(|&index| {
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
