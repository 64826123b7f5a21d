//! An input with edits: in parts for the recognizer, and whole for the parser.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::input::{Content, Source};
use crate::limits::{Limit, Limits};
use crate::report::edit::{Edit, Inserted};
use crate::report::error::Error;
use crate::tables::alphabet::Alphabet;

/// A stretch of an input that is being repaired.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    /// The input between two offsets.
    Kept(&'a dyn Source, usize, usize),
    /// Text or bytes that an edit puts in.
    Written(Content<'a>),
    /// The values of words or tokens that an edit puts in.
    Values(&'a [u32]),
}

impl<'a> Part<'a> {
    /// `inserted` as the same kind of input as `like`.
    pub(super) fn inserted(inserted: &'a Inserted, like: Content<'_>) -> Self {
        match like {
            Content::Text(_) => Self::Written(Content::Text(as_text(&inserted.bytes))),
            Content::Bytes(_) => Self::Written(Content::Bytes(&inserted.bytes)),
            Content::Words(_) | Content::Tokens(_) => Self::Values(&inserted.values),
        }
    }
}

/// The parts that a `range` of `source` consists of, once the `edits` inside it are applied.
pub(super) fn parts<'a>(
    source: &'a dyn Source,
    range: Range<usize>,
    edits: impl Iterator<Item = &'a Edit>,
) -> Vec<Part<'a>> {
    let (mut parts, mut done) = (Vec::new(), range.start);
    for edit in edits {
        parts.push(Part::Kept(source, done, edit.range.start));
        parts.push(Part::inserted(&edit.inserted, source.content()));
        done = edit.range.end;
    }
    parts.push(Part::Kept(source, done, range.end));
    parts
}

/// The bytes of `parts` of text or bytes, end to end. A copy may take at most `room` bytes.
pub(super) fn joined<'a>(parts: &'a [Part<'_>], room: usize) -> Result<Cow<'a, [u8]>, Limit> {
    let mut slices = Vec::new();
    for part in parts {
        slices.extend(part.content().bytes().filter(|bytes| !bytes.is_empty()));
    }
    match slices[..] {
        [only] => Ok(Cow::Borrowed(only)),
        _ if len_of(parts) > room => Err(Limit::Memory),
        _ => Ok(Cow::Owned(slices.concat())),
    }
}

/// The edits of all the `errors`, in order.
pub(super) fn edits_of(errors: &[Error]) -> Vec<&Edit> {
    let mut edits = Vec::new();
    for error in errors {
        edits.extend(error.edits());
    }
    edits
}

/// How many bytes or symbols the `parts` have in all.
pub(super) fn len_of(parts: &[Part<'_>]) -> usize {
    parts.iter().map(|part| part.content().len()).sum()
}

/// Repairs of text are made of whole characters, so `bytes` is always UTF-8.
fn as_text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or_default()
}

impl Source for Part<'_> {
    fn content(&self) -> Content<'_> {
        match *self {
            Self::Kept(source, start, end) => source.content().slice(start..end),
            Self::Written(content) => content,
            Self::Values(values) => Content::Tokens(values.len()),
        }
    }

    fn most_classes(&self) -> usize {
        match self {
            Self::Kept(source, ..) => source.most_classes(),
            _ => 1,
        }
    }

    fn read(&self, alphabet: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize {
        match *self {
            Self::Kept(source, start, _) => source.read(alphabet, start + at, classes) - start,
            Self::Written(content) => content.read(alphabet, at, classes),
            Self::Values(values) => {
                classes.push(alphabet.class_of(values[at]));
                at + 1
            }
        }
    }
}

/// An input with all its edits applied.
pub enum Repaired<'a> {
    Text(String),
    Bytes(Vec<u8>),
    /// Words or the user's tokens. Those cannot be made or copied, so each symbol refers to the
    /// input.
    Symbols(&'a dyn Source, Vec<Symbol>),
}

/// One word or token of a repaired input.
#[derive(Clone, Copy)]
pub enum Symbol {
    /// The symbol at this index of the input.
    Kept(usize),
    /// A new symbol, with this value in the grammar's alphabet.
    Inserted(u32),
}

impl<'a> Repaired<'a> {
    /// Applies the edits of the `errors`. The copy may take half of the memory limit.
    pub(crate) fn new(
        source: &'a dyn Source,
        errors: &[Error],
        limits: Limits,
    ) -> Result<Self, Limit> {
        let content = source.content();
        let parts = parts(source, 0..content.len(), edits_of(errors).into_iter());
        let symbols_of = |part: &Part<'_>| {
            let (kept, values) = match *part {
                Part::Kept(_, start, end) => (start..end, &[][..]),
                Part::Values(values) => (0..0, values),
                Part::Written(_) => (0..0, &[][..]),
            };
            let inserted = values.iter().copied().map(Symbol::Inserted);
            kept.map(Symbol::Kept).chain(inserted).collect::<Vec<_>>()
        };
        let room = limits.most_bytes() / 2;
        let symbol_bytes = content.bytes().map_or(size_of::<Symbol>(), |_| 1);
        if len_of(&parts) > room / symbol_bytes {
            return Err(Limit::Memory);
        }
        let bytes = || joined(&parts, room).map(Cow::into_owned);
        Ok(match content {
            Content::Text(_) => Self::Text(String::from_utf8(bytes()?).unwrap_or_default()),
            Content::Bytes(_) => Self::Bytes(bytes()?),
            _ => {
                let mut symbols = Vec::new();
                for part in &parts {
                    symbols.extend(symbols_of(part));
                }
                Self::Symbols(source, symbols)
            }
        })
    }
}

impl Source for Repaired<'_> {
    fn content(&self) -> Content<'_> {
        match self {
            Self::Text(text) => Content::Text(text),
            Self::Bytes(bytes) => Content::Bytes(bytes),
            Self::Symbols(_, symbols) => Content::Tokens(symbols.len()),
        }
    }

    fn most_classes(&self) -> usize {
        match self {
            Self::Symbols(source, _) => source.most_classes(),
            _ => 1,
        }
    }

    fn read(&self, alphabet: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize {
        let Self::Symbols(source, symbols) = self else {
            return self.content().read(alphabet, at, classes);
        };
        match symbols[at] {
            Symbol::Kept(index) => _ = source.read(alphabet, index, classes),
            Symbol::Inserted(value) => classes.push(alphabet.class_of(value)),
        }
        at + 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_are_copied_only_if_there_are_several_and_they_fit() {
        let text = |text| Part::Written(Content::Text(text));
        let (one, two) = ([text(""), text("abc")], [text("ab"), text("c")]);
        assert!(matches!(joined(&one, 0), Ok(Cow::Borrowed(b"abc"))));
        assert_eq!(joined(&two, 3).as_deref(), Ok(&b"abc"[..]));
        assert_eq!(joined(&two, 2), Err(Limit::Memory));
    }
}
