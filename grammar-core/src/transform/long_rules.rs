//! Splitting long right sides into pairs.

use grammar_support::hashing::Map;

use crate::grammar::{Grammar, Production, Symbol, generate};

/// How many symbols a generated name spells out.
const NAMED_SYMBOLS: usize = 6;

/// Which end of a long rule becomes the new symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Branching {
    /// `[XYZ] d`, which lets the chart keep one origin for the whole rule.
    Left,
    /// `X [YZd]`, as in the paper.
    Right,
}

impl Grammar {
    /// Splits the rules that `should_split`. Rules with a part in common share its symbol.
    pub(crate) fn with_rules_split(
        &self,
        branching: Branching,
        should_split: &dyn Fn(&Production) -> bool,
    ) -> Self {
        let (mut nonterminals, mut rules) = (self.nonterminals.clone(), Vec::new());
        let mut symbol_of: Map<[Symbol; 2], Symbol> = Map::default();
        for rule in &self.rules {
            let (right, len) = (&rule.right, rule.right.len());
            if len <= 2 || !should_split(rule) {
                rules.push(rule.clone());
                continue;
            }
            let mut inner = if branching == Branching::Left {
                right[0]
            } else {
                right[len - 1]
            };
            for covered in 2..=len {
                let (pair, part) = match branching {
                    Branching::Left => ([inner, right[covered - 1]], &right[..covered]),
                    Branching::Right => ([right[len - covered], inner], &right[len - covered..]),
                };
                if covered == len {
                    rules.push(Production::new(rule.left, pair));
                    break;
                }
                inner = *symbol_of.entry(pair).or_insert_with(|| {
                    let symbol = generate(&mut nonterminals, self.bracketed(part));
                    rules.push(Production::new(symbol, pair));
                    symbol
                });
            }
        }
        Self::new(self.terminals.clone(), nonterminals, rules, self.start)
    }

    /// The paper's name for the symbol that stands for `part`, such as `[YZd]`.
    pub(super) fn bracketed(&self, part: &[Symbol]) -> String {
        let short_name = |&symbol: &Symbol| {
            if !symbol.is_terminal() {
                return self.name(symbol);
            }
            let is_simple =
                matches!(self.set_of(symbol).ranges(), [[first, last]] if first == last);
            let name = if is_simple {
                self.name(symbol)
            } else {
                String::new()
            };
            let bare = name.split('"').nth(1).unwrap_or_default();
            if !bare.is_empty() && !bare.contains(['\\', ' ', '[', ']']) {
                bare.to_owned()
            } else {
                format!("t{}", symbol.index())
            }
        };
        let names: Vec<String> = part.iter().take(NAMED_SYMBOLS).map(short_name).collect();
        let between = if names.iter().all(|name| name.chars().count() == 1) {
            ""
        } else {
            " "
        };
        format!(
            "[{}{}]",
            names.join(between),
            if part.len() > NAMED_SYMBOLS {
                "…"
            } else {
                ""
            }
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, language};

    #[test]
    fn either_way_of_splitting_leaves_pairs_and_keeps_the_language() {
        let grammar = grammar("s = 'a' s 'b' 'c' | 'a' s 'b' 'd' | 'e';");
        for branching in [Branching::Left, Branching::Right] {
            let split = grammar.with_rules_split(branching, &|rule| rule.right.len() > 2);
            assert!(split.rules.iter().all(|rule| rule.right.len() <= 2));
            assert_eq!(language(&split, 7), language(&grammar, 7));
        }
    }
}
