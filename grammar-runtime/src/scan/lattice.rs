//! Feeding the chart with lexemes.
//!
//! Where lexemes of different lengths match at one place, as `>` and `>>` may, the chart's column
//! is stepped once for each length, and each result waits at the place where its lexeme ends.
//! Columns that meet at a place are merged, so the work does not multiply.

use alloc::vec::Vec;

use super::exact::{Scan, Text};
use super::quick::Batch;
use crate::chart::Chart;
use crate::chart::forks::Fork;
use crate::limits::Limit;
use crate::tables::Tables;
use crate::tables::scanner::Scanner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Accepted,
    Dead,
    NeedsInput,
}

/// A column that waits at a later place.
#[derive(Clone, Debug)]
struct Future {
    at: usize,
    gap: Option<u32>,
    column: Fork,
}

/// What errors need to know of the places that were tried.
pub(crate) trait Witness {
    /// Whether it wants to see every way on, and only lexemes that the rules can really take.
    const IS_EXACT: bool;

    /// From this offset on, it wants to see every place.
    fn watches_from(&self) -> usize {
        usize::MAX
    }

    fn see(&mut self, _scan: &Scan, _chart: &Chart) -> Result<(), Limit> {
        Ok(())
    }
}

/// For a verdict alone.
pub(crate) struct Hasty;

impl Witness for Hasty {
    const IS_EXACT: bool = false;
}

#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    /// It starts at the place where the chart's column is.
    pub(crate) scan: Scan,
    /// The latest first.
    futures: Vec<Future>,
    classes: Vec<u32>,
    /// How much input came before the text.
    before: usize,
}

/// The grammar that is read.
#[derive(Clone, Copy)]
pub(crate) struct Scanned<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) scanner: &'a Scanner,
}

impl<'a> Scanned<'a> {
    /// Gives nothing if the grammar has no scanner.
    pub(crate) fn of(tables: &'a Tables) -> Option<Self> {
        let scanner = tables.scanner.as_deref()?;
        Some(Self { tables, scanner })
    }

    #[inline(always)]
    pub(crate) fn class_of(self, lexeme: u32) -> u32 {
        self.tables
            .alphabet
            .byte_classes
            .get(lexeme as usize)
            .into()
    }
}

impl Lattice {
    pub(crate) fn new(scanner: &Scanner) -> Self {
        let mut scan = Scan::default();
        scan.restart(0, scanner.first_gap);
        Self {
            scan,
            futures: Vec::new(),
            classes: Vec::new(),
            before: 0,
        }
    }

    /// Forgets the text before the present place, and returns its length.
    pub(crate) fn drop_text(&mut self) -> usize {
        let len = self.scan.start;
        self.scan.drop_text(len);
        for future in &mut self.futures {
            future.at -= len;
        }
        self.before = self.before.saturating_add(len);
        len
    }

    /// Reads as far as it can. Unless it needs input, the chart is then spent.
    pub(crate) fn run<W: Witness>(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        text: Text<'_>,
        witness: &mut W,
    ) -> Result<Progress, Limit> {
        let (Scanned { tables, scanner }, mut batch) = (grammar, Batch::new(chart.tuning.vectors));
        loop {
            let is_alone = self.futures.is_empty()
                && self.scan.at == self.scan.start
                && self.scan.gap == scanner.first_gap;
            if is_alone
                && !self.run_quickly(
                    grammar,
                    chart,
                    &text.bytes[..text.bytes.len().min(witness.watches_from())],
                    &mut batch,
                )?
            {
                return Ok(Progress::Dead);
            }
            let wanted = chart.wanted(tables, W::IS_EXACT)?;
            let is_done = self.scan.run(scanner, text, &|lexeme| {
                wanted.has(tables, grammar.class_of(lexeme))
            });
            chart.meter.spend(core::mem::take(&mut self.scan.steps));
            chart.check_work(tables, self.before.saturating_add(self.scan.at))?;
            if !is_done {
                return Ok(Progress::NeedsInput);
            }
            witness.see(&self.scan, chart)?;
            if !W::IS_EXACT {
                self.scan.drop_hopeless(scanner, text.bytes);
            }
            if self.scan.start == text.bytes.len() && chart.accepts(tables)? {
                return Ok(Progress::Accepted);
            }
            if !self.follow_edges(grammar, chart)? {
                return Ok(Progress::Dead);
            }
        }
    }

    /// Returns false if the rules refuse a lexeme, and leaves the scan at its start.
    fn run_quickly(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        bytes: &[u8],
        batch: &mut Batch,
    ) -> Result<bool, Limit> {
        let gap = self.scan.gap;
        while self.scan.start < bytes.len() {
            batch.fill(grammar.scanner, bytes, self.scan.start);
            let refused = chart.read_tokens(grammar.tables, batch.tokens())?;
            self.scan
                .restart(refused.map_or(batch.resume_at, |token| token.start), gap);
            chart.check_work(grammar.tables, self.before.saturating_add(self.scan.start))?;
            if refused.is_some() || !batch.is_full {
                return Ok(refused.is_none());
            }
        }
        Ok(true)
    }

    /// Moves to the next place that has a column. Returns false if there is none.
    fn follow_edges(&mut self, grammar: Scanned<'_>, chart: &mut Chart) -> Result<bool, Limit> {
        let (tables, edges) = (grammar.tables, &self.scan.edges);
        let groups = edges.chunk_by(|one, next| (one.end, one.gap) == (next.end, next.gap));
        let is_straight = self.futures.is_empty() && groups.clone().count() == 1;
        let column = if is_straight || edges.is_empty() {
            None
        } else {
            Some(chart.fork(tables)?)
        };
        for group in groups {
            let (at, gap) = (group[0].end, group[0].gap);
            if let Some(column) = &column {
                chart.take_up(tables, column)?;
            }
            self.classes.clear();
            self.classes.extend(
                group
                    .iter()
                    .filter_map(|edge| edge.lexeme)
                    .map(|lexeme| grammar.class_of(lexeme)),
            );
            if !self.classes.is_empty() && !chart.read_symbol(tables, &self.classes)? {
                continue;
            }
            if is_straight {
                self.scan.restart(at, gap);
                return Ok(true);
            }
            let column = chart.fork(tables)?;
            match self
                .futures
                .binary_search_by(|future| (at, gap).cmp(&(future.at, future.gap)))
            {
                Ok(index) => self.futures[index].column.merge(&column),
                Err(index) => self.futures.insert(index, Future { at, gap, column }),
            }
        }
        let Some(next) = self.futures.pop() else {
            return Ok(false);
        };
        chart.take_up(tables, &next.column)?;
        if self.futures.is_empty() {
            chart.end_forks();
        }
        self.scan.restart(next.at, next.gap);
        Ok(true)
    }
}
