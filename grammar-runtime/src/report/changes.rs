//! The way back from the offsets of a repaired input to those of the input.

use alloc::vec::Vec;
use core::ops::Range;

use super::edit::Edit;

/// Where one edit is, before and after it is applied.
#[derive(Clone, Debug)]
pub(crate) struct Change {
    /// What it takes out, in the input.
    pub(crate) removed: Range<usize>,
    /// What it puts in, in the repaired input.
    pub(crate) added: Range<usize>,
}

/// The edits so far, by which offsets of the repaired input lead back to the input.
#[derive(Clone, Debug, Default)]
pub struct Changes(pub(crate) Vec<Change>);

impl<'a> FromIterator<&'a Edit> for Changes {
    fn from_iter<I: IntoIterator<Item = &'a Edit>>(edits: I) -> Self {
        let mut changes = Self::default();
        edits.into_iter().for_each(|edit| changes.push(edit));
        changes
    }
}

impl Changes {
    /// Adds an `edit`, which must come after all the others in the input.
    pub fn push(&mut self, edit: &Edit) {
        let (old, new) = self.0.last().map_or((0, 0), Change::ends);
        let start = new + (edit.range.start - old);
        self.0.push(Change {
            removed: edit.range(),
            added: start..start + edit.inserted.len(),
        });
    }

    /// Maps the start of a range from the repaired input to the input.
    pub(crate) fn start(&self, at: usize) -> usize {
        self.back(
            at,
            self.0.partition_point(|change| change.added.start <= at),
        )
    }

    /// Maps the end of a range from the repaired input to the input.
    pub(crate) fn end(&self, at: usize) -> usize {
        self.back(at, self.0.partition_point(|change| change.added.start < at))
    }

    /// Maps the offset `at` back past the first `changes_before` changes. An offset in inserted
    /// text maps to the end of the text that it replaced.
    fn back(&self, at: usize, changes_before: usize) -> usize {
        let (old, new) = self.0[..changes_before].last().map_or((0, 0), Change::ends);
        old + at.saturating_sub(new)
    }

    /// Maps a range from the repaired input to the input. Deleted text at either end is left out.
    pub(crate) fn range(&self, range: Range<usize>) -> Range<usize> {
        let end = self.end(range.end);
        self.start(range.start).min(end)..end
    }

    /// Whether this range of the repaired input differs from the text that it stands for.
    pub fn alters(&self, range: &Range<usize>) -> bool {
        let first = self
            .0
            .partition_point(|change| change.added.end <= range.start);
        let next = self.0.get(first);
        !range.is_empty() && next.is_some_and(|change| change.added.start < range.end)
    }
}

impl Change {
    fn ends(&self) -> (usize, usize) {
        (self.removed.end, self.added.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `ab--cd+ef` becomes `abcdXYef`.
    fn changes() -> Changes {
        let mut changes = Changes::default();
        for (range, text) in [(2..4, ""), (6..7, "XY")] {
            let inserted = text.as_bytes().into();
            changes.push(&Edit::new(range, inserted));
        }
        changes
    }

    #[test]
    fn ranges_leave_out_deleted_text_at_their_ends() {
        let ranges = [0..2, 2..4, 0..4, 4..6, 2..6, 6..8].map(|range| changes().range(range));
        assert_eq!(ranges, [0..2, 4..6, 0..6, 7..7, 4..7, 7..9]);
    }

    #[test]
    fn an_edit_alters_the_ranges_that_it_is_inside() {
        let altered = [0..2, 1..3, 2..4, 3..5, 5..5, 6..8].map(|range| changes().alters(&range));
        assert_eq!(altered, [false, true, false, true, false, false]);
    }
}
