//! Why input was refused.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use grammar_support::quoting::{Byte, Found, FoundChar, Text, invisible_name};

use super::edit::Edit;
use super::expected::{Expected, ExpectedItem};
use super::names::{expectation, names, quoted_ascii};
use super::place::{Place, Span};
use crate::input::Content;
use crate::limits::Limit;
use crate::tables::Tables;
use crate::tables::alphabet::{InputKind, plural};

/// How much of an unexpected word is kept, inline so that reporting it does not allocate.
const WORD_BYTES: usize = 28;

/// The kind of an [`Error`].
///
/// ```
/// use grammar_core::ErrorKind;
///
/// grammar_macros::grammar! { grammar List { list = "[" list* "]"; } }
///
/// assert_eq!(List::check("[x").unwrap_err().kind(), ErrorKind::Unexpected);
/// assert_eq!(List::check("[[").unwrap_err().kind(), ErrorKind::Incomplete);
/// ```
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
    /// The input is a sentence, but a `?` in one of the grammar's blocks failed on it.
    Invalid,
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
    Invalid,
    Limit(Limit),
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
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
///
/// ```
/// grammar_macros::grammar! { grammar List { list = "[" list* "]"; } }
///
/// let error = List::check("[[x").unwrap_err();
/// assert_eq!(error.offset(), 2);
/// assert_eq!(error.to_string(), "line 1, column 3: expected '[' or ']', found 'x'");
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    place: Place,
    cause: Cause,
    expected: Expected,
    extra: Option<Box<Extra>>,
}

/// The parts that most errors lack. They are boxed, so that those errors stay small.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Extra {
    details: Option<Details>,
    opener: Option<Opener>,
    edits: Vec<Edit>,
}

/// The open bracket that a message names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Opener {
    span: Span,
    /// The offset in the message where the opener's line goes. The line is written only on display,
    /// because recovery may move it.
    told_at: usize,
}

impl Opener {
    /// An opener at `span`, whose line goes after `start_of_message`.
    pub(crate) fn new(span: Span, start_of_message: &str) -> Self {
        let told_at = start_of_message.len();
        Self { span, told_at }
    }
}

/// The wording of an error about tokens, labels, a block or a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Details {
    /// Where the span starts.
    pub(crate) start: Place,
    pub(crate) end: usize,
    pub(crate) names: Vec<String>,
    /// The message without its place.
    pub(crate) message: String,
}

impl Error {
    /// A syntax error. If a limit was reached while working out what was `expected`, the error is
    /// about that limit instead.
    pub(crate) fn new(
        tables: &Tables,
        place: Place,
        cause: Cause,
        expected: Result<Expected, Limit>,
    ) -> Self {
        match expected {
            Ok(expected) => {
                let error = Self {
                    place,
                    cause,
                    expected,
                    extra: None,
                };
                if tables.labels.is_some() && tables.scanner.is_none() {
                    error.with_labels(tables)
                } else {
                    error
                }
            }
            Err(limit) => Self::bare(tables, place, Cause::Limit(limit)),
        }
    }

    /// An error that is no verdict, and so expects nothing.
    pub(crate) fn bare(tables: &Tables, place: Place, cause: Cause) -> Self {
        Self {
            place,
            cause,
            expected: Expected::nothing(tables.input_alphabet()),
            extra: None,
        }
    }

    pub(crate) fn invalid(
        tables: &Tables,
        content: Content<'_>,
        span: Range<usize>,
        message: String,
    ) -> Self {
        let start = Place::START.after(content, span.start);
        Self::bare(tables, start, Cause::Invalid).with_details(Details {
            start,
            end: span.end,
            names: Vec::new(),
            message,
        })
    }

    pub(crate) fn with_details(mut self, details: Details) -> Self {
        self.extra.get_or_insert_default().details = Some(details);
        self
    }

    pub(crate) fn with_opener(mut self, opener: Option<Opener>) -> Self {
        self.extra.get_or_insert_default().opener = opener;
        self
    }

    fn details(&self) -> Option<&Details> {
        self.extra.as_ref()?.details.as_ref()
    }

    pub(crate) fn edits_mut(&mut self) -> &mut Vec<Edit> {
        &mut self.extra.get_or_insert_default().edits
    }

    /// The same error, with each of its ranges mapped to another input by `span_of`.
    pub(crate) fn moved(mut self, mut span_of: impl FnMut(Range<usize>) -> Span) -> Self {
        if let Some(details) = self.extra.as_mut().and_then(|extra| extra.details.as_mut()) {
            let span = span_of(details.start.offset..details.end);
            (details.start, details.end) = (span.start, span.end);
        }
        if let Some(opener) = self.extra.as_mut().and_then(|extra| extra.opener.as_mut()) {
            opener.span = span_of(opener.span.start.offset..opener.span.end);
        }
        self.place = span_of(self.place.offset..self.place.offset).start;
        self
    }

    /// Replaces all of the message but its place.
    pub(crate) fn with_message(self, message: String) -> Self {
        let details = Details {
            start: self.shown_place(),
            end: self.span().end,
            names: Vec::new(),
            message,
        };
        self.with_details(details).with_opener(None)
    }

    /// Words the message with the grammar's labels, in place of the symbols that they cover.
    fn with_labels(self, tables: &Tables) -> Self {
        let names = names(tables, &self.expected);
        let found = match self.cause {
            Cause::Char(found) if !found.is_control() => {
                format!("{}", Found(found.encode_utf8(&mut [0; 4])))
            }
            Cause::End => "the end of the input".into(),
            other => format!("{other}"),
        };
        let message = format!(
            "expected {}, found {found}",
            expectation(&names, self.expected.contains_end())
        );
        let details = Details {
            start: self.place,
            end: self.span().end,
            names,
            message,
        };
        self.with_details(details)
    }

    /// The range to underline: the token or the symbol that was found, a string or a comment that
    /// is not closed, or the alternative whose block failed. It is empty at the end of the input.
    pub fn span(&self) -> Range<usize> {
        let len = match (self.details(), self.cause) {
            (Some(details), _) => return details.start.offset..details.end,
            (None, Cause::Char(found)) => found.len_utf8(),
            (None, _) => usize::from(self.kind() == ErrorKind::Unexpected),
        };
        self.place.offset..self.place.offset + len
    }

    /// The range of the open bracket that the message names, such as the `(` of a missing `)`.
    pub fn opener(&self) -> Option<Range<usize>> {
        let Opener { span, .. } = self.extra.as_ref()?.opener?;
        Some(span.start.offset..span.end)
    }

    /// What the error displays after its place, for a report that shows the place in its own way.
    pub fn message(&self) -> impl fmt::Display {
        let (expected, opener) = (
            &self.expected,
            self.extra.as_ref().and_then(|extra| extra.opener),
        );
        fmt::from_fn(move |f| match (self.details(), opener, self.cause) {
            (Some(details), Some(opener), _) => {
                let (start, rest) = details.message.split_at(opener.told_at);
                let place = opener.span.start.in_brief(expected.input_kind());
                write!(f, "{start} at {place}{rest}")
            }
            (Some(details), None, _) => f.write_str(&details.message),
            (None, _, Cause::Limit(limit)) => write!(f, "{limit}"),
            (None, _, Cause::WrongInput(given)) => write!(
                f,
                "the grammar reads {}, but was given {}",
                plural(expected.input_kind()),
                plural(given)
            ),
            (None, _, found) => write!(f, "expected {expected}, found {found}"),
        })
    }

    /// What could start at the [`span`](Self::span): labels, else the names of tokens, else
    /// literals in back quotes. A grammar with no labels or tokens gives its words, its patterns,
    /// or each printable ASCII character.
    pub fn expected_names(&self) -> impl Iterator<Item = &str> {
        let named = self
            .details()
            .into_iter()
            .flat_map(|details| &details.names)
            .map(String::as_str);
        let plain = self
            .expected
            .iter()
            .filter(|_| self.details().is_none())
            .flat_map(|item| {
                let (values, word) = match item {
                    ExpectedItem::Chars(range) => {
                        (u32::from(*range.start())..u32::from(*range.end()) + 1, None)
                    }
                    ExpectedItem::Bytes(range) => {
                        (u32::from(*range.start())..u32::from(*range.end()) + 1, None)
                    }
                    ExpectedItem::Word(word)
                    | ExpectedItem::AnyCaseWord(word)
                    | ExpectedItem::Pattern(word) => (0..0, Some(word)),
                    _ => (0..0, None),
                };
                values
                    .map_while(|value| u8::try_from(value).ok())
                    .filter_map(|byte| -> Option<&str> { quoted_ascii(byte) })
                    .chain(word)
            });
        named.chain(plain)
    }

    fn shown_place(&self) -> Place {
        self.details().map_or(self.place, |details| details.start)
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
            Cause::Invalid => ErrorKind::Invalid,
            Cause::Limit(_) => ErrorKind::Limit,
            Cause::WrongInput(_) => ErrorKind::WrongInput,
        }
    }

    /// The length of the longest prefix that some sentence starts with: bytes for text, an index
    /// for slices. With tokens or skips it may be more, by part of a token. For a limit, how far
    /// reading got.
    pub fn offset(&self) -> usize {
        self.place.offset
    }

    /// Exactly what could come at the offset. Empty for a limit.
    pub fn expected(&self) -> &Expected {
        &self.expected
    }

    /// For text, the line and the column where the span starts, both from 1. Columns count
    /// characters.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        (self.expected.input_kind() == InputKind::Text)
            .then_some((self.shown_place().line, self.shown_place().column))
    }

    /// The repair that a recovering call took for this error. An error of any other call has none.
    pub fn edits(&self) -> impl DoubleEndedIterator<Item = &Edit> + ExactSizeIterator + Clone {
        self.extra
            .as_ref()
            .map_or(&[][..], |extra| &extra.edits)
            .iter()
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
        ) = (self.shown_place(), &self.expected);
        match expected.input_kind() {
            InputKind::Text => write!(f, "line {line}, column {column}: "),
            InputKind::Bytes => write!(f, "offset {offset}: "),
            InputKind::Words | InputKind::Tokens => write!(f, "index {offset}: "),
        }?;
        self.message().fmt(f)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Char(found) => FoundChar(found).fmt(f),
            Self::Byte(found) => Byte(found).fmt(f),
            Self::Word { start, len, is_cut } => {
                let start = str::from_utf8(&start[..usize::from(len)]).unwrap_or_default();
                write!(f, "{}{}", Text(start), if is_cut { "…" } else { "" })?;
                match start.chars().find_map(invisible_name) {
                    Some(name) => write!(f, ", which has {name} in it"),
                    None => Ok(()),
                }
            }
            Self::Token => f.write_str("another token"),
            Self::NotUtf8(byte) => write!(f, "invalid UTF-8 starting with 0x{byte:02X}"),
            Self::End => f.write_str("end of input"),
            Self::Limit(limit) => limit.fmt(f),
            _ => Ok(()),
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
