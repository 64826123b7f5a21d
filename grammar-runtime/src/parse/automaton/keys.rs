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

impl Builder {
    /// Its tables, with their keys.
    pub(super) fn into_machine(self) -> Machine {
        // Most stacks were only passed through. The rest keep their order, which states rely on.
        let states = self.states.iter().chain(self.pops.iter());
        let callers = self.segments.iter().flatten().map(|lower| lower.caller);
        let tops = states.flat_map(|state| state.stacks.iter().copied());
        let mut kept: Vec<StackId> = (tops.chain(callers))
            .flat_map(|top| self.stacks.path(top))
            .collect();
        kept.sort_unstable();
        kept.dedup();
        let id = |stack: StackId| {
            kept.binary_search(&stack)
                .map_or(stack.0, |index| index as u32)
        };

        let stack = |&stack: &StackId| {
            let Node { under, frame } = self.stacks.node(stack);
            Vec::from([
                id(under),
                frame.position,
                frame.goal,
                frame.floor,
                frame.rank,
            ])
        };
        let state = |state: &State| {
            let mut words = Vec::from([state.answers.len() as u32]);
            for &(question, answer) in &state.answers {
                words.push(match question {
                    Question::Holds(condition) => condition.0.into(),
                    Question::CallerReads => NONE,
                });
                words.push(answer.into());
            }
            words.extend(state.stacks.iter().map(|&stack| id(stack)));
            words
        };
        let lower = |it: &Lower| {
            [
                id(it.caller),
                it.rank,
                it.bottom.0,
                it.choice.unwrap_or(NONE),
            ]
        };
        let lists: [Vec<Vec<u32>>; 5] = [
            kept.iter().map(stack).collect(),
            self.states.iter().map(state).collect(),
            self.pops.iter().map(state).collect(),
            (self
                .segments
                .iter()
                .map(|it| it.iter().flat_map(lower).collect()))
            .collect(),
            self.unions.clone(),
        ];
        let mut keys = Vec::new();
        for list in lists {
            keys.push(list.len() as u32);
            for item in list {
                keys.push(item.len() as u32);
                keys.extend(item);
            }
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
