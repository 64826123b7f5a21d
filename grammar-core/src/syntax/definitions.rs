//! Joining the definitions of a module by name.

use super::{Definition, Expr, ExprKind, Module, Notation, Problem};
use crate::support::hashing::Map;

#[derive(Default)]
pub(super) struct Rules {
    rules: Vec<Definition>,
    /// The index of each rule, and the text of its `=` definition once there is one.
    by_name: Map<String, (usize, Option<String>)>,
}

impl Notation {
    /// The form in which this notation compares names.
    pub(crate) fn key(self, name: &str) -> String {
        if self == Self::Abnf {
            name.to_ascii_lowercase()
        } else {
            name.to_owned()
        }
    }
}

impl Rules {
    pub(super) fn add_if_new(&mut self, notation: Notation, definition: Definition) {
        self.by_name
            .entry(notation.key(&definition.name))
            .or_insert_with(|| {
                self.rules.push(definition);
                (self.rules.len() - 1, None)
            });
    }

    /// Returns the problem if the rule may not be defined again.
    pub(super) fn add(
        &mut self,
        notation: Notation,
        Definition { name, at, body }: Definition,
        is_extension: bool,
    ) -> Option<Problem> {
        let mut problem = None;
        let key = notation.key(&name);
        self.add_if_new(
            notation,
            Definition {
                name,
                at,
                body: ExprKind::Choice(Vec::new()).at(at),
            },
        );
        let (index, base) = self.by_name.get_mut(&key)?;
        let rule = &mut self.rules[*index];
        if !is_extension && !matches!(notation, Notation::Bnf | Notation::Nltk) {
            let text = if notation == Notation::Macro {
                String::new()
            } else {
                body.to_string()
            };
            match base {
                None => *base = Some(text),
                // Standards repeat their rules word for word in an appendix.
                Some(first) if *first == text && notation != Notation::Macro => return None,
                Some(_) => {
                    let bar = if notation == Notation::Abnf {
                        "=/"
                    } else {
                        "|"
                    };
                    let message = format!(
                        "the rule `{}` is defined twice\nhelp: add alternatives to a rule with `{bar}`",
                        rule.name
                    );
                    problem = Some(Problem {
                        at,
                        message,
                        earlier: Some(rule.at),
                    });
                    rule.push_alternatives(ExprKind::Invalid.at(at));
                }
            }
        }
        rule.push_alternatives(body);
        problem
    }

    pub(super) fn finish(mut self, notation: Notation) -> Option<Module> {
        for rule in self.rules.iter_mut().filter(|_| notation == Notation::Abnf) {
            if self.by_name[&notation.key(&rule.name)].1.is_none() {
                rule.push_alternatives(ExprKind::Inherited(rule.name.clone()).at(rule.at));
            }
        }
        (!self.rules.is_empty()).then_some(Module {
            notation,
            rules: self.rules,
            start: 0,
        })
    }
}

impl Definition {
    fn push_alternatives(&mut self, more: Expr) {
        if let ExprKind::Choice(alternatives) = &mut self.body.kind {
            match more.kind {
                ExprKind::Choice(more) => alternatives.extend(more),
                _ => alternatives.push(more),
            }
        }
    }
}
