//! The subset construction over ordered threads, which gives each state one winning rule.

use grammar_runtime::tables::scanner::program::{
    Address, Instruction, Machine, Overflow, Program, Thread,
};
use grammar_runtime::tables::scanner::{ModeId, PatternId};
use grammar_support::hashing::{Map, Set};

use crate::support::bits::members;

/// Past this many states, the lexer runs the program instead.
const MOST_STATES: usize = 28_000;
/// The same for the threads in all of a mode's large states, which are the ones that multiply.
const MOST_THREADS: usize = 120_000;
/// A state with no more threads than this is small, as those inside a keyword are.
const FEW_THREADS: usize = 8;

/// The states of one mode. State 0 has no threads, and state 1 is the start.
pub(super) struct Automaton {
    /// By state, then class, the end of the input included.
    pub(super) rows: Vec<Vec<u32>>,
    /// By state.
    pub(super) winners: Vec<Option<PatternId>>,
    /// By state: the start of each rule that has a thread there.
    pub(super) rules: Vec<Vec<Address>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum State {
    Dead,
    Threads(Vec<Thread>),
    /// Any state that has a rule inside itself, or that is past the budget.
    Unbuilt,
}

struct Builder<'a> {
    program: &'a Program,
    machine: Machine,
    /// By set of the program: its classes.
    classes: Map<u32, Vec<u32>>,
    states: Set<State>,
    most_states: usize,
    thread_count: usize,
    /// The state that these threads lead to when they all read a character.
    successors: Map<Vec<Thread>, u32>,
}

/// Other modes have taken `states_so_far`. The state that stands for all those which are not built
/// has the pattern `unknown`.
pub(super) fn build(
    program: &Program,
    mode: ModeId,
    states_so_far: usize,
    unknown: PatternId,
) -> Result<Automaton, Overflow> {
    let mut machine = Machine::default();
    let start = machine.start(program, mode)?;
    let mut builder = Builder {
        program,
        machine,
        classes: Map::default(),
        states: Set::from_iter([State::Dead, State::Threads(start)]),
        most_states: MOST_STATES.saturating_sub(states_so_far),
        thread_count: 0,
        successors: Map::default(),
    };
    let (mut rows, mut winners, mut rules) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(state) = builder.states.get(rows.len()).cloned() {
        let (threads, winner) = match &state {
            State::Dead => (&[][..], None),
            State::Threads(threads) => (&threads[..], program.winner(threads)),
            State::Unbuilt => (&[][..], Some(unknown)),
        };
        let by_rule = threads.chunk_by(|one, next| one.rule == next.rule);
        rules.push(by_rule.map(|same| same[0].rule).collect());
        winners.push(winner);
        rows.push(builder.row(threads)?);
    }
    Ok(Automaton {
        rows,
        winners,
        rules,
    })
}

impl Builder<'_> {
    fn row(&mut self, threads: &[Thread]) -> Result<Vec<u32>, Overflow> {
        // Classes that the same threads read are one group, which is stepped once. Each thread
        // splits the groups so far, and a group is its last reader with the group that it split.
        let mut group_of = vec![0; self.program.end_class as usize + 1];
        let mut groups: Vec<Option<(Thread, usize)>> = vec![None];
        let mut last_split = vec![0];
        for &thread in threads {
            let Instruction::Read { set, .. } = self.program.instruction(thread.at) else {
                continue;
            };
            let first_new = groups.len();
            let classes = self
                .classes
                .entry(set)
                .or_insert_with(|| members(self.program.sets.words(set)));
            for &class in &*classes {
                let old = group_of[class as usize];
                if last_split[old] < first_new {
                    last_split[old] = groups.len();
                    groups.push(Some((thread, old)));
                    last_split.push(0);
                }
                group_of[class as usize] = last_split[old];
            }
        }
        let mut targets = vec![None; groups.len()];
        let mut row = Vec::with_capacity(group_of.len());
        for (class, group) in (0..).zip(group_of) {
            let target = match targets[group] {
                Some(known) => known,
                None => {
                    let chain = std::iter::successors(groups[group], |&(_, old)| groups[old]);
                    let mut readers: Vec<Thread> = chain.map(|(thread, _)| thread).collect();
                    readers.reverse();
                    self.successor(readers, class)?
                }
            };
            targets[group] = Some(target);
            row.push(target);
        }
        Ok(row)
    }

    fn successor(&mut self, readers: Vec<Thread>, class: u32) -> Result<u32, Overflow> {
        if let Some(&known) = self.successors.get(&readers) {
            return Ok(known);
        }
        let threads = self.machine.step(self.program, &readers, class)?;
        let is_finite = !threads
            .iter()
            .any(|&thread| self.machine.is_recursing(thread));
        let cost = Some(threads.len())
            .filter(|&count| count > FEW_THREADS)
            .unwrap_or(0);
        let has_room =
            self.states.len() < self.most_states && self.thread_count + cost <= MOST_THREADS;
        let state = if threads.is_empty() {
            State::Dead
        } else {
            State::Threads(threads)
        };
        let state = match self.states.find(&state) {
            Some(known) => known,
            None if is_finite && has_room => {
                self.thread_count += cost;
                self.states.add(state).0
            }
            None => self.states.add(State::Unbuilt).0,
        };
        self.successors.insert(readers, state);
        Ok(state)
    }
}
