//! The input as the lexer sees it, wherever its parts are kept.

use core::ops::Range;

use crate::tables::alphabet::{Alphabet, InputKind, utf8_width};

/// A stretch of the input, addressed by offsets in the whole input.
///
/// It has three parts, so that nothing is copied: what a stream kept of earlier pieces, the new
/// piece, and a character that is being tried after them. No character is split between parts.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    kept: &'a [u8],
    piece: &'a [u8],
    tried: &'a [u8],
    piece_start: usize,
    /// The offset from which the text is new to a stream.
    pub(crate) new_start: usize,
    /// Whether the input ends where this text does.
    pub(crate) is_complete: bool,
}

impl<'a> Text<'a> {
    /// A whole input.
    pub(crate) fn whole(bytes: &'a [u8]) -> Self {
        Self::continued(0, &[], bytes, true)
    }

    /// What was `kept` from the offset `start` on, and then a new `piece`.
    pub(crate) fn continued(
        start: usize,
        kept: &'a [u8],
        piece: &'a [u8],
        is_complete: bool,
    ) -> Self {
        Self {
            kept,
            piece,
            tried: &[],
            piece_start: start + kept.len(),
            new_start: start + kept.len(),
            is_complete,
        }
    }

    /// The text before the offset `end`, and then `tried`.
    pub(crate) fn cut(self, end: usize, tried: &'a [u8], is_complete: bool) -> Self {
        let piece_start = self.piece_start.min(end);
        Self {
            kept: &self.kept[..self.kept.len() - (self.piece_start - piece_start)],
            piece: &self.piece[..end - piece_start],
            piece_start,
            tried,
            is_complete,
            ..self
        }
    }

    #[inline(always)]
    pub(crate) fn end(&self) -> usize {
        self.piece_start + self.piece.len() + self.tried.len()
    }

    /// The part that holds the offset `at`, and the offset of that part.
    #[inline(always)]
    pub(crate) fn part_at(&self, at: usize) -> (&'a [u8], usize) {
        let piece_end = self.piece_start + self.piece.len();
        if at < self.piece_start {
            (self.kept, self.piece_start - self.kept.len())
        } else if at < piece_end {
            (self.piece, self.piece_start)
        } else {
            (self.tried, piece_end)
        }
    }

    #[inline(always)]
    pub(crate) fn byte_at(&self, at: usize) -> Option<u8> {
        let (part, start) = self.part_at(at);
        part.get(at - start).copied()
    }

    /// The class of the character at `at`, and the offset after it, unless the text ends there.
    #[inline(always)]
    pub(crate) fn class_at(&self, alphabet: &Alphabet, at: usize) -> Option<(u32, usize)> {
        let (part, start) = self.part_at(at);
        let byte = *part.get(at - start)?;
        let width = match alphabet.kind {
            InputKind::Text => utf8_width(byte),
            _ => 1,
        };
        Some((alphabet.class_at(part, at - start), at + width))
    }

    /// The bytes of `range`, a part at a time.
    pub(crate) fn parts(self, mut range: Range<usize>) -> impl Iterator<Item = &'a [u8]> {
        core::iter::from_fn(move || {
            let (part, start) = self.part_at(range.start);
            let end = range.end.min(start + part.len());
            let bytes = part.get(range.start - start..end - start)?;
            range.start = end;
            (!bytes.is_empty()).then_some(bytes)
        })
    }

    pub(crate) fn bytes(self, range: Range<usize>) -> impl Iterator<Item = u8> + 'a {
        self.parts(range).flatten().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_run_through_all_three_parts() {
        let text = Text::continued(10, b"ab", b"cde", false).cut(14, b"x", true);
        assert_eq!(text.bytes(11..15).collect::<Vec<u8>>(), b"bcdx");
        assert_eq!(text.bytes(12..12).count(), 0);
        assert_eq!(
            [10, 14, 15].map(|at| text.byte_at(at)),
            [Some(b'a'), Some(b'x'), None]
        );
    }
}
