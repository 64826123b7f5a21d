//! A view's rules, unpacked for building the automaton.

use alloc::vec::Vec;

use grammar_support::hashing::Set;

use crate::parse::policy::Policy;
use crate::parse::policy::operators::Numbered;
use crate::parse::tables::{Next, NonterminalInfo, ParseTables, Position, RuleInfo};
use crate::tables::alphabet::has_vocabulary;
use crate::tables::packed::value;

/// The rules that a call can start with: the *left corners* of its goal.
///
/// A rule that starts with a corner gets no frame until that corner has been read, and is then
/// *climbed* into. So left recursion needs no depth, and alternatives that start alike share a
/// stack.
#[derive(Debug, Default)]
pub(in crate::parse) struct Corners {
    /// The first positions of the rules that are not climbed into.
    pub(super) leaves: Vec<u32>,
    /// Each corner with the first position of a rule that starts with it, in ascending order.
    climbs: Vec<[u32; 2]>,
}

impl Corners {
    /// The first positions of the rules that start with `corner`.
    pub(in crate::parse) fn climbs(&self, corner: u32) -> impl DoubleEndedIterator<Item = u32> {
        let from = self.climbs.partition_point(|climb| climb[0] < corner);
        let to = self.climbs.partition_point(|climb| climb[0] <= corner);
        self.climbs[from..to].iter().map(|climb| climb[1])
    }
}

#[derive(Debug)]
pub(in crate::parse) struct Rules {
    pub(super) policy: Policy,
    pub(super) positions: Vec<Position>,
    /// By position: see [`ends_soon`](Self::ends_soon).
    ends_soon: Vec<bool>,
    rules: Vec<RuleInfo>,
    pub(super) nonterminals: Vec<NonterminalInfo>,
    /// The view's sets of classes, each `stride` words long.
    sets: Vec<u64>,
    pub(super) stride: usize,
    /// By goal. They are empty until they are [prepared](Self::prepare).
    corners: Vec<Corners>,
}

impl Rules {
    pub(super) fn new(view: &ParseTables) -> Self {
        let (nonterminals, mut sets) = (0..view.nonterminals.len() as u32, Vec::new());
        for set in view.sets.bits.raw().chunks(view.sets.stride) {
            for pair in set.chunks(2) {
                let high = pair.get(1).map_or(0, |&word| value(word));
                sets.push(u64::from(high) << 32 | u64::from(value(pair[0])));
            }
        }
        Self {
            policy: view.policy,
            ends_soon: ends_soon(view),
            positions: (0..view.root_position() + 2)
                .map(|index| view.position(index))
                .collect(),
            rules: (0..=view.root_rule()).map(|rule| view.rule(rule)).collect(),
            corners: nonterminals.clone().map(|_| Corners::default()).collect(),
            nonterminals: nonterminals.map(|index| view.nonterminal(index)).collect(),
            sets,
            stride: view.sets.stride.div_ceil(2),
        }
    }

    #[inline(always)]
    pub(super) fn at(&self, position: u32) -> &Position {
        &self.positions[position as usize]
    }

    /// Whether the rule has nothing left to read at `position`. Where the symbols are characters, a
    /// word or a number counts as nothing, as it would if it were a token.
    #[inline(always)]
    pub(super) fn ends_soon(&self, position: u32) -> bool {
        self.ends_soon[position as usize]
    }

    /// The rule that `position` is in.
    #[inline(always)]
    pub(super) fn rule_at(&self, position: u32) -> Numbered<'_> {
        let number = self.at(position).rule;
        (number, &self.rules[number as usize])
    }

    #[inline(always)]
    pub(super) fn set(&self, set: u32) -> &[u64] {
        &self.sets[set as usize * self.stride..][..self.stride]
    }

    /// The corners of `goal`, which must have been prepared.
    #[inline(always)]
    pub(in crate::parse) fn corners(&self, goal: u32) -> &Corners {
        &self.corners[goal as usize]
    }

    /// Works out the corners of `goal`, unless that has been done.
    #[inline(always)]
    pub(in crate::parse) fn prepare(&mut self, view: &ParseTables, goal: u32) {
        if self.corners[goal as usize].leaves.is_empty() {
            self.find_corners(view, goal);
        }
    }

    fn find_corners(&mut self, view: &ParseTables, goal: u32) {
        let corners = &mut self.corners[goal as usize];
        let (mut found, mut done) = (Set::from_iter([goal]), 0);
        while let Some(&nonterminal) = found.get(done) {
            for first in view.beginnings.list(nonterminal) {
                let position = &self.positions[first as usize];
                match position.next {
                    Next::Call(corner) if position.is_climb => {
                        corners.climbs.push([corner, first]);
                        found.insert(corner);
                    }
                    _ => corners.leaves.push(first),
                }
            }
            done += 1;
        }
        corners.climbs.sort_unstable();
    }
}

fn ends_soon(view: &ParseTables) -> Vec<bool> {
    let reads_characters = view.scanner.is_none() && !has_vocabulary(view.alphabet.kind);
    let mut ends_soon = alloc::vec![false; view.root_position() as usize + 2];
    for index in (0..view.root_position()).rev() {
        let rest = reads_characters && ends_soon[index as usize + 1];
        ends_soon[index as usize] = match view.position(index).next {
            Next::End => true,
            Next::Call(callee) => rest && !view.nonterminal(callee).is_recursive,
            _ => rest,
        };
    }
    ends_soon
}

#[cfg(test)]
impl Rules {
    /// Rules for `n = "(" n ")";`, whose positions are 0 to 3.
    pub(super) fn of_brackets(policy: Policy) -> Self {
        let position = |(rest, next)| Position {
            next,
            viable: 0,
            prefers_long: false,
            needs_input: false,
            is_climb: false,
            can_end: next == Next::End,
            rest,
            rule: 0,
        };
        let nexts = [Next::Terminal, Next::Call(0), Next::Terminal, Next::End];
        let rule = RuleInfo {
            left: 0,
            event: None,
            written: 0,
            starts_with_left: false,
            ends_with_left: false,
            climbs: false,
        };
        let nonterminal = NonterminalInfo {
            is_cyclic: false,
            is_recursive: true,
            needs_start: false,
            is_part: false,
            is_corner: false,
        };
        Self {
            policy,
            ends_soon: Vec::from([false, false, false, true]),
            positions: (0..).zip(nexts).map(position).collect(),
            rules: Vec::from([rule]),
            nonterminals: Vec::from([nonterminal]),
            sets: Vec::new(),
            stride: 0,
            corners: Vec::new(),
        }
    }
}
