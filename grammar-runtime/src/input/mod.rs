//! The four kinds of input, behind one trait so that the engine is compiled once.

pub mod byte_runs;
pub mod byte_sets;
pub mod span;

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use crate::tables::alphabet::{Alphabet, InputKind, utf8_width};

/// What errors and trees can show of an input.
#[derive(Clone, Copy, Debug)]
pub enum Content<'a> {
    /// Text.
    Text(&'a str),
    /// Bytes.
    Bytes(&'a [u8]),
    /// Words.
    Words(&'a [&'a str]),
    /// So many tokens. They need no trait, so nothing of them can be shown.
    Tokens(usize),
}

impl<'a> Content<'a> {
    /// The offset of the end.
    pub fn len(self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            Self::Bytes(bytes) => bytes.len(),
            Self::Words(words) => words.len(),
            Self::Tokens(count) => count,
        }
    }

    pub(crate) fn kind(self) -> InputKind {
        match self {
            Self::Text(_) => InputKind::Text,
            Self::Bytes(_) => InputKind::Bytes,
            Self::Words(_) => InputKind::Words,
            Self::Tokens(_) => InputKind::Tokens,
        }
    }

    /// The part in `range`, which must not cut a character.
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        match self {
            Self::Text(text) => Self::Text(&text[range]),
            Self::Bytes(bytes) => Self::Bytes(&bytes[range]),
            Self::Words(words) => Self::Words(&words[range]),
            Self::Tokens(_) => Self::Tokens(range.len()),
        }
    }

    pub(crate) fn bytes(self) -> Option<&'a [u8]> {
        match self {
            Self::Text(text) => Some(text.as_bytes()),
            Self::Bytes(bytes) => Some(bytes),
            Self::Words(_) | Self::Tokens(_) => None,
        }
    }
}

/// An input, read as classes.
pub trait Source {
    /// The input itself.
    fn content(&self) -> Content<'_>;

    /// The most classes that one symbol can have.
    fn most_classes(&self) -> usize {
        1
    }

    /// Appends the classes of the symbol at `at`, and returns the offset after it.
    fn read(&self, alphabet: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize;
}

impl Source for &str {
    fn content(&self) -> Content<'_> {
        Content::Text(self)
    }

    fn read(&self, alphabet: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize {
        classes.push(alphabet.class_at(self.as_bytes(), at));
        at + utf8_width(self.as_bytes()[at])
    }
}

impl Source for &[u8] {
    fn content(&self) -> Content<'_> {
        Content::Bytes(self)
    }

    fn read(&self, alphabet: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize {
        classes.push(u32::from(alphabet.byte_classes.get(usize::from(self[at]))));
        at + 1
    }
}

impl Source for &[&str] {
    fn content(&self) -> Content<'_> {
        Content::Words(self)
    }

    fn read(&self, alphabet: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize {
        classes.push(alphabet.class_of(alphabet.vocabulary.value_of(self[at])));
        at + 1
    }
}

/// Tokens are known here only by their number, so they match no pattern.
impl Source for Content<'_> {
    fn content(&self) -> Content<'_> {
        *self
    }

    fn read(&self, alphabet: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize {
        match self {
            Self::Text(text) => text.read(alphabet, at, classes),
            Self::Bytes(bytes) => bytes.read(alphabet, at, classes),
            Self::Words(words) => words.read(alphabet, at, classes),
            Self::Tokens(_) => at + 1,
        }
    }
}

/// Implemented by `grammar!` for a grammar whose input is `[T]`.
pub trait Patterns<T> {
    /// The number of patterns.
    const COUNT: usize;

    /// Calls `each` with whether `token` matches, for every pattern in order.
    fn test(token: &T, each: impl FnOnce(&[bool]));
}

/// Tokens, read with the patterns of the grammar `G`.
pub struct TokenSource<'a, G, T>(&'a [T], PhantomData<G>);

impl<'a, G, T> TokenSource<'a, G, T> {
    /// Wraps the user's input.
    pub fn new(tokens: &'a [T]) -> Self {
        Self(tokens, PhantomData)
    }
}

impl<G: Patterns<T>, T> Source for TokenSource<'_, G, T> {
    fn content(&self) -> Content<'_> {
        Content::Tokens(self.0.len())
    }

    fn most_classes(&self) -> usize {
        G::COUNT.max(1)
    }

    fn read(&self, alphabet: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize {
        G::test(&self.0[at], |matched| {
            let patterns = (0..).zip(matched).filter(|(_, matched)| **matched);
            classes.extend(patterns.map(|(pattern, _)| alphabet.class_of(pattern)));
        });
        at + 1
    }
}
