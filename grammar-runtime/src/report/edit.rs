//! One change to an input, as part of a repair.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::names::excerpt;
use super::place::Place;
use crate::input::Content;

/// How many bytes of its texts an edit displays.
const LONGEST_QUOTED: usize = 32;

/// One change that a repair makes: it replaces [`range`](Self::range) with [`text`](Self::text).
///
/// The edits of all the errors of one input are in order and do not overlap. Applied together, they
/// give a sentence. An edit displays as advice, such as ``insert `end` at line 7``.
///
/// ```
/// # use grammar_runtime::Error;
/// fn repaired(input: &str, errors: &[Error]) -> String {
///     let mut text = input.to_owned();
///     // From the last to the first, so that each range is still right.
///     for edit in errors.iter().flat_map(Error::edits).rev() {
///         text.replace_range(edit.range(), edit.text());
///     }
///     text
/// }
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Edit {
    pub(crate) range: Range<usize>,
    pub(crate) inserted: Inserted,
    /// What `Display` shows. It is empty until the edit is chosen.
    description: String,
}

/// What an edit puts in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Inserted {
    /// The text or the bytes. For words and tokens, it is their names with spaces between.
    pub(crate) bytes: Vec<u8>,
    /// For words and tokens, the value of each in the grammar's alphabet.
    pub(crate) values: Vec<u32>,
}

impl Inserted {
    /// Its length in the units of offsets.
    pub(crate) fn len(&self) -> usize {
        match self.values.len() {
            0 => self.bytes.len(),
            symbols => symbols,
        }
    }
}

impl From<&[u8]> for Inserted {
    fn from(bytes: &[u8]) -> Self {
        Self {
            bytes: bytes.into(),
            values: Vec::new(),
        }
    }
}

impl Edit {
    pub(crate) fn new(range: Range<usize>, inserted: Inserted) -> Self {
        Self {
            range,
            inserted,
            description: String::new(),
        }
    }

    /// Writes the advice that `Display` shows. The edit starts at `place` in the `input`.
    pub(crate) fn describe(&mut self, input: Content<'_>, place: Place) {
        let quoted = |bytes: &[u8]| {
            let text = String::from_utf8_lossy(bytes);
            Some(text.trim())
                .filter(|text| !text.is_empty())
                .map(|text| excerpt(text, LONGEST_QUOTED))
        };
        let old = match input.slice(self.range()) {
            Content::Words(words) => quoted(words.join(" ").as_bytes()),
            Content::Tokens(0) => None,
            Content::Tokens(1) => Some("the token".into()),
            Content::Tokens(count) => Some(format!("{count} tokens")),
            content => content.bytes().and_then(quoted),
        };
        let change = match (old, quoted(self.bytes())) {
            (Some(old), Some(new)) if old == new && self.bytes().len() <= LONGEST_QUOTED => {
                format!("put white space beside {old}")
            }
            (Some(old), Some(new)) => format!("replace {old} with {new}"),
            (Some(old), None) => format!("remove {old}"),
            (None, Some(new)) => format!("insert {new}"),
            (None, None) if self.bytes().contains(&b'\n') => "break the line".into(),
            (None, None) if place.column == 1 => "change the indentation".into(),
            (None, None) => "change the white space".into(),
        };
        self.description = format!("{change} at {}", place.in_brief(input.kind()));
    }

    /// The part of the input that it takes out: bytes for text, indices for slices. It is empty if
    /// the edit only puts something in.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// What it puts in, with spaces between words or the patterns of tokens. For bytes that are not
    /// all UTF-8, it ends before the first that is not; [`bytes`](Self::bytes) has them all.
    pub fn text(&self) -> &str {
        let first = self.inserted.bytes.utf8_chunks().next();
        first.map_or("", |chunk| chunk.valid())
    }

    /// What it puts in, as bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.inserted.bytes
    }
}

impl fmt::Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

impl fmt::Debug for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = String::from_utf8_lossy(self.bytes());
        write!(f, "{:?} => {text:?}", self.range)
    }
}
