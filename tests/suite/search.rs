//! `prefix`, `find` and `find_iter`.

use std::ops::Range;

use grammar_core::{Grammar, Notation};
use grammar_macros::grammar;

use crate::reference::positions::Positions;
use crate::reference::written::Written;
use crate::{inputs_for, rules, scale, seeded};

/// Tries every start, and every end from it.
fn brute_force(positions: &Positions<'_>, len: usize) -> Vec<Range<usize>> {
    let from = |from: usize| {
        (from..len).find_map(|start| {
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
        let pieces = inputs_for(&grammar, &mut below);
        // A long run is what makes a search give up trying each start.
        let runs = ["a", "ab", "b"]
            .map(|piece| piece.repeat(24 / piece.len()) + &pieces[below(pieces.len())]);
        for input in pieces.chunks(3).map(<[String]>::concat).chain(runs) {
            let (positions, case) = (
                Positions::new(&written, &input),
                format!("{input:?}\n{written}"),
            );
            let found: Vec<_> = recognizer.find_iter(&input).collect();
            // Look-ahead multiplies rules, so a rare tangle passes the limit on work.
            let is_at_limit = |error: &grammar_core::Error| error.limit().is_some();
            if found.iter().any(|one| one.as_ref().is_err_and(is_at_limit)) {
                break;
            }
            let found: Vec<_> = found
                .into_iter()
                .map(|found| found.expect(&case).range())
                .collect();
            assert_eq!(found, brute_force(&positions, input.len()), "{case}");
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

/// Quadratic work on any of these would pass the default limit.
#[test]
fn failed_tries_do_not_add_up() {
    let len = 40_000;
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
    ] {
        let found: Result<Vec<_>, _> = rules(text).compile().unwrap().find_iter(&input).collect();
        assert_eq!(found.map(|found| found.len()), Ok(count), "{text}");
    }
}
