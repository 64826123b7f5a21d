//! `#[indentation]`.

use grammar_core::{Grammar, Node, Notation};
use grammar_macros::grammar;

use crate::gaps::verdict;
use crate::readers::{reads, refuses};
use crate::reference::indentation::tokens;
use crate::reference::written::pick;
use crate::{assert_language, rules, scale, seeded};

const BLOCKS: &str = "
    file = line*;
    line = item+ NEWLINE | item+ ':' NEWLINE INDENT line+ DEDENT;
    item = 'a' | '(' item* ')';";

#[test]
fn indentation_agrees_with_pythons_reference() {
    let over_tokens = format!("{BLOCKS} NEWLINE = 'N'; INDENT = 'I'; DEDENT = 'D';");
    let over_tokens = rules(&over_tokens).compile().unwrap();
    let skips = r#"#[skip] space = r"[ \t\x0C]+"re; #[skip] comment = r"[#][^\r\n]*"re;"#;
    let text = format!("#![indentation] {} {skips}", BLOCKS.replace("'a'", "['a']"));
    let recognizer = rules(&text).compile().unwrap();
    let (mut below, mut with_blocks) = (seeded(222), 0);
    for _ in 0..3000 * scale() {
        let (mut input, mut levels) = (String::new(), vec![String::new()]);
        for _ in 0..below(7) {
            let white = ["", " ", "  ", "\t", "        ", " \t", " \x0C"];
            let line = pick(
                &[
                    "a", "a a ", "a:", "a:", "a: #", "(a\n  a)", "(\n\n)#", "", "#",
                ],
                &mut below,
            );
            match below(12) {
                0 => input += pick(&white, &mut below),
                _ => input += &levels[levels.len() - 1],
            }
            input += line;
            input += pick(&["\n", "\n", "\r\n", "\r"], &mut below);
            if line.contains(':') {
                levels.push(levels[levels.len() - 1].clone() + pick(&white[1..], &mut below));
            } else if below(3) == 0 {
                levels.truncate(1 + below(levels.len()));
            }
        }
        input.truncate(input.len().saturating_sub(below(3)));
        let expected = tokens(&input).filter(|tokens| over_tokens.matches(tokens));
        let found = verdict(&recognizer, &input, 1 + below(5));
        assert_eq!(found, Ok(expected.is_some()), "{input:?}");
        if let Some(expected) = expected {
            let tree = recognizer.parse(&input).unwrap();
            let layout: String = expected.matches(['N', 'I', 'D']).collect();
            assert_eq!(layout_of(tree.root()), layout, "{input:?}");
            with_blocks += usize::from(layout.contains('I'));
        }
    }
    assert!(with_blocks > 150, "{with_blocks}");
}

fn layout_of(node: Node<'_>) -> String {
    match node.name() {
        "NEWLINE" | "INDENT" | "DEDENT" => node.name()[..1].into(),
        _ => node.children().map(layout_of).collect(),
    }
}

grammar! {
    #[indentation]
    grammar Outline {
        outline = entry*;
        entry = (word | string)+ (NEWLINE | ":" NEWLINE INDENT entry+ DEDENT);
        #[gaps()] string = "'" (text | hole)* "'";
        #[gaps(..)] hole = "${" (word | list) "}";
        list = "[" (word | string)* "]";
        #[token] text = [^ '\'' | '$' | '\n']+;
        #[token] word = r"\w+"re;
        #[skip] space = [' ' | '\t']+;
        #[skip] comment = "#" [^ '\n']*;
    }
}

#[test]
fn a_block_ends_with_its_last_line() {
    let tree = Outline::parse("a:\n  b:\n    c\n\n  # note\nd").unwrap();
    let texts: Vec<_> = tree
        .root()
        .children()
        .filter_map(|node| node.text())
        .collect();
    assert_eq!(texts, ["a:\n  b:\n    c\n", "d"]);
}

#[test]
fn brackets_hide_line_breaks_but_strings_do_not() {
    assert_language(
        Outline::matches,
        &["'${[a\n b]}'\nc", "'${['${a}'\n]}'", "'${\na\n}'"],
        &["'${['a\nb']}'", "'a\nb'"],
    );
    let text = "s = (w | '<' w* '>' | '(' w* ')')+ NEWLINE; #[token] w = 'a'+;";
    reads(
        Notation::Macro,
        &format!("#![indentation] {text}"),
        &["(a\n a)"],
        &["<a\na>"],
    );
    let text = format!("#![indentation(brackets = \"<>\")] {text}");
    reads(Notation::Macro, &text, &["<a\na>"], &["(a\na)"]);
}

#[test]
fn a_line_break_in_a_token_is_no_newline() {
    let text = r#"#![indentation] s = (q | r"a+"re)+ NEWLINE; #[token] q = '"' [^ '"']* '"';"#;
    reads(Notation::Macro, text, &["\"\n  \"aa\n\n"], &["a\na\n"]);
}

#[test]
fn errors_speak_of_lines_and_blocks() {
    for (input, message) in [
        (
            "a:\nb\n",
            "line 2, column 1: expected an indented block, found `b`",
        ),
        (
            "a:\n",
            "line 2, column 1: expected an indented block, found the end of the input",
        ),
        (
            "a:\n b:\nc",
            "line 3, column 1: expected an indented block, found `c`",
        ),
        ("a\n  b\n", "line 2, column 3: unexpected indent"),
        (" a\n", "line 1, column 2: unexpected indent"),
        (
            "a:\n    b\n  c\n",
            "line 3, column 3: this line lines up with no line above: it is indented less than line 2",
        ),
        (
            "a:\n  b:\n\n      c\n    d\n",
            "line 5, column 5: this line lines up with no line above: it is indented less than line 4 and more than line 2",
        ),
        (
            "a:\n\tb\n        c\n",
            "line 3, column 9: this line's indentation mixes tabs and spaces unlike that of line 2",
        ),
        (
            "a: b\n",
            "line 1, column 4: expected the end of the line, found `b`",
        ),
    ] {
        assert_eq!(Outline::check(input).unwrap_err().to_string(), message);
        let mut stream = Outline::stream();
        let fed = input
            .as_bytes()
            .chunks(1)
            .try_for_each(|piece| stream.feed_bytes(piece));
        assert_eq!(
            fed.and_then(|()| stream.finish()).unwrap_err().to_string(),
            message
        );
    }
}

#[test]
fn a_refused_piece_leaves_the_open_blocks_as_they_were() {
    let mut stream = Outline::stream();
    for _ in 0..200 {
        stream.feed("a:\n  b:\n    c\n").unwrap();
        assert!(stream.feed("    d:\n      e\n     f").is_err());
    }
    let message = stream.feed("   g").unwrap_err().to_string();
    assert!(
        message.ends_with("less than line 600 and more than line 599"),
        "{message}"
    );
    assert_eq!(stream.feed("  h").and_then(|()| stream.finish()), Ok(()));
}

#[test]
fn generated_sentences_are_indented() {
    let grammar = Grammar::from(Outline::RULES);
    let random: Vec<_> = grammar.random_sentences(3, 60).take(100).collect();
    assert!(
        random
            .iter()
            .any(|sentence| sentence.to_string().contains("\n    "))
    );
    for sentence in random
        .into_iter()
        .chain(grammar.sample_sentences().take(30))
    {
        assert!(Outline::matches(&sentence.to_string()), "{sentence:?}");
    }
}

#[test]
fn the_names_are_the_users_own_without_the_attribute() {
    reads(
        Notation::Macro,
        "s = 'a' NEWLINE; NEWLINE = ';';",
        &["a;"],
        &["a\n"],
    );
}

#[test]
fn a_forgotten_attribute_is_suggested() {
    let text = "s = INDENT 'a';";
    refuses(
        Notation::Macro,
        text,
        "line 1, column 5:",
        "`#[indentation]`",
    );
}

#[test]
fn mistakes_are_named_in_place() {
    for (text, column, cause) in [
        ("s = 'a' !NEWLINE 'b';", 25, "a look-ahead cannot see"),
        (
            "s = !('a' 'b') 'a'+ NEWLINE;",
            21,
            "a look-ahead cannot see",
        ),
        ("s = t; #[token] t = 'a' NEWLINE;", 41, "inside a token"),
    ] {
        let place = format!("line 1, column {column}:");
        refuses(
            Notation::Macro,
            &format!("#![indentation] {text}"),
            &place,
            cause,
        );
    }
}

#[test]
fn a_block_that_ends_too_soon_is_an_error_of_indentation() {
    let text = "#![indentation] s = 'a' NEWLINE INDENT 'b' NEWLINE 'c' NEWLINE DEDENT;";
    let error = rules(text)
        .compile()
        .unwrap()
        .check("a\n b\nc\n")
        .unwrap_err();
    assert_eq!(error.to_string(), "line 3, column 1: unexpected unindent");
}
