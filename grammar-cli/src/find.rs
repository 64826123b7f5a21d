//! `grammar find`: each match in files, folders or standard input.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use grammar_core::{Error, InputKind, Recognizer};
use walkdir::WalkDir;

use crate::Failure;

struct Searcher<'a, W> {
    recognizer: &'a Recognizer,
    out: &'a mut W,
    /// A terminal must not be sent the control characters of a match.
    is_terminal: bool,
    has_match: bool,
    has_trouble: bool,
}

/// As with grep, a path that fails does not stop the others, but decides the exit code.
pub fn run(
    recognizer: &Recognizer,
    paths: &[PathBuf],
    out: &mut impl Write,
) -> Result<(), Failure> {
    let mut searcher = Searcher {
        recognizer,
        out,
        is_terminal: io::stdout().is_terminal(),
        has_match: false,
        has_trouble: false,
    };
    let standard_input = [PathBuf::from("-")];
    for path in if paths.is_empty() {
        &standard_input
    } else {
        paths
    } {
        searcher.path(path)?;
    }
    match searcher {
        Searcher {
            has_trouble: true, ..
        } => Err(Failure::Quiet(2)),
        Searcher {
            has_match: false, ..
        } => Err(Failure::Quiet(1)),
        _ => Ok(()),
    }
}

impl<W: Write> Searcher<'_, W> {
    fn complain(&mut self, message: String) {
        self.has_trouble = true;
        Failure::Trouble(message).report();
    }

    fn path(&mut self, path: &Path) -> io::Result<()> {
        if path == Path::new("-") {
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes)?;
            return self.search("(standard input)", &bytes);
        }
        for entry in WalkDir::new(path).sort_by_file_name() {
            match entry {
                // Inside a folder, links and devices are passed over.
                Ok(entry)
                    if entry.file_type().is_file()
                        || (entry.depth() == 0 && !entry.path().is_dir()) =>
                {
                    let name = entry.path().display().to_string();
                    match std::fs::read(entry.path()) {
                        Ok(bytes) => self.search(&name, &bytes)?,
                        Err(error) => self.complain(format!("cannot read `{name}`: {error}")),
                    }
                }
                Ok(_) => {}
                Err(error) => {
                    let cause = error
                        .io_error()
                        .map_or(error.to_string(), ToString::to_string);
                    self.complain(format!(
                        "cannot read `{}`: {cause}",
                        error.path().unwrap_or(path).display()
                    ));
                }
            }
        }
        Ok(())
    }

    /// For a grammar of text or words, what is not UTF-8 is read as U+FFFD.
    fn search(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let recognizer = self.recognizer;
        if recognizer.input_kind() == InputKind::Bytes {
            return self.print(
                name,
                bytes,
                recognizer.find_iter(bytes).map(|found| Ok(found?.range())),
            );
        }
        let text = String::from_utf8_lossy(bytes);
        if recognizer.input_kind() == InputKind::Text {
            return self.print(
                name,
                text.as_bytes(),
                recognizer.find_iter(&*text).map(|found| Ok(found?.range())),
            );
        }
        let words: Vec<&str> = text.split_whitespace().collect();
        let offset = |index: usize| words[index].as_ptr().addr() - text.as_ptr().addr();
        let in_bytes = |Range { start, end }| offset(start)..offset(end - 1) + words[end - 1].len();
        self.print(
            name,
            text.as_bytes(),
            recognizer
                .find_iter(&words)
                .map(|found| Ok(in_bytes(found?.range()))),
        )
    }

    fn print(
        &mut self,
        name: &str,
        bytes: &[u8],
        matches: impl Iterator<Item = Result<Range<usize>, Error>>,
    ) -> io::Result<()> {
        let (mut line, mut column, mut counted) = (1_usize, 1_usize, 0);
        for found in matches {
            let range = match found {
                Ok(range) => range,
                Err(error) => {
                    self.complain(format!("{name}: {error}"));
                    break;
                }
            };
            for &byte in &bytes[counted..range.start] {
                let starts_character = byte & 0xC0 != 0x80;
                (line, column) = if byte == b'\n' {
                    (line + 1, 1)
                } else {
                    (line, column + usize::from(starts_character))
                };
            }
            counted = range.start;
            let mut text = Cow::Borrowed(&bytes[range]);
            if self.is_terminal {
                let is_hidden =
                    |character: char| character.is_control() && !"\n\t".contains(character);
                text = String::from_utf8_lossy(&text)
                    .replace(is_hidden, "\u{FFFD}")
                    .into_bytes()
                    .into();
            }
            self.has_match = true;
            write!(self.out, "{name}:{line}:{column}:")?;
            self.out.write_all(&text)?;
            writeln!(self.out)?;
        }
        Ok(())
    }
}
