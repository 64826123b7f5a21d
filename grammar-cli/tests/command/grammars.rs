//! Reading grammars, and their warnings.

use crate::{TIME, assert_says, folder, run};

#[test]
fn check_gives_the_macros_warnings() {
    let rules = "s = \"a\" | stuck;\nstuck = \"b\" stuck;\nspare = \"c\";";
    let source = format!("grammar! {{ grammar G {{\n{rules} }} }}");
    let here = folder(
        "warnings",
        &[
            ("g.grammar", rules.as_bytes()),
            ("g.rs", source.as_bytes()),
            ("parts.abnf", b"digit = %x30-39\nnumber = 1*digit"),
        ],
    );
    for (file, part) in [
        (
            "g.grammar",
            "g.grammar:2:1: the rule `stuck` can never finish",
        ),
        (
            "g.grammar",
            "g.grammar:3:1: the rule `spare` is unreachable",
        ),
        ("g.rs", "g.rs:3:1: the rule `stuck` can never finish"),
        ("g.rs", "g.rs:4:1: the rule `spare` is unreachable"),
        ("parts.abnf", "`digit`, which is only a part of other rules"),
        ("parts.abnf", "nothing uses `--start number`"),
    ] {
        assert_says(&here, &["check", "-g", file], 0, part);
    }
    let (_, named) = run(
        &here,
        &["check", "-g", "parts.abnf", "--start", "digit"],
        b"",
    );
    assert!(!named.contains("warning"), "{named}");
}

#[test]
fn a_rust_file_is_read_as_rustc_reads_it() {
    let here = folder(
        "as rustc",
        &[
            ("lines.rs", b"grammar! {\r\n grammar G = r\"a\r\nb\"; }"),
            (
                "two.rs",
                br#"grammar! { #[cfg(any())] grammar G = "a"; #[cfg(all())] grammar G = "b"; }"#,
            ),
        ],
    );
    assert_says(&here, &["test", "-g", "lines.rs", "a\nb"], 0, "accepted");
    assert_says(&here, &["test", "-g", "two.rs", "a"], 2, "`#[cfg]`");
    assert_says(
        &here,
        &["test", "-g", "two.rs", "-s", "G", "a"],
        2,
        "`#[cfg]`",
    );
}

#[test]
fn grammars_come_from_rust_files() {
    let source = br#"fn main() { grammar_macros::grammar! {
        use "time.abnf" as time;
        grammar Span { s -> u8 = time "-" last => { 1 }; last = time; #[skip] space = " "; }
        grammar Letter = "a";
    } }
    grammar! { grammar Broken = missing; }"#;
    let here = folder(
        "rust",
        &[TIME, ("Cargo.toml", b""), ("src/main.rs", source)],
    );
    assert_says(
        &here,
        &[
            "test",
            "-g",
            "src/main.rs",
            "--start",
            "Span",
            "10:00 - 11:00",
        ],
        0,
        "accepted",
    );
    assert_says(
        &here,
        &[
            "trees",
            "-g",
            "src/main.rs",
            "--start",
            "Span::last",
            "10:00",
        ],
        0,
        "last 0..5",
    );
    assert_says(
        &here,
        &["check", "-g", "src/main.rs"],
        2,
        "`--start`: `Span`, `Letter`, `Broken`",
    );
    assert_says(
        &here,
        &["check", "-g", "src/main.rs", "-s", "Broken"],
        2,
        "src/main.rs:6:33: there is no rule `missing`",
    );
}
