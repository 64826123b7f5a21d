//! A stretch of the input, with its place.

use core::ops::Range;

/// A stretch of the input.
///
/// ```
/// grammar_macros::grammar! { #[search] grammar Number = ['0'..='9']+; }
///
/// let found = Number::find("room 101")?.unwrap();
/// assert_eq!((found.range(), found.text()), (5..8, "101"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Match<'a, I: ?Sized = str> {
    text: &'a I,
    start: usize,
    end: usize,
}

impl<I: ?Sized> Clone for Match<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for Match<'_, I> {}

impl<'a, I: ?Sized> Match<'a, I> {
    /// Where it is: bytes for text, indices for slices.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// That slice of the input.
    pub fn text(&self) -> &'a I {
        self.text
    }
}

/// The match of `range` in `input`.
#[inline]
pub fn matched<I: ?Sized + core::ops::Index<Range<usize>, Output = I>>(
    input: &I,
    range: Range<usize>,
) -> Match<'_, I> {
    Match {
        start: range.start,
        end: range.end,
        text: &input[range],
    }
}
