//! `grammar emit`.

use std::fs;
use std::process::Command;

use crate::{TIME, assert_says, folder, run};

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
