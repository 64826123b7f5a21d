//! Input in pieces.

#[cfg(feature = "std")]
pub(crate) mod io;

use alloc::boxed::Box;
use core::fmt;
use core::marker::PhantomData;

use crate::chart::checkpoint::Checkpoint;
use crate::chart::{Chart, Stop};
use crate::input::{Patterns, Source, TokenSource};
use crate::lattice::Scanned;
use crate::lattice::tail::Tail;
use crate::limits::{Limit, Limits};
use crate::report::error::{Cause, Error};
use crate::report::expected::Expected;
use crate::report::place::Place;
use crate::tables::Tables;
use crate::tables::alphabet::utf8_width;
use crate::tables::packed::Shared;

/// What a [`Stream`] is fed. These types only name it, as in `Stream<Bytes>`.
pub mod fed {
    use core::marker::PhantomData;

    /// The stream is fed `&str`. A plain `Stream` is this kind.
    ///
    /// ```
    /// grammar_macros::grammar! { grammar Bits = ("0" | "1")+; }
    ///
    /// let mut stream: grammar_core::Stream = Bits::stream();
    /// assert!(stream.feed("01").is_ok());
    /// ```
    #[derive(Debug)]
    pub enum Text {}
    /// The stream is fed `&[u8]`.
    ///
    /// ```
    /// use grammar_core::{Stream, fed};
    ///
    /// grammar_macros::grammar! { grammar Zeros for [u8] = [0]+; }
    ///
    /// let mut stream: Stream<fed::Bytes> = Zeros::stream();
    /// assert!(stream.feed(&[0, 0]).is_ok());
    /// ```
    #[derive(Debug)]
    pub enum Bytes {}
    /// The stream is fed `&[&str]`.
    ///
    /// ```
    /// use grammar_core::{Stream, fed};
    ///
    /// grammar_macros::grammar! { grammar Order for [&str] = "go" "home"; }
    ///
    /// let mut stream: Stream<fed::Words> = Order::stream();
    /// assert!(stream.feed(&["go"]).is_ok());
    /// ```
    #[derive(Debug)]
    pub enum Words {}
    /// The stream is fed the tokens of the grammar `G`.
    ///
    /// ```
    /// use grammar_core::{Stream, fed};
    ///
    /// grammar_macros::grammar! { grammar Rising for [i32] = [..0]* [0..]*; }
    ///
    /// let mut stream: Stream<fed::Tokens<Rising>> = Rising::stream();
    /// assert!(stream.feed(&[-1, 7]).is_ok());
    /// ```
    #[derive(Debug)]
    pub struct Tokens<G>(PhantomData<G>);
    /// The stream is fed whatever its `Recognizer` reads.
    ///
    /// ```
    /// use grammar_core::{Grammar, Notation, Stream, fed};
    ///
    /// let recognizer = Grammar::parse("s = 'a'+;", Notation::Macro)?.compile()?;
    /// let mut stream: Stream<fed::Any> = recognizer.stream();
    /// stream.feed("aa")?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[derive(Debug)]
    pub enum Any {}
}

/// The first bytes of a character whose rest has not been fed yet.
#[derive(Clone, Copy, Debug, Default)]
struct Partial {
    bytes: [u8; 4],
    len: usize,
}

/// Recognises input that comes in pieces, and keeps no copy of it, except of a token that is not
/// yet decided.
///
/// Verdicts and errors are those of `check`, however the input is cut. A piece is taken whole or
/// not at all: one that is refused leaves the stream as it was. A message about a token shows only
/// as much of it as has been fed.
///
/// ```
/// grammar_macros::grammar! { grammar List { list = "[" list* "]"; } }
///
/// let mut stream = List::stream();
/// stream.feed("[[")?;
/// assert!(stream.feed("x").is_err()); // The stream is as it was.
/// stream.feed("]]")?;
/// stream.finish()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stream<K = fed::Text> {
    pub(crate) tables: Shared<Tables>,
    chart: Chart,
    checkpoint: Checkpoint,
    pub(crate) place: Place,
    partial: Partial,
    /// Over a scanner, once there is input.
    tail: Option<Box<Tail>>,
    fed: PhantomData<fn() -> K>,
}

/// Starts a stream.
pub fn stream<K>(tables: Shared<Tables>, chart: Chart) -> Stream<K> {
    let (checkpoint, partial) = (Checkpoint::START, Partial::default());
    Stream {
        tables,
        chart,
        checkpoint,
        place: Place::START,
        partial,
        tail: None,
        fed: PhantomData,
    }
}

impl<K> Stream<K> {
    /// Whether the input so far is a sentence.
    ///
    /// # Panics
    /// If the allocator fails. [`finish`](Self::finish) reports that as an error.
    pub fn is_match(&self) -> bool {
        self.accepts().unwrap_or_else(|limit| panic!("{limit}"))
    }

    /// Exactly what can come next.
    ///
    /// # Panics
    /// If the allocator fails.
    pub fn expected(&self) -> Expected {
        self.try_expected()
            .unwrap_or_else(|limit| panic!("{limit}"))
    }

    /// The verdict on the input so far, were it to end here.
    ///
    /// # Errors
    /// What `check` gives for the same input.
    pub fn finish(&self) -> Result<(), Error> {
        if let Some(grammar) = Scanned::of(&self.tables).filter(|_| self.partial.len == 0) {
            return self.with_tail(|tail| tail.finish(grammar, &self.chart));
        }
        let cause = if self.partial.len > 0 {
            Cause::NotUtf8(self.partial.bytes[0])
        } else {
            Cause::End
        };
        let expected = match self.accepts() {
            Ok(true) => return Ok(()),
            Ok(false) => self.try_expected(),
            Err(limit) => Err(limit),
        };
        Err(Error::new(&self.tables, self.place, cause, expected))
    }

    /// How much has been taken: bytes of whole characters for text, else symbols.
    pub fn offset(&self) -> usize {
        self.place.offset
    }

    /// The limits that this stream enforces.
    pub fn limits(&self) -> Limits {
        self.chart.limits()
    }

    fn with_tail<T>(&self, ask: impl FnOnce(&Tail) -> T) -> T {
        match &self.tail {
            Some(tail) => ask(tail),
            None => ask(&Tail::default()),
        }
    }

    fn try_expected(&self) -> Result<Expected, Limit> {
        match Scanned::of(&self.tables) {
            Some(grammar) => self.with_tail(|tail| tail.expected(grammar, &self.chart)),
            None => self.chart.expected_at(&self.tables, &self.checkpoint),
        }
    }

    fn feed_scanner(
        &mut self,
        parts: &[&dyn Source],
        fault: Option<Cause>,
    ) -> Option<Result<(), Error>> {
        let grammar = Scanned::of(&self.tables)?;
        if let Some(cause) = fault {
            let mut trial = self.clone();
            let result = trial.feed_scanner(parts, None)?;
            return Some(result.and_then(|()| {
                Err(Error::new(
                    &self.tables,
                    trial.place,
                    cause,
                    trial.try_expected(),
                ))
            }));
        }
        let mut backwards = parts.iter().rev().filter_map(|part| part.content().bytes());
        let piece = backwards.next().unwrap_or_default();
        let joined = backwards.next().unwrap_or_default();
        let tail = self.tail.get_or_insert_default();
        let result = tail.feed(grammar, &mut self.chart, joined, piece);
        if result.is_ok() {
            self.place = parts.iter().fold(self.place, |place, part| {
                place.after(part.content(), part.content().len())
            });
        }
        Some(result)
    }

    fn accepts(&self) -> Result<bool, Limit> {
        if let Some(grammar) = Scanned::of(&self.tables) {
            let accepts = |tail: &Tail| tail.accepts(grammar, &self.chart);
            return Ok(self.partial.len == 0 && self.with_tail(accepts)?);
        }
        Ok(self.partial.len == 0 && self.chart.accepts_at(&self.tables, &self.checkpoint)?)
    }

    /// Takes all the `parts` or none. If they are followed by a `fault`, they are only tried.
    pub(crate) fn feed_parts(
        &mut self,
        parts: &[&dyn Source],
        fault: Option<Cause>,
    ) -> Result<(), Error> {
        if let Some(result) = self.feed_scanner(parts, fault) {
            return result;
        }
        let result = self.try_parts(parts, fault);
        if result.is_err() {
            self.chart.roll_back(&self.checkpoint);
        }
        result
    }

    fn try_parts(&mut self, parts: &[&dyn Source], fault: Option<Cause>) -> Result<(), Error> {
        let mut place = self.place;
        for (index, &part) in parts.iter().enumerate() {
            let content = part.content();
            let read = match place.offset.checked_add(content.len()) {
                Some(_) => self
                    .chart
                    .read(&self.tables, part, content.len(), place.offset),
                None => Err(Stop::Limit(Limit::Allocation, 0)),
            };
            place = place.after(content, read.err().map_or(content.len(), Stop::offset));
            match read {
                Ok(()) => {}
                Err(Stop::Limit(limit, _)) => {
                    return Err(Error::bare(&self.tables, place, Cause::Limit(limit)));
                }
                Err(Stop::Dead(at)) => {
                    return Err(self.explain(&parts[..=index], place, Cause::found(content, at)));
                }
            }
        }
        if let Some(cause) = fault {
            return Err(self.explain(parts, place, cause));
        }
        let committed = self.chart.commit(&self.tables, &mut self.checkpoint);
        committed.map_err(|limit| Error::bare(&self.tables, place, Cause::Limit(limit)))?;
        self.place = place;
        Ok(())
    }

    /// Reads the `parts` again as far as `place`, to learn what was expected there.
    #[cold]
    fn explain(&mut self, parts: &[&dyn Source], place: Place, cause: Cause) -> Error {
        self.chart.roll_back(&self.checkpoint);
        let reread = parts.iter().try_fold(self.place.offset, |offset, &part| {
            let len = part.content().len().min(place.offset - offset);
            self.chart
                .reread(&self.tables, part, len, offset)
                .map(|()| offset + len)
        });
        Error::new(
            &self.tables,
            place,
            cause,
            reread.and_then(|_| self.chart.expected(&self.tables)),
        )
    }

    pub(crate) fn feed_text(&mut self, text: &str) -> Result<(), Error> {
        if self.partial.len > 0 {
            self.feed_utf8(text.as_bytes())
        } else {
            self.feed_parts(&[&text], None)
        }
    }

    pub(crate) fn feed_utf8(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let mut joined = self.partial;
        let missing = if joined.len > 0 {
            utf8_width(joined.bytes[0]) - joined.len
        } else {
            0
        };
        let (taken, bytes) = bytes.split_at(missing.min(bytes.len()));
        joined.bytes[joined.len..][..taken.len()].copy_from_slice(taken);
        let (first, mut rest) = split_utf8(&joined.bytes[..joined.len + taken.len()]);
        let mut second = "";
        if let Ok([]) = rest {
            (second, rest) = split_utf8(bytes);
        }
        self.feed_parts(&[&first, &second], rest.err())?;
        let rest = rest.unwrap_or_default();
        self.partial.bytes[..rest.len()].copy_from_slice(rest);
        self.partial.len = rest.len();
        Ok(())
    }
}

/// The text that `bytes` start with, and the unfinished character or the fault after it.
fn split_utf8(bytes: &[u8]) -> (&str, Result<&[u8], Cause>) {
    let fault = match str::from_utf8(bytes) {
        Ok(text) => return (text, Ok(&[])),
        Err(fault) => fault,
    };
    let (text, rest) = bytes.split_at(fault.valid_up_to());
    let text = str::from_utf8(text).unwrap_or_default();
    (
        text,
        if fault.error_len().is_some() {
            Err(Cause::NotUtf8(rest[0]))
        } else {
            Ok(rest)
        },
    )
}

impl Stream<fed::Text> {
    /// Takes the next piece.
    ///
    /// # Errors
    /// At the first character that no sentence has there, or at a limit.
    pub fn feed(&mut self, text: &str) -> Result<(), Error> {
        self.feed_text(text)
    }

    /// Takes the next piece as UTF-8, which may be cut inside a character.
    ///
    /// # Errors
    /// As [`feed`](Self::feed), and at invalid UTF-8.
    pub fn feed_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.feed_utf8(bytes)
    }
}

impl Stream<fed::Bytes> {
    /// Takes the next piece.
    ///
    /// # Errors
    /// At the first byte that no sentence has there, or at a limit.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.feed_parts(&[&bytes], None)
    }
}

impl Stream<fed::Words> {
    /// Takes the next words.
    ///
    /// # Errors
    /// At the first word that no sentence has there, or at a limit.
    pub fn feed(&mut self, words: &[&str]) -> Result<(), Error> {
        self.feed_parts(&[&words], None)
    }
}

impl<G> Stream<fed::Tokens<G>> {
    /// Takes the next tokens.
    ///
    /// # Errors
    /// At the first token that no sentence has there, or at a limit.
    pub fn feed<T>(&mut self, tokens: &[T]) -> Result<(), Error>
    where
        G: Patterns<T>,
    {
        self.feed_parts(&[&TokenSource::<G, T>::new(tokens)], None)
    }
}

impl<K> Clone for Stream<K> {
    fn clone(&self) -> Self {
        Self {
            tables: self.tables.clone(),
            chart: self.chart.clone(),
            checkpoint: self.checkpoint.clone(),
            tail: self.tail.clone(),
            ..*self
        }
    }
}

impl<K> fmt::Debug for Stream<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("offset", &self.offset())
            .field("chart", &self.chart)
            .finish_non_exhaustive()
    }
}
