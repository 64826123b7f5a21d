//! Reading events backwards, which meets each node before its children.

use super::lists::{List, Lists};
use crate::chart::parse_buffers::Placed;
use crate::tables::packed::{Word, value};

/// An event, and if it is a `Finish`, those straight before it. Their nodes all have one range, and
/// each is the only child of the next. A grammar with a rule for each level of operators makes a
/// dozen such nodes of every operand.
#[derive(Clone, Copy)]
pub(crate) struct Chain<'a> {
    pub(crate) last: Placed,
    inner: &'a [Word],
}

impl Chain<'_> {
    /// The codes of the `Finish`es before the last, the innermost first.
    #[inline(always)]
    pub(crate) fn inner_codes(&self) -> impl ExactSizeIterator<Item = u32> + DoubleEndedIterator {
        let code = |&word: &Word| {
            Placed {
                stored: value(word),
                at: 0,
            }
            .code()
        };
        self.inner.iter().map(code)
    }
}

/// Reads the events of a derivation from the last to the first.
pub(crate) struct Chains<'a> {
    lists: Lists<'a>,
    /// What is left of the present step's list, if that is shared, and its place.
    words: &'a [Word],
    at: u32,
    /// What is left of it otherwise.
    general: &'a [Placed],
}

impl<'a> Chains<'a> {
    #[inline(always)]
    pub(super) fn new(lists: Lists<'a>) -> Self {
        Self {
            lists,
            words: &[],
            at: 0,
            general: &[],
        }
    }
}

impl<'a> Iterator for Chains<'a> {
    type Item = Chain<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Chain<'a>> {
        loop {
            if let [ref before @ .., word] = *self.words {
                let (stored, at) = (value(word), self.at);
                let last = Placed { stored, at };
                let (rest, inner) = before.split_at(before.len() - last.chained());
                self.words = rest;
                return Some(Chain { last, inner });
            }
            if let Some(&last) = self.general.split_off_last() {
                return Some(Chain { last, inner: &[] });
            }
            let &step = self.lists.steps.split_off_last()?;
            match self.lists.of(step) {
                List::Shared(words) => (self.words, self.at) = (words, step.at),
                List::General(events) => self.general = events,
            }
        }
    }
}
