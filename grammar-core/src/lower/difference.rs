//! `x - y`, as the rules of an automaton for it.

use std::sync::Arc;

use super::Lowering;
use super::scope::Origin;
use crate::analysis::symbols::useful;
use crate::automata::machine::left_linear;
use crate::grammar::draft::Terminal;
use crate::grammar::values::ValueSet;
use crate::grammar::words::WordSet;
use crate::grammar::{Grammar, Symbol};
use crate::optimize::{Obstacle, difference};
use crate::runtime::tables::alphabet::{InputKind, Vocabulary};
use crate::support::graph::{Components, Edges};

/// Patterns may overlap, so a difference over tokens tells apart every combination of them.
const MOST_PATTERNS: usize = 12;

pub(super) struct Difference {
    pub(super) symbol: Symbol,
    /// What is kept, and what is removed.
    pub(super) sides: [Symbol; 2],
    pub(super) origin: Origin,
    pub(super) at: usize,
    pub(super) is_spare: bool,
}

/// A token pattern made of others.
#[derive(Clone, Debug)]
pub struct DerivedPattern {
    /// A Rust pattern that means the same.
    pub text: String,
    /// Each other pattern, and whether the token must match it or must not.
    pub conditions: Vec<(String, bool)>,
}

impl Lowering<'_> {
    /// Inner differences come first, since outer ones need their rules.
    pub(super) fn resolve_differences(&mut self) {
        let mut differences = std::mem::take(&mut self.differences);
        if differences.is_empty() {
            return;
        }
        for Difference { symbol, sides, .. } in &differences {
            sides
                .iter()
                .for_each(|&side| self.draft.rule(*symbol, [side]));
        }
        let uses = |rights: &Vec<Vec<Symbol>>| {
            rights
                .iter()
                .flatten()
                .filter(|symbol| !symbol.is_terminal())
                .map(|symbol| symbol.node())
                .collect()
        };
        let edges: Edges = self.draft.right_sides.iter().map(uses).collect();
        let components = Components::new(&edges);
        differences.sort_by_key(|found| components.component_of[found.symbol.index()]);
        for found in differences {
            (self.current, self.is_spare) = (found.origin, found.is_spare);
            let (part, originals) = self.draft.extract(found.symbol);
            self.draft.right_sides[found.symbol.index()].clear();
            let result = if components.is_on_cycle(&edges, found.symbol.node()) {
                Err(format!(
                    "both sides of `-` must be regular, but they use `{}`, the rule that it is in",
                    self.scope.definition(found.origin).name
                ))
            } else {
                self.resolve(&found, part, &originals)
            };
            if let Err(message) = result {
                self.refuse(found.at, Some(message));
            }
        }
    }

    /// The start of `part` derives either side. `originals` are its nonterminals in the draft.
    fn resolve(
        &mut self,
        found: &Difference,
        mut part: Grammar,
        originals: &[Symbol],
    ) -> Result<(), String> {
        let (useful, [kept, removed]) = (useful(&part), [1, 2].map(Symbol::nonterminal));
        if !useful[kept.index()] || !useful[removed.index()] {
            self.draft.rule(found.symbol, [found.sides[0]]);
            return Ok(());
        }
        let patterns = (self.draft.kind == InputKind::Tokens)
            .then(|| over_combinations(&mut part))
            .transpose()?;
        let part = part.trimmed().map_err(|error| error.to_string())?;
        let (mut machine, sets) = difference(&part, kept, removed).map_err(|obstacle| {
            let name = |symbol: Symbol| &self.scope.definition(originals.get(symbol.index()).map_or(found.origin, |&own| self.result.origin(own))).name;
            match obstacle {
                Obstacle::SelfEmbedding(symbol) => format!("both sides of `-` must be regular, but `{}` can occur inside itself with input on both sides", name(symbol)),
                Obstacle::TooLarge(symbol) => format!("the automaton for this difference is too large, because of `{}`", name(symbol)),
            }
        })?;
        let mut terminals = vec![None; sets.len()];
        for label in machine
            .edges
            .iter_mut()
            .filter_map(|edge| edge.label.as_mut())
        {
            *label = *terminals[label.index()].get_or_insert_with(|| {
                let terminal = match &patterns {
                    Some(patterns) => self.derive_patterns(&sets[label.index()], patterns),
                    None => Terminal::of(&part.terminals, &sets[label.index()]),
                };
                self.draft.terminal(&terminal)
            });
        }
        for rule in left_linear(&machine, found.symbol, |_| self.generate()) {
            self.draft.rule(rule.left, rule.right);
        }
        Ok(())
    }

    /// Patterns for exactly these `combinations`, found by deciding on one pattern after another.
    fn derive_patterns(&mut self, combinations: &ValueSet, patterns: &[String]) -> Terminal {
        let table: Vec<bool> = (0..1 << patterns.len())
            .map(|combination| combinations.contains(combination))
            .collect();
        let (mut pending, mut texts) =
            (vec![(&table[..], Vec::<(String, bool)>::new())], Vec::new());
        while let Some((part, conditions)) = pending.pop() {
            let (without, with) = part.split_at(part.len() / 2);
            if part == [true] {
                texts.push(self.derive_pattern(conditions));
            } else if without == with {
                pending.push((with, conditions));
            } else if part.len() > 1 {
                let pattern = &patterns[with.len().ilog2() as usize];
                pending.extend([(without, false), (with, true)].map(|(half, matches)| {
                    (
                        half,
                        [&conditions[..], &[(pattern.clone(), matches)]].concat(),
                    )
                }));
            }
        }
        Terminal::Words(WordSet::new(
            texts.iter().map(|text| (&**text, false)),
            false,
        ))
    }

    fn derive_pattern(&mut self, mut conditions: Vec<(String, bool)>) -> String {
        conditions.sort_by_key(|&(_, matches)| !matches);
        let test = |(pattern, matches): &(String, bool)| {
            let (pattern, matches) = pattern
                .strip_prefix("^ ")
                .map_or((&**pattern, *matches), |plain| (plain, !matches));
            format!(
                "{}matches!(token, {pattern})",
                if matches { "" } else { "!" }
            )
        };
        let text = match &conditions[..] {
            [(pattern, true)] => return pattern.clone(),
            [] => "_".to_owned(),
            _ => format!(
                "token if {}",
                conditions.iter().map(test).collect::<Vec<_>>().join(" && ")
            ),
        };
        self.result.derived_patterns.push(DerivedPattern {
            text: text.clone(),
            conditions,
        });
        text
    }
}

/// Makes each value a combination of patterns, with a bit for each of those that it returns.
fn over_combinations(part: &mut Grammar) -> Result<Vec<String>, String> {
    let terminals = Arc::make_mut(&mut part.terminals);
    let Vocabulary { names, .. } = &*terminals.vocabulary;
    let patterns: Vec<String> = names
        .iter()
        .filter(|&pattern| pattern != "_")
        .map(str::to_owned)
        .collect();
    if patterns.len() > MOST_PATTERNS {
        return Err(format!(
            "a difference over tokens is past the limit of {MOST_PATTERNS} patterns\nhelp: join patterns in one pair of brackets, as in `[A | B]`"
        ));
    }
    for set in &mut terminals.sets {
        let bits: Vec<Option<usize>> = set
            .values()
            .map(|value| {
                patterns
                    .iter()
                    .position(|pattern| pattern == names.get(value as usize))
            })
            .collect();
        let matching = (0..1_u32 << patterns.len()).filter(|combination| {
            bits.iter()
                .any(|bit| bit.is_none_or(|bit| combination >> bit & 1 != 0))
        });
        *set = matching.map(|combination| [combination; 2]).collect();
    }
    Ok(patterns)
}
