//! Levels of operators, against a Pratt parser.

use grammar_core::{Count, Node};

use crate::reference::pratt::{Form, Grouping, Table};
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

/// Compares trees on sentences of the table without its levels. Returns how many were refused, and
/// how many accepted.
fn compare(table: &Table, seed: u64) -> [usize; 2] {
    let text = table.notation(true);
    let recognizer = rules(&text).compile().unwrap();
    let (plain, mut verdicts) = (rules(&table.notation(false)), [0; 2]);
    let of_length = |len| plain.random_sentences(seed, len).take(10);
    for sentence in [7, 12, 20].into_iter().flat_map(of_length) {
        let input = sentence.to_string();
        let wanted = table.parse(&input);
        let may_refuse = table.0.iter().any(|it| it.grouping == Grouping::Nonassoc);
        assert!(wanted.is_some() || may_refuse, "{input}: {text}");
        let tree = recognizer.parse(&input).ok();
        let tree = tree.map(|tree| bracketed(tree.root(), &input));
        assert_eq!(tree, wanted, "{input}: {text}");
        assert_eq!(recognizer.matches(&input), wanted.is_some());
        assert_eq!(
            recognizer.count_parses(&input).ok(),
            wanted.as_ref().map(|_| Count::Exactly(1)),
            "{input}: {text}"
        );
        verdicts[usize::from(wanted.is_some())] += 1;
    }
    verdicts
}

const PLAIN_FORMS: [Form; 4] = [Form::Prefix, Form::Postfix, Form::Infix, Form::Infix];

#[test]
fn the_one_tree_is_a_pratt_parsers_and_no_sentence_is_lost() {
    let others = [
        Form::Range,
        Form::Return,
        Form::Chain,
        Form::Marked,
        Form::Juxtaposed,
        Form::Between,
        Form::If,
    ];
    let all = [&PLAIN_FORMS[..], &others].concat();
    let (mut below, mut refused, mut accepted) = (seeded(60), 0, 0);
    for index in 0..240 * scale() {
        let forms = if index % 4 == 0 {
            &PLAIN_FORMS[..]
        } else {
            &all
        };
        let table = Table::random(forms, 1 + below(6), &mut below);
        let verdicts = compare(&table, index as u64);
        refused += verdicts[0];
        accepted += verdicts[1];
    }
    assert!(refused > 100 && accepted > 5000, "{refused} {accepted}");
}

#[test]
fn many_levels_of_every_kind_give_the_same_trees() {
    let mut below = seeded(61);
    let mut table = Table::random(&PLAIN_FORMS[..3], 36, &mut below);
    for (operator, sign) in table.0.iter_mut().zip((b'A'..=b'Z').chain(b'a'..)) {
        operator.words[0] = sign;
        if operator.grouping == Grouping::Nonassoc {
            operator.grouping = Grouping::Left;
        }
    }
    assert_eq!(compare(&table, 0), [0, 30]);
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
