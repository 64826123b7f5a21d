//! The plain model: symbols, rules without operators, and derivations.
//!
//! A *terminal* is a set of input symbols, and matches any one of them.

pub(crate) mod builder;
mod closure;
pub(crate) mod derivation;
pub(crate) mod draft;
pub(crate) mod sentence;
pub(crate) mod table;
pub(crate) mod values;
pub(crate) mod words;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::runtime::rules_text::write_class;
use crate::runtime::tables::alphabet::{InputKind, Vocabulary};
use crate::runtime::tables::packed::Shared;
use crate::support::graph::Edges;
use crate::support::hashing::Set;
use values::ValueSet;

/// A terminal or nonterminal of one [`Grammar`]. The passes keep a symbol's identity; the closure
/// operations do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    pub(crate) fn nonterminal(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    pub(crate) fn terminal(index: u32) -> Self {
        Self(index << 1 | 1)
    }

    /// Whether it matches one input symbol, rather than naming rules.
    pub fn is_terminal(self) -> bool {
        self.0 & 1 != 0
    }

    /// Its place among the terminals, or among the nonterminals.
    pub(crate) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A nonterminal as a node of a graph.
    pub(crate) fn node(self) -> u32 {
        self.0 >> 1
    }
}

/// A rule of a [`Grammar`]: a nonterminal and one sequence that it derives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Production {
    pub(crate) left: Symbol,
    pub(crate) right: Vec<Symbol>,
}

impl Production {
    pub(crate) fn new(left: Symbol, right: impl Into<Vec<Symbol>>) -> Self {
        Self {
            left,
            right: right.into(),
        }
    }

    /// The left side.
    pub fn left(&self) -> Symbol {
        self.left
    }

    /// The right side.
    pub fn right(&self) -> &[Symbol] {
        &self.right
    }

    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.right[..], [only] if !only.is_terminal())
    }

    /// The nonterminals on the right side.
    pub(crate) fn uses(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.right
            .iter()
            .copied()
            .filter(|symbol| !symbol.is_terminal())
    }
}

/// A name is only a label: two nonterminals may share one.
#[derive(Clone, Debug)]
pub(crate) struct Nonterminal {
    pub(crate) name: Arc<str>,
    pub(crate) is_generated: bool,
}

/// Adds a nonterminal that no user wrote.
pub(crate) fn generate(nonterminals: &mut Vec<Nonterminal>, name: impl Into<Arc<str>>) -> Symbol {
    nonterminals.push(Nonterminal {
        name: name.into(),
        is_generated: true,
    });
    Symbol::nonterminal(nonterminals.len() - 1)
}

#[derive(Clone, Debug)]
pub(crate) struct Terminals {
    pub(crate) kind: InputKind,
    pub(crate) vocabulary: Shared<Vocabulary>,
    pub(crate) sets: Vec<ValueSet>,
}

/// A context-free grammar as a value.
///
/// Make one with a [`Builder`](crate::Builder), with [`Grammar::parse`], or from a macro's `RULES`.
/// It displays in the notation of `grammar!`.
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse(r#"s = "(" s ")" s | "";"#, Notation::Macro)?;
/// let cnf = grammar.to_cnf()?;
/// assert!(cnf.is_cnf_with_empty_rule());
/// assert!(cnf.compile()?.matches("(())()"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    pub(crate) terminals: Arc<Terminals>,
    pub(crate) nonterminals: Vec<Nonterminal>,
    /// Distinct, sorted by left side, and free of terminals that match nothing.
    pub(crate) rules: Vec<Production>,
    /// By nonterminal: where its rules start.
    bounds: Vec<usize>,
    pub(crate) start: Symbol,
}

impl Grammar {
    pub(crate) fn new(
        terminals: Arc<Terminals>,
        nonterminals: Vec<Nonterminal>,
        rules: Vec<Production>,
        start: Symbol,
    ) -> Self {
        let mut by_left = vec![Vec::new(); nonterminals.len()];
        let has_void = terminals.sets.iter().any(ValueSet::is_empty);
        let is_void =
            |symbol: &Symbol| symbol.is_terminal() && terminals.sets[symbol.index()].is_empty();
        for rule in rules {
            if !(has_void && rule.right.iter().any(is_void)) {
                by_left[rule.left.index()].push(rule);
            }
        }
        let (mut rules, mut bounds) = (Vec::new(), vec![0]);
        for mut group in by_left {
            if group.len() > 1 {
                let mut seen = Set::with_capacity_and_hasher(group.len(), Default::default());
                let mut is_first = group
                    .iter()
                    .map(|rule| seen.insert(&rule.right))
                    .collect::<Vec<_>>()
                    .into_iter();
                group.retain(|_| is_first.next() == Some(true));
            }
            rules.append(&mut group);
            bounds.push(rules.len());
        }
        Self {
            terminals,
            nonterminals,
            rules,
            bounds,
            start,
        }
    }

    /// The same symbols and start, with other rules.
    pub(crate) fn with_rules(&self, rules: Vec<Production>) -> Self {
        Self::new(
            self.terminals.clone(),
            self.nonterminals.clone(),
            rules,
            self.start,
        )
    }

    /// Only the rules that `keep` accepts.
    pub(crate) fn filtered(&self, keep: impl Fn(&Production) -> bool) -> Self {
        let rules: Vec<Production> = self
            .rules
            .iter()
            .filter(|rule| keep(rule))
            .cloned()
            .collect();
        let mut bounds = vec![0; self.bounds.len()];
        for rule in &rules {
            bounds[rule.left.index() + 1] += 1;
        }
        for index in 1..bounds.len() {
            bounds[index] += bounds[index - 1];
        }
        Self {
            terminals: self.terminals.clone(),
            nonterminals: self.nonterminals.clone(),
            rules,
            bounds,
            start: self.start,
        }
    }

    /// What the grammar reads.
    pub fn input_kind(&self) -> InputKind {
        self.terminals.kind
    }

    /// The start symbol.
    pub fn start(&self) -> Symbol {
        self.start
    }

    /// All the rules. Each alternative is a rule, and those of one nonterminal are together.
    pub fn rules(&self) -> &[Production] {
        &self.rules
    }

    /// The rules of one nonterminal. A terminal has none.
    pub fn rules_of(&self, symbol: Symbol) -> &[Production] {
        &self.rules[self.rule_range(symbol)]
    }

    pub(crate) fn rule_range(&self, symbol: Symbol) -> Range<usize> {
        if symbol.is_terminal() {
            0..0
        } else {
            self.bounds[symbol.index()]..self.bounds[symbol.index() + 1]
        }
    }

    /// The nonterminal with this name. If several have it, the first that has rules.
    pub fn nonterminal(&self, name: &str) -> Option<Symbol> {
        let named = self
            .all_nonterminals()
            .filter(|symbol| *self.nonterminals[symbol.index()].name == *name);
        named.min_by_key(|&symbol| self.rules_of(symbol).is_empty())
    }

    /// A nonterminal's name, or a terminal in the notation of `grammar!`.
    pub fn name(&self, symbol: Symbol) -> String {
        if !symbol.is_terminal() {
            return self.nonterminals[symbol.index()].name.to_string();
        }
        let Terminals {
            kind,
            vocabulary,
            sets,
        } = &*self.terminals;
        fmt::from_fn(|f| write_class(f, *kind, vocabulary, sets[symbol.index()].ranges()))
            .to_string()
    }

    /// Whether a nonterminal was made for an operator or by a pass, rather than written.
    pub fn is_generated(&self, symbol: Symbol) -> bool {
        !symbol.is_terminal() && self.nonterminals[symbol.index()].is_generated
    }

    /// Every nonterminal, even those that no rule mentions any more.
    pub(crate) fn all_nonterminals(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.nonterminals.len()).map(Symbol::nonterminal)
    }

    /// By nonterminal: whether it is the start or occurs in a rule.
    pub(crate) fn in_use(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.nonterminals.len()];
        is_used[self.start.index()] = true;
        for rule in &self.rules {
            is_used[rule.left.index()] = true;
            rule.uses()
                .for_each(|symbol| is_used[symbol.index()] = true);
        }
        is_used
    }

    /// By nonterminal: those on its right sides.
    pub(crate) fn references(&self) -> Edges {
        let mut edges = vec![Vec::new(); self.nonterminals.len()];
        for rule in &self.rules {
            edges[rule.left.index()].extend(rule.uses().map(Symbol::node));
        }
        edges
    }

    pub(crate) fn set_of(&self, terminal: Symbol) -> &ValueSet {
        &self.terminals.sets[terminal.index()]
    }
}
