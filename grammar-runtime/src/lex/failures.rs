//! What attempts at tokens that nest or remember have shown to be hopeless.

use alloc::vec::Vec;
use core::ops::Range;

use super::text::Text;

/// Calls that are known not to match, so that many openers with no closer take linear time.
#[derive(Clone, Debug, Default)]
pub(super) struct Failures {
    /// The start and the entry of each such call, ascending by start.
    pub(super) calls: Vec<(usize, u32)>,
    /// The entry of an `until` that ran to the end of the input, its start, and its one label.
    pub(super) untils: Vec<(u32, usize, Range<usize>)>,
}

impl Failures {
    pub(super) fn has_call(&self, entry: u32, start: usize) -> bool {
        let first = self.calls.partition_point(|call| call.0 < start);
        let mut here = self.calls[first..]
            .iter()
            .take_while(|call| call.0 == start);
        here.any(|call| call.1 == entry)
    }

    pub(super) fn has_until(
        &self,
        entry: u32,
        at: usize,
        label: Range<usize>,
        text: Text<'_>,
    ) -> bool {
        self.untils.iter().any(|(known, start, known_label)| {
            (*known, known_label.len()) == (entry, label.len())
                && *start <= at
                && text
                    .bytes(known_label.clone())
                    .eq(text.bytes(label.clone()))
        })
    }
}
