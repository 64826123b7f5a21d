//! The examples, run as a user runs them.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

fn start(example: &str, arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO"));
    command
        .args(["run", "--quiet", "--example", example, "--"])
        .args(arguments);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Checks the exit code, and that the output has `wanted`. Returns the output.
#[track_caller]
fn run(example: &str, arguments: &[&str], input: &str, code: i32, wanted: &str) -> String {
    let mut child = start(example, arguments);
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(
        output.status.code() == Some(code) && text.contains(wanted),
        "{}\n{text}",
        output.status
    );
    text
}

fn saved(name: &str, text: &str) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn json() {
    let (good, bad) = (
        saved("good.json", "[1, {\"é\": null}]\n"),
        saved("bad.json", "{\r\n  \"a\": true]"),
    );
    run("json", &[], "", 0, "valid JSON");
    run(
        "json",
        &[&good, &bad],
        "",
        1,
        "bad.json: line 2, column 12: expected '\\t', '\\n', '\\r', ' ', ',' or '}', found ']'",
    );
    run(
        "json",
        &["no such file", &bad, &good],
        "",
        2,
        "good.json: valid JSON",
    );
}

#[test]
fn schedule_tokens_and_calculator() {
    run("schedule", &["Mon-Fri 12:00"], "", 0, "is a schedule");
    run(
        "schedule",
        &["Mon 12:60"],
        "",
        1,
        "column 8: expected '0'..='5'",
    );
    run("tokens", &[], "", 0, "17 tokens");
    run(
        "tokens",
        &["let x 1"],
        "",
        1,
        "byte 6: expected `Mark(\"=\")`",
    );
    run("calculator", &[], "", 0, "= 2\n");
    run("calculator", &["8/2/ "], "", 1, "column 6");
}

#[test]
fn complete() {
    let answers = "a prefix; add \"eft\"; next: ';' or end of input\nwhole; next: '0'..='9', ';' or end of input\nno: line 1, column 2: expected 'o', found 'x'\n";
    run("complete", &[], "turn l\nforward 1\r\nfx", 0, answers);
}

#[test]
fn explore() {
    run("explore", &[], "", 0, "6 rules, starting at `sum`");
    run(
        "explore",
        &["check", "--ambiguity", "5"],
        "",
        0,
        "ambiguous: \"0+0+0\"",
    );
    run("explore", &["passes"], "", 0, "// In Chomsky normal form");
    run("explore", &["test"], "1+f(2,)", 1, "1 | 1+f(2,)\n");
    run("explore", &["count", "1+2+3+4"], "", 0, "5\n");
    run(
        "explore",
        &["trees", "--dot", "1+2+3"],
        "",
        0,
        "// tree 2 of 2\ndigraph",
    );
    run(
        "explore",
        &["generate", "-n", "2", "-g", "tests/grammars/pets.cfg"],
        "",
        0,
        "[\"it\", \"barks\"]",
    );
    run(
        "explore",
        &[
            "test",
            "-g",
            "tests/grammars/greeting.abnf",
            "-w",
            "tests/grammars/names.abnf",
            "Hi you",
        ],
        "",
        0,
        "accepted",
    );
    run(
        "explore",
        &["check", "-g", "tests/grammars/greeting.abnf"],
        "",
        2,
        "greeting.abnf:5:15: `<name, see the other file>` is prose",
    );
    run(
        "explore",
        &["check", "-g", "no such file.abnf"],
        "",
        2,
        "cannot read",
    );
    run("explore", &["--no-such-flag"], "", 2, "Usage");
}

#[test]
fn explore_survives_a_closed_pipe() {
    let mut child = start("explore", &["generate", "-n", "100000000"]);
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn the_page_keeps_the_users_text_as_text() {
    let grammar = saved(
        "a&b.cfg",
        "S -> x<blink> '<script>' | S '</svg>&amp;'\nx<blink> -> '\"><img>'",
    );
    let page = run(
        "explore",
        &["html", "-g", &grammar, "\"><img> <script> </svg>&amp;"],
        "",
        0,
        "<h1>a&amp;b.cfg</h1>",
    );
    assert!(
        ["<blink", "<script", "<img", "src=", "</svg>&"]
            .iter()
            .all(|markup| !page.contains(markup))
    );
    assert!(
        [
            "<svg",
            "<ins>",
            "<del>",
            "class=node",
            "<td><b>",
            "&lt;script&gt;"
        ]
        .iter()
        .all(|part| page.contains(part))
    );
}

#[test]
fn address_and_interpreter() {
    run("address", &[], "", 0, "host: \"broker.example\"");
    run("address", &["amqp://a:b"], "", 1, "column 10");
    run("interpreter", &[], "", 0, "21\n34\n55\n");
    for (program, message) in [
        (
            "let x = 1;\nprint x +;",
            "line 2, column 10: expected an expression, found `;`",
        ),
        ("print 1 + sum;", "`sum` has no `let`"),
        ("print 1 + 2 / 0;", "divides by zero"),
        ("print (1;\nprint sum;", "insert `)` at line 1"),
        ("print (1;\nprint sum;", "`sum` has no `let`"),
        ("print 1; /* why", "unclosed comment"),
    ] {
        run("interpreter", &[program], "", 1, message);
    }
}

#[test]
fn script() {
    let output = run(
        "script",
        &[],
        "",
        0,
        "row 1: 1 2 3\nrow 2: 2 4 6\nrow 3: 3 6 9\n",
    );
    assert!(output.ends_with("Raw text keeps \"quotes\", ${holes} and ]] too.\n"));
}

#[test]
fn formatter() {
    let messy = "// head\nfn  f(a,b){if a<b{return -a;}// low\nelse{\n\n\nlet c=f(a,/* x */b)*(1+2);\n// end\n}}";
    let neat = "// head\nfn f(a, b) {\n    if a < b {\n        return -a;\n    } // low\n    else {\n\n        \
                let c = f(a, /* x */ b) * (1 + 2);\n        // end\n    }\n}\n";
    assert_eq!(run("formatter", &[], messy, 0, ""), neat);
    run("formatter", &[], "let = 1;", 1, "column 5");

    // Every kind of gap, after every token in turn.
    let tokens = "fn f ( a , b ) { if a { } else { let c = - g ( ) * 2 ; } return \"s\" ; }";
    let gaps = [
        " ",
        "\n\n\n",
        "/*#*/",
        " //#\n",
        "\n//#\n\n/*#\n*/ /*#*/",
        " /*#\n*/ //#\n",
    ];
    let mut program = String::from("/*#*/");
    for gap in gaps {
        for place in 0..tokens.split(' ').count() {
            for (index, token) in tokens.split(' ').enumerate() {
                program.extend([token, if index == place { gap } else { " " }]);
            }
        }
    }
    program += "\n//#";
    let once = run("formatter", &[], &program, 0, "");
    let squeezed = |text: &str| text.replace(char::is_whitespace, "");
    assert_eq!(squeezed(&once), squeezed(&program));
    assert_eq!(run("formatter", &[], &once, 0, ""), once);
}
