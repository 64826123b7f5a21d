//! Tries a grammar file without compiling it: `cargo run --example explore -- --help`.
//!
//! The exit code is 0 for success, 1 if the input is rejected, and 2 for any other trouble.

mod commands;
mod options;
mod page;
mod passes;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// Why a command did not succeed.
enum Failure {
    Rejected(String),
    Trouble(String),
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

impl Failure {
    fn trouble(error: impl ToString) -> Self {
        Self::Trouble(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::trouble(error)
        }
    }
}

fn main() -> ExitCode {
    let mut out = io::BufWriter::new(io::stdout().lock());
    let result =
        commands::run(&options::Options::parse(), &mut out).and(out.flush().map_err(Failure::from));
    let (code, label, message) = match result {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Rejected(message)) => (1, "rejected", message),
        Err(Failure::Trouble(message)) => (2, "error", message),
    };
    let _ = writeln!(io::stderr(), "{label}: {message}");
    ExitCode::from(code)
}
