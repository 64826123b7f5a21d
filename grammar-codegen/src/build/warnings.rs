//! Rules that can play no part in a sentence.

use std::collections::{BTreeMap, HashSet};

use grammar_core::__private::{Origin, Problem, never_finishing};

use super::{Built, BuiltGrammar};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::parse::{Item, ItemKind};

/// How many rules of one grammar get a warning of their own.
const MOST_WARNINGS: usize = 100;

pub(super) fn report(items: &[Item], built: &Built, diagnostics: &mut Diagnostics) {
    let reached: HashSet<Origin> = built
        .grammars
        .iter()
        .flatten()
        .flat_map(|grammar| &grammar.lowered.reached)
        .copied()
        .collect();
    let mut undefined = HashSet::new();
    for (index, (item, grammar)) in items.iter().zip(&built.grammars).enumerate() {
        let Some(grammar) = grammar
            .as_ref()
            .filter(|_| !item.attributes.allows_dead_code)
        else {
            continue;
        };
        let rules = idle_rules(item, index, built, grammar, &reached);
        let symbols = undefined_symbols(items, built, grammar, &mut undefined);
        rules
            .into_iter()
            .chain(symbols)
            .for_each(|warning| diagnostics.warn(index, warning));
    }
}

fn idle_rules(
    item: &Item,
    unit: usize,
    built: &Built,
    BuiltGrammar {
        lowered, grammar, ..
    }: &BuiltGrammar,
    reached: &HashSet<Origin>,
) -> Vec<Diagnostic> {
    let Some(body) = item.grammar().map(|grammar| &grammar.body) else {
        return Vec::new();
    };
    let is_own = |symbol| !grammar.is_generated(symbol) && lowered.origin(symbol).unit == unit;
    let stuck: BTreeMap<usize, String> = never_finishing(grammar, is_own)
        .into_iter()
        .map(|(symbol, why)| (lowered.origin(symbol).rule, why))
        .collect();
    let warnings = built.scope.rules(unit).iter().enumerate().filter_map(|(rule, definition)| {
        let name = &definition.name;
        let is_silenced = name.starts_with('_') || body.rule_attributes.get(&definition.at).is_some_and(|attributes| attributes.allows_dead_code);
        let message = match stuck.get(&rule) {
            _ if is_silenced => return None,
            Some(why) => format!("the rule `{name}` can never finish, so it matches nothing\n{why}"),
            None if reached.contains(&Origin { unit, rule }) => return None,
            None => format!("the rule `{name}` is unreachable: no grammar's start leads to it"),
        };
        Some(Diagnostic::new(body.span(definition.at), format!("{message}\nhelp: to silence this, put `#[allow(dead_code)]` on the rule or the grammar")))
    });
    warnings.take(MOST_WARNINGS).collect()
}

/// One warning for each NLTK file, about the symbols that are not yet `reported`.
fn undefined_symbols(
    items: &[Item],
    built: &Built,
    grammar: &BuiltGrammar,
    reported: &mut HashSet<(usize, Problem)>,
) -> Vec<Diagnostic> {
    let mut by_unit: BTreeMap<usize, Vec<&Problem>> = BTreeMap::new();
    for warning @ (unit, problem) in &grammar.lowered.warnings {
        if !items[*unit].attributes.allows_dead_code && reported.insert(warning.clone()) {
            by_unit.entry(*unit).or_default().push(problem);
        }
    }
    let warnings = by_unit.into_iter().filter_map(|(unit, problems)| {
        let ItemKind::Import(import) = &items[unit].kind else {
            return None;
        };
        let mut lines: Vec<String> = built.sources[unit]
            .as_ref()?
            .locate(problems.iter().copied())
            .iter()
            .map(ToString::to_string)
            .collect();
        lines.extend((problems.len() > lines.len()).then(|| {
            format!(
                "note: {} more symbols have no rule",
                problems.len() - lines.len()
            )
        }));
        lines.push(
            "help: to silence this, put `#[allow(dead_code)]` on the `use` or the grammar".into(),
        );
        Some(Diagnostic::new(import.path.span(), lines.join("\n")))
    });
    warnings.collect()
}
