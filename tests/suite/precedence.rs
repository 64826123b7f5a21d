//! Levels of operators, against a Pratt parser.

use grammar_core::{Count, Node, Tree};

use crate::reference::pratt::{Form, Grouping, Operator, Style, Table};
use crate::trees::parsed;
use crate::{rules, scale, seeded};

fn bracketed(node: Node<'_>, input: &str) -> String {
    let (mut text, mut at) = (String::from("["), node.range().start);
    for child in node.children() {
        text += &input[at..child.range().start];
        text += &bracketed(child, input);
        at = child.range().end;
    }
    text + &input[at..node.range().end] + "]"
}

/// Sentences of the table without its levels.
fn sentences(table: &Table, seed: u64) -> Vec<String> {
    let plain = rules(&table.notation(false));
    let of_length = |len| plain.random_sentences(seed, len).take(10);
    let all = [7, 12, 20].into_iter().flat_map(of_length);
    all.map(|sentence| sentence.to_string()).collect()
}

/// Compares the trees of `inputs`. Returns how many had none, how many had one, and how many more.
fn compare(table: &Table, inputs: &[String]) -> [usize; 3] {
    let text = table.notation(true);
    let (recognizer, mut outcomes) = (rules(&text).compile().unwrap(), [0; 3]);
    for input in inputs {
        let wanted = Vec::from_iter(table.parse(input));
        let may_refuse = table.0.iter().any(|it| it.grouping == Grouping::Nonassoc);
        assert!(!wanted.is_empty() || may_refuse, "{input}: {text}");
        let shown = |tree: Tree| bracketed(tree.root(), input);
        let mut trees = Vec::from_iter(recognizer.parses(input).into_iter().flatten().map(shown));
        trees.sort();
        assert_eq!(trees, wanted, "{input}: {text}");
        assert_eq!(recognizer.matches(input), !wanted.is_empty());
        if !wanted.is_empty() {
            assert!(wanted.contains(&shown(recognizer.parse(input).unwrap())));
            let count = Count::Exactly(wanted.len() as _);
            assert_eq!(recognizer.count_parses(input), Ok(count));
        }
        outcomes[wanted.len().min(2)] += 1;
    }
    outcomes
}

const PLAIN_FORMS: [Form; 4] = [Form::Prefix, Form::Postfix, Form::Infix, Form::Infix];
/// The forms whose words can lie far apart.
const WIDE_FORMS: [Form; 3] = [Form::Marked, Form::Between, Form::If];

/// Whether a word that closes an operand is also a sign, and a tail may be left out.
fn can_cross(table: &Table) -> bool {
    let closes = |it: &Operator| it.form == Form::Between && table.with_sign(it.words[1]).is_some();
    let has_tail = |it: &Operator| matches!(it.form, Form::Marked | Form::If);
    table.0.iter().any(closes) && table.0.iter().any(has_tail)
}

#[test]
fn the_one_tree_is_a_pratt_parsers_and_no_sentence_is_lost() {
    let narrow = [Form::Range, Form::Return, Form::Chain, Form::Juxtaposed];
    let all = [&PLAIN_FORMS[..], &WIDE_FORMS, &narrow].concat();
    let mostly_wide = [&WIDE_FORMS[..], &WIDE_FORMS, &PLAIN_FORMS[1..]].concat();
    let (mut below, mut totals) = (seeded(60), [0; 3]);
    for index in 0..300 * scale() {
        let forms = [&PLAIN_FORMS[..], &mostly_wide, &all, &all, &all][index % 5];
        let table = Table::random(forms, 1 + below(7), &mut below);
        let outcomes = compare(&table, &sentences(&table, index as u64));
        assert!(outcomes[2] == 0 || can_cross(&table), "{table:?}");
        totals = [0, 1, 2].map(|trees| totals[trees] + outcomes[trees]);
    }
    assert!(totals[0] > 100 && totals[1] > 5000, "{totals:?}");
}

#[test]
fn many_levels_of_every_kind_give_the_same_trees() {
    let mut below = seeded(61);
    let mut table = Table::random(&PLAIN_FORMS[..3], 36, &mut below);
    for (operator, sign) in table.0.iter_mut().zip((b'A'..=b'Z').chain(b'a'..)) {
        operator.words[0] = sign;
    }
    // Sentences of a few operators at a time often put one straight after another of its level.
    let mut inputs = Vec::new();
    for seed in 0..40 {
        let few = Table(Vec::from_iter((0..5).map(|_| table.0[below(36)])));
        inputs.extend(sentences(&few, seed));
    }
    let [refused, accepted, several] = compare(&table, &inputs);
    assert!(refused > 20 && accepted > 500, "{refused} {accepted}");
    assert_eq!(several, 0);
}

/// Checks that each tree is the only one for its text.
#[track_caller]
fn assert_trees(text: &str, trees: &[&str]) {
    let text = format!("{text} #[token] #[hidden] n = ['a'..='z']; #[skip] space = ' '+;");
    let recognizer = rules(&text).compile().unwrap();
    for wanted in trees {
        let input = wanted.replace(['[', ']'], "");
        let mut tree = bracketed(recognizer.parse(&input).unwrap().root(), &input);
        for letter in 'a'..='z' {
            tree = tree.replace(&format!("[{letter}]"), &letter.to_string());
        }
        assert_eq!(tree, *wanted);
        assert_eq!(
            recognizer.count_parses(&input),
            Ok(Count::Exactly(1)),
            "{input}"
        );
    }
}

#[test]
fn an_operand_ends_at_the_first_word_that_can_close_it() {
    assert_trees(
        r#"e = n > e "=" e > e "not"? "between" e "and" e > e ("and" | "&&") e > e "or" e;"#,
        &[
            "[[x between a and b] and [y = c]]",
            "[x not between [a or b] and c]",
            "[x between [a && b] and c]",
        ],
    );
    assert_trees(
        r#"e = n > e "(" e ** "," ")" > e "+" e > e "," e;"#,
        &["[[f(a, [b + c], d)], g]"],
    );
    assert_trees(
        r#"e = n > e "in" e > "let" n "=" e "in" e;"#,
        &["[let x = a in [b in c]]"],
    );
    // Here the first such word would leave the rest unread.
    assert_trees(r#"e = n | "|" e "|" > e "|" e;"#, &["[|[a | b]|]"]);
}

#[test]
fn a_sign_continues_an_expression_rather_than_start_a_juxtaposed_one() {
    for signs in [
        r#"> ("-" | "!") e > e ("+" | "-") e;"#,
        "> ['-' | '!'] e > e ['+' | '-'] e;",
        r#"> sign e > e add e; #[hidden] sign = "-" | "!"; #[hidden] add = "+" | "-";"#,
    ] {
        assert_trees(
            &format!("e = n > e e {signs}"),
            &["[a - b]", "[[f a] - [-[g b]]]", "[f [!a]]"],
        );
    }
}

#[test]
fn each_tail_goes_to_the_nearest() {
    assert_trees(
        r#"e = n > e "+" e > "if" e "then" e ("elif" e "then" e)* ("else" e)?;"#,
        &[
            "[if a then [if b then c elif d then f else [g + h]]]",
            "[if a then [x + [if b then c else d]] elif f then g]",
        ],
    );
    assert_trees(
        r#"e = n > "match" e "with" ("|" n "->" e)+;"#,
        &["[match a with | b -> c | d -> [match f with | g -> h | i -> j]]"],
    );
}

/// The first `&` either ends its operand, or lets `E` go to the nearest `I`. Some inputs allow only
/// the one and some only the other, and no context-free grammar can prefer one where both fit.
#[test]
fn a_closing_word_and_a_tail_that_cross_are_reported() {
    let operator = |level, form, words: &[u8; 3]| Operator {
        form,
        level,
        grouping: Grouping::Left,
        style: Style::Inline,
        words: *words,
    };
    let table = Table(vec![
        operator(0, Form::Between, b"B&_"),
        operator(1, Form::Infix, b"&__"),
        operator(2, Form::If, b"ITE"),
    ]);
    let inputs = ["I1T1BI1T1&1E1", "1BI1T1&1E1&1", "I1T1BI1T1&1E1&1"].map(String::from);
    assert_eq!(compare(&table, &inputs), [0, 2, 1]);
    let recognizer = rules(&table.notation(true)).compile().unwrap();
    assert_eq!(recognizer.ambiguities(&inputs[2]).unwrap().len(), 1);
    // Every sentence in which seven of these follow one another.
    let word = |index: usize| ["I1T", "1B", "1&", "1E"][index % 4];
    let sentence = |number: usize| (0..7).map(move |digit| word(number >> (2 * digit)));
    let mut all = Vec::from_iter((0..1 << 14).map(|it| String::from_iter(sentence(it)) + "1"));
    let plain = rules(&table.notation(false)).compile().unwrap();
    all.retain(|input| plain.matches(input));
    let [refused, one, several] = compare(&table, &all);
    assert!(
        refused == 0 && several > 0 && one > 20 * several,
        "{one} {several}"
    );
}

#[test]
fn both_ends_may_be_optional_or_repeated() {
    assert_trees(
        r#"e = n > "-" e > e "-" e > e? ".." e? > e ++ "," > (e "=")+ e;"#,
        &[
            "[[..], [a ..], [.. [b - c]], [a .. [-b]]]",
            "[a = [b, c] = d]",
        ],
    );
    assert_trees(
        r#"e = n > e e+ > e (("<" | "<=") e)+ > e "&&" e;"#,
        &["[[a < [f x y] <= c] && [c < d]]"],
    );
}

#[test]
fn an_operator_with_a_rule_of_its_own_keeps_its_node_and_its_value() {
    let text = "e = x > mul > add; x = 'x'; mul = e '*' e; add = e '+' e;";
    assert_eq!(
        parsed(text, "x+x*x"),
        "e(add(e(x(x)) e(mul(e(x(x)) e(x(x))))))"
    );
    grammar_macros::grammar! {
        grammar Chained {
            e -> i32 = digit:['0'..='9'] => { digit.parse().unwrap() }
                > product
                > first:e rest:("-" e)+ => { rest.iter().fold(first, |all, next| all - next) }
                > low:e "~" high:e? => { high.unwrap_or(100) - low };
            product -> i32 = a:e "*" b:e => { a * b };
        }
    }
    assert_eq!(Chained::value("9-2*3-1"), Ok(2));
    assert_eq!(Chained::value("2*2~9-1"), Ok(4));
    assert_eq!(Chained::value("9-1~"), Ok(92));
}

#[test]
fn a_loose_prefix_operator_may_follow_a_tight_infix_one() {
    let text = "e = ['a'..='c'] > e '*' e > e '+' e > #[nonassoc] e '<' e > '!' e;";
    assert_eq!(parsed(text, "a*!b+c"), "e(e(a) e(e(e(b) e(c))))");
    crate::assert_language(
        |input| rules(text).compile().unwrap().matches(input),
        &["a<!b<c"],
        &["a<b<c", "!a<b<c"],
    );
}

#[test]
fn levels_work_for_words_and_tokens() {
    grammar_macros::grammar! {
        grammar Words for [&str] { e = "x" > e "and" e > e "or" e; }
        grammar Tokens for [char] { e = ['x'] > #[right] e ['^'] e; }
    }
    let ranges = |tree: grammar_core::Tree| {
        tree.root()
            .children()
            .map(|node| node.range())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        ranges(Words::parse(&["x", "or", "x", "and", "x"]).unwrap()),
        [0..1, 2..5]
    );
    assert_eq!(
        ranges(Tokens::parse(&['x', '^', 'x', '^', 'x']).unwrap()),
        [0..1, 2..5]
    );
}
