//! Grammar files as people type them, each with its verdicts or with the error that it must get.
//!
//! A case in `tests/grammars/typed` starts with `=== NOTATION title`, and has the file's text and
//! then lines of `--- accepts`, `--- rejects` or `--- error`. `¦` separates inputs, `⏎` is a line
//! break and `␛` the escape character. The cases and their verdicts are model-written.

use std::fs;

use grammar_core::{FileError, Grammar, GrammarFile, InputKind, Notation};

/// What is wrong with how one case is read.
fn fault_in(case: &str) -> Option<String> {
    let (title, rest) = case.split_once('\n').unwrap();
    let notation = Notation::from_name(title.split(' ').next().unwrap()).unwrap();
    let mut parts = rest.split("\n--- ");
    let text = format!("{}\n", parts.next().unwrap());
    let wishes = Vec::from_iter(parts.map(|part| part.split_once(' ').unwrap_or((part, ""))));
    assert!(!wishes.is_empty(), "{title}");
    let recognizer = match (Grammar::parse(&text, notation), wishes[0]) {
        (Err(FileError::Syntax(errors)), ("error", cause))
            if errors[0].message().contains(cause) =>
        {
            return None;
        }
        (Err(error), _) => return Some(error.to_string()),
        (Ok(grammar), ("error", _)) => return Some(format!("it was read as\n{grammar}")),
        (Ok(grammar), _) => grammar.compile().unwrap(),
    };
    for (verdict, inputs) in wishes {
        for input in inputs.replace('⏎', "\n").replace('␛', "\x1B").split('¦') {
            let is_accepted = match notation {
                Notation::Nltk => recognizer.matches(&Vec::from_iter(input.split(' '))),
                _ => recognizer.matches(input),
            };
            if is_accepted != (verdict == "accepts") {
                return Some(format!("wrong on {input:?}"));
            }
        }
    }
    None
}

#[test]
fn each_typed_file_gets_its_language_or_its_error() {
    let (mut count, mut faults) = (0, Vec::new());
    for entry in fs::read_dir("tests/grammars/typed").unwrap() {
        let cases = format!("\n{}", fs::read_to_string(entry.unwrap().path()).unwrap());
        for case in cases.trim_end_matches('\n').split("\n=== ").skip(1) {
            count += 1;
            faults.extend(fault_in(case).map(|fault| format!("{case}\n=> {fault}")));
        }
    }
    assert!(count > 100 && faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn an_escaped_number_is_one_byte() {
    let file = GrammarFile::parse(
        r#"S = "a\xff" "\376" "\x80" … "\xbf" "\u00e9" ."#,
        Notation::Ebnf,
    )
    .unwrap();
    let [bytes, text] = [InputKind::Bytes, InputKind::Text].map(|kind| {
        file.clone()
            .reading(kind)
            .grammar()
            .unwrap()
            .compile()
            .unwrap()
    });
    assert!(
        bytes.matches(&b"a\xff\xfe\x90\xc3\xa9"[..]) && !bytes.matches("aÿþ\u{90}é".as_bytes())
    );
    assert!(text.matches("aÿþ\u{90}é"));
}

#[test]
fn findings_give_each_form_and_the_place_that_settled_it() {
    let text = "s = 'it''s' [sign] [sign] .\nsign = \"\"\"\" .";
    let file = GrammarFile::parse(text, Notation::Ebnf).unwrap();
    let findings = Vec::from_iter(file.findings());
    for wanted in [
        "line 1, column 5: `'it''s'` is one string with doubled quotes in it, since the file doubles a quote at line 2, column 8",
        "line 1, column 13: `[sign]` is an optional part, since it holds a rule (and 1 more like it)",
    ] {
        assert!(findings.contains(&wanted), "{findings:#?}");
    }
}
