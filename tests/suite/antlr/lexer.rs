//! The tokens that ANTLR's lexer gives. `None` is a rejection.

use grammar_core::Recognizer;

use super::{combined, compiled, file};
use crate::assert_language;

/// The tokens of `input` as `TYPE:text`, for a grammar whose start is `.*`.
fn tokens(recognizer: &Recognizer, input: &str) -> Option<String> {
    let tree = recognizer.parse(input).ok();
    assert_eq!(recognizer.matches(input), tree.is_some(), "{input:?}");
    let tree = tree?;
    let shown = tree
        .root()
        .children()
        .map(|token| format!("{}:{}", token.name(), token.text().unwrap()));
    Some(Vec::from_iter(shown).join(" "))
}

fn lexer(rules: &str) -> Recognizer {
    let parser = "parser grammar P; options { tokenVocab = L; } s: .* EOF;";
    compiled(file(&format!("{parser} lexer grammar L; {rules}")))
}

#[track_caller]
fn assert_tokens(rules: &str, cases: &[(&str, Option<&str>)]) {
    let recognizer = lexer(rules);
    for &(input, expected) in cases {
        assert_eq!(tokens(&recognizer, input).as_deref(), expected, "{rules}");
    }
}

#[test]
fn the_longest_match_wins_and_then_the_first_rule() {
    assert_tokens(
        "FOR: 'for'; WORD: [a-z]+; END: 'end'; N: [0-9]+ ('.' [0-9]+)?; DOTS: '..';",
        &[
            ("for", Some("FOR:for")),
            ("fort", Some("WORD:fort")),
            ("end", Some("WORD:end")),
            ("for1..2", Some("FOR:for N:1 DOTS:.. N:2")),
            ("1.", None),
        ],
    );
}

#[test]
fn unused_tokens_and_skips_compete_too() {
    let recognizer = combined("s: WORD EOF; LET: 'let'; REM: 'rem' -> skip; WORD: [a-z]+;");
    assert_language(
        |input| recognizer.matches(input),
        &["lets", "remark"],
        &["let", "rem"],
    );
}

#[test]
fn a_literal_comes_first_unless_a_rule_is_just_that_literal() {
    let recognizer = combined("s: 'to' WORD | 'by'; WORD: [a-z]+; BY: 'by'; W: ' ' -> skip;");
    assert_language(
        |input| recognizer.matches(input),
        &["to by"],
        &["to to", "by"],
    );
    let recognizer = combined("s: 'a b' | 'c' 'd'; W: ' ' -> skip;");
    assert_language(|input| recognizer.matches(input), &["a b", "cd"], &["a  b"]);
}

#[test]
fn a_lazy_loop_stops_its_own_rule_only() {
    assert_tokens(
        "P: '(' .*? ')'; Q: '(' [a-z)]* '.'; R: 'r' .*?; S: 's' .+?; X: .;",
        &[
            ("(a)b)", Some("P:(a) X:b X:)")),
            ("(a)b).", Some("Q:(a)b).")),
            ("rkk", Some("R:r X:k X:k")),
            ("skk", Some("S:sk X:k")),
        ],
    );
}

#[test]
fn a_lazy_loop_is_ordered_and_not_shortest() {
    assert_tokens(
        "A: '|' ('^|' | .)*? '|'; B: '(' (. | '^)')*? ')'; X: .;",
        &[
            ("|a^|b|", Some("A:|a^|b|")),
            ("|a^|b", Some("A:|a^| X:b")),
            ("(a^)b)", Some("B:(a^) X:b X:)")),
        ],
    );
    assert_tokens(
        "K: 'k' | 'k' .*? '.'; L: 'l' .*? '.' | 'l'; M: 'm' .*? '.' '!'*; X: .;",
        &[
            ("ka.", Some("K:k X:a X:.")),
            ("la.", Some("L:la.")),
            ("ma.!!", Some("M:ma.!!")),
        ],
    );
}

#[test]
fn rules_may_be_recursive() {
    let rules = "C: '{-' (C | .)*? '-}'; X: .;";
    let deep = "{-".repeat(200) + &"-}".repeat(200);
    assert_tokens(
        rules,
        &[
            ("{-{--}-}", Some("C:{-{--}-}")),
            ("{-{--}k", Some("C:{-{--} X:k")),
            ("{-k-}-}", Some("C:{-k-} X:- X:}")),
            (&format!("{deep}k"), Some(&format!("C:{deep} X:k"))),
        ],
    );
    assert_tokens(
        "B: '(' INNER* ')'; fragment INNER: B | 'k';",
        &[
            ("((((k))k))()", Some("B:((((k))k)) B:()")),
            ("((((k)))", None),
        ],
    );
}

#[test]
fn a_lexer_whose_automaton_would_explode_still_runs() {
    let rules = format!("T: [ab]* 'a' {}; U: [ab];", "[ab] ".repeat(20));
    let token = format!("ba{}", "ab".repeat(10));
    assert_tokens(
        &rules,
        &[
            (&token, Some(&format!("T:{token}"))),
            ("ab", Some("U:a U:b")),
        ],
    );
}

#[test]
fn the_end_of_the_input_is_a_symbol_that_wins_a_tie() {
    assert_tokens(
        "K: 'k'; LAST: 'k' EOF; LINE: ';' | EOF;",
        &[
            ("kk", Some("K:k LAST:k")),
            ("k;", Some("K:k LINE:;")),
            ("", Some("LINE:")),
        ],
    );
}

#[test]
fn modes_have_a_stack_and_more_keeps_the_text() {
    assert_tokens(
        "K: 'k'; TICK: '`' -> more, pushMode(Raw); IN: '[' -> pushMode(DEFAULT_MODE); OUT: ']' -> popMode;
         GO: '!' -> mode(Loud); mode Raw; RAW: '`' -> popMode; ANY: . -> more; mode Loud; L: 'k';",
        &[
            ("k`]k`k", Some("K:k RAW:`]k` K:k")),
            ("[[k]", Some("IN:[ IN:[ K:k OUT:]")),
            ("k!k", Some("K:k GO:! L:k")),
            ("k`open", Some("K:k")),
            ("[]]", None),
            ("!!", None),
        ],
    );
}

#[test]
fn an_empty_match_must_change_the_mode() {
    assert_tokens(
        "K: 'k'*; L: 'l';",
        &[("kkl", Some("K:kk L:l")), ("m", None)],
    );
    assert_tokens(
        "AT: '@' -> pushMode(Name); K: [0-9]; mode Name; N: [a-z]+; DONE: -> popMode;",
        &[
            ("@ab1", Some("AT:@ N:ab DONE: K:1")),
            ("@ab", Some("AT:@ N:ab")),
        ],
    );
    assert_tokens(
        "K: 'k'; PUSH: -> skip, pushMode(DEFAULT_MODE);",
        &[("k", Some("K:k")), ("m", None)],
    );
}

#[test]
fn the_last_command_decides_and_a_channel_outlasts_more() {
    assert_tokens(
        "tokens { T } channels { Notes } P: 'p' -> skip, type(T); Q: 'q' -> type(T), skip; R: 'r' -> channel(0);
         S: 's' -> channel(Notes), more; U: 'u'; V: 'v' -> type(T), more; W: 'w' -> Skip; Y: 'y' -> Channel(HIDDEN) | 'z';",
        &[("pq", Some("T:p")), ("r", Some("R:r")), ("suu", Some("U:u")), ("sr", Some("R:sr")), ("vu", Some("U:vu")), ("wyz", Some("Y:z"))],
    );
    assert_tokens("K: 'k' L; L: 'l' -> skip;", &[("kll", Some("K:kl"))]);
}

#[test]
fn case_is_ignored_character_by_character() {
    assert_tokens(
        "options { caseInsensitive = true; } O: 'ö'; S: 's'; N: '!' ~[b]; E options { caseInsensitive = false; }: 'e'; X: .;",
        &[
            ("ÖS", Some("O:Ö S:S")),
            ("ſ", Some("X:ſ")),
            ("!B!c", Some("X:! X:B N:!c")),
            ("eE", Some("E:e X:E")),
        ],
    );
}

#[test]
fn characters_are_code_points() {
    assert_tokens(
        r"PAIR: [\uD800-\uDBFF] [\uDC00-\uDFFF]; GREEK: [\p{Script=Greek}]+; CLEF: '\u{1D11E}'; LOW: [\u0000-\uFFFF];",
        &[("λόγ𝄞", Some("GREEK:λόγ CLEF:𝄞")), ("🦀", None)],
    );
    assert_tokens("K: 'k';", &[("\u{FEFF}k", None)]);
}

#[test]
fn a_grammar_overrides_what_it_imports_and_its_tokens_come_first() {
    let text = "grammar G; import Base; s: (WORD | X | item)* EOF; WORD: [a-z]; digit: '7';
                grammar Base; item: digit; digit: '8'; K: 'k'; X: 'X';";
    let recognizer = compiled(file(text));
    assert_language(|input| recognizer.matches(input), &["k7X"], &["8"]);
}

#[test]
fn a_token_with_no_rule_matches_nothing() {
    let recognizer = combined("s: (MISSING | 'k') EOF;");
    assert_language(|input| recognizer.matches(input), &["k"], &[""]);
}

#[test]
fn a_stream_agrees_wherever_it_is_cut() {
    let recognizer = lexer(
        "C: '{' (C | 'k')* '}'; Q: '`' -> more, pushMode(Raw); LAST: 'z' EOF; mode Raw; RAW: '`' -> popMode; ANY: ~'!' -> more;",
    );
    for input in ["{{{k}}k}`{`z", "{{{k}}k`", "`k!`", "z{}"] {
        for cut in 0..=input.len() {
            let mut stream = recognizer.stream();
            let fed = stream
                .feed(&input[..cut])
                .and_then(|()| stream.feed(&input[cut..]));
            let verdict = fed.and_then(|()| stream.finish());
            assert_eq!(verdict, recognizer.check(input), "{input} at {cut}");
        }
    }
}
