//! Automata with look-ahead: some edges read nothing, but need a condition to hold.

use grammar_support::hashing::Set;

use super::conditions::Logic;
use crate::grammar::condition::Condition;
use crate::grammar::values::ValueSet;
use crate::support::graph::reachable;

/// The runtime numbers the lexer's states in 16 bits.
pub(crate) const MOST_STATES: usize = 60_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    /// Letters, and where they lead.
    pub(crate) edges: Vec<(ValueSet, usize)>,
    pub(crate) tests: Vec<(Condition, usize)>,
    pub(crate) is_final: bool,
}

/// State 0 is the start.
#[derive(Clone, Debug)]
pub(crate) struct Guarded {
    pub(crate) states: Vec<State>,
}

impl Guarded {
    /// Reads one letter of each set in turn, and then needs `after`.
    pub(crate) fn chain(sets: Vec<ValueSet>, after: Condition) -> Self {
        let mut endings = vec![Condition::FALSE; sets.len()];
        endings.push(after);
        let edges = sets.into_iter().zip(1..).map(|edge| vec![edge]);
        Self::with_endings(edges.chain([Vec::new()]).collect::<Vec<_>>(), &endings)
    }

    /// By state: its edges, and what must hold for a match to end there.
    fn with_endings(edges: Vec<Vec<(ValueSet, usize)>>, endings: &[Condition]) -> Self {
        let last = edges.len();
        let state = |(edges, &ending): (_, &Condition)| State {
            edges,
            tests: Vec::from_iter((ending != Condition::FALSE).then_some((ending, last))),
            is_final: false,
        };
        let mut states: Vec<State> = edges.into_iter().zip(endings).map(state).collect();
        states.push(State {
            is_final: true,
            ..State::default()
        });
        Self { states }.without_dead_ends()
    }

    /// Drops the edges after which nothing matches.
    pub(crate) fn without_dead_ends(mut self) -> Self {
        let mut backwards = vec![Vec::new(); self.states.len()];
        for (from, state) in (0..).zip(&self.states) {
            let tests = state.tests.iter().map(|test| test.1);
            for to in state.edges.iter().map(|edge| edge.1).chain(tests) {
                backwards[to].push(from);
            }
        }
        let finals = (0..).zip(&self.states).filter(|(_, state)| state.is_final);
        let is_live = reachable(&backwards, finals.map(|(index, _)| index));
        for state in &mut self.states {
            state.edges.retain(|&(_, to)| is_live[to]);
        }
        self
    }

    /// The part of a deterministic table that the states `kept` make up, the first being the start.
    pub(crate) fn from_rows(rows: &[Vec<u32>], kept: &[u32], endings: &[Condition]) -> Self {
        let edges_of = |&state: &u32| {
            let mut targets: Vec<(usize, u32)> = (0..)
                .zip(&rows[state as usize])
                .filter_map(|(letter, to)| Some((kept.binary_search(to).ok()?, letter)))
                .collect();
            targets.sort_unstable();
            let groups = targets.chunk_by(|one, next| one.0 == next.0);
            groups
                .map(|group| {
                    (
                        group.iter().map(|&(_, letter)| [letter; 2]).collect(),
                        group[0].0,
                    )
                })
                .collect::<Vec<_>>()
        };
        Self::with_endings(kept.iter().map(edges_of).collect(), endings)
    }

    /// Where the tests lead from `start`, each with all that must hold on the way.
    fn closure(&self, start: usize, logic: &mut Logic) -> Vec<(usize, Condition)> {
        let (mut found, mut pending) = (
            Vec::<(usize, Condition)>::new(),
            vec![(start, Condition::TRUE)],
        );
        while let Some((state, condition)) = pending.pop() {
            let index = found
                .iter()
                .position(|known| known.0 == state)
                .unwrap_or(found.len());
            if index == found.len() {
                found.push((state, Condition::FALSE));
            }
            let wider = logic.or(found[index].1, condition);
            if wider != found[index].1 && !logic.is_overflowed {
                found[index].1 = wider;
                pending.extend(
                    self.states[state]
                        .tests
                        .iter()
                        .map(|&(test, to)| (to, logic.and(wider, test))),
                );
            }
        }
        found.retain(|&(state, condition)| {
            condition != Condition::FALSE
                && (self.states[state].is_final || !self.states[state].edges.is_empty())
        });
        found
    }
}

/// An automaton, with a variable for each state that says whether it matches more of the input.
pub(crate) struct Part {
    machine: Guarded,
    closures: Vec<Vec<(usize, Condition)>>,
    first_variable: usize,
}

impl Part {
    pub(crate) fn new(machine: Guarded, logic: &mut Logic) -> Self {
        let count = machine.states.len();
        let closures = (0..count)
            .map(|state| machine.closure(state, logic))
            .collect::<Vec<_>>();
        let part = Self {
            machine,
            closures,
            first_variable: logic.add_variables(count),
        };
        let starts: Vec<Condition> = (0..count)
            .map(|state| part.matches_from(state, logic))
            .collect();
        for (variable, state) in (part.first_variable..).zip(&part.machine.states) {
            for (letters, to) in &state.edges {
                logic.define(variable, letters.clone(), starts[*to]);
            }
        }
        part
    }

    /// That it matches more from `state`, by at least one letter.
    fn goes_on(&self, state: usize, logic: &mut Logic) -> Condition {
        if self.machine.states[state].edges.is_empty() {
            Condition::FALSE
        } else {
            logic.variable(self.first_variable + state)
        }
    }

    /// That it matches some start of the rest of the input, from `state`.
    pub(crate) fn matches_from(&self, state: usize, logic: &mut Logic) -> Condition {
        let mut any = Condition::FALSE;
        for &(state, condition) in &self.closures[state] {
            let then = if self.machine.states[state].is_final {
                Condition::TRUE
            } else {
                self.goes_on(state, logic)
            };
            let both = logic.and(condition, then);
            any = logic.or(any, both);
        }
        any
    }
}

/// A state of one part, and what must still hold for it to count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Thread {
    pub(crate) part: usize,
    state: usize,
    condition: Condition,
}

/// Several automata run side by side, as one deterministic one. State 0 is dead, and 1 the start.
pub(crate) struct Product {
    parts: Vec<Part>,
    pub(crate) states: Set<Vec<Thread>>,
    /// By state, then letter.
    pub(crate) rows: Vec<Vec<u32>>,
}

impl Product {
    /// `None` if it has too many states.
    pub(crate) fn new(machines: Vec<Guarded>, letters: u32, logic: &mut Logic) -> Option<Self> {
        let parts: Vec<Part> = machines
            .into_iter()
            .map(|machine| Part::new(machine, logic))
            .collect();
        let mut product = Self {
            parts,
            states: Set::default(),
            rows: Vec::new(),
        };
        product.states.intern(&[][..]);
        let starts: Vec<Thread> = (0..product.parts.len())
            .map(|part| Thread {
                part,
                state: 0,
                condition: Condition::TRUE,
            })
            .collect();
        if product.close(&starts, logic) == 0 {
            return Some(Self {
                rows: vec![vec![0; letters as usize]; 2],
                ..product
            });
        }
        while product.rows.len() < product.states.len() {
            let mut targets = vec![Vec::new(); letters as usize];
            for thread in &product.states[product.rows.len()] {
                for (letters, state) in
                    &product.parts[thread.part].machine.states[thread.state].edges
                {
                    for letter in letters.values() {
                        let condition = logic.step(thread.condition, letter);
                        targets[letter as usize].push(Thread {
                            state: *state,
                            condition,
                            ..*thread
                        });
                    }
                }
            }
            let mut row: Vec<u32> = Vec::new();
            for (letter, threads) in targets.iter().enumerate() {
                let is_repeat = letter > 0 && *threads == targets[letter - 1];
                row.push(if is_repeat {
                    row[letter - 1]
                } else {
                    product.close(threads, logic)
                });
            }
            product.rows.push(row);
            if product.states.len() > MOST_STATES || logic.is_overflowed {
                return None;
            }
        }
        Some(product)
    }

    fn close(&mut self, threads: &[Thread], logic: &mut Logic) -> u32 {
        let mut closed = Vec::new();
        for thread in threads {
            for &(state, test) in &self.parts[thread.part].closures[thread.state] {
                closed.push(Thread {
                    state,
                    condition: logic.and(thread.condition, test),
                    ..*thread
                });
            }
        }
        closed.retain(|thread| thread.condition != Condition::FALSE);
        closed.sort_unstable();
        closed.dedup_by(|next, kept| {
            let is_same = (next.part, next.state) == (kept.part, kept.state);
            if is_same {
                kept.condition = logic.or(kept.condition, next.condition);
            }
            is_same
        });
        self.states.intern(&closed)
    }

    pub(crate) fn threads(&self, state: usize) -> &[Thread] {
        self.states.get(state).map_or(&[], |threads| threads)
    }

    /// That `part` matches up to here.
    pub(crate) fn ends(&self, state: usize, part: usize, logic: &mut Logic) -> Condition {
        let ending = self.threads(state).iter().filter(|thread| {
            thread.part == part && self.parts[part].machine.states[thread.state].is_final
        });
        ending.fold(Condition::FALSE, |any, thread| {
            logic.or(any, thread.condition)
        })
    }

    /// That one of the parts that `is_rival` matches up to a later place.
    pub(crate) fn goes_on(
        &self,
        state: usize,
        is_rival: &dyn Fn(usize) -> bool,
        logic: &mut Logic,
    ) -> Condition {
        let mut any = Condition::FALSE;
        for thread in self
            .threads(state)
            .iter()
            .rev()
            .filter(|thread| is_rival(thread.part))
        {
            let more = self.parts[thread.part].goes_on(thread.state, logic);
            let both = logic.and(thread.condition, more);
            any = logic.or(both, any);
        }
        any
    }
}

/// What `kept` matches and `removed` does not. With `is_longest`, only where `kept` matches no
/// more.
pub(crate) fn without(
    kept: Guarded,
    removed: Option<Guarded>,
    is_longest: bool,
    letters: u32,
    logic: &mut Logic,
) -> Option<Guarded> {
    let product = Product::new(
        [kept].into_iter().chain(removed).collect::<Vec<_>>(),
        letters,
        logic,
    )?;
    let is_live = |&state: &u32| {
        state == 1
            || product
                .threads(state as usize)
                .iter()
                .any(|thread| thread.part == 0)
    };
    let live: Vec<u32> = (1..product.rows.len() as u32).filter(is_live).collect();
    let ending = |&state: &u32| {
        let (own, other) = (
            product.ends(state as usize, 0, logic),
            product.ends(state as usize, 1, logic),
        );
        let longer = product.goes_on(state as usize, &|part| is_longest && part == 0, logic);
        let veto = logic.or(other, longer);
        logic.unless(own, veto)
    };
    let endings: Vec<Condition> = live.iter().map(ending).collect();
    Some(Guarded::from_rows(&product.rows, &live, &endings))
}
