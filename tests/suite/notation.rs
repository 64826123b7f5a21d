//! The macro's notation for text, and what each grammar gets.

use grammar_core::{Count, Grammar};
use grammar_macros::grammar;

use crate::{assert_language, language, rules};

language!(literals { s = "ab" 'c' r"\d" "" () "\u{1F600}"; } ["abc\\d😀"], ["abc\\d", "ABC\\d😀"]);
language!(classes { s = ['a'..='c' | '_' | 0x30..=0x31] [^ 'x' | 'y'] [_]; } ["aéx", "_a\u{10FFFF}", "1\0\0"], ["dab", "axb", "2aa", "aa"]);
language!(a_class_across_the_surrogates { s = ['\u{D7FF}'..='\u{E000}']; } ["\u{D7FF}", "\u{E000}"], ["\u{D7FE}", "\u{E001}"]);
language!(regular_expressions { s = r"\p{Greek}+(?i:k)\d{2,3}?"re | "a|"re "!"; } ["αβK12", "ω\u{212A}٣45", "!", "a!"], ["ak12", "αk1", "αk1234"]);
language!(separated_lists { s = "[" "a" ** "," "]" | ("b" | "c")+ ++ ";"; } ["[]", "[a,a]", "bc;b"], ["[a,]", "[,]", "", "b;"]);
language!(precedence { s = "a" "b"* - "bb" "c" | "d" ++ "," - "d,d"; } ["ac", "abbbc", "d", "d,d,d"], ["abbc", "d,d"]);
language!(keywords_as_names { fn = type r#loop self; type = "t"; loop = "l"; self = "s"; } ["tls"], ["tl"]);
language!(differences { s = (word - keyword) - ("x" [_]*); word = ['a'..='z']+; keyword = "if" | "in"; } ["i", "iff", "ax"], ["if", "in", "", "xa"]);
language!(a_difference_with_empty_sides { s = "a"* - () | ("b" - "b") | "c" - never | () - "d" "e"; never = never; } ["a", "c", "e"], ["", "b"]);
language!(an_automaton_that_would_explode { s = [_]* "a" [_]{40}; } [&"a".repeat(41), &format!("éa{}", "b".repeat(40))], [&"a".repeat(40), &format!("a{}", "b".repeat(41))]);

#[test]
fn every_count_matches_exactly_its_lengths_in_one_way() {
    for (min, max) in
        (0..22).flat_map(|min| [min, min + 1, min + 9, min + 20, 77].map(|max| (min, max)))
    {
        let bounded = rules(&format!("s = 'a'{{{min},{max}}};"))
            .compile()
            .unwrap();
        let open = rules(&format!("s = 'a'{{{min},}};")).compile().unwrap();
        for len in 0..80 {
            let counts =
                [&bounded, &open].map(|recognizer| recognizer.count_parses(&"a".repeat(len)).ok());
            assert_eq!(
                counts,
                [(min..=max).contains(&len), min <= len]
                    .map(|fits| fits.then_some(Count::Exactly(1))),
                "{min}, {max}, {len}"
            );
        }
    }
}

#[test]
fn the_largest_counts_compile() {
    grammar! { grammar Wide = "a"{99_999,100_000} ("b" | "c"){0,65_535}; }
    let [a, b] = ["a".repeat(99_999), "b".repeat(65_535)];
    assert_language(
        Wide::matches,
        &[&a, &format!("{a}a{b}")],
        &[&a[1..], &format!("{a}aa"), &format!("{a}{b}c")],
    );
}

grammar! {
    pub grammar Line = (Left | Right::item)* Right;
    grammar Left { item = "l" inner; inner = "1"; }
    grammar Right { start = "."; item = "r" inner; inner = "2"; }
    grammar Even = "" | "(" Odd ")";
    grammar Odd = "(" Even ")";
}

#[test]
fn grammars_compose_without_mixing_their_names() {
    assert_language(Line::matches, &[".", "l1r2l1."], &["l2.", "r1.", "l1"]);
    assert_language(Even::matches, &["", "(())"], &["()"]);
    assert_language(Odd::matches, &["()", "((()))"], &["", "(())"]);
}

#[test]
fn a_regular_grammar_runs_at_compile_time() {
    grammar! {
        #[regular]
        #[accepts("é", "éxx")]
        #[rejects("", "xè")]
        grammar Loops { s = s "x" | t; t = "y" u | "é"; u = "z" t; }
    }
    const VERDICTS: [bool; 3] = [
        Loops::matches("yzyzéx"),
        Loops::matches("yé"),
        Loops::matches("è"),
    ];
    assert_eq!(VERDICTS, [true, false, false]);
}

#[test]
fn cfg_picks_a_grammar_and_hides_the_errors_of_the_other() {
    grammar! {
        #[cfg(test)] grammar Chosen = "yes";
        #[cfg(not(test))] grammar Chosen = missing;
        #[cfg(not(test))] use "no such file.abnf" as absent;
    }
    assert!(Chosen::matches("yes"));
}

#[test]
fn fragments_of_other_macros_work() {
    macro_rules! wrap {
        ($(#[$meta:meta])* $visibility:vis $name:ident, $token:ty, $pattern:pat, $text:literal) => {
            grammar! { $(#[$meta])* $visibility grammar $name = $text+; grammar Tokens for [$token] = [$pattern]; grammar Bytes for [u8] = $text; }
        };
    }
    wrap!(#[accepts("hi")] pub(crate) Wrapped, Option<u8>, Some(1 | 2), "hi");
    assert!(
        Wrapped::matches("hihi")
            && Tokens::matches(&[Some(2)])
            && !Tokens::matches(&[None])
            && Bytes::matches(b"hi")
    );
}

#[test]
fn rule_tables_can_be_iterated_and_made_a_value() {
    grammar! { grammar Pairs { s = "(" s ")" | ['a'..='z']?; } }
    let shown: Vec<String> = Pairs::RULES
        .into_iter()
        .map(|rule| rule.to_string())
        .collect();
    assert_eq!(
        shown,
        [
            "s = \"(\" s \")\";",
            "s = s_1;",
            "s_1 = ['a'..='z'];",
            "s_1 = \"\";"
        ]
    );
    let first = Pairs::RULES.iter().next().unwrap();
    assert_eq!(
        first
            .symbols()
            .map(|symbol| symbol.name())
            .collect::<Vec<_>>(),
        [None, Some("s"), None]
    );
    assert_eq!(
        (
            Pairs::RULES.start(),
            Pairs::RULES.len(),
            first.name(),
            first.is_generated()
        ),
        ("s", 4, "s", false)
    );
    assert!(Grammar::from(Pairs::CNF).is_cnf_with_empty_rule());
    assert_eq!(
        Grammar::from(Pairs::RULES).shortest_difference(&Pairs::CNF.into(), 7),
        None
    );
}
