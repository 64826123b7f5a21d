//! `grammar ambiguities` and `grammar explain`.

use crate::{TIME, assert_says, folder, run};

const SUMS: (&str, &[u8]) = (
    "sums.grammar",
    b"#![unambiguous]\ns = e ++ ';';\ne = e '+' e | e '*' e | '1';\n#[skip] w = '\\n';",
);

#[test]
fn ambiguities_are_grouped_and_placed() {
    let here = folder(
        "ambiguities",
        &[
            SUMS,
            ("a.txt", b"1+1;\n1;1+1+1;\n1*1*1;1+1+1"),
            ("plain.txt", b"1+1"),
            ("broken.txt", b"1+"),
        ],
    );
    let says = |files: &[&str], code: i32, part: &str| {
        let arguments = [&["ambiguities", "-g", "sums.grammar"], files].concat();
        assert_says(&here, &arguments, code, part);
    };
    let sums = "a.txt:2:3: two readings in the rule `e`\n  chosen: [1+1]+1  as e\n  other:  1+[1+1]  as e\nnote: 2 places";
    says(&["plain.txt", "a.txt"], 1, sums);
    says(&["a.txt"], 1, "a.txt:3:1: two readings");
    says(&["a.txt"], 1, "note: `e` is at sums.grammar:3:1\n");
    says(&["plain.txt"], 0, "no input has two readings");
    says(&["broken.txt"], 1, "broken.txt: line 1, column 3");
    says(
        &[],
        1,
        "sums.grammar:3:1: the grammar is ambiguous: \"1+1+1\"",
    );
    assert_says(
        &here,
        &["check", "-g", "sums.grammar"],
        2,
        "sums.grammar:3:1",
    );
}

#[test]
fn explain_names_the_rule_and_the_place_that_are_slow() {
    let here = folder(
        "explain",
        &[
            TIME,
            (
                "loop.grammar",
                b"s = ('a' | '\\n' | '[' c ']')*; c = c | 'x';",
            ),
            ("input.txt", b"aaaa\naa[x]aaaa"),
        ],
    );
    assert_says(
        &here,
        &["explain", "-g", "time.abnf"],
        0,
        "a finite automaton",
    );
    let arguments = ["explain", "-g", "loop.grammar", "input.txt"];
    assert_says(&here, &arguments, 0, "`c`: a rule can derive just itself\n");
    assert_says(&here, &arguments, 0, "% in `c`, at input.txt:2:");
    assert_says(&here, &arguments, 0, "ns a byte");
}

#[test]
fn explain_lists_the_rules_that_the_parser_cannot_follow_and_no_others() {
    let lexicon = "#[token] n = ['a'..='c']+; #[skip] space = ' '+;";
    for (rules, wanted) in [
        (
            r#"s = e ++ ";"; e = n > "*" e > e "**" e > e "*" e;"#,
            "parser\n  `e`: tokens of several lengths fit\n",
        ),
        (
            r#"p = s*; s = "if" n s ("else" s)? | n ";";"#,
            "`s`: the open readings differ",
        ),
        // One symbol of look-ahead decides this from the bottom up, but not from the top down.
        (
            "s = '(' s ')' | '(' '(' t ']' | '.'; t = '(' '(' t ']' | '!';",
            "the open readings differ",
        ),
        // No fixed look-ahead decides this, and the automaton follows both readings.
        ("s = x ++ ',' '=' n | y ++ ','; x = n; y = n;", "none did"),
    ] {
        let text = format!("{rules} {lexicon}");
        let here = folder("slow rules", &[("g.grammar", text.as_bytes())]);
        assert_says(&here, &["explain", "-g", "g.grammar"], 0, wanted);
    }
}

#[test]
fn explain_counts_the_tables_of_the_lexer_apart() {
    let words = Vec::from_iter((0..400).map(|number| format!("\"k{}\"", number * 7919)));
    let text = format!(
        "s = k*; #[token] k = {}; #[skip] w = ' ';",
        words.join(" | ")
    );
    let here = folder("sizes", &[("g.grammar", text.as_bytes())]);
    let (_, text) = run(&here, &["explain", "-g", "g.grammar"], b"");
    let size = |rest: &str| rest.split(' ').next().unwrap().parse::<usize>().unwrap();
    let sizes = Vec::from_iter(text.split("tables: ").skip(1).map(size));
    assert!(matches!(sizes[..], [0..8, 0..8, (16..)]), "{text}");
}

#[test]
fn explain_promises_linear_time_only_where_no_tokens_are_rivals() {
    for (opener, wanted) in [("<<", "time:   linear\n"), ("((", "the CYK chart")] {
        let text = format!("s = '(' s ')' | \"{opener}\" s ']' | '.'; #[skip] w = ' ';");
        let here = folder("linear", &[("g.grammar", text.as_bytes())]);
        assert_says(&here, &["explain", "-g", "g.grammar"], 0, wanted);
    }
}
