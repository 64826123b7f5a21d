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

impl<'a> Lists<'a> {
    /// Calls `each` with the chains, from the last to the first.
    #[inline(always)]
    pub(super) fn try_for_each_chain<E>(
        self,
        mut each: impl FnMut(Chain<'a>) -> Result<(), E>,
    ) -> Result<(), E> {
        for &step in self.steps.iter().rev() {
            match self.of(step) {
                List::Shared(mut words) => {
                    while let Some(&word) = words.split_off_last() {
                        let (stored, at) = (value(word), step.at);
                        let (last, mut inner) = (Placed { stored, at }, &[][..]);
                        if last.is_finish() {
                            (words, inner) = words.split_at(words.len() - last.chained());
                        }
                        each(Chain { last, inner })?;
                    }
                }
                List::General(events) => {
                    for &last in events.iter().rev() {
                        each(Chain { last, inner: &[] })?;
                    }
                }
            }
        }
        Ok(())
    }
}
