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
    // A command that reads no input may have closed the pipe already.
    let _ = child.stdin.take().unwrap().write_all(input);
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
            ("logs/b/two.txt", b"\xFF\xFD 09:30"),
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
fn find_passes_over_what_ripgrep_does() {
    let here = folder(
        "ignored",
        &[
            TIME,
            ("all/.git/log", b"01:00"),
            ("all/.gitignore", b"built.txt"),
            ("all/built.txt", b"02:00"),
            ("all/image", b"03:00\0"),
            ("all/notes.txt", b"04:00"),
        ],
    );
    let hours = |more: &[&str]| {
        let (_, text) = run(&here, &[&["find", "-g", "time.abnf"], more].concat(), b"");
        String::from_iter(
            text.lines()
                .map(|line| &line[line.len() - 4..line.len() - 3]),
        )
    };
    assert_eq!(hours(&["all"]), "4");
    assert_eq!(hours(&["all", "--hidden"]), "14");
    assert_eq!(hours(&["all", "--no-ignore"]), "24");
    assert_eq!(hours(&["all", "--binary"]), "34");
    assert_eq!(hours(&["all", "--reads", "bytes"]), "34");
    assert_eq!(
        hours(&["all/.git/log", "all/built.txt", "all/image"]),
        "123"
    );

    let output = here.join("all/output.txt");
    let status = command(&here, &["find", "-g", "time.abnf", "all", "all/output.txt"])
        .stdout(fs::File::create(&output).unwrap())
        .status();
    assert!(status.unwrap().success());
    assert_eq!(
        fs::read_to_string(output).unwrap(),
        "all/notes.txt:1:1:04:00\n"
    );
}

#[test]
fn find_decodes_by_the_byte_order_mark() {
    let text = "\u{FEFF}é 10:30";
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), &little, &big] {
        let here = folder("marks", &[TIME, ("in/a.txt", bytes)]);
        let found = |path| run(&here, &["find", "-g", "time.abnf", path], bytes).1;
        assert_eq!(found("in"), "in/a.txt:1:3:10:30\n");
        assert_eq!(found("-"), "(standard input):1:3:10:30\n");
    }
}

#[test]
fn check_gives_the_macros_warnings() {
    let rules = "s = \"a\" | stuck;\nstuck = \"b\" stuck;\nspare = \"c\";";
    let source = format!("grammar! {{ grammar G {{\n{rules} }} }}");
    let here = folder(
        "warnings",
        &[
            ("g.grammar", rules.as_bytes()),
            ("g.rs", source.as_bytes()),
            ("parts.abnf", b"digit = %x30-39\nnumber = 1*digit"),
        ],
    );
    for (file, part) in [
        (
            "g.grammar",
            "g.grammar:2:1: the rule `stuck` can never finish",
        ),
        (
            "g.grammar",
            "g.grammar:3:1: the rule `spare` is unreachable",
        ),
        ("g.rs", "g.rs:3:1: the rule `stuck` can never finish"),
        ("g.rs", "g.rs:4:1: the rule `spare` is unreachable"),
        ("parts.abnf", "`digit`, which is only a part of other rules"),
        ("parts.abnf", "nothing uses `--start number`"),
    ] {
        assert_says(&here, &["check", "-g", file], 0, part);
    }
    let (_, named) = run(
        &here,
        &["check", "-g", "parts.abnf", "--start", "digit"],
        b"",
    );
    assert!(!named.contains("warning"), "{named}");
}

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
fn a_rust_file_is_read_as_rustc_reads_it() {
    let here = folder(
        "as rustc",
        &[
            ("lines.rs", b"grammar! {\r\n grammar G = r\"a\r\nb\"; }"),
            (
                "two.rs",
                br#"grammar! { #[cfg(any())] grammar G = "a"; #[cfg(all())] grammar G = "b"; }"#,
            ),
        ],
    );
    assert_says(&here, &["test", "-g", "lines.rs", "a\nb"], 0, "accepted");
    assert_says(&here, &["test", "-g", "two.rs", "a"], 2, "`#[cfg]`");
    assert_says(
        &here,
        &["test", "-g", "two.rs", "-s", "G", "a"],
        2,
        "`#[cfg]`",
    );
}

#[test]
fn emit_gives_code_that_builds_or_says_why_not() {
    let here = folder(
        "names",
        &[
            TIME,
            ("mirror.grammar", br#"s = "a" s "a" | "b" s "b" | "";"#),
        ],
    );
    let mut source = String::from("#![deny(warnings)]\n");
    let names = [
        "automaton",
        "Refusal",
        "Result",
        "Ok",
        "input",
        "str",
        "f",
        "other",
        "r#gen",
    ];
    for (index, name) in names.into_iter().enumerate() {
        let (_, code) = run(&here, &["emit", "-g", "time.abnf", "--name", name], b"");
        source += &format!(
            "pub mod m{index} {{ {code} const _: () = assert!({name}::matches(\"12:00\")); }}\n"
        );
    }
    fs::write(here.join("lib.rs"), source).unwrap();
    let status = Command::new("rustc")
        .current_dir(&here)
        .args([
            "--crate-type=lib",
            "--emit=metadata",
            "--edition=2024",
            "lib.rs",
        ])
        .status();
    assert!(status.unwrap().success());
    assert_says(
        &here,
        &["emit", "-g", "time.abnf", "--name", "gen"],
        2,
        "cannot be the name",
    );
    let (code, text) = run(
        &here,
        &["emit", "-g", "mirror.grammar", "--name", "Mirror"],
        b"",
    );
    assert!(
        code == 2 && text.contains("would not be enough") && !text.contains("--depth"),
        "{text}"
    );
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
    assert_says(&here, &arguments, 0, "derive just themselves: `c`\n");
    assert_says(&here, &arguments, 0, "% in `c`, at input.txt:2:");
    assert_says(&here, &arguments, 0, "ns a byte");
}
