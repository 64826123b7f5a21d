//! A script written against release 887a7f9, which uses each of its commands and flags.
//!
//! Every later release must pass it as it stands. Never edit it to make a change pass.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const FILES: [(&str, &str); 9] = [
    ("sum.ebnf", "sum ::= sum '+' sum | digit\ndigit ::= [0-9]"),
    ("time.abnf", "time = hour \":\" 2DIGIT"),
    ("hour.abnf", "hour = 2DIGIT"),
    ("list.txt", "list = \"(\" *list \")\""),
    (
        "query.ebnf",
        "query ::= 'get' names ('by' name | '>' '>' | '>>' '!')?\nnames ::= name+\nname ::= [x-z]+",
    ),
    (
        "main.rs",
        "grammar! { grammar A = \"a\"; grammar B { b = c c; c -> u8 = \"c\" => { 1 }; } }",
    ),
    ("input.txt", "1+2"),
    ("logs/a.txt", "none\né 12:45"),
    ("words.grammar", "s = \"very\"* \"good\";"),
];

/// A folder with the `FILES` in it.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("released_2");
        let folder = root.join(name);
        fs::create_dir_all(folder.join("logs")).unwrap();
        for (path, text) in FILES {
            fs::write(folder.join(path), text).unwrap();
        }
        Self(folder)
    }

    /// Gives the exit code and standard output. In `line`, `~` is a space inside an argument.
    fn run_on(&self, line: &str, input: &str) -> (i32, String) {
        let mut child = Command::new(env!("CARGO_BIN_EXE_grammar"))
            .current_dir(&self.0)
            .args(line.split(' ').map(|word| word.replace('~', " ")))
            .env("NO_COLOR", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(input.as_bytes()).unwrap();
        drop(stdin);
        let output = child.wait_with_output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        (output.status.code().unwrap(), text)
    }

    #[track_caller]
    fn exits(&self, code: i32, line: &str) {
        assert_eq!(self.run_on(line, "").0, code, "{line}");
    }

    #[track_caller]
    fn output(&self, line: &str) -> String {
        let (code, text) = self.run_on(line, "");
        assert_eq!(code, 0, "{line}");
        text
    }
}

#[test]
fn choosing_a_grammar_and_its_input() {
    let here = Folder::new("choosing");
    here.exits(0, "test -g sum.ebnf 1+2");
    here.exits(1, "test --grammar sum.ebnf -1");
    here.exits(2, "test -g absent.ebnf 1");
    here.exits(0, "-g sum.ebnf test -f input.txt");
    here.exits(1, "test -g sum.ebnf -s digit --file input.txt");
    assert_eq!(here.run_on("test -g sum.ebnf", "1+2").0, 0);
    here.exits(0, "test -g time.abnf -w hour.abnf 12:45");
    here.exits(
        0,
        "test -g time.abnf --with sum.ebnf --with hour.abnf 12:45",
    );
    here.exits(0, "test -g list.txt --notation abnf (())");
    here.exits(0, "test -g main.rs --start B cc");
    here.exits(0, "test -g main.rs --start B::c c");
    here.exits(0, "test -g words.grammar --reads words very~~good");
    here.exits(1, "test -g words.grammar --reads text very~good");
    here.exits(0, "test -g words.grammar --reads bytes verygood");
}

#[test]
fn tokens_and_layout() {
    let here = Folder::new("layout");
    let query = "-g query.ebnf --skip \"~\" --skip '_' --tokens name";
    here.exits(0, &format!("test {query} get~x_y~>>"));
    here.exits(1, &format!("test {query} --maximal-munch get~x~>>"));
    here.exits(0, &format!("test {query} --ignore-case GET~x~BY~y"));
    here.exits(0, &format!("test {query} --ignore-case=get,by GET~x~BY~y"));
    here.exits(1, &format!("test {query} --ignore-case=get GET~x~BY~y"));
    here.exits(0, &format!("test {query} --exact-case by GET~x~by~y"));
    here.exits(1, &format!("test {query} --exact-case get,by GET~x"));
    let tree = here.output(&format!("trees {query} --nodes query,name get~xy"));
    assert!(tree.contains("name 4..6") && !tree.contains("names"));
}

#[test]
fn describing_a_grammar() {
    let here = Folder::new("describing");
    here.exits(0, "check");
    here.exits(0, "check -g hour.abnf --ambiguity 3");
    assert!(
        here.run_on("check -g sum.ebnf --ambiguity 5", "")
            .1
            .contains("0+0+0")
    );
    assert!(here.output("passes -g sum.ebnf").contains("digit"));
    assert_eq!(here.output("count -g sum.ebnf 1+2+3+4").trim(), "5");
    let roots = |line| here.output(line).matches("sum 0..7").count();
    assert_eq!(roots("trees -g sum.ebnf 1+2+3+4"), 5);
    assert_eq!(roots("trees -g sum.ebnf -n 1 1+2+3+4"), 1);
    assert_eq!(roots("trees -g sum.ebnf --most 2 1+2+3+4"), 2);
    assert!(here.output("trees -g sum.ebnf --dot 1").contains("digraph"));
    let lines = |line| here.output(line).lines().count();
    assert_eq!(lines("generate -g sum.ebnf -n 3"), 3);
    assert_eq!(
        lines("generate -g sum.ebnf --most 4 --random 7 --max-len 9"),
        4
    );

    assert!(here.output("html -g sum.ebnf").contains("<svg"));
    for flag in ["-o", "--output"] {
        let _ = fs::remove_file(here.0.join("page.html"));
        here.exits(0, &format!("html -g sum.ebnf {flag} page.html 1+2"));
        assert!(here.0.join("page.html").is_file());
    }
}

#[test]
fn finding_and_emitting() {
    let here = Folder::new("finding");
    let find = "find -g time.abnf -w hour.abnf";
    let found = here.output(&format!("{find} logs input.txt"));
    assert_eq!(found.replace('\\', "/"), "logs/a.txt:2:3:12:45\n");
    assert_eq!(
        here.run_on(find, "at 10:00"),
        (0, "(standard input):1:4:10:00\n".into())
    );
    assert_eq!(here.run_on(&format!("{find} -"), "at ten").0, 1);

    assert!(
        here.output("emit -g hour.abnf --name Hour")
            .contains("pub enum HourError")
    );
    let list = "emit -g list.txt --notation abnf --name List";
    assert!(
        here.output(&format!("{list} --depth 8"))
            .contains("TooDeep")
    );
    here.exits(2, list);
}

#[test]
fn help_and_completions() {
    let here = Folder::new("help");
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(
            here.output(&format!("completions {shell}"))
                .contains("grammar")
        );
    }
    for line in ["--help", "-h", "help find", "--version", "-V"] {
        assert!(here.output(line).contains("grammar"));
    }
}
