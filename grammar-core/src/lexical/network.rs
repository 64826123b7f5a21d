//! Tokens that nest or remember, as automata that call one another.
//!
//! The regular parts of such a token become minimal automata, and the rest is inlined. Only a rule
//! that can occur inside itself, and an `until` that remembers, become calls.

use grammar_support::hashing::{Map, Set};

use super::context::Context;
use super::grammar::Memory;
use crate::automata::conditions::Logic;
use crate::automata::guarded::{Guarded, State};
use crate::grammar::condition::Condition;
use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::values::ValueSet;
use crate::grammar::{Production, Symbol};
use crate::support::graph::{Components, Edges};

const MOST_STATES: usize = 20_000;

/// Why a token has no automaton.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    TooLarge,
    Empty,
    /// The label with this symbol could end at more than one place.
    LabelInDoubt(Symbol),
    /// The label or the `until` with this symbol has something in it that nests or remembers.
    NotRegular(Symbol),
}

/// The runtime's `Action`, before sets and conditions have their numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    Read(ValueSet),
    Test(Condition),
    Call(usize),
    Until(usize),
    Return,
    Open,
    Close(u32),
    Same { label: u32, like: usize },
}

const NOTHING: Move = Move::Test(Condition::TRUE);

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    /// By state: its moves, and where they lead.
    pub(crate) states: Vec<Vec<(Move, usize)>>,
    /// By called entry: the letters that it can start with, unless it can be empty.
    pub(crate) firsts: Map<usize, Option<ValueSet>>,
}

impl Network {
    /// Adds the token whose rules start at `root`, and returns its entry.
    pub(crate) fn add(
        &mut self,
        root: Symbol,
        memories: &Map<Symbol, Memory>,
        draft: &Draft,
        context: &mut Context,
    ) -> Result<usize, Fault> {
        let mut builder = Builder {
            network: self,
            draft,
            memories,
            context,
            called: called_symbols(draft, root),
            machines: Map::default(),
            entries: Map::default(),
            pending: Vec::new(),
            labels: Vec::new(),
        };
        let entry = builder.entry_of(root);
        while let Some((symbol, from, to)) = builder.pending.pop() {
            builder.inline(symbol, from, to)?;
            if builder.network.states.len() > MOST_STATES {
                return Err(Fault::TooLarge);
            }
        }
        let (entries, labels) = (builder.entries, builder.labels);
        self.find_firsts(entries.values());
        for (&symbol, &entry) in entries.iter() {
            let is_until = matches!(memories.get(&symbol), Some(Memory::Until { .. }));
            let mut moves = self
                .reached_from(entry)
                .into_iter()
                .flat_map(|state| &self.states[state]);
            if is_until && moves.any(|(own, _)| matches!(own, Move::Call(_) | Move::Until(_))) {
                return Err(Fault::NotRegular(symbol));
            }
        }
        let in_doubt = labels.iter().find(|label| self.is_in_doubt(label, context));
        in_doubt.map_or(Ok(entry), |label| Err(Fault::LabelInDoubt(label.symbol)))
    }

    /// The states of the automaton at `entry`, itself first.
    pub(crate) fn reached_from(&self, entry: usize) -> Vec<usize> {
        let (mut found, mut done) = (Set::from_iter([entry]), 0);
        while let Some(&state) = found.get(done) {
            found.extend(self.states[state].iter().map(|&(_, to)| to));
            done += 1;
        }
        found.to_vec()
    }

    fn find_firsts(&mut self, entries: &[usize]) {
        for &entry in entries {
            self.firsts.insert(entry, Some(ValueSet::default()));
        }
        loop {
            let mut has_grown = false;
            for &entry in entries {
                let first = self.first_of(entry);
                has_grown |= self.firsts[&entry] != first;
                self.firsts.insert(entry, first);
            }
            if !has_grown {
                return;
            }
        }
    }

    /// The letters that can be read first from `start`, unless it may read none.
    fn first_of(&self, start: usize) -> Option<ValueSet> {
        let (mut ranges, mut found, mut done) = (Vec::new(), Set::from_iter([start]), 0);
        while let Some(&state) = found.get(done) {
            for (own, to) in &self.states[state] {
                match own {
                    Move::Read(letters) => ranges.extend(letters.ranges()),
                    Move::Call(entry) => ranges.extend(self.firsts[entry].as_ref()?.ranges()),
                    Move::Test(_) | Move::Open | Move::Close(_) => found.extend([*to]),
                    Move::Until(_) | Move::Same { .. } | Move::Return => return None,
                }
            }
            done += 1;
        }
        Some(ranges.into_iter().copied().collect())
    }

    /// Whether some letter can both continue the label and come straight after it.
    fn is_in_doubt(&self, label: &Label, context: &mut Context) -> bool {
        let (letters, logic) = (context.letters.count(), &mut context.logic);
        label.inside.clone().any(|state| {
            let nearby = self.without_reading(state, logic);
            (0..letters).any(|letter| {
                let mut readers = nearby.iter().filter(|&&(state, condition)| {
                    self.may_read(state, letter)
                        && logic.step(condition, letter) != Condition::FALSE
                });
                let mut sides = readers
                    .by_ref()
                    .map(|(state, _)| label.inside.contains(state));
                sides
                    .next()
                    .is_some_and(|first| sides.any(|side| side != first))
            })
        })
    }

    /// The states that `start` leads to before it reads, each with what must hold on the way.
    fn without_reading(&self, start: usize, logic: &mut Logic) -> Vec<(usize, Condition)> {
        let (mut found, mut done) = (Set::from_iter([(start, Condition::TRUE)]), 0);
        while let Some(&(state, condition)) = found.get(done) {
            for (own, to) in &self.states[state] {
                match *own {
                    Move::Test(test) => found.extend([(*to, logic.and(condition, test))]),
                    // The label may open again, but then it has ended, which is the question.
                    Move::Close(_) | Move::Same { .. } => found.extend([(*to, condition)]),
                    _ => {}
                }
            }
            done += 1;
        }
        found.to_vec()
    }

    fn may_read(&self, state: usize, letter: u32) -> bool {
        let starts = |first: Option<ValueSet>| first.is_none_or(|first| first.contains(letter));
        self.states[state].iter().any(|(own, to)| match own {
            Move::Read(letters) => letters.contains(letter),
            Move::Call(entry) => starts(self.firsts[entry].clone()),
            Move::Open => starts(self.first_of(*to)),
            Move::Until(_) | Move::Same { .. } => true,
            Move::Test(_) | Move::Close(_) | Move::Return => false,
        })
    }

    /// What the token at `entry` matches without a call or a `same`.
    pub(crate) fn regular_part(&self, entry: usize) -> Guarded {
        self.machine(entry, |own, _| (*own == Move::Return).then_some(NOTHING))
    }

    /// What it reads up to its first call or `same`, with the first letter of that call.
    pub(crate) fn trigger(&self, entry: usize) -> Guarded {
        self.machine(entry, |own, firsts| match own {
            Move::Call(entry) => Some(firsts[entry].clone().map_or(NOTHING, Move::Read)),
            Move::Until(_) | Move::Same { .. } => Some(NOTHING),
            _ => None,
        })
    }

    /// The reads and tests from `entry`. `ending` may turn any other move into one that accepts.
    fn machine(
        &self,
        entry: usize,
        ending: impl Fn(&Move, &Map<usize, Option<ValueSet>>) -> Option<Move>,
    ) -> Guarded {
        let reached = Set::from_iter(self.reached_from(entry));
        let mut states = vec![State::default(); reached.len() + 1];
        states[reached.len()].is_final = true;
        for (&from, state) in reached.iter().zip(&mut states) {
            for (own, to) in &self.states[from] {
                let to = reached.find(to).unwrap_or_default() as usize;
                let (own, to) = match own {
                    Move::Read(_) | Move::Test(_) => (Some(own.clone()), to),
                    Move::Open | Move::Close(_) => (Some(NOTHING), to),
                    _ => (ending(own, &self.firsts), reached.len()),
                };
                match own {
                    Some(Move::Read(letters)) => state.edges.push((letters, to)),
                    Some(Move::Test(condition)) => state.tests.push((condition, to)),
                    _ => {}
                }
            }
        }
        Guarded { states }.without_dead_ends()
    }
}

/// A rule's right side without its left side at the front, and whether that was there.
fn after_recursion(rule: &Production) -> (&[Symbol], bool) {
    match rule.right.split_first() {
        Some((&first, rest)) if first == rule.left => (rest, true),
        _ => (&rule.right, false),
    }
}

/// Enough of the symbols under `root` to break every cycle, but for direct left recursion.
fn called_symbols(draft: &Draft, root: Symbol) -> Set<Symbol> {
    let symbols = Set::from_iter(draft.reached_from(root));
    let uses = |symbol: &Symbol| {
        let mut found = Vec::new();
        for rule in &draft.rules[symbol.index()] {
            for used in after_recursion(rule).0 {
                found.extend(symbols.find(used));
            }
        }
        found
    };
    let edges: Edges = symbols.iter().map(uses).collect();
    let components = Components::new(&edges);
    let mut called = Set::default();
    for (from, targets) in (0..).zip(&edges) {
        let back = targets
            .iter()
            .filter(|&&to| to <= from && components.are_together(from, to));
        called.extend(back.map(|&to| symbols[to as usize]));
    }
    called
}

/// A label in the network.
struct Label {
    symbol: Symbol,
    /// The states in which its text is read.
    inside: std::ops::Range<usize>,
}

struct Builder<'a> {
    network: &'a mut Network,
    draft: &'a Draft,
    memories: &'a Map<Symbol, Memory>,
    context: &'a Context,
    called: Set<Symbol>,
    /// By symbol: its automaton, if it has one.
    machines: Map<Symbol, Option<Guarded>>,
    entries: Map<Symbol, usize>,
    /// The symbols whose rules are still to be put between two states.
    pending: Vec<(Symbol, usize, usize)>,
    labels: Vec<Label>,
}

impl Builder<'_> {
    fn state(&mut self) -> usize {
        self.network.states.push(Vec::new());
        self.network.states.len() - 1
    }

    fn link(&mut self, from: usize, own: Move, to: usize) {
        self.network.states[from].push((own, to));
    }

    /// The first state of an automaton of its own for `symbol`.
    fn entry_of(&mut self, symbol: Symbol) -> usize {
        if let Some(&known) = self.entries.get(&symbol) {
            return known;
        }
        let (entry, exit) = (self.state(), self.state());
        self.link(exit, Move::Return, exit);
        self.entries.insert(symbol, entry);
        self.pending.push((symbol, entry, exit));
        entry
    }

    /// Puts the rules of `symbol` between two states.
    fn inline(&mut self, symbol: Symbol, from: usize, to: usize) -> Result<(), Fault> {
        let (draft, matched) = (self.draft, self.state());
        self.link(matched, NOTHING, to);
        for rule in &draft.rules[symbol.index()] {
            let (items, is_loop) = after_recursion(rule);
            let mut state = if is_loop { matched } else { from };
            for &item in items {
                let next = self.state();
                self.add_item(item, state, next)?;
                state = next;
            }
            self.link(state, NOTHING, matched);
        }
        Ok(())
    }

    fn add_item(&mut self, symbol: Symbol, from: usize, to: usize) -> Result<(), Fault> {
        if symbol.is_terminal() {
            let own = match &self.draft.terminals[symbol.index()] {
                &Terminal::Test(condition) => Move::Test(condition),
                class => Move::Read(self.context.letters.of(class)),
            };
            self.link(from, own, to);
            return Ok(());
        }
        let own = match (self.memories.get(&symbol), self.machine_of(symbol)) {
            (Some(&Memory::Label { label, .. }), machine) => {
                let machine = machine.ok_or(Fault::NotRegular(symbol))?;
                let inside = self.splice(&machine, Move::Close(label), to);
                self.link(from, Move::Open, inside.start);
                self.labels.push(Label { symbol, inside });
                return Ok(());
            }
            (Some(&Memory::Same { label }), _) => {
                // A path stays in its state while it reads the text, so that has no other move.
                let (like, reading) = (self.entry_of(symbol), self.state());
                self.link(from, NOTHING, reading);
                self.link(reading, Move::Same { label, like }, to);
                return Ok(());
            }
            (Some(Memory::Until { .. }), _) => Move::Until(self.entry_of(symbol)),
            (None, Some(machine)) => {
                let inside = self.splice(&machine, NOTHING, to);
                self.link(from, NOTHING, inside.start);
                return Ok(());
            }
            (None, None) if self.called.contains(&symbol) => Move::Call(self.entry_of(symbol)),
            (None, None) => {
                self.pending.push((symbol, from, to));
                return Ok(());
            }
        };
        self.link(from, own, to);
        Ok(())
    }

    /// The automaton for `symbol`, unless something under it nests or remembers.
    fn machine_of(&mut self, symbol: Symbol) -> Option<Guarded> {
        let (draft, memories, context) = (self.draft, self.memories, self.context);
        let build = || {
            let parts = draft.reached_from(symbol);
            let remembers = parts[1..].iter().any(|part| memories.contains_key(part));
            (!remembers).then(|| context.machine_of(draft, symbol).ok())?
        };
        self.machines.entry(symbol).or_insert_with(build).clone()
    }

    /// Copies `machine` in, with the move `last` from where it accepts `to` a state. Returns the
    /// states of the copy.
    fn splice(&mut self, machine: &Guarded, last: Move, to: usize) -> std::ops::Range<usize> {
        let first = self.network.states.len();
        for state in &machine.states {
            let reads = state.edges.iter();
            let reads = reads.map(|(letters, next)| (Move::Read(letters.clone()), first + next));
            let tests = state.tests.iter();
            let tests = tests.map(|&(condition, next)| (Move::Test(condition), first + next));
            let ending = state.is_final.then(|| (last.clone(), to));
            self.network
                .states
                .push(reads.chain(tests).chain(ending).collect());
        }
        first..self.network.states.len()
    }
}
