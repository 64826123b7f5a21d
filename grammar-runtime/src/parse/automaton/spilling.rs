//! Cutting the stacks of a state at their recursive calls, and joining them again.

use alloc::vec::Vec;

use grammar_support::hashing::{Map, Set};

use super::rules::Rules;
use super::stacks::{Frame, StackId, Stacks};
use crate::parse::budgets::BRIEF_CALLS;
use crate::parse::policy::Policy;

/// The frames under a cut. Lower parts with just the same upper parts share a *slot*, so that the
/// state above them has those upper parts once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::parse) struct Lower {
    pub(in crate::parse) caller: StackId,
    /// The rank of the frame that was above it.
    pub(in crate::parse) rank: u32,
    /// What stands for its slot in the upper parts.
    pub(in crate::parse) bottom: StackId,
    /// Its number within its slot. `None` if no slot of the segment has several.
    pub(in crate::parse) choice: Option<u32>,
}

pub(super) struct Spill {
    pub(super) segment: Vec<Lower>,
    /// Each upper part, with the index of the original stack for every lower part of its slot.
    pub(super) uppers: Vec<(StackId, Vec<usize>)>,
}

impl Stacks {
    /// The depths at which the stack with this `path` has called a recursive rule.
    fn cuts(&self, rules: &Rules, path: &[StackId]) -> Vec<usize> {
        let is_recursive = |&depth: &usize| {
            rules.nonterminals[self.node(path[depth]).frame.goal as usize].is_recursive
        };
        let mut cuts: Vec<usize> = (1..path.len()).filter(is_recursive).collect();
        // Calls that are about to return, as most operands are, would be restored at once.
        let mut brief = path.len();
        while let Some(depth) = brief.checked_sub(1)
            && rules
                .ends_soon(self.node(path[depth]).frame.position + u32::from(brief < path.len()))
        {
            brief = depth;
        }
        let lasting = cuts.partition_point(|&depth| depth < brief);
        cuts.truncate(lasting.max(cuts.len().saturating_sub(BRIEF_CALLS)));
        cuts
    }

    /// `None` unless every stack can be cut.
    pub(super) fn spill(&mut self, rules: &Rules, stacks: &[StackId]) -> Option<Spill> {
        if stacks.iter().any(|&stack| self.depth(stack) < 2) {
            return None;
        }
        let (mut cut, mut fewest) = (Vec::new(), usize::MAX);
        for &stack in stacks {
            let path = self.path(stack);
            let cuts = self.cuts(rules, &path);
            fewest = fewest.min(cuts.len().checked_sub(1)?);
            cut.push((path, cuts));
        }
        let mut parts = Vec::new();
        for (index, (path, cuts)) in cut.iter().enumerate() {
            // Ranks are compared only within a state. So from the right, all are cut after the same
            // number of calls, and no frame is spilled in one stack and live in another.
            let depth = match rules.policy {
                Policy::FromRight => cuts[fewest],
                Policy::FromLeft => cuts[cuts.len() - 1],
            };
            let lower = (path[depth - 1], self.node(path[depth]).frame.rank);
            let upper = self.graft(&path[depth..], StackId::bottom(0), 0);
            parts.push((lower, upper, index));
        }
        if rules.policy == Policy::FromRight {
            parts.sort_unstable();
        }
        Some(self.share_slots(&parts))
    }

    /// `parts` are a caller with a rank, an upper part, and the index of the stack that they were.
    fn share_slots(&mut self, parts: &[((StackId, u32), StackId, usize)]) -> Spill {
        let (mut slots, mut segment) = (Set::<Vec<StackId>>::default(), Vec::new());
        let mut wholes: Map<(u32, StackId), Vec<usize>> = Map::default();
        for group in parts.chunk_by(|one, next| one.0 == next.0) {
            let (caller, rank) = group[0].0;
            let uppers = group.iter().map(|part| part.1).collect();
            let (slot, mut choice) = (slots.add(uppers).0, 0);
            for &(_, upper, index) in group {
                let known = wholes.entry((slot, upper)).or_default();
                choice = known.len() as u32;
                known.push(index);
            }
            segment.push(Lower {
                caller,
                rank,
                bottom: StackId::bottom(slot),
                choice: Some(choice),
            });
        }
        if segment.len() == slots.len() {
            segment.iter_mut().for_each(|lower| lower.choice = None);
        }
        let mut uppers = Vec::new();
        for ((slot, upper), indices) in wholes {
            let bottom = StackId::bottom(slot);
            uppers.push((self.graft(&self.path(upper), bottom, 0), indices));
        }
        Spill { segment, uppers }
    }

    /// The frames of `path` on top of `under`, the first of them with this `rank`.
    pub(super) fn graft(&mut self, path: &[StackId], under: StackId, rank: u32) -> StackId {
        let first = self.node(path[0]).frame;
        let mut stack = self.push(under, Frame { rank, ..first });
        for &above in &path[1..] {
            stack = self.push(stack, self.node(above).frame);
        }
        stack
    }

    /// Each whole stack, with the index of its upper part and the choice of its lower part.
    pub(super) fn restore(
        &mut self,
        segment: &[Lower],
        uppers: &[StackId],
    ) -> Vec<(StackId, u32, Option<u32>)> {
        let mut by_bottom: Map<StackId, Vec<(u32, Vec<StackId>)>> = Map::default();
        for (index, &upper) in (0..).zip(uppers) {
            let path = self.path(upper);
            let bottom = self.node(path[0]).under;
            by_bottom.entry(bottom).or_default().push((index, path));
        }
        let mut wholes = Vec::new();
        for lower in segment {
            for (index, path) in by_bottom.get(&lower.bottom).into_iter().flatten() {
                wholes.push((
                    self.graft(path, lower.caller, lower.rank),
                    *index,
                    lower.choice,
                ));
            }
        }
        wholes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stacks_share_their_upper_part_and_are_restored_in_order() {
        let (rules, mut stacks) = (Rules::of_brackets(Policy::FromLeft), Stacks::default());
        let wholes = [stacks.of(&[[1, 0]; 3]), stacks.of(&[[1, 0]; 2])];
        let Spill { segment, uppers } = stacks.spill(&rules, &wholes).unwrap();
        assert_eq!(uppers, [(stacks.of(&[[1, 0]]), Vec::from([0, 1]))]);
        let restored = stacks.restore(&segment, &[uppers[0].0]);
        assert_eq!(restored, [(wholes[0], 0, Some(0)), (wholes[1], 0, Some(1))]);
    }

    #[test]
    fn a_call_that_has_nothing_left_to_read_is_not_spilled() {
        let (rules, mut stacks) = (Rules::of_brackets(Policy::FromRight), Stacks::default());
        let finished = stacks.of(&[[1, 0], [3, 0]]);
        assert!(stacks.spill(&rules, &[finished]).is_none());
    }
}
