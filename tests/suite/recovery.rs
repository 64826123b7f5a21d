//! Going on after errors: the repairs, and the trees and values that they give.

use std::ops::Range;

use grammar_core::{
    Chart, Error, ErrorKind, GrammarFile, InputKind, Limits, Node, Notation, Recognizer, Recovered,
    Tree,
};
use grammar_macros::grammar;

use crate::messages::Blocks;
use crate::reference::written::Written;
use crate::{inputs_for, random_grammars, rules, scale, seeded};

fn repaired(input: &str, errors: &[Error]) -> String {
    let mut text = input.to_owned();
    for edit in errors.iter().flat_map(Error::edits).rev() {
        text.replace_range(edit.range(), edit.text());
    }
    text
}

/// Children are in order and inside their parents, and the error nodes are what the edits remove.
fn assert_well_formed(tree: &Tree, input: &str, errors: &[Error], case: &str) {
    for node in tree.nodes() {
        assert_eq!(node.text(), Some(&input[node.range()]), "{case}");
        assert!(!node.is_missing() || node.range().is_empty(), "{case}");
        let ends = node
            .children()
            .flat_map(|child| [child.range().start, child.range().end]);
        let ends = [node.range().start]
            .into_iter()
            .chain(ends)
            .chain([node.range().end]);
        assert!(ends.is_sorted(), "{tree}{case}");
    }
    let removed = errors
        .iter()
        .flat_map(Error::edits)
        .map(|edit| edit.range());
    let passed_over = tree.nodes().filter(|node| node.is_error()).map(Node::range);
    assert!(
        passed_over.eq(removed.filter(|range| !range.is_empty())),
        "{tree}{case}"
    );
}

/// Checks all that recovery promises of any input, and returns the number of errors.
fn assert_sound(recognizer: &Recognizer, input: &str, grammar: &dyn std::fmt::Display) -> usize {
    let (verdict, errors) = (recognizer.check(input), recognizer.diagnose(input));
    let case = format!("{input:?}\n{errors:?}\n{grammar}");
    if errors.iter().any(|error| error.kind() == ErrorKind::Limit) {
        return 0;
    }
    let start = |error: &Error| (error.offset(), error.span());
    assert_eq!(
        errors.first().map(start),
        verdict.as_ref().err().map(start),
        "{case}"
    );
    assert!(
        errors.is_sorted_by(|one, next| one.span().start < next.span().start),
        "{case}"
    );
    assert!(errors.is_sorted_by_key(Error::offset), "{case}");
    let edits = errors.iter().flat_map(Error::edits);
    assert!(
        edits
            .flat_map(|edit| [edit.range().start, edit.range().end])
            .is_sorted(),
        "{case}"
    );
    let sentence = repaired(input, &errors);
    assert!(recognizer.matches(&sentence), "{sentence:?} from {case}");

    let recovered = recognizer.parse_recovering(input);
    assert_eq!(recovered.errors, errors, "{case}");
    let tree = recovered
        .output
        .unwrap_or_else(|| panic!("no tree for {case}"));
    assert_well_formed(&tree, input, &errors, &case);
    let kept = tree.nodes().filter(|node| !node.is_error()).map(Node::name);
    assert!(
        kept.eq(recognizer.parse(&sentence).unwrap().nodes().map(Node::name)),
        "{case}"
    );
    errors.len()
}

/// `sentence` with a few stretches replaced by others of its own, or by a stray letter.
fn damaged(sentence: &str, below: &mut impl FnMut(usize) -> usize) -> String {
    let mut damaged = Vec::from_iter(sentence.chars());
    let stock = Vec::from_iter(sentence.chars().chain(['a', 'ß']));
    for _ in 0..=below(4) {
        let at = below(damaged.len() + 1);
        let new = stock[below(stock.len())..].iter().copied().take(below(3));
        damaged.splice(at..damaged.len().min(at + below(4).pow(2)), new);
    }
    String::from_iter(damaged)
}

#[test]
fn repairs_of_plain_grammars_give_sentences() {
    let (mut below, mut errors) = (seeded(230), 0);
    for plain in random_grammars(231, 150 * scale()) {
        let grammar = plain.grammar();
        let Ok(recognizer) = grammar.compile() else {
            continue;
        };
        for sentence in grammar.random_sentences(7, 14).take(8) {
            let input = damaged(&sentence.to_string(), &mut below);
            errors += assert_sound(&recognizer, &input, &grammar);
        }
    }
    assert!(errors > 300, "{errors}");
}

#[test]
fn repairs_give_sentences_with_tokens_skips_and_look_ahead() {
    let (mut below, mut errors) = (seeded(232), 0);
    for round in 0..120 * scale() {
        let written = match round % 4 {
            0 => Written::random(true, &mut below),
            _ => Written::random_with_layout(&mut below),
        };
        let file = GrammarFile::parse(written.to_string(), Notation::Macro).unwrap();
        let inputs = inputs_for(&file.grammar().unwrap(), &mut below);
        let kind = [InputKind::Text, InputKind::Bytes][usize::from(round % 5 == 0)];
        let Ok(recognizer) = file.reading(kind).grammar().unwrap().compile() else {
            continue;
        };
        // Tokens can leave a language empty in ways that the compiler cannot see.
        if inputs.iter().any(|input| recognizer.check(input).is_ok()) {
            errors += inputs
                .iter()
                .map(|input| assert_sound(&recognizer, input, &written))
                .sum::<usize>();
        }
    }
    assert!(errors > 500, "{errors}");
}

const PROGRAM: &str = r#"let names = ["añil", "b", "c"]
fun total(items, start)
  for item in items do
    if item < 10 then
      start = start + weigh(item, 2)
    else
      warn("too large", item)
    end
    log(item)
  end
  show(start, names)
end
/* The rest only uses it. */
total([1, 2, 3], 0)
total([4, 5, 6], 1)
"#;

const OUTLINE: &str = r#"#![indentation]
    outline = entry*;
    entry = word+ ("(" word ** "," ")")? (":" NEWLINE INDENT entry+ DEDENT | NEWLINE);
    #[token] word = r"\w+"re;
    #[skip] space = " "+;"#;

const TEMPLATE: &str = r#"sum = (name | string) ++ "+";
    #[gaps()] string = "'" (text | hole)* "'";
    #[gaps(..)] hole = "${" sum "}";
    #[token] text = [^ '\'' | '$']+;
    #[token] name = ['a'..='z']+;
    #[skip] space = " "+;"#;

#[test]
fn repairs_of_damaged_programs_give_sentences() {
    let mut below = seeded(233);
    for (grammar, sentence) in [
        (include_str!("../grammars/blocks.grammar"), PROGRAM),
        (
            OUTLINE,
            "a b:\n  c (d,\n e)\n  f:\n    g\n    h\n  i\nj:\n  k\n",
        ),
        (TEMPLATE, "a + 'b ${ c + 'é${d}' } e' + f + '${g}'"),
    ] {
        let (recognizer, mut errors) = (rules(grammar).compile().unwrap(), 0);
        for _ in 0..100 * scale() {
            errors += assert_sound(&recognizer, &damaged(sentence, &mut below), &grammar);
        }
        assert!(errors > 50, "{errors}");
    }
}

#[test]
fn one_mistake_gets_its_authors_fix() {
    for (right, wrong) in [
        ("\"b\", ", "\"b\" "),
        ("item, 2)", "item, 2"),
        ("item, 2)", "item, 2))"),
        ("10 then", "10"),
        ("10 then", "10 then then"),
        ("10 then", "10 thne"),
        ("    end\n    log", "    log"),
        ("    log(item)\n  end", "    log(item)"),
        ("    log(item)\n", "    log(item) end\n"),
        ("large\"", "large"),
        ("\"too", "too"),
        ("log(item)", "log(item) §"),
    ] {
        let input = PROGRAM.replacen(right, wrong, 1);
        let errors = Blocks::diagnose(&input);
        let squeezed = |text: &str| text.split_whitespace().collect::<String>();
        assert_eq!(errors.len(), 1, "{wrong:?}: {errors:?}");
        assert_eq!(
            squeezed(&repaired(&input, &errors)),
            squeezed(PROGRAM),
            "{wrong:?}"
        );
    }
}

#[test]
fn a_keyword_in_place_of_a_name_is_replaced_whole() {
    let errors = Blocks::diagnose("let end = 1");
    let ranges = errors
        .iter()
        .flat_map(Error::edits)
        .map(|edit| edit.range());
    assert_eq!(Vec::from_iter(ranges), vec![4..7]);
}

#[test]
fn a_missing_name_is_not_spelt_as_an_unreserved_keyword() {
    grammar! {
        #[recover]
        grammar Sort {
            sort = name "order by" name;
            #[token] name = ['a'..='z']+;
            #[skip] space = " "+;
        }
    }
    for input in ["x order by", "x order", "x by y", "x order by 1"] {
        let text = repaired(input, &Sort::diagnose(input));
        let words = Vec::from_iter(text.split_whitespace());
        let is_plain = |word: &str| !["order", "by"].contains(&word);
        assert!(
            matches!(words[..], ["x", "order", "by", last] if is_plain(last)),
            "{text}"
        );
    }
}

#[test]
fn a_repair_that_only_adds_white_space_says_so() {
    grammar! {
        #[recover]
        grammar Hex { hex = "0x" digits; #[token] digits = ['0'..='9']+; #[skip] space = " "+; }
    }
    let errors = Hex::diagnose("0x4");
    let advice = errors[0].edits().next().unwrap().to_string();
    assert_eq!(advice, "put white space beside `0x` at line 1");
}

#[test]
fn later_errors_have_the_places_of_the_input() {
    let input = "f(a b)\nx = = 1\nwhile x do\n  y = 1";
    let errors = Blocks::diagnose(input);
    assert_eq!(
        Vec::from_iter(errors.iter().map(ToString::to_string)),
        [
            "line 1, column 5: expected `,` or `)` to close `(` at line 1, found `b`",
            "line 2, column 5: expected value, found `=`",
            "line 4, column 8: expected `end` to close `while` at line 3, found the end of the input",
        ]
    );
    assert_eq!(&input[errors[2].opener().unwrap()], "while");
    assert_eq!(
        repaired(input, &errors),
        "f(a, b)\nx =  1\nwhile x do\n  y = 1 end"
    );
}

#[test]
fn indentation_is_repaired_as_white_space() {
    let outlines = rules(OUTLINE).compile().unwrap();
    for (input, sentence) in [
        ("a:\n    b\n   c\n    d\n", "a:\n    b\n    c\n    d\n"),
        ("a\n  b\nc\n", "a\nb\nc\n"),
        ("a:\n  b (c\n  d\ne\n", "a:\n  b (c)\n  d\ne\n"),
        ("a:\n  ) b\n  c\n", "a:\n  b\n  c\n"),
    ] {
        let errors = outlines.diagnose(input);
        assert_eq!((errors.len(), &*repaired(input, &errors)), (1, sentence));
    }
}

#[test]
fn trees_show_what_is_missing_and_what_is_passed_over() {
    let tree = Blocks::parse_recovering("let = 1\nx = [1, 2]]")
        .output
        .unwrap();
    let marked = tree
        .nodes()
        .filter(|node| node.is_missing() || node.is_error());
    assert_eq!(
        Vec::from_iter(marked.map(|node| format!("{node:?}"))),
        ["name 3..3 (missing)", "error 18..19"]
    );
    let Recovered { output, errors } = Blocks::parse_recovering(PROGRAM);
    assert_eq!((output, errors), (Blocks::parse(PROGRAM).ok(), Vec::new()));
}

#[test]
fn after_a_hundred_errors_the_rest_is_one_node() {
    let input = "f(a b)\nx = 1\n".repeat(150);
    let Recovered { output, errors } = Blocks::parse_recovering(&input);
    assert_eq!(errors.len(), 101);
    assert!(
        errors[100]
            .to_string()
            .starts_with("line 201, column 5: there are more errors")
    );
    let tree = output.unwrap();
    let passed_over = tree.nodes().filter(|node| node.is_error()).map(Node::range);
    assert!(passed_over.eq(std::iter::once(errors[100].span().start..input.len())));
    assert!(Blocks::matches(&repaired(&input, &errors)));
}

#[test]
fn floods_of_brackets_and_junk_get_a_repair() {
    for piece in ["(", ")", "f(", "do ", "§", "\"", "/*"] {
        let input = format!("x = {}", piece.repeat(20_001));
        let Recovered { output, errors } = Blocks::parse_recovering(&input);
        assert!(
            output.is_some() && !errors.is_empty(),
            "{piece}: {errors:?}"
        );
        assert!(Blocks::matches(&repaired(&input, &errors)), "{piece}");
    }
}

#[test]
fn past_a_limit_there_is_no_tree() {
    let input = format!("f(a b) x = {}1{}", "[".repeat(5000), "]".repeat(5000));
    let mut chart = Chart::with_limits(Limits::new().memory(20_000));
    let Recovered { output, errors } = Blocks::parse_recovering_with(&mut chart, &input);
    let kinds = Vec::from_iter(errors.iter().map(Error::kind));
    assert_eq!(
        (output, kinds),
        (None, vec![ErrorKind::Unexpected, ErrorKind::Limit])
    );
}

#[derive(Debug, PartialEq)]
enum Item<'a> {
    Pair(&'a str, Vec<u8>),
    Broken(Range<usize>),
}

grammar! {
    #[recover]
    grammar Items {
        items -> Vec<Item<'input>> = item*;
        #[fallback(|m| Item::Broken(m.range()))]
        item -> Item<'input> = "let" key:name "=" values:byte ++ "," ";" => { Item::Pair(key, values) };
        #[fallback(0)]
        byte -> u8 = number | "(" byte ")" > a:byte "+" b:byte => { a.checked_add(b).ok_or("too large")? };
        number -> u8 = n:digits => { n.parse()? };
        #[token] digits = ['0'..='9']+;
        #[token] name = ['a'..='z']+ - "let";
        #[skip] space = " "+;
    }

    #[recover]
    grammar Number = Items::number;
}

#[test]
fn the_innermost_fallback_takes_a_failure() {
    let input = "let a = 1, 300, 2 3; let = 4, 5; let b = 6, (200 + 100), 7 + (8;";
    let Recovered { output, errors } = Items::value_recovering(input);
    let items = [
        Item::Pair("a", vec![1, 0, 2, 3]),
        Item::Broken(21..32),
        Item::Pair("b", vec![6, 0, 15]),
    ];
    assert_eq!(output.unwrap(), items);
    let found = errors
        .iter()
        .map(|error| (error.kind(), &input[error.span()]));
    let (invalid, unexpected) = (ErrorKind::Invalid, ErrorKind::Unexpected);
    assert_eq!(
        Vec::from_iter(found),
        [
            (invalid, "300"),
            (unexpected, "3"),
            (unexpected, "="),
            (invalid, "200 + 100"),
            (unexpected, ";")
        ]
    );
}

#[test]
fn without_a_fallback_there_is_no_value() {
    for (input, kind) in [("300", ErrorKind::Invalid), ("", ErrorKind::Incomplete)] {
        let Recovered { output, errors } = Number::value_recovering(input);
        assert_eq!(
            (output, Vec::from_iter(errors.iter().map(Error::kind))),
            (None, vec![kind])
        );
    }
    assert_eq!(Number::value_recovering("7 =").output, Some(7));
}

#[test]
fn value_itself_takes_no_fallback() {
    assert_eq!(Items::value("let a = 300;").unwrap_err().span(), 8..11);
    assert_eq!(
        Items::value("let a = 1;").unwrap(),
        [Item::Pair("a", vec![1])]
    );
}

#[derive(Debug, PartialEq)]
enum Mine {
    Syntax(usize),
    Zero,
}

impl From<Error> for Mine {
    fn from(error: Error) -> Self {
        Self::Syntax(error.offset())
    }
}

enum Token {
    Number(u8),
    Open,
    Close,
    Comma,
}

grammar! {
    #[recover]
    #[error(Mine)]
    grammar Tokens for [Token] {
        list -> Vec<u8> = [Token::Open] number ++ [Token::Comma] [Token::Close];
        #[fallback(99)]
        number -> u8 = [Token::Number(n)] => { Some(*n).filter(|&n| n != 0).ok_or(Mine::Zero)? };
    }

    #[recover]
    grammar Words for [&str] {
        s = "the" ("cat" | "dog") "sees" "the" ("cat" | "dog");
    }
}

#[test]
fn tokens_and_words_are_repaired_by_index() {
    use Token::{Close, Number, Open};
    let Recovered { output, errors } =
        Tokens::value_recovering(&[Open, Number(0), Number(2), Close]);
    assert_eq!(
        (output, errors),
        (Some(vec![99, 2]), vec![Mine::Zero, Mine::Syntax(2)])
    );
    assert_eq!(
        Tokens::value_recovering(&[Open, Close]).output,
        Some(vec![99])
    );
    let errors = Tokens::diagnose(&[Open, Number(1), Token::Comma, Number(2)]);
    assert_eq!(
        errors[0].edits().next().unwrap().to_string(),
        "insert `Token::Close` at index 4"
    );

    let Recovered { output, errors } = Words::parse_recovering(&["the", "cat", "the", "dog"]);
    let edits = errors.iter().flat_map(Error::edits);
    assert!(
        edits
            .map(|edit| (edit.range(), edit.text()))
            .eq([(2..2, "sees")])
    );
    assert_eq!(output.unwrap().root().text(), Some("the cat the dog"));
}
