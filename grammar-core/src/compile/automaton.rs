//! Tabulating what the chart does while a column has one origin.
//!
//! States are found breadth first. Past the budget the rest are left out, and their moves go to the
//! chart, so the budget affects speed and nothing else.

use grammar_runtime::tables::alphabet::has_vocabulary;
use grammar_runtime::tables::automaton::{Automaton, Move, POP_LIMIT, STATE_LIMIT};
use grammar_runtime::tables::packed::{Lists, Packed};
use grammar_runtime::tables::runs::Runs;
use grammar_runtime::tables::{START, Tables};
use grammar_support::hashing::Set;

use super::pairs;
use crate::automata::runs;
use crate::support::bits::{contains, insert, members};

/// The most entries in the table of moves: 1 MiB, and 16 MiB under `#[regular]`.
pub(super) const USUAL_CELLS: usize = 1 << 19;
pub(super) const REGULAR_CELLS: usize = 1 << 23;
pub(super) const STARVED_CELLS: usize = 70;
/// Steps of search for each entry allowed.
const STEPS_PER_CELL: usize = 4;

/// What can happen in one state on one class.
#[derive(Clone, Default, PartialEq)]
struct Outcomes {
    shifted: Vec<u32>,
    awaited: Vec<u32>,
    completed: Vec<u32>,
}

/// The waiting states that open a context, and the pops that close it.
#[derive(Clone, Default)]
struct Ends {
    waiting: Vec<u16>,
    pops: Vec<u16>,
}

struct Search<'a> {
    tables: &'a Tables,
    /// Each is its cell, then its context.
    states: Set<Vec<u32>>,
    contexts: Set<Vec<u32>>,
    pops: Set<Vec<u32>>,
    /// By context.
    ends: Vec<Ends>,
    /// By state, then class.
    rows: Vec<Vec<Move>>,
    /// A waiting state, a pop, and the state that follows.
    resumptions: Vec<(u16, u16, u16)>,
    /// By set, once needed.
    classes: Vec<Option<Vec<u32>>>,
    most_cells: usize,
    most_states: usize,
    steps: usize,
    /// Whether a pop was left without the state that follows it.
    lacks_resumption: bool,
}

pub(super) fn empty() -> Automaton {
    Automaton {
        is_finite: false,
        is_deterministic: false,
        moves: Packed::default(),
        first_pop: 0,
        cells: Lists::NONE,
        contexts: Packed::default(),
        awaited: Lists::NONE,
        by_cell: Packed::default(),
        pair_columns: Packed::default(),
        double_shifts: Packed::default(),
        byte_columns: Packed::default(),
        runs: Runs::default(),
    }
}

pub(super) fn build(tables: &Tables, most_cells: usize) -> Automaton {
    let mut search = Search {
        tables,
        states: Set::default(),
        contexts: Set::default(),
        pops: Set::default(),
        ends: Vec::new(),
        rows: Vec::new(),
        resumptions: Vec::new(),
        classes: vec![None; tables.sets.bits.len() / tables.sets.stride],
        most_cells,
        // Far more states than symbols means that the subsets are exploding.
        most_states: usize::from(STATE_LIMIT).min(512 + 4 * tables.groups.len()),
        steps: 0,
        lacks_resumption: false,
    };
    let root = search.context(&[START]);
    search.states.intern(&[tables.begin(), root][..]);
    while search.rows.len() < search.states.len() {
        let row = search.row(search.rows.len() as u16);
        search.rows.push(row);
    }
    search.finish()
}

impl Search<'_> {
    fn first_pop(&self) -> usize {
        self.tables.alphabet.decode_class() as usize + 1
    }

    fn most_steps(&self) -> usize {
        STEPS_PER_CELL * self.most_cells
    }

    fn has_room(&self) -> bool {
        (self.states.len() + 1) * (self.first_pop() + self.pops.len() + 1) <= self.most_cells
            && self.steps < self.most_steps()
    }

    fn context(&mut self, awaited: &[u32]) -> u32 {
        let mut row = vec![0; self.tables.awaited_stride()];
        awaited.iter().for_each(|&symbol| insert(&mut row, symbol));
        self.steps += row.len();
        let context = self.contexts.intern(&row[..]);
        self.ends.resize(self.contexts.len(), Ends::default());
        context
    }

    fn state(&mut self, cell: &[u32], context: u32) -> Option<u16> {
        let mut key = cell.to_vec();
        key.sort_unstable();
        key.dedup();
        key.push(context);
        self.steps += key.len();
        let is_allowed = self.states.len() < self.most_states && self.has_room();
        self.states
            .find(&key)
            .or_else(|| is_allowed.then(|| self.states.intern(&key)))
            .map(|state| state as u16)
    }

    fn parts(&self, state: u16) -> (Vec<u32>, u32) {
        let mut cell = self.states[usize::from(state)].clone();
        let context = cell.pop().unwrap_or_default();
        (cell, context)
    }

    fn row(&mut self, state: u16) -> Vec<Move> {
        let (tables, (cell, context)) = (self.tables, self.parts(state));
        let end = tables.alphabet.end_class() as usize;
        let mut row = vec![Move::Dead; end + 1];
        if self.steps > 2 * self.most_steps() {
            row.fill(Move::Chart);
        } else {
            let outcomes = self.outcomes(&cell, context);
            for (class, here) in outcomes.iter().enumerate() {
                let is_repeat =
                    class > 0 && here.awaited.is_empty() && *here == outcomes[class - 1];
                row[class] = if is_repeat {
                    row[class - 1]
                } else {
                    self.decide(state, context, class as u32, here)
                };
            }
        }
        if cell.iter().any(|&symbol| tables.accepts(symbol)) {
            row[end] = Move::Accept;
        }
        row.extend([Move::Shift(state), Move::Decode]);
        row
    }

    /// By class.
    fn outcomes(&mut self, cell: &[u32], context: u32) -> Vec<Outcomes> {
        let (tables, bits) = (self.tables, &self.contexts[context as usize]);
        let mut outcomes = vec![Outcomes::default(); tables.alphabet.end_class() as usize + 1];
        let mut add = |set: u32, symbol: u32, list: fn(&mut Outcomes) -> &mut Vec<u32>| {
            let classes =
                self.classes[set as usize].get_or_insert_with(|| members(tables.sets.words(set)));
            self.steps += 1 + classes.len();
            classes
                .iter()
                .for_each(|&class| list(&mut outcomes[class as usize]).push(symbol));
        };
        for &symbol in cell {
            for [set, parent] in tables
                .shifts
                .records(symbol)
                .filter(|&[_, parent]| tables.predicts(bits, parent))
            {
                add(set, parent, |outcomes| &mut outcomes.shifted);
            }
            for [set, awaited, _] in tables
                .waits
                .records(symbol)
                .filter(|&[_, _, parent]| tables.predicts(bits, parent))
            {
                add(set, awaited, |outcomes| &mut outcomes.awaited);
            }
            if (symbol as usize) < tables.follows.len() && contains(bits, symbol) {
                add(tables.follows.get(symbol as usize), symbol, |outcomes| {
                    &mut outcomes.completed
                });
            }
        }
        outcomes
    }

    /// Follows every outcome even where they conflict, so that the chart can find its way back.
    fn decide(&mut self, state: u16, context: u32, class: u32, outcomes: &Outcomes) -> Move {
        let shift = (!outcomes.shifted.is_empty())
            .then(|| self.state(&outcomes.shifted, context).map(Move::Shift));
        let push =
            (!outcomes.awaited.is_empty()).then(|| self.push(state, class, &outcomes.awaited));
        let pop = (!outcomes.completed.is_empty()).then(|| self.pop(context, &outcomes.completed));
        match [shift, push, pop] {
            [None, None, None] => Move::Dead,
            [Some(only), None, None] | [None, Some(only), None] | [None, None, Some(only)] => {
                only.unwrap_or(Move::Chart)
            }
            _ => Move::Chart,
        }
    }

    fn push(&mut self, waiting: u16, class: u32, awaited: &[u32]) -> Option<Move> {
        if self.steps > self.most_steps() || self.contexts.len() >= usize::from(STATE_LIMIT) {
            return None;
        }
        let (tables, inner) = (self.tables, self.context(awaited));
        let seeds = tables.seeds.list(class);
        self.steps += 2 * seeds.len();
        let cell: Vec<u32> = seeds
            .filter(|&symbol| tables.predicts(&self.contexts[inner as usize], symbol))
            .collect();
        let next = self.state(&cell, inner)?;
        let ends = &mut self.ends[inner as usize];
        if ends.waiting.last() != Some(&waiting) {
            ends.waiting.push(waiting);
            ends.pops
                .clone()
                .into_iter()
                .for_each(|pop| self.resume(waiting, pop));
        }
        Some(Move::Push(next))
    }

    fn pop(&mut self, context: u32, completed: &[u32]) -> Option<Move> {
        let is_allowed = self.pops.len() < POP_LIMIT && self.has_room();
        let pop = self
            .pops
            .find(completed)
            .or_else(|| is_allowed.then(|| self.pops.intern(completed)))? as u16;
        let ends = &mut self.ends[context as usize];
        if !ends.pops.contains(&pop) {
            ends.pops.push(pop);
            ends.waiting
                .clone()
                .into_iter()
                .for_each(|waiting| self.resume(waiting, pop));
        }
        Some(Move::Pop(pop))
    }

    fn resume(&mut self, waiting: u16, pop: u16) {
        if self.steps > self.most_steps() {
            self.lacks_resumption = true;
            return;
        }
        let (tables, (cell, context)) = (self.tables, self.parts(waiting));
        let mut parents = Vec::new();
        for [_, awaited, parent] in cell.iter().flat_map(|&symbol| tables.waits.records(symbol)) {
            self.steps += 2;
            if self.pops[usize::from(pop)].contains(&awaited)
                && tables.predicts(&self.contexts[context as usize], parent)
            {
                parents.push(parent);
            }
        }
        match self.state(&parents, context) {
            Some(next) => self.resumptions.push((waiting, pop, next)),
            None => self.lacks_resumption = true,
        }
    }

    fn finish(self) -> Automaton {
        let (count, first_pop) = (self.states.len(), self.first_pop());
        let mut moves = vec![Move::Chart.encode(); count * (first_pop + self.pops.len())];
        let mut is_deterministic = !self.lacks_resumption;
        for (state, row) in self.rows.iter().enumerate() {
            for (column, found) in row.iter().enumerate() {
                is_deterministic &= !matches!(found, Move::Chart);
                moves[column * count + state] = found.encode();
            }
        }
        for &(waiting, pop, next) in &self.resumptions {
            moves[(first_pop + usize::from(pop)) * count + usize::from(waiting)] =
                Move::Shift(next).encode();
        }
        let reads_bytes = !has_vocabulary(self.tables.alphabet.kind);
        let (pair_columns, double_shifts) = pairs::build(
            if reads_bytes {
                &moves[..first_pop * count]
            } else {
                &[]
            },
            count,
        );
        let column_of =
            |byte: usize| u32::from(self.tables.alphabet.byte_classes.get(byte)) * count as u32;
        let byte_columns: Packed = (0..256).filter(|_| reads_bytes).map(column_of).collect();
        let stays =
            |state: usize, class: u32| usize::from(moves[class as usize * count + state]) == state;
        let runs = runs::tabulate(&self.tables.alphabet, count, &stays);
        let (cells, contexts): (Vec<Vec<u32>>, Vec<u32>) =
            (0..count as u16).map(|state| self.parts(state)).unzip();
        let mut by_cell: Vec<u16> = (0..count as u16).collect();
        by_cell.sort_by_key(|&state| &cells[usize::from(state)]);
        Automaton {
            is_finite: is_deterministic && self.tables.waits.items.len() == 0,
            is_deterministic,
            moves: moves.into_iter().collect(),
            first_pop: first_pop as u32,
            cells: Lists::from_iter(cells),
            contexts: contexts.iter().map(|&context| context as u16).collect(),
            awaited: self.contexts.iter().cloned().collect(),
            by_cell: by_cell.into_iter().collect(),
            byte_columns,
            runs,
            pair_columns,
            double_shifts,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::{Compiled, Config};
    use crate::testing::grammar;

    #[test]
    fn the_table_is_finite_or_deterministic_just_where_the_language_allows() {
        for (rules, expected) in [
            ("s = ('a' | 'b')* 'a' 'b';", (true, true)),
            ("s = '(' s* ')';", (false, true)),
            ("s = 'a' s 'a' | 'b' s 'b' | 'a';", (false, false)),
        ] {
            let compiled = Compiled::new(&grammar(rules), Config::Usual).unwrap();
            let automaton = &compiled.tables.automaton;
            assert_eq!(
                (automaton.is_finite, automaton.is_deterministic),
                expected,
                "{rules}"
            );
        }
    }
}
