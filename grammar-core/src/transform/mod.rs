//! The paper's passes, one to a file. Each keeps the language, and is right on any grammar.

mod cnf;
mod empty_rules;
mod inaccessible;
mod long_rules;
mod unit_rules;
mod useless;

pub(crate) use long_rules::Branching;

use crate::analysis::emptiness::EmptyLanguage;
use crate::grammar::{Grammar, Nonterminal};

impl Grammar {
    /// An equivalent grammar without empty rules (but `start → ε`), unit rules, useless symbols or
    /// inaccessible symbols, whose start is on no right side: `g_simpl`.
    ///
    /// # Errors
    /// If the language is empty.
    pub fn simplify(&self) -> Result<Self, EmptyLanguage> {
        // Trimming first explains an empty language in the rules that the user wrote.
        self.trimmed()?.simplify_trimmed(|_| Ok(()))
    }

    /// `watch` is told the number of rules as it grows, and can give up.
    fn simplify_trimmed<E: From<EmptyLanguage>>(
        &self,
        watch: impl Fn(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        Ok(self
            .without_empty_rules()
            .without_skipped_rungs()
            .without_accessible_unit_rules(watch)?
            .trimmed()?)
    }

    /// Where a ladder's item can be empty, removing empty rules lets each rung stand for those
    /// below it, which would make the unit rules quadratic. A ladder may end at any rung, so no
    /// sentence needs that.
    fn without_skipped_rungs(self) -> Self {
        let is_high =
            |nonterminal: &Nonterminal| nonterminal.rung.is_some_and(|rung| rung.count > 1);
        if !self.nonterminals.iter().any(is_high) {
            return self;
        }
        self.filtered(&|rule| {
            rule.right.len() > 1 || !is_high(&self.nonterminals[rule.left.index()])
        })
    }

    /// Useless symbols must go first: removing them can leave others inaccessible.
    pub(crate) fn trimmed(&self) -> Result<Self, EmptyLanguage> {
        Ok(self
            .without_useless_symbols()?
            .without_inaccessible_symbols())
    }
}
