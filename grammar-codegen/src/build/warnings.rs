//! Warnings about what is allowed, but is probably a mistake.

use grammar_core::__compiler::{Located, Map, Origin, Problem, Set, Site, idle_rules};

use super::built::{Built, BuiltGrammar, file_span};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::parse::items::{Item, ItemKind};

/// How many rules of one grammar get a warning of their own.
const MOST_WARNINGS: usize = 100;

pub(super) fn report(items: &[Item], built: &Built, diagnostics: &mut Diagnostics) {
    let mut reached: Set<Origin> = Set::default();
    for grammar in built.grammars.iter().flatten() {
        reached.extend(grammar.report.reached.iter().copied());
    }
    for export in built.exports.iter().flatten() {
        reached.extend(export.rules.iter().copied());
    }
    let mut reported = Set::default();
    for (index, (item, grammar)) in items.iter().zip(&built.grammars).enumerate() {
        let module = item
            .grammar()
            .filter(|_| item.foreign.is_none())
            .and_then(|grammar| grammar.body.module.as_ref());
        let slips = module.map_or(&[][..], |module| &module.warnings);
        for warning in built.locate(items, Site::Rules(index), slips) {
            diagnostics.warn(index, warning);
        }
        let Some(grammar) = grammar
            .as_ref()
            .filter(|_| !item.attributes.allows_dead_code)
        else {
            continue;
        };
        let mut warnings = unused_or_stuck(item, index, built, grammar, &reached);
        let symbols = undefined_symbols(items, built, grammar, &mut reported);
        warnings.extend(doubts(items, built, grammar, &mut reported));
        warnings.extend(symbols);
        warnings.extend(doubtful_start(items, index, built, grammar));
        for warning in warnings {
            diagnostics.warn(index, warning);
        }
    }
}

/// The warnings about rules of `item` that no start reaches, or that can never finish.
fn unused_or_stuck(
    item: &Item,
    unit: usize,
    built: &Built,
    BuiltGrammar { lowered, .. }: &BuiltGrammar,
    reached: &Set<Origin>,
) -> Vec<Diagnostic> {
    let Some(body) = item.grammar().map(|grammar| &grammar.body) else {
        return Vec::new();
    };
    let help = "help: to silence this, put `#[allow(dead_code)]` on the rule or the grammar";
    idle_rules::idle_rules(&built.scope, unit, lowered, reached)
        .into_iter()
        .take(MOST_WARNINGS)
        .map(|(at, message)| Diagnostic::new(body.positions.span(at), format!("{message}\n{help}")))
        .collect()
}

/// Warns where `grammar G = file;` starts at a first rule that is only a small part of the file's
/// grammar, as it is in many standards.
fn doubtful_start(
    items: &[Item],
    index: usize,
    built: &Built,
    grammar: &BuiltGrammar,
) -> Option<Diagnostic> {
    let definition = built.scope.definition(built.scope.start(index)?);
    let [only] = definition.names_used()[..] else {
        return None;
    };
    let file = items
        .iter()
        .position(|item| {
            matches!(item.kind, ItemKind::Import(_)) && item.foreign.is_none() && item.name == only
        })
        .filter(|_| built.scope.rules(index).len() == 1)?;
    let reached = grammar.report.reached.iter().copied().collect();
    let as_path = |name: &str| format!("{only}::{}", name.replace(['-', ' '], "_"));
    let message = idle_rules::doubtful_start(&built.scope, file, &reached, &as_path)?;
    Some(Diagnostic::new(items[index].name.span(), message))
}

/// The warnings about levels and tokens that are not yet `reported`.
fn doubts(
    items: &[Item],
    built: &Built,
    grammar: &BuiltGrammar,
    reported: &mut Set<Located>,
) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for doubt @ (site, problem) in grammar.report.doubts.iter().take(MOST_WARNINGS) {
        if !items[site.unit()].attributes.allows_dead_code && reported.insert(doubt.clone()) {
            warnings.extend(built.locate(items, *site, std::slice::from_ref(problem)));
        }
    }
    warnings
}

/// One warning for each NLTK file, about the symbols that are not yet `reported`.
fn undefined_symbols(
    items: &[Item],
    built: &Built,
    grammar: &BuiltGrammar,
    reported: &mut Set<Located>,
) -> Vec<Diagnostic> {
    let mut by_unit: Map<usize, Vec<&Problem>> = Map::default();
    for warning @ (site, problem) in &grammar.report.warnings {
        let unit = &site.unit();
        if !items[*unit].attributes.allows_dead_code && reported.insert(warning.clone()) {
            by_unit.entry(*unit).or_default().push(problem);
        }
    }
    let warnings = by_unit.into_iter().filter_map(|(unit, problems)| {
        let mut lines: Vec<String> = built.sources[unit]
            .as_ref()?
            .locate(problems.iter().copied())
            .iter()
            .map(ToString::to_string)
            .collect();
        if problems.len() > lines.len() {
            let unlisted = problems.len() - lines.len();
            lines.push(format!("note: {unlisted} more symbols have no rule"));
        }
        lines.push(
            "help: to silence this, put `#[allow(dead_code)]` on the `use` or the grammar".into(),
        );
        Some(Diagnostic::new(file_span(items, unit), lines.join("\n")))
    });
    warnings.collect::<Vec<_>>()
}
