//! Writes a `grammar!` for each start rule that the corpus has cases for.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-env-changed=GRAMMAR_CORPUS");
    println!("cargo::rustc-check-cfg=cfg(has_corpus)");
    let Some(corpus) = env::var_os("GRAMMAR_CORPUS") else {
        return;
    };
    let (corpus, out) = (
        fs::canonicalize(corpus).unwrap(),
        PathBuf::from(env::var_os("OUT_DIR").unwrap()),
    );
    println!("cargo::rustc-cfg=has_corpus");
    println!("cargo::rerun-if-changed={}", corpus.display());

    let (mut code, mut files, mut starts) = (String::new(), String::new(), String::new());
    let folders: BTreeSet<PathBuf> = fs::read_dir(&corpus)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir())
        .collect();
    for (number, folder) in folders.iter().enumerate() {
        let source = fs::read_to_string(folder.join("SOURCE.txt")).unwrap();
        let paths: Vec<PathBuf> = source
            .lines()
            .next()
            .unwrap()
            .split_whitespace()
            .skip(2)
            .map(|name| unpacked(&folder.join(name), &out))
            .collect();
        writeln!(code, "grammar_macros::grammar! {{").unwrap();
        for (index, path) in paths.iter().enumerate() {
            writeln!(code, "#[allow(dead_code)] use {path:?} as file{index};").unwrap();
            writeln!(files, "{path:?},").unwrap();
        }
        let cases = folder.join("cases.jsonl");
        let rule_of = |line: &str| {
            serde_json::from_str::<serde_json::Value>(line).unwrap()["rule"]
                .as_str()
                .unwrap()
                .to_owned()
        };
        let rules: BTreeSet<String> = fs::read_to_string(&cases)
            .unwrap_or_default()
            .lines()
            .map(rule_of)
            .collect();
        for (index, rule) in rules.iter().enumerate() {
            let name = format!("Grammar{number}Start{index}");
            let (kind, input) = match paths[0].extension().unwrap() == "cfg" {
                true => ("for [&str]", "&text.split_whitespace().collect::<Vec<_>>()"),
                false => ("", "text"),
            };
            writeln!(code, "grammar {name} {kind} = file0::{rule:?};").unwrap();
            writeln!(starts, "Start {{ cases: {cases:?}, rule: {rule:?}, matches: |text| {name}::matches({input}), count: |text| {name}::count_parses({input}).ok(), ").unwrap();
            writeln!(starts, "parses: |text| {name}::parse({input}).is_ok_and(|tree| {name}::parses({input}).unwrap().next() == Some(tree)) }},").unwrap();
        }
        writeln!(code, "}}").unwrap();
    }
    let [uri, http, time, json, turtle, sparql] = [
        "uri-rfc3986/rfc3986.abnf",
        "http-rfc9110/rfc9110.abnf",
        "datetime-rfc3339/rfc3339.abnf",
        "json/rfc8259.abnf",
        "turtle/turtle.bnf",
        "sparql/sparql.bnf",
    ]
    .map(|file| corpus.join(file));
    writeln!(
        code,
        "grammar_macros::grammar! {{
            use {uri:?} as uri; use {http:?} as http with uri; use {time:?} as time;
            #[regular] grammar Uri = uri::URI;
            #[regular] grammar DateTime = time::date_time;
            grammar Host = http::Host;
            use {json:?} as json;
            #[standalone] grammar AloneUri = uri::URI;
            #[standalone(depth = 600)] grammar AloneJson = json;
            #[captures(host, port, path = path_abempty | path_absolute)] grammar UriParts = uri::URI;
            #[skip(WS, \"#\" [^ '\\r' | '\\n']*)] #[maximal_munch] #[ignore_case(\"PREFIX\", \"BASE\", \"VERSION\")]
            use {turtle:?} as turtle;
            grammar Turtle = turtle::turtleDoc;
            #[skip(WS, \"#\" [^ '\\r' | '\\n']*)] #[maximal_munch] #[ignore_case(except(\"a\"))]
            use {sparql:?} as sparql;
            grammar Query = sparql::QueryUnit;
            grammar Update = sparql::UpdateUnit;
        }}
        const FILES: &[&str] = &[{files}];
        const STARTS: &[Start] = &[{starts}];"
    )
    .unwrap();
    fs::write(out.join("corpus.rs"), code).unwrap();
}

fn unpacked(path: &Path, out: &Path) -> PathBuf {
    let packed = if path.exists() {
        path.to_owned()
    } else {
        path.with_added_extension("xz")
    };
    if packed.extension().unwrap() != "xz" {
        return packed;
    }
    let (output, plain) = (
        Command::new("xz")
            .arg("-dc")
            .arg(&packed)
            .output()
            .expect("xz is installed"),
        out.join(packed.file_stem().unwrap()),
    );
    assert!(output.status.success());
    fs::write(&plain, output.stdout).unwrap();
    plain
}
