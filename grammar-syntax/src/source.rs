//! A grammar file's text: decoding it as people save it, and pointing at a place in it.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use crate::mistakes::Problem;

/// How many characters of a line are shown on each side of a problem.
const CONTEXT: usize = 60;
/// How many problems of one file are shown.
const MOST_SHOWN: usize = 10;

/// Text with `\n` for every line break, and the path to name in errors.
#[derive(Clone, Debug)]
pub struct SourceText {
    path: Option<String>,
    pub text: String,
    /// The line breaks that were a lone `\r`, in a file whose other lines end otherwise.
    pub(crate) lone_returns: Vec<usize>,
    /// The offset and the name of each file that was appended. They are beside the first one.
    appended: Vec<(usize, String)>,
}

impl SourceText {
    /// Takes UTF-8 and UTF-16, with or without a byte-order mark, and reads any byte that is not
    /// UTF-8 as Windows-1252.
    pub fn decode(bytes: &[u8], path: Option<String>) -> Self {
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let units = bytes.as_chunks().0.iter().copied().map(unit);
            char::decode_utf16(units)
                .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect()
        };
        // Every notation has ASCII signs, each of which in UTF-16 has a zero byte on one side.
        let signs = |pair: fn(&[u8; 2]) -> bool| {
            bytes.as_chunks().0.iter().filter(|unit| pair(unit)).count()
        };
        let little = signs(|unit| matches!(unit, [b'\n' | b' '..=b'~', 0]));
        let big = signs(|unit| matches!(unit, [0, b'\n' | b' '..=b'~']));
        let is_wide = little.max(big) * 16 > bytes.len();
        let text: String = match bytes {
            [0xFF, 0xFE, ..] => utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] => utf16(u16::from_be_bytes),
            _ if is_wide && little >= big => utf16(u16::from_le_bytes),
            _ if is_wide => utf16(u16::from_be_bytes),
            _ => bytes.utf8_chunks().fold(String::new(), |mut text, chunk| {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().copied().map(legacy_char));
                text
            }),
        };
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
        // Where lines end in `\n`, a lone `\r` is a character, which a literal may hold.
        let has_lines = text.trim_end().contains('\n');
        let lone_returns = text
            .match_indices('\r')
            .map(|(at, _)| at)
            .filter(|_| has_lines)
            .collect::<Vec<_>>();
        Self {
            path,
            text: text.replace('\r', "\n"),
            lone_returns,
            appended: Vec::new(),
        }
    }

    /// Adds the text of the file with this `name`, and returns its offset.
    pub fn append(&mut self, name: &str, bytes: &[u8]) -> usize {
        self.text.push('\n');
        let start = self.text.len();
        self.text += &Self::decode(bytes, None).text;
        self.appended.push((start, name.to_owned()));
        start
    }

    /// The names of the files that were read with this one, and are beside it.
    pub fn appended_files(&self) -> impl Iterator<Item = &str> {
        self.appended.iter().map(|(_, name)| name.as_str())
    }

    /// The part of the text that each file has.
    pub fn files(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = || self.appended.iter().map(|&(start, _)| start);
        let ends = starts().map(|next| next - 1).chain([self.text.len()]);
        [0].into_iter()
            .chain(starts())
            .zip(ends)
            .map(|(start, end)| start..end)
    }

    /// The offset and the path of the file that the offset `at` is in.
    fn file_at(&self, at: usize) -> (usize, Option<String>) {
        match self.appended.iter().rfind(|(start, _)| *start <= at) {
            Some((start, name)) => {
                let first = Path::new(self.path.as_deref().unwrap_or_default());
                (
                    *start,
                    Some(first.with_file_name(name).display().to_string()),
                )
            }
            None => (0, self.path.clone()),
        }
    }

    /// The position `at` as `path:line:column`, if the text is that of a file.
    pub fn place(&self, at: usize) -> Option<String> {
        let path = self.file_at(at).1?;
        let (line, column) = self.line_and_column(at);
        Some(format!("{path}:{line}:{column}"))
    }

    /// The first few of the `problems`, each with its line.
    pub fn locate<'a>(&self, problems: impl IntoIterator<Item = &'a Problem>) -> Vec<SyntaxError> {
        problems
            .into_iter()
            .take(MOST_SHOWN)
            .map(|problem| self.error(problem))
            .collect()
    }

    fn error(&self, problem: &Problem) -> SyntaxError {
        let mut message = problem.mistake.to_string();
        if let Some(earlier) = problem.earlier {
            let (line, _) = self.line_and_column(earlier);
            message += &format!("\nnote: it is first defined on line {line}");
        }
        self.message_at(problem.at, message)
    }

    /// The line and the column of a byte offset, both from 1. Columns count characters.
    pub(crate) fn line_and_column(&self, at: usize) -> (usize, usize) {
        let (start, _) = self.file_at(at);
        line_and_column(&self.text[start..], at - start)
    }

    /// The `message`, with the line that the byte offset `at` is in.
    pub fn message_at(&self, at: usize, message: String) -> SyntaxError {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(at));
        let (line, column) = self.line_and_column(at);
        let (before, after) = (
            before.rsplit('\n').next().unwrap_or_default(),
            after.split('\n').next().unwrap_or_default(),
        );
        let shown = before
            .chars()
            .skip((column - 1).saturating_sub(CONTEXT))
            .chain(after.chars().take(CONTEXT));
        let excerpt = shown
            .map(|character| {
                if character.is_control() {
                    ' '
                } else {
                    character
                }
            })
            .collect();
        SyntaxError {
            path: self.file_at(at).1,
            line,
            column,
            excerpt,
            message,
        }
    }
}

/// The line and the column of a byte offset in `text`, both from 1.
pub(crate) fn line_and_column(text: &str, at: usize) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(at)];
    let line_start = before.rfind('\n').map_or(0, |line_break| line_break + 1);
    (
        1 + before.matches('\n').count(),
        1 + before[line_start..].chars().count(),
    )
}

/// Windows-1252, which is Latin-1 with letters and punctuation in place of some control codes.
fn legacy_char(byte: u8) -> char {
    const ABOVE_ASCII: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    match byte {
        0x80..=0x9F => ABOVE_ASCII
            .chars()
            .nth(usize::from(byte - 0x80))
            .unwrap_or_default(),
        _ => char::from(byte),
    }
}

/// A mistake in a grammar's text. It displays with its path, line and column, and shows the line.
///
/// ```
/// use grammar_core::{FileError, Grammar, Notation};
///
/// let Err(FileError::Syntax(errors)) = Grammar::parse("a = (b", Notation::Abnf) else { panic!() };
/// assert_eq!(errors[0].line_and_column(), (1, 5));
/// assert_eq!(errors[0].message(), "this `(` is never closed");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    path: Option<String>,
    line: usize,
    column: usize,
    excerpt: String,
    message: String,
}

impl SyntaxError {
    /// The line and the column, both from 1. Columns count characters.
    pub fn line_and_column(&self) -> (usize, usize) {
        (self.line, self.column)
    }

    /// What is wrong, then any lines of `note:` and `help:`.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The part of the shown line that is before the caret.
    #[doc(hidden)]
    pub fn before_caret(&self) -> String {
        self.excerpt
            .chars()
            .take((self.column - 1).min(CONTEXT))
            .collect()
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            path,
            line,
            column,
            excerpt,
            message,
        } = self;
        let mut lines = message.lines();
        match path {
            Some(path) => write!(f, "{path}:{line}:{column}: "),
            None => write!(f, "line {line}, column {column}: "),
        }?;
        let (gutter, indent) = (line.to_string().len(), (column - 1).min(CONTEXT));
        write!(
            f,
            "{}\n{line} | {}\n{:gutter$} | {:indent$}^",
            lines.next().unwrap_or_default(),
            excerpt.trim_end(),
            "",
            ""
        )?;
        lines.try_for_each(|note| write!(f, "\n{note}"))
    }
}

impl std::error::Error for SyntaxError {}
