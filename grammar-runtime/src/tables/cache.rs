//! The chart's moves that were not tabulated at compile time, kept as input needs them.
//!
//! As in [`automaton`](super::automaton), a *state* is the symbols of a column that start at one
//! origin, with the symbols that are awaited there. Unlike that table, the cache keeps every move
//! of a state on a symbol, so it also serves where the grammar has a conflict.

use alloc::vec::Vec;

use grammar_support::hashing::Set;

use super::packed::Shared;
use super::pair_map::PairMap;
use super::pool::Pool;
use crate::limits::Limits;

/// The most memory that one cache may hold.
const MOST_BYTES: usize = 64 << 20;
/// The most work that building one cache may take.
const MOST_STEPS: usize = 1 << 27;

/// How large a call with these `limits` may let a cache grow.
pub(crate) fn allowance(limits: Limits) -> usize {
    MOST_BYTES.min(limits.most_bytes() / 8)
}

/// Where a grammar's caches wait between calls. A grammar that cannot use one has no pool.
#[derive(Clone, Debug)]
pub struct Caches(pub Option<Shared<CachePool>>);

/// Generated code declares one as a static.
pub type CachePool = Pool<StateCache>;

/// A state's number in its cache.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StateId(pub(crate) u32);

/// The entries of a column that start at one origin, as one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub(crate) origin: u32,
    pub(crate) state: StateId,
}

/// The number of a bit row of awaited symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ContextId(pub(crate) u32);

/// The number of a set of awaited symbols that end together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PopId(pub(crate) u32);

/// An input symbol: its class, or past the classes, the number of its set of classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InputId(pub(crate) u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// Ascending.
    pub(crate) symbols: Vec<u32>,
    pub(crate) context: ContextId,
}

/// All that one state does on one input symbol.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moves {
    /// The state that has read the symbol and keeps the origin.
    pub(crate) shift: Option<StateId>,
    /// The state that has read the symbol at a new origin, where the present state waits.
    pub(crate) push: Option<StateId>,
    /// What ends before the symbol, for the states that wait at the origin.
    pub(crate) pop: Option<PopId>,
}

/// The states and moves of one grammar that input has needed so far.
#[derive(Clone, Debug, Default)]
pub struct StateCache {
    pub(crate) states: Set<State>,
    pub(crate) contexts: Set<Vec<u32>>,
    pub(crate) pops: Set<Vec<u32>>,
    pub(crate) class_sets: Set<Vec<u32>>,
    /// By state and input symbol.
    pub(crate) moves: PairMap<Moves>,
    /// By waiting state and pop.
    pub(crate) resumptions: PairMap<Option<StateId>>,
    /// By two states.
    pub(crate) unions: PairMap<StateId>,
    /// By state: its number in the grammar's automaton, if it is there.
    pub(crate) tabulated: Vec<Option<u16>>,
    /// By state of the automaton: its number here, once it has one.
    pub(crate) by_tabulated: Vec<Option<StateId>>,
    /// An upper bound on the memory that the cache holds.
    pub(crate) bytes: usize,
    pub(crate) steps: usize,
}

impl StateCache {
    /// Whether a call with this [`allowance`] must add no more to it.
    #[inline(always)]
    pub(crate) fn is_full(&self, allowance: usize) -> bool {
        self.bytes >= allowance || self.steps > MOST_STEPS
    }

    pub(crate) fn symbols(&self, state: StateId) -> &[u32] {
        &self.states[state.0 as usize].symbols
    }

    pub(crate) fn context(&self, state: StateId) -> ContextId {
        self.states[state.0 as usize].context
    }

    pub(crate) fn awaited(&self, context: ContextId) -> &[u32] {
        &self.contexts[context.0 as usize]
    }

    pub(crate) fn completed(&self, pop: PopId) -> &[u32] {
        &self.pops[pop.0 as usize]
    }

    #[inline(always)]
    pub(crate) fn tabulated(&self, state: StateId) -> Option<u16> {
        self.tabulated[state.0 as usize]
    }
}
