//! The macro without Cargo, in a crate of the 2015 edition, which is what `rustc` assumes.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The newest build of the macro, which Cargo put beside this test.
fn macro_library() -> PathBuf {
    let paths = fs::read_dir(std::env::current_exe().unwrap().parent().unwrap())
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let is_macro = |name: &str| {
        name.starts_with(&format!("{DLL_PREFIX}grammar_macros-")) && name.ends_with(DLL_SUFFIX)
    };
    let builds = paths.filter(|path| is_macro(path.file_name().unwrap().to_str().unwrap()));
    builds
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .unwrap()
}

/// Compiles `src/lib.rs` in a new folder, where `bit.abnf` stands beside `src`.
fn compile(name: &str, items: &str) -> (PathBuf, Output) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("bit.abnf"), "bit = \"0\" / \"1\"").unwrap();
    fs::write(
        folder.join("src/lib.rs"),
        format!("extern crate grammar_macros; grammar_macros::grammar! {{ {items} }}"),
    )
    .unwrap();
    let mut command = Command::new("rustc");
    command
        .current_dir(&folder)
        .env_remove("CARGO_MANIFEST_DIR");
    command.args([
        "src/lib.rs",
        "--crate-type=lib",
        "--emit=dep-info,metadata",
        "--extern",
    ]);
    let output = command
        .arg(format!("grammar_macros={}", macro_library().display()))
        .output()
        .unwrap();
    (folder, output)
}

#[test]
fn an_import_is_tracked_where_it_is_read() {
    let (folder, output) = compile(
        "tracked",
        r#"use "bit.abnf" as bit; #[standalone] pub grammar Bit = bit;"#,
    );
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    assert!(
        fs::read_to_string(folder.join("lib.d"))
            .unwrap()
            .contains("tracked/bit.abnf")
    );
}

#[test]
fn a_mistake_gets_our_error() {
    let (_, output) = compile("mistaken", "#[standalone] pub grammar Bit = missing;");
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        message.contains("there is no rule `missing`") && !message.contains("`core`"),
        "{message}"
    );
}
