//! Checks JSON with a grammar written in the macro.
//!
//! `cargo run --release -p json-example` checks a built-in document, and `-- FILE…` checks files.
//! The exit code is 0 if all are JSON, 1 if one is not, and 2 if one could not be checked.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use grammar_core::{ErrorKind, ReadError};
use grammar_macros::grammar;

grammar! {
    /// A JSON document.
    #[accepts("[]", r#" {"a": [1, -2.5e3, null]} "#)]
    #[rejects("[1,]", "01", "")]
    grammar Json {
        document = ws value ws;
        value    = object | array | string | number | "true" | "false" | "null";
        object   = "{" ws ((member ws) ** ("," ws)) "}";
        member   = string ws ":" ws value;
        array    = "[" ws ((value ws) ** ("," ws)) "]";
        string   = '"' ([^ '"' | '\\' | '\0'..='\x1F'] | '\\' escape)* '"';
        escape   = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] | "u" hex{4};
        number   = "-"? ("0" | ['1'..='9'] digit*) ("." digit+)? ("e"i ['+' | '-']? digit+)?;
        hex      = digit | ['a'..='f' | 'A'..='F'];
        digit    = ['0'..='9'];
        ws       = [' ' | '\t' | '\n' | '\r']*;
    }
}

const BUILT_IN: &str = r#"{"name": "grammar", "exact": true, "passes": [1, 2, 3, 4], "π": 3.14}"#;

/// Streams, so that a file of any size takes little memory.
fn check(reader: impl io::Read) -> Result<(), ReadError> {
    let mut stream = Json::stream();
    stream.read_from(reader)?;
    Ok(stream.finish()?)
}

/// Prints the verdict, and returns its exit code. A closed pipe does not change that code.
fn report(name: &Path, verdict: Result<(), ReadError>) -> u8 {
    let name = name.display();
    let Err(error) = verdict else {
        let _ = writeln!(io::stdout(), "{name}: valid JSON");
        return 0;
    };
    let _ = writeln!(io::stderr(), "{name}: {error}");
    match error {
        ReadError::Refused(error) if error.kind() != ErrorKind::Limit => 1,
        _ => 2,
    }
}

fn main() -> ExitCode {
    let codes = std::env::args_os().skip(1).map(|path| {
        let file = File::open(&path).map_err(ReadError::Io);
        report(path.as_ref(), file.and_then(check))
    });
    let built_in = || report(BUILT_IN.as_ref(), check(BUILT_IN.as_bytes()));
    codes.max().unwrap_or_else(built_in).into()
}
