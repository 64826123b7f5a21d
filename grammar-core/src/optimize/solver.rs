//! A machine for each nonterminal, from the bottom up, with as much inlined as the budget allows.
//!
//! Each machine is an equation that its symbol satisfies, and every step keeps the least solution.
//! So stopping anywhere, with nonterminals left on edges, still gives the same language.

use grammar_support::hashing::{Map, Set};

use super::cores::{Cores, split_cores};
use super::counts::{Ladder, with_ladders};
use crate::automata::determinize::{Allowance, minimal};
use crate::automata::machine::Machine;
use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Production, Symbol};
use crate::support::graph::Components;

/// How hard to try.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// In all. A step takes about 100 ns in an unoptimised build.
    pub(super) steps: usize,
    /// For making one machine deterministic.
    pub(super) steps_each: usize,
    /// How many states that may make, beyond a multiple of those it starts from.
    pub(super) spare_states: usize,
    /// The edges that inlining may add to one machine.
    pub(super) inlined_edges: usize,
    /// Whether rules that can stand inside themselves are rewritten too, or only the regular ones
    /// that they use.
    pub(super) rewrites_nesting: bool,
}

/// Why a grammar is no finite automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The symbol derives itself with input on both sides.
    SelfEmbedding(Symbol),
    /// The symbol's automaton is past the budget.
    TooLarge(Symbol),
}

impl Obstacle {
    pub(crate) fn renamed(self, rename: impl FnOnce(Symbol) -> Symbol) -> Self {
        match self {
            Self::SelfEmbedding(symbol) => Self::SelfEmbedding(rename(symbol)),
            Self::TooLarge(symbol) => Self::TooLarge(rename(symbol)),
        }
    }
}

/// A ladder with more rungs, or more edges once its item is inlined, is not tried as one automaton.
const MOST_INLINED_RUNGS: u32 = 400;
const MOST_LADDER_EDGES: usize = 4_000;

pub(super) struct Solver {
    /// By symbol. Those that become automata after all are `None`.
    pub(super) ladders: Map<Symbol, Option<Ladder>>,
    pub(super) grammar: Grammar,
    pub(super) sets: Set<ValueSet>,
    /// By nonterminal. One that only its own component uses may have none.
    pub(super) machines: Vec<Option<Machine>>,
    pub(super) obstacle: Option<Obstacle>,
    /// By nonterminal: whether it cuts a cycle, and so is never inlined.
    is_cut: Vec<bool>,
    effort: Effort,
    spent: usize,
}

impl Solver {
    /// Every symbol of `grammar` must be useful. The error is where the steps ran out.
    pub(super) fn solve(grammar: &Grammar, effort: Effort) -> Result<Self, Obstacle> {
        let (grammar, ladders) = with_ladders(grammar);
        let Cores { grammar, cores } = if effort.rewrites_nesting {
            split_cores(&grammar)
        } else {
            Cores {
                grammar,
                cores: Vec::new(),
            }
        };
        let count = grammar.nonterminals.len();
        let (mut sets, mut is_cut) = (Set::default(), vec![false; count]);
        cores
            .iter()
            .for_each(|(core, _)| is_cut[core.index()] = true);
        let renumbered: Vec<Symbol> = grammar
            .terminals
            .sets
            .iter()
            .map(|set| Symbol::terminal(sets.intern(set)))
            .collect();
        let mut grammar = grammar;
        for symbol in grammar
            .rules
            .iter_mut()
            .flat_map(|rule| &mut rule.right)
            .filter(|symbol| symbol.is_terminal())
        {
            *symbol = renumbered[symbol.index()];
        }
        let mut edges = grammar.references();
        if !ladders.is_empty() {
            let cycles = Components::new(&edges);
            for ladder in ladders
                .iter()
                .filter(|ladder| cycles.is_on_cycle(&edges, ladder.symbol.node()))
            {
                is_cut[ladder.symbol.index()] = true;
                is_cut[ladder.item.index()] = true;
            }
        }
        edges
            .iter_mut()
            .for_each(|targets| targets.retain(|&target| !is_cut[target as usize]));
        let components = Components::new(&edges);
        let mut is_exported = vec![false; count];
        is_exported[grammar.start.index()] = true;
        for (from, targets) in (0..).zip(&edges) {
            targets.iter().for_each(|&target| {
                is_exported[target as usize] |= !components.are_together(from, target)
            });
        }

        let obstacle = cores
            .first()
            .map(|&(_, owner)| Obstacle::SelfEmbedding(owner));
        let mut solver = Self {
            ladders: ladders
                .iter()
                .map(|&ladder| (ladder.symbol, Some(ladder)))
                .collect(),
            grammar,
            sets,
            machines: vec![None; count],
            obstacle,
            is_cut,
            effort,
            spent: 0,
        };
        for nodes in &components.members {
            let members: Vec<Symbol> = nodes
                .iter()
                .map(|&node| Symbol::nonterminal(node as usize))
                .collect();
            if components.is_on_cycle(&edges, nodes[0]) {
                solver.solve_cycle(members, &is_exported)?;
            } else if let Some(&Some(ladder)) = solver.ladders.get(&members[0]) {
                solver.define_ladder(ladder);
            } else if !solver.grammar.rules_of(members[0]).is_empty() {
                solver.define(members[0], &solver.of_rules(members[0]))?;
            }
        }
        Ok(solver)
    }

    fn of_rules(&self, symbol: Symbol) -> Machine {
        let mut machine = Machine::new(2);
        machine.is_final[1] = true;
        self.grammar
            .rules_of(symbol)
            .iter()
            .for_each(|rule| machine.connect(0, &rule.right, 1));
        machine
    }

    fn define(&mut self, symbol: Symbol, machine: &Machine) -> Result<(), Obstacle> {
        self.machines[symbol.index()] = Some(self.inline(symbol, machine, &|_| true)?);
        Ok(())
    }

    /// One automaton if that is small, and otherwise a symbol for each rung.
    fn define_ladder(&mut self, ladder: Ladder) {
        let (own, rungs) = (ladder.symbol.index(), ladder.machine());
        let item = self.machines[ladder.item.index()]
            .as_mut()
            .filter(|_| !self.is_cut[own]);
        if let Some(item) = item {
            *item = item.without_empty_string();
            let is_small = ladder.count <= MOST_INLINED_RUNGS
                && item.edges.len() * ladder.count as usize <= MOST_LADDER_EDGES;
            if is_small && item.calls().next().is_none() {
                let mut allowance = Allowance {
                    states: MOST_LADDER_EDGES,
                    steps: self.effort.steps_each,
                    spent: 0,
                };
                self.machines[own] = minimal(
                    &rungs.inlined(&|_| Some(item)),
                    None,
                    &mut self.sets,
                    &mut allowance,
                );
                self.spent = self.spent.saturating_add(allowance.spent);
            }
        }
        if self.machines[own].is_some() {
            self.ladders.insert(ladder.symbol, None);
        } else {
            self.machines[own] = Some(rungs);
            self.is_cut[own] = true;
            self.obstacle
                .get_or_insert(Obstacle::TooLarge(ladder.symbol));
        }
    }

    /// Inlines the `wanted` symbols that have a machine, the smallest first, and minimises.
    fn inline(
        &mut self,
        own: Symbol,
        machine: &Machine,
        wanted: &dyn Fn(Symbol) -> bool,
    ) -> Result<Machine, Obstacle> {
        let mut calls: Vec<Symbol> = machine
            .calls()
            .filter(|&call| !self.is_cut[call.index()] && wanted(call))
            .collect();
        calls.sort_unstable();
        let cost = |uses: &[Symbol]| {
            Some((
                self.machines[uses[0].index()].as_ref()?.edges.len() * uses.len(),
                uses[0],
            ))
        };
        let mut costs: Vec<(usize, Symbol)> =
            calls.chunk_by(PartialEq::eq).filter_map(cost).collect();
        costs.sort_unstable();
        let (mut chosen, mut total) = (Map::default(), 0);
        for (cost, call) in costs {
            total += cost;
            if total > self.effort.inlined_edges {
                self.obstacle.get_or_insert(Obstacle::TooLarge(own));
                break;
            }
            chosen.insert(call, self.machines[call.index()].as_ref());
        }
        let whole = machine.inlined(&|call| *chosen.get(&call)?);
        self.reduce(own, whole)
    }

    /// A machine that would explode stays non-deterministic, and the chart runs it as it is.
    fn reduce(&mut self, own: Symbol, machine: Machine) -> Result<Machine, Obstacle> {
        let states = self.effort.spare_states + 4 * machine.is_final.len();
        let mut allowance = Allowance {
            states,
            steps: self.effort.steps_each + 16 * machine.edges.len(),
            spent: 0,
        };
        let reduced = minimal(&machine, None, &mut self.sets, &mut allowance);
        self.spent = self.spent.saturating_add(allowance.spent);
        if self.spent > self.effort.steps {
            return Err(self.obstacle.unwrap_or(Obstacle::TooLarge(own)));
        }
        if reduced.is_none() {
            self.obstacle.get_or_insert(Obstacle::TooLarge(own));
        }
        Ok(reduced.unwrap_or(machine))
    }

    fn solve_cycle(&mut self, members: Vec<Symbol>, is_exported: &[bool]) -> Result<(), Obstacle> {
        let exported: Vec<Symbol> = members
            .iter()
            .copied()
            .filter(|member| is_exported[member.index()])
            .collect();
        let states: Map<Symbol, u32> = members.iter().copied().zip(2..).collect();
        let mut rules: Vec<&Production> = Vec::new();
        for &member in &members {
            rules.extend(self.grammar.rules_of(member));
        }
        let is_affordable =
            exported.len() == 1 || exported.len() * rules.len() <= self.effort.inlined_edges;
        let Some((shared, is_left)) = linear_machine(&rules, &states).filter(|_| is_affordable)
        else {
            return if self.effort.rewrites_nesting {
                self.eliminate(members, is_exported)
            } else {
                self.leave_cycle(&members)
            };
        };
        for symbol in exported {
            let mut machine = shared.clone();
            let [from, to] = if is_left {
                [states[&symbol], 1]
            } else {
                [0, states[&symbol]]
            };
            machine.connect(from, &[], to);
            self.define(symbol, &machine)?;
        }
        Ok(())
    }

    fn leave_cycle(&mut self, members: &[Symbol]) -> Result<(), Obstacle> {
        for member in members {
            self.is_cut[member.index()] = true;
        }
        members
            .iter()
            .try_for_each(|&member| self.define(member, &self.of_rules(member)))
    }

    /// Gaussian elimination: each member in turn is substituted into the others, unless it still
    /// needs itself, and so cuts the cycle.
    fn eliminate(
        &mut self,
        mut members: Vec<Symbol>,
        is_exported: &[bool],
    ) -> Result<(), Obstacle> {
        let mut machines = Vec::new();
        for &member in &members {
            machines.push(self.inline(member, &self.of_rules(member), &|_| true)?);
        }
        let mut callers: Map<Symbol, Vec<Symbol>> = Map::default();
        for (&member, machine) in members.iter().zip(machines) {
            machine
                .calls()
                .for_each(|call| callers.entry(call).or_default().push(member));
            self.machines[member.index()] = Some(machine);
        }
        // Where a cycle stays, each call to a member is an entry of the chart, so more of them are
        // slower.
        let inner: Set<Symbol> = members.iter().copied().collect();
        let inner_calls =
            |machine: &Machine| machine.calls().filter(|call| inner.contains(call)).count();
        let most_calls = 4 + members
            .iter()
            .filter_map(|member| self.machines[member.index()].as_ref())
            .map(inner_calls)
            .sum::<usize>();
        let is_written = |member: Symbol| !self.grammar.is_generated(member);
        members.sort_unstable_by_key(|&member| {
            (
                is_exported[member.index()],
                is_written(member),
                callers.get(&member).map_or(0, Vec::len),
                member,
            )
        });
        let mut is_spent: Map<Symbol, bool> = Map::default();
        for &member in &members {
            self.untangle(member)?;
            let machine = self.machines[member.index()].as_ref();
            let calls: Vec<Symbol> =
                machine.map_or(Vec::new(), |machine| machine.calls().collect());
            if calls.contains(&member) {
                self.is_cut[member.index()] = true;
                self.obstacle.get_or_insert(Obstacle::SelfEmbedding(member));
                continue;
            }
            is_spent.insert(member, !is_exported[member.index()]);
            let mut users = std::mem::take(callers.entry(member).or_default());
            users.sort_unstable();
            users.dedup();
            for user in users
                .into_iter()
                .filter(|user| *user != member && is_spent.get(user) != Some(&true))
            {
                if let Some(machine) = self.machines[user.index()].take() {
                    let larger = self.inline(user, &machine, &|call| call == member)?;
                    self.machines[user.index()] = Some(if inner_calls(&larger) <= most_calls {
                        larger
                    } else {
                        machine
                    });
                }
                calls
                    .iter()
                    .for_each(|&call| callers.entry(call).or_default().push(user));
            }
        }
        members
            .into_iter()
            .try_for_each(|member| self.untangle(member))
    }

    fn untangle(&mut self, own: Symbol) -> Result<(), Obstacle> {
        if let Some(mut looped) = self.machines[own.index()]
            .as_ref()
            .and_then(|machine| machine.untangled(own))
        {
            looped.trim();
            let own_calls = |machine: &Machine| machine.calls().filter(|&call| call == own).count();
            let (most_calls, reduced) = (2 * own_calls(&looped), self.reduce(own, looped)?);
            // Loops are not worth it if the recursion that stays is multiplied.
            if own_calls(&reduced) <= most_calls {
                self.machines[own.index()] = Some(reduced);
            }
        }
        Ok(())
    }
}

/// If the members, which have `states`, occur only first or only last in their `rules`: one machine
/// with a state for each, and whether they occur first. State 1 is final.
fn linear_machine(rules: &[&Production], states: &Map<Symbol, u32>) -> Option<(Machine, bool)> {
    [true, false].into_iter().find_map(|is_left| {
        let mut machine = Machine::new(2 + states.len());
        machine.is_final[1] = true;
        for rule in rules {
            let end = if is_left {
                rule.right.split_first()
            } else {
                rule.right.split_last()
            };
            let (inner, rest) = end
                .and_then(|(end, rest)| Some((Some(*states.get(end)?), rest)))
                .unwrap_or((None, &rule.right));
            if rest.iter().any(|symbol| states.contains_key(symbol)) {
                return None;
            }
            let [from, to] = if is_left {
                [inner.unwrap_or(0), states[&rule.left]]
            } else {
                [states[&rule.left], inner.unwrap_or(1)]
            };
            machine.connect(from, rest, to);
        }
        Some((machine, is_left))
    })
}
