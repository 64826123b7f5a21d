//! Every error and warning, as rustc shows it. `TRYBUILD=overwrite` updates the expected text.

use std::fs;
use std::path::Path;

#[test]
fn diagnostics() {
    // Imports are relative to the `Cargo.toml` that trybuild writes, so the files go beside that.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let files = target
        .join("tests/trybuild")
        .join(env!("CARGO_PKG_NAME"))
        .join("files");
    fs::create_dir_all(&files).unwrap();
    for entry in fs::read_dir("tests/ui/files").unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), files.join(entry.file_name())).unwrap();
    }
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
