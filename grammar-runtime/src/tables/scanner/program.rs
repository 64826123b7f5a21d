//! An ANTLR lexer's rules as a program for a Pike machine, with calls.
//!
//! The compiler runs it to build the lexer's automaton. The lexer itself runs it only on a token
//! that the automaton cannot follow, such as a comment with others nested in it.

use alloc::vec::Vec;

use grammar_support::hashing::Set;

use super::ids::{ModeId, PatternId};
use crate::tables::alphabet::ClassSets;
use crate::tables::packed::{Lists, Packed};

/// The most ways that are tried to go on from one character, and the most stacks in one token.
const MOST_WAYS: usize = 100_000;

/// The index of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// Reads a character whose class is in this set.
    Read {
        set: u32,
        next: Address,
    },
    /// Goes both ways, and prefers the first.
    Fork {
        first: Address,
        second: Address,
    },
    /// Notes that the thread has come to the decision of a non-greedy loop.
    Lazy {
        next: Address,
    },
    Call {
        callee: Address,
        next: Address,
    },
    /// Returns to the caller. With no caller, the token has matched as this pattern.
    End {
        pattern: PatternId,
    },
}

impl Instruction {
    pub fn pack(self) -> [u32; 3] {
        match self {
            Self::Read { set, next } => [0, set, next.0],
            Self::Fork { first, second } => [1, first.0, second.0],
            Self::Lazy { next } => [2, 0, next.0],
            Self::Call { callee, next } => [3, callee.0, next.0],
            Self::End { pattern } => [4, pattern.0, 0],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    /// By address: its `Instruction`. The rules start at the first addresses, in their order.
    pub instructions: Packed,
    pub sets: ClassSets,
    /// By mode: the address of each of its rules, in the order of their priority.
    pub starts: Lists,
    /// By rule: the pattern of its first alternative.
    pub patterns: Packed,
    /// The class that stands for the end of the input.
    pub end_class: u32,
}

impl Program {
    /// The pattern of the first thread that has matched.
    pub fn winner(&self, threads: &[Thread]) -> Option<PatternId> {
        threads
            .iter()
            .find_map(|thread| match self.instruction(thread.at) {
                Instruction::End { pattern } => Some(pattern),
                _ => None,
            })
    }

    pub fn instruction(&self, at: Address) -> Instruction {
        let [kind, operand, next] = self.instructions.record(at.0);
        let next = Address(next);
        match kind {
            0 => Instruction::Read { set: operand, next },
            1 => Instruction::Fork {
                first: Address(operand),
                second: next,
            },
            2 => Instruction::Lazy { next },
            3 => Instruction::Call {
                callee: Address(operand),
                next,
            },
            _ => Instruction::End {
                pattern: PatternId(operand),
            },
        }
    }
}

/// One way through one rule. Between characters it rests on a `Read`, or on the `End` of the token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thread {
    /// The start of the rule whose token it reads.
    pub rule: Address,
    pub at: Address,
    /// The index of its innermost call in [`Machine::calls`].
    call: Option<u32>,
    is_lazy: bool,
}

/// The rule that starts here has too many ways to go on, as when it calls itself before it reads.
#[derive(Clone, Copy, Debug)]
pub struct Overflow(pub Address);

/// Steps lists of threads, each in order of preference.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    /// Each call's return address, and the call around it. Equal stacks have one index.
    calls: Set<(Address, Option<u32>)>,
}

/// The threads after one step, as far as they have been found.
#[derive(Default)]
struct Step {
    threads: Vec<Thread>,
    seen: Set<Thread>,
    pending: Vec<Thread>,
    /// The last rule to have matched in this step. Its later lazy threads die.
    matched: Option<Address>,
    is_at_end: bool,
}

impl Machine {
    /// The threads before the first character of a token.
    pub fn start(&mut self, program: &Program, mode: ModeId) -> Result<Vec<Thread>, Overflow> {
        let mut step = Step::default();
        for rule in program.starts.list(mode.0).map(Address) {
            self.follow(
                program,
                Thread {
                    rule,
                    at: rule,
                    call: None,
                    is_lazy: false,
                },
                &mut step,
            )?;
        }
        Ok(step.threads)
    }

    /// The threads after a character of this `class`.
    pub fn step(
        &mut self,
        program: &Program,
        threads: &[Thread],
        class: u32,
    ) -> Result<Vec<Thread>, Overflow> {
        let mut step = Step {
            is_at_end: class == program.end_class,
            ..Step::default()
        };
        for &thread in threads {
            if let Instruction::Read { set, next } = program.instruction(thread.at)
                && program.sets.contains(set, class)
                && !(thread.is_lazy && step.matched == Some(thread.rule))
            {
                self.follow(program, Thread { at: next, ..thread }, &mut step)?;
            }
        }
        Ok(step.threads)
    }

    /// Whether the stack of `thread` has one call twice.
    pub fn is_recursing(&self, thread: Thread) -> bool {
        let frame = |call: Option<u32>| call.map(|index| self.calls[index as usize]);
        let mut returns = core::iter::successors(frame(thread.call), |&(_, outer)| frame(outer));
        let mut seen = Vec::new();
        returns.any(|(next, _)| {
            let is_repeated = seen.contains(&next);
            seen.push(next);
            is_repeated
        })
    }

    /// Adds to `step` all that `first` leads to without reading, depth first.
    fn follow(
        &mut self,
        program: &Program,
        first: Thread,
        step: &mut Step,
    ) -> Result<(), Overflow> {
        step.pending.push(first);
        while let Some(thread) = step.pending.pop() {
            if step.seen.len().max(self.calls.len()) > MOST_WAYS {
                return Err(Overflow(thread.rule));
            }
            if !step.seen.insert(thread) {
                continue;
            }
            let moved = |at| Thread { at, ..thread };
            match program.instruction(thread.at) {
                // The end of the input can be read any number of times.
                Instruction::Read { set, next }
                    if step.is_at_end && program.sets.contains(set, program.end_class) =>
                {
                    step.pending.push(moved(next));
                }
                Instruction::Read { .. } if thread.is_lazy && step.matched == Some(thread.rule) => {
                }
                Instruction::Read { .. } => step.threads.push(thread),
                Instruction::Fork { first, second } => {
                    step.pending.extend([moved(second), moved(first)])
                }
                Instruction::Lazy { next } => step.pending.push(Thread {
                    is_lazy: true,
                    ..moved(next)
                }),
                Instruction::Call { callee, next } => {
                    let call = Some(self.calls.add((next, thread.call)).0);
                    step.pending.push(Thread {
                        call,
                        ..moved(callee)
                    });
                }
                Instruction::End { .. } if let Some(innermost) = thread.call => {
                    let (next, call) = self.calls[innermost as usize];
                    step.pending.push(Thread {
                        call,
                        ..moved(next)
                    });
                }
                Instruction::End { .. } => {
                    step.threads.push(thread);
                    step.matched = Some(thread.rule);
                }
            }
        }
        Ok(())
    }
}
