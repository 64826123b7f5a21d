//! Choosing where to cut recursion: at its brackets.
//!
//! In `object = ws "{" members "}" ws` the *core* is `"{" members "}"`. It becomes a symbol of its
//! own that is never inlined. The white space around it then merges with its callers' white space,
//! and the chart opens an origin only at a bracket.

use grammar_support::hashing::Map;

use crate::analysis::symbols::{has, nullable, substantial};
use crate::grammar::{Grammar, Production, Symbol, generate};
use crate::support::graph::Components;

/// How often one rule's brackets are looked into, as `begin = ws "{" ws` must be.
const MOST_EXPANSIONS: usize = 16;
/// A bracket with a longer definition is left whole.
const LONGEST_EXPANSION: usize = 32;

pub(super) struct Cores {
    pub(super) grammar: Grammar,
    /// Each core, and the symbol that it was cut from.
    pub(super) cores: Vec<(Symbol, Symbol)>,
}

struct Finder<'a> {
    grammar: &'a Grammar,
    components: Components,
    nullable: Vec<bool>,
}

/// Every symbol of `grammar` must be useful.
pub(super) fn split_cores(grammar: &Grammar) -> Cores {
    let grammar = &without_idle_parts(grammar);
    let finder = Finder {
        grammar,
        components: Components::new(&grammar.references()),
        nullable: nullable(grammar),
    };
    let (mut nonterminals, mut rules, mut cores) =
        (grammar.nonterminals.clone(), Vec::new(), Vec::new());
    let mut symbol_of: Map<Vec<Symbol>, Symbol> = Map::default();
    for left in grammar.all_nonterminals() {
        let alternatives = grammar.rules_of(left);
        let found: Vec<_> = alternatives
            .iter()
            .map(|rule| finder.core_of(rule))
            .collect();
        let mut openings: Vec<&[Symbol]> = Vec::new();
        for (right, [opener, _]) in found.iter().flatten() {
            openings.push(&right[..=*opener]);
        }
        openings.sort_unstable();
        openings.dedup();
        for (rule, found) in alternatives.iter().zip(&found) {
            // `"[" "]"` beside `"[" items "]"` is cut alike, or each `[` would be read in two ways.
            let like_sibling = || {
                openings
                    .iter()
                    .take(MOST_EXPANSIONS)
                    .find_map(|opening| finder.opened_by(rule, opening))
            };
            let Some((mut right, [opener, closer])) = found.clone().or_else(like_sibling) else {
                rules.push(rule.clone());
                continue;
            };
            let core = *symbol_of
                .entry(right[opener..=closer].to_vec())
                .or_insert_with_key(|inside| {
                    let core = generate(&mut nonterminals, format!("{}_core", grammar.name(left)));
                    rules.push(Production::new(core, inside.clone()));
                    cores.push((core, left));
                    core
                });
            right.splice(opener..=closer, [core]);
            rules.push(Production::new(left, right));
        }
    }
    Cores {
        grammar: Grammar::new(
            grammar.terminals.clone(),
            nonterminals,
            rules,
            grammar.start,
        ),
        cores,
    }
}

/// Drops the symbols that derive only the empty string, and turns `X = a X b` into `X = a X | X b`
/// where `a` and `b` are nullable. Both would make regular rules look self-embedding.
fn without_idle_parts(grammar: &Grammar) -> Grammar {
    let (substantial, nullable) = (substantial(grammar), nullable(grammar));
    let mut rules = Vec::new();
    for rule in &grammar.rules {
        let mut right = rule.right.clone();
        right.retain(|&symbol| symbol.is_terminal() || has(&substantial, symbol));
        let own = right
            .iter()
            .position(|&symbol| symbol == rule.left)
            .filter(|&own| 0 < own && own + 1 < right.len());
        match own.filter(|&own| {
            right[..own]
                .iter()
                .chain(&right[own + 1..])
                .all(|&symbol| has(&nullable, symbol))
        }) {
            Some(own) => rules.extend([
                Production::new(rule.left, &right[..=own]),
                Production::new(rule.left, &right[own..]),
            ]),
            None => rules.push(Production::new(rule.left, right)),
        }
    }
    grammar.with_rules(rules).without_inaccessible_symbols()
}

impl Finder<'_> {
    fn is_recursive(&self, left: Symbol, symbol: Symbol) -> bool {
        !symbol.is_terminal() && self.components.are_together(left.node(), symbol.node())
    }

    /// Whether `symbol` could be a bracket in a rule of `left`.
    fn is_solid(&self, left: Symbol, symbol: Symbol) -> bool {
        !self.is_recursive(left, symbol) && !has(&self.nullable, symbol)
    }

    /// Replaces `right[place]` by its definition, if it has just one.
    fn expand(&self, right: &mut Vec<Symbol>, place: usize) -> bool {
        let [only] = self.grammar.rules_of(right[place]) else {
            return false;
        };
        let fits = only.right.len() <= LONGEST_EXPANSION;
        if fits {
            right.splice(place..=place, only.right.iter().copied());
        }
        fits
    }

    /// The right side with its brackets spelt out, and the places of the two.
    fn core_of(&self, rule: &Production) -> Option<(Vec<Symbol>, [usize; 2])> {
        let is_solid = |symbol: &Symbol| self.is_solid(rule.left, *symbol);
        let brackets = |right: &[Symbol]| {
            let (first, closer) = (
                right.iter().position(is_solid)?,
                right.iter().rposition(is_solid)?,
            );
            let inner =
                (first..closer).find(|&place| self.is_recursive(rule.left, right[place]))?;
            Some([right[..inner].iter().rposition(is_solid)?, closer])
        };
        let (mut places, mut right) = (brackets(&rule.right)?, rule.right.clone());
        for _ in 0..MOST_EXPANSIONS {
            if !places.iter().any(|&place| self.expand(&mut right, place)) {
                break;
            }
            places = brackets(&right)?;
        }
        Some((right, places))
    }

    /// The same for a rule without recursion that starts with `opening` and has a closing bracket.
    fn opened_by(
        &self,
        rule: &Production,
        opening: &[Symbol],
    ) -> Option<(Vec<Symbol>, [usize; 2])> {
        let mut right = rule.right.clone();
        for _ in 0..MOST_EXPANSIONS {
            let closer = right
                .iter()
                .rposition(|&symbol| self.is_solid(rule.left, symbol))?;
            match right
                .iter()
                .zip(opening)
                .position(|(symbol, wanted)| symbol != wanted)
            {
                Some(place)
                    if !self.is_recursive(rule.left, right[place])
                        && self.expand(&mut right, place) => {}
                None if closer >= opening.len() && self.expand(&mut right, closer) => {}
                None if closer >= opening.len() => {
                    return Some((right, [opening.len() - 1, closer]));
                }
                _ => return None,
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, language};

    #[test]
    fn recursion_is_cut_inside_its_white_space() {
        let grammar = grammar("s = w '{' s* '}' w; w = ' '*;");
        let Cores {
            grammar: cut,
            cores,
        } = split_cores(&grammar);
        assert_eq!(language(&cut, 6), language(&grammar, 6));
        assert_eq!(cores.len(), 1);
        assert_eq!(language(&cut.starting_at(cores[0].0), 3), ["{}"]);
    }
}
