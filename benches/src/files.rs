//! Real files: those that `fetch.sh` downloads, and any others that are put beside them.

use std::fs;
use std::path::{Path, PathBuf};

/// The name and the text of each file in `files` that has this extension.
pub fn real(extension: &str) -> Vec<(String, String)> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("files"))
        .into_iter()
        .flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    if paths.is_empty() {
        eprintln!("real .{extension} files are left out: run benches/fetch.sh");
    }
    paths
        .iter()
        .map(|path| {
            (
                path.file_name().unwrap().display().to_string(),
                fs::read_to_string(path).unwrap(),
            )
        })
        .collect()
}

/// Generated JSON, then the real files.
pub fn json() -> Vec<(String, String)> {
    let generated = (
        "generated".to_owned(),
        crate::inputs::json(1_000_000, crate::inputs::ENGLISH),
    );
    [generated].into_iter().chain(real("json")).collect()
}

/// The lock files of this project.
pub fn locks() -> Vec<String> {
    ["Cargo.lock", "../Cargo.lock"]
        .map(|path| fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap())
        .into()
}
