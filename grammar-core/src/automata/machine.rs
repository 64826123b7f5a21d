//! Finite automata whose edges read a terminal, a whole nonterminal, or nothing.

use grammar_support::hashing::Map;

use crate::grammar::{Production, Symbol};
use crate::support::graph::reachable;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) from: u32,
    pub(crate) label: Option<Symbol>,
    pub(crate) to: u32,
}

/// State 0 is the start.
#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pub(crate) edges: Vec<Edge>,
    pub(crate) is_final: Vec<bool>,
}

impl Machine {
    /// With no edges and no final state.
    pub(crate) fn new(states: usize) -> Self {
        Self {
            edges: Vec::new(),
            is_final: vec![false; states],
        }
    }

    pub(crate) fn add_state(&mut self) -> u32 {
        self.is_final.push(false);
        self.is_final.len() as u32 - 1
    }

    /// Adds a path that reads `symbols`.
    pub(crate) fn connect(&mut self, mut from: u32, symbols: &[Symbol], to: u32) {
        let Some((&last, before)) = symbols.split_last() else {
            return self.edges.push(Edge {
                from,
                label: None,
                to,
            });
        };
        for &symbol in before {
            let next = self.add_state();
            self.edges.push(Edge {
                from,
                label: Some(symbol),
                to: next,
            });
            from = next;
        }
        self.edges.push(Edge {
            from,
            label: Some(last),
            to,
        });
    }

    pub(crate) fn finals(&self) -> impl Iterator<Item = u32> + '_ {
        (0..)
            .zip(&self.is_final)
            .filter_map(|(state, &is_final)| is_final.then_some(state))
    }

    /// The nonterminals on its edges, once for each edge.
    pub(crate) fn calls(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.edges
            .iter()
            .filter_map(|edge| edge.label)
            .filter(|symbol| !symbol.is_terminal())
    }

    /// Adds a copy of `inner` as a way from `from` to `to`.
    pub(crate) fn embed(&mut self, from: u32, inner: &Self, to: u32) {
        let first = self.is_final.len() as u32;
        self.is_final
            .resize(self.is_final.len() + inner.is_final.len(), false);
        self.connect(from, &[], first);
        for edge in &inner.edges {
            self.edges.push(Edge {
                from: first + edge.from,
                label: edge.label,
                to: first + edge.to,
            });
        }
        inner
            .finals()
            .for_each(|state| self.connect(first + state, &[], to));
    }

    /// Replaces each edge whose nonterminal has a machine by a copy of it. Edges to the same state
    /// share their copy.
    pub(crate) fn inlined<'a>(&self, machine_of: &dyn Fn(Symbol) -> Option<&'a Self>) -> Self {
        let mut whole = Self {
            edges: Vec::new(),
            is_final: self.is_final.clone(),
        };
        let mut entrances = Map::default();
        for &edge in &self.edges {
            let Some((symbol, inner)) = edge
                .label
                .filter(|symbol| !symbol.is_terminal())
                .and_then(|symbol| Some((symbol, machine_of(symbol)?)))
            else {
                whole.edges.push(edge);
                continue;
            };
            let entrance = *entrances.entry((symbol, edge.to)).or_insert_with(|| {
                let entrance = whole.add_state();
                whole.embed(entrance, inner, edge.to);
                entrance
            });
            whole.connect(edge.from, &[], entrance);
        }
        whole
    }

    /// Turns left and right recursion on `own`, the symbol that this machine defines, into loops.
    /// Returns `None` if there is neither.
    ///
    /// This is Arden's rule on both sides at once: the least solution of
    /// `X = B | X L | R X | X M X` is `R* B L* (M R* B L*)*`.
    pub(crate) fn untangled(&self, own: Symbol) -> Option<Self> {
        let is_start_entered = self.edges.iter().any(|edge| edge.to == 0);
        let mut is_last = self.is_final.clone();
        self.edges
            .iter()
            .for_each(|edge| is_last[edge.from as usize] = false);
        let mut looped = Self {
            edges: Vec::new(),
            is_final: self.is_final.clone(),
        };
        let (finished, mut is_changed) = (looped.add_state(), false);
        for &edge in &self.edges {
            let is_own = edge.label == Some(own);
            let (leads, trails) = (
                is_own && edge.from == 0 && !is_start_entered,
                is_own && is_last[edge.to as usize],
            );
            is_changed |= leads || trails;
            match (leads, trails) {
                (true, true) => {}
                (true, false) => looped.connect(finished, &[], edge.to),
                (false, true) => looped.connect(edge.from, &[], 0),
                (false, false) => looped.edges.push(edge),
            }
        }
        self.finals()
            .for_each(|state| looped.connect(state, &[], finished));
        is_changed.then_some(looped)
    }

    /// The same, but it cannot end before its first edge.
    pub(crate) fn without_empty_string(&self) -> Self {
        let mut solid = Self::new(1);
        solid.is_final.extend_from_slice(&self.is_final);
        for edge in &self.edges {
            let moved = Edge {
                from: edge.from + 1,
                to: edge.to + 1,
                ..*edge
            };
            solid.edges.push(moved);
            solid
                .edges
                .extend((edge.from == 0).then_some(Edge { from: 0, ..moved }));
        }
        solid
    }

    /// Drops the edges that lead to no final state.
    pub(crate) fn trim(&mut self) {
        let mut backwards = vec![Vec::new(); self.is_final.len()];
        self.edges
            .iter()
            .for_each(|edge| backwards[edge.to as usize].push(edge.from));
        let is_live = reachable(&backwards, self.finals());
        self.edges.retain(|edge| is_live[edge.to as usize]);
    }
}

/// Rules that give `symbol` the language of `machine`. Each state derives what leads to it.
pub(crate) fn left_linear(
    machine: &Machine,
    symbol: Symbol,
    symbol_for: impl FnMut(usize) -> Symbol,
) -> Vec<Production> {
    let states: Vec<Symbol> = (0..machine.is_final.len()).map(symbol_for).collect();
    let is_start_entered = machine.edges.iter().any(|edge| edge.to == 0);
    let prefix = |state: u32| (state != 0 || is_start_entered).then(|| states[state as usize]);
    let mut rules: Vec<Production> = prefix(0)
        .map(|start| Production::new(start, []))
        .into_iter()
        .collect();
    for edge in &machine.edges {
        rules.push(Production::new(
            states[edge.to as usize],
            prefix(edge.from)
                .into_iter()
                .chain(edge.label)
                .collect::<Vec<_>>(),
        ));
    }
    rules.extend(
        machine
            .finals()
            .map(|state| Production::new(symbol, prefix(state).as_slice())),
    );
    rules
}
