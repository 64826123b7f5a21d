//! The `grammar` command, as a library only so that the `explore` example can be the same program.
//!
//! The exit code is 0 for success, 1 if the input is rejected or nothing is found, and 2 for any
//! other trouble.
#![doc(hidden)]

mod ambiguities;
mod commands;
mod explain;
mod failure;
mod find;
mod input;
mod loading;
mod options;
mod page;
mod passes;
mod trees;
mod underline;

use std::io::{self, Write};
use std::process::ExitCode;

use failure::Failure;

/// Runs the command line.
pub fn main() -> ExitCode {
    let mut out = io::BufWriter::new(io::stdout().lock());
    let result = commands::run(&options::Options::from_command_line(), &mut out);
    let flushed = out.flush().map_err(Failure::from);
    result
        .and(flushed)
        .map_or_else(|failure| failure.report().into(), |()| ExitCode::SUCCESS)
}
