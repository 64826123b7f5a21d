//! Flags, input and help.

use crate::{TIME, assert_says, command, folder, run};

#[test]
fn slips_on_the_command_line_are_named() {
    let here = folder(
        "slips",
        &[("g.grammar", br#"s = "-"* ("x" | "1" | "to do");"#)],
    );
    let says = |more: &[&str], code, part| {
        assert_says(
            &here,
            &[&["test", "-g", "g.grammar"], more].concat(),
            code,
            part,
        );
    };
    says(&["--fiel"], 2, "--file");
    says(&["--strat", "s", "x"], 2, "--start");
    says(&["-q"], 2, "`-q` is no flag");
    says(&["--", "-q"], 1, "rejected");
    for input in [&["-x"][..], &["-1"], &["--1"], &["--", "--x"], &["--to do"]] {
        says(input, 0, "accepted");
    }
    says(&["--skip", " ", "x"], 2, r#"--skip '" "'"#);
    says(&["--ignore-case=nope", "x"], 2, "`nope`");
    says(&["--exact-case=X", "x"], 2, "`X`");
    says(
        &["--ignore-case=x", "--exact-case=1", "x"],
        2,
        "cannot list",
    );
    says(&["--ignore-case=X,do", "X"], 0, "accepted");
}

#[test]
fn standard_input_is_read_as_it_is() {
    let here = folder("input", &[TIME]);
    let test = |input: &[u8]| run(&here, &["test", "-g", "time.abnf", "-f", "-"], input);
    assert_eq!(test(b"12:00"), (0, "accepted\n".into()));
    for (input, part) in [
        (&b"12:00\n"[..], "last line break"),
        (b"12:00\r\n", "last line break"),
        ("\u{FEFF}12:00".as_bytes(), "found a byte-order mark"),
        ("12:\u{A0}00".as_bytes(), "found a no-break space"),
        (b"\xFF\xFE1\0", "UTF-16"),
    ] {
        let (code, text) = test(input);
        assert!(code == 1 && text.contains(part), "{text}");
    }
    assert!(!test(b"12:0\n").1.contains("last line break"));
}

#[test]
fn one_tree_needs_no_forest() {
    let sums = vec!["1"; 3000].join("+");
    let here = folder("tree", &[("g.grammar", br#"#[hidden] s = s "+" s | "1";"#)]);
    assert_says(
        &here,
        &["trees", "-g", "g.grammar", "-n", "1", "1+1+1"],
        0,
        "// tree 1 of 2\n",
    );
    let here = folder(
        "tree",
        &[("g.grammar", br#"s = part*; #[hidden] part = ("1" | "+")+;"#)],
    );
    assert_says(
        &here,
        &["trees", "-g", "g.grammar", "-n", "1", &sums],
        0,
        "// tree 1\ns 0..5999",
    );
}

#[test]
fn flags_give_a_file_its_layout() {
    let here = folder(
        "layout",
        &[(
            "let.ebnf",
            b"s = 'let', name, ['in', name];\nname = 'a'..'z', {'a'..'z'};",
        )],
    );
    assert_says(
        &here,
        &["check", "-g", "let.ebnf"],
        0,
        "read as ISO 14977 EBNF",
    );
    assert_says(&here, &["check", "-g", "let.ebnf"], 0, "`#[skip(");
    let spaced = [
        "test", "-g", "let.ebnf", "--skip", "\" \"", "--tokens", "name",
    ];
    for (flag, input, code) in [
        ("--maximal-munch", "let ab in c", 0),
        ("--maximal-munch", "let a b", 1),
        ("--ignore-case", "LET a IN b", 0),
        ("--ignore-case=let", "LET a IN b", 1),
        ("--exact-case=let", "let a IN b", 0),
        ("--exact-case=let", "LET a", 1),
    ] {
        assert_eq!(
            run(&here, &[&spaced[..], &[flag, input]].concat(), b"").0,
            code,
            "{flag} {input}"
        );
    }
}

#[test]
fn errors_are_underlined_by_width() {
    let here = folder(
        "width",
        &[
            (
                "s.grammar",
                "s = w w; #[token] w = r\"\\w+\"re; #[skip] t = '\\t';".as_bytes(),
            ),
            ("bad.ebnf", "港 ::= '港' ^".as_bytes()),
        ],
    );
    assert_says(
        &here,
        &["test", "-g", "s.grammar", "港口\ta\t地图"],
        1,
        "\n1 | 港口    a    地图\n  |              ^^^^\n",
    );
    assert_says(
        &here,
        &["check", "-g", "bad.ebnf"],
        2,
        "\n1 | 港 ::= '港' ^\n  |             ^",
    );
    let is_coloured = |variables: &[(&str, &str)]| {
        command(&here, &["test", "x"])
            .envs(variables.iter().copied())
            .output()
            .unwrap()
            .stderr
            .contains(&0x1B)
    };
    assert!(
        is_coloured(&[("CLICOLOR_FORCE", "1")])
            && !is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")])
            && !is_coloured(&[])
    );
}

#[test]
fn help_has_examples_and_there_are_completions() {
    let here = folder("help", &[TIME]);
    for name in [
        "check",
        "passes",
        "test",
        "trees",
        "count",
        "generate",
        "html",
        "find",
        "emit",
        "completions",
    ] {
        assert_says(&here, &["--help"], 0, &format!("\n  grammar {name} "));
        assert_says(
            &here,
            &[name, "--help"],
            0,
            &format!("Example:\n  grammar {name} "),
        );
    }
    assert_says(&here, &["completions", "bash"], 0, "--maximal-munch");
}

#[test]
fn a_flag_may_touch_its_value() {
    let here = folder(
        "touching",
        &[("g.grammar", br#"s = s s | ['-' | 'n' | '1'];"#)],
    );
    let trees = |more: &[&str]| {
        let (_, text) = run(
            &here,
            &[&["trees", "-g", "g.grammar"], more].concat(),
            b"1111",
        );
        text.lines().filter(|line| line.starts_with("//")).count()
    };
    assert_eq!(trees(&["-n3", "1111"]), 3);
    assert_eq!(trees(&["-n1"]), 1);
    assert_eq!(trees(&["--", "-n1"]), 2);
}
