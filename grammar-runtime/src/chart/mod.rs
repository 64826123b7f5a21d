//! CYK, filled left to right, keeping only live entries.
//!
//! Textbook CYK finds every symbol over every stretch of the input. Most of those can be part of no
//! sentence, so this chart is filled a column at a time, and keeps a symbol only if something at
//! its start is waiting for it, directly or as a left corner. With every symbol productive, each
//! entry then belongs to some sentence that starts with the input so far. So the chart dies at the
//! first impossible symbol, which is what makes errors exact.
//!
//! A finished column can only matter again through entries that wait for a right child. Those are
//! kept, as an *origin*, and the rest are dropped. A column holds pairs of a symbol and the origin
//! it starts at. It moves between four forms: a state of the automaton ([`lone`]), a cached state
//! for each origin ([`graph`]), a sorted list ([`sparse`]) and bit rows ([`dense`]).

mod bytes;
pub(crate) mod chartless;
pub(crate) mod checkpoint;
mod collect;
mod column;
pub(crate) mod completion;
mod dense;
pub(crate) mod forks;
mod graph;
mod lanes;
mod lease;
mod lone;
mod moves;
mod origins;
pub(crate) mod parse_buffers;
mod peeking;
mod rows;
mod sparse;
mod tuning;

use alloc::vec::Vec;
use core::fmt;

use bytes::Reading;
use collect::Collector;
use column::Column;
use graph::{Action, Graph, Parts};
use lease::Lease;
use lone::{Lone, Outcome};
use origins::Origins;
use sparse::Entry;
pub use tuning::Tuning;

use super::input::Source;
use super::input::byte_runs::Pace;
use super::limits::{Limit, Limits, Meter};
use super::report::expected::Expected;
use super::tables::Tables;
use parse_buffers::Scratch;

/// Why reading ended early, and at which offset.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    Dead(usize),
    Limit(Limit, usize),
}

impl Stop {
    pub(crate) fn offset(self) -> usize {
        let (Self::Dead(at) | Self::Limit(_, at)) = self;
        at
    }
}

/// Working memory and [`Limits`], for the `_with` calls of any grammar.
///
/// A new chart holds nothing. One that is reused keeps its buffers, so that `check_with` stops
/// allocating once it has seen input as demanding.
///
/// ```
/// grammar_macros::grammar! { grammar List { list = "[" list* "]"; } }
///
/// let mut chart = grammar_core::Chart::new();
/// for line in ["[]", "[[][]]"] {
///     assert!(List::check_with(&mut chart, line).is_ok());
/// }
/// ```
#[derive(Clone)]
pub struct Chart {
    pub(crate) meter: Meter,
    pub(crate) tuning: Tuning,
    pub(crate) scratch: Scratch,
    pub(crate) pace: Pace,
    /// Whether the last column is in `lone`. If not, it is in `graph` if that has one, and else in
    /// `column`.
    is_lone: bool,
    lone: Lone,
    graph: Graph,
    lease: Lease,
    column: Column,
    origins: Origins,
    collector: Collector,
    /// Origins below this belong to a checkpoint, and must not change.
    floor: usize,
    classes: Vec<u32>,
}

/// The work that `chart` did in its last call.
pub fn steps_taken(chart: &Chart) -> u64 {
    chart.meter.steps
}

impl Chart {
    /// A chart with the default limits.
    #[inline]
    pub fn new() -> Self {
        Self::with_limits(Limits::new())
    }

    /// A chart with these limits.
    #[inline]
    pub fn with_limits(limits: Limits) -> Self {
        Self {
            meter: Meter::new(limits),
            tuning: Tuning::default(),
            scratch: Scratch::default(),
            pace: Pace::default(),
            is_lone: true,
            lone: Lone::default(),
            graph: Graph::default(),
            lease: Lease::default(),
            column: Column::default(),
            origins: Origins::default(),
            collector: Collector::default(),
            floor: 0,
            classes: Vec::new(),
        }
    }

    /// The limits that this chart enforces.
    pub fn limits(&self) -> Limits {
        self.meter.limits
    }

    #[doc(hidden)]
    #[must_use]
    pub fn tuned(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
    }

    /// Frees the buffers.
    pub(crate) fn release(&mut self) {
        *self = Self::with_limits(self.limits()).tuned(self.tuning);
    }

    /// Goes back to before any input.
    #[inline]
    pub(crate) fn restart(&mut self) {
        self.meter.restart();
        self.rewind();
    }

    /// Goes back to before any input, but the work so far still counts.
    #[inline]
    pub(crate) fn rewind(&mut self) {
        self.is_lone = true;
        (self.lone.state, self.lone.base) = (0, 0);
        self.lone.stack.clear();
        self.graph.clear();
        self.floor = 0;
        self.drop_origins_from(0);
    }

    /// Lets `read` use the grammar's cached states. The chart must then be restarted.
    pub(crate) fn with_cache<T>(
        &mut self,
        tables: &Tables,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.start_lease();
        let result = read(self);
        self.end_lease(tables);
        result
    }

    /// Lets the chart use cached states. Without `std`, no cache outlives a call, and building one
    /// for each would not pay.
    pub(crate) fn start_lease(&mut self) {
        if self.tuning.cache && cfg!(feature = "std") {
            self.lease.open();
        }
    }

    /// Gives the cached states back to the grammar. The chart must then be restarted.
    pub(crate) fn end_lease(&mut self, tables: &Tables) {
        self.graph.clear();
        self.lease.end(tables, &mut self.meter);
    }

    /// Reads `source` up to the offset `end`, with `before` symbols read already. After an error
    /// the chart must be restarted or rolled back.
    pub(crate) fn read(
        &mut self,
        tables: &Tables,
        source: &dyn Source,
        end: usize,
        before: usize,
    ) -> Result<(), Stop> {
        let bytes = source.content().bytes().map(|bytes| &bytes[..end]);
        let mut at = 0;
        while at < end {
            match self.read_some(tables, source, bytes, &mut at, before) {
                Ok(true) => {}
                Ok(false) => return Err(Stop::Dead(at)),
                Err(limit) => return Err(Stop::Limit(limit, at)),
            }
        }
        Ok(())
    }

    /// Reads a part that is known to continue a sentence.
    pub(crate) fn reread(
        &mut self,
        tables: &Tables,
        source: &dyn Source,
        end: usize,
        before: usize,
    ) -> Result<(), Limit> {
        match self.read(tables, source, end, before) {
            Err(Stop::Limit(limit, _)) => Err(limit),
            Ok(()) | Err(Stop::Dead(_)) => Ok(()),
        }
    }

    /// Reads one symbol or more. Returns false if no sentence has the symbol at `at`.
    #[inline(always)]
    fn read_some(
        &mut self,
        tables: &Tables,
        source: &dyn Source,
        bytes: Option<&[u8]>,
        at: &mut usize,
        before: usize,
    ) -> Result<bool, Limit> {
        let use_automaton = self.is_lone && self.tuning.automaton;
        if let (true, Some(bytes)) = (use_automaton, bytes) {
            let reading = Reading {
                lone: &mut self.lone,
                tables,
                bytes,
                at,
                meter: &mut self.meter,
            };
            match reading.run(&mut self.pace, self.tuning.vectors)? {
                Outcome::NeedsChart => {}
                settled => return Ok(settled == Outcome::Read),
            }
        }
        self.classes.clear();
        self.meter
            .reserve(&mut self.classes, source.most_classes())?;
        let after = source.read(&tables.alphabet, *at, &mut self.classes);
        let mut outcome = Outcome::NeedsChart;
        if use_automaton && bytes.is_none() {
            outcome = self
                .lone
                .read_classes(&tables.automaton, &self.classes, &mut self.meter)?;
        }
        let is_alive =
            outcome == Outcome::Read || (outcome == Outcome::NeedsChart && self.step(tables)?);
        if is_alive {
            self.check_work(tables, before.saturating_add(after))?;
            *at = after;
        }
        Ok(is_alive)
    }

    #[inline(always)]
    pub(crate) fn check_work(&mut self, tables: &Tables, symbols: usize) -> Result<(), Limit> {
        self.meter.check_work(symbols, tables.rule_count())
    }

    /// Reads the symbol in `classes` with the chart proper.
    #[inline(never)]
    fn step(&mut self, tables: &Tables) -> Result<bool, Limit> {
        match self.step_in_graph(tables, Action::Read)? {
            Outcome::NeedsChart => self.step_by_entries(tables),
            settled => Ok(settled == Outcome::Read),
        }
    }

    #[inline(always)]
    fn step_in_graph(&mut self, tables: &Tables, action: Action) -> Result<Outcome, Limit> {
        // Only real origins are collected, so a graph that has grown is written out.
        if self.graph.node_count() > self.tuning.collect_from {
            return Ok(Outcome::NeedsChart);
        }
        let Some(cache) = self.lease.cache_with_room(tables, &mut self.meter) else {
            return Ok(Outcome::NeedsChart);
        };
        let mut parts = Parts::new(tables, cache, &mut self.origins, &mut self.meter);
        if core::mem::take(&mut self.is_lone) {
            self.graph.take_lone(&mut self.lone, &mut parts)?;
        } else if !self.graph.has_column() && !self.column.is_dense {
            self.graph
                .take_entries(&self.column.sparse.pending, &mut parts)?;
        }
        if !self.graph.has_column() {
            return Ok(Outcome::NeedsChart);
        }
        let outcome = self.graph.step(&self.classes, action, &mut parts)?;
        if outcome == Outcome::Read && action == Action::Read && self.tuning.automaton {
            self.is_lone = self.graph.give_lone(&mut self.lone, cache);
        }
        Ok(outcome)
    }

    #[inline(never)]
    fn step_by_entries(&mut self, tables: &Tables) -> Result<bool, Limit> {
        self.leave_automaton(tables)?;
        self.column.step(
            tables,
            &mut self.origins,
            &self.classes,
            self.tuning,
            &mut self.meter,
        )?;
        let Some(last) = self.column.last_origin() else {
            return Ok(false);
        };
        self.drop_origins_from(last + 1);
        if self.wants_collection() {
            self.column.make_sparse(&mut self.meter)?;
            self.collect()?;
        }
        self.enter_automaton(tables);
        Ok(true)
    }

    fn enter_automaton(&mut self, tables: &Tables) {
        let entries = &self.column.sparse.pending;
        if let (Some(first), Some(last), true) =
            (entries.first(), entries.last(), self.tuning.automaton)
            && first.origin() == last.origin()
            && let Some(state) = tables.automaton.find(
                entries.iter().map(|entry| entry.symbol()),
                self.origins.awaited_at(first.origin()),
            )
        {
            self.is_lone = true;
            (self.lone.state, self.lone.base) = (state, first.origin() as u32);
        }
    }

    /// Puts the last column in `column`, and all that waits in `origins`.
    fn leave_automaton(&mut self, tables: &Tables) -> Result<(), Limit> {
        if let Some(cache) = self.lease.cache()
            && (self.graph.has_column() || self.graph.node_count() > 0)
        {
            let mut parts = Parts::new(tables, cache, &mut self.origins, &mut self.meter);
            let base = self.is_lone.then_some(&mut self.lone.base);
            self.column.is_dense = false;
            self.graph
                .spill(&mut self.column.sparse.pending, base, &mut parts)?;
        }
        if core::mem::take(&mut self.is_lone) {
            self.lone
                .spill(tables, &mut self.origins, &mut self.meter)?;
            let cell = tables.automaton.cells.list(u32::from(self.lone.state));
            self.column.load(
                cell.map(|symbol| Entry::new(symbol, self.lone.base)),
                &mut self.meter,
            )?;
        }
        Ok(())
    }

    #[inline]
    fn drop_origins_from(&mut self, first: usize) {
        let first = first.max(self.floor);
        if first < self.origins.len() {
            self.column.dense.forget(first);
            self.collector.survivors = self.collector.survivors.min(first);
        }
        self.origins.truncate(first);
    }

    /// Whether to drop dead origins now. Waiting until the origins have doubled keeps the cost
    /// linear.
    fn wants_collection(&self) -> bool {
        let settled = self.collector.survivors.max(self.floor);
        self.origins.len() > (2 * settled).saturating_add(self.tuning.collect_from)
    }

    /// Drops the dead origins. The column must be in sparse form.
    fn collect(&mut self) -> Result<(), Limit> {
        let (floor, before) = (self.floor.max(1), self.origins.len());
        self.collector.collect(
            &mut self.origins,
            &mut self.column.sparse.pending,
            floor,
            &mut self.meter,
        )?;
        if self.origins.len() < before {
            self.column.dense.forget(floor);
        }
        Ok(())
    }

    /// Whether what was read is a sentence. The chart must then be restarted or rolled back.
    pub(crate) fn accepts(&mut self, tables: &Tables) -> Result<bool, Limit> {
        if self.is_lone && self.tuning.automaton {
            let end = [tables.alphabet.end_class()];
            match self
                .lone
                .read_classes(&tables.automaton, &end, &mut self.meter)?
            {
                Outcome::NeedsChart => {}
                settled => return Ok(settled == Outcome::Read),
            }
        }
        self.classes.clear();
        self.meter
            .push(&mut self.classes, tables.alphabet.end_class())?;
        let outcome = self.step_in_graph(tables, Action::Peek)?;
        if outcome != Outcome::NeedsChart {
            return Ok(outcome == Outcome::Read);
        }
        self.leave_automaton(tables)?;
        self.column.accepts(tables, &self.origins, &mut self.meter)
    }

    /// What can follow what was read. The chart must then be restarted or rolled back.
    pub(crate) fn expected(&mut self, tables: &Tables) -> Result<Expected, Limit> {
        self.leave_automaton(tables)?;
        self.column.expected(tables, &self.origins, &mut self.meter)
    }
}

impl Default for Chart {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Chart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chart")
            .field("limits", &self.limits())
            .field("bytes", &self.meter.bytes)
            .finish_non_exhaustive()
    }
}
