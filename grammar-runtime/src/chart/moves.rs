//! Looking a move up in the [`StateCache`], and working it out from the normal form if it is new.

use alloc::vec::Vec;

use grammar_support::hashing::Set;

use crate::tables::Tables;
use crate::tables::cache::{ContextId, InputId, Moves, PopId, State, StateCache, StateId};

/// What a hash table needs for one entry beside the entry itself, when it has just doubled.
const ENTRY_BYTES: usize = 128;

impl StateCache {
    #[inline(always)]
    pub(crate) fn input(&mut self, tables: &Tables, classes: &[u32]) -> InputId {
        if let &[class] = classes {
            return InputId(class);
        }
        let number = intern(&mut self.class_sets, classes, &mut self.bytes);
        InputId(first_class_set(tables) + number)
    }

    /// The state that has these ascending `symbols`, at an origin with this row of `awaited` ones.
    pub(crate) fn state(&mut self, tables: &Tables, symbols: Vec<u32>, awaited: &[u32]) -> StateId {
        let context = ContextId(intern(&mut self.contexts, awaited, &mut self.bytes));
        self.add_state(tables, State { symbols, context })
    }

    /// The same state as this one of the grammar's automaton.
    #[inline]
    pub(crate) fn of_tabulated(&mut self, tables: &Tables, tabulated: u16) -> StateId {
        if let Some(&Some(state)) = self.by_tabulated.get(usize::from(tabulated)) {
            return state;
        }
        let automaton = &tables.automaton;
        let symbols = automaton.cells.list(tabulated.into()).collect();
        let awaited: Vec<u32> = automaton.awaited_in(tabulated).collect();
        let state = self.state(tables, symbols, &awaited);
        self.by_tabulated.resize(automaton.state_count(), None);
        self.by_tabulated[usize::from(tabulated)] = Some(state);
        state
    }

    #[inline(always)]
    pub(crate) fn moves(&mut self, tables: &Tables, state: StateId, input: InputId) -> Moves {
        match self.moves.get([state.0, input.0]) {
            Some(moves) => moves,
            None => self.add_moves(tables, state, input),
        }
    }

    /// What a `waiting` state becomes when the symbols of `pop` end.
    #[inline(always)]
    pub(crate) fn resume(
        &mut self,
        tables: &Tables,
        waiting: StateId,
        pop: PopId,
    ) -> Option<StateId> {
        match self.resumptions.get([waiting.0, pop.0]) {
            Some(next) => next,
            None => self.add_resumption(tables, waiting, pop),
        }
    }

    /// One state for two that start at the same origin.
    #[inline(always)]
    pub(crate) fn unite(&mut self, tables: &Tables, one: StateId, other: StateId) -> StateId {
        if one == other {
            return one;
        }
        match self.unions.get([one.0, other.0]) {
            Some(union) => union,
            None => self.add_union(tables, one, other),
        }
    }

    fn add_state(&mut self, tables: &Tables, mut state: State) -> StateId {
        state.symbols.sort_unstable();
        state.symbols.dedup();
        if tables.rungs.len() > 0 {
            keep_lowest_rungs(tables, &mut state.symbols);
        }
        state.symbols.shrink_to_fit();
        self.steps += state.symbols.len();
        let (number, is_new) = self.states.add(state);
        if is_new {
            let State { symbols, context } = &self.states[number as usize];
            let awaited = &self.contexts[context.0 as usize];
            self.tabulated
                .push(tables.automaton.find(symbols.iter().copied(), awaited));
            self.bytes += 2 * ENTRY_BYTES + size_of_val(&symbols[..]);
        }
        StateId(number)
    }

    /// The state that has these `symbols`, unless there are none.
    fn live_state(
        &mut self,
        tables: &Tables,
        symbols: Vec<u32>,
        context: ContextId,
    ) -> Option<StateId> {
        (!symbols.is_empty()).then(|| self.add_state(tables, State { symbols, context }))
    }

    #[cold]
    fn add_moves(&mut self, tables: &Tables, state: StateId, input: InputId) -> Moves {
        let classes = match input.0.checked_sub(first_class_set(tables)) {
            Some(number) => self.class_sets[number as usize].clone(),
            None => alloc::vec![input.0],
        };
        let State { symbols, context } = &self.states[state.0 as usize];
        let (context, outer) = (*context, &self.contexts[context.0 as usize]);
        let fits = |set, parent| tables.sets.meets(set, &classes) && tables.predicts(outer, parent);

        let (mut shifted, mut completed) = (Vec::new(), Vec::new());
        let mut inner = alloc::vec![0; outer.len()];
        for &symbol in symbols {
            self.steps += tables.shifts.raw(symbol).len() + tables.waits.raw(symbol).len();
            for [set, parent] in tables.shifts.records(symbol) {
                if fits(set, parent) {
                    shifted.push(parent);
                }
            }
            for [set, awaited, parent] in tables.waits.records(symbol) {
                if fits(set, parent) {
                    inner[awaited as usize / 32] |= 1 << (awaited % 32);
                }
            }
            if tables.completes(symbol, Some(&classes)) && is_awaited(outer, symbol) {
                completed.push(symbol);
            }
        }

        let moves = Moves {
            shift: self.live_state(tables, shifted, context),
            push: self.first_state(tables, &inner, &classes),
            pop: (!completed.is_empty())
                .then(|| PopId(intern(&mut self.pops, &completed, &mut self.bytes))),
        };
        self.moves.insert([state.0, input.0], moves);
        self.bytes += ENTRY_BYTES;
        moves
    }

    /// The state after a symbol of these `classes`, at a new origin where `awaited` are awaited.
    fn first_state(
        &mut self,
        tables: &Tables,
        awaited: &[u32],
        classes: &[u32],
    ) -> Option<StateId> {
        self.steps += awaited.len();
        if awaited.iter().all(|&word| word == 0) {
            return None;
        }
        let mut symbols = Vec::new();
        for &class in classes {
            self.steps += tables.seeds.raw(class).len();
            let seeds = tables.seeds.list(class);
            symbols.extend(seeds.filter(|&symbol| tables.predicts(awaited, symbol)));
        }
        let context = ContextId(intern(&mut self.contexts, awaited, &mut self.bytes));
        self.live_state(tables, symbols, context)
    }

    #[cold]
    fn add_resumption(&mut self, tables: &Tables, waiting: StateId, pop: PopId) -> Option<StateId> {
        let context = self.context(waiting);
        let (mut parents, mut steps) = (Vec::new(), 0);
        for &symbol in self.symbols(waiting) {
            steps += tables.waits.raw(symbol).len();
            for [_, awaited, parent] in tables.waits.records(symbol) {
                if self.completed(pop).binary_search(&awaited).is_ok()
                    && tables.predicts(self.awaited(context), parent)
                {
                    parents.push(parent);
                }
            }
        }
        let next = self.live_state(tables, parents, context);
        self.resumptions.insert([waiting.0, pop.0], next);
        self.bytes += ENTRY_BYTES;
        self.steps += steps;
        next
    }

    #[cold]
    fn add_union(&mut self, tables: &Tables, one: StateId, other: StateId) -> StateId {
        let symbols = [self.symbols(one), self.symbols(other)].concat();
        let rows = [
            self.awaited(self.context(one)),
            self.awaited(self.context(other)),
        ];
        let awaited: Vec<u32> = rows[0].iter().zip(rows[1]).map(|(a, b)| a | b).collect();
        let union = self.state(tables, symbols, &awaited);
        self.unions.insert([one.0, other.0], union);
        self.bytes += ENTRY_BYTES;
        self.steps += awaited.len();
        union
    }
}

/// Of the `symbols` that count the items of one repetition, keeps the one with the fewest items,
/// which can do all that the others can.
fn keep_lowest_rungs(tables: &Tables, symbols: &mut Vec<u32>) {
    let rung_of = |symbol: u32| tables.rungs.record::<2>(symbol);
    symbols.sort_by_key(|&symbol| rung_of(symbol));
    symbols.dedup_by(|higher, lower| {
        let ladder = rung_of(*lower)[0];
        ladder != 0 && ladder == rung_of(*higher)[0]
    });
    symbols.sort_unstable();
}

fn first_class_set(tables: &Tables) -> u32 {
    tables.alphabet.decode_class() + 1
}

/// Whether the bit row `awaited` has `symbol`, which must be one that can be awaited.
pub(crate) fn is_awaited(awaited: &[u32], symbol: u32) -> bool {
    awaited[symbol as usize / 32] >> (symbol % 32) & 1 != 0
}

/// The number of `list` in `lists`. If it is new, its size is added to `bytes`.
fn intern(lists: &mut Set<Vec<u32>>, list: &[u32], bytes: &mut usize) -> u32 {
    let count = lists.len();
    let number = lists.intern(list);
    if lists.len() > count {
        *bytes += ENTRY_BYTES + size_of_val(list);
    }
    number
}
