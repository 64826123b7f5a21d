//! Chomsky normal form.

use super::Branching;
use crate::analysis::emptiness::EmptyLanguage;
use crate::grammar::{Grammar, Production, generate};

impl Grammar {
    /// An equivalent simplified grammar whose right sides are one terminal or two nonterminals,
    /// and `start → ε` if the language has the empty string: `g_cnf`.
    ///
    /// Long rules are split before empty rules are removed, so the result is at most quadratic in
    /// size.
    ///
    /// # Errors
    /// If the language is empty.
    pub fn to_cnf(&self) -> Result<Self, EmptyLanguage> {
        self.to_cnf_with(Branching::Right, |_| Ok(()))
    }

    /// `watch` is told the number of rules as it grows, and can give up.
    pub(crate) fn to_cnf_with<E: From<EmptyLanguage>>(
        &self,
        branching: Branching,
        watch: impl Fn(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let pairs = self
            .trimmed()?
            .compact()
            .with_rules_split(branching, &|_| true);
        Ok(pairs.simplify_trimmed(watch)?.with_terminals_lifted())
    }

    /// Gives each terminal in a pair a nonterminal of its own.
    fn with_terminals_lifted(&self) -> Self {
        let (mut nonterminals, mut rules, mut lexical) =
            (self.nonterminals.clone(), self.rules.clone(), Vec::new());
        let mut lifted = vec![None; self.terminals.sets.len()];
        for symbol in rules
            .iter_mut()
            .filter(|rule| rule.right.len() > 1)
            .flat_map(|rule| &mut rule.right)
        {
            if symbol.is_terminal() {
                *symbol = *lifted[symbol.index()].get_or_insert_with(|| {
                    let left = generate(&mut nonterminals, self.bracketed(&[*symbol]));
                    lexical.push(Production::new(left, [*symbol]));
                    left
                });
            }
        }
        rules.append(&mut lexical);
        Self::new(self.terminals.clone(), nonterminals, rules, self.start)
    }
}

#[cfg(test)]
mod tests {

    use crate::testing::{grammar, language};

    #[test]
    fn each_rule_is_a_terminal_or_two_nonterminals() {
        let grammar = grammar("s = '(' s* ')' | t; t = 'x' | s '+' s;");
        let cnf = grammar.to_cnf().unwrap();
        for rule in &cnf.rules {
            let terminals = Vec::from_iter(rule.right.iter().map(|symbol| symbol.is_terminal()));
            assert!(matches!(terminals[..], [true] | [false, false]));
        }
        assert_eq!(language(&cnf, 6), language(&grammar, 6));
    }
}
