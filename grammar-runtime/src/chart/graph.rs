//! The chart as a graph-structured stack of cached states, as in Tomita's GLR parser.
//!
//! In a large grammar a column has hundreds of entries, but only a few origins. So the entries of
//! each origin are kept as one state of the [`StateCache`], and a step takes a few look-ups. An
//! origin is kept as a *node*: the states that wait there. Nodes are numbered on from the real
//! origins, and are written out as real ones when another kernel takes over.

use alloc::vec::Vec;

use super::lone::{Lone, Outcome};
use super::moves::is_awaited;
use super::origins::{Origins, Wait, sort_tail};
use super::sparse::Entry;
use crate::limits::{Limit, Meter};
use crate::tables::Tables;
use crate::tables::cache::{Cell, ContextId, InputId, Moves, PopId, StateCache};

/// With more origins in a column, or more waiting cells to resume in a step, the bit rows may be
/// quicker.
const MOST_ORIGINS: usize = 24;
const MOST_RESUMED: usize = 96;
/// Bit rows take time for each symbol, so those bounds grow once for each so many in a state.
const SYMBOLS_PER_BOUND: usize = 16;
/// A column comes back from the other kernels only when it is well clear of that.
const FEW_ORIGINS: usize = 8;
/// Conflicts come close together, so the automaton gets the column only after this many steps with
/// one origin.
const CALM_STEPS: u32 = 8;

/// What a step does with its symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Read,
    /// It only finds out whether the symbol could be read.
    Peek,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// Where its cells are in `Graph::waiting`.
    start: u32,
    end: u32,
    /// What they wait for.
    context: ContextId,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    /// The last column, by ascending origin. It is empty while another form holds the column.
    column: Vec<Cell>,
    /// For how many steps it has had one origin.
    calm: u32,
    /// The number of the first node, which is the count of real origins.
    first_node: u32,
    nodes: Vec<Node>,
    waiting: Vec<Cell>,
    /// The cells that a step has yet to look at, by ascending origin.
    pending: Vec<Cell>,
    /// The column that a step is building, by descending origin.
    next: Vec<Cell>,
    /// By node, while they are written out: whether it is live, and then its real origin.
    written: Vec<Option<u32>>,
    /// The earliest origin at which a step has completed something, since this was last set. It is
    /// 0 if the column has been in another form since then.
    pub(super) completed: u32,
}

/// What the graph works with.
pub(super) struct Parts<'a> {
    tables: &'a Tables,
    cache: &'a mut StateCache,
    origins: &'a mut Origins,
    meter: &'a mut Meter,
}

impl Graph {
    pub(super) fn has_column(&self) -> bool {
        !self.column.is_empty()
    }

    pub(super) fn column(&self) -> &[Cell] {
        &self.column
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn clear(&mut self) {
        (self.calm, self.completed) = (0, 0);
        self.column.clear();
        self.nodes.clear();
        self.waiting.clear();
    }

    /// Takes the column from the automaton, and leaves its stack empty.
    pub(super) fn take_lone(
        &mut self,
        lone: &mut Lone,
        parts: &mut Parts<'_>,
    ) -> Result<(), Limit> {
        parts.origins.open(parts.tables, parts.meter)?;
        self.first_node = parts.origins.len() as u32;
        self.calm = 0;
        let mut below: Option<Cell> = None;
        for &tabulated in lone.stack.iter().chain([&lone.state]) {
            let state = parts.cache.of_tabulated(parts.tables, tabulated);
            let mut origin = lone.base;
            if let Some(waiting) = below {
                parts.meter.push(&mut self.waiting, waiting)?;
                origin = self.close_node(parts.cache.context(state), parts.meter)?;
            }
            below = Some(Cell { origin, state });
        }
        parts.meter.spend(lone.stack.len());
        lone.stack.clear();
        parts.meter.reserve(&mut self.column, 1)?;
        self.column.extend(below);
        Ok(())
    }

    /// Hands the column to the automaton, if it is one of its states. Returns whether it did.
    #[inline]
    pub(super) fn give_lone(&mut self, lone: &mut Lone, cache: &StateCache) -> bool {
        let [cell] = self.column[..] else {
            self.calm = 0;
            return false;
        };
        self.calm = CALM_STEPS.min(self.calm + 1);
        let Some(state) = cache
            .tabulated(cell.state)
            .filter(|_| self.calm == CALM_STEPS)
        else {
            return false;
        };
        (lone.state, lone.base) = (state, cell.origin);
        self.column.clear();
        true
    }

    /// Takes a column of ascending `entries`, if they have few origins.
    pub(super) fn take_entries(
        &mut self,
        entries: &[Entry],
        parts: &mut Parts<'_>,
    ) -> Result<(), Limit> {
        if by_origin(entries).nth(FEW_ORIGINS).is_some() {
            return Ok(());
        }
        self.first_node = parts.origins.len() as u32;
        for entries in by_origin(entries) {
            let cell = parts.cell_of(entries);
            parts.meter.push(&mut self.column, cell)?;
        }
        Ok(())
    }

    /// Reads one symbol, or the end of the input. Unless it is read, the column stays as it was.
    #[inline]
    pub(super) fn step(
        &mut self,
        classes: &[u32],
        action: Action,
        parts: &mut Parts<'_>,
    ) -> Result<Outcome, Limit> {
        let input = parts.cache.input(parts.tables, classes);
        // Most steps only shift a column that has one origin, or find that they cannot.
        if let [cell] = &mut self.column[..]
            && let Moves {
                shift,
                push: None,
                pop: None,
            } = parts.cache.moves(parts.tables, cell.state, input)
            && (shift.is_some() || *classes != [parts.tables.alphabet.end_class()])
        {
            parts.meter.spend(2);
            if let (Some(next), Action::Read) = (shift, action) {
                cell.state = next;
            }
            return Ok(shift.map_or(Outcome::Dead, |_| Outcome::Read));
        }
        let is_end = *classes == [parts.tables.alphabet.end_class()];
        let first_waiting = self.waiting.len();
        let outcome = self.try_step(input, is_end, action, parts);
        if outcome != Ok(Outcome::Read) || action == Action::Peek {
            self.waiting.truncate(first_waiting);
        }
        outcome
    }

    /// A parent starts at an earlier origin than its right child, so one descending pass sees each
    /// origin once, with all of its entries.
    #[inline(always)]
    fn try_step(
        &mut self,
        input: InputId,
        is_end: bool,
        action: Action,
        parts: &mut Parts<'_>,
    ) -> Result<Outcome, Limit> {
        let tables = parts.tables;
        self.next.clear();
        self.pending.clear();
        parts.meter.reserve(&mut self.pending, self.column.len())?;
        self.pending.extend(&self.column);
        let (mut pushed, mut resumed) = (None, 0);
        while let Some(cell) = self.pending.pop() {
            parts.meter.spend(2);
            if is_end && (parts.cache.symbols(cell.state).iter()).any(|&own| tables.accepts(own)) {
                return Ok(Outcome::Read);
            }
            let moves = parts.cache.moves(tables, cell.state, input);
            if let Some(state) = moves.shift {
                parts.meter.push(&mut self.next, Cell { state, ..cell })?;
            }
            if let Some(state) = moves.push {
                parts.meter.push(&mut self.waiting, cell)?;
                pushed = Some(parts.cache.unite(tables, pushed.unwrap_or(state), state));
            }
            if let Some(pop) = moves.pop {
                let Some(count) = self.complete(cell.origin, pop, parts)? else {
                    return Ok(Outcome::NeedsChart);
                };
                resumed += count;
                if self.is_past(MOST_RESUMED, resumed, parts) {
                    return Ok(Outcome::NeedsChart);
                }
            }
        }
        if self.is_past(MOST_ORIGINS, self.next.len(), parts) {
            return Ok(Outcome::NeedsChart);
        }
        if self.next.is_empty() && pushed.is_none() {
            return Ok(Outcome::Dead);
        }
        if action == Action::Peek {
            return Ok(Outcome::Read);
        }

        self.column.clear();
        parts.meter.reserve(&mut self.column, self.next.len() + 1)?;
        self.column.extend(self.next.iter().rev());
        self.drop_dead_top();
        if let Some(state) = pushed {
            let origin = self.close_node(parts.cache.context(state), parts.meter)?;
            insert(&mut self.column, Cell { origin, state }, parts)?;
        }
        Ok(Outcome::Read)
    }

    /// Whether `count` is so far past `bound` that the bit rows should take over. A grammar with
    /// ladders cannot use them.
    #[inline(always)]
    fn is_past(&self, bound: usize, count: usize, parts: &Parts<'_>) -> bool {
        let symbols = |cell: &Cell| parts.cache.symbols(cell.state).len();
        count > bound
            && parts.tables.rungs.len() == 0
            && count > bound * (1 + self.column.first().map_or(0, symbols) / SYMBOLS_PER_BOUND)
    }

    /// Adds to the pending cells what waited at `origin` for the symbols of `pop`. Returns how many
    /// cells that was, unless they are better left to the other kernels.
    #[inline(always)]
    fn complete(
        &mut self,
        origin: u32,
        pop: PopId,
        parts: &mut Parts<'_>,
    ) -> Result<Option<usize>, Limit> {
        self.completed = self.completed.min(origin);
        let Some(index) = origin.checked_sub(self.first_node) else {
            return self.complete_real(origin as usize, pop, parts);
        };
        let node = self.nodes[index as usize];
        for &cell in &self.waiting[node.start as usize..node.end as usize] {
            parts.meter.spend(2);
            if let Some(state) = parts.cache.resume(parts.tables, cell.state, pop) {
                insert(&mut self.pending, Cell { state, ..cell }, parts)?;
            }
        }
        Ok(Some((node.end - node.start) as usize))
    }

    #[inline(never)]
    fn complete_real(
        &mut self,
        origin: usize,
        pop: PopId,
        parts: &mut Parts<'_>,
    ) -> Result<Option<usize>, Limit> {
        if !parts.origins.row_waits_at(origin).is_empty() {
            return Ok(None);
        }
        let mut parents = Vec::new();
        for &symbol in parts.cache.completed(pop) {
            for wait in parts.origins.waits_for(symbol, origin) {
                parents.push(Entry::new(wait.parent, wait.origin));
            }
        }
        parts.meter.spend_sorting(parents.len());
        parents.sort_unstable();
        let count = by_origin(&parents).count();
        if count > MOST_ORIGINS {
            return Ok(None);
        }
        for entries in by_origin(&parents) {
            let cell = parts.cell_of(entries);
            insert(&mut self.pending, cell, parts)?;
        }
        Ok(Some(count))
    }

    /// Drops the last nodes, if neither the column nor the node being built starts at them.
    #[inline(always)]
    fn drop_dead_top(&mut self) {
        let closed = self.nodes.last().map_or(0, |node| node.end as usize);
        let latest = [self.column.last(), self.waiting.get(closed)];
        let end = latest.map(|cell| cell.map_or(0, |cell| cell.origin + 1));
        let live = end[0].max(end[1]).saturating_sub(self.first_node) as usize;
        if let Some(first_dead) = self.nodes.get(live) {
            self.waiting.drain(first_dead.start as usize..closed);
            self.nodes.truncate(live);
        }
    }

    /// Makes a node of the cells that wait in none yet, and returns its number.
    #[inline(always)]
    fn close_node(&mut self, context: ContextId, meter: &mut Meter) -> Result<u32, Limit> {
        let start = self.nodes.last().map_or(0, |node| node.end);
        let (closed, open) = self.waiting.split_at(start as usize);
        // Two nodes with the same waits have the same future, so they are shared.
        let is_repeat =
            |last: &Node| last.context == context && closed[last.start as usize..] == *open;
        if self.nodes.last().is_some_and(is_repeat) {
            self.waiting.truncate(start as usize);
        } else {
            let end = self.waiting.len() as u32;
            meter.push(
                &mut self.nodes,
                Node {
                    start,
                    end,
                    context,
                },
            )?;
        }
        Ok(self.first_node + self.nodes.len() as u32 - 1)
    }

    /// Writes the live nodes out as real origins, which leaves the graph empty. If the column is
    /// here, it becomes ascending `entries`. If it is the automaton's, `base` is the origin under
    /// that one's stack.
    pub(super) fn spill(
        &mut self,
        entries: &mut Vec<Entry>,
        base: Option<&mut u32>,
        parts: &mut Parts<'_>,
    ) -> Result<(), Limit> {
        self.mark_live(base.as_deref().copied(), parts.meter)?;
        for index in 0..self.nodes.len() {
            if self.written[index].is_some() {
                self.written[index] = self.write_node(self.nodes[index], parts)?;
            }
        }
        if let Some(base) = base {
            *base = self.real_origin(*base);
        }
        entries.clear();
        for cell in &self.column {
            let origin = self.real_origin(cell.origin);
            for &symbol in parts.cache.symbols(cell.state) {
                parts.meter.push(entries, Entry::new(symbol, origin))?;
            }
        }
        parts.meter.spend_sorting(entries.len());
        sort_tail(entries, 0);
        self.clear();
        Ok(())
    }

    fn mark_live(&mut self, base: Option<u32>, meter: &mut Meter) -> Result<(), Limit> {
        self.written.clear();
        meter.lengthen(&mut self.written, self.nodes.len(), None)?;
        let mark = |written: &mut [Option<u32>], origin: u32| {
            if let Some(index) = origin.checked_sub(self.first_node) {
                written[index as usize] = Some(0);
            }
        };
        for origin in self.column.iter().map(|cell| cell.origin).chain(base) {
            mark(&mut self.written, origin);
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if self.written[index].is_some() {
                for cell in &self.waiting[node.start as usize..node.end as usize] {
                    mark(&mut self.written, cell.origin);
                }
            }
        }
        Ok(())
    }

    fn real_origin(&self, origin: u32) -> u32 {
        match origin.checked_sub(self.first_node) {
            Some(index) => self.written[index as usize].expect("something waits at a live node"),
            None => origin,
        }
    }

    fn write_node(&self, node: Node, parts: &mut Parts<'_>) -> Result<Option<u32>, Limit> {
        let (tables, cache) = (parts.tables, &*parts.cache);
        for cell in &self.waiting[node.start as usize..node.end as usize] {
            let origin = self.real_origin(cell.origin);
            for &symbol in cache.symbols(cell.state) {
                parts.meter.spend(1 + tables.waits.raw(symbol).len() / 4);
                for [_, awaited, parent] in tables.waits.records(symbol) {
                    if is_awaited(cache.awaited(node.context), awaited)
                        && tables.predicts(cache.awaited(cache.context(cell.state)), parent)
                    {
                        let wait = Wait {
                            awaited,
                            parent,
                            origin,
                        };
                        parts.meter.push(&mut parts.origins.waits, wait)?;
                    }
                }
            }
        }
        parts.origins.close(parts.meter)
    }
}

impl<'a> Parts<'a> {
    #[inline(always)]
    pub(super) fn new(
        tables: &'a Tables,
        cache: &'a mut StateCache,
        origins: &'a mut Origins,
        meter: &'a mut Meter,
    ) -> Self {
        Self {
            tables,
            cache,
            origins,
            meter,
        }
    }

    /// The cell for ascending `entries` that start at one real origin.
    fn cell_of(&mut self, entries: &[Entry]) -> Cell {
        let origin = entries[0].origin();
        let symbols = entries.iter().map(|entry| entry.symbol()).collect();
        let awaited = self.origins.awaited_at(origin);
        self.meter.spend(8 + entries.len() + awaited.len());
        Cell {
            origin: origin as u32,
            state: self.cache.state(self.tables, symbols, awaited),
        }
    }
}

fn by_origin(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> {
    entries.chunk_by(|one, other| one.origin() == other.origin())
}

/// Adds `cell` to `cells`, which ascend by origin and have one cell for each.
#[inline(always)]
fn insert(cells: &mut Vec<Cell>, cell: Cell, parts: &mut Parts<'_>) -> Result<(), Limit> {
    match cells.binary_search_by_key(&cell.origin, |other| other.origin) {
        Ok(index) => {
            let known = &mut cells[index].state;
            *known = parts.cache.unite(parts.tables, *known, cell.state);
        }
        Err(index) => {
            parts.meter.reserve(cells, 1)?;
            parts.meter.spend((cells.len() - index) / 32);
            cells.insert(index, cell);
        }
    }
    Ok(())
}
