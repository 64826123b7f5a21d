//! Where in the input something happened.

use core::fmt;

use crate::input::Content;
use crate::tables::alphabet::InputKind;

/// An offset, and for text its line and column. Lines end at `\n`, so `\r\n` is one line break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub(crate) offset: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

/// A range of the input, with the line and column where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: Place,
    pub(crate) end: usize,
}

impl Place {
    pub const START: Self = Self {
        offset: 0,
        line: 1,
        column: 1,
    };

    /// The place after the first `len` of `content`, which starts here.
    pub(crate) fn after(mut self, content: Content<'_>, len: usize) -> Self {
        self.offset = self.offset.saturating_add(len);
        if let Content::Text(text) = content {
            let mut bytes = &text.as_bytes()[..len];
            if let Some(last) = bytes.iter().rposition(|&byte| byte == b'\n') {
                self.line = self
                    .line
                    .saturating_add(1 + count(&bytes[..last], |byte| byte == b'\n'));
                self.column = 1;
                bytes = &bytes[last + 1..];
            }
            self.column = self
                .column
                .saturating_add(count(bytes, |byte| byte & 0xC0 != 0x80));
        }
        self
    }

    /// The short form for a second place in a message, such as `line 3`, in input of this `kind`.
    pub(crate) fn in_brief(self, kind: InputKind) -> impl fmt::Display {
        fmt::from_fn(move |f| match kind {
            InputKind::Text => write!(f, "line {}", self.line),
            InputKind::Bytes => write!(f, "offset {}", self.offset),
            InputKind::Words | InputKind::Tokens => write!(f, "index {}", self.offset),
        })
    }

    /// The place at `offset` of the whole `input`, counted from this one. The time is that for the
    /// distance between the two, and for one more line when going back.
    pub(crate) fn moved_to(self, input: Content<'_>, offset: usize) -> Self {
        if let Some(len) = offset.checked_sub(self.offset) {
            return self.after(input.slice(self.offset..offset), len);
        }
        let Content::Text(text) = input else {
            return Self { offset, ..self };
        };
        let line_start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
        let breaks = count(&text.as_bytes()[offset..self.offset], |byte| byte == b'\n');
        let start = Self {
            offset: line_start,
            line: self.line - breaks,
            column: 1,
        };
        start.moved_to(input, offset)
    }
}

/// Counts the bytes that pass a test. Each chunk is summed in a `u8`, which vectorises far better
/// than a `usize`.
fn count(bytes: &[u8], is_counted: impl Fn(u8) -> bool) -> usize {
    let in_chunk = |chunk: &[u8]| {
        chunk
            .iter()
            .map(|&byte| u8::from(is_counted(byte)))
            .sum::<u8>()
    };
    bytes
        .chunks(128)
        .map(|chunk| usize::from(in_chunk(chunk)))
        .sum()
}
