//! Removing the rules whose right side is empty.

use super::Branching;
use crate::analysis::symbols::{has, nullable};
use crate::grammar::{Grammar, Production, generate};

/// A rule with `k` nullable symbols has `2^k` variants. Past this it is split first.
const MOST_NULLABLE: usize = 10;

impl Grammar {
    /// Replaces each rule by its non-empty variants, with and without each nullable symbol, under
    /// a new start that has the one empty rule if the language needs it: `g_emp'`.
    ///
    /// A rule with more than ten nullable symbols is first split, so the result is never
    /// exponentially larger.
    #[must_use]
    pub fn without_empty_rules(&self) -> Self {
        if !self.counts.is_empty() {
            return self.compact().without_empty_rules();
        }
        let nullable = nullable(self);
        let is_too_long = |rule: &Production| {
            rule.right
                .iter()
                .filter(|&&symbol| has(&nullable, symbol))
                .count()
                > MOST_NULLABLE
        };
        if self.rules.iter().any(is_too_long) {
            return self
                .with_rules_split(Branching::Right, &is_too_long)
                .with_variants();
        }
        self.with_variants()
    }

    fn with_variants(&self) -> Self {
        let nullable = nullable(self);
        let mut nonterminals = self.nonterminals.clone();
        let start = generate(
            &mut nonterminals,
            self.nonterminals[self.start.index()].name.clone(),
        );
        let mut rules = vec![Production::new(start, [self.start])];
        if nullable[self.start.index()] {
            rules.push(Production::new(start, []));
        }
        for rule in &self.rules {
            let optional = rule
                .right
                .iter()
                .filter(|&&symbol| has(&nullable, symbol))
                .count();
            for mut dropped in 0..1_u32 << optional {
                let mut right = rule.right.clone();
                right.retain(|&symbol| {
                    let is_optional = has(&nullable, symbol);
                    let is_dropped = is_optional && dropped & 1 != 0;
                    dropped >>= u32::from(is_optional);
                    !is_dropped
                });
                if !right.is_empty() {
                    rules.push(Production::new(rule.left, right));
                }
            }
        }
        Self::new(self.terminals.clone(), nonterminals, rules, start)
    }
}

#[cfg(test)]
mod tests {

    use crate::testing::{grammar, language, rules_of};

    #[test]
    fn each_nullable_symbol_is_kept_and_left_out() {
        let rules = rules_of(&grammar("s = t 'a' t; t = 'b' | ();").without_empty_rules());
        for expected in ["s = a", "s = a t", "s = t a", "s = t a t", "t = b"] {
            assert!(rules.iter().any(|rule| rule == expected), "{expected}");
        }
        assert!(!rules.iter().any(|rule| rule == "t ="));
    }

    #[test]
    fn many_nullable_symbols_do_not_explode() {
        let grammar = grammar(&format!("s = 'a' {}; t = 'b' | ();", "t ".repeat(40)));
        let result = grammar.without_empty_rules();
        assert!(result.rules.len() < 5_000);
        assert_eq!(language(&result, 3), ["a", "ab", "abb"]);
    }
}
