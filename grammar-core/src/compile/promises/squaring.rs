//! Deciding ambiguity exactly for rules that recurse only on the left or only on the right.
//!
//! Those make an automaton with one path for each derivation. Two of its copies then read the same
//! input, and the rules are ambiguous just if the copies can take different paths to the end.

use std::collections::VecDeque;

use grammar_support::hashing::Map;

use super::overlap::Overlaps;
use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Symbol};
use crate::support::graph::Components;

const MOST_STATES: usize = 200_000;
const MOST_STEPS: usize = 4_000_000;
const START: usize = 0;
const END: usize = 1;

pub(super) enum Squared {
    Unambiguous,
    /// The values of a shortest input with two paths.
    TwoWays(Vec<u32>),
    /// The rules are not of that form, or too large.
    Unknown,
}

/// By state: its edges, which read a terminal or nothing.
type Paths = Vec<Vec<(Option<Symbol>, usize)>>;

/// An edge that reads a terminal, by its state and its number there.
type Reader = (usize, usize);

/// Where the two copies are, and whether their paths have differed.
type Pair = (usize, usize, bool);

fn add_state(paths: &mut Paths) -> usize {
    paths.push(Vec::new());
    paths.len() - 1
}

fn paths(grammar: &Grammar) -> Option<Paths> {
    let components = Components::new(&grammar.references());
    let (mut paths, mut pending): (Paths, _) = (
        vec![Vec::new(); 2],
        vec![(START, std::slice::from_ref(&grammar.start), END)],
    );
    while let Some((from, symbols, to)) = pending.pop() {
        if paths.len() > MOST_STATES {
            return None;
        }
        let symbol = match *symbols {
            [only] if !only.is_terminal() => only,
            [] | [_] => {
                paths[from].push((symbols.first().copied(), to));
                continue;
            }
            _ => {
                let middle = add_state(&mut paths);
                pending.extend([(from, &symbols[..1], middle), (middle, &symbols[1..], to)]);
                continue;
            }
        };
        let members = &components.members[components.component_of[symbol.index()] as usize];
        let states: Map<Symbol, usize> = members
            .iter()
            .map(|&member| (Symbol::nonterminal(member as usize), add_state(&mut paths)))
            .collect();
        let rules = || {
            members
                .iter()
                .flat_map(|&member| grammar.rules_of(Symbol::nonterminal(member as usize)))
        };
        let is_left_linear = rules().all(|rule| {
            !rule
                .right
                .iter()
                .skip(1)
                .any(|inner| states.contains_key(inner))
        });
        if !is_left_linear
            && rules().any(|rule| {
                rule.right
                    .iter()
                    .rev()
                    .skip(1)
                    .any(|inner| states.contains_key(inner))
            })
        {
            return None;
        }
        // A member's state is after it if recursion is on the left, and otherwise before it.
        for rule in rules() {
            let own = states[&rule.left];
            pending.push(match (is_left_linear, &rule.right[..]) {
                (true, [first, rest @ ..]) if states.contains_key(first) => {
                    (states[first], rest, own)
                }
                (false, [rest @ .., last]) if states.contains_key(last) => {
                    (own, rest, states[last])
                }
                (true, all) => (from, all, own),
                (false, all) => (own, all, to),
            });
        }
        pending.push(if is_left_linear {
            (states[&symbol], &[], to)
        } else {
            (from, &[], states[&symbol])
        });
    }
    Some(paths)
}

/// What can be done next from a state, each with whether there are several ways to get to it.
#[derive(Clone, Default)]
struct Closure {
    readers: Vec<(Reader, bool)>,
    end: Option<bool>,
}

fn closure(paths: &Paths, from: usize, steps: &mut usize) -> Closure {
    let (mut ways, mut order, mut pending) = (Map::<usize, u8>::default(), Vec::new(), vec![from]);
    while let Some(state) = pending.pop() {
        *steps += 1;
        let count = ways.entry(state).or_default();
        if *count < 2 {
            *count += 1;
            order.extend((*count == 1).then_some(state));
            pending.extend(
                paths[state]
                    .iter()
                    .filter(|edge| edge.0.is_none())
                    .map(|edge| edge.1),
            );
        }
    }
    let mut readers = Vec::new();
    for &state in order.iter() {
        for (edge, path) in paths[state].iter().enumerate() {
            if path.0.is_some() {
                readers.push(((state, edge), ways[&state] > 1));
            }
        }
    }
    Closure {
        readers,
        end: ways.get(&END).map(|&count| count > 1),
    }
}

/// Every symbol must be useful.
pub(super) fn square(grammar: &Grammar, overlaps: &Overlaps) -> Squared {
    let Some(paths) = paths(grammar) else {
        return Squared::Unknown;
    };
    let (mut closures, mut steps) = (Map::<usize, Closure>::default(), 0);
    // By two terminals: the value of a symbol that can match both.
    let mut meetings = Map::<[Option<Symbol>; 2], Option<u32>>::default();
    let mut came_from: Map<Pair, Option<(Pair, u32)>> =
        Map::from_iter([((START, START, false), None)]);
    let mut queue = VecDeque::from([(START, START, false)]);
    while let Some(pair @ (left, right, has_parted)) = queue.pop_front() {
        let mut closure_of = |state: usize| {
            closures
                .entry(state)
                .or_insert_with(|| closure(&paths, state, &mut steps))
                .clone()
        };
        let (one, other) = (closure_of(left), closure_of(right));
        if one
            .end
            .zip(other.end)
            .is_some_and(|(several, _)| has_parted || several)
        {
            let mut values: Vec<u32> =
                std::iter::successors(came_from[&pair], |(before, _)| came_from[before])
                    .map(|(_, value)| value)
                    .collect();
            values.reverse();
            return Squared::TwoWays(values);
        }
        steps += one.readers.len() * other.readers.len();
        if steps > MOST_STEPS {
            return Squared::Unknown;
        }
        for (&(reader, several), &(other_reader, _)) in one
            .readers
            .iter()
            .flat_map(|one| other.readers.iter().map(move |other| (one, other)))
        {
            let edge_of = |(state, edge): (usize, usize)| paths[state][edge];
            let (edge, other_edge) = (edge_of(reader), edge_of(other_reader));
            let shared = *meetings
                .entry([edge.0, other_edge.0])
                .or_insert_with_key(|terminals| {
                    let [set, other_set] = terminals.map(|terminal| {
                        terminal.map_or(ValueSet::default(), |terminal| {
                            grammar.set_of(terminal).clone()
                        })
                    });
                    let specimen =
                        |set: ValueSet| set.within(&other_set).specimen(grammar.terminals.kind);
                    specimen(set.clone()).or(specimen(overlaps.rivals_of(&set)))
                });
            let Some(value) = shared else { continue };
            let next = (
                edge.1.min(other_edge.1),
                edge.1.max(other_edge.1),
                has_parted || several || reader != other_reader,
            );
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some((pair, value))
            });
        }
    }
    Squared::Unambiguous
}
