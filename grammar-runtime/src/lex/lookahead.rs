//! Deciding conditions on the rest of the input.

use super::jumps::{Jumps, Position};
use super::text::Text;
use crate::limits::{Limit, Meter};
use crate::tables::conditions::{ConditionId, Conditions};

/// Decides look-aheads, in time that is linear in the input however many are asked about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lookahead {
    jumps: Jumps,
    /// The furthest offset that has decided a condition, since the caller last set this.
    pub(super) reach: usize,
}

impl Lookahead {
    /// Whether `condition` holds at the offset `at`. `None` if that depends on input yet to come.
    #[inline(always)]
    pub(crate) fn holds(
        &mut self,
        conditions: &Conditions,
        text: &Text<'_>,
        condition: ConditionId,
        at: usize,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        if let Some(holds) = condition.verdict() {
            return Ok(Some(holds));
        }
        // Nearly every condition is about the next character alone.
        if let Some((class, _)) = text.class_at(&conditions.alphabet, at)
            && let Some(holds) = conditions.step(condition, class).verdict()
        {
            self.reach = self.reach.max(at);
            return Ok(Some(holds));
        }
        self.walk(conditions, text, condition, at, meter)
    }

    #[inline(never)]
    fn walk(
        &mut self,
        conditions: &Conditions,
        text: &Text<'_>,
        condition: ConditionId,
        at: usize,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        let state = condition.0.into();
        let (mut position, mut next_visit) = (Position { at, state }, self.jumps.begin(at));
        let verdict = loop {
            if position.at >= next_visit {
                next_visit = self.jumps.visit(&mut position, &|_| true, meter)?;
            }
            let condition = ConditionId(position.state as u16);
            let Some((class, at)) = text.class_at(&conditions.alphabet, position.at) else {
                break text.is_complete.then(|| conditions.holds_at_end(condition));
            };
            let next = conditions.step(condition, class);
            if let Some(holds) = next.verdict() {
                break Some(holds);
            }
            let state = next.0.into();
            position = Position { at, state };
            meter.spend(1);
        };
        self.jumps.land(position, meter)?;
        self.reach = self.reach.max(position.at);
        Ok(verdict)
    }

    /// Frees what only serves conditions at offsets before `at`.
    #[inline(always)]
    pub(crate) fn forget_before(&mut self, at: usize) {
        self.jumps.forget_before(at);
    }

    /// Whether a caller that goes back should forget some of what it has passed, all the same.
    pub(crate) fn is_crowded(&self) -> bool {
        self.jumps.is_crowded()
    }

    pub(super) fn forget(&mut self) {
        self.jumps.forget();
    }
}
