//! The file readers: each notation's quirks, each way of saving a file, and damage.

use std::fs;

use grammar_core::Notation::{Abnf, Bnf, Ebnf, Gbnf, Macro, Nltk};
use grammar_core::{Grammar, GrammarFile, InputKind, Notation};

use crate::{assert_language, seeded};

#[track_caller]
pub fn reads(notation: Notation, text: &str, accepted: &[&str], rejected: &[&str]) {
    let recognizer = Grammar::parse(text, notation)
        .unwrap_or_else(|error| panic!("{error}"))
        .compile()
        .unwrap();
    let words = |input: &str| recognizer.matches(&input.split_whitespace().collect::<Vec<_>>());
    assert_language(
        |input| {
            if notation == Nltk {
                words(input)
            } else {
                recognizer.matches(input)
            }
        },
        accepted,
        rejected,
    );
}

#[track_caller]
pub fn refuses(notation: Notation, text: &str, place: &str, cause: &str) {
    let error = Grammar::parse(text, notation)
        .expect_err("it was read")
        .to_string();
    assert!(error.starts_with(place) && error.contains(cause), "{error}");
}

#[test]
fn abnf() {
    reads(
        Abnf,
        "a = %i\"x\" %S\"y\" %X41-42 %D48.49 %B1011100 \"\\\" \"\"",
        &["XyB01\\\\"],
        &["xYA01\\\\", "xya01\\\\"],
    );
    reads(
        Abnf,
        "a = 2b *2c 2*d 1*2e\nB = \"b\"\nC = \"c\"\nd = \"d\"\ne = \"e\"",
        &["bbdde", "bbccdddee"],
        &["bdde", "bbcccdde", "bbde"],
    );
    reads(
        Abnf,
        "line = *998text\ntext = %d1-9",
        &[&"\t".repeat(998)],
        &[&"\t".repeat(999)],
    );
    reads(
        Abnf,
        "a = %x5D-10FFFF / %xD800-DFFF / %x20-FFFFFFFF \"!\"",
        &["\u{E000}", "\u{10FFFF}", " !"],
        &[" "],
    );
    reads(
        Abnf,
        "a = char CHAR HEXDIG\nchar = \"é\"\nDIGIT = \"x\"",
        &["éé7", "ééf"],
        &["éa7", "ééx"],
    );
    reads(
        Abnf,
        "a =/ \"2\"\na = \"1\" <b>\nb = LWSP\nb = LWSP",
        &["2", "1 \r\n\t"],
        &["1\r\n"],
    );
    reads(
        Abnf,
        "a = \";\" ; a comment with \"quotes\" and = signs\n  / BIT",
        &[";", "1"],
        &["2"],
    );
    refuses(
        Abnf,
        "a = \"1\"\nA = \"2\"",
        "line 2, column 1",
        "defined twice",
    );
    refuses(
        Abnf,
        "a = b\nb = <some words>",
        "line 2, column 5",
        "is prose",
    );
    reads(Abnf, "a = BIT\nb = <words that\n  go on>", &["0"], &[""]);
    refuses(
        Abnf,
        "a = <open\nb = <shut>",
        "line 1, column 5",
        "never closed",
    );
    refuses(Abnf, "a =/ \"1\"", "line 1, column 1", "no `=` definition");
    refuses(Abnf, "a = %x39-30", "line 1, column 5", "backwards");
    refuses(Abnf, "a = %d12x", "line 1, column 9", "a decimal digit");
    refuses(Abnf, "a = 1#b", "line 1, column 6", "HTTP");
    refuses(
        Abnf,
        "a = (\"1\"\nb = \"2\"",
        "line 1, column 5",
        "never closed",
    );
}

#[test]
fn abnf_cut_from_an_rfc() {
    let text = "      a  = \"1\"\n\n\nDoe & Roe         Standards Track            [Page 12]\n\x0c\nRFC 9999      A = B; and \"More\"      March 2031\n\n\
                \"2\" b\n\tb\n  = \"3\"\nDoe      Expires 1 May 2031    [Page 13]\n\x0cInternet-Draft    Things    May 2031\n   / \"4\"";
    reads(Abnf, text, &["123", "124"], &["1", "12"]);
}

#[test]
fn abnf_takes_what_it_lacks_from_other_files() {
    let file = |text| GrammarFile::parse(text, Abnf).unwrap();
    let base = file("host = \"h\"\nport = \"p\"\nchar = \"c\"\nmethod = \"get\"\npath = \"/\"");
    let middle = file("uri-host = <host, see [URI], Section 3.2.2>").with(&base);
    let top = file(
        "a = uri-host port CHAR method path\nport = <port, see [URI]>\nmethod =/ \"put\"\npath = <Defined elsewhere>",
    );
    let recognizer = top
        .with(&middle)
        .with(&base)
        .grammar()
        .unwrap()
        .compile()
        .unwrap();
    assert_language(
        |input| recognizer.matches(input),
        &["hp!get/", "hp!put/"],
        &["hp!/", "hget/"],
    );
    assert!(
        file("a = %x100")
            .reading(InputKind::Bytes)
            .grammar()
            .unwrap_err()
            .to_string()
            .contains("above 0xFF")
    );
    assert_eq!(
        base.starting_at("pots").unwrap_err().to_string(),
        "there is no rule `pots` in `the grammar`"
    );
}

#[test]
fn w3c_ebnf() {
    reads(
        Ebnf,
        "[1]\u{a0}A\u{a0}::=\u{a0}B+ [ VC: Is\n  Wrapped ] /* it's\n */\n@terminals\n[4a] B ::= '\\' | [^'\\] [+-] | #x9",
        &["\\a+\t"],
        &["'+", ""],
    );
    reads(Ebnf, "a ::= [01]\nb ::= 'x'", &["0", "1"], &["x"]);
    reads(
        Ebnf,
        "[1]\na ::= b\n[2]\nb ::= [12]\n[3]\nc ::= 'x'",
        &["1"],
        &["12", "13"],
    );
    reads(
        Ebnf,
        "PI ::= '<?' (Char* - (Char* '?>' Char*)) '?>' Char ::= [#x20-#x7E]",
        &["<?a?b>?>", "<???>"],
        &["<?a?>b?>"],
    );
    reads(
        Ebnf,
        "a ::= ([^<>]-[#x00-#x20]) * x-y\nx-y ::= /* empty */ | [-#*]",
        &["ab", "#", ""],
        &["a b"],
    );
    reads(Bnf, "/* <a> ::= */ a ::= b\nb ::= \"x\"", &["x"], &[""]);
    refuses(Ebnf, "a ::= /* any letter */", "line 1, column 3", "blank");
    refuses(
        Ebnf,
        "a ::= b - 'x'\nb ::= '(' b ')' | 'x'",
        "line 1, column 9",
        "`b` can occur inside itself",
    );
    refuses(
        Ebnf,
        "a ::= 'x' | a - 'y'",
        "line 1, column 15",
        "the rule that it is in",
    );
    reads(Ebnf, "a = 'x', 'y';", &["xy"], &["x"]);
}

#[test]
fn gbnf() {
    reads(
        Gbnf,
        "root ::=\n  \"\\x41\\u00e9\\U0001F600\\n\\\"#\" | # why\n  [^\\]\\x00-\\x1F-] . |\n  my-rule{ 2, }\nmy-rule ::= ( | \"\\xE9\")",
        &["Aé😀\n\"#", "a\n", "", "ééé"],
        &["]a", "-a", "a"],
    );
    refuses(
        Gbnf,
        "root ::= \"a\"\n  \"b\"",
        "line 2, column 3",
        "expected a rule",
    );
    refuses(
        Gbnf,
        "root ::= \"\\q\"",
        "line 1, column 12",
        "after a backslash",
    );
    refuses(
        Gbnf,
        "root ::= <think>",
        "line 1, column 10",
        "language model",
    );
    refuses(
        Gbnf,
        "root ::= \"a\"{4000000000000}",
        "line 1, column 13",
        "limit of 100,000",
    );
}

#[test]
fn bnf() {
    reads(
        Bnf,
        "; it's a list\n<a  list> ::= \"(\" [<item> {',' <item>}] \")\"\n<item> ::= '\"' | \"\"\n<item> ::= <a list>",
        &["()", "(\",,())"],
        &["(", "(x)"],
    );
    reads(
        Bnf,
        "<sum> ::= <sum> + <d> | ( <sum> ) | <d>\n<d> ::= 0|1 | < | ε",
        &["(0+1)+<", ""],
        &["00"],
    );
    refuses(
        Bnf,
        "<a> ::= { x }",
        "line 1, column 9",
        "terminal or an operator",
    );
    refuses(
        Bnf,
        "<a> ::= <bee>\n<be> ::= \"b\"",
        "line 1, column 9",
        "did you mean `be`",
    );
}

#[test]
fn nltk() {
    reads(
        Nltk,
        "A->'x'\n% start S/NP\nS/NP -> A-1 \\\n  \"o'clock\" | Gone |\nA-1 -> A A # two",
        &["x x o'clock", ""],
        &["x", "Gone"],
    );
    let (_, warnings) = GrammarFile::parse("S -> A | 'a' A\nT -> B", Nltk)
        .unwrap()
        .grammar_and_warnings()
        .unwrap();
    assert_eq!(
        warnings
            .iter()
            .map(|warning| warning.message())
            .collect::<Vec<_>>(),
        ["`A` has no rule, so it matches nothing"]
    );
    refuses(
        Nltk,
        "%start T\nS -> 'a'",
        "line 1, column 8",
        "has no rule",
    );
    refuses(Nltk, "S -> 'a' [0.5]", "line 1, column 10", "probabilities");
}

#[test]
fn the_macros_notation_as_text() {
    reads(
        Macro,
        "// one\nr#s = r#\"\"\"# /* two */ '\\'' \"\\u{e9}\\x41\\\n  \"i [0b1_0..=0x3];",
        &["\"'éa\u{2}"],
        &["\"'Éa\u{2}"],
    );
    refuses(Macro, "s = 'ab';", "line 1, column 5", "one character");
    refuses(Macro, "", "line 1, column 1", "no rule");
}

#[test]
fn a_range_of_strings_is_pointed_to_classes() {
    let text = r#"s = "a".."z";"#;
    refuses(
        Notation::Macro,
        text,
        "line 1, column 5",
        "a range goes in a class",
    );
}

#[test]
fn typographic_quotes_are_named() {
    for (notation, start) in [
        (Abnf, "a = "),
        (Ebnf, "a ::= "),
        (Gbnf, "a ::= "),
        (Bnf, "<a> ::= "),
        (Nltk, "a -> "),
        (Macro, "a = "),
    ] {
        refuses(
            notation,
            &format!("{start}“x”"),
            "line 1",
            "typographic quote `“` (U+201C)",
        );
        refuses(
            notation,
            &format!("{start}\"x”"),
            "line 1",
            "typographic quote `”`",
        );
        assert!(
            GrammarFile::parse([start.as_bytes(), b"\x93x\x94"].concat(), notation)
                .unwrap_err()
                .to_string()
                .contains("typographic")
        );
    }
}

#[test]
fn nesting_is_refused_past_its_limit() {
    let nested = |depth: usize| {
        format!(
            "a ::= {}\"x\"{}",
            "(\"y\" | \"z\" ".repeat(depth),
            ")".repeat(depth)
        )
    };
    assert!(
        GrammarFile::parse(nested(256), Gbnf)
            .unwrap()
            .diagrams()
            .all(|(_, svg)| svg.starts_with("<svg"))
    );
    for text in [
        nested(257),
        format!("a ::= {}", "(".repeat(100_000)),
        format!("a ::= 'x'{}", "*".repeat(100_000)),
        format!("a ::= {}'x'", "'x' - ".repeat(9999)),
    ] {
        refuses(Ebnf, &text, "line 1", "limit of 256");
    }
}

/// Each sample's text, notation and way to start a comment.
fn samples() -> [(String, Notation, &'static str); 5] {
    [
        ("names.abnf", ";"),
        ("list.ebnf", "//"),
        ("sum.gbnf", "#"),
        ("version.BNF", ";"),
        ("pets.cfg", "#"),
    ]
    .map(|(name, comment)| {
        (
            fs::read_to_string(format!("tests/grammars/{name}")).unwrap(),
            Notation::from_path(name).unwrap(),
            comment,
        )
    })
}

#[test]
fn every_way_of_saving_gives_the_same_grammar() {
    for (text, notation, comment) in samples() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let marked = format!("\u{FEFF}{text}");
        let ways = [
            ("a byte-order mark", marked.clone().into_bytes()),
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 with no mark", utf16(&text, u16::to_le_bytes)),
            (
                "Latin-1 in a comment",
                [comment.as_bytes(), b" caf\xe9 \x85 \xa0\n", text.as_bytes()].concat(),
            ),
            ("CRLF", text.replace('\n', "\r\n").into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("tabs", text.replace(' ', "\t").into_bytes()),
            ("trailing blanks", text.replace('\n', " \t\n").into_bytes()),
            ("no final newline", text.trim_end().into()),
        ];
        let printed = |bytes: &[u8]| {
            GrammarFile::parse(bytes, notation)
                .and_then(|file| file.grammar())
                .map(|grammar| grammar.to_string())
                .map_err(|error| error.to_string())
        };
        for (way, bytes) in ways {
            assert_eq!(
                printed(&bytes),
                Ok(printed(text.as_bytes()).unwrap()),
                "{notation:?} with {way}"
            );
        }
    }
}

#[test]
fn damaged_files_never_panic() {
    let (mut below, mut read) = (seeded(40), 0);
    let own = (
        "s = ['a'..='z']+ - \"if\"i | (s ** b',') r\"\\d{2}\"re;".to_owned(),
        Macro,
        "",
    );
    for (text, notation, _) in samples().into_iter().chain([own]) {
        for _ in 0..1000 {
            let mut bytes = text.clone().into_bytes();
            for _ in 0..1 + below(3) {
                let (at, from) = (below(bytes.len()), below(bytes.len()));
                match below(5) {
                    0 => bytes.truncate(at + 1),
                    1 => bytes[at] = below(256) as u8,
                    2 => bytes.insert(at, b"()[]{}<>\"'\\*-|/%#=:\n9"[below(21)]),
                    3 => bytes.swap(at, from),
                    _ => drop(bytes.splice(
                        at..at,
                        bytes[from..].iter().take(9).copied().collect::<Vec<_>>(),
                    )),
                }
            }
            match GrammarFile::parse(&bytes, notation).and_then(|file| file.grammar()) {
                Ok(grammar) => read += usize::from(grammar.compile().is_ok()),
                Err(error) => assert!(error.to_string().starts_with("line "), "{error}"),
            }
        }
    }
    assert!((500..5000).contains(&read), "{read} were still grammars");
}

#[test]
fn diagrams_escape_the_users_text_and_never_vary() {
    let file = GrammarFile::parse("a ::= '<b>&' (c - '</svg>')* c?\nc ::= [<]", Ebnf).unwrap();
    let draw = || file.diagrams().map(|(_, svg)| svg).collect::<String>();
    assert!(
        !draw().contains("<b>")
            && draw().matches("</svg>").count() == 2
            && draw().contains("&lt;b&gt;&amp;")
    );
    assert!((0..20).all(|_| draw() == draw()));
}
