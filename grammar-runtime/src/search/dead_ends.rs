//! Remembering where reading on did not make a match any longer.
//!
//! With `name ("(" list ")")?` on `f(f(f(…`, every match is short, but only the end of the input
//! shows that. If one try went on from a state at some place, found no match, and never completed
//! anything at that state's origin, then so would any other try that has that state there.

use alloc::vec::Vec;

use grammar_support::hashing::Set;

use crate::lex::Cursor;
use crate::limits::{Limit, Meter};
use crate::tables::cache::{Cell, StateId};

/// One place in about two to this power is remembered for good.
const SPACING_BITS: u32 = 5;
/// A try may have to read that far before it meets such a place. So all places of a stretch this
/// long are remembered too, for the tries that come next.
const RECENT: usize = 128;
/// What a set needs for one item beside the item itself.
const SLOT_BYTES: usize = 16;

/// A state at a place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    at: usize,
    /// The number of the rest of the lexer's cursor.
    lexer: u32,
    state: StateId,
}

/// A cell that the present try has had since its last match.
struct Passed {
    key: Key,
    origin: u32,
    /// The earliest origin at which something was completed since the cell before.
    completed: u32,
}

#[derive(Default)]
pub(super) struct DeadEnds {
    known: Set<Key>,
    /// By offset, modulo its length: the latest dead end there.
    recent: Vec<Option<Key>>,
    /// Cursors with their offsets left out.
    cursors: Set<Cursor>,
    /// The one of those that was needed last, and its number.
    last_cursor: Option<(Cursor, u32)>,
    passed: Vec<Passed>,
    /// No dead end has a later offset.
    latest: usize,
    /// What the meter has been charged for the two sets.
    bytes: usize,
}

impl DeadEnds {
    /// Whether the present try should ask about the offset `at`.
    #[inline]
    pub(super) fn is_watched(&self, at: usize) -> bool {
        self.is_recent(at) || is_landmark(at)
    }

    fn is_recent(&self, at: usize) -> bool {
        let first = self.passed.first();
        first.is_none_or(|first| at - first.key.at < RECENT)
    }

    /// Whether no match can end after `cursor`, where the column is `cells`. `completed` is the
    /// earliest origin at which the chart has completed something since the last call.
    pub(super) fn has(
        &mut self,
        cursor: Cursor,
        cells: &[Cell],
        mut completed: u32,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let (at, lexer) = (cursor.at, self.number_of(cursor, meter)?);
        let mut are_all_known = true;
        for &Cell { origin, state } in cells {
            let key = Key { at, lexer, state };
            are_all_known &= self.recent.get(at % RECENT) == Some(&Some(key))
                || (is_landmark(at) && self.known.contains(&key));
            let passed = Passed {
                key,
                origin,
                completed,
            };
            meter.push(&mut self.passed, passed)?;
            completed = u32::MAX;
        }
        Ok(are_all_known)
    }

    fn number_of(&mut self, mut cursor: Cursor, meter: &mut Meter) -> Result<u32, Limit> {
        cursor.at = 0;
        if let Some((_, number)) = self.last_cursor.filter(|last| last.0 == cursor) {
            return Ok(number);
        }
        let (number, is_new) = self.cursors.add(cursor);
        self.last_cursor = Some((cursor, number));
        self.charge::<Cursor>(is_new, meter).map(|()| number)
    }

    #[inline]
    pub(super) fn note_match(&mut self) {
        self.passed.clear();
    }

    /// Remembers what the try has shown. `completed` is as for [`has`](Self::has).
    pub(super) fn end_try(&mut self, mut completed: u32, meter: &mut Meter) -> Result<(), Limit> {
        meter.lengthen(&mut self.recent, RECENT, None)?;
        while let Some(passed) = self.passed.pop() {
            // Nothing waits at origin 0.
            if passed.origin < completed || passed.origin == 0 {
                let key = passed.key;
                self.recent[key.at % RECENT] = Some(key);
                self.latest = self.latest.max(key.at);
                let is_new = is_landmark(key.at) && self.known.insert(key);
                self.charge::<Key>(is_new, meter)?;
            }
            completed = completed.min(passed.completed);
        }
        Ok(())
    }

    /// Forgets everything if it is all about offsets before `at`.
    pub(super) fn forget_before(&mut self, at: usize, meter: &mut Meter) {
        if self.latest < at && !self.known.is_empty() {
            self.forget(meter);
        }
    }

    pub(super) fn forget(&mut self, meter: &mut Meter) {
        meter.bytes -= core::mem::take(&mut self.bytes);
        (self.known, self.cursors, self.last_cursor) = Default::default();
        self.recent.fill(None);
    }

    /// Charges for an item of a set, as if the set had just doubled.
    fn charge<T>(&mut self, is_new: bool, meter: &mut Meter) -> Result<(), Limit> {
        let bytes = usize::from(is_new) * 2 * (size_of::<T>() + SLOT_BYTES);
        meter.charge(bytes)?;
        self.bytes += bytes;
        Ok(())
    }
}

/// Whether dead ends at the offset `at` are remembered for good. The choice looks random, so that
/// it cannot fall in step with input that repeats itself.
#[inline]
fn is_landmark(at: usize) -> bool {
    let mixed = (at as u32).wrapping_mul(0x9E37_79B9);
    (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B) >> (32 - SPACING_BITS) == 0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn a_state_is_a_dead_end_only_if_its_origin_was_never_completed_later() {
        let (mut dead_ends, mut meter) = (DeadEnds::default(), Meter::new(Limits::new()));
        let mut pass = |dead_ends: &mut DeadEnds, at, origin, completed| {
            let (cursor, state) = (Cursor::starting_at(at), StateId(7));
            let has = dead_ends.has(cursor, &[Cell { origin, state }], completed, &mut meter);
            has.unwrap()
        };
        for (at, origin, completed) in [(10, 2, 1), (20, 3, u32::MAX), (30, 4, 3), (40, 6, 5)] {
            assert!(!pass(&mut dead_ends, at, origin, completed));
        }
        dead_ends
            .end_try(6, &mut Meter::new(Limits::new()))
            .unwrap();
        let known = [10, 20, 30, 40].map(|at| pass(&mut dead_ends, at, 1, u32::MAX));
        assert_eq!(known, [true, false, true, false]);
    }

    #[test]
    fn every_stride_meets_landmarks() {
        for stride in 1..200 {
            let met = (1..=1000).filter(|step| is_landmark(step * stride));
            assert!((10..60).contains(&met.count()), "{stride}");
        }
    }
}
