//! Derivations: the paper's `derives` and `produces`.

use std::fmt;

use grammar_runtime::recognize::dynamic_input::Input;
use grammar_runtime::tables::alphabet::plural;
use grammar_runtime::trees::applied::applied_rules;
use grammar_runtime::trees::tree::Tree;

use super::Grammar;
use super::production::Production;
use super::symbol::Symbol;

/// One step of a derivation.
///
/// ```
/// use grammar_core::{Grammar, Notation, Step};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// let steps = [Step { position: 0, rule: 0 }, Step { position: 1, rule: 1 }];
/// grammar.check_derivation(&steps, "(x)")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// The index in the sentential form of the symbol to replace.
    pub position: usize,
    /// The index in [`Grammar::rules`] of the rule to apply.
    pub rule: usize,
}

/// Why steps are not a derivation.
///
/// ```
/// use grammar_core::{Grammar, Notation, Step};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// // After the first step, position 0 holds a terminal.
/// let steps = [Step { position: 0, rule: 0 }, Step { position: 0, rule: 1 }];
/// assert_eq!(grammar.check_derivation(&steps, "(x)").unwrap_err().step(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DerivationError {
    step: usize,
    reason: String,
}

impl DerivationError {
    /// The index of the step at fault, or the number of steps if the fault is in their result.
    pub fn step(&self) -> usize {
        self.step
    }
}

impl fmt::Display for DerivationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "step {}: {}", self.step, self.reason)
    }
}

impl std::error::Error for DerivationError {}

/// A sentential form with a gap at the last change, so that leftmost derivations take linear time.
struct Form {
    before: Vec<Symbol>,
    /// Reversed.
    after: Vec<Symbol>,
}

impl Form {
    fn take(&mut self, position: usize) -> Option<Symbol> {
        while self.before.len() > position {
            self.after.extend(self.before.pop());
        }
        while self.before.len() < position {
            self.before.push(self.after.pop()?);
        }
        self.after.pop()
    }
}

impl Grammar {
    /// The sentential form after one step.
    ///
    /// # Errors
    /// If the rule's left side is not at the position.
    pub fn apply(&self, form: &[Symbol], step: Step) -> Result<Vec<Symbol>, DerivationError> {
        self.derive(form, &[step])
    }

    /// The sentential form after all the steps.
    ///
    /// # Errors
    /// At the first step that does not apply.
    pub fn derive(&self, form: &[Symbol], steps: &[Step]) -> Result<Vec<Symbol>, DerivationError> {
        let mut form = Form {
            before: form.to_vec(),
            after: Vec::new(),
        };
        for (step, &Step { position, rule }) in steps.iter().enumerate() {
            let Production { left, right, .. } = self.rule_at(step, rule)?;
            if form.take(position) != Some(*left) {
                return Err(DerivationError {
                    step,
                    reason: format!(
                        "rule {rule} needs `{}` at position {position}",
                        self.name(*left)
                    ),
                });
            }
            form.after.extend(right.iter().rev());
        }
        form.before.extend(form.after.iter().rev());
        Ok(form.before)
    }

    /// Checks that the steps lead from the start symbol to `sentence`.
    ///
    /// # Errors
    /// At the first step that does not apply, or if they end in something else.
    pub fn check_derivation(
        &self,
        steps: &[Step],
        sentence: &(impl Input + ?Sized),
    ) -> Result<(), DerivationError> {
        let form = self.derive(&[self.start], steps)?;
        let fault = |reason: String| {
            Err(DerivationError {
                step: steps.len(),
                reason,
            })
        };
        let Some(values) = self.terminals.values_of(sentence) else {
            return fault(format!(
                "the grammar derives {}, which the sentence is not",
                plural(self.input_kind())
            ));
        };
        let fits = |position: usize| {
            form[position].is_terminal()
                && values
                    .get(position)
                    .is_some_and(|&value| self.set_of(form[position]).contains(value))
        };
        match (0..form.len()).find(|&position| !fits(position)) {
            Some(position) => fault(format!(
                "the result has `{}` at position {position}, and the sentence does not",
                self.name(form[position])
            )),
            None if form.len() < values.len() => fault(format!(
                "the result has {} symbols, and the sentence {}",
                form.len(),
                values.len()
            )),
            None => Ok(()),
        }
    }

    /// The leftmost derivation that `tree` stands for, generated rules included.
    ///
    /// # Errors
    /// If the tree is not from this grammar's `Recognizer`, or from the macro whose `RULES` it is.
    pub fn leftmost_derivation(&self, tree: &Tree) -> Result<Vec<Step>, DerivationError> {
        let foreign = |step: usize| DerivationError {
            step,
            reason: "the tree is from another grammar".into(),
        };
        let (mut pending, mut position, mut steps) = (vec![self.start], 0, Vec::new());
        let unknown = || {
            let reason = "a tree with look-ahead is not in the plain rules, \
                          and a huge one is not derived again";
            DerivationError {
                step: 0,
                reason: reason.into(),
            }
        };
        for (step, rule) in applied_rules(tree)
            .ok_or_else(unknown)?
            .into_iter()
            .enumerate()
        {
            let Production { left, right, .. } = self.rule_at(step, rule as usize)?;
            if pending.pop() != Some(*left) {
                return Err(foreign(step));
            }
            steps.push(Step {
                position,
                rule: rule as usize,
            });
            pending.extend(right.iter().rev());
            while pending.pop_if(|symbol| symbol.is_terminal()).is_some() {
                position += 1;
            }
        }
        if pending.is_empty() {
            Ok(steps)
        } else {
            Err(foreign(steps.len()))
        }
    }

    fn rule_at(&self, step: usize, rule: usize) -> Result<&Production, DerivationError> {
        self.rules.get(rule).ok_or_else(|| DerivationError {
            step,
            reason: format!("the grammar has no rule {rule}"),
        })
    }
}
