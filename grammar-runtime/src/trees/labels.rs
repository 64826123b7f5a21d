//! The labels that the nodes of one tree are under.
//!
//! A node has no room for them. So its code is that of its rule, plus the number of its
//! [`LabelSet`] times the number of plain codes.

use alloc::vec::Vec;

use crate::limits::{Limit, Meter};
use crate::tables::kinds::FieldId;

/// The number of a set of labels in [`LabelSets`]. A node has several labels where they nest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct LabelSet(pub(super) u32);

/// The sets that occur in one tree, numbered from 1. Set 0 is empty.
#[derive(Clone, Default)]
pub(super) struct LabelSets {
    /// Each set as a linked list: one of its labels, and the set of the others.
    sets: Vec<(FieldId, LabelSet)>,
    /// For each label, the set that has only that label, or 0 if none has been needed.
    singles: Vec<LabelSet>,
}

impl LabelSets {
    pub(super) fn contains(&self, set: LabelSet, field: FieldId) -> bool {
        let split = |set: LabelSet| self.sets.get(set.0.checked_sub(1)? as usize);
        core::iter::successors(split(set), |&&(_, rest)| split(rest)).any(|&(own, _)| own == field)
    }

    /// `set` with `field` added, if there is one.
    #[inline]
    pub(super) fn with(
        &mut self,
        set: LabelSet,
        field: Option<FieldId>,
        meter: &mut Meter,
    ) -> Result<LabelSet, Limit> {
        let Some(field) = field.filter(|&field| !self.contains(set, field)) else {
            return Ok(set);
        };
        if set != LabelSet::default() {
            return self.find_or_add(field, set, meter);
        }
        let index = field.0 as usize;
        if self.singles.len() <= index {
            meter.lengthen(&mut self.singles, index + 1, set)?;
        }
        if self.singles[index] == set {
            self.singles[index] = self.find_or_add(field, set, meter)?;
        }
        Ok(self.singles[index])
    }

    fn find_or_add(
        &mut self,
        field: FieldId,
        rest: LabelSet,
        meter: &mut Meter,
    ) -> Result<LabelSet, Limit> {
        let known = self.sets.iter().position(|&set| set == (field, rest));
        if known.is_none() {
            meter.push(&mut self.sets, (field, rest))?;
        }
        Ok(LabelSet(
            known.map_or(self.sets.len(), |index| index + 1) as u32
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn a_set_has_what_was_added_and_is_stored_once() {
        let (mut sets, mut meter) = (LabelSets::default(), Meter::new(Limits::new()));
        let mut of = |fields: &[u32]| {
            let add = |set, &field| sets.with(set, Some(FieldId(field)), &mut meter).unwrap();
            fields.iter().fold(LabelSet::default(), add)
        };
        let (single, pair) = (of(&[3]), of(&[3, 1]));
        assert_eq!([of(&[3, 3]), of(&[3, 1, 3, 1])], [single, pair]);
        let members = |set| [0, 1, 3].map(|field| sets.contains(set, FieldId(field)));
        assert_eq!(members(single), [false, false, true]);
        assert_eq!(members(pair), [false, true, true]);
    }
}
