//! The paper's theorems as seeded properties against brute force, and its worked examples.

use std::collections::BTreeSet;

use grammar_core::{Grammar, InputKind, PumpError, Step};

use crate::reference::Plain;
use crate::reference::earley::Earley;
use crate::reference::enumerate::{Language, concatenation};
use crate::{random_grammars, rules};

const LEN: usize = 4;

fn language(grammar: &Grammar) -> Language {
    Plain::of(grammar).sentences(LEN)
}

/// Each random grammar, with its language.
fn cases(seed: u64) -> impl Iterator<Item = (Grammar, Language)> {
    random_grammars(seed, 150).map(|plain| (plain.grammar(), plain.sentences(LEN)))
}

/// For two random grammars: the language that `build` gives, and what `expected` says it must be.
fn closure(
    build: fn(&Grammar, &Grammar) -> Grammar,
    expected: fn(&Language, &Language) -> Language,
) -> impl Iterator<Item = [Language; 2]> {
    cases(10).zip(cases(11)).take(80).map(move |(one, other)| {
        let built = build(&one.0, &other.0);
        assert!(built.is_generated(built.start()) && built.rules().len() > one.0.rules().len());
        [language(&built), expected(&one.1, &other.1)]
    })
}

macro_rules! closure_theorems {
    ($($theorem:ident, $converse:ident: $build:expr, $expected:expr;)*) => {$(
        #[test]
        fn $theorem() {
            closure($build, $expected).for_each(|[built, expected]| assert!(built.is_superset(&expected)));
        }

        #[test]
        fn $converse() {
            closure($build, $expected).for_each(|[built, expected]| assert!(built.is_subset(&expected)));
        }
    )*};
}

closure_theorems! {
    g_uni_correct, g_uni_correct_inv: Grammar::union, |one, other| one | other;
    g_cat_correct, g_cat_correct_inv: Grammar::concat, |one, other| concatenation(one, other, LEN);
    g_clo_correct, g_clo_correct_inv: |one, _| one.star(), |one, _| (0..LEN).fold([String::new()].into(), |all, _| &all | &concatenation(&all, one, LEN));
}

/// The paper's `g_emp'_correct`.
#[test]
fn g_emp_prime_correct() {
    for (grammar, sentences) in cases(12) {
        let result = grammar.without_empty_rules();
        assert_eq!(language(&result), sentences, "{grammar}");
        assert_eq!(
            [
                grammar.generates_empty(),
                result.has_one_empty_rule(),
                !result.has_no_empty_rules()
            ],
            [sentences.contains(""); 3]
        );
        assert!(result.start_symbol_not_in_rhs());
    }
}

#[test]
fn g_unit_correct() {
    for (grammar, sentences) in cases(13) {
        let result = grammar.without_unit_rules();
        assert!(
            language(&result) == sentences && result.has_no_unit_rules(),
            "{grammar}"
        );
    }
}

#[test]
fn g_use_correct() {
    for plain in random_grammars(14, 150) {
        let kept = plain.productive();
        let result = plain.grammar().without_useless_symbols();
        assert_eq!(
            result.is_ok(),
            kept.rules.iter().any(|(left, _)| *left == 0)
        );
        let Ok(result) = result else { continue };
        assert!(
            language(&result) == plain.sentences(LEN) && result.has_no_useless_symbols(),
            "{plain:?}"
        );
        assert_eq!(result.rules().len(), kept.rules.len());
    }
}

#[test]
fn g_acc_correct() {
    for (grammar, sentences) in cases(15) {
        let result = grammar.without_inaccessible_symbols();
        assert!(
            language(&result) == sentences && result.has_no_inaccessible_symbols(),
            "{grammar}"
        );
    }
}

fn assert_simplified(result: &Grammar, sentences: &Language) {
    assert_eq!(language(result), *sentences, "{result}");
    assert!(
        if sentences.contains("") {
            result.has_one_empty_rule()
        } else {
            result.has_no_empty_rules()
        },
        "{result}"
    );
    assert!(
        result.has_no_unit_rules()
            && result.has_no_useless_symbols()
            && result.has_no_inaccessible_symbols()
            && result.start_symbol_not_in_rhs(),
        "{result}"
    );
}

#[test]
fn g_simpl() {
    for (grammar, sentences) in cases(16) {
        grammar.simplify().map_or_else(
            |_| assert!(sentences.is_empty() && grammar.is_empty()),
            |result| assert_simplified(&result, &sentences),
        );
    }
}

#[test]
fn g_cnf_final() {
    for (grammar, sentences) in cases(17).filter(|(grammar, _)| !grammar.is_empty()) {
        let result = grammar.to_cnf().unwrap();
        assert_simplified(&result, &sentences);
        assert_eq!(
            [result.is_cnf_with_empty_rule(), !result.is_cnf()],
            [sentences.contains(""); 2],
            "{result}"
        );
    }
}

#[test]
fn pumping() {
    let mut pumped = 0;
    for plain in random_grammars(18, 100) {
        let grammar = plain.grammar();
        for sentence in grammar.random_sentences(1, 18).take(3) {
            let split = match grammar.pump(&sentence) {
                Ok(split) => split,
                Err(error) => {
                    assert!(
                        error == PumpError::TooShort
                            && (sentence.len() as u128) < grammar.pumping_length(),
                        "{grammar}"
                    );
                    continue;
                }
            };
            let [u, v, w, x, y] = split.parts();
            assert!(
                v.len() + x.len() > 0
                    && (v.len() + w.len() + x.len()) as u128 <= grammar.pumping_length()
            );
            for n in 0..3 {
                let text = format!(
                    "{u}{}{w}{}{y}",
                    v.to_string().repeat(n),
                    x.to_string().repeat(n)
                );
                let verdict = Earley::verdict(&plain, &text);
                assert!(
                    verdict.offset == text.len()
                        && verdict.can_end
                        && split.pumped(n).to_string() == text,
                    "{text}\n{grammar}"
                );
            }
            assert_eq!(split.pumped(1), sentence);
            pumped += 1;
        }
    }
    assert!(pumped > 80, "{pumped}");
    assert!(matches!(
        rules("s = 'a'+;").pump("b"),
        Err(PumpError::Input(_))
    ));
}

#[test]
fn each_predicate_can_be_false() {
    type Predicate = fn(&Grammar) -> bool;
    let predicates: [(Predicate, &str); 10] = [
        (Grammar::generates_empty, "s = 'a' t; t = ();"),
        (Grammar::has_no_empty_rules, "s = 'a' t; t = ();"),
        (Grammar::has_one_empty_rule, "s = () | 'a' t; t = ();"),
        (Grammar::has_no_unit_rules, "s = t; t = 'a';"),
        (Grammar::has_no_useless_symbols, "s = 'a' | t; t = 'b' t;"),
        (Grammar::has_no_inaccessible_symbols, "s = 'a'; t = 'b';"),
        (Grammar::start_symbol_not_in_rhs, "s = 'a' s | 'a';"),
        (Grammar::is_cnf, "s = 'a' s | 'a';"),
        (Grammar::is_cnf_with_empty_rule, "s = t t; t = 'a' | ();"),
        (Grammar::is_cnf_with_empty_rule, "s = 'a';"),
    ];
    predicates
        .into_iter()
        .for_each(|(predicate, text)| assert!(!predicate(&rules(text)), "{text}"));
}

fn listed(grammar: &Grammar) -> BTreeSet<String> {
    let rule = |rule: &grammar_core::Production| {
        format!(
            "{} → {}",
            grammar.name(rule.left()),
            rule.right()
                .iter()
                .map(|&symbol| grammar.name(symbol))
                .collect::<String>()
        )
    };
    grammar
        .rules()
        .iter()
        .map(|found| rule(found).replace('"', ""))
        .collect()
}

#[test]
fn a_star_b_derives_aab() {
    let mut builder = Grammar::builder(InputKind::Text);
    let (s, a, b) = (
        builder.nonterminal("S'"),
        builder.char('a'),
        builder.char('b'),
    );
    let grammar = builder.rule(s, [a, s]).rule(s, [b]).build(s).unwrap();
    let steps = [(0, 0), (1, 0), (2, 1)].map(|(position, rule)| Step { position, rule });
    assert_eq!(grammar.apply(&[s], steps[0]), Ok(vec![a, s]));
    assert_eq!(grammar.derive(&[s], &steps), Ok(vec![a, a, b]));
    assert_eq!(grammar.check_derivation(&steps, "aab"), Ok(()));
    assert_eq!(
        grammar.leftmost_derivation(&grammar.compile().unwrap().parse("aab").unwrap()),
        Ok(steps.to_vec())
    );

    assert_eq!(
        grammar
            .derive(&[s], &[steps[0], steps[0]])
            .unwrap_err()
            .to_string(),
        "step 1: rule 0 needs `S'` at position 0"
    );
    assert!(
        ["aa", "aabb", "abb"]
            .iter()
            .all(|other| grammar.check_derivation(&steps, other).is_err())
    );
    assert!(
        grammar.check_derivation(&steps[..2], "aab").is_err()
            && grammar
                .apply(
                    &[s],
                    Step {
                        position: 0,
                        rule: 2
                    }
                )
                .is_err()
    );
    assert!(
        grammar
            .leftmost_derivation(&rules("s = 'a';").compile().unwrap().parse("a").unwrap())
            .is_err()
    );
}

#[test]
fn three_nullable_symbols_give_eight_rules() {
    let grammar = rules("X = 'a' A 'b' B 'c' C; A = 'x' | (); B = 'x' | (); C = 'x' | ();")
        .without_empty_rules();
    let expected = [
        "aAbBcC", "abBcC", "aAbcC", "aAbBc", "abcC", "aAbc", "abBc", "abc",
    ]
    .map(|right| format!("X → {right}"));
    assert_eq!(
        listed(&grammar)
            .into_iter()
            .filter(|rule| rule.starts_with("X → a"))
            .collect::<BTreeSet<_>>(),
        expected.into()
    );
}

#[test]
fn a_long_rule_gives_the_papers_symbols() {
    let cnf = rules("S = X Y Z 'd'; X = 'a'; Y = 'b'; Z = 'c';")
        .to_cnf()
        .unwrap();
    let expected = [
        "S → X[YZd]",
        "[YZd] → Y[Zd]",
        "[Zd] → Z[d]",
        "[d] → d",
        "X → a",
        "Y → b",
        "Z → c",
    ];
    assert_eq!(listed(&cnf), expected.map(String::from).into());
}

#[test]
fn useless_symbols_go_before_inaccessible_ones() {
    assert_eq!(
        rules("s = 'a' | x y; x = 'b'; y = y;")
            .simplify()
            .unwrap()
            .to_string(),
        "s = \"a\";\n"
    );
}

#[test]
fn many_nullable_symbols_stay_polynomial() {
    let grammar = rules(&format!("s = {}; o = 'a' | ();", "o ".repeat(64)));
    assert!(
        grammar.without_empty_rules().rules().len() < 300
            && grammar.to_cnf().unwrap().rules().len() < 3000
    );
    assert_eq!(
        grammar
            .without_empty_rules()
            .shortest_difference(&rules("s = 'a'{0,64};"), 70),
        None
    );
}

#[test]
fn printing_and_reading_back_keeps_the_language() {
    for (grammar, sentences) in cases(19) {
        let combined = grammar.union(&grammar.to_cnf().unwrap_or(grammar.clone()));
        assert_eq!(
            language(&rules(&combined.to_string())),
            sentences,
            "{combined}"
        );
    }
}

#[test]
fn a_builder_reports_its_first_mistake() {
    let mut builder = Grammar::builder(InputKind::Bytes);
    let (s, a) = (builder.nonterminal("s"), builder.byte(0xFF));
    assert!(
        builder
            .rule(s, [a])
            .build(s)
            .unwrap()
            .compile()
            .unwrap()
            .matches(b"\xff")
            && builder.build(a).is_err()
    );
    builder.char('a');
    assert_eq!(
        builder.rule(a, []).build(s).unwrap_err().to_string(),
        "the grammar reads bytes, but was given a terminal for text"
    );
}

#[test]
#[should_panic(
    expected = "`union` cannot mix input types: one grammar reads text and the other words"
)]
fn closure_refuses_mixed_input() {
    let _ =
        rules("s = 'a';").union(&Grammar::parse("S -> 'a'", grammar_core::Notation::Nltk).unwrap());
}
