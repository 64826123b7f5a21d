//! Why input was refused.

use core::fmt;

use super::expected::Expected;
use super::place::Place;
use crate::runtime::input::Content;
use crate::runtime::limits::Limit;
use crate::runtime::quoting::{Byte, Char, Text};
use crate::runtime::tables::Tables;
use crate::runtime::tables::alphabet::InputKind;

/// How much of an unexpected word is kept, inline so that reporting it does not allocate.
const WORD_BYTES: usize = 28;

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No sentence has the symbol at the offset.
    Unexpected,
    /// The input is the start of a sentence, but ends too soon.
    Incomplete,
    /// A limit was reached before a verdict. The input may or may not be a sentence.
    Limit,
    /// A `Recognizer` was given another kind of input than its grammar reads.
    WrongInput,
}

/// What stands at the place of an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Char(char),
    Byte(u8),
    Word {
        start: [u8; WORD_BYTES],
        len: u8,
        is_cut: bool,
    },
    Token,
    /// Text fed as bytes has a sequence that starts with this byte and is no character.
    NotUtf8(u8),
    End,
    Limit(Limit),
    #[cfg(feature = "compiler")]
    WrongInput(InputKind),
}

impl Cause {
    /// The symbol at `at`, or the end.
    pub(crate) fn found(content: Content<'_>, at: usize) -> Self {
        let symbol = match content {
            Content::Text(text) => text[at..].chars().next().map(Self::Char),
            Content::Bytes(bytes) => bytes.get(at).copied().map(Self::Byte),
            Content::Words(words) => words.get(at).map(|word| {
                let len = word.floor_char_boundary(WORD_BYTES);
                let mut start = [0; WORD_BYTES];
                start[..len].copy_from_slice(&word.as_bytes()[..len]);
                Self::Word {
                    start,
                    len: len as u8,
                    is_cut: len < word.len(),
                }
            }),
            Content::Tokens(count) => (at < count).then_some(Self::Token),
        };
        symbol.unwrap_or(Self::End)
    }
}

/// Why an input is not a sentence, or which limit stood in the way of finding out.
///
/// It displays as `line 3, column 14: expected ',' or '}', found ']'`.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    place: Place,
    cause: Cause,
    expected: Expected,
}

impl Error {
    /// Becomes an error about a limit if one was met while working out what was `expected`.
    pub(crate) fn new(
        tables: &Tables,
        place: Place,
        cause: Cause,
        expected: Result<Expected, Limit>,
    ) -> Self {
        match expected {
            Ok(expected) => Self {
                place,
                cause,
                expected,
            },
            Err(limit) => Self::bare(tables, place, Cause::Limit(limit)),
        }
    }

    /// An error that is no verdict, and so expects nothing.
    pub(crate) fn bare(tables: &Tables, place: Place, cause: Cause) -> Self {
        Self {
            place,
            cause,
            expected: Expected::nothing(&tables.alphabet),
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        match self.cause {
            Cause::Char(_)
            | Cause::Byte(_)
            | Cause::Word { .. }
            | Cause::Token
            | Cause::NotUtf8(_) => ErrorKind::Unexpected,
            Cause::End => ErrorKind::Incomplete,
            Cause::Limit(_) => ErrorKind::Limit,
            #[cfg(feature = "compiler")]
            Cause::WrongInput(_) => ErrorKind::WrongInput,
        }
    }

    /// The length of the longest prefix that some sentence starts with: bytes for text, an index
    /// for slices. For a limit, how far reading got.
    pub fn offset(&self) -> usize {
        self.place.offset
    }

    /// Exactly what could come at the offset. Empty for a limit.
    pub fn expected(&self) -> &Expected {
        &self.expected
    }

    /// For text, the line and the column of the offset, both from 1. Columns count characters.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        (self.expected.input_kind() == InputKind::Text)
            .then_some((self.place.line, self.place.column))
    }

    /// The limit that was reached, if that is the error.
    pub fn limit(&self) -> Option<Limit> {
        match self.cause {
            Cause::Limit(limit) => Some(limit),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (
            Place {
                offset,
                line,
                column,
            },
            expected,
        ) = (self.place, &self.expected);
        match expected.input_kind() {
            InputKind::Text => write!(f, "line {line}, column {column}: "),
            InputKind::Bytes => write!(f, "offset {offset}: "),
            InputKind::Words | InputKind::Tokens => write!(f, "index {offset}: "),
        }?;
        match self.cause {
            Cause::Char(found) => write!(f, "expected {expected}, found {}", Char(found)),
            Cause::Byte(found) => write!(f, "expected {expected}, found {}", Byte(found)),
            Cause::Word { start, len, is_cut } => {
                let start = str::from_utf8(&start[..usize::from(len)]).unwrap_or_default();
                write!(
                    f,
                    "expected {expected}, found {}{}",
                    Text(start),
                    if is_cut { "…" } else { "" }
                )
            }
            Cause::Token => write!(f, "expected {expected}, found another token"),
            Cause::NotUtf8(byte) => write!(
                f,
                "expected {expected}, found invalid UTF-8 starting with 0x{byte:02X}"
            ),
            Cause::End => write!(f, "expected {expected}, found end of input"),
            Cause::Limit(limit) => limit.fmt(f),
            #[cfg(feature = "compiler")]
            Cause::WrongInput(given) => write!(
                f,
                "the grammar reads {}, but was given {}",
                expected.input_kind().plural(),
                given.plural()
            ),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("offset", &self.offset())
            .field("message", &format_args!("{self}"))
            .finish()
    }
}

impl core::error::Error for Error {}
