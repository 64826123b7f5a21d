//! Feeding a stream from an `io::Read`.

use std::{fmt, io};

use crate::report::error::Error;
use crate::stream::{Stream, fed};

/// Why `read_from` stopped before the end of its reader.
///
/// ```
/// use grammar_core::ReadError;
///
/// grammar_macros::grammar! { grammar List { list = "[" list* "]"; } }
///
/// let outcome = List::stream().read_from(&b"[[x"[..]);
/// assert!(matches!(outcome, Err(ReadError::Refused(error)) if error.offset() == 2));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum ReadError {
    /// The reader failed.
    Io(io::Error),
    /// The stream refused what was read.
    Refused(Error),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Refused(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for ReadError {}

/// Lets `?` join `read_from` and `finish`.
impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

pub(crate) fn read_pieces(
    mut reader: impl io::Read,
    mut feed: impl FnMut(&[u8]) -> Result<(), Error>,
) -> Result<(), ReadError> {
    let mut buffer = [0; 8 << 10];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(len) => feed(&buffer[..len])?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(ReadError::Io(error)),
        }
    }
}

impl Stream<fed::Text> {
    /// Feeds all of `reader` as UTF-8. Call [`finish`](Self::finish) for the verdict.
    ///
    /// # Errors
    /// When the reader fails or a piece is refused. The pieces before it stay taken.
    pub fn read_from(&mut self, reader: impl io::Read) -> Result<(), ReadError> {
        read_pieces(reader, |piece| self.feed_bytes(piece))
    }
}

impl Stream<fed::Bytes> {
    /// Feeds all of `reader`. Call [`finish`](Self::finish) for the verdict.
    ///
    /// # Errors
    /// When the reader fails or a piece is refused. The pieces before it stay taken.
    pub fn read_from(&mut self, reader: impl io::Read) -> Result<(), ReadError> {
        read_pieces(reader, |piece| self.feed(piece))
    }
}
