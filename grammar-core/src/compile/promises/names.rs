//! Naming the written rules that break a promise.

use grammar_support::hashing::Map;

use crate::grammar::{Grammar, Symbol};

/// The same grammar, in which every rule is part of a written one if its name tells which. The
/// copies that look-ahead needs keep only their names, such as `file_3` or `file_3_start`.
pub(super) fn with_written_rules(grammar: &Grammar) -> Grammar {
    let mut written: Map<&str, Symbol> = Map::default();
    for symbol in grammar
        .all_nonterminals()
        .filter(|&it| !grammar.is_generated(it))
    {
        written
            .entry(&grammar.nonterminals[symbol.index()].name)
            .or_insert(symbol);
    }
    let owner = |symbol: Symbol| {
        let whole = &*grammar.nonterminals[symbol.index()].name;
        let stems = std::iter::successors(Some(whole), |name| {
            let (stem, suffix) = name.rsplit_once('_')?;
            (suffix == "start" || suffix.parse::<u32>().is_ok()).then_some(stem)
        });
        let mut names = stems
            .skip(grammar.is_generated(symbol).into())
            .chain([whole]);
        names.find_map(|name| written.get(name).copied())
    };
    let mut named = grammar.clone();
    for rule in &mut named.rules {
        rule.provenance.written = rule.provenance.written.or_else(|| owner(rule.left));
    }
    named
}

/// The one terminal that `symbol` stands for, if it does, as the rule of a token does.
pub(super) fn only_terminal(grammar: &Grammar, symbol: Symbol) -> Option<Symbol> {
    match grammar.rules_of(symbol) {
        [only] if only.right.len() == 1 => Some(only.right[0]).filter(|it| it.is_terminal()),
        _ => None,
    }
}

/// The name of the written rule that the rule with this index is part of.
pub(super) fn written_name(grammar: &Grammar, rule: usize) -> String {
    grammar.name(grammar.rules[rule].written())
}

/// As in ``the rules `a` and `b` ``, with each name once.
pub(super) fn listed(names: impl Iterator<Item = String>) -> String {
    let mut quoted: Vec<String> = names.map(|name| format!("`{name}`")).collect();
    quoted.sort_unstable();
    quoted.dedup();
    match &quoted[..] {
        [] => "the rules".into(),
        [only] => format!("the rule {only}"),
        [others @ .., last] => format!("the rules {} and {last}", others.join(", ")),
    }
}
