//! Real files, from folders that the user names.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// The folder that `variable` names, if it is set.
pub fn folder(variable: &str) -> Option<PathBuf> {
    let folder = std::env::var_os(variable).map(PathBuf::from);
    if folder.is_none() {
        eprintln!("rows are left out: {variable} is not set");
    }
    folder
}

/// The text of each UTF-8 file under `folder` that has this extension, in the order of their paths.
/// It passes over the inner folders that are named in `left_out`.
pub fn texts(folder: &Path, extension: &str, left_out: &[&str]) -> Vec<String> {
    WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| !left_out.iter().any(|name| entry.file_name() == *name))
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .filter_map(|path| fs::read_to_string(path).ok())
        .collect()
}
