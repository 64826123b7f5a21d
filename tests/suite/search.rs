//! `prefix`, `find` and `find_iter`.

use std::ops::Range;

use grammar_core::__compiler::{Finder, search_tables};
use grammar_core::__private::Search;
use grammar_core::{Grammar, Limit, Limits, Notation};
use grammar_macros::grammar;

use crate::reference::positions::Positions;
use crate::reference::written::{Role, Written};
use crate::{inputs_for, rules, scale, seeded};

/// Tries every start, and every end from it.
fn brute_force(written: &Written, positions: &Positions<'_>, input: &str) -> Vec<Range<usize>> {
    let has_skips = written.rules.iter().any(|rule| rule.0 == Role::Skip);
    let is_letter = |at: usize| input.as_bytes()[at].is_ascii_alphabetic();
    let can_start = |&at: &usize| !(has_skips && at > 0 && is_letter(at - 1) && is_letter(at));
    let from = |from: usize| {
        (from..input.len()).filter(can_start).find_map(|start| {
            Some(
                start
                    ..positions
                        .ends_from(start)
                        .last()
                        .filter(|&end| end > start)?,
            )
        })
    };
    std::iter::successors(from(0), |found| from(found.end)).collect()
}

/// The matches of a search that guards against waste from its first try, as others do only on long
/// input.
fn find_impatiently(search: &Search, input: &str) -> Vec<Range<usize>> {
    let mut finder = Finder::new(search, input, Limits::new()).impatient();
    std::iter::from_fn(|| finder.next_range().unwrap()).collect()
}

#[test]
fn search_agrees_with_brute_force() {
    let (mut below, mut matches) = (seeded(70), 0);
    for index in 0..240 * scale() {
        let written = match index % 4 {
            0 => Written::random_with_layout(&mut below),
            kind => Written::random(kind == 1, &mut below),
        };
        let grammar = Grammar::parse(&written.to_string(), Notation::Macro).unwrap();
        // Counts of counts can make a small grammar too large for long input.
        let is_modest = grammar.rules().len() < 300;
        let Some(recognizer) = grammar.compile().ok().filter(|_| is_modest) else {
            continue;
        };
        let search = search_tables(&grammar).unwrap();
        let pieces = inputs_for(&grammar, &mut below);
        // A long run is what makes a search give up trying each start.
        let runs = ["a", "ab", "b"]
            .map(|piece| piece.repeat(24 / piece.len()) + &pieces[below(pieces.len())]);
        for input in pieces.chunks(3).map(<[String]>::concat).chain(runs) {
            let (positions, case) = (
                Positions::new(&written, &input),
                format!("{input:?}\n{written}"),
            );
            let found: Vec<_> = recognizer
                .find_iter(&input)
                .map(|found| found.expect(&case).range())
                .collect();
            assert_eq!(found, brute_force(&written, &positions, &input), "{case}");
            assert_eq!(find_impatiently(&search, &input), found, "{case}");
            assert_eq!(
                recognizer
                    .prefix(&input)
                    .unwrap()
                    .map(|found| found.range().end),
                positions.ends_from(0).last(),
                "{case}"
            );
            matches += found.len();
        }
    }
    assert!(matches > 3000, "{matches}");
}

#[test]
fn every_kind_of_input_is_searched() {
    grammar! {
        #[search] grammar Text = ['0'..='9']+ !['%'] | "é"*;
        #[search] grammar Bytes for [u8] = b"\xFF" [_];
        #[search] grammar Words for [&str] = "very"+ "good";
        #[search] grammar Tokens for [i32] { s = [1] s? [-1]; }
    }
    let texts: Vec<&str> = Text::find_iter("ü12 34% éé")
        .map(|found| found.unwrap().text())
        .collect();
    assert_eq!(texts, ["12", "3", "éé"]);
    assert_eq!(
        Text::prefix("x1").unwrap().map(|found| found.range()),
        Some(0..0)
    );
    assert_eq!(
        Bytes::find(b"a\xFF\xFF\xFF")
            .unwrap()
            .map(|found| found.range()),
        Some(1..3)
    );
    assert_eq!(
        Words::find(&["not", "very", "very", "good"])
            .unwrap()
            .unwrap()
            .text(),
        ["very", "very", "good"]
    );
    assert_eq!(
        Tokens::find(&[1, 1, 1, -1, -1, 0])
            .unwrap()
            .map(|found| found.range()),
        Some(1..5)
    );
    assert_eq!(Tokens::prefix(&[1, 1, -1]), Ok(None));
}

const NAME_AND_SPACE: &str = r#"#[token] n = r"[a-z]+"re - "if"; #[skip] sp = " "+;"#;

fn texts<'a>(text: &str, input: &'a str) -> Vec<&'a str> {
    let grammar = rules(&format!("{text} {NAME_AND_SPACE}"));
    let recognizer = grammar.compile().unwrap();
    let found = recognizer.find_iter(input).map(|found| found.unwrap());
    let (ranges, texts): (Vec<_>, _) = found.map(|own| (own.range(), own.text())).unzip();
    let search = search_tables(&grammar).unwrap();
    assert_eq!(find_impatiently(&search, input), ranges, "{text}");
    texts
}

#[test]
fn with_skips_no_match_starts_inside_a_word() {
    assert_eq!(texts(r#"s = n "=" n;"#, "if = x"), [""; 0]);
    assert_eq!(texts(r#"s = n "=" n;"#, "éa=b 1c=d _e=f;g=h"), ["g=h"]);
}

#[test]
fn every_feature_of_the_lexer_is_searched() {
    let raw = r##"s = raw; #[token] raw = "r" marks:("#"*) "'" until<"'" same<marks>>;"##;
    assert_eq!(texts(raw, "a,r#'b'c'#,r##'open'#"), ["r#'b'c'#"]);
    let nested = r#"s = n "=" n; #[skip] c = "{" (c | [^ '{' | '}'])* "}";"#;
    assert_eq!(texts(nested, "a{b{c}}=d;e={f"), ["a{b{c}}=d"]);
    let strings = r#"#[gaps()] s = "'" (text | hole)* "'"; #[gaps(..)] hole = "{" n "}";
        #[token] text = [^ '\'' | '{']+;"#;
    assert_eq!(texts(strings, "x,' a { b } ','{"), ["' a { b } '"]);
    let blocks = r#"#![indentation] s = n ":" NEWLINE INDENT (n NEWLINE)+ DEDENT;"#;
    assert_eq!(
        texts(blocks, "x\na:\n  b\n  c\nd:\ne"),
        ["\na:\n  b\n  c\n"]
    );
    assert_eq!(texts(r#"s = n !"(";"#, "f (x),y"), ["x", "y"]);
}

/// Short input has too few places at which dead ends are remembered.
#[test]
fn remembering_changes_no_match() {
    let mut below = seeded(71);
    for text in [
        r#"s = p "!" | "x" s; p = "(" (p | "x" | "!")* ")";"#,
        r#"s = "(" s* ")" "!"? | "x" | "x" "x"* "!";"#,
        r#"s = p "!"; p = "x" p "x" | "(" p "(" | ")" | "";"#,
        r#"s = "(" (s | "x")* (")" | "!" s)? !"x";"#,
        r#"s = "x" ("(" (s | "(" | "!")* ")")?;"#,
        r#"s = "(" | "(" s* "!" | p; #[token] p = "((" "x"* ")";"#,
    ] {
        let recognizer = rules(text).compile().unwrap();
        let search = search_tables(&rules(text)).unwrap();
        for _ in 0..6 * scale() {
            let mut run = |_| ["(", ")", "x", "!", "(", ")"][below(6)].repeat(1 + below(4).pow(3));
            let input: String = (0..30).map(&mut run).collect();
            let afresh = |from: usize| {
                (from..input.len()).find_map(|start| {
                    let len = recognizer.prefix(&input[start..]).unwrap()?.range().end;
                    Some(start..start + len)
                })
            };
            let wanted = std::iter::successors(afresh(0), |found| afresh(found.end));
            let wanted: Vec<_> = wanted.collect();
            let found = recognizer.find_iter(&input).map(|own| own.unwrap().range());
            assert_eq!(found.collect::<Vec<_>>(), wanted, "{text} {input}");
            assert_eq!(find_impatiently(&search, &input), wanted, "{text} {input}");
        }
    }
}

#[test]
fn a_search_keeps_to_its_limits() {
    grammar! { #[search(limits)] grammar Nested { s = "(" s* ")"; } }
    let input = "(".repeat(10_000);
    let limit_of = |limits| Nested::find_with(limits, &input).unwrap_err().limit();
    assert_eq!(limit_of(Limits::new().memory(10_000)), Some(Limit::Memory));
    assert_eq!(
        limit_of(Limits::new().work(1000).work_per_symbol(0)),
        Some(Limit::Work)
    );
    assert_eq!(Nested::find(&input), Ok(None));
}

/// Nearly every symbol makes a new state, so the cache of states is soon full.
#[test]
fn a_match_may_need_more_states_than_memory_holds() {
    let recognizer = rules(r#"s = "(" s ")" | ['a' | 'b']* "a" ['a' | 'b']{20};"#)
        .compile()
        .unwrap();
    let mut below = seeded(72);
    let middle: String = (0..3000).map(|_| ['a', 'b'][below(2)]).collect();
    let input = format!("(({middle}{}))", "a".repeat(21));
    let found = recognizer.prefix_with(Limits::new().memory(600_000), &input);
    assert_eq!(found.unwrap().unwrap().text(), input);
}

/// The limit on work is linear, with nothing to spare for a quadratic search.
#[test]
fn failed_tries_do_not_add_up() {
    let words = |text: &str| format!("{text} {NAME_AND_SPACE}");
    let len = 10_000;
    for (text, input, count) in [
        ("s = 'a'+ 'b';", "a".repeat(len), 0),
        ("s = '(' s* ')';", "(".repeat(len) + "()", 1),
        ("s = 'a' | 'a'+ 'b';", "a".repeat(len), len),
        ("s = '(' s* ')';", "(()".repeat(len), len),
        (
            "s = 'f' ('(' s ** ',' ')')?;",
            "f(f(),".repeat(len / 2),
            len,
        ),
        (
            "s = p '!'; p = '(' p? ')';",
            "(".repeat(len) + &")".repeat(len),
            0,
        ),
        (r#"s = ['a'..='z'] !([_]* "!");"#, "a".repeat(len), len),
        (r#"s = ['a'..='z'] !([_]* "!");"#, "a".repeat(len) + "!", 0),
        ("s = ('a'+ ' '?){1,1000} '!';", "a".repeat(len), 0),
        ("s = ('a'+ ' '?){1,1000} '!';", "a ".repeat(len) + "!", 1),
        (
            "s = 'f' ('(' s ** ',' ')')?;",
            "f(f(f,f),".repeat(len / 4),
            len / 2,
        ),
        (&words("s = n{1,1000} '!';"), "ab ".repeat(len), 0),
        (
            &words("s = p '!'; p = '(' p? ')';"),
            "( ".repeat(len) + &")".repeat(len),
            0,
        ),
        (
            &words("s = n '(' s ** ',' ')' | n;"),
            "f(a, g(b)) + ".repeat(len / 10),
            len / 10,
        ),
        (&words("s = n '(' s ** ',' ')' | n;"), "f(".repeat(len), len),
        (
            &words("s = n '=' n;"),
            " ".repeat(len) + "a" + &" ".repeat(len),
            0,
        ),
        (
            &words("s = n t; #[token] t = '<' [^ '>']* '>';"),
            "a<".repeat(len),
            0,
        ),
    ] {
        let limits = Limits::new().work(1000).work_per_symbol(600);
        let recognizer = rules(text).compile().unwrap();
        let found: Result<Vec<_>, _> = recognizer.find_iter_with(limits, &input).collect();
        assert_eq!(found.map(|found| found.len()), Ok(count), "{text}");
    }
}

#[test]
fn far_look_aheads_over_words_and_tokens_do_not_add_up() {
    grammar! {
        #[search(limits)] grammar Words for [&str] = "a" !([_]* "!");
        #[search(limits)] grammar Tokens for [i32] = [1] !([_]* [0]);
    }
    let limits = Limits::new().work(1000).work_per_symbol(600);
    let (mut words, mut tokens) = (vec!["a"; 10_000], vec![1; 10_000]);
    (words[5_000], tokens[5_000]) = ("!", 0);
    let found: Result<Vec<_>, _> = Words::find_iter_with(limits, &words).collect();
    assert_eq!(found.map(|found| found.len()), Ok(4_999));
    let found: Result<Vec<_>, _> = Tokens::find_iter_with(limits, &tokens).collect();
    assert_eq!(found.map(|found| found.len()), Ok(4_999));
}
