//! Deciding conditions on the rest of the input.

use alloc::vec::Vec;

use super::jumps::{Jumps, Position};
use super::text::Text;
use crate::input::Source;
use crate::limits::{Limit, Meter};
use crate::tables::conditions::{ConditionId, Conditions};

/// Decides look-aheads, in time that is linear in the input however many are asked about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lookahead {
    jumps: Jumps,
    /// The classes of one word or token.
    classes: Vec<u32>,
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
        let letter_at = |at| text.class_at(&conditions.alphabet, at);
        let last = self.walk(conditions, letter_at, condition, at, meter)?;
        let at_end = || text.is_complete.then(|| conditions.holds_at_end(last));
        Ok(last.verdict().or_else(at_end))
    }

    /// Whether `condition` holds at the offset `at` of a whole input of any kind.
    pub(crate) fn holds_in(
        &mut self,
        conditions: &Conditions,
        source: &dyn Source,
        condition: ConditionId,
        at: usize,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        if let Some(bytes) = source.content().bytes() {
            let holds = self.holds(conditions, &Text::whole(bytes), condition, at, meter)?;
            return Ok(holds == Some(true));
        }
        let (len, mut classes) = (source.content().len(), core::mem::take(&mut self.classes));
        // A user's token has a bit in its letter for each pattern that it matches.
        let letter_at = |at: usize| {
            classes.clear();
            let after = (at < len).then(|| source.read(&conditions.alphabet, at, &mut classes))?;
            Some((classes.iter().fold(0, |all, class| all | class), after))
        };
        let last = self.walk(conditions, letter_at, condition, at, meter)?;
        self.classes = classes;
        Ok(conditions.holds_at_end(last))
    }

    /// Steps `condition` until it is decided or the letters end, and returns what it has become.
    #[inline(never)]
    fn walk(
        &mut self,
        conditions: &Conditions,
        mut letter_at: impl FnMut(usize) -> Option<(u32, usize)>,
        condition: ConditionId,
        at: usize,
        meter: &mut Meter,
    ) -> Result<ConditionId, Limit> {
        let state = condition.0.into();
        let (mut position, mut next_visit) = (Position { at, state }, self.jumps.begin(at));
        let last = loop {
            if position.at >= next_visit {
                next_visit = self.jumps.visit(&mut position, &|_| true, meter)?;
            }
            let condition = ConditionId(position.state as u16);
            let Some((letter, at)) = letter_at(position.at) else {
                break condition;
            };
            let next = conditions.step(condition, letter);
            if next.verdict().is_some() {
                break next;
            }
            let state = next.0.into();
            position = Position { at, state };
            meter.spend(1);
        };
        self.jumps.land(position, meter)?;
        meter.note_scanned(position.at);
        self.reach = self.reach.max(position.at);
        Ok(last)
    }

    /// Frees what only serves conditions at offsets before `at`.
    #[inline(always)]
    pub(crate) fn forget_before(&mut self, at: usize) {
        self.jumps.forget_before(at);
    }

    /// Whether so much is remembered that even a caller which goes back should forget some of it.
    pub(crate) fn is_crowded(&self) -> bool {
        self.jumps.is_crowded()
    }

    pub(super) fn forget(&mut self) {
        self.jumps.forget();
    }
}
