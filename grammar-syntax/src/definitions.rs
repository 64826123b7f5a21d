//! Joining the definitions of a module by name.

use grammar_support::hashing::Map;

use crate::expr::{Expr, ExprKind};
use crate::mistakes::{Mistake, Problem};
use crate::module::{Definition, Module};
use crate::notation::Notation;

/// What it means to define a name again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repeats {
    /// It is an error.
    Refused,
    /// It is allowed if the two are the same, as when a standard repeats its rules in an appendix.
    WordForWord,
    /// It adds alternatives.
    Add,
    /// The last definition counts.
    Replace,
}

/// The rules of a module, while they are being read.
pub(super) struct Rules {
    notation: Notation,
    repeats: Repeats,
    rules: Vec<Definition>,
    by_name: Map<String, Known>,
}

struct Known {
    index: usize,
    /// The text of the rule's `=` definition, once it has one.
    base: Option<String>,
}

impl Rules {
    pub(super) fn new(notation: Notation, repeats: Repeats) -> Self {
        Self {
            notation,
            repeats,
            rules: Vec::new(),
            by_name: Map::default(),
        }
    }

    pub(super) fn add_if_new(&mut self, definition: Definition) {
        let key = self.notation.key(&definition.name);
        if !self.by_name.contains_key(&key) {
            self.by_name.insert(
                key,
                Known {
                    index: self.rules.len(),
                    base: None,
                },
            );
            self.rules.push(definition);
        }
    }

    /// Adds a definition. `is_extension` is for ABNF's `=/`. Fails if the rule may not be defined
    /// again.
    pub(super) fn add(
        &mut self,
        Definition { name, at, body, .. }: Definition,
        is_extension: bool,
    ) -> Result<(), Problem> {
        let (key, nothing) = (
            self.notation.key(&name),
            ExprKind::Choice(Vec::new()).at(at),
        );
        self.add_if_new(Definition::new(name, at, nothing.clone()));
        let Some(Known { index, base }) = self.by_name.get_mut(&key) else {
            return Ok(());
        };
        let rule = &mut self.rules[*index];
        if self.repeats == Repeats::Replace {
            rule.body = nothing;
        } else if !is_extension && self.repeats != Repeats::Add {
            let may_repeat = self.repeats == Repeats::WordForWord;
            let text = if may_repeat {
                body.to_string()
            } else {
                String::new()
            };
            match base {
                None => *base = Some(text),
                Some(first) if may_repeat && *first == text => return Ok(()),
                Some(_) => {
                    rule.push_alternatives(ExprKind::Invalid.at(at));
                    let bar = if self.notation == Notation::Abnf {
                        "=/"
                    } else {
                        "|"
                    };
                    let mistake = Mistake::DefinedTwice {
                        name: rule.name.clone(),
                        bar,
                    };
                    return Err(Problem {
                        at,
                        mistake,
                        earlier: Some(rule.at),
                    });
                }
            }
        }
        rule.push_alternatives(body);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Option<Module> {
        let notation = self.notation;
        for rule in self.rules.iter_mut().filter(|_| notation == Notation::Abnf) {
            if self.by_name[&notation.key(&rule.name)].base.is_none() {
                rule.push_alternatives(ExprKind::Inherited(rule.name.clone()).at(rule.at));
            }
        }
        (!self.rules.is_empty()).then(|| Module::new(notation, self.rules))
    }
}

impl Definition {
    fn push_alternatives(&mut self, more: Expr) {
        match (&mut self.body.kind, more.kind) {
            (_, levels @ ExprKind::Levels(_)) => self.body = levels.at(more.at),
            (ExprKind::Choice(alternatives), ExprKind::Choice(more)) => alternatives.extend(more),
            (ExprKind::Choice(alternatives), kind) => alternatives.push(kind.at(more.at)),
            _ => {}
        }
    }
}
