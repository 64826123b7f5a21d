//! The plain model: symbols, rules without operators, and derivations.
//!
//! A *terminal* is a set of input symbols, and matches any one of them.

mod alphabet;
pub(crate) mod builder;
pub(crate) mod condition;
pub(crate) mod counts;
pub(crate) mod derivation;
pub(crate) mod draft;
pub(crate) mod nodes;
mod production;
pub(crate) mod provenance;
pub(crate) mod recount;
pub(crate) mod sentence;
mod symbol;
pub(crate) mod table;
pub(crate) mod values;
pub(crate) mod words;

use std::ops::Range;
use std::sync::Arc;

use counts::Counted;
use grammar_runtime::tables::alphabet::{InputKind, Vocabulary};
use grammar_runtime::tables::conditions::{ConditionId, Conditions};
use grammar_runtime::tables::packed::Shared;
use grammar_runtime::tables::scanner::Scanner;
use grammar_support::hashing::Set;
use nodes::Nodes;
use values::ValueSet;

use crate::support::graph::Edges;

pub use production::Production;
pub use symbol::Symbol;
pub(crate) use symbol::{Nonterminal, Rung, generate};

#[derive(Clone, Debug)]
pub(crate) struct Terminals {
    pub(crate) kind: InputKind,
    pub(crate) vocabulary: Shared<Vocabulary>,
    pub(crate) sets: Vec<ValueSet>,
    /// If there is one, the values are its lexemes, and `kind` is that of tokens.
    pub(crate) scanner: Option<Shared<Scanner>>,
}

/// What a grammar was before its look-ahead was compiled away.
#[derive(Clone, Debug)]
pub(crate) struct WithTests {
    /// The rules as written, in which some nonterminals are tests. Trees are in these.
    pub(crate) written: Grammar,
    pub(crate) conditions: Shared<Conditions>,
    /// For a search, where there is no scanner.
    pub(crate) open: Option<OpenEnded>,
}

/// Rules for the sentences that more input may follow.
#[derive(Clone, Debug)]
pub(crate) struct OpenEnded {
    pub(crate) rules: Grammar,
    /// Each symbol derives the sentences after which its condition must hold.
    pub(crate) endings: Vec<(ConditionId, Symbol)>,
}

/// What attributes promise of a grammar, and compiling it checks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Promises {
    pub(crate) is_unambiguous: bool,
    pub(crate) is_linear: bool,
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
    /// The repetitions that have a rule for each of many items.
    pub(crate) counts: Vec<Counted>,
    /// Sets of nonterminals that are apart only to choose a tree. Making each set one nonterminal
    /// keeps the language.
    pub(crate) mergeable: Vec<Vec<Symbol>>,
    pub(crate) with_tests: Option<Arc<WithTests>>,
    pub(crate) promises: Promises,
    /// Only the grammar that lowering gives has these, since they refer to its rules.
    pub(crate) nodes: Option<Arc<Nodes>>,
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
                let mut seen = Set::default();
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
            counts: Vec::new(),
            mergeable: Vec::new(),
            with_tests: None,
            promises: Promises::default(),
            nodes: None,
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

    /// A copy with a new start, further terminals of one value each, and the rules that `add` makes
    /// of those.
    pub(crate) fn extended(
        &self,
        values: impl IntoIterator<Item = u32>,
        add: impl FnOnce(Symbol, &[Symbol]) -> Vec<Production>,
    ) -> Self {
        let (mut terminals, mut nonterminals) =
            (Terminals::clone(&self.terminals), self.nonterminals.clone());
        let first = terminals.sets.len();
        terminals
            .sets
            .extend(values.into_iter().map(ValueSet::single));
        let added: Vec<Symbol> = (first..terminals.sets.len())
            .map(|index| Symbol::terminal(index as u32))
            .collect();
        let start = generate(&mut nonterminals, self.name(self.start));
        let rules = [self.rules.clone(), add(start, &added)].concat();
        Self {
            counts: self.counts.clone(),
            ..Self::new(Arc::new(terminals), nonterminals, rules, start)
        }
    }

    /// Only the rules that `keep` accepts.
    pub(crate) fn filtered(&self, keep: &dyn Fn(&Production) -> bool) -> Self {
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
            counts: self.counts.clone(),
            mergeable: self.mergeable.clone(),
            with_tests: self.with_tests.clone(),
            promises: self.promises,
            nodes: self.nodes.clone(),
        }
    }

    /// The same language in fewer rules and with other trees, if any nonterminals are mergeable.
    pub(crate) fn merged(&self) -> Option<Self> {
        self.mergeable.first()?;
        let mut renamed: Vec<Symbol> = self.all_nonterminals().collect();
        for set in &self.mergeable {
            for symbol in set {
                renamed[symbol.index()] = set[0];
            }
        }
        let rename = |symbol: Symbol| match symbol.is_terminal() {
            true => symbol,
            false => renamed[symbol.index()],
        };
        let rules = self.rules.iter().map(|rule| Production {
            left: rename(rule.left),
            right: rule.right.iter().copied().map(rename).collect(),
            provenance: rule.provenance,
        });
        Some(Self {
            counts: self.counts.clone(),
            ..self.with_rules(rules.filter(|rule| rule.right != [rule.left]).collect())
        })
    }

    /// What the grammar reads.
    pub fn input_kind(&self) -> InputKind {
        let scanner = self.terminals.scanner.as_ref();
        scanner.map_or(self.terminals.kind, |scanner| {
            scanner.conditions.alphabet.kind
        })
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
        self.terminals.name_of(self.set_of(symbol))
    }

    /// Whether a nonterminal was made for an operator or by a pass, rather than written.
    pub fn is_generated(&self, symbol: Symbol) -> bool {
        !symbol.is_terminal() && self.nonterminals[symbol.index()].is_generated
    }

    /// Whether a nonterminal was made for a repetition.
    pub(crate) fn is_list(&self, symbol: Symbol) -> bool {
        let adds_item = |rule: &Production| rule.provenance.part == provenance::Part::LastItem;
        self.rules_of(symbol).iter().any(adds_item)
    }

    /// The same grammar without `#[linear]` and `#[unambiguous]`, for looking into why one fails.
    #[doc(hidden)]
    #[must_use]
    pub fn without_promises(self) -> Self {
        Self {
            promises: Promises::default(),
            ..self
        }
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

    /// The written rule whose node `rule` makes, if it makes one, hidden or not.
    pub(crate) fn node_of(&self, rule: &Production) -> Option<Symbol> {
        match rule.provenance.written {
            Some(written) => rule.provenance.alternative.map(|_| written),
            None => Some(rule.left).filter(|&left| !self.is_generated(left)),
        }
    }

    /// The same, unless trees leave that rule out.
    pub(crate) fn shown_node_of(&self, rule: &Production) -> Option<Symbol> {
        self.node_of(rule)
            .filter(|symbol| !self.nonterminals[symbol.index()].is_hidden)
    }

    /// The rules that trees are in.
    pub(crate) fn written(&self) -> &Self {
        self.with_tests
            .as_ref()
            .map_or(self, |with_tests| &with_tests.written)
    }

    /// The same rules, with another start.
    pub(crate) fn starting_at(&self, start: Symbol) -> Self {
        Self {
            start,
            with_tests: None,
            ..self.clone()
        }
    }

    pub(crate) fn set_of(&self, terminal: Symbol) -> &ValueSet {
        &self.terminals.sets[terminal.index()]
    }
}
