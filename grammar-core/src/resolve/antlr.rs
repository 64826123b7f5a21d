//! The terminals of an ANTLR grammar's parser rules, which are token types and not text.

use grammar_runtime::tables::alphabet::{InputKind, plural};
use grammar_syntax::attributes::{Head, Role};
use grammar_syntax::lexer_rules::LexerRules;
use grammar_syntax::{Expr, ExprKind, Mistake};

use super::tree::{Origin, RuleId, Site, Term, TermKind};
use super::{Resolver, Use};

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
        if self.result.kind != InputKind::Text {
            let mistake = Mistake::MixedUnits {
                other: self.scope.units[unit].name.clone(),
                reads: plural(InputKind::Text),
                own: plural(self.result.kind),
                help: "an ANTLR grammar reads only `str`",
            };
            self.refuse_in(Site::Rules(unit), self.rule().at, Some(mistake));
        }
        // Every token takes part in the lexer, whether or not the start leads to it.
        for (rule, definition) in module.rules.iter().enumerate() {
            if definition.head.role == Role::Token {
                self.token(rule);
            }
        }
        self.result.layouts[unit].antlr = Some(module);
    }

    /// What `expr` means, if the present rule is ANTLR's and that makes a difference.
    pub(super) fn antlr_term(&mut self, expr: &Expr) -> Option<Term> {
        let lexer = self.own_lexer()?;
        let kind = match &expr.kind {
            _ if self.rule().head.role == Role::Token => self.token_body(lexer, expr),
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

    /// The body of the present lexer rule, as parser rules see it. A fragment, a skip or a type
    /// that no lexer rule gives becomes a plain rule that matches nothing.
    fn token_body(&mut self, lexer: &LexerRules, body: &Expr) -> TermKind {
        let own = self.rule().origin.rule;
        if lexer.visible.binary_search(&own).is_err() {
            self.result.rules[self.current.0].head.role = Role::Plain;
            return TermKind::Choice(Vec::new());
        }
        let literal = body.descendants().find_map(|part| match &part.kind {
            ExprKind::Text { text, .. } if lexer.literals.get(text) == Some(&own) => {
                Some(text.clone())
            }
            _ => None,
        });
        TermKind::Lexed { literal }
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
