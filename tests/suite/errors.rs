//! What errors say, and how streams behave. `engine` checks their content against brute force.

use std::io;

use grammar_core::{
    Chart, Error, ErrorKind, ExpectedItem, Parses, ReadError, Recognizer, Stream, Tree,
};
use grammar_macros::grammar;

grammar! {
    grammar Sets { set = "{" gap (item gap) ** ("," gap) "}"; item = set | ['0'..='4'] | ['5'..='9'] | "é"; gap = ("\r\n" | "\n")*; }
    grammar Tight { set = "{" "é"* ("," | "}"); }
    grammar Many = ['a' | 'c' | 'e' | 'g' | 'i' | 'k' | 'm' | 'o' | 'q' | 's' | 'u' | 'w']?;
}

fn message(result: Result<(), Error>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn messages() {
    assert_eq!(
        message(Tight::check("{éé]")),
        "line 1, column 4: expected ',', '}' or 'é', found ']'"
    );
    assert_eq!(
        message(Sets::check("{\r\n1,\r\n{é,\u{1b}")),
        r"line 3, column 4: expected '\n', '\r', '0'..='9', '{' or 'é', found '\u{1b}'"
    );
    assert_eq!(
        message(Sets::check("")),
        "line 1, column 1: expected '{', found end of input"
    );
    assert_eq!(
        message(Sets::check("{}}")),
        "line 1, column 3: expected end of input, found '}'"
    );
    assert_eq!(
        message(Many::check("b")),
        "line 1, column 1: expected 'a', 'c', 'e', 'g', 'i', 'k', 'm', 'o', 4 more or end of input, found 'b'"
    );
}

#[test]
fn expected_lists_merged_ranges() {
    grammar! { grammar Any = "a" [^ 'b']?; }
    let error = Any::check("ab").unwrap_err();
    let items = [
        ExpectedItem::Chars('\0'..='a'),
        ExpectedItem::Chars('c'..=char::MAX),
        ExpectedItem::End,
    ];
    assert_eq!(error.expected().iter().collect::<Vec<_>>(), items);
    assert_eq!(
        (error.kind(), error.offset(), error.line_and_column()),
        (ErrorKind::Unexpected, 1, Some((1, 2)))
    );
}

#[test]
fn a_large_alphabet_is_expected_exactly() {
    let letters = || ('\u{100}'..'\u{400}').step_by(2);
    let text: Vec<String> = letters()
        .map(|letter| format!("\"{letter}{letter}\""))
        .collect();
    let error = crate::rules(&format!("s = {};", text.join(" | ")))
        .compile()
        .unwrap()
        .check("")
        .unwrap_err();
    assert!(
        ('\0'..'\u{500}')
            .filter(|&letter| error.expected().contains(letter))
            .eq(letters())
    );
}

#[test]
fn a_clone_of_a_stream_goes_its_own_way() {
    let mut stream = Sets::stream();
    stream.feed("{{1").unwrap();
    let mut other = stream.clone();
    assert_eq!((stream.feed("}}"), other.feed(",2}")), (Ok(()), Ok(())));
    assert_eq!((stream.is_match(), other.is_match()), (true, false));
}

#[test]
fn invalid_utf8_is_refused_where_it_starts() {
    for bad in [&b"\xc3("[..], b"\xff", b"\xed\xa0\x80", b"\xc0\xaf"] {
        for piece in 1..4 {
            let (mut stream, input) = (Sets::stream(), [b"{1,", bad].concat());
            let error = input
                .chunks(piece)
                .try_for_each(|bytes| stream.feed_bytes(bytes))
                .unwrap_err();
            assert_eq!(
                (error.kind(), error.offset(), error.expected().contains('é')),
                (ErrorKind::Unexpected, 3, true)
            );
        }
    }
    let mut stream = Sets::stream();
    stream.feed_bytes(b"{}\xc3").unwrap();
    assert!(!stream.is_match() && stream.feed("a").is_err());
    assert_eq!(
        message(stream.finish()),
        "line 1, column 3: expected end of input, found invalid UTF-8 starting with 0xC3"
    );
}

#[test]
fn a_reader_may_be_interrupted_or_fail() {
    struct Script(Vec<io::Result<u8>>);
    impl io::Read for Script {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            buffer[0] = self.0.remove(0)?;
            Ok(1)
        }
    }
    let script = vec![
        Ok(b'{'),
        Ok(0xC3),
        Err(io::ErrorKind::Interrupted.into()),
        Ok(0xA9),
        Err(io::ErrorKind::TimedOut.into()),
    ];
    let mut stream = Sets::stream();
    assert!(
        matches!(stream.read_from(Script(script)), Err(ReadError::Io(error)) if error.kind() == io::ErrorKind::TimedOut)
    );
    assert!(
        matches!(stream.read_from(&b"]"[..]), Err(ReadError::Refused(error)) if error.offset() == 3)
    );
    assert!(stream.read_from(&b"}"[..]).is_ok() && stream.is_match());
}

const _: () = {
    const fn crosses_threads<T: Send + Sync + 'static>() {}
    crosses_threads::<(
        Chart,
        Stream,
        Error,
        Tree,
        Parses,
        Recognizer,
        grammar_core::Grammar,
    )>();
    // Clippy warns users of a larger error in a `Result`.
    assert!(size_of::<Error>() < 128);
};

#[test]
fn a_long_list_keeps_its_punctuation_and_puts_white_space_last() {
    let recognizer = crate::rules(r#"s = r"[\t\n\r !#%(*,.:<>@\[^{~0-9a-z]"re;"#)
        .compile()
        .unwrap();
    let marks = "'!', '#', '%', '(', '*', ',', '.', '0'..=':', '<', '>', '@', '[', '^', 'a'..='{', '~' or white space";
    assert_eq!(
        recognizer.check("é").unwrap_err().expected().to_string(),
        marks
    );
}

#[test]
fn grammars_of_different_input_do_not_combine() {
    let words = grammar_core::Grammar::parse("S -> 'a'", grammar_core::Notation::Nltk).unwrap();
    let text = crate::rules("s = 'a';");
    assert!(
        text.try_union(&words).is_err()
            && text.try_concat(&words).is_err()
            && text.try_shortest_difference(&words, 3).is_err()
    );
    assert!(
        text.try_concat(&text)
            .unwrap()
            .compile()
            .unwrap()
            .matches("aa")
    );
}
