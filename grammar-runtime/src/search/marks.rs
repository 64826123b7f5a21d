//! Deciding the conditions of the marks, which say where a match may end.

use super::tables::Search;
use crate::input::Source;
use crate::lex::Lookahead;
use crate::limits::{Limit, Meter};
use crate::tables::conditions::ConditionId;

/// Look-aheads take linear time in all, so long as the places asked about mostly ascend.
#[derive(Default)]
pub(super) struct Marks {
    lookahead: Lookahead,
}

impl Marks {
    /// Notes that no later question is about an offset before `at`.
    #[inline]
    pub(super) fn forget_before(&mut self, at: usize) {
        self.lookahead.forget_before(at);
    }

    /// Whether the condition of `mark` holds at the offset `at`.
    #[inline]
    pub(super) fn holds(
        &mut self,
        search: &Search,
        source: &dyn Source,
        mark: usize,
        at: usize,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let condition = ConditionId(search.marks.get(mark));
        let (Some(conditions), None) = (&search.conditions, condition.verdict()) else {
            return Ok(condition != ConditionId::FALSE);
        };
        if self.lookahead.is_crowded() {
            self.lookahead.forget_before(at);
        }
        self.lookahead
            .holds_in(conditions, source, condition, at, meter)
    }
}
