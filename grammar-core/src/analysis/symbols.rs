//! Which nonterminals are nullable, useful, accessible or cyclic. Each result is by nonterminal.

use crate::grammar::{Grammar, Production, Symbol};
use crate::support::graph::{Components, reachable};

/// Whether `symbol` is a nonterminal that has the property.
pub(crate) fn has(property: &[bool], symbol: Symbol) -> bool {
    !symbol.is_terminal() && property[symbol.index()]
}

/// By nonterminal: the rules that use it, once for each use.
pub(crate) fn users(grammar: &Grammar) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); grammar.nonterminals.len()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        rule.uses()
            .for_each(|symbol| users[symbol.index()].push(index));
    }
    users
}

/// The least set that holds a rule's left side once it holds as many of the rule's nonterminals as
/// the rule `needs`.
fn closure(grammar: &Grammar, needs: &dyn Fn(&Production) -> usize) -> Vec<bool> {
    let users = users(grammar);
    let mut missing: Vec<usize> = grammar.rules.iter().map(needs).collect();
    let mut ready: Vec<usize> = (0..missing.len())
        .filter(|&rule| missing[rule] == 0)
        .collect();
    let mut holds = vec![false; users.len()];
    while let Some(rule) = ready.pop() {
        let left = grammar.rules[rule].left.index();
        if !std::mem::replace(&mut holds[left], true) {
            for &user in &users[left] {
                if missing[user] == 1 {
                    ready.push(user);
                }
                missing[user] = missing[user].saturating_sub(1);
            }
        }
    }
    holds
}

/// Derives the empty string.
pub(crate) fn nullable(grammar: &Grammar) -> Vec<bool> {
    closure(grammar, &|rule| rule.right.len())
}

/// Derives some string.
pub(crate) fn useful(grammar: &Grammar) -> Vec<bool> {
    closure(grammar, &|rule| rule.uses().count())
}

/// Derives a string that is not empty, if every symbol is useful.
pub(crate) fn substantial(grammar: &Grammar) -> Vec<bool> {
    closure(grammar, &|rule| {
        usize::from(!rule.right.iter().any(|symbol| symbol.is_terminal()))
    })
}

/// Occurs in a sentential form.
pub(crate) fn accessible(grammar: &Grammar) -> Vec<bool> {
    reachable(&grammar.references(), [grammar.start.node()])
}

/// Derives just itself in one step or more, other than by an empty item of a loop.
pub(crate) fn cyclic(grammar: &Grammar, nullable: &[bool]) -> Vec<bool> {
    let mut edges = vec![Vec::new(); nullable.len()];
    for rule in &grammar.rules {
        let solid = rule
            .right
            .iter()
            .filter(|&&symbol| !has(nullable, symbol))
            .count();
        let alone = rule
            .uses()
            .filter(|&symbol| solid == usize::from(!has(nullable, symbol)));
        let alone = alone.filter(|&symbol| !(rule.is_loop() && symbol == rule.left));
        edges[rule.left.index()].extend(alone.map(Symbol::node));
    }
    let components = Components::new(&edges);
    (0..edges.len() as u32)
        .map(|node| components.is_on_cycle(&edges, node))
        .collect::<Vec<_>>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, names_with};

    #[test]
    fn each_property_holds_of_just_the_right_rules() {
        let grammar = grammar(
            "s = a b | stuck; a = 'a' | (); b = a a | b a; stuck = 'c' stuck; apart = 'd';",
        );
        let names = |property: Vec<bool>| names_with(&grammar, &property);
        assert_eq!(names(nullable(&grammar)), ["a", "b", "s"]);
        assert_eq!(names(useful(&grammar)), ["a", "apart", "b", "s"]);
        assert_eq!(names(accessible(&grammar)), ["a", "b", "s", "stuck"]);
        assert_eq!(names(cyclic(&grammar, &nullable(&grammar))), ["b"]);
    }
}
