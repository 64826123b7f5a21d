//! The terminals of an ANTLR grammar's parser rules, which are token types and not text.

use super::scope::Origin;
use super::tree::{RuleId, Site, Term, TermKind};
use super::{Resolver, Use};
use crate::syntax::attributes::{Head, Role};
use crate::syntax::lexer_rules::LexerRules;
use crate::syntax::{Expr, ExprKind};

impl<'a> Resolver<'a> {
    /// The lexer of the present rule, if that is written in an ANTLR file.
    fn own_lexer(&self) -> Option<&'a LexerRules> {
        self.scope.units[self.unit()]
            .module
            .as_ref()?
            .lexer
            .as_ref()
    }

    /// Gives the layout of `unit` its lexer, if the unit is an ANTLR file.
    pub(super) fn set_up_antlr(&mut self, unit: usize) {
        let module = self.scope.units[unit].module.clone();
        let Some(module) = module.filter(|module| module.lexer.is_some()) else {
            return;
        };
        let is_ignored = self
            .scope
            .settings(unit)
            .any(|(_, settings)| settings.ignore_code.is_some());
        if let Some(code) = module.code.clone().filter(|_| !is_ignored) {
            self.refuse_in(Site::Rules(unit), code.at, Some(code.mistake));
        }
        self.result.layouts[unit].maximal_munch = true;
        self.result.layouts[unit].antlr = Some(module);
    }

    /// One skip rule for all that the lexer of the present rule keeps from the parser.
    pub(super) fn antlr_skip(&mut self) -> Option<RuleId> {
        self.own_lexer()?;
        let (origin, site, at) = (self.rule().origin, self.rule().site, self.rule().at);
        let head = Head {
            role: Role::Skip,
            ..Head::default()
        };
        let id = self.add_rule("comment", origin, site, at, head);
        self.result.rules[id.0].body = TermKind::Lexed.at(at);
        self.result.rules[id.0].is_reached = true;
        self.result.rules[id.0].counts_mistakes = true;
        Some(id)
    }

    /// What `expr` means, if the present rule is ANTLR's and that makes a difference.
    pub(super) fn antlr_term(&mut self, expr: &Expr) -> Option<Term> {
        let lexer = self.own_lexer()?;
        let own = self.rule().origin.rule;
        let kind = match &expr.kind {
            _ if self.rule().head.role == Role::Token => match lexer.visible.binary_search(&own) {
                Ok(_) => TermKind::Lexed,
                Err(_) => TermKind::Choice(Vec::new()),
            },
            ExprKind::Labelled { item, .. } => return Some(self.term(item)),
            ExprKind::Name { name, .. } if name == "EOF" => TermKind::End,
            ExprKind::Text { text, .. } => TermKind::Rule(self.token(lexer.literals[text])),
            ExprKind::Class { .. } => TermKind::Rule(self.any_token(lexer, expr, &[])),
            ExprKind::Difference { removed, .. } => {
                let token = |part: &Expr| match &part.kind {
                    ExprKind::Text { text, .. } => Some(lexer.literals[text]),
                    _ => Some(self.scope.own(self.unit(), part.bare_name()?)?.rule),
                };
                let removed: Vec<usize> = removed.descendants().filter_map(token).collect();
                TermKind::Rule(self.any_token(lexer, expr, &removed))
            }
            _ => return None,
        };
        Some(kind.at(expr.at))
    }

    fn token(&mut self, rule: usize) -> RuleId {
        let unit = self.unit();
        self.request(Origin { unit, rule }, Use::Shown)
    }

    /// A hidden rule for `.` or `~x`, which all uses of the same set share.
    fn any_token(&mut self, lexer: &LexerRules, set: &Expr, removed: &[usize]) -> RuleId {
        let (origin, site) = (self.rule().origin, self.rule().site);
        let key = (origin.unit, set.to_string());
        if let Some(&known) = self.undefined.get(&key) {
            return known;
        }
        let kept = lexer
            .visible
            .iter()
            .filter(|token| !removed.contains(token));
        let tokens = kept
            .map(|&token| TermKind::Rule(self.token(token)).at(set.at))
            .collect();
        let head = Head {
            is_hidden: true,
            label: Some("any token".into()).filter(|_| removed.is_empty()),
            ..Head::default()
        };
        let id = self.add_rule("any_token", origin, site, set.at, head);
        let rule = &mut self.result.rules[id.0];
        rule.body = TermKind::Choice(tokens).at(set.at);
        rule.is_reached = self.is_reached;
        self.undefined.insert(key, id);
        id
    }
}
