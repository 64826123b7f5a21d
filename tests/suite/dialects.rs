//! EBNF and BNF as people type them, and the places where a notation's source is easily misread.

mod habits;
mod typed_files;

use grammar_core::Notation::{Abnf, Bnf, Ebnf, Gbnf, Macro, Nltk};
use grammar_core::{GrammarFile, Notation};

use crate::assert_language;
use crate::readers::{reads, refuses};

fn named(name: &str) -> Notation {
    Notation::from_name(name).unwrap()
}

#[test]
fn iso_14977() {
    for notation in [Ebnf, named("iso")] {
        reads(
            notation,
            "(* a (* nested *) note *)\nrow = cell, {';', cell}, ['!'];\ncell = 2 * bit | 'x';\nbit = '0' | '1';",
            &["01;x!", "x"],
            &["0", "x;"],
        );
        reads(
            notation,
            "long name = short  name, long name | ;\nshort name = ('a' | 'b' | 'c') - 'b';",
            &["", "ca"],
            &["b"],
        );
        reads(
            notation,
            "s = {'a'}-, (/ 'b' /), (: 'c' :).",
            &["a", "aabcc"],
            &["", "b"],
        );
        refuses(
            notation,
            "s = 'a', ? any letter ?;",
            "line 1, column 10",
            "special sequence",
        );
    }
}

#[test]
fn wirth_and_go() {
    for notation in [Ebnf, named("wirth")] {
        reads(
            notation,
            "List = \"(\" [ Item { \",\" Item } ] \")\" .\nItem = \"a\" … \"c\" | `\\` | \"\\t\" .",
            &["()", "(b,\\,\t)"],
            &["(d)", "(a,)"],
        );
        reads(notation, "Quote = \"\"\"\" \"x\" .", &["\"x"], &["x"]);
    }
}

#[test]
fn doubtful_forms_are_settled_by_the_rest_of_the_file() {
    reads(
        Ebnf,
        "s ::= 'a'-'c' [tail]\ntail ::= '!'",
        &["b", "c!"],
        &["d", "at"],
    );
    reads(Ebnf, "s ::= [tail]+ [0-9]", &["til7"], &["7"]);
    reads(Ebnf, "s ::= \"\\n\" | \"\\\"\"", &["\n", "\""], &["\\n"]);
    reads(Ebnf, "s ::= '\\' 'n'", &["\\n"], &["\n"]);
    reads(
        Bnf,
        "<s> ::= <d> {<d>} [\".\"]\n<d> ::= \"0\" | ... | \"9\"",
        &["42."],
        &["."],
    );
    reads(Ebnf, "s := 'a' t\nt := 'b'*", &["abb"], &["b"]);
    reads(Ebnf, "s -> 'a' s | ε", &["", "aa"], &["ε"]);
    reads(
        named("w3c"),
        "s ::= [tail] \"\\n\"\ntail ::= '!'",
        &["t\\n"],
        &["!\n"],
    );
    let file = GrammarFile::parse("s ::= 'a'-'c' [tail]\ntail ::= '!'", Ebnf).unwrap();
    assert!(
        file.findings().any(|finding| finding.contains("range"))
            && file
                .findings()
                .any(|finding| finding.contains("is an option"))
    );
}

#[test]
fn a_negated_class_stays_within_char() {
    reads(
        Ebnf,
        "s ::= [^<]*\nChar ::= #x9 | [#x20-#x7E]",
        &["a\t"],
        &["\x01", "é", "<"],
    );
    reads(Ebnf, "s ::= [^<]*", &["\x01é"], &["<"]);
}

#[test]
fn another_notation_is_read_or_named() {
    for (text, name) in [
        ("%token A\n%%\ns : A { $$ = $1; } | s A ;\n%%", "yacc"),
        (
            "?start: pair+\npair: NAME \"=\" NAME\n%import common.CNAME -> NAME",
            "Lark",
        ),
        (
            "pair = { key ~ \"=\" ~ key }\nkey = @{ ASCII_ALPHA+ }",
            "pest",
        ),
        (
            "grammar Pairs;\npair : KEY '=' KEY ;\nKEY : [a-z]+ ;\nWS : ' ' -> skip ;",
            "ANTLR",
        ),
    ] {
        refuses(Ebnf, text, "line ", name);
    }
    for (notation, text, name) in [
        (Ebnf, "s = 1*DIGIT %x2E / \"x\"", "ABNF"),
        (Abnf, "s ::= [0-9]+ '.'", "EBNF"),
    ] {
        match GrammarFile::parse(text, notation).and_then(|file| file.grammar()) {
            Ok(grammar) => assert!(grammar.compile().unwrap().matches("12.")),
            Err(error) => assert!(error.to_string().contains(name), "{error}"),
        }
    }
}

#[test]
fn missing_rules_are_named_together_and_can_be_supplied() {
    refuses(
        Ebnf,
        "s = ident, '=', number | text;",
        "line 1, column 5",
        "no rule for `ident`, `number`, `text`",
    );
    grammar_macros::grammar! {
        #[skip(" ")]
        use "tests/grammars/settings.ebnf" as settings with Tokens;
        grammar Tokens { any = ident | number; #[token] ident = ['a'..='z']+; #[token] #[label("a number")] number = ['0'..='9']+; }
        grammar Settings = settings;
    }
    assert_language(
        Settings::matches,
        &["set ab = 12 set c=3"],
        &["set a b = 1", "seta = 1"],
    );
    assert_eq!(
        Settings::check("set a = b").unwrap_err().to_string(),
        "line 1, column 9: expected a number, found `b`"
    );
}

#[test]
fn with_supplies_described_rules_and_names_that_rust_cannot_spell() {
    let supplier = r#"name = "n"+; int_lit = "1"; any_letter = "l"; rest_ = "r";"#;
    let supplier = GrammarFile::parse(supplier, Macro).unwrap();
    for (notation, text, sentence) in [
        (Ebnf, "s = name, '!'; name = ?letter?;", "nn!"),
        (Ebnf, "s = name; name = ?letter?, {?digit?} | '_';", "nn"),
        (Ebnf, "s = 'a', ? any letter ?;", "al"),
        (Ebnf, "s = int lit; int lit = (* a number *);", "1"),
        (Bnf, "<s> ::= <int-lit> '+' <any letter> <rest'>", "1+lr"),
        (Abnf, "s = Int-Lit NAME", "1n"),
    ] {
        let file = GrammarFile::parse(text, notation).unwrap();
        assert!(file.grammar().is_err(), "{text}");
        let recognizer = file.with(&supplier).grammar().unwrap().compile().unwrap();
        assert_language(|input| recognizer.matches(input), &[sentence], &["", "_"]);
    }
}

#[test]
fn a_public_rule_is_told_how_to_get_an_entry_point() {
    for visibility in ["pub", "pub(crate)"] {
        let text = format!("s = n;\n{visibility} n = \"a\";");
        refuses(Macro, &text, "line 2, column 1", "= ThisGrammar::n;");
    }
    reads(Macro, "s = pub n; pub = 'p'; n = 'n';", &["pn"], &["n"]);
}

#[test]
fn saving_and_pasting_keep_the_grammar() {
    for text in [
        "s = \"a\", { t } ;\nt = \"b\"\n  | \"c\" ;\n",
        "S = \"a\" { T } .\nT = \"b\"\n  | \"c\" .\n",
        "s ::= \"a\" t*\nt ::= \"b\"\n  | \"c\"\n",
    ] {
        let curled = text.replace(" \"", " “").replace('"', "”");
        let forms = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            format!("\u{FEFF}{text}"),
            text.replace(' ', "\t"),
            text.replace(' ', "\u{A0}"),
            format!("```ebnf\n{text}```\n"),
        ];
        refuses(Ebnf, &curled, "line 1", "typographic quote");
        for form in forms {
            reads(Ebnf, &form, &["a", "acb"], &["b", ""]);
        }
    }
}

#[test]
fn prose_only_describes() {
    refuses(Abnf, "s = <DIGIT from 1 to 5>", "line 1, column 5", "prose");
    let [own, other] = ["port = \":\" <a service name>", "port = 1*DIGIT"]
        .map(|text| GrammarFile::parse(text, Abnf).unwrap());
    assert!(
        own.with(&other)
            .grammar()
            .unwrap_err()
            .to_string()
            .contains("prose")
    );
}

#[test]
fn each_reader_follows_its_source() {
    reads(
        Ebnf,
        "s ::= 'a'\n@pass [ ]+\n  | '#' [a-z]*",
        &["a"],
        &["#x"],
    );
    refuses(
        Bnf,
        "<s> ::= ( <s> ) | [ <s> ] | ε",
        "line 1, column 19",
        "a terminal or an operator",
    );
    reads(Bnf, "<s> ::= ( <s> ) | ε", &["(())", ""], &["("]);
    reads(Bnf, "<d> ::= 0 | 1 ; one bit", &["1"], &["1;onebit"]);
    reads(Macro, "s = 'a'i; i = \"!\";", &["A"], &["a!"]);
    reads(
        Macro,
        "/* a /* b */ c */ #[allow(dead_code)] s = \"\\u{4_1}\";",
        &["A"],
        &[""],
    );
    reads(Nltk, "S -> A->B\nA->B -> 'x'", &["x"], &[""]);
    let empty_word = grammar_core::Grammar::parse("S -> 'a' ''", Nltk)
        .unwrap()
        .compile()
        .unwrap();
    assert!(empty_word.matches(&["a", ""]) && !empty_word.matches(&["a"]));
    reads(Gbnf, "root ::= \"a\" [^]", &["a"], &["ab"]);
    reads(Gbnf, "root ::= \"a\rb\" [\n]", &["a\rb\n"], &["a\nb\n"]);
    reads(Gbnf, "root ::= x\nx ::= \"a\"\nx ::= \"b\"", &["b"], &["a"]);
    let wide: Vec<u8> = "言 ::= 'a'"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert!(
        GrammarFile::parse(wide, Ebnf)
            .unwrap()
            .grammar()
            .unwrap()
            .compile()
            .unwrap()
            .matches("a")
    );
}

#[test]
fn a_files_rules_read_back_in_the_macros_notation() {
    let file = GrammarFile::parse(
        "my-rule = a-b / A-B \"x\" / match\na-b = \"y\"\nmatch = \"z\"",
        Abnf,
    )
    .unwrap();
    let text: String = file.rules().map(|(_, rule)| rule).collect();
    reads(Macro, &text, &["y", "YX", "z"], &["x"]);
}

#[test]
fn counts_of_what_may_be_empty_get_a_verdict() {
    let cases = [
        (
            Gbnf,
            "root ::= line{1,1000}\nline ::= [^\\n]{0,200} \"\\n\"?",
            "a line of some words\n".repeat(490),
        ),
        (
            Abnf,
            "row = 1*2000cell\ncell = *200(ALPHA / DIGIT) [\",\"]",
            "alpha,beta,gamma,".repeat(600),
        ),
        (
            Gbnf,
            "root ::= ([a-z]* \" \"?){0,2000} \".\"",
            "abcde ".repeat(1700) + ".",
        ),
    ];
    for (notation, text, input) in cases {
        let recognizer = grammar_core::Grammar::parse(text, notation)
            .unwrap()
            .compile()
            .unwrap();
        let mut stream =
            recognizer.stream_with(grammar_core::Limits::new().work(0).work_per_symbol(5_000));
        assert_eq!(
            input
                .bytes()
                .try_for_each(|byte| stream.feed_bytes(&[byte]))
                .and(stream.finish()),
            Ok(()),
            "{text}"
        );
        assert!(
            recognizer.matches(&input) && !recognizer.matches(&input.repeat(3)),
            "{text}"
        );
    }
}
