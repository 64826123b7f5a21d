//! `#[gaps]`: what stands between the tokens of one rule.

use grammar_core::{Notation, Recognizer};
use grammar_macros::grammar;

use crate::readers::{reads, refuses};
use crate::reference::gaps::Gapped;
use crate::trees::{parsed, shape};
use crate::{assert_language, rules, scale, seeded};

/// Whether `check`, `parse` and a stream in pieces of `piece` bytes all accept, if they agree.
pub fn verdict(recognizer: &Recognizer, input: &str, piece: usize) -> Result<bool, String> {
    let mut stream = recognizer.stream();
    let mut pieces = input.as_bytes().chunks(piece);
    let fed = pieces.try_for_each(|piece| stream.feed_bytes(piece));
    let facts = |error: grammar_core::Error| (error.kind(), error.offset(), error.span().start);
    let streamed = fed.and_then(|()| stream.finish()).map_err(facts);
    let checked = recognizer.check(input).map_err(facts);
    let has_tree = recognizer.parse(input).is_ok();
    if streamed == checked && has_tree == checked.is_ok() {
        Ok(has_tree)
    } else {
        Err(format!(
            "check {checked:?}, stream {streamed:?}, tree {has_tree}"
        ))
    }
}

#[test]
fn gaps_agree_with_their_definition() {
    let (mut below, mut accepted) = (seeded(220), 0);
    for _ in 0..80 * scale() {
        let gapped = Gapped::random(&mut below);
        let recognizer = rules(&gapped.to_string()).compile().unwrap();
        for _ in 0..60 {
            let input = gapped.near_sentence(&mut below);
            let expected = gapped.is_sentence(&input);
            let found = verdict(&recognizer, &input, 1 + below(3));
            assert_eq!(found, Ok(expected), "{input:?}\n{gapped}");
            accepted += usize::from(expected);
        }
    }
    assert!((1000..4000 * scale()).contains(&accepted), "{accepted}");
}

grammar! {
    #[maximal_munch]
    grammar Template {
        expr = name | string | group | tag > expr "+" expr;
        #[gaps()] string = "'" (text | hole)* "'";
        #[gaps(..)] hole = "${" expr "}";
        #[gaps(.., line)] group = "(" expr ")";
        #[gaps(dash)] tag = "@" name ("." name)*;

        #[token] text = [^ '\'' | '$']+;
        #[token] name = ['a'..='z']+;
        #[skip] space = " "+;
        line = "\n";
        dash = "-";
    }
}

#[test]
fn the_innermost_rule_that_holds_both_neighbours_has_the_gap() {
    assert_language(
        Template::matches,
        &[
            " 'a ${ b + '${c}' } d' + e ",
            "(a\n+\n'x'\n) + b",
            "@a-.b + c",
            "''",
            "'a+b'",
        ],
        &[
            "a\n+ b",
            "(a)\n",
            "@ a",
            "@a .b",
            "@a. b",
            "('${a\n}')",
            "'${}'",
        ],
    );
}

#[test]
fn a_string_keeps_its_spaces() {
    let tree = Template::parse("'  x ${ y } ' + @z ").unwrap();
    assert_eq!(
        shape(tree.root()),
        "expr(expr(string(text(  x ) hole(expr(name(y))) text( ))) expr(tag(name(z))))"
    );
    assert_eq!(tree.root().text(), Some("'  x ${ y } ' + @z"));
}

#[test]
fn a_start_rule_with_gaps_still_has_skips_at_both_ends() {
    let text = "#[gaps()] s = 'a' ['b']* r\"c*\"re; #[skip] space = ' ';";
    reads(
        Notation::Macro,
        text,
        &[" abb ", "a ", "abcc  "],
        &["a b", "ab c"],
    );
    assert_eq!(parsed(text, " ab "), "s(ab)");
}

#[test]
fn a_literal_has_a_boundary_and_splits_only_before_skips() {
    let text = "s = t+; #[gaps()] t = \"0x\" ['a'..='f'] | \"a b\"; #[skip] space = ' ';";
    reads(
        Notation::Macro,
        text,
        &["0xa 0xb", "a b a b"],
        &["0x a", "a  b", "ab", "a ba b"],
    );
}

#[test]
fn a_look_ahead_at_the_end_of_a_rule_comes_before_the_callers_gap() {
    let text = "s = w w; #[gaps()] w = ['a']+ !['a']; #[skip] space = ' ';";
    reads(Notation::Macro, text, &["aa a "], &["aa"]);
}

#[test]
fn a_skip_may_be_named_where_gaps_leave_it_out() {
    let text = "s = t; #[gaps()] t = '<' space '>'; #[skip] space = ' '+;";
    reads(Notation::Macro, text, &[" <  > "], &["<>"]);
    let text = "#[gaps(..)] s = '<' space '>'; #[skip] space = ' '+;";
    refuses(
        Notation::Macro,
        text,
        "line 1, column 21:",
        "can never match here",
    );
}

#[test]
fn generated_sentences_are_sentences() {
    let grammar = grammar_core::Grammar::from(Template::RULES);
    let random: Vec<_> = grammar.random_sentences(1, 40).take(100).collect();
    assert!(
        random
            .iter()
            .any(|sentence| sentence.to_string().contains("${"))
    );
    for sentence in random
        .into_iter()
        .chain(grammar.sample_sentences().take(50))
    {
        assert!(Template::matches(&sentence.to_string()), "{sentence:?}");
    }
}
