//! Published grammars, unchanged, against other people's cases.

#![cfg(all(test, has_corpus))]

use std::fs;
use std::path::Path;

use grammar_core::{Count, GrammarFile};
use serde_json::Value;

struct Start {
    cases: &'static str,
    rule: &'static str,
    matches: fn(&str) -> bool,
    count: fn(&str) -> Option<Count>,
}

include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

#[test]
fn every_case_gets_its_verdict_and_its_number_of_trees() {
    let (mut total, mut wrong) = (0, Vec::new());
    for start in STARTS {
        let text = fs::read_to_string(start.cases).unwrap();
        let cases = text
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap());
        for case in cases.filter(|case| case["rule"] == start.rule) {
            let input = case["input"].as_str().unwrap();
            let (verdict, count) = ((start.matches)(input), (start.count)(input));
            let trees = case["trees"]
                .as_u64()
                .filter(|&trees| trees > 0)
                .map(|trees| Count::Exactly(trees.into()));
            if case["accept"] != verdict
                || count.is_some() != verdict
                || (trees.is_some() && trees != count)
            {
                wrong.push(format!(
                    "{}: {}: {verdict}, {count:?}",
                    start.cases, case["id"]
                ));
            }
            total += 1;
        }
    }
    println!("{total} cases, {} wrong", wrong.len());
    assert!(total > 0 && wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_file_has_the_number_of_rules_that_its_source_note_gives() {
    for path in FILES.iter().map(Path::new) {
        let file = GrammarFile::read(path).unwrap_or_else(|error| panic!("{error}"));
        let Ok(note) = fs::read_to_string(path.with_file_name("SOURCE.txt")) else {
            continue;
        };
        let wanted = format!(
            "{} {}",
            path.file_name().unwrap().display(),
            file.rules().len()
        );
        assert!(note.lines().nth(1).unwrap().contains(&wanted), "{wanted}");
    }
}

#[test]
fn standards_compose_and_are_regular() {
    const { assert!(Uri::matches("http://[2001:db8::1]/") && Uri::matches("http://1.2.3.44/")) };
    const { assert!(DateTime::matches("1985-04-12T23:20:50.52Z") && !DateTime::matches("1985-04-12")) };
    assert!(Host::matches("example.com:8080") && Host::matches("[::1]"));
    assert_eq!(Host::check("example.com:80a").unwrap_err().offset(), 14);
}
