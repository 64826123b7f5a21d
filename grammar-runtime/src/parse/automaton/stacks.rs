//! Stacks of rules, each stored once, and moving them past a symbol.

use alloc::vec::Vec;

use grammar_support::hashing::{Map, Set};

use super::rules::Rules;
use crate::parse::policy::{Child, Piece, Policy, is_covered, operators};
use crate::parse::tables::Next;

/// The rank of a frame that starts at the present place.
pub(super) const NOW: u32 = u32::MAX;

/// A call, and the rule that it has got to. Each frame but the top one stands before a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::parse) struct Frame {
    pub(in crate::parse) position: u32,
    /// The nonterminal that was called.
    pub(in crate::parse) goal: u32,
    /// See [`operators::floor`].
    pub(super) floor: u32,
    /// The order of its start among those of the frames with the same caller. The policy only
    /// compares such starts, so the offsets themselves are not needed.
    pub(in crate::parse) rank: u32,
}

impl Frame {
    /// The position of a call that has returned while its caller was spilled. Which rule it ended
    /// in no longer matters, so a segment is restored to one state for all of them.
    pub(in crate::parse) const RETURNED: u32 = u32::MAX;
    /// The goal of the root rule, which nothing calls.
    pub(in crate::parse) const NO_GOAL: u32 = u32::MAX;
}

/// A stack in [`Stacks`], or a *bottom*: the empty stack over one slot of the top segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::parse) struct StackId(pub(super) u32);

impl StackId {
    const BOTTOM: u32 = 1 << 31;

    pub(in crate::parse) fn bottom(slot: u32) -> Self {
        Self(Self::BOTTOM | slot)
    }

    #[inline(always)]
    pub(in crate::parse) fn is_bottom(self) -> bool {
        self.0 >= Self::BOTTOM
    }
}

/// A frame on top of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::parse) struct Node {
    pub(in crate::parse) under: StackId,
    pub(in crate::parse) frame: Frame,
}

/// Every stack that has been met. Equal stacks have one id.
#[derive(Debug, Default)]
pub(in crate::parse) struct Stacks {
    nodes: Set<Node>,
    depths: Vec<u32>,
}

impl Stacks {
    pub(super) fn len(&self) -> usize {
        self.depths.len()
    }

    #[inline(always)]
    pub(in crate::parse) fn node(&self, stack: StackId) -> Node {
        self.nodes[stack.0 as usize]
    }

    pub(super) fn depth(&self, stack: StackId) -> u32 {
        if stack.is_bottom() {
            0
        } else {
            self.depths[stack.0 as usize]
        }
    }

    pub(super) fn push(&mut self, under: StackId, frame: Frame) -> StackId {
        let (number, is_new) = self.nodes.add(Node { under, frame });
        if is_new {
            self.depths.push(self.depth(under) + 1);
        }
        StackId(number)
    }

    /// The frame, with no position yet, of a call of `goal` from the top of `caller`.
    pub(super) fn callee(&self, rules: &Rules, caller: StackId, goal: u32, rank: u32) -> Frame {
        let mut floor = 0;
        if !caller.is_bottom()
            && let Node { frame, .. } = self.node(caller)
            && matches!(rules.at(frame.position + 1).next, Next::End)
        {
            let inherited = if frame.goal == goal { frame.floor } else { 0 };
            floor = operators::floor(rules.rule_at(frame.position), inherited);
        }
        Frame {
            position: Frame::RETURNED,
            goal,
            floor,
            rank,
        }
    }

    /// `stack` and each stack under it but the bottom, the outermost first.
    pub(in crate::parse) fn path(&self, mut stack: StackId) -> Vec<StackId> {
        let mut path = alloc::vec![stack; self.depth(stack) as usize];
        for place in path.iter_mut().rev() {
            *place = stack;
            stack = self.node(stack).under;
        }
        path
    }

    /// `reader` past its terminal, with the ranks that `rank_of` gives its frames.
    fn moved(&mut self, reader: StackId, rank_of: &dyn Fn(Node) -> u32) -> StackId {
        let path = self.path(reader);
        let mut under = self.node(path[0]).under;
        for stack in path {
            let node = self.node(stack);
            let frame = Frame {
                position: node.frame.position + u32::from(stack == reader),
                rank: rank_of(node),
                ..node.frame
            };
            let is_same = stack != reader && under == node.under && frame.rank == node.frame.rank;
            under = if is_same {
                stack
            } else {
                self.push(under, frame)
            };
        }
        under
    }

    /// Moves `readers` past their terminals, and drops those that can no longer win. Each that is
    /// left comes with its index in `readers`, and they are in the order of a state.
    pub(super) fn advance(&mut self, rules: &Rules, readers: &[StackId]) -> Vec<(StackId, usize)> {
        match (readers, rules.policy) {
            (&[only], _) => Vec::from([(self.moved(only, &|_| 0), 0)]),
            (_, Policy::FromLeft) => self.advance_in_order(rules, readers),
            (_, Policy::FromRight) => self.advance_by_rank(rules, readers),
        }
    }

    fn advance_by_rank(&mut self, rules: &Rules, readers: &[StackId]) -> Vec<(StackId, usize)> {
        let mut best: Map<StackId, usize> = Map::default();
        for (index, &reader) in readers.iter().enumerate() {
            let known = best.entry(self.moved(reader, &|_| 0)).or_insert(index);
            if *known != index && self.starts_better(rules, reader, readers[*known]) {
                *known = index;
            }
        }
        let mut ranks = Vec::new();
        for &index in best.values() {
            let nodes = self
                .path(readers[index])
                .into_iter()
                .map(|id| self.node(id));
            ranks.extend(nodes.map(|node| (node.under, node.frame.rank)));
        }
        ranks.sort_unstable();
        ranks.dedup();
        let below = |bound| ranks.partition_point(|&rank| rank < bound) as u32;
        let rank_of = |node: Node| below((node.under, node.frame.rank)) - below((node.under, 0));
        let mut kept: Vec<(StackId, usize)> = (best.values().iter())
            .map(|&index| (self.moved(readers[index], &rank_of), index))
            .collect();
        kept.sort_unstable();
        kept
    }

    /// Of two stacks that differ only in their ranks, the outermost difference decides.
    fn starts_better(&self, rules: &Rules, new: StackId, known: StackId) -> bool {
        let mut pairs = self.path(new).into_iter().zip(self.path(known));
        let Some((new, known)) = pairs.find(|(new, known)| new != known) else {
            return false;
        };
        let (new, known) = (self.node(new), self.node(known));
        let after = self.node(new.under).frame.position + 1;
        let child = |node: Node| Child {
            start: node.frame.rank,
            rule: 0,
        };
        (rules.policy).prefers(child(new), child(known), rules.at(after).prefers_long)
    }

    fn advance_in_order(&mut self, rules: &Rules, readers: &[StackId]) -> Vec<(StackId, usize)> {
        // One stack can cover another only if they agree on all that cannot be empty.
        let mut by_needs: Map<(StackId, Vec<Piece>), Vec<Vec<Piece>>> = Map::default();
        let mut kept = Vec::new();
        for (index, &reader) in readers.iter().enumerate() {
            let (bottom, future) = self.future(rules, reader);
            let needs = future.iter().filter(|piece| !piece.can_be_empty).copied();
            let earlier = by_needs.entry((bottom, needs.collect())).or_default();
            if !earlier.iter().any(|earlier| is_covered(&future, earlier)) {
                earlier.push(future);
                kept.push((self.moved(reader, &|_| 0), index));
            }
        }
        kept
    }

    /// The bottom of `reader`, and what it reads from after its terminal until it gets there.
    fn future(&self, rules: &Rules, mut reader: StackId) -> (StackId, Vec<Piece>) {
        let mut pieces = Vec::new();
        while !reader.is_bottom() {
            let Node { under, frame } = self.node(reader);
            let (after, left) = (
                rules.at(frame.position + 1),
                rules.rule_at(frame.position).1.left,
            );
            if after.next != Next::End {
                pieces.push(Piece {
                    id: [after.rest, u32::MAX],
                    can_be_empty: after.can_end,
                });
            }
            if frame.goal != Frame::NO_GOAL && rules.nonterminals[left as usize].is_corner {
                pieces.push(Piece {
                    id: [left, frame.goal],
                    can_be_empty: left == frame.goal,
                });
            }
            reader = under;
        }
        (reader, pieces)
    }
}

#[cfg(test)]
impl Stacks {
    /// The stack of frames with these positions and ranks, all in calls of nonterminal 0.
    pub(super) fn of(&mut self, frames: &[[u32; 2]]) -> StackId {
        frames
            .iter()
            .fold(StackId::bottom(0), |under, &[position, rank]| {
                self.push(
                    under,
                    Frame {
                        position,
                        goal: 0,
                        floor: 0,
                        rank,
                    },
                )
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_policy_keeps_one_of_two_stacks_with_the_same_future() {
        let mut stacks = Stacks::default();
        let readers = [stacks.of(&[[1, 0], [2, 3]]), stacks.of(&[[1, 0], [2, 7]])];
        let after = stacks.of(&[[1, 0], [3, 0]]);
        for (policy, winner) in [(Policy::FromRight, 1), (Policy::FromLeft, 0)] {
            let kept = stacks.advance(&Rules::of_brackets(policy), &readers);
            assert_eq!(kept, [(after, winner)]);
        }
    }
}
