//! Published grammars, unchanged, against other people's cases.

#![cfg(all(test, has_corpus))]

use std::fs;
use std::path::Path;

use grammar_core::{Count, GrammarFile, Notation};
use serde_json::Value;

struct Start {
    cases: &'static str,
    rule: &'static str,
    matches: fn(&str) -> bool,
    count: fn(&str) -> Option<Count>,
    /// Whether `parse` gives the first of `parses`.
    parses: fn(&str) -> bool,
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
            assert_eq!((start.parses)(input), verdict, "{}", case["id"]);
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

fn shared(path: &str) -> String {
    fs::read_to_string(Path::new(env!("GRAMMAR_CORPUS")).join(path)).unwrap()
}

/// Each input for `rule`, and its verdict.
fn cases(path: &str, rule: &str) -> Vec<(String, bool)> {
    let all: Vec<Value> = shared(path)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let own = all.iter().filter(|case| case["rule"] == rule);
    let found: Vec<_> = own
        .map(|case| {
            (
                case["input"].as_str().unwrap().to_owned(),
                case["accept"] == true,
            )
        })
        .collect();
    assert!(!found.is_empty());
    found
}

#[test]
fn turtle_is_read_with_tokens() {
    let cases = cases("turtle/tokenized.jsonl", "turtleDoc");
    for (input, is_sentence) in &cases {
        assert_eq!(
            [Turtle::matches(input), Turtle::parse(input).is_ok()],
            [*is_sentence; 2],
            "{input}"
        );
    }
    println!("{} cases of Turtle", cases.len());
}

#[test]
fn sparql_is_read_with_tokens() {
    let query = "prefix : <x>\nSeLeCt ?a (count(*) AS ?n) { ?a a :b ; :c/:d* 1.5, 'e'@en . FILTER(?a<3 && ?a -1 != 2) } # end\nORDER  BY ?a";
    assert_eq!(
        Query::parse(query).map(|tree| tree.root().range()),
        Ok(0..query.len())
    );
    assert!(Update::parse("insert\tdata { <a> <b> \"c\" } ; CLEAR ALL").is_ok());
    assert!(
        !Query::matches("SELECT * { ?a A ?b }")
            && !Query::matches("SELECT * { FILTER(?a<?b&&?c>?d) }")
    );
}

#[test]
fn standalone_code_gives_the_same_verdicts() {
    for (input, is_sentence) in cases("json/cases.jsonl", "JSON-text") {
        assert_eq!(AloneJson::check(&input).is_ok(), is_sentence, "{input}");
    }
    for (input, is_sentence) in cases("uri-rfc3986/cases.jsonl", "URI") {
        assert_eq!(AloneUri::matches(&input), is_sentence, "{input}");
    }
}

#[test]
fn a_uri_comes_apart() {
    let found = UriParts::captures("http://me@1.2.3.4:80/a/b?c").unwrap();
    assert_eq!(
        (found.host, found.port, found.path),
        (Some("1.2.3.4"), Some("80"), Some("/a/b"))
    );
}

/// What is wrong with how one typed file is read.
fn fault_in(case: &Value) -> Option<String> {
    let list = |key: &str| {
        Vec::from_iter(
            case[key]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(Value::as_str),
        )
    };
    let notation = Notation::from_path(Path::new(case["file"].as_str()?))?;
    let started = |file: GrammarFile| match case["start"].as_str() {
        Some(rule) => file.starting_at(rule),
        None => Ok(file),
    };
    let grammar = GrammarFile::parse(case["text"].as_str()?, notation)
        .and_then(started)
        .and_then(|file| file.grammar());
    let recognizer = match grammar
        .map_err(|error| error.to_string())
        .and_then(|grammar| grammar.compile().map_err(|error| error.to_string()))
    {
        Err(message) => {
            // The second line only quotes the file.
            let wording = message
                .lines()
                .filter(|line| !line.contains(" | "))
                .collect::<String>()
                .to_lowercase();
            return (!list("or_error")
                .iter()
                .any(|word| wording.contains(&word.to_lowercase())))
            .then_some(message);
        }
        Ok(_) if case["accept"].is_null() => return Some("it was read".into()),
        Ok(recognizer) => recognizer,
    };
    let wrong = [("accept", true), ("reject", false)]
        .into_iter()
        .flat_map(|(key, verdict)| list(key).into_iter().map(move |input| (input, verdict)));
    wrong
        .into_iter()
        .find(|&(input, verdict)| recognizer.matches(input) != verdict)
        .map(|(input, _)| format!("wrong on {input:?}"))
}

#[test]
fn typed_files_give_their_verdicts() {
    let cases: Vec<Value> = serde_json::from_str(&shared("../files.json")).unwrap();
    let faults: Vec<String> = cases
        .iter()
        .filter_map(|case| {
            Some(format!(
                "{}: {}\n{}",
                case["kind"],
                fault_in(case)?,
                case["text"]
            ))
        })
        .collect();
    println!("{} typed files, {} wrong", cases.len(), faults.len());
    assert!(
        !cases.is_empty() && faults.is_empty(),
        "{}",
        faults.join("\n\n")
    );
}
