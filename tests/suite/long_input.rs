//! The loops that only long input reaches, against input that is built from known parts.

use std::ops::Range;

use grammar_core::__compiler::Tuning;
use grammar_core::{Chart, Tree};

use crate::{rules, seeded};

/// A token's rule and its range.
type Token = (&'static str, Range<usize>);

grammar_macros::grammar! {
    grammar Soup {
        soup -> Vec<Token> = item*;
        item -> Token = word => |m| { ("word", m.range()) }
            | number => |m| { ("number", m.range()) }
            | text => |m| { ("text", m.range()) }
            | sign => |m| { ("sign", m.range()) };
        #[token] word = ['a'..='z' | 'α'..='ω']+;
        #[token] number = r"[0-9]+(\.[0-9]+)?"re;
        #[token] text = r#""([^"\\\x01]|\\")*""#re;
        #[token] sign = "," | "<" | "<=" | "..";
        #[skip] space = [' ' | '\n']+;
        #[skip] comment = "#" [^ '\n' | '\x01']* "\n";
    }
}

/// At least `len` bytes of tokens. Strings and comments look like tokens inside, which misleads a
/// scanner that starts in the middle of one. `rarity` is that of the parts that stop a quick scan.
fn soup(below: &mut impl FnMut(usize) -> usize, len: usize, rarity: usize) -> (String, Vec<Token>) {
    let (mut text, mut tokens) = (String::new(), Vec::<Token>::new());
    let inside = ["ab, 12<", ",", "7", " "][below(4)];
    while text.len() < len {
        let (rule, part) = match below(4) {
            _ if below(rarity) == 0 => [
                ("word", "aβγ".to_owned()),
                ("sign", "..".to_owned()),
                ("number", "12.5".to_owned()),
                ("text", format!("\"{}\"", inside.repeat(600))),
            ][below(4)]
            .clone(),
            0 => ("word", "quartz"[below(6)..].to_owned()),
            1 => ("number", ["0", "12", "2026"][below(3)].to_owned()),
            2 => ("sign", [",", "<", "<="][below(3)].to_owned()),
            _ => {
                let escape = ["", "\\\"", "#"][below(3)];
                ("text", format!("\"{}{escape}\"", inside.repeat(below(4))))
            }
        };
        if tokens.last().is_some_and(|last| last.0 == rule) || below(9) == 0 {
            text += [" ", "\n", "# \"a\n"][below(3)];
        }
        tokens.push((rule, text.len()..text.len() + part.len()));
        text += &part;
    }
    (text, tokens)
}

#[test]
fn a_scanner_finds_the_tokens_that_long_text_was_built_from() {
    let mut below = seeded(61);
    for rarity in [30, 1000, 5000, usize::MAX].repeat(8) {
        let (text, tokens) = soup(&mut below, 60_000, rarity);
        assert_eq!(Soup::value(&text).as_ref(), Ok(&tokens));

        let mut stream = Soup::stream();
        let cut = text.floor_char_boundary(below(text.len()));
        stream.feed(&text[..cut]).unwrap();
        stream.feed(&text[cut..]).unwrap();
        assert_eq!(stream.finish(), Ok(()));

        for _ in 0..8 {
            let at = tokens[below(tokens.len())].1.start;
            let damaged = format!("{}\x01{}", &text[..at], &text[at..]);
            assert_eq!(Soup::check(&damaged).unwrap_err().offset(), at);
            assert_eq!(Soup::value(&damaged).unwrap_err().offset(), at);
        }
    }
}

#[test]
fn a_tree_with_a_node_for_each_symbol_is_the_general_parsers() {
    let recognizer = rules(
        r#"list = (item | gap)*; item = letter+ | "(" list ")"; gap = " "+;
           letter = ['a'..='z'] | greek; greek = ['α'..='ω'];"#,
    );
    let recognizer = recognizer.compile().unwrap();
    let nodes = |tree: Tree| -> Vec<_> {
        tree.nodes()
            .map(|node| (node.name().to_owned(), node.range()))
            .collect()
    };
    let mut below = seeded(62);
    let parts = ["ab ", "(c) ", "((x y)()) ", "βa  ", "(((((q)))))"];
    let text: String = (0..5000).map(|_| parts[below(parts.len())]).collect();
    assert!(text.len() > 20_000);
    let mut general = Chart::new().tuned(Tuning {
        threads: false,
        ..Tuning::default()
    });
    assert_eq!(
        nodes(recognizer.parse(&text).unwrap()),
        nodes(recognizer.parse_with(&mut general, &text).unwrap())
    );
}

grammar_macros::grammar! {
    grammar Fields {
        line -> Vec<&'input str> = field ++ ",";
        field -> &'input str = " "* "'" t:([^ '\'']*) "'" => { t } | n:(['0'..='9']+) => { n };
    }
}

#[test]
fn values_have_their_whole_text_after_runs_of_any_length() {
    let mut below = seeded(63);
    let (mut fields, mut written) = (Vec::new(), Vec::new());
    for len in (0..200).cycle().take(600) {
        let quoted: String = (0..len).map(|_| ['a', ',', 'é', '港'][below(4)]).collect();
        let number = "7".repeat(len + 1);
        written.extend([
            format!("{}'{quoted}'", " ".repeat(below(70))),
            number.clone(),
        ]);
        fields.extend([quoted, number]);
    }
    assert_eq!(Fields::value(&written.join(",")).unwrap(), fields);
}
