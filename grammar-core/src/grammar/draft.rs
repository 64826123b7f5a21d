//! A grammar under construction, whose words have no values yet.

use std::sync::Arc;

use super::values::ValueSet;
use super::words::{WordSet, vocabulary_of};
use super::{Grammar, Nonterminal, Production, Symbol, Terminals};
use crate::runtime::tables::alphabet::InputKind;
use crate::runtime::tables::packed::Shared;
use crate::support::hashing::{Interner, Map};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Terminal {
    /// Characters or bytes.
    Values(ValueSet),
    /// Words or token patterns.
    Words(WordSet),
}

impl Terminal {
    pub(crate) fn of(terminals: &Terminals, values: &ValueSet) -> Self {
        if terminals.kind.has_vocabulary() {
            Self::Words(WordSet::from_values(values, &terminals.vocabulary))
        } else {
            Self::Values(values.clone())
        }
    }

    pub(crate) fn word(word: &str, ignores_case: bool) -> Self {
        Self::Words(WordSet::new([(word, ignores_case)], false))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub(crate) kind: InputKind,
    pub(crate) terminals: Interner<Terminal>,
    pub(crate) nonterminals: Vec<Nonterminal>,
    /// By nonterminal.
    pub(crate) right_sides: Vec<Vec<Vec<Symbol>>>,
}

impl Draft {
    pub(crate) fn new(kind: InputKind) -> Self {
        Self {
            kind,
            terminals: Interner::default(),
            nonterminals: Vec::new(),
            right_sides: Vec::new(),
        }
    }

    pub(crate) fn terminal(&mut self, terminal: &Terminal) -> Symbol {
        Symbol::terminal(self.terminals.intern(terminal))
    }

    pub(crate) fn nonterminal(&mut self, name: impl Into<Arc<str>>, is_generated: bool) -> Symbol {
        self.nonterminals.push(Nonterminal {
            name: name.into(),
            is_generated,
        });
        self.right_sides.push(Vec::new());
        Symbol::nonterminal(self.nonterminals.len() - 1)
    }

    pub(crate) fn rule(&mut self, left: Symbol, right: impl Into<Vec<Symbol>>) {
        self.right_sides[left.index()].push(right.into());
    }

    /// Copies a grammar in under new identities, and returns its start.
    pub(crate) fn import(&mut self, grammar: &Grammar) -> Symbol {
        let sets = grammar.terminals.sets.iter();
        let terminals: Vec<Symbol> = sets
            .map(|set| self.terminal(&Terminal::of(&grammar.terminals, set)))
            .collect();
        let first = self.nonterminals.len();
        self.nonterminals.extend_from_slice(&grammar.nonterminals);
        self.right_sides.resize(self.nonterminals.len(), Vec::new());
        let rename = |symbol: Symbol| {
            if symbol.is_terminal() {
                terminals[symbol.index()]
            } else {
                Symbol::nonterminal(first + symbol.index())
            }
        };
        for rule in &grammar.rules {
            self.rule(
                rename(rule.left),
                rule.right.iter().copied().map(rename).collect::<Vec<_>>(),
            );
        }
        rename(grammar.start)
    }

    /// The part that `start` reaches, and by its nonterminals the ones here that they copy.
    pub(crate) fn extract(&self, start: Symbol) -> (Grammar, Vec<Symbol>) {
        let mut part = Self::new(self.kind);
        let mut originals = vec![start];
        let mut copies: Map<Symbol, Symbol> = Map::from_iter([(start, Symbol::nonterminal(0))]);
        while let Some(&original) = originals.get(part.nonterminals.len()) {
            let Nonterminal { name, is_generated } = self.nonterminals[original.index()].clone();
            let left = part.nonterminal(name, is_generated);
            for right in &self.right_sides[original.index()] {
                let copy = |&symbol: &Symbol| {
                    *copies.entry(symbol).or_insert_with(|| {
                        if symbol.is_terminal() {
                            return part.terminal(&self.terminals[symbol.index()]);
                        }
                        originals.push(symbol);
                        Symbol::nonterminal(originals.len() - 1)
                    })
                };
                let right: Vec<Symbol> = right.iter().map(copy).collect();
                part.rule(left, right);
            }
        }
        (part.finish(Symbol::nonterminal(0)), originals)
    }

    pub(crate) fn finish(self, start: Symbol) -> Grammar {
        let vocabulary =
            vocabulary_of(self.terminals.iter().filter_map(|terminal| match terminal {
                Terminal::Words(words) => Some(words),
                Terminal::Values(_) => None,
            }));
        let values = |terminal: &Terminal| match terminal {
            Terminal::Values(values) => values.clone(),
            Terminal::Words(words) => words.to_values(&vocabulary),
        };
        let sets = self.terminals.iter().map(values).collect();
        let terminals = Terminals {
            kind: self.kind,
            vocabulary: Shared::new(vocabulary),
            sets,
        };
        let groups = self.right_sides.into_iter().enumerate();
        let rules = groups.flat_map(|(left, rights)| {
            rights
                .into_iter()
                .map(move |right| Production::new(Symbol::nonterminal(left), right))
        });
        Grammar::new(
            Arc::new(terminals),
            self.nonterminals,
            rules.collect(),
            start,
        )
    }
}
