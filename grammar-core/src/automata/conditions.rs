//! Conditions on the rest of the input, closed under *and*, *or* and *not*.
//!
//! A *variable* stands for a state of an automaton, and holds if the rest of the input has a first
//! letter and what the variable says of that letter holds of the remainder. A condition is a
//! decision diagram over variables. Reading a letter replaces each variable by what it says, which
//! gives another diagram. Equal diagrams are shared and there are finitely many, so they are the
//! states of a deterministic automaton, which is built only as far as it is asked for.

use grammar_runtime::tables::alphabet::Alphabet;
use grammar_runtime::tables::conditions::{ConditionId, Conditions};
use grammar_runtime::tables::packed::Shared;
use grammar_support::hashing::{Map, Set};

use crate::grammar::condition::Condition;
use crate::grammar::values::ValueSet;

/// These bound the recursion on diagrams, their memory, and the table.
const MOST_DEPTH: usize = 600;
const MOST_NODES: usize = 400_000;
const MOST_STATES: usize = 28_672;

/// These bound the search for a condition that means the same as another.
const MOST_SEARCHED: usize = 200;
const MOST_CANDIDATES: usize = 8;
const FINGERPRINT_DEPTH: u32 = 4;

/// `then` if the variable holds, else `otherwise`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Node {
    variable: usize,
    then: Condition,
    otherwise: Condition,
}

#[derive(Clone, Debug)]
pub(crate) struct Logic {
    nodes: Set<Node>,
    /// By variable: what must hold after each set of letters.
    variables: Vec<Vec<(ValueSet, Condition)>>,
    choices: Map<[Condition; 3], Condition>,
    steps: Map<(Condition, u32), Condition>,
    settled: Map<Condition, Condition>,
    fingerprints: Map<(Condition, u32), u32>,
    fingerprint_rows: Set<Vec<u32>>,
    /// Conditions that differ in meaning, though their fingerprints agree.
    by_fingerprint: Map<u32, Vec<Condition>>,
    /// The conditions that the runtime will need, by their number there.
    numbered: Set<Condition>,
    depth: usize,
    /// Whether a limit was passed, after which no result means anything.
    pub(crate) is_overflowed: bool,
}

impl Logic {
    pub(crate) fn new() -> Self {
        let (mut nodes, mut numbered) = (Set::default(), Set::default());
        for constant in [Condition::FALSE, Condition::TRUE] {
            nodes.intern(&Node {
                variable: usize::MAX,
                then: constant,
                otherwise: constant,
            });
            numbered.intern(&constant);
        }
        Self {
            nodes,
            numbered,
            variables: Vec::new(),
            choices: Map::default(),
            steps: Map::default(),
            settled: Map::default(),
            fingerprints: Map::default(),
            fingerprint_rows: Set::default(),
            by_fingerprint: Map::default(),
            depth: 0,
            is_overflowed: false,
        }
    }

    /// The logic that `table` came from, as near as matters, and the condition of each of its
    /// states.
    pub(crate) fn from_table(table: &Conditions) -> (Self, Vec<Condition>) {
        let (mut logic, mut conditions) = (Self::new(), vec![Condition::FALSE, Condition::TRUE]);
        let states = (2..table.at_end.len() as u16).map(ConditionId);
        let first = logic.add_variables(states.len());
        for (variable, state) in (first..).zip(states.clone()) {
            let plain = logic.variable(variable);
            // A variable is false at the end, so it stands for the opposite of a state that is true
            // there.
            conditions.push(if table.holds_at_end(state) {
                logic.not(plain)
            } else {
                plain
            });
        }
        for (variable, state) in (first..).zip(states) {
            for letter in 0..table.alphabet.class_count {
                let next = conditions[usize::from(table.step(state, letter).0)];
                let next = if table.holds_at_end(state) {
                    logic.not(next)
                } else {
                    next
                };
                logic.define(variable, ValueSet::single(letter), next);
            }
        }
        (logic, conditions)
    }

    /// Returns the first of `count` new variables, which say nothing yet.
    pub(crate) fn add_variables(&mut self, count: usize) -> usize {
        self.variables
            .resize(self.variables.len() + count, Vec::new());
        self.variables.len() - count
    }

    pub(crate) fn define(&mut self, variable: usize, letters: ValueSet, next: Condition) {
        if next != Condition::FALSE {
            self.variables[variable].push((letters, next));
        }
    }

    pub(crate) fn variable(&mut self, variable: usize) -> Condition {
        self.node(variable, Condition::TRUE, Condition::FALSE)
    }

    fn node(&mut self, variable: usize, then: Condition, otherwise: Condition) -> Condition {
        if then == otherwise {
            then
        } else {
            Condition(self.nodes.intern(&Node {
                variable,
                then,
                otherwise,
            }))
        }
    }

    pub(crate) fn not(&mut self, condition: Condition) -> Condition {
        self.choose(condition, Condition::FALSE, Condition::TRUE)
    }

    pub(crate) fn and(&mut self, one: Condition, other: Condition) -> Condition {
        self.choose(one, other, Condition::FALSE)
    }

    pub(crate) fn or(&mut self, one: Condition, other: Condition) -> Condition {
        self.choose(one, Condition::TRUE, other)
    }

    pub(crate) fn unless(&mut self, kept: Condition, removed: Condition) -> Condition {
        self.choose(removed, Condition::FALSE, kept)
    }

    /// Runs `inner` one level deeper, unless that is past a limit.
    fn deeper(&mut self, inner: impl FnOnce(&mut Self) -> Condition) -> Condition {
        self.is_overflowed |= self.depth > MOST_DEPTH || self.nodes.len() > MOST_NODES;
        if self.is_overflowed {
            return Condition::FALSE;
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    fn choose(&mut self, test: Condition, then: Condition, otherwise: Condition) -> Condition {
        if test == Condition::TRUE || then == otherwise {
            return then;
        } else if test == Condition::FALSE {
            return otherwise;
        } else if (then, otherwise) == (Condition::TRUE, Condition::FALSE) {
            return test;
        }
        let key = [test, then, otherwise];
        if let Some(&known) = self.choices.get(&key) {
            return known;
        }
        let nodes = key.map(|condition| self.nodes[condition.0 as usize]);
        let variable = nodes[0]
            .variable
            .min(nodes[1].variable)
            .min(nodes[2].variable);
        let side = |pick: fn(Node) -> Condition| {
            [0, 1, 2].map(|index| {
                if nodes[index].variable == variable {
                    pick(nodes[index])
                } else {
                    key[index]
                }
            })
        };
        let (high, low) = (side(|node| node.then), side(|node| node.otherwise));
        let result = self.deeper(|logic| {
            let (then, otherwise) = (
                logic.choose(high[0], high[1], high[2]),
                logic.choose(low[0], low[1], low[2]),
            );
            logic.node(variable, then, otherwise)
        });
        self.choices.insert(key, result);
        result
    }

    /// What must hold after `letter`, for `condition` to hold before it.
    pub(crate) fn step(&mut self, condition: Condition, letter: u32) -> Condition {
        if condition.is_constant() {
            return condition;
        }
        if let Some(&known) = self.steps.get(&(condition, letter)) {
            return known;
        }
        let Node {
            variable,
            then,
            otherwise,
        } = self.nodes[condition.0 as usize];
        let mut test = Condition::FALSE;
        for index in 0..self.variables[variable].len() {
            let (ref letters, next) = self.variables[variable][index];
            if letters.contains(letter) {
                test = self.or(test, next);
            }
        }
        let result = self.deeper(|logic| match test {
            Condition::TRUE => logic.step(then, letter),
            Condition::FALSE => logic.step(otherwise, letter),
            _ => {
                let (then, otherwise) = (logic.step(then, letter), logic.step(otherwise, letter));
                logic.choose(test, then, otherwise)
            }
        });
        self.steps.insert((condition, letter), result);
        result
    }

    /// The first condition met that means the same, as far as a short search can show. A diagram
    /// does not know how its variables are related, so "this is the longest match, or a longer one
    /// is" looks open, and one meaning can have thousands of diagrams.
    pub(crate) fn settled(&mut self, condition: Condition, letters: u32) -> Condition {
        if let Some(&known) = self.settled.get(&condition) {
            return known;
        }
        if self.settled.is_empty() {
            for constant in [Condition::FALSE, Condition::TRUE] {
                let print = self.fingerprint(constant, letters, FINGERPRINT_DEPTH);
                self.by_fingerprint.entry(print).or_default().push(constant);
                self.settled.insert(constant, constant);
            }
        }
        let print = self.fingerprint(condition, letters, FINGERPRINT_DEPTH);
        let candidates = self.by_fingerprint.entry(print).or_default().clone();
        let same = candidates
            .into_iter()
            .find(|&known| self.is_equivalent(condition, known, letters));
        let alike = self.by_fingerprint.entry(print).or_default();
        if same.is_none() && alike.len() < MOST_CANDIDATES {
            alike.push(condition);
        }
        let settled = same.unwrap_or(condition);
        self.settled.insert(condition, settled);
        settled
    }

    /// A number that two conditions share if they agree on all input of up to `depth` letters.
    fn fingerprint(&mut self, condition: Condition, letters: u32, depth: u32) -> u32 {
        if depth == 0 {
            return self.holds_at_end(condition).into();
        }
        if let Some(&known) = self.fingerprints.get(&(condition, depth)) {
            return known;
        }
        let mut row = vec![self.holds_at_end(condition).into()];
        for letter in 0..letters {
            let next = self.step(condition, letter);
            row.push(self.fingerprint(next, letters, depth - 1));
        }
        let print = self.fingerprint_rows.add(row).0;
        self.fingerprints.insert((condition, depth), print);
        print
    }

    /// Whether a short search shows that no input tells the two apart.
    fn is_equivalent(&mut self, one: Condition, other: Condition, letters: u32) -> bool {
        let (mut pairs, mut done) = (Set::from_iter([[one, other]]), 0);
        while let Some(&pair) = pairs.get(done) {
            if self.holds_at_end(pair[0]) != self.holds_at_end(pair[1]) || done > MOST_SEARCHED {
                return false;
            }
            for letter in 0..letters {
                let next = pair.map(|condition| {
                    let next = self.step(condition, letter);
                    self.settled.get(&next).copied().unwrap_or(next)
                });
                if next[0] != next[1] {
                    pairs.insert(next);
                }
            }
            done += 1;
        }
        true
    }

    /// Whether it holds when no input is left.
    pub(crate) fn holds_at_end(&self, mut condition: Condition) -> bool {
        while !condition.is_constant() {
            condition = self.nodes[condition.0 as usize].otherwise;
        }
        condition == Condition::TRUE
    }

    /// Its state in the table.
    pub(crate) fn number(&mut self, condition: Condition) -> ConditionId {
        self.is_overflowed |= self.numbered.len() >= MOST_STATES;
        if self.is_overflowed {
            ConditionId::FALSE
        } else {
            ConditionId(self.numbered.intern(&condition) as u16)
        }
    }

    /// The automaton for all the conditions that have a [`number`](Self::number).
    pub(crate) fn table(&mut self, alphabet: Alphabet) -> Conditions {
        let (mut moves, mut at_end) = (Vec::new(), Vec::new());
        while let Some(&condition) = self
            .numbered
            .get(at_end.len())
            .filter(|_| !self.is_overflowed)
        {
            at_end.push(u8::from(self.holds_at_end(condition)));
            for letter in 0..alphabet.class_count {
                let next = self.step(condition, letter);
                let next = self.settled(next, alphabet.class_count);
                moves.push(self.number(next).0);
            }
        }
        Conditions {
            alphabet: Shared::new(alphabet),
            moves: moves.into_iter().collect(),
            at_end: at_end.into_iter().collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_letters_decides_a_condition() {
        let mut logic = Logic::new();
        let first = logic.add_variables(2);
        let [before_ab, before_b] = [first, first + 1].map(|variable| logic.variable(variable));
        logic.define(first, ValueSet::single(0), before_b);
        logic.define(first + 1, ValueSet::single(1), Condition::TRUE);
        let not_before_ab = logic.not(before_ab);
        let after_a = logic.step(not_before_ab, 0);
        assert_eq!(
            [0, 1].map(|letter| logic.step(after_a, letter)),
            [Condition::TRUE, Condition::FALSE]
        );
        assert!(logic.holds_at_end(after_a) && !logic.holds_at_end(before_ab));
        assert_eq!(logic.or(before_ab, not_before_ab), Condition::TRUE);
    }
}
