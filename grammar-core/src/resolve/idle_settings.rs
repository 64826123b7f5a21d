//! Attributes of a grammar that need something which none of its rules has.

use grammar_support::hashing::Set;
use grammar_syntax::{ExprKind, Mistake};

use super::Resolver;
use super::tree::{IndentationToken, Rule, TermKind};

impl Resolver<'_> {
    /// Under `#[indentation]`, rules that never take a `NEWLINE` could only accept blank input.
    pub(super) fn require_newline(&mut self) {
        let newline = TermKind::Indentation(IndentationToken::Newline);
        let is_newline = |rule: &Rule| rule.is_reached && rule.body.kind == newline;
        if self.is_broken || self.result.rules.iter().any(is_newline) {
            return;
        }
        let scope = self.scope;
        for unit in 0..scope.units.len() {
            for (site, settings) in scope.settings(unit) {
                if let Some(indentation) = &settings.indentation
                    && self.is_set_up[unit]
                {
                    self.refuse_in(site, indentation.at, Some(Mistake::NoNewline));
                }
            }
        }
    }

    /// Warns of each exception to maximal munch that is no literal of any rule.
    pub(super) fn report_idle_exceptions(&mut self) {
        for unit in (0..self.scope.units.len()).filter(|&unit| self.is_set_up[unit]) {
            for (site, settings) in self.scope.settings(unit) {
                if settings.munch_exceptions.is_empty() {
                    continue;
                }
                let literals = self.literals();
                for text in &settings.munch_exceptions {
                    if !literals.contains(text) {
                        let mistake = Mistake::IdleException { text: text.clone() };
                        let problem = mistake.at(settings.munch_exceptions_at);
                        self.report.doubts.push((site, problem));
                    }
                }
            }
        }
    }

    /// The literals that are written in any unit, whole and cut at their spaces.
    fn literals(&self) -> Set<String> {
        let (mut literals, mut pending) = (Set::default(), Vec::new());
        for unit in 0..self.scope.units.len() {
            pending.extend(self.scope.rules(unit).iter().map(|rule| &rule.body));
        }
        while let Some(expr) = pending.pop() {
            pending.extend(expr.parts());
            let text = match &expr.kind {
                ExprKind::Text { text, .. } => text.clone(),
                ExprKind::Bytes(bytes) => String::from_utf8_lossy(bytes).into_owned(),
                _ => continue,
            };
            literals.extend(text.split(' ').map(str::to_owned));
            literals.insert(text);
        }
        literals
    }
}
