//! One try: finding the longest sentence that starts at one place.

use alloc::vec::Vec;

use super::dead_ends::DeadEnds;
use super::marks::Marks;
use super::tables::Search;
use crate::chart::checkpoint::Checkpoint;
use crate::chart::{Chart, Tuning};
use crate::input::Source;
use crate::lattice::{Lattice, Scanned};
use crate::lex::{Cursor, Lexer};
use crate::limits::{Limit, Limits};
use crate::tables::automaton::Move;

/// What came of a try.
#[derive(Clone, Copy)]
pub(super) struct Tried {
    /// Where the longest sentence ends.
    pub(super) end: Option<usize>,
    /// The steps that it took past that end, or past its start if there is none.
    pub(super) wasted: u64,
}

/// A try for a search that [`is_finite`](Search::is_finite).
#[inline]
pub(super) fn by_automaton(search: &Search, bytes: &[u8], start: usize) -> Tried {
    let (automaton, alphabet) = (&search.forward.automaton, &*search.forward.alphabet);
    let mark = search.mark_classes.get(0);
    let (mut state, mut at, mut end) = (0, start, None);
    loop {
        // The bytes after the first of a character keep the state, so they move the end on too.
        if automaton.step(state, mark) != Move::Dead {
            end = Some(at);
        }
        let Some(Move::Shift(next)) =
            (at < bytes.len()).then(|| automaton.step(state, alphabet.class_at(bytes, at)))
        else {
            let wasted = (at - end.unwrap_or(start)) as u64;
            return Tried { end, wasted };
        };
        (state, at) = (next, at + 1);
    }
}

/// What the tries of one search keep between them. The chart's meter is that of the whole search.
pub(super) struct Matcher {
    chart: Chart,
    lattice: Lattice,
    marks: Marks,
    dead_ends: Option<DeadEnds>,
    classes: Vec<u32>,
    /// How many symbols or tokens all tries have read.
    read: usize,
    /// Where the present try's longest sentence ends.
    end: Option<usize>,
    /// The meter's steps when the present try found that end, or else when it started.
    useful_steps: u64,
}

impl Matcher {
    pub(super) fn new(limits: Limits) -> Self {
        let mut chart = Chart::with_limits(limits);
        chart.start_lease();
        Self {
            chart,
            lattice: Lattice::new(Cursor::START),
            marks: Marks::default(),
            dead_ends: None,
            classes: Vec::new(),
            read: 0,
            end: None,
            useful_steps: 0,
        }
    }

    /// Gives the cached states back to the grammar.
    pub(super) fn finish(&mut self, search: &Search) {
        self.chart.end_lease(&search.forward);
    }

    /// Lends the chart out for the backward tables.
    pub(super) fn with_chart<T>(
        &mut self,
        search: &Search,
        run: impl FnOnce(&mut Chart) -> T,
    ) -> T {
        // The states that dead ends name may be gone afterwards.
        if let Some(dead_ends) = &mut self.dead_ends {
            dead_ends.forget(&mut self.chart.meter);
        }
        self.chart.end_lease(&search.forward);
        self.chart.tuning = Tuning::default();
        let result = self.chart.with_cache(&search.backward, run);
        self.chart.start_lease();
        result
    }

    /// Tries the offset `start`. If it `is_wary`, it looks out for dead ends.
    #[inline(never)]
    pub(super) fn longest(
        &mut self,
        search: &Search,
        source: &dyn Source,
        lexer: Option<&mut Lexer<'_>>,
        start: usize,
        is_wary: bool,
    ) -> Result<Tried, Limit> {
        if is_wary {
            let dead_ends = self.dead_ends.get_or_insert_default();
            dead_ends.forget_before(start, &mut self.chart.meter);
            self.chart.prefer_cells();
        }
        self.chart.rewind();
        self.marks.forget_before(start);
        (self.end, self.useful_steps) = (None, self.chart.meter.steps);
        match Scanned::of(&search.forward).zip(lexer) {
            Some((grammar, lexer)) => self.read_tokens(search, source, grammar, lexer, start)?,
            None => self.read_symbols(search, source, start)?,
        }
        if let Some(dead_ends) = &mut self.dead_ends {
            dead_ends.end_try(self.chart.take_completed(), &mut self.chart.meter)?;
        }
        Ok(Tried {
            end: self.end,
            wasted: self.chart.meter.steps - self.useful_steps,
        })
    }

    fn read_symbols(
        &mut self,
        search: &Search,
        source: &dyn Source,
        mut at: usize,
    ) -> Result<(), Limit> {
        let (tables, len) = (&search.forward, source.content().len());
        loop {
            self.try_to_end(search, source, at)?;
            if at == len {
                return Ok(());
            }
            self.classes.clear();
            at = source.read(&tables.alphabet, at, &mut self.classes);
            if !self.chart.read_symbol(tables, &self.classes)? {
                return Ok(());
            }
            self.count_step(search, len)?;
            if self.is_dead_end(Cursor::starting_at(at))? {
                return Ok(());
            }
        }
    }

    fn read_tokens(
        &mut self,
        search: &Search,
        source: &dyn Source,
        grammar: Scanned<'_>,
        lexer: &mut Lexer<'_>,
        start: usize,
    ) -> Result<(), Limit> {
        lexer.memory.keep_from(start);
        self.lattice.restart(Cursor::starting_at(start));
        loop {
            let cursor = self.lattice.cursor;
            lexer.step(cursor, &|_| true, &mut self.chart.meter)?;
            self.count_step(search, lexer.text.end())?;
            // A match takes in the gap at its end, so it cannot end where only skips go on.
            let edges = lexer.edges();
            if edges.is_empty() || edges.iter().any(|edge| edge.token.is_some()) {
                self.try_to_end(search, source, cursor.at)?;
            }
            let (lattice, chart) = (&mut self.lattice, &mut self.chart);
            if !lattice.follow(grammar, chart, lexer, &Checkpoint::START)? {
                return Ok(());
            }
            if !self.lattice.has_rivals() && self.is_dead_end(self.lattice.cursor)? {
                return Ok(());
            }
        }
    }

    /// Notes a match, if one can end at the offset `at`, where the chart is.
    #[inline(always)]
    fn try_to_end(&mut self, search: &Search, source: &dyn Source, at: usize) -> Result<(), Limit> {
        let chart = &mut self.chart;
        for mark in 0..search.marks.len() {
            if chart.allows(&search.forward, search.mark_classes.get(mark))?
                && (self.marks).holds(search, source, mark, at, &mut chart.meter)?
            {
                (self.end, self.useful_steps) = (Some(at), chart.meter.steps);
                if let Some(dead_ends) = &mut self.dead_ends {
                    dead_ends.note_match();
                }
                break;
            }
        }
        Ok(())
    }

    /// A try may read all of the input, so its whole length, `len`, counts from the start.
    #[inline(always)]
    fn count_step(&mut self, search: &Search, len: usize) -> Result<(), Limit> {
        let meter = &mut self.chart.meter;
        self.read = self.read.saturating_add(1);
        meter.spend(1);
        meter.check_growth(self.read)?;
        meter.check_total(len, search.forward.rule_count())
    }

    #[inline(always)]
    fn is_dead_end(&mut self, cursor: Cursor) -> Result<bool, Limit> {
        match &mut self.dead_ends {
            Some(dead_ends) if dead_ends.is_watched(cursor.at) => {
                let Some((cells, completed, meter)) = self.chart.cells() else {
                    return Ok(false);
                };
                dead_ends.has(cursor, cells, completed, meter)
            }
            _ => Ok(false),
        }
    }
}
