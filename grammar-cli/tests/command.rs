//! The command, run as a user runs it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A folder of its own for each test, with these files in it.
fn folder(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("command")
        .join(name);
    let _ = fs::remove_dir_all(&folder);
    for (path, bytes) in files {
        fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        fs::write(folder.join(path), bytes).unwrap();
    }
    folder
}

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_grammar"));
    command
        .current_dir(folder)
        .args(arguments)
        .env_remove("NO_COLOR")
        .env_remove("CLICOLOR_FORCE");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// The exit code, and all that was printed.
fn run(folder: &Path, arguments: &[&str], input: &[u8]) -> (i32, String) {
    let mut child = command(folder, arguments).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[track_caller]
fn assert_says(folder: &Path, arguments: &[&str], code: i32, part: &str) {
    let (found, text) = run(folder, arguments, b"");
    assert!(found == code && text.contains(part), "{found}: {text}");
}

const TIME: (&str, &[u8]) = ("time.abnf", b"time = 2DIGIT \":\" 2DIGIT");

#[test]
fn find_prints_places_and_exits_as_grep_does() {
    let here = folder(
        "find",
        &[
            TIME,
            ("logs/b/two.txt", b"\xFF\xFE 09:30"),
            ("logs/a.txt", "none\n港é 12:45 1:00 23:59".as_bytes()),
        ],
    );
    let found = "logs/a.txt:2:4:12:45\nlogs/a.txt:2:15:23:59\nlogs/b/two.txt:1:4:09:30\n";
    assert_eq!(
        run(&here, &["find", "-g", "time.abnf", "logs"], b""),
        (0, found.into())
    );
    assert_eq!(
        run(&here, &["find", "-g", "time.abnf"], b"at 10:00"),
        (0, "(standard input):1:4:10:00\n".into())
    );
    assert_eq!(
        run(&here, &["find", "-g", "time.abnf", "-"], b"at ten"),
        (1, String::new())
    );
    assert_says(
        &here,
        &["find", "-g", "time.abnf", "absent", "logs"],
        2,
        "09:30\nerror: cannot read `absent`",
    );
}

#[test]
fn find_reads_words_and_stops_at_a_closed_pipe() {
    let here = folder(
        "words",
        &[
            ("s.cfg", b"S -> 'very' S | 'good'"),
            ("long.txt", "so very\n good ".repeat(50_000).as_bytes()),
        ],
    );
    assert_eq!(
        run(&here, &["find", "-g", "s.cfg"], b"so very  good"),
        (0, "(standard input):1:4:very  good\n".into())
    );
    let mut child = command(&here, &["find", "-g", "s.cfg", "long.txt"])
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn emitted_code_builds_with_plain_rustc() {
    let here = folder("emit", &[TIME, ("list.abnf", b"list = \"(\" *list \")\"")]);
    let (_, time) = run(&here, &["emit", "-g", "time.abnf", "--name", "Time"], b"");
    let (_, list) = run(
        &here,
        &["emit", "-g", "list.abnf", "--name", "List", "--depth", "4"],
        b"",
    );
    let checks = r#"const _: () = assert!(Time::matches("12:00") && !Time::matches("1:00") && List::check("(())").is_ok());"#;
    fs::write(
        here.join("lib.rs"),
        format!("#![no_std]\n#![forbid(unsafe_code)]\n#![deny(warnings)]\n{time}{list}{checks}"),
    )
    .unwrap();
    for edition in ["2015", "2024"] {
        let status = Command::new("rustc")
            .current_dir(&here)
            .args(["--crate-type=lib", "--edition", edition, "lib.rs"])
            .status();
        assert!(status.unwrap().success());
    }
    assert_says(
        &here,
        &["emit", "-g", "list.abnf", "--name", "List"],
        2,
        "`--depth 64`",
    );
    assert_says(
        &here,
        &["emit", "-g", "time.abnf", "--name", "no good"],
        2,
        "cannot be the name",
    );
}

#[test]
fn grammars_come_from_rust_files() {
    let source = br#"fn main() { grammar_macros::grammar! {
        use "time.abnf" as time;
        grammar Span { s -> u8 = time "-" last => { 1 }; last = time; #[skip] space = " "; }
        grammar Letter = "a";
    } }
    grammar! { grammar Broken = missing; }"#;
    let here = folder(
        "rust",
        &[TIME, ("Cargo.toml", b""), ("src/main.rs", source)],
    );
    assert_says(
        &here,
        &[
            "test",
            "-g",
            "src/main.rs",
            "--start",
            "Span",
            "10:00 - 11:00",
        ],
        0,
        "accepted",
    );
    assert_says(
        &here,
        &[
            "trees",
            "-g",
            "src/main.rs",
            "--start",
            "Span::last",
            "10:00",
        ],
        0,
        "last 0..5",
    );
    assert_says(
        &here,
        &["check", "-g", "src/main.rs"],
        2,
        "`--start`: `Span`, `Letter`, `Broken`",
    );
    assert_says(
        &here,
        &["check", "-g", "src/main.rs", "-s", "Broken"],
        2,
        "src/main.rs:6:33: there is no rule `missing`",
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
        "\n  港口    a    地图\n               ^^^^\n",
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
