//! One change to an input, as part of a repair.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

/// One change that a repair makes: it replaces [`range`](Self::range) with [`text`](Self::text).
///
/// The edits of all the errors of one input are in order and do not overlap. Applied together, they
/// give a sentence.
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
}

/// What an edit puts in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Inserted {
    /// Text or bytes. For words and tokens, their names with spaces between.
    pub(crate) bytes: Vec<u8>,
    /// For words and tokens, the value of each.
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

impl fmt::Debug for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = String::from_utf8_lossy(self.bytes());
        write!(f, "{:?} => {text:?}", self.range)
    }
}
