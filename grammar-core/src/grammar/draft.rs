//! A grammar under construction, whose words have no values yet.

use std::sync::Arc;

use grammar_runtime::tables::alphabet::{InputKind, has_vocabulary};
use grammar_runtime::tables::packed::Shared;
use grammar_runtime::tables::scanner::LexemeId;
use grammar_support::hashing::{Map, Set};

use super::condition::Condition;
use super::counts::Counted;
use super::production::Production;
use super::provenance::Provenance;
use super::symbol::{Nonterminal, Symbol};
use super::values::ValueSet;
use super::words::{WordSet, vocabulary_of};
use super::{Grammar, Terminals};
use crate::support::graph::Edges;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Terminal {
    /// Characters or bytes.
    Values(ValueSet),
    /// Words or token patterns.
    Words(WordSet),
    /// A literal, a class or a token that the lexer finds.
    Lexeme(LexemeId),
    /// Nothing, where this condition holds of the rest of the input.
    Test(Condition),
}

impl Terminal {
    pub(crate) fn of(terminals: &Terminals, values: &ValueSet) -> Self {
        if has_vocabulary(terminals.kind) {
            Self::Words(WordSet::from_values(values, &terminals.vocabulary))
        } else {
            Self::Values(values.clone())
        }
    }

    /// With the other ASCII case of its letters.
    pub(crate) fn in_any_case(&self) -> Self {
        match self {
            Self::Values(values) => {
                let letters = (b'A'..=b'Z')
                    .chain(b'a'..=b'z')
                    .map(u32::from)
                    .filter(|&letter| values.contains(letter ^ 0x20));
                Self::Values(
                    values
                        .ranges()
                        .iter()
                        .copied()
                        .chain(letters.map(|letter| [letter; 2]))
                        .collect(),
                )
            }
            other => other.clone(),
        }
    }

    pub(crate) fn word(word: &str, ignores_case: bool) -> Self {
        Self::Words(WordSet::new([(word, ignores_case)], false))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub(crate) kind: InputKind,
    pub(crate) terminals: Set<Terminal>,
    pub(crate) nonterminals: Vec<Nonterminal>,
    /// By nonterminal.
    pub(crate) rules: Vec<Vec<Production>>,
    pub(crate) counts: Vec<Counted>,
    /// See [`Grammar::mergeable`].
    pub(crate) mergeable: Vec<Vec<Symbol>>,
}

impl Draft {
    pub(crate) fn new(kind: InputKind) -> Self {
        Self {
            kind,
            terminals: Set::default(),
            nonterminals: Vec::new(),
            rules: Vec::new(),
            counts: Vec::new(),
            mergeable: Vec::new(),
        }
    }

    pub(crate) fn terminal(&mut self, terminal: &Terminal) -> Symbol {
        Symbol::terminal(self.terminals.intern(terminal))
    }

    pub(crate) fn nonterminal(&mut self, name: impl Into<Arc<str>>, is_generated: bool) -> Symbol {
        self.add_nonterminal(Nonterminal::new(name, is_generated))
    }

    pub(crate) fn add_nonterminal(&mut self, nonterminal: Nonterminal) -> Symbol {
        self.nonterminals.push(nonterminal);
        self.rules.push(Vec::new());
        Symbol::nonterminal(self.nonterminals.len() - 1)
    }

    pub(crate) fn rule(&mut self, left: Symbol, right: impl Into<Vec<Symbol>>) {
        self.rule_from(Provenance::default(), left, right);
    }

    pub(crate) fn rule_from(
        &mut self,
        provenance: Provenance,
        left: Symbol,
        right: impl Into<Vec<Symbol>>,
    ) {
        self.rules[left.index()].push(Production {
            left,
            right: right.into(),
            provenance,
        });
    }

    /// Copies a grammar in under new identities, and returns its start.
    pub(crate) fn import(&mut self, grammar: &Grammar) -> Symbol {
        self.import_with(grammar, &mut |draft, set| {
            draft.terminal(&Terminal::of(&grammar.terminals, set))
        })
    }

    /// The same, with `convert` giving the symbol for each terminal's values.
    pub(crate) fn import_with(
        &mut self,
        grammar: &Grammar,
        convert: &mut dyn FnMut(&mut Self, &ValueSet) -> Symbol,
    ) -> Symbol {
        let terminals: Vec<Symbol> = grammar
            .terminals
            .sets
            .iter()
            .map(|set| convert(self, set))
            .collect();
        let first = self.nonterminals.len();
        self.nonterminals.extend_from_slice(&grammar.nonterminals);
        self.rules.resize(self.nonterminals.len(), Vec::new());
        let rename = |symbol: Symbol| {
            if symbol.is_terminal() {
                terminals[symbol.index()]
            } else {
                Symbol::nonterminal(first + symbol.index())
            }
        };
        for rule in &grammar.rules {
            let provenance = Provenance {
                written: rule.provenance.written.map(rename),
                ..rule.provenance
            };
            self.rule_from(
                provenance,
                rename(rule.left),
                rule.right.iter().copied().map(rename).collect::<Vec<_>>(),
            );
        }
        let counts = grammar.counts.iter();
        self.counts.extend(counts.map(|&counted| Counted {
            symbol: rename(counted.symbol),
            item: rename(counted.item),
            ..counted
        }));
        rename(grammar.start)
    }

    /// Copies the rules that `root` reaches, with `replace` giving the symbols for each terminal.
    pub(crate) fn copy(
        &mut self,
        root: Symbol,
        replace: &mut dyn FnMut(&mut Self, Symbol) -> Vec<Symbol>,
    ) -> Symbol {
        let originals = self.reached_from(root);
        let copies: Map<Symbol, Symbol> = originals
            .iter()
            .map(|&original| {
                (
                    original,
                    self.add_nonterminal(self.nonterminals[original.index()].clone()),
                )
            })
            .collect();
        for original in originals {
            for rule in self.rules[original.index()].clone() {
                let mut right = Vec::new();
                for symbol in rule.right {
                    if symbol.is_terminal() {
                        right.extend(replace(self, symbol));
                    } else {
                        right.push(copies[&symbol]);
                    }
                }
                self.rule_from(rule.provenance, copies[&original], right);
            }
        }
        copies[&root]
    }

    /// In all the rules so far, puts the symbols that `replace` gives in place of each terminal.
    pub(crate) fn replace_terminals(
        &mut self,
        replace: &mut dyn FnMut(&mut Self, Symbol) -> Vec<Symbol>,
    ) {
        for index in 0..self.rules.len() {
            let mut rules = std::mem::take(&mut self.rules[index]);
            for rule in &mut rules {
                for symbol in std::mem::take(&mut rule.right) {
                    if symbol.is_terminal() {
                        rule.right.extend(replace(self, symbol));
                    } else {
                        rule.right.push(symbol);
                    }
                }
            }
            self.rules[index] = rules;
        }
    }

    /// By nonterminal: those on its right sides.
    pub(crate) fn references(&self) -> Edges {
        let mut edges = vec![Vec::new(); self.rules.len()];
        for (used, rules) in edges.iter_mut().zip(&self.rules) {
            for rule in rules {
                used.extend(rule.uses().map(Symbol::node));
            }
        }
        edges
    }

    /// The nonterminals that `start` reaches, itself first.
    pub(crate) fn reached_from(&self, start: Symbol) -> Vec<Symbol> {
        let (mut found, mut done) = (Set::from_iter([start]), 0);
        while let Some(&next) = found.get(done) {
            for rule in &self.rules[next.index()] {
                found.extend(rule.uses());
            }
            done += 1;
        }
        found.to_vec()
    }

    /// The terminals in the rules that `start` reaches, once for each use.
    pub(crate) fn terminals_from(&self, start: Symbol) -> Vec<&Terminal> {
        let mut found = Vec::new();
        for symbol in self.reached_from(start) {
            for rule in &self.rules[symbol.index()] {
                let terminals = rule.right.iter().filter(|symbol| symbol.is_terminal());
                found.extend(terminals.map(|symbol| &self.terminals[symbol.index()]));
            }
        }
        found
    }

    /// The part that `start` reaches, with each terminal replaced as `convert` says, and by its
    /// nonterminals the ones here that they copy.
    pub(crate) fn extract(
        &self,
        start: Symbol,
        convert: &mut dyn FnMut(&Terminal) -> Terminal,
    ) -> (Grammar, Vec<Symbol>) {
        self.extract_some(start, &mut |terminal| Some(convert(terminal)))
    }

    /// The same, without the terminals for which `convert` gives nothing.
    pub(crate) fn extract_some(
        &self,
        start: Symbol,
        convert: &mut dyn FnMut(&Terminal) -> Option<Terminal>,
    ) -> (Grammar, Vec<Symbol>) {
        let (mut part, originals) = (Self::new(self.kind), self.reached_from(start));
        let mut copies: Map<Symbol, Option<Symbol>> = Map::default();
        for &original in &originals {
            let copy = part.add_nonterminal(self.nonterminals[original.index()].clone());
            copies.insert(original, Some(copy));
        }
        for (index, original) in originals.iter().enumerate() {
            for rule in &self.rules[original.index()] {
                let copy = |&symbol: &Symbol| {
                    *copies.entry(symbol).or_insert_with(|| {
                        let terminal = convert(&self.terminals[symbol.index()])?;
                        Some(part.terminal(&terminal))
                    })
                };
                let right: Vec<Symbol> = rule.right.iter().filter_map(copy).collect();
                part.rule(Symbol::nonterminal(index), right);
            }
        }
        (part.finish(Symbol::nonterminal(0)), originals)
    }

    pub(crate) fn finish(self, start: Symbol) -> Grammar {
        let vocabulary =
            vocabulary_of(self.terminals.iter().filter_map(|terminal| match terminal {
                Terminal::Words(words) => Some(words),
                _ => None,
            }));
        let values = |terminal: &Terminal| match terminal {
            Terminal::Values(values) => values.clone(),
            Terminal::Words(words) => words.to_values(&vocabulary),
            Terminal::Lexeme(LexemeId(index)) | Terminal::Test(Condition(index)) => {
                ValueSet::single(*index)
            }
        };
        let sets = self.terminals.iter().map(values).collect::<Vec<_>>();
        let terminals = Terminals {
            kind: self.kind,
            vocabulary: Shared::new(vocabulary),
            sets,
            scanner: None,
        };
        let mut rules = Vec::new();
        for mut own in self.rules {
            rules.append(&mut own);
        }
        Grammar {
            counts: self.counts,
            mergeable: self.mergeable,
            ..Grammar::new(Arc::new(terminals), self.nonterminals, rules, start)
        }
    }
}
