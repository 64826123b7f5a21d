//! The automaton that a call runs: the one from compile time, or one that can grow.

use alloc::boxed::Box;

use super::halt::Halt;
use crate::limits::Limits;
use crate::parse::automaton::builder::Builder;
use crate::parse::automaton::machine::{Entry, Machine};
use crate::parse::budgets::automaton_growth;
use crate::parse::retreat::Reason;
use crate::parse::tables::ParseTables;

/// A call runs the view's own tables for as long as they have its moves. It then borrows a builder
/// from the view's cache, which has the same rows and more, and gives that back when it ends.
pub(super) struct Automaton<'a> {
    view: &'a ParseTables,
    pub(super) builder: Option<Box<Builder>>,
    /// Whether earlier calls have added to the builder.
    is_used: bool,
    /// How many bytes this call may add to it.
    growth: usize,
}

impl<'a> Automaton<'a> {
    #[inline]
    pub(super) fn new(view: &'a ParseTables, limits: Limits) -> Self {
        let mut automaton = Self {
            view,
            builder: None,
            is_used: false,
            growth: automaton_growth(limits),
        };
        if view.machine.is_none() {
            automaton.builder();
        }
        automaton
    }

    #[inline(always)]
    pub(super) fn machine(&self) -> &Machine {
        match (&self.builder, &self.view.machine) {
            (Some(builder), _) => &builder.machine,
            (None, machine) => machine
                .as_ref()
                .expect("a view with no machine gets a builder"),
        }
    }

    pub(super) fn builder(&mut self) -> &mut Builder {
        self.builder.get_or_insert_with(|| {
            let cached = self.view.cache.0.take().and_then(|any| any.downcast().ok());
            self.is_used = cached.is_some();
            let mut builder = cached.unwrap_or_else(|| Box::new(Builder::new(self.view)));
            builder.allow(self.growth);
            builder
        })
    }

    /// Whether earlier calls have helped to fill the builder. This call must not be slower for
    /// that.
    pub(super) fn is_stale(&self) -> bool {
        self.is_used && self.builder.as_ref().is_some_and(|it| it.is_full())
    }

    /// Replaces the builder with a new one. Rows that it had added lose their meaning.
    pub(super) fn renew(&mut self) {
        let mut builder = Box::new(Builder::new(self.view));
        builder.allow(self.growth);
        (self.builder, self.is_used) = (Some(builder), false);
    }

    /// The builder, unless it may not grow.
    fn with_room(&mut self) -> Result<&mut Builder, Halt> {
        let builder = self.builder();
        if !builder.has_room() {
            return Err(Halt::Retreat(Reason::AutomatonFull, None));
        }
        Ok(builder)
    }

    /// The entry in a row and a column, which is worked out if need be.
    #[inline]
    pub(super) fn entry(&mut self, row: u32, column: u32) -> Result<Entry, Halt> {
        let (view, entry) = (self.view, self.machine().entry(row, column));
        if entry != Entry::UNKNOWN {
            return Ok(entry);
        }
        if self.builder().machine.entry(row, column) == Entry::UNKNOWN {
            self.with_room()?.add_entry(view, row, column);
        }
        Ok(self.machine().entry(row, column))
    }

    /// The row and the origins for a segment under a pop, which are worked out if need be.
    pub(super) fn restore(&mut self, key: [u32; 2]) -> Result<[u32; 2], Halt> {
        let (view, known) = (self.view, self.machine().restores.get(key));
        match known.or_else(|| self.builder().machine.restores.get(key)) {
            Some(known) => Ok(known),
            None => Ok(self.with_room()?.add_restore(view, key)),
        }
    }

    /// The column for a symbol with these `classes`, which are ascending.
    pub(super) fn column(&mut self, classes: &[u32]) -> Result<u32, Halt> {
        match self.machine().column_of(classes) {
            Some(column) => Ok(column),
            None => Ok(self.with_room()?.add_column(classes)),
        }
    }
}

impl Drop for Automaton<'_> {
    #[inline]
    fn drop(&mut self) {
        if let Some(builder) = self.builder.take().filter(|builder| !builder.is_full()) {
            self.view.cache.0.put_back(builder);
        }
    }
}
