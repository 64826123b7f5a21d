//! What is refused, and where.

use grammar_core::{Grammar, GrammarFile, Notation};

use super::{compiled, file};

#[track_caller]
fn assert_refused(text: &str, place: &str, words: &str) {
    let message = Grammar::parse(text, Notation::Antlr)
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with(place) && message.contains(words),
        "{message}"
    );
}

#[test]
fn a_mistake_is_shown_at_its_line_and_column() {
    for (rules, column, words) in [
        ("s: 'k'\nt: 'l';", 0, "expected `;`"),
        ("s: ('k' | 'l';", 4, "never closed"),
        ("s: 'k;", 4, "never closed"),
        ("s: 'k'; /* open", 9, "never closed"),
        ("s: {open 'k';", 4, "never closed"),
        ("s 'k';", 3, "expected `:`"),
        ("s: '';", 4, "empty"),
        (r"s: '\q';", 5, "escape"),
        ("s: nowhere;", 4, "no rule `nowhere`"),
        ("s: K; K: Nowhere;", 10, "no lexer rule `Nowhere`"),
        ("s: K; K: [z-a];", 11, "backwards"),
        (r"s: K; K: [\p{Nope}];", 11, "`Nope`"),
        ("s: K; K: ~'kl';", 11, "one character"),
        ("s: ~s;", 5, "one token"),
        ("s: K; K: 'k' -> jump;", 17, "command"),
        ("s: K; K: 'k' -> pushMode(M);", 26, "no mode `M`"),
        ("s: K; K: 'k' -> type(T);", 22, "no token `T`"),
        ("s: K; K: K 'k' | 'l';", 7, "calls itself"),
        ("s: 'k'; s: 'l';", 9, "twice"),
        ("import Gone; s: 'k';", 8, "`Gone.g4`"),
    ] {
        let place = match column {
            0 => "line 3, column 1:".to_owned(),
            _ => format!("line 2, column {column}:"),
        };
        assert_refused(&format!("grammar G;\n{rules}"), &place, words);
    }
}

#[test]
fn a_parser_grammar_needs_a_lexer_with_each_of_its_literals() {
    assert_refused(
        "lexer grammar L; K: 'k';",
        "line 1, column 15:",
        "parser grammar",
    );
    assert_refused(
        "parser grammar P; s: K;",
        "line 1, column 16:",
        "tokenVocab",
    );
    let text =
        "parser grammar P; options { tokenVocab = L; }\ns: 'k';\nlexer grammar L; K: 'k' | 'l';";
    assert_refused(text, "line 2, column 4:", "no lexer rule");
}

#[test]
fn a_mistake_in_a_named_file_has_that_files_path() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("antlr-mistake");
    std::fs::create_dir_all(&folder).unwrap();
    let parser = "parser grammar P;\noptions { tokenVocab = L; }\ns: K;";
    std::fs::write(folder.join("P.g4"), parser).unwrap();
    std::fs::write(folder.join("L.g4"), "lexer grammar L;\n\nK: 'k' Gone;").unwrap();
    let message = GrammarFile::read(folder.join("P.g4"))
        .unwrap_err()
        .to_string();
    assert!(message.contains("L.g4:3:8: "), "{message}");
}

#[test]
fn code_that_may_change_the_language_is_refused_unless_it_is_ignored() {
    let text =
        "grammar G;\ns: {no()}? K {fine();};\nK: 'k' {act();};\noptions { superClass = Base; }";
    assert_refused(text, "line 2, column 4:", "2 more");
    assert!(compiled(file(text).with_attributes("#[ignore_code]").unwrap()).matches("k"));
}

#[test]
fn the_start_is_the_one_unused_rule_that_ends_the_input() {
    let start = |rules: &str| {
        let recognizer = file(&format!("grammar G; {rules}"))
            .grammar()
            .unwrap()
            .compile()
            .unwrap();
        recognizer.parse("k").unwrap().root().name().to_owned()
    };
    assert_eq!(start("a: 'k' EOF; b: a EOF; c: 'k';"), "b");
    assert_eq!(start("a: b; b: 'k'; c: 'k';"), "a");
    let several = "grammar G;\nr: 'k' EOF; s: 'l' EOF;";
    assert_refused(several, "line 2, column 1:", "`r`, `s`");
    assert!(compiled(file(several)).matches("l"));
}

#[test]
fn a_grammar_past_a_limit_is_refused() {
    assert_refused(
        &format!("grammar G; s: 'k';{}", " ".repeat(3 << 20)),
        "line 1",
        "2 MiB",
    );
    assert_refused(
        &format!("grammar G; s: {}", "(".repeat(10_000)),
        "line 1",
        "nest",
    );
    let operators = "e '+' e | ".repeat(300);
    assert_refused(
        &format!("grammar G; e: {operators} 'k';"),
        "line 1",
        "256 operators",
    );
}
