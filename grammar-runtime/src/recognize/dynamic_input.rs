//! Input whose kind is known only at run time.

use std::io;

use crate::input::{Content, Source};
use crate::limits::Limit;
use crate::report::error::{Cause, Error};
use crate::report::place::Place;
use crate::stream::io::{ReadError, read_pieces};
use crate::stream::{Stream, fed};
use crate::tables::Tables;
use crate::tables::alphabet::InputKind;

/// What a `Recognizer` or a `Grammar` takes as input: text, bytes, words or a `Sentence`.
///
/// A byte grammar also takes text, as its UTF-8. A token grammar takes the text of its patterns as
/// words.
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let greeting = Grammar::parse("S -> 'good' 'day'", Notation::Nltk)?.compile()?;
/// assert!(greeting.matches(&["good", "day"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Input {
    #[doc(hidden)]
    fn with_content<R>(&self, call: impl FnOnce(Content<'_>) -> R) -> R;
}

macro_rules! inputs {
    ($([$($generics:tt)*] $input:ty => $variant:ident,)*) => {$(
        impl<$($generics)*> Input for $input {
            fn with_content<R>(&self, call: impl FnOnce(Content<'_>) -> R) -> R {
                call(Content::$variant(self))
            }
        }
    )*};
}

inputs! {
    [] str => Text,
    [] String => Text,
    [] [u8] => Bytes,
    [] Vec<u8> => Bytes,
    [const LEN: usize] [u8; LEN] => Bytes,
    [] [&str] => Words,
    [] Vec<&str> => Words,
    [const LEN: usize] [&str; LEN] => Words,
}

impl<I: Input + ?Sized> Input for &I {
    fn with_content<R>(&self, call: impl FnOnce(Content<'_>) -> R) -> R {
        (**self).with_content(call)
    }
}

impl Content<'_> {
    /// This input as a grammar of this `kind` reads it, or else its own kind.
    pub fn read_as(self, kind: InputKind) -> Result<Self, InputKind> {
        match (self, kind) {
            (Self::Text(text), InputKind::Bytes) => Ok(Self::Bytes(text.as_bytes())),
            (Self::Text(_), InputKind::Text)
            | (Self::Bytes(_), InputKind::Bytes)
            | (Self::Words(_), InputKind::Words | InputKind::Tokens) => Ok(self),
            (Self::Text(_), _) => Err(InputKind::Text),
            (Self::Bytes(_), _) => Err(InputKind::Bytes),
            (Self::Words(_), _) => Err(InputKind::Words),
            (Self::Tokens(_), _) => Err(InputKind::Tokens),
        }
    }
}

/// Calls `call` with `input`, if that is of the kind that `tables` read. An error is at `place`.
pub fn with_source<T>(
    tables: &Tables,
    place: Place,
    input: &(impl Input + ?Sized),
    call: impl FnOnce(&dyn Source) -> Result<T, Error>,
) -> Result<T, Error> {
    let wrong = |given: InputKind| Err(Error::bare(tables, place, Cause::WrongInput(given)));
    input.with_content(
        |content| match content.read_as(tables.input_alphabet().kind) {
            Ok(Content::Text(text)) => call(&text),
            Ok(Content::Bytes(bytes)) => call(&bytes),
            Ok(Content::Words(words)) => call(&words),
            Ok(Content::Tokens(_)) => wrong(InputKind::Tokens),
            Err(given) => wrong(given),
        },
    )
}

/// The error for input of the kind `given`, which `tables` cannot read.
pub fn wrong_input(tables: &Tables, given: InputKind) -> Error {
    Error::bare(tables, Place::START, Cause::WrongInput(given))
}

/// The error for a call whose tables would be too large, as `message` says.
pub fn too_large(tables: &Tables, message: String) -> Error {
    Error::bare(tables, Place::START, Cause::Limit(Limit::Work)).with_message(message)
}

impl Stream<fed::Any> {
    /// Takes the next piece.
    ///
    /// # Errors
    /// At the first symbol that no sentence has there, at a limit, or on the wrong kind of input.
    pub fn feed(&mut self, input: &(impl Input + ?Sized)) -> Result<(), Error> {
        with_source(
            &self.tables.clone(),
            self.place,
            input,
            |source| match source.content() {
                Content::Text(text) => self.feed_text(text),
                _ => self.feed_parts(&[source], None),
            },
        )
    }

    /// Takes bytes, which for a text grammar are UTF-8 that may be cut inside a character.
    ///
    /// # Errors
    /// As [`feed`](Self::feed), and at invalid UTF-8.
    pub fn feed_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.tables.input_alphabet().kind == InputKind::Text {
            self.feed_utf8(bytes)
        } else {
            self.feed(bytes)
        }
    }

    /// Feeds all of `reader` as bytes. Call [`finish`](Self::finish) for the verdict.
    ///
    /// # Errors
    /// When the reader fails or a piece is refused. The pieces before it stay taken.
    pub fn read_from(&mut self, reader: impl io::Read) -> Result<(), ReadError> {
        read_pieces(reader, |piece| self.feed_bytes(piece))
    }
}
