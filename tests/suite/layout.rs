//! Look-ahead, tokens, skips and the errors that a language's users see.

use grammar_core::{CompileError, Error, ErrorKind, Grammar, GrammarFile, InputKind, Notation};
use grammar_macros::grammar;

use crate::readers::{reads, refuses};
use crate::reference::positions::Positions;
use crate::reference::written::Written;
use crate::trees::{parsed, shape};
use crate::{assert_language, inputs_for, language, rules, scale, seeded};

/// Returns how many inputs were accepted.
fn assert_agrees(
    written: &Written,
    kind: InputKind,
    below: &mut impl FnMut(usize) -> usize,
) -> usize {
    let file = GrammarFile::parse(written.to_string(), Notation::Macro).unwrap();
    let inputs = inputs_for(
        &file
            .grammar()
            .unwrap_or_else(|error| panic!("{error}\n{written}")),
        below,
    );
    let recognizer = file.reading(kind).grammar().unwrap().compile();
    // Look-ahead multiplies rules, so a rare tangle passes the limit on their number, or on work.
    if matches!(recognizer, Err(CompileError::TooLarge(_))) {
        return 0;
    }
    let mut accepted = 0;
    for input in &inputs {
        let (is_sentence, case) = (
            Positions::new(written, input).is_sentence(),
            format!("{input:?}\n{written}"),
        );
        let Ok(recognizer) = &recognizer else {
            assert!(!is_sentence, "{case}");
            continue;
        };
        let verdict = recognizer.check(input);
        if verdict
            .as_ref()
            .is_err_and(|error| error.kind() == ErrorKind::Limit)
        {
            break;
        }
        assert_eq!(
            [
                recognizer.matches(input),
                verdict.is_ok(),
                recognizer.parse(input).is_ok()
            ],
            [is_sentence; 3],
            "{case}"
        );
        let mut stream = recognizer.stream();
        let fed = input
            .as_bytes()
            .chunks(1 + below(3))
            .try_for_each(|piece| stream.feed_bytes(piece));
        let facts = |error: &Error| {
            (
                error.kind(),
                error.offset(),
                error.span().start,
                error.expected().clone(),
            )
        };
        assert_eq!(
            fed.and_then(|()| stream.finish()).as_ref().map_err(facts),
            verdict.as_ref().map_err(facts),
            "{case}"
        );
        if let Err(error) = verdict {
            // The offset never falls before the end of a start that some sentence has.
            let starts_sentence = |len: usize| {
                inputs
                    .iter()
                    .any(|other| other.starts_with(&input[..len]) && recognizer.matches(other))
            };
            assert!(
                error.offset() == input.len() || !starts_sentence(error.offset() + 1),
                "{error}: {case}"
            );
            assert!(
                error.span().start <= error.offset() && input.get(error.span()).is_some(),
                "{error}: {case}"
            );
        }
        accepted += usize::from(is_sentence);
    }
    accepted
}

#[test]
fn look_ahead_agrees_with_its_definition() {
    let mut below = seeded(50);
    let accepted: usize = (0..300 * scale())
        .map(|_| {
            assert_agrees(
                &Written::random(true, &mut below),
                InputKind::Text,
                &mut below,
            )
        })
        .sum();
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn tokens_and_skips_agree_with_their_definitions() {
    let mut below = seeded(51);
    let kinds = [InputKind::Text, InputKind::Bytes, InputKind::Bytes]
        .into_iter()
        .cycle()
        .take(300 * scale());
    let accepted: usize = kinds
        .map(|kind| assert_agrees(&Written::random_with_layout(&mut below), kind, &mut below))
        .sum();
    assert!(accepted > 1000, "{accepted}");
}

language!(a_look_ahead_matches_nothing { s = !"ab" ['a'..='b']+ &"!" [_] | "x" !"y"* | "z" ![_] [_]*; } ["ba!", "aa!", "z"], ["ab!", "ba?", "x", "zz"]);

grammar! {
    pub grammar Script {
        program = stmt*;
        block = "{" stmt* "}";
        stmt = "let" name "=" expr ";" | "if" expr block ("else" block)? | "order by" name ";" | expr ";";
        #[label("an expression")]
        expr = number | name | string | "(" expr ")" > "-" expr > expr "+" expr;
        #[token] name = r"[a-z_]\w*"re - ("let" | "if" | "else" | "order");
        #[token] number = ['0'..='9']+;
        #[token] string = '"' [^ '"' | '\n']* '"';
        #[skip] space = [' ' | '\t' | '\r' | '\n']+;
        #[skip] comment = "//" [^ '\n']* | "/*" (!"*/" [_])* "*/";
    }
}

#[test]
fn keywords_end_where_words_do() {
    assert_language(
        Script::matches,
        &[
            "",
            " let/**/x=1; // é",
            "letter;",
            "if x{}else{y;}",
            "order\n by x;",
            "iffy+-lets;",
            "naïve;",
        ],
        &[
            "letx=1;",
            "let if=1;",
            "orderby x;",
            "1 2;",
            "x; /* open",
            "leté=1;",
        ],
    );
}

#[test]
fn errors_speak_of_tokens_and_labels() {
    for (input, span, message) in [
        (
            "let x = ;",
            8..9,
            "column 9: expected an expression, found `;`",
        ),
        ("let x 12;", 6..8, "column 7: expected `=`, found `12`"),
        (
            "let if = 1;",
            4..6,
            "column 5: expected name, found the reserved word `if`",
        ),
        (
            "let x =",
            7..7,
            "column 8: expected an expression, found the end of the input",
        ),
        (
            "x + \"ab\ny;",
            4..7,
            "column 5: unclosed string, found the end of the line",
        ),
        (
            "x; /* y;",
            3..8,
            "column 4: unclosed comment, found the end of the input",
        ),
        ("x §", 2..4, "column 3: expected `;` or `+`, found `§`"),
    ] {
        let error = Script::check(input).unwrap_err();
        assert_eq!(
            (error.span(), error.to_string()),
            (span, format!("line 1, {message}"))
        );
    }
    let error = Script::check("if x { ) }").unwrap_err();
    assert_eq!(
        error.expected_names().collect::<Vec<_>>(),
        ["an expression", "`let`", "`if`", "`order`", "`}`"]
    );
    assert_eq!(
        Script::check("let x =").unwrap_err().kind(),
        ErrorKind::Incomplete
    );
}

#[test]
fn a_label_works_without_tokens() {
    let recognizer = rules("s = '(' (n | '-') ')'; #[label(\"a number\")] n = ['0'..='9']+;")
        .compile()
        .unwrap();
    assert_eq!(
        recognizer.check("(x").unwrap_err().to_string(),
        "line 1, column 2: expected a number or `-`, found `x`"
    );
}

#[test]
fn nodes_leave_out_gaps_and_tokens_are_leaves() {
    let tree = Script::parse(" /**/ let x = 1 + y ; ").unwrap();
    assert_eq!(
        shape(tree.root()),
        "program(stmt(name(x) expr(expr(number(1)) expr(name(y)))))"
    );
    assert_eq!(
        tree.root().child("stmt").and_then(|node| node.text()),
        Some("let x = 1 + y ;")
    );
    assert_eq!(
        parsed("s = t; #[token] t = d d; #[token] d = '1';", "11"),
        "s(t(11))"
    );
}

#[test]
fn tokens_compete_only_under_maximal_munch() {
    let text = "s = t | t \">>\" t; t = 'a' | '<' t '>'; #[skip] space = ' ';";
    reads(Notation::Macro, text, &["<<a>>", "<a>>>a"], &["a> >a"]);
    reads(
        Notation::Macro,
        &format!("#![maximal_munch] {text}"),
        &["<<a> >", "<a> >>a"],
        &["<<a>>"],
    );
}

#[test]
fn a_token_need_not_be_regular() {
    let text =
        "s = 'a'+; #[skip] space = ' '; #[skip] comment = '(' (comment | [^ '(' | ')'])* ')';";
    reads(
        Notation::Macro,
        text,
        &["(x(y))a (a)a()"],
        &["a(()", "a)", "(a)"],
    );
    let error = rules(text)
        .compile()
        .unwrap()
        .check("a (b(c) d")
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 1, column 3: unclosed comment, found the end of the input"
    );
}

#[test]
fn case_is_ignored_outside_tokens() {
    grammar! {
        #[ignore_case] grammar All { s = "select" t; #[token] t = "x"; #[skip] space = " "; }
        #[ignore_case("in")] grammar Some = "in" | "out";
        #[ignore_case(except("a"))] grammar Most for [u8] = "a" | "an";
    }
    assert_language(All::matches, &["SELect x"], &["select X"]);
    assert_language(Some::matches, &["IN", "out"], &["OUT"]);
    assert_language(
        |input| Most::matches(input.as_bytes()),
        &["a", "AN"],
        &["A"],
    );
}

#[test]
fn an_import_takes_skips_and_tokens() {
    grammar! {
        #[skip(" ", "#" [^ '\n']* "\n")]
        use "tests/grammars/facts.ebnf" as guessed;
        #[skip(" ")] #[tokens(fact)]
        use "tests/grammars/facts.ebnf" as listed;
        grammar Guessed = guessed;
        grammar Listed = listed;
    }
    assert_language(
        Guessed::matches,
        &[" ab is c . # why\nd is e."],
        &["a b is c.", "abis c."],
    );
    assert_language(Listed::matches, &[" aisb. cisd."], &["a is b."]);
}

#[test]
fn another_grammars_rule_keeps_its_own_gaps() {
    grammar! {
        grammar Dotted { s = "(" "a" ")"; #[skip] dots = "."+; }
        grammar Spaced { s = "[" Dotted "]"; #[skip] space = " "+; }
        grammar Tight = "<" Spaced ">";
    }
    assert_language(
        Tight::matches,
        &["< [ ..(.a). ] >", "<[(a)]>"],
        &[" <[(a)]>", "<[( a)]>", "<[. (a)]>"],
    );
}

#[test]
fn words_and_tokens_look_ahead() {
    grammar! {
        grammar Words for [&str] = (!"end" [_])* "end" ![_];
        grammar Numbers for [u32] = (!([0] [0]) [_])+ | &[1..=5] [4..=9] [0] [0];
    }
    assert!(Words::matches(&["a", "b", "end"]) && !Words::matches(&["end", "end"]));
    assert!(
        Numbers::matches(&[0, 1, 0])
            && Numbers::matches(&[4, 0, 0])
            && Numbers::parse(&[5, 0, 0]).is_ok()
    );
    assert!(!Numbers::matches(&[6, 0, 0]) && !Numbers::matches(&[1, 0, 0]));
}

#[test]
fn context_can_leave_a_language_empty() {
    for text in [
        "s = !'a' 'a';",
        "s = 'a' ![_] 'b';",
        "s = t t; #[token] t = 'a'+;",
        "s = 'a' ['b']; #[skip] x = 'b';",
    ] {
        assert!(rules(text).compile().is_err(), "{text}");
    }
}

#[test]
fn questions_see_the_exact_language() {
    let grammar: Grammar = rules("s = t t; #[token] t = 'a'+; #[skip] space = ' ';");
    assert_eq!(
        grammar
            .sentences()
            .take(2)
            .map(|sentence| sentence.to_string())
            .collect::<Vec<_>>(),
        ["a a", " a a"]
    );
    assert!(
        Grammar::from(Script::RULES)
            .compile()
            .unwrap()
            .matches("let x = 1;")
    );
}

#[test]
fn mistakes_are_named_in_place() {
    for (text, column, cause) in [
        (
            "s = !p 'a'; p = '(' p ')' | 'x';",
            5,
            "a look-ahead must be regular, but `p`",
        ),
        (
            "s = t; #[token] t = 'a'*;",
            17,
            "the token `t` can be empty",
        ),
        (
            "s = 'a' w 'b'; #[skip] w = ' ';",
            9,
            "the skip rule `w` can never match here",
        ),
        ("e = 'a' > #[right] '-' e;", 12, "no infix operator"),
        (r#"s = t; #[token] t = r"<.*?>"re;"#, 21, "(!\"*/\" [_])*"),
        ("s = t; #[token] t = [_]* 'a' [_]{20};", 17, "too large"),
    ] {
        refuses(
            Notation::Macro,
            text,
            &format!("line 1, column {column}:"),
            cause,
        );
    }
}

#[test]
fn a_nested_comment_may_follow_each_item_of_a_count() {
    for count in ["{2}", "{1,2}", "{2,}", "{2,50}"] {
        let text = format!("s = '+'{count}; #[skip] note = '<' note* '>';");
        let recognizer = rules(&text).compile().unwrap();
        let has_tree = |input: &str| recognizer.parse(input).is_ok();
        assert_language(has_tree, &["++", "+<>+", "<>+<<>>+<>"], &["+<+", "<>"]);
    }
}
