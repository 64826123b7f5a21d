//! Removing the symbols that no derivation reaches.

use crate::analysis::symbols::accessible;
use crate::grammar::Grammar;

impl Grammar {
    /// Keeps the rules whose left side occurs in some sentential form: `g_acc`.
    #[must_use]
    pub fn without_inaccessible_symbols(&self) -> Self {
        let accessible = accessible(self);
        self.filtered(&|rule| accessible[rule.left.index()])
    }
}

#[cfg(test)]
mod tests {

    use crate::testing::{grammar, rules_of};

    #[test]
    fn a_rule_that_the_start_never_reaches_goes() {
        let grammar = grammar("s = 'a' t; t = 'b'; apart = 'c' t;");
        assert_eq!(
            rules_of(&grammar.without_inaccessible_symbols()),
            ["s = a t", "t = b"]
        );
    }
}
