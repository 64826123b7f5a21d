//! What is allowed, but likely a slip.

use grammar_core::__compiler::{Located, Map, Origin, Problem, Set, Site, never_finishing};

use super::{Built, BuiltGrammar, file_span};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::parse::Item;

/// How many rules of one grammar get a warning of their own.
const MOST_WARNINGS: usize = 100;

pub(super) fn report(items: &[Item], built: &Built, diagnostics: &mut Diagnostics) {
    let reached: Set<Origin> = built
        .grammars
        .iter()
        .flatten()
        .flat_map(|grammar| &grammar.report.reached)
        .copied()
        .collect();
    let mut undefined = Set::default();
    for (index, (item, grammar)) in items.iter().zip(&built.grammars).enumerate() {
        let module = item
            .grammar()
            .and_then(|grammar| grammar.body.module.as_ref());
        for warning in built.locate(
            items,
            Site::Rules(index),
            module.into_iter().flat_map(|module| &module.warnings),
        ) {
            diagnostics.warn(index, warning);
        }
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
            .chain(doubtful_start(items, index, built, grammar))
            .for_each(|warning| diagnostics.warn(index, warning));
    }
}

fn idle_rules(
    item: &Item,
    unit: usize,
    built: &Built,
    BuiltGrammar { lowered, .. }: &BuiltGrammar,
    reached: &Set<Origin>,
) -> Vec<Diagnostic> {
    let Some(body) = item.grammar().map(|grammar| &grammar.body) else {
        return Vec::new();
    };
    let is_own = |symbol| {
        lowered.is_defined(symbol)
            && lowered
                .origin(symbol)
                .is_some_and(|origin| origin.unit == unit)
    };
    let stuck: Map<usize, String> = never_finishing(lowered.written(), &is_own)
        .into_iter()
        .filter_map(|(symbol, why)| Some((lowered.origin(symbol)?.rule, why)))
        .collect();
    let mut warnings = Vec::new();
    for (rule, definition) in built.scope.rules(unit).iter().enumerate() {
        let name = &definition.name;
        let message = match stuck.get(&rule) {
            _ if name.starts_with('_') || definition.head.allows_dead_code => continue,
            Some(why) => {
                format!("the rule `{name}` can never finish, so it matches nothing\n{why}")
            }
            None if reached.contains(&Origin { unit, rule }) => continue,
            None => format!("the rule `{name}` is unreachable: no grammar's start leads to it"),
        };
        let help = "help: to silence this, put `#[allow(dead_code)]` on the rule or the grammar";
        warnings.push(Diagnostic::new(
            body.positions.span(definition.at),
            format!("{message}\n{help}"),
        ));
    }
    warnings.truncate(MOST_WARNINGS);
    warnings
}

/// `grammar G = file;` starts at the file's first rule. In many standards that is only a small
/// part.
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
        .position(|item| item.grammar().is_none() && item.name == only)
        .filter(|_| built.scope.rules(index).len() == 1)?;
    let (rules, start) = (built.scope.rules(file), built.scope.start(file)?);
    let is_named = |name: &str, rule: usize| name.eq_ignore_ascii_case(&rules[rule].name);
    let is_reached = |rule: usize| {
        grammar
            .report
            .reached
            .contains(&Origin { unit: file, rule })
    };
    let users: Vec<Vec<&str>> = rules.iter().map(|rule| rule.names_used()).collect();
    let is_part = (0..rules.len())
        .any(|user| !is_reached(user) && users[user].iter().any(|name| is_named(name, start.rule)));
    if !is_part || start.rule != 0 {
        return None;
    }
    let used: Set<String> = (0..rules.len())
        .flat_map(|user| users[user].iter().filter(move |name| !is_named(name, user)))
        .map(|name| name.to_ascii_lowercase())
        .collect();
    let unused = (0..rules.len()).filter(|&rule| {
        !is_reached(rule) && !used.contains(&rules[rule].name.to_ascii_lowercase())
    });
    let starts: Vec<String> = unused
        .take(8)
        .map(|rule| format!("`{only}::{}`", rules[rule].name.replace(['-', ' '], "_")))
        .collect();
    let first = rules[0].name.replace(['-', ' '], "_");
    let likelier = if starts.is_empty() {
        String::new()
    } else {
        format!(
            "\nnote: nothing uses {}, so each is a likelier start",
            starts.join(", ")
        )
    };
    let message = format!(
        "this starts at the file's first rule, `{}`, which is only a part of other rules{likelier}\nhelp: name the start; `{only}::{first}` keeps this one",
        rules[0].name
    );
    Some(Diagnostic::new(items[index].name.span(), message))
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
        lines.extend((problems.len() > lines.len()).then(|| {
            format!(
                "note: {} more symbols have no rule",
                problems.len() - lines.len()
            )
        }));
        lines.push(
            "help: to silence this, put `#[allow(dead_code)]` on the `use` or the grammar".into(),
        );
        Some(Diagnostic::new(file_span(items, unit), lines.join("\n")))
    });
    warnings.collect::<Vec<_>>()
}
