//! Grammars over bytes, words and tokens.

use grammar_core::{Count, ErrorKind, Grammar};
use grammar_macros::grammar;

use crate::reference::earley::Earley;
use crate::reference::{LETTERS, Plain};
use crate::{rules, seeded};

/// It has no trait at all.
enum Token<'a> {
    Word(&'a str),
    Number(i64),
    Open,
    Close,
}

grammar! {
    #[accepts(b"\xff\x00", "é", "Get", "α")]
    grammar Bytes for [u8] = b"\xff" [0..=0x7F] | "é" | b"get"i | b'#' [^ b'\n']* | r"\p{Greek}"re | r"(?-u)\xFE+"re;

    #[accepts("the dog", ["SELECT", "a b"])]
    #[rejects("thedog")]
    grammar Words for [&str] { s = "the" ["dog" | "cat"] | "select"i ([_] - "from"i) | "Select" "from" | "not" [^ "the"] | "(" s ")"; }

    grammar List for [Token<'_>] {
        item = [Token::Open] item* [Token::Close] | [Token::Word(_)] | [Token::Word("if")] [Token::Number(0..=9)];
    }

    grammar Name for [Token<'a>] = ([Token::Word(_)] - [Token::Word("if" | "else")]) ([^ Token::Open] - [Token::Number(n) if *n < 0]);

    #[regular]
    grammar Signed for [Token<'_>] = [Token::Number(_)]* [Token::Number(..0)] [_];

    #[regular]
    grammar Greeting for [&str] = "hello"i "world"+;
}

#[test]
fn bytes() {
    assert!(
        [
            &b"\xff\x7f"[..],
            b"\xc3\xa9",
            b"gET",
            b"#\x80\xff",
            b"\xfe\xfe"
        ]
        .into_iter()
        .all(Bytes::matches)
    );
    assert!(
        ![&b"\xff\x80"[..], b"\xe9", b"#\n", b"\xce"]
            .into_iter()
            .any(Bytes::matches)
    );
    let error = Bytes::check(b"\xff\x80").unwrap_err();
    assert_eq!(
        error.to_string(),
        "offset 1: expected 0x00..=0x7F, found 0x80"
    );
    assert!(error.expected().contains(b'a') && !error.expected().contains(0x80));
    let mut stream = Bytes::stream();
    stream.read_from(&b"\xc3"[..]).unwrap();
    assert_eq!(
        (stream.is_match(), stream.feed(b"\xa9"), stream.is_match()),
        (false, Ok(()), true)
    );
}

#[test]
fn words() {
    let printed = Grammar::from(Words::RULES).to_string();
    let reread = grammar_core::GrammarFile::parse(&printed, grammar_core::Notation::Macro)
        .unwrap()
        .reading(grammar_core::InputKind::Words);
    let reread = reread.grammar().unwrap().compile().unwrap();
    let cases = [
        ("( the cat )", true),
        ("sElect dog", true),
        ("Select from", true),
        ("not x", true),
        ("select FROM", false),
        ("Select FROM", false),
        ("The dog", false),
        ("not the", false),
    ];
    for (text, verdict) in cases {
        let words: Vec<&str> = text.split(' ').collect();
        assert_eq!(
            [Words::matches(&words), reread.matches(&words)],
            [verdict; 2],
            "{text}\n{printed}"
        );
    }
    let error = Words::check(&["the", "cow\n"]).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"index 1: expected "cat" or "dog", found "cow\n""#
    );
    assert!(error.expected().contains("cat") && !error.expected().contains("cow"));
    let mut stream = Words::stream();
    assert_eq!(stream.feed(&["the", "cow\n"]), Err(error));
    assert_eq!(
        (
            stream.feed(&["the"]),
            stream.feed(&["dog"]),
            stream.finish()
        ),
        (Ok(()), Ok(()), Ok(()))
    );
    const {
        assert!(
            Greeting::matches(&["HELLO", "world", "world"])
                && !Greeting::matches(&["hello", "World"])
        )
    };
}

#[test]
fn tokens_may_borrow_and_patterns_may_overlap() {
    use Token::{Close, Number, Open, Word};
    let text = String::from("if");
    assert!(List::matches(&[
        Open,
        Word(&text),
        Word(&text),
        Number(3),
        Close
    ]));
    assert_eq!(
        List::count_parses(&[Open, Word("if"), Number(3), Close]),
        Ok(Count::Exactly(1))
    );
    let error = List::check(&[Open, Word("of"), Number(3)]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "index 2: expected `Token::Close`, `Token::Open`, `Token::Word(\"if\")` or `Token::Word(_)`, found another token"
    );
    let mut stream = List::stream();
    stream
        .feed(&[Open, Word(&String::from("short-lived"))])
        .unwrap();
    assert_eq!(stream.finish().unwrap_err().kind(), ErrorKind::Incomplete);
    assert_eq!(stream.feed(&[Close]).and(stream.finish()), Ok(()));
    const {
        assert!(
            Signed::matches(&[Number(-1), Number(-2), Number(3)])
                && !Signed::matches(&[Number(-1), Number(2), Open])
        )
    };
}

#[test]
fn a_difference_of_tokens_looks_at_the_token_and_not_the_pattern() {
    use Token::{Close, Number, Open, Word};
    assert!(Name::matches(&[Word("x"), Close]) && Name::matches(&[Word("x"), Number(0)]));
    assert!(
        ![
            [Word("if"), Close],
            [Word("x"), Open],
            [Word("x"), Number(-1)],
            [Close, Close]
        ]
        .iter()
        .any(|tokens| Name::matches(tokens))
    );
}

#[test]
fn overlapping_patterns_agree_with_classes_of_text() {
    grammar! { grammar Overlap for [char] { s = s s ['a' | 'b'] | ['a'] s ['b' | 'é'] | [_] ['é'] | ['a'] | (); } }
    let (plain, mut below) = (
        Plain::of(&rules(
            "s = s s ['a' | 'b'] | 'a' s ['b' | 'é'] | ['a' | 'b' | 'é' | '😀'] 'é' | 'a' | ();",
        )),
        seeded(9),
    );
    for _ in 0..300 {
        let tokens: Vec<char> = (0..below(40))
            .map(|_| LETTERS[[0, 0, 0, 0, 1, 1, 1, 2, 2, 3][below(10)]])
            .collect();
        let text: String = tokens.iter().collect();
        let verdict = Earley::verdict(&plain, &text);
        let expected = (verdict.offset < text.len() || !verdict.can_end)
            .then(|| text[..verdict.offset].chars().count());
        assert_eq!(
            Overlap::check(&tokens).err().map(|error| error.offset()),
            expected,
            "{text}"
        );
        let mut stream = Overlap::stream();
        assert_eq!(
            tokens
                .chunks(1 + below(5))
                .try_for_each(|piece| stream.feed(piece))
                .and(stream.finish()),
            Overlap::check(&tokens)
        );
    }
}

#[test]
fn a_recognizer_names_the_wrong_kind_of_input() {
    let error = rules("s = 'a';")
        .compile()
        .unwrap()
        .check(&["a"])
        .unwrap_err();
    assert_eq!(
        (error.kind(), &*error.to_string()),
        (
            ErrorKind::WrongInput,
            "line 1, column 1: the grammar reads text, but was given words"
        )
    );
}
