//! Uses of rules with arguments, and of parameters. The pass in `expand` replaces both.

use grammar_syntax::mistakes::Arguments;
use grammar_syntax::{Expr, Mistake};

use super::tree::{Origin, Term, TermKind};
use super::{Resolver, Use};

impl Resolver<'_> {
    /// The index of the present rule's parameter with this `name`, which hides any rule.
    pub(super) fn parameter(&self, name: &str) -> Option<usize> {
        let parameters = &self.rule().head.parameters;
        parameters.iter().position(|(_, known)| known == name)
    }

    /// Resolves `unit::name<arguments>` or `name<arguments>`.
    pub(super) fn application(
        &mut self,
        at: usize,
        unit: Option<&(usize, String)>,
        name: &str,
        arguments: &[Expr],
    ) -> Term {
        let callee = match unit {
            Some((other_at, other)) => match self.scope.resolve_unit(self.unit(), other) {
                Ok(other) => self.scope.resolve_in(other, name),
                Err(mistake) => return self.refuse(*other_at, Some(mistake)),
            },
            None if self.parameter(name).is_some() => {
                Err(Some(Mistake::ParameterApplied { name: name.into() }))
            }
            None => match self.scope.resolve(self.unit(), name) {
                Err(_) if matches!(name, "until" | "same") => {
                    return self.built_in(at, name, arguments);
                }
                found => found,
            },
        };
        let callee = callee.and_then(|origin| {
            let mistake = self.mismatch(origin.unit);
            match mistake.or_else(|| self.miscount(origin, arguments.len())) {
                None => Ok(origin),
                mistake => Err(mistake),
            }
        });
        let arguments = arguments.iter().map(|expr| self.argument(expr)).collect();
        match callee {
            Ok(origin) => {
                let rule = self.request(origin, Use::Shown);
                TermKind::Apply { rule, arguments }.at(at)
            }
            Err(mistake) => self.refuse(at, mistake),
        }
    }

    /// What is wrong with giving so many arguments to the rule at `origin`.
    pub(super) fn miscount(&self, origin: Origin, given: usize) -> Option<Mistake> {
        let definition = self.scope.definition(origin);
        let wanted = definition.head.parameters.len();
        (wanted != given).then(|| Mistake::ArgumentCount {
            name: definition.name.clone(),
            wanted: Arguments(wanted),
            given,
        })
    }

    /// Resolves an argument. It will become a part of another rule, so it cannot have a label or a
    /// `same`, and its patterns bind nothing.
    fn argument(&mut self, expr: &Expr) -> Term {
        let mut argument = self.term(expr);
        argument.for_each_mut(&mut |term| match &mut term.kind {
            TermKind::Pattern { bindings, .. } => bindings.clear(),
            TermKind::Same(label) | TermKind::Labelled { label, .. } => {
                let label = label.clone();
                *term = self.refuse(term.at, Some(Mistake::LabelInArgument { label }));
            }
            _ => {}
        });
        argument
    }
}
