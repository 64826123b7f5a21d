//! The syntactic grammar: plain rules, each of which knows the written rule that it is part of.

use std::ops::Range;

use grammar_runtime::parse::policy::Policy;

use crate::grammar::counts::{Counted, Growing};
use crate::grammar::draft::Draft;
use crate::grammar::provenance::{Part, Provenance};
use crate::grammar::{Nonterminal, Symbol};
use crate::lexical::letters::DerivedPattern;
use crate::resolve::tree::{Resolved, Rule, RuleId};

pub(super) struct SyntacticGrammar<'a> {
    pub(super) resolved: &'a Resolved,
    /// Its first nonterminals are the written rules. It also holds the rules inside tokens.
    pub(super) draft: Draft,
    /// By nonterminal: the rule that it was made for. It lags behind what automata add.
    pub(super) owners: Vec<RuleId>,
    /// By written rule: how many symbols have been generated for it.
    generated: Vec<usize>,
    pub(super) doubled: Vec<Doubled>,
    /// The patterns that differences and look-aheads have made of the user's token patterns.
    pub(super) derived_patterns: Vec<DerivedPattern>,
}

/// A counted repetition whose rules double its items.
pub(super) struct Doubled {
    pub(super) counted: Counted,
    /// For `x{n,}`, whose last item is a list: that list.
    pub(super) list: Option<Symbol>,
    pub(super) rule: RuleId,
    /// The nonterminals that the doubling added.
    pub(super) helpers: Range<usize>,
}

impl<'a> SyntacticGrammar<'a> {
    /// A grammar with a nonterminal for each written rule, and no rules yet.
    pub(super) fn new(resolved: &'a Resolved) -> Self {
        let mut draft = Draft::new(resolved.kind);
        for Rule { name, head, .. } in &resolved.rules {
            draft.add_nonterminal(Nonterminal {
                is_hidden: head.is_hidden,
                is_ambiguous: head.is_ambiguous,
                label: head.label.as_deref().map(Into::into),
                ..Nonterminal::new(&**name, false)
            });
        }
        Self {
            resolved,
            draft,
            owners: (0..resolved.rules.len()).map(RuleId).collect(),
            generated: vec![0; resolved.rules.len()],
            doubled: Vec::new(),
            derived_patterns: Vec::new(),
        }
    }

    pub(super) fn add_symbol(&mut self, owner: RuleId, nonterminal: Nonterminal) -> Symbol {
        self.owners.resize(self.draft.nonterminals.len() + 1, owner);
        self.draft.add_nonterminal(nonterminal)
    }

    /// The provenance of a plain rule that is only a part of `rule`.
    pub(super) fn provenance(&self, rule: RuleId) -> Provenance {
        let policy = if self.resolved.is_antlr(rule) {
            Policy::FromLeft
        } else {
            Policy::FromRight
        };
        Provenance {
            written: Some(Symbol::nonterminal(rule.0)),
            policy,
            ..Provenance::default()
        }
    }

    pub(super) fn writer(&mut self, rule: RuleId) -> Writer<'_, 'a> {
        Writer {
            grammar: self,
            rule,
        }
    }
}

/// Adds symbols and plain rules as parts of one written rule.
pub(super) struct Writer<'g, 'a> {
    pub(super) grammar: &'g mut SyntacticGrammar<'a>,
    pub(super) rule: RuleId,
}

impl Writer<'_, '_> {
    pub(super) fn add_part(&mut self, part: Part, left: Symbol, right: Vec<Symbol>) {
        let provenance = Provenance {
            part,
            ..self.grammar.provenance(self.rule)
        };
        self.grammar.draft.rule_from(provenance, left, right);
    }
}

impl Growing for Writer<'_, '_> {
    fn fresh(&mut self) -> Symbol {
        let count = &mut self.grammar.generated[self.rule.0];
        *count += 1;
        let name = format!("{}_{count}", self.grammar.resolved[self.rule].name);
        self.grammar
            .add_symbol(self.rule, Nonterminal::new(name, true))
    }

    fn add(&mut self, left: Symbol, right: Vec<Symbol>) {
        self.add_part(Part::Sequence, left, right);
    }
}
