//! What the unit tests share.

use std::collections::BTreeSet;
use std::sync::Arc;

use grammar_runtime::tables::alphabet::InputKind;
use grammar_syntax::Notation;
use grammar_syntax::readers::read;
use grammar_syntax::source::SourceText;

use crate::grammar::Grammar;
use crate::resolve::resolve;
use crate::resolve::scope::{Scope, Unit};
use crate::resolve::tree::Resolved;

/// The plain grammar of `rules` in the macro's notation.
pub(crate) fn grammar(rules: &str) -> Grammar {
    Grammar::parse(rules, Notation::Macro).unwrap()
}

/// The message with which `rules` are refused.
pub(crate) fn error_of(rules: &str) -> String {
    Grammar::parse(rules, Notation::Macro)
        .unwrap_err()
        .to_string()
}

/// `rules` with their names resolved, as a grammar of text.
pub(crate) fn resolved(rules: &str, notation: Notation) -> Resolved {
    let module = read(&SourceText::decode(rules.as_bytes(), None), notation).unwrap();
    let scope = Scope::new(vec![Unit::new("test".into(), Some(Arc::new(module)))]);
    let (resolved, report) = resolve(&scope, scope.start(0).unwrap(), InputKind::Text);
    resolved.unwrap_or_else(|| panic!("{:?}", report.errors))
}

/// Each rule as `left = right`, sorted.
pub(crate) fn rules_of(grammar: &Grammar) -> Vec<String> {
    let mut lines = Vec::new();
    for rule in &grammar.rules {
        let right = rule.right.iter().map(|&symbol| grammar.name(symbol));
        let line = format!(
            "{} = {}",
            grammar.name(rule.left),
            Vec::from_iter(right).join(" ")
        );
        lines.push(line.replace('"', "").trim_end().to_owned());
    }
    lines.sort();
    lines
}

/// The names of the written rules that have a `property`, which is by nonterminal.
pub(crate) fn names_with(grammar: &Grammar, property: &[bool]) -> Vec<String> {
    let written = grammar
        .all_nonterminals()
        .filter(|&symbol| !grammar.is_generated(symbol));
    let found = written.filter(|symbol| property[symbol.index()]);
    let mut names = Vec::from_iter(found.map(|symbol| grammar.name(symbol)));
    names.sort();
    names
}

/// The sentences of at most `max_len` characters, sorted. It applies the rules until they give
/// nothing new, and so relies on no pass. The grammar must have no lexer.
pub(crate) fn language(grammar: &Grammar, max_len: usize) -> Vec<String> {
    let mut derived = vec![BTreeSet::<String>::new(); grammar.nonterminals.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for rule in &grammar.rules {
            let mut starts = BTreeSet::from([String::new()]);
            for &symbol in &rule.right {
                let ends = if symbol.is_terminal() {
                    let characters = grammar.set_of(symbol).values().filter_map(char::from_u32);
                    characters.map(String::from).collect()
                } else {
                    derived[symbol.index()].clone()
                };
                let longer = |start: String| ends.iter().map(move |end| start.clone() + end);
                let all = starts.into_iter().flat_map(longer);
                starts = all.filter(|text| text.chars().count() <= max_len).collect();
            }
            for text in starts {
                has_grown |= derived[rule.left.index()].insert(text);
            }
        }
    }
    derived
        .swap_remove(grammar.start.index())
        .into_iter()
        .collect()
}
