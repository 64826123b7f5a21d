//! Why a command did not succeed, and how that is told.

use std::io::{self, Write};
use std::path::Path;

use grammar_core::FileError;

use crate::underline::{ALARM, syntax_error};

pub enum Failure {
    /// The input is no sentence. The exit code is 1.
    Rejected(String),
    /// Anything else went wrong. The exit code is 2.
    Trouble(String),
    /// There is nothing more to say, only this exit code.
    Quiet(u8),
}

impl Failure {
    pub fn trouble(error: impl ToString) -> Self {
        Self::Trouble(error.to_string())
    }

    /// Adds a line of help to the message.
    pub fn with_help(self, help: &str) -> Self {
        match self {
            Self::Rejected(message) => Self::Rejected(format!("{message}\nhelp: {help}")),
            Self::Trouble(message) => Self::Trouble(format!("{message}\nhelp: {help}")),
            Self::Quiet(code) => Self::Quiet(code),
        }
    }

    /// Puts the name of a file in front of the message.
    pub fn in_file(self, path: &Path) -> Self {
        match self {
            Self::Rejected(message) => Self::Rejected(format!("{}: {message}", path.display())),
            Self::Trouble(message) => Self::Trouble(format!("{}: {message}", path.display())),
            Self::Quiet(code) => Self::Quiet(code),
        }
    }

    /// Prints it, in colour if standard error is a terminal and `NO_COLOR` is not set. Returns its
    /// exit code.
    pub fn report(&self) -> u8 {
        let (code, label, message) = match self {
            Self::Quiet(code) => return *code,
            Self::Rejected(message) => (1, "rejected", message),
            Self::Trouble(message) => (2, "error", message),
        };
        let _ = writeln!(anstream::stderr(), "{ALARM}{label}:{ALARM:#} {message}");
        code
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        // Whoever closed the pipe has seen enough.
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::Quiet(0)
        } else {
            Self::trouble(error)
        }
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Syntax(errors) => {
                Self::Trouble(Vec::from_iter(errors.iter().map(syntax_error)).join("\n\n"))
            }
            other => Self::trouble(other),
        }
    }
}
