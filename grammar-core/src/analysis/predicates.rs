//! The paper's predicates, under the paper's names.

use super::symbols::{accessible, nullable, useful};
use crate::grammar::{Grammar, Production};

fn is_cnf_rule(rule: &Production) -> bool {
    match rule.right[..] {
        [only] => only.is_terminal(),
        [left, right] => !left.is_terminal() && !right.is_terminal(),
        _ => false,
    }
}

impl Grammar {
    /// Whether the empty string is a sentence.
    pub fn generates_empty(&self) -> bool {
        nullable(self)[self.start.index()]
    }

    /// Whether no rule has an empty right side.
    pub fn has_no_empty_rules(&self) -> bool {
        self.rules.iter().all(|rule| !rule.right.is_empty())
    }

    /// Whether the start symbol has an empty rule, and no other symbol does.
    pub fn has_one_empty_rule(&self) -> bool {
        self.rules
            .iter()
            .filter(|rule| rule.right.is_empty())
            .map(|rule| rule.left)
            .eq([self.start])
    }

    /// Whether no right side is a single nonterminal.
    pub fn has_no_unit_rules(&self) -> bool {
        !self.rules.iter().any(Production::is_unit)
    }

    /// Whether the start and every symbol in a rule derive some string of terminals.
    pub fn has_no_useless_symbols(&self) -> bool {
        self.holds_for_all(&useful(self))
    }

    /// Whether every symbol in a rule occurs in some sentential form.
    pub fn has_no_inaccessible_symbols(&self) -> bool {
        self.holds_for_all(&accessible(self))
    }

    /// Whether no right side has the start symbol.
    pub fn start_symbol_not_in_rhs(&self) -> bool {
        self.rules
            .iter()
            .all(|rule| !rule.right.contains(&self.start))
    }

    /// Whether every right side is one terminal or two nonterminals.
    pub fn is_cnf(&self) -> bool {
        self.rules.iter().all(is_cnf_rule)
    }

    /// As [`is_cnf`](Self::is_cnf), but for one empty rule, which the start symbol has.
    pub fn is_cnf_with_empty_rule(&self) -> bool {
        self.has_one_empty_rule()
            && self
                .rules
                .iter()
                .all(|rule| is_cnf_rule(rule) || rule.right.is_empty())
    }

    fn holds_for_all(&self, property: &[bool]) -> bool {
        self.in_use()
            .iter()
            .zip(property)
            .all(|(&is_used, &holds)| holds || !is_used)
    }
}
