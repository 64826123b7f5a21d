//! Input as a value.

use std::fmt;

use grammar_runtime::input::Content;
use grammar_runtime::recognize::dynamic_input::Input;
use grammar_runtime::tables::alphabet::{InputKind, has_vocabulary};
use grammar_support::quoting::{Bytes, Text};

use super::Terminals;
use super::words::word_with_value;

/// A string of input symbols.
///
/// `Display` gives text as it is, bytes escaped, and words with spaces between. `Debug` gives a
/// Rust literal.
///
/// ```
/// use grammar_core::{Grammar, Notation, Sentence};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// assert_eq!(grammar.shortest_sentence(), Some(Sentence::Text("x".into())));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Sentence {
    /// Of a text grammar.
    Text(String),
    /// Of a byte grammar.
    Bytes(Vec<u8>),
    /// Of a word grammar, or the patterns of a token grammar.
    Words(Vec<String>),
}

impl Sentence {
    pub(crate) fn from_values(terminals: &Terminals, values: &[u32]) -> Self {
        if !has_vocabulary(terminals.kind) {
            return Self::from_symbols(terminals.kind, values);
        }
        let word = |&value: &u32| word_with_value(&terminals.vocabulary, value);
        Self::Words(values.iter().map(word).collect())
    }

    /// The text or the bytes with these `values`.
    pub(crate) fn from_symbols(kind: InputKind, values: &[u32]) -> Self {
        let values = values.iter().copied();
        match kind {
            InputKind::Text => Self::Text(values.filter_map(char::from_u32).collect()),
            _ => Self::Bytes(values.map(|value| value as u8).collect()),
        }
    }

    /// Without white space at its end.
    #[doc(hidden)]
    #[must_use]
    pub fn trimmed(&self) -> Self {
        match self {
            Self::Text(text) => Self::Text(text.trim_end().into()),
            Self::Bytes(bytes) => Self::Bytes(bytes.trim_ascii_end().into()),
            words => words.clone(),
        }
    }

    /// The number of symbols: characters, bytes or words.
    pub fn len(&self) -> usize {
        match self {
            Self::Text(text) => text.chars().count(),
            Self::Bytes(bytes) => bytes.len(),
            Self::Words(words) => words.len(),
        }
    }

    /// Whether it is the empty string.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl fmt::Display for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Bytes(bytes) => bytes.escape_ascii().fmt(f),
            Self::Words(words) => f.write_str(&words.join(" ")),
        }
    }
}

impl fmt::Debug for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => write!(f, "{}", Text(text)),
            Self::Bytes(bytes) => write!(f, "{}", Bytes(bytes)),
            Self::Words(words) => words.fmt(f),
        }
    }
}

impl Input for Sentence {
    fn with_content<R>(&self, call: impl FnOnce(Content<'_>) -> R) -> R {
        match self {
            Self::Text(text) => text.with_content(call),
            Self::Bytes(bytes) => bytes.with_content(call),
            Self::Words(words) => words
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>()
                .with_content(call),
        }
    }
}

impl Terminals {
    /// The value of each symbol, unless the input is of another kind.
    pub(crate) fn values_of(&self, input: &(impl Input + ?Sized)) -> Option<Vec<u32>> {
        input.with_content(|content| match content.read_as(self.kind).ok()? {
            Content::Text(text) => Some(text.chars().map(u32::from).collect::<Vec<_>>()),
            Content::Bytes(bytes) => Some(bytes.iter().copied().map(u32::from).collect::<Vec<_>>()),
            Content::Words(words) => Some(
                words
                    .iter()
                    .map(|word| self.vocabulary.value_of(word))
                    .collect::<Vec<_>>(),
            ),
            Content::Tokens(_) => None,
        })
    }
}
