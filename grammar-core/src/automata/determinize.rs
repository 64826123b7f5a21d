//! The subset construction, and the way back from its letters to terminals.

use grammar_support::hashing::{Map, Set};

use super::machine::{Edge, Machine};
use super::minimize::{Transition, equivalent_states};
use crate::grammar::Symbol;
use crate::grammar::values::{Partition, ValueSet};

/// What a construction may use, and what it used.
pub(crate) struct Allowance {
    pub(crate) states: usize,
    pub(crate) steps: usize,
    pub(crate) spent: usize,
}

/// One machine's labels as disjoint letters: classes of values first, then nonterminals.
struct Letters {
    partition: Partition,
    calls: Vec<Symbol>,
    /// By label.
    letters_of: Vec<Vec<u32>>,
    /// By state: its edges that read something, as a label and a target.
    reading: Vec<Vec<(u32, u32)>>,
    /// By state: where it leads without reading.
    silent: Vec<Vec<u32>>,
}

impl Letters {
    fn new(machine: &Machine, sets: &[ValueSet]) -> Self {
        let mut labels = Set::<Symbol>::default();
        let mut reading = vec![Vec::new(); machine.is_final.len()];
        let mut silent = vec![Vec::new(); machine.is_final.len()];
        for edge in &machine.edges {
            match edge.label {
                Some(label) => reading[edge.from as usize].push((labels.intern(&label), edge.to)),
                None => silent[edge.from as usize].push(edge.to),
            }
        }
        let nothing = ValueSet::default();
        let sets: Vec<&ValueSet> = labels
            .iter()
            .map(|label| {
                if label.is_terminal() {
                    &sets[label.index()]
                } else {
                    &nothing
                }
            })
            .collect();
        let mut partition = Partition::new(&sets);
        let (mut letters_of, mut calls) = (std::mem::take(&mut partition.classes_of), Vec::new());
        for (letters, &label) in letters_of
            .iter_mut()
            .zip(labels.iter())
            .filter(|(_, label)| !label.is_terminal())
        {
            letters.push((partition.classes.len() + calls.len()) as u32);
            calls.push(label);
        }
        Self {
            partition,
            calls,
            letters_of,
            reading,
            silent,
        }
    }

    fn count(&self) -> usize {
        self.partition.classes.len() + self.calls.len()
    }
}

/// A deterministic automaton over [`Letters`], with its transitions sorted by state.
struct Subsets {
    transitions: Vec<Transition>,
    is_final: Vec<bool>,
}

/// The minimal deterministic machine for what `machine` accepts without also reaching the state
/// `veto`, unless that takes more than the `allowance`. New terminals go into `sets`.
pub(crate) fn minimal(
    machine: &Machine,
    veto: Option<u32>,
    sets: &mut Set<ValueSet>,
    allowance: &mut Allowance,
) -> Option<Machine> {
    let letters = Letters::new(machine, sets);
    allowance.spent += 4 * machine.edges.len() + letters.partition.runs.len();
    let subsets = subsets(machine, veto, &letters, allowance)?;
    allowance.spent += 4 * subsets.transitions.len();
    let blocks = equivalent_states(&subsets.is_final, &subsets.transitions);
    Some(merged(&subsets, &blocks, &letters, sets))
}

/// A subset is known by the states that a letter leads to, before silent edges are followed.
fn subsets(
    machine: &Machine,
    veto: Option<u32>,
    letters: &Letters,
    allowance: &mut Allowance,
) -> Option<Subsets> {
    const UNSEEN: u32 = u32::MAX;
    let mut found = Subsets {
        transitions: Vec::new(),
        is_final: Vec::new(),
    };
    let mut kernels = Set::<Vec<u32>>::default();
    kernels.intern(&[0][..]);
    // Most kernels are one state, and an array finds those without hashing.
    let mut singles = vec![UNSEEN; machine.is_final.len()];
    let mut visited_by = vec![UNSEEN; machine.is_final.len()];
    let mut targets: Vec<Vec<u32>> = vec![Vec::new(); letters.count()];
    let (mut pending, mut used) = (Vec::new(), Vec::new());
    while found.is_final.len() < kernels.len() {
        let (from, mut is_final) = (found.is_final.len() as u32, false);
        pending.extend_from_slice(&kernels[from as usize]);
        while let Some(state) = pending.pop() {
            let state = state as usize;
            if visited_by[state] == from {
                continue;
            }
            visited_by[state] = from;
            is_final |= machine.is_final[state];
            pending.extend_from_slice(&letters.silent[state]);
            allowance.spent += 1;
            for &(label, to) in &letters.reading[state] {
                allowance.spent += letters.letters_of[label as usize].len();
                for &letter in &letters.letters_of[label as usize] {
                    let bucket = &mut targets[letter as usize];
                    if bucket.is_empty() {
                        used.push(letter);
                    }
                    bucket.push(to);
                }
            }
        }
        found
            .is_final
            .push(is_final && veto.is_none_or(|veto| visited_by[veto as usize] != from));
        used.sort_unstable();
        for letter in used.drain(..) {
            let kernel = &mut targets[letter as usize];
            let to = if let [only] = kernel[..] {
                if singles[only as usize] == UNSEEN {
                    singles[only as usize] = kernels.intern(&kernel[..]);
                }
                singles[only as usize]
            } else {
                allowance.spent += 4 + 2 * kernel.len();
                kernel.sort_unstable();
                kernel.dedup();
                kernels.intern(&kernel[..])
            };
            kernel.clear();
            found.transitions.push(Transition { from, letter, to });
        }
        if kernels.len() > allowance.states || allowance.spent > allowance.steps {
            return None;
        }
    }
    Some(found)
}

/// One state for each block, and one terminal for all the classes between two states.
fn merged(
    subsets: &Subsets,
    blocks: &[u32],
    letters: &Letters,
    sets: &mut Set<ValueSet>,
) -> Machine {
    let mut machine = Machine::new(0);
    let mut state_of_block = vec![None; blocks.len()];
    let mut is_representative = vec![false; blocks.len()];
    let mut states = Vec::new();
    for (subset, &block) in blocks.iter().enumerate() {
        states.push(*state_of_block[block as usize].get_or_insert_with(|| {
            is_representative[subset] = true;
            machine.is_final.push(subsets.is_final[subset]);
            machine.is_final.len() as u32 - 1
        }));
    }
    let mut terminals: Map<Vec<u32>, Symbol> = Map::default();
    let mut classes_to: Vec<Vec<u32>> = vec![Vec::new(); machine.is_final.len()];
    let rows = subsets
        .transitions
        .chunk_by(|one, next| one.from == next.from);
    for row in rows.filter(|row| is_representative[row[0].from as usize]) {
        let (from, mut targets) = (states[row[0].from as usize], Vec::new());
        for transition in row {
            let to = states[transition.to as usize];
            if let Some(call) =
                (transition.letter as usize).checked_sub(letters.partition.classes.len())
            {
                machine.edges.push(Edge {
                    from,
                    label: Some(letters.calls[call]),
                    to,
                });
                continue;
            }
            if classes_to[to as usize].is_empty() {
                targets.push(to);
            }
            classes_to[to as usize].push(transition.letter);
        }
        for to in targets {
            let entry = terminals.entry(std::mem::take(&mut classes_to[to as usize]));
            let label = *entry.or_insert_with_key(|classes| {
                Symbol::terminal(sets.intern(&letters.partition.union_of(classes)))
            });
            machine.edges.push(Edge {
                from,
                label: Some(label),
                to,
            });
        }
    }
    machine
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_third_symbol_from_the_end_takes_eight_states() {
        let mut sets = Set::from_iter([ValueSet::single(0), ValueSet::single(1)]);
        let (a, b, mut machine) = (Symbol::terminal(0), Symbol::terminal(1), Machine::new(4));
        machine.connect(0, &[a], 1);
        for (from, to) in [(0, 0), (1, 2), (2, 3)] {
            machine.connect(from, &[a], to);
            machine.connect(from, &[b], to);
        }
        machine.is_final[3] = true;
        let mut states_within = |states: usize| {
            let allowance = &mut Allowance {
                states,
                steps: 100_000,
                spent: 0,
            };
            minimal(&machine, None, &mut sets, allowance).map(|found| found.is_final.len())
        };
        assert_eq!(states_within(100), Some(8));
        assert_eq!(states_within(4), None);
    }
}
