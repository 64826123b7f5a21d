//! Where in the input something happened.

use crate::input::Content;

/// An offset, and for text its line and column. Lines end at `\n`, so `\r\n` is one line break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub(crate) offset: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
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
}

/// Sums in bytes, which vectorises far better than a count in words.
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
