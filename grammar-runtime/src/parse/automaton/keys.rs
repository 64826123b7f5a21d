//! Storing what an automaton's numbers stand for, so that a builder at run time can go on where the
//! one at compile time stopped.
//!
//! The keys are five lists: stacks, states, pops, segments and unions. Each list, and each item in
//! it, is its length and then its contents.

use alloc::vec::Vec;

use super::builder::Builder;
use super::closure::State;
use super::machine::{Entry, Machine, Question};
use super::spilling::Lower;
use super::stacks::{Frame, Node, StackId};
use crate::tables::conditions::ConditionId;

/// In place of a condition, or of a choice.
const NONE: u32 = u32::MAX;

fn add_item(keys: &mut Vec<u32>, words: &[u32]) {
    keys.push(words.len() as u32);
    keys.extend_from_slice(words);
}

impl Builder {
    /// Its tables, with their keys.
    pub(super) fn into_machine(self) -> Machine {
        // Most stacks were only passed through. The rest keep their order, which states rely on.
        let mut kept: Vec<StackId> = Vec::new();
        for state in self.states.iter().chain(self.pops.iter()) {
            for &top in &state.stacks {
                kept.append(&mut self.stacks.path(top));
            }
        }
        for segment in self.segments.iter() {
            for lower in segment {
                kept.append(&mut self.stacks.path(lower.caller));
            }
        }
        kept.sort_unstable();
        kept.dedup();
        let id = |stack: StackId| {
            kept.binary_search(&stack)
                .map_or(stack.0, |index| index as u32)
        };

        let mut keys = Vec::from([kept.len() as u32]);
        for &stack in &kept {
            let Node { under, frame } = self.stacks.node(stack);
            add_item(
                &mut keys,
                &[
                    id(under),
                    frame.position,
                    frame.goal,
                    frame.floor,
                    frame.rank,
                ],
            );
        }
        for states in [&self.states, &self.pops] {
            keys.push(states.len() as u32);
            for state in states.iter() {
                let mut words = Vec::from([state.answers.len() as u32]);
                for &(question, answer) in &state.answers {
                    words.push(match question {
                        Question::Holds(condition) => condition.0.into(),
                        Question::CallerReads => NONE,
                    });
                    words.push(answer.into());
                }
                for &stack in &state.stacks {
                    words.push(id(stack));
                }
                add_item(&mut keys, &words);
            }
        }
        keys.push(self.segments.len() as u32);
        for segment in self.segments.iter() {
            let mut words = Vec::new();
            for lower in segment {
                let choice = lower.choice.unwrap_or(NONE);
                words.extend_from_slice(&[id(lower.caller), lower.rank, lower.bottom.0, choice]);
            }
            add_item(&mut keys, &words);
        }
        keys.push(self.unions.len() as u32);
        for classes in &self.unions {
            add_item(&mut keys, classes);
        }
        Machine {
            keys: keys.into_iter().collect(),
            ..self.machine
        }
    }

    /// Makes a builder that has nothing yet into the one that made `machine`.
    pub(super) fn take_over(&mut self, machine: &Machine) {
        let keys: Vec<u32> = (0..machine.keys.len())
            .map(|it| machine.keys.get(it))
            .collect();
        let mut at = 0;
        let mut read_list = |each: &mut dyn FnMut(&[u32])| {
            let count = keys[at];
            at += 1;
            for _ in 0..count {
                let end = at + 1 + keys[at] as usize;
                each(&keys[at + 1..end]);
                at = end;
            }
        };
        let state = |words: &[u32]| {
            let (answers, stacks) = words[1..].split_at(2 * words[0] as usize);
            let answer = |&[question, answer]: &[u32; 2]| match question {
                NONE => (Question::CallerReads, answer != 0),
                _ => (Question::Holds(ConditionId(question as u16)), answer != 0),
            };
            State {
                stacks: stacks.iter().copied().map(StackId).collect(),
                answers: answers.as_chunks().0.iter().map(answer).collect(),
            }
        };
        let lower = |&[caller, rank, bottom, choice]: &[u32; 4]| Lower {
            caller: StackId(caller),
            rank,
            bottom: StackId(bottom),
            choice: Some(choice).filter(|&choice| choice != NONE),
        };
        read_list(&mut |words| {
            let [under, position, goal, floor, rank] = words.as_chunks().0[0];
            (self.stacks).push(
                StackId(under),
                Frame {
                    position,
                    goal,
                    floor,
                    rank,
                },
            );
        });
        read_list(&mut |words| _ = self.states.add(state(words)));
        read_list(&mut |words| _ = self.pops.add(state(words)));
        read_list(&mut |words| {
            _ = (self.segments).add(words.as_chunks().0.iter().map(lower).collect())
        });
        read_list(&mut |words| self.unions.push(words.to_vec()));
        let moves = (0..machine.moves.len() as u32 / 4).map(|number| Entry::of_move(number, 0));
        (self.moves).extend(moves.filter_map(|entry| machine.move_of(entry)));
        self.machine = machine.clone();
    }
}
