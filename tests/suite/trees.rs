//! Parse trees and their number.

use std::collections::BTreeSet;

use grammar_core::{Count, Grammar, Node, Notation, Tree};
use grammar_macros::grammar;

use crate::reference::Part;
use crate::{random_grammars, rules};

/// Nested, for trees small enough to recurse on.
pub fn shape(node: Node<'_>) -> String {
    let children: Vec<String> = node.children().map(shape).collect();
    format!(
        "{}({})",
        node.name(),
        if children.is_empty() {
            node.text().unwrap().to_owned()
        } else {
            children.join(" ")
        }
    )
}

pub fn parsed(text: &str, input: &str) -> String {
    shape(rules(text).compile().unwrap().parse(input).unwrap().root())
}

#[test]
fn counts_and_trees_agree_with_brute_force() {
    let mut kinds = BTreeSet::new();
    for (index, mut plain) in random_grammars(30, 300).enumerate() {
        // Without empty and unit rules, an ambiguous sentence has many trees but not endlessly
        // many.
        plain
            .rules
            .retain(|(_, right)| index % 3 == 0 || !matches!(right[..], [] | [Part::Rule(_)]));
        let grammar = plain.grammar();
        let Ok(recognizer) = grammar.compile() else {
            continue;
        };
        for sentence in grammar
            .random_sentences(3, if index % 3 == 0 { 4 } else { 9 })
            .take(3)
        {
            let count = plain.count_trees(&sentence.to_string());
            assert_eq!(
                recognizer.count_parses(&sentence),
                Ok(count),
                "{sentence}\n{grammar}"
            );
            let trees: Vec<Tree> = recognizer.parses(&sentence).unwrap().take(30).collect();
            assert_eq!(
                Count::Exactly(trees.len() as u128),
                count.min(Count::Exactly(30))
            );
            assert_eq!(recognizer.parse(&sentence).as_ref(), Ok(&trees[0]));
            let derivations: Vec<_> = trees
                .iter()
                .map(|tree| grammar.leftmost_derivation(tree).unwrap())
                .collect();
            for (index, steps) in derivations.iter().enumerate() {
                assert_eq!(
                    grammar.check_derivation(steps, &sentence),
                    Ok(()),
                    "{sentence}\n{grammar}"
                );
                assert!(
                    !derivations[..index].contains(steps)
                        && steps.len() == trees[index].nodes().len()
                );
            }
            let entries = recognizer.chart_entries(&sentence).unwrap();
            assert!(trees[0].nodes().all(|node| {
                entries.contains(&(grammar.nonterminal(node.name()).unwrap(), node.range()))
            }));
            kinds.insert(count);
        }
    }
    assert!(
        kinds.len() > 6 && kinds.contains(&Count::Infinite),
        "{kinds:?}"
    );
}

#[test]
fn pairs_give_the_catalan_numbers_until_they_overflow() {
    grammar! { grammar Pairs { s = s s | "a"; } }
    let mut catalan = vec![Some(1_u128)];
    for len in 1..=73 {
        assert_eq!(
            Pairs::count_parses(&"a".repeat(len)),
            Ok(catalan[len - 1].map_or(Count::Overflow, Count::Exactly))
        );
        catalan.push((0..len).try_fold(0_u128, |sum, split| {
            sum.checked_add(catalan[split]?.checked_mul(catalan[len - 1 - split]?)?)
        }));
    }
    assert_eq!(catalan[72], None);
    assert_eq!(Pairs::parses(&"a".repeat(73)).unwrap().take(3).count(), 3);
}

#[test]
fn a_tree_shows_the_users_rules_and_no_others() {
    assert_eq!(
        parsed(
            "s = (a | 'x')+ gap b{2}; a = c; b = 'b'; c = 'c'; gap = ' '*;",
            "cxbb"
        ),
        "s(a(c(c)) gap() b(b) b(b))"
    );
    assert_eq!(
        parsed(
            "s = (word - \"if\") r\"\\d+\"re; word = ['a'..='z']+;",
            "it12"
        ),
        "s(it12)"
    );
    assert_eq!(
        shape(
            rules("a = 'a';")
                .union(&rules("b = 'b';"))
                .compile()
                .unwrap()
                .parse("b")
                .unwrap()
                .root()
        ),
        "b(b)"
    );
    grammar! { grammar Inner { pair = one one; one = "1"; } grammar Outer = Inner "!"; }
    assert_eq!(
        shape(Outer::parse("11!").unwrap().root()),
        "Outer(pair(one(1) one(1)))"
    );
}

#[test]
fn parse_chooses_as_documented() {
    assert_eq!(
        parsed("e = e '-' e | ['1'..='3'];", "1-2-3"),
        "e(e(e(1) e(2)) e(3))"
    );
    assert_eq!(
        parsed("e = e '+' e | e '*' e | ['1'..='3'];", "1+2*3"),
        "e(e(1) e(e(2) e(3)))"
    );
    assert_eq!(parsed("s = b | a; a = 'x'; b = 'x';", "x"), "s(b(x))");
    assert_eq!(parsed("s = w w; w = 'a'*;", "aa"), "s(w(aa) w())");
    assert_eq!(
        parsed("s = (w | ' ')*; w = 'a'+;", "aa aaa"),
        "s(w(aa) w(aaa))"
    );
    assert_eq!(parsed("s = s | t; t = s | 'a';", "a"), "s(t(a))");
}

#[test]
fn endless_trees_are_each_reached() {
    let recognizer = rules("s = t t; t = t | 'a';").compile().unwrap();
    let shapes: Vec<String> = recognizer
        .parses("aa")
        .unwrap()
        .take(40)
        .map(|tree| shape(tree.root()))
        .collect();
    assert!(
        shapes.iter().any(|shape| shape == "s(t(t(t(a))) t(t(a)))"),
        "{shapes:?}"
    );
}

#[test]
fn trees_print_with_the_users_text_escaped() {
    let grammar = Grammar::parse(
        "<a \"b\" &lt;\\> ::= '\"' <c> <d>\n<c> ::= '\\N'\n<d> ::= ''",
        Notation::Bnf,
    )
    .unwrap();
    let tree = grammar.compile().unwrap().parse("\"\\N").unwrap();
    insta::assert_snapshot!(format!("{tree}\n{}", tree.dot()));
}

#[test]
fn ranges_index_the_input_of_every_kind() {
    grammar! {
        grammar Words for [&str] { s = "a" rest; rest = [_]*; }
        grammar Tokens for [u32] { s = [1] rest; rest = [_]*; }
    }
    let (words, tokens) = (
        Words::parse(&["a", "é b", "c"]).unwrap(),
        Tokens::parse(&[1, 2, 3]).unwrap(),
    );
    let rest = [&words, &tokens]
        .map(|tree| tree.root().children().next().unwrap())
        .map(|node| (node.range(), node.text()));
    assert_eq!(rest, [(1..3, Some("é b c")), (1..3, None)]);
    assert_eq!(
        tokens.to_string(),
        "s 0..3\n  [0..1]\n  rest 1..3\n    [1..3]\n"
    );
}
