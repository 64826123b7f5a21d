//! The subset construction over ordered threads, which gives each state one winning rule.

use super::machine::{Instruction, Machine, Overflow, Program, Thread};
use grammar_runtime::hashing::{Map, Set};
use grammar_runtime::tables::alphabet::ClassSets;

/// Past this many states, or this many threads in all of them, the lexer runs the program instead.
const MOST_STATES: usize = 28_000;
const MOST_THREADS: usize = 1_000_000;

/// State 0 has no threads.
pub(super) struct Automaton {
    /// By state, then class, the end of the input included.
    pub(super) rows: Vec<Vec<u32>>,
    /// By state.
    pub(super) outcomes: Vec<Option<u32>>,
    /// By mode.
    pub(super) starts: Vec<u32>,
    /// The state that stands for all those that were not built, if any was not.
    pub(super) unbuilt: Option<u32>,
}

struct Builder<'a> {
    program: &'a Program,
    machine: Machine<'a>,
    /// By set of the program: its classes.
    classes: Vec<Vec<u32>>,
    /// `None` is [`Automaton::unbuilt`].
    states: Set<Option<Vec<Thread>>>,
    thread_count: usize,
    /// The state that these threads lead to when they all read a character.
    successors: Map<Vec<Thread>, u32>,
}

pub(super) fn build(program: &Program) -> Result<Automaton, Overflow> {
    let mut builder = Builder {
        program,
        machine: Machine::new(program),
        classes: members(&program.sets, program.end_class),
        states: Set::from_iter([Some(Vec::new())]),
        thread_count: 0,
        successors: Map::default(),
    };
    let (mut starts, mut rows, mut outcomes) = (Vec::new(), Vec::new(), Vec::new());
    for mode in 0..program.starts.len() as u32 {
        let threads = builder.machine.start(mode)?;
        starts.push(builder.states.add(Some(threads)).0);
    }
    while let Some(state) = builder.states.get(rows.len()) {
        let threads = state.clone().unwrap_or_default();
        outcomes.push(builder.machine.outcome(&threads));
        rows.push(builder.row(&threads)?);
    }
    let unbuilt = builder.states.find(&None);
    Ok(Automaton {
        rows,
        outcomes,
        starts,
        unbuilt,
    })
}

/// By set: its classes.
fn members(sets: &ClassSets, end_class: u32) -> Vec<Vec<u32>> {
    let classes = |set| {
        (0..=end_class)
            .filter(|&class| sets.contains(set, class))
            .collect()
    };
    (0..(sets.bits.len() / sets.stride) as u32)
        .map(classes)
        .collect()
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
            for &class in &self.classes[set as usize] {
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
        let threads = self.machine.step(&readers, class)?;
        let is_finite = !threads
            .iter()
            .any(|&thread| self.machine.is_recursing(thread));
        let has_room = self.states.len() < MOST_STATES && self.thread_count < MOST_THREADS;
        self.thread_count += threads.len();
        let state = Some(threads);
        let state = match self.states.find(&state) {
            Some(known) => known,
            None => self.states.add(state.filter(|_| is_finite && has_room)).0,
        };
        self.successors.insert(readers, state);
        Ok(state)
    }
}
