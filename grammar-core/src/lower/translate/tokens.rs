//! Tokens and skips, as lexemes of the rules and as entries of the lexical grammar.

use grammar_runtime::tables::scanner::PatternId;
use grammar_syntax::Mistake;

use super::translator::{Mode, Translator};
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Terminal;
use crate::grammar::provenance::{ActionId, Provenance};
use crate::grammar::values::ValueSet;
use crate::lexical::grammar::{Memory, Pattern, TokenRules};
use crate::lower::regular::Operation;
use crate::lower::walk::Walk;
use crate::resolve::plan::{Action, Body};
use crate::resolve::tree::{RuleId, Term, TermKind};

impl Translator<'_, '_> {
    /// The pattern of `rule` as a token or a skip of `unit`.
    pub(super) fn token_pattern(&mut self, rule: RuleId, unit: usize) -> PatternId {
        let (core, _) = self.resolved[rule].body.peeled();
        if let TermKind::Indentation(token) = core.kind {
            return self.lexical.add_pattern(&Pattern::Indentation(token));
        }
        if let TermKind::Lexed { .. } = core.kind {
            return self
                .lexical
                .add_pattern(&Pattern::Token { rule, group: None });
        }
        if !self.lexical.tokens.contains_key(&rule) {
            let user = std::mem::replace(&mut self.current, rule);
            let whole = self.request(rule, Mode::InToken);
            let sides = match &core.kind {
                TermKind::Difference { kept, removed } => Some([
                    self.group_in(Mode::InToken, kept),
                    self.group_in(Mode::InToken, removed),
                ]),
                _ => None,
            };
            self.lexical
                .tokens
                .insert(rule, TokenRules { whole, sides });
            self.current = user;
        }
        let group = self
            .group_of(unit)
            .or(self.group_of(self.resolved[rule].origin.unit));
        self.lexical.add_pattern(&Pattern::Token { rule, group })
    }

    /// Gives a token its one rule, with the actions that its value needs.
    pub(super) fn define_token(&mut self, symbol: Symbol) {
        let unit = match self.mode {
            Mode::TokenFor(user) => user,
            _ => self.rule().origin.unit,
        };
        let pattern = self.token_pattern(self.current, unit);
        let mut right = self.lexeme(self.lexical.pattern(pattern).clone());
        let (core, mut actions) = self.rule().body.peeled();
        if core
            .descendants()
            .any(|term| matches!(term.kind, TermKind::Reduce { .. }))
        {
            let body = Body::Inner(self.pending.inner.len());
            self.pending
                .inner
                .push(self.lexical.tokens[&self.current].whole);
            actions = vec![self.plan.add(Action {
                unit: self.rule().origin.unit,
                inputs: Vec::new(),
                body,
                output: None,
            })];
        }
        let outermost: Option<ActionId> = actions.first().copied();
        for &action in actions.iter().skip(1).rev() {
            let wrapper = self.fresh();
            let provenance = Provenance {
                action: Some(action),
                ..self.provenance()
            };
            self.syntactic.draft.rule_from(provenance, wrapper, [right]);
            right = wrapper;
        }
        self.syntactic
            .draft
            .rule_from(self.whole_alternative(0, outermost), symbol, [right]);
    }

    /// Refuses `what` unless it is inside a token. A rule that nothing reaches may be meant for
    /// one.
    fn require_token(&mut self, what: &'static str, at: usize) {
        if self.mode != Mode::InToken && self.rule().is_reached {
            self.refuse(at, Mistake::OutsideToken { what });
        }
    }

    /// `until<ending>`.
    pub(super) fn until(&mut self, ending: &Term, at: usize) -> Symbol {
        self.require_token("until", at);
        let any = self
            .syntactic
            .draft
            .terminal(&Terminal::Values(ValueSet::all(self.resolved.kind)));
        let anything = self.with_rule(Vec::new());
        self.add(anything, vec![anything, any]);
        let last = self.group(ending, None);
        let with_ending = self.with_rule(vec![anything, last]);
        if ending
            .descendants()
            .any(|term| matches!(term.kind, TermKind::Same(_)))
        {
            self.lexical.memories.insert(
                with_ending,
                Memory::Until {
                    rule: self.current,
                    at,
                },
            );
            return with_ending;
        }
        // The shortest such text is the one that does not go on after an earlier ending.
        let past_ending = self.with_rule(vec![with_ending, anything, any]);
        self.defer(Operation::Until([with_ending, past_ending]), at)
    }

    /// `name:item`, where a `same` names it.
    pub(super) fn remembered(&mut self, name: &str, item: &Term, at: usize) -> Symbol {
        let symbol = self.group(item, None);
        let entry = self.labels.entry((self.current, name.to_owned()));
        entry.or_default().push(symbol);
        let memory = Memory::Label {
            label: self.label_number(name),
            name: name.to_owned(),
            rule: self.current,
            at,
        };
        self.lexical.memories.insert(symbol, memory);
        symbol
    }

    /// `same<name>`.
    pub(super) fn same(&mut self, name: &str, at: usize) -> Symbol {
        self.require_token("same", at);
        // A label that has not matched has no text.
        let symbol = self.with_rule(Vec::new());
        let labelled = self
            .labels
            .entry((self.current, name.to_owned()))
            .or_default();
        for label in labelled.clone() {
            for rule in self.syntactic.draft.rules[label.index()].clone() {
                self.add(symbol, rule.right);
            }
        }
        let label = self.label_number(name);
        self.lexical.memories.insert(symbol, Memory::Same { label });
        symbol
    }

    fn label_number(&self, name: &str) -> u32 {
        let is_own = |key: &(RuleId, String)| key.0 == self.current && key.1 == name;
        self.labels
            .keys()
            .iter()
            .position(is_own)
            .unwrap_or_default() as u32
    }
}
