//! Removing the symbols that derive no string of terminals.

use crate::analysis::emptiness::{EmptyLanguage, require_sentence};
use crate::grammar::Grammar;

impl Grammar {
    /// Keeps the rules whose symbols all derive some string: `g_use`.
    ///
    /// # Errors
    /// If the language is empty, because the start itself is useless.
    pub fn without_useless_symbols(&self) -> Result<Self, EmptyLanguage> {
        let useful = require_sentence(self)?;
        Ok(self.filtered(&|rule| rule.uses().all(|symbol| useful[symbol.index()])))
    }
}

#[cfg(test)]
mod tests {

    use crate::testing::{grammar, rules_of};

    #[test]
    fn a_rule_that_never_finishes_goes_with_its_uses() {
        let grammar = grammar("s = 'a' | 'b' stuck; stuck = 'c' stuck;");
        assert_eq!(
            rules_of(&grammar.without_useless_symbols().unwrap()),
            ["s = a"]
        );
    }

    #[test]
    fn a_start_that_never_finishes_is_an_error() {
        assert!(grammar("s = 'a' s;").without_useless_symbols().is_err());
    }
}
