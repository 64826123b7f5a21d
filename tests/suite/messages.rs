//! The one short line that a grammar with tokens gives for a refusal.

use grammar_core::Error;
use miette::Diagnostic;

use crate::rules;

grammar_macros::grammar! {
    use "tests/grammars/blocks.grammar" as blocks;
    #[recover]
    pub grammar Blocks = blocks;
}

fn refusal(input: &str) -> Error {
    Blocks::check(input).unwrap_err()
}

#[test]
fn a_message_names_the_likeliest_things() {
    for (input, message) in [
        (
            "while x do\n y = 1\n",
            "expected `end` to close `while` at line 1, found the end of the input",
        ),
        (
            "f(a b)",
            "expected `,` or `)` to close `(` at line 1, found `b`",
        ),
        ("x = = 1", "expected value, found `=`"),
        (
            "let end = 1",
            "expected name, found the reserved word `end`",
        ),
        (
            "x = 1 )",
            "expected statement, an operator or the end of the input, found `)`",
        ),
        (
            "\nif x\n  y = 1",
            "expected an operator, `(` or `then` to go with `if` at line 2, found `y`",
        ),
        (
            "for a in b do\n  if c then end\n",
            "expected `end` to close `for` at line 1, found the end of the input",
        ),
        (
            "x = fun (a)\n  f([1, 2], 3) ]",
            "expected statement or `end` to close `fun` at line 1, found `]`",
        ),
        (
            "fun f(a b",
            "expected `,` or `)` to close `(` at line 1, found `b`",
        ),
    ] {
        assert_eq!(refusal(input).message().to_string(), message, "{input:?}");
    }
}

#[test]
fn the_names_stay_complete() {
    let error = refusal("f(a b)");
    let mut names = Vec::from_iter(error.expected_names());
    names.sort_unstable();
    assert_eq!(
        names,
        [
            "`(`", "`)`", "`*`", "`+`", "`,`", "`-`", "`/`", "`<`", "`==`"
        ]
    );
}

#[test]
fn the_opener_has_a_range() {
    assert_eq!(refusal("x = [(1), 2 3").opener(), Some(4..5));
    assert_eq!(refusal("x = = 1").opener(), None);
}

#[test]
fn a_stream_names_the_same_opener_however_it_is_cut() {
    let input = "fun f()\n  while x do\n    g([1], (2))\n  end\n  if y then\n    z = 1 ]";
    for len in 1..input.len() {
        let mut stream = Blocks::stream();
        let fed = input
            .as_bytes()
            .chunks(len)
            .try_for_each(|piece| stream.feed_bytes(piece));
        assert_eq!(fed, Blocks::check(input), "pieces of {len}");
    }
    assert!(refusal(input).to_string().contains("`if` at line 5"));
}

#[test]
fn long_names_and_long_tokens_still_fit() {
    let keywords = ('a'..='z').map(|letter| format!("\"{}\"", letter.to_string().repeat(20)));
    let keywords = Vec::from_iter(keywords).join(" | ");
    let text =
        format!(r#"s = w ({keywords}) w; #[token] w = r"\p{{Cyrillic}}+"re; #[skip] b = " ";"#);
    let input = format!("я {}", "ж".repeat(100));
    let error = rules(&text).compile().unwrap().check(&input).unwrap_err();
    assert!(error.to_string().len() <= 140, "{error}");
    assert!(
        error.to_string().contains(" or something else, found `жж"),
        "{error}"
    );
    assert_eq!(error.expected_names().count(), 26);
}

#[test]
fn miette_gets_the_span_the_opener_and_the_repair() {
    let [error] = &Blocks::diagnose("f(a b)")[..] else {
        panic!("one mistake gives one error")
    };
    let labels = error
        .labels()
        .unwrap()
        .map(|label| (label.offset(), label.len()));
    assert_eq!(Vec::from_iter(labels), [(4, 1), (1, 1)]);
    assert_eq!(error.help().unwrap().to_string(), "insert `,` at line 1");
    assert!(refusal("f(a b)").help().is_none());
}
