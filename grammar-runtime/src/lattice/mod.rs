//! Feeding the chart with tokens.
//!
//! Where tokens of different lengths match at one place, as `>` and `>>` may, the input is a
//! lattice and not a sequence. The chart's column is then stepped once for each token, and each
//! result waits at the cursor where its token ends. Columns that meet at a cursor are merged, so
//! the work does not multiply.

mod brackets;
mod refusal;
mod scanned;
pub(crate) mod tail;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use brackets::Brackets;
pub(crate) use scanned::Scanned;

use crate::chart::Chart;
use crate::chart::checkpoint::Checkpoint;
use crate::chart::forks::Wanted;
use crate::lex::{Change, Cursor, Edge, Lexer, Reach, Step};
use crate::limits::{Limit, Meter};
use crate::report::expected::Expected;
use crate::tables::scanner::PatternId;

const RIVAL_BYTES: usize = size_of::<(Cursor, Checkpoint)>();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Accepted,
    Dead,
    NeedsInput,
}

/// What a run is for, which says how much care it takes.
pub(crate) enum Purpose<'a> {
    /// A verdict on a whole input.
    Verdict,
    /// Reading a piece. It keeps the rivals that only an error could need.
    Piece,
    /// Reading refused input again.
    Refusal(&'a mut Evidence),
}

/// What was tried at the last places of refused input.
#[derive(Default)]
pub(crate) struct Evidence {
    /// The offset from which every place is looked at.
    from: usize,
    /// Of the scan that looked furthest: how far, and where it started.
    furthest: (Reach, usize),
    /// The last offset from which there is no way on.
    last: usize,
    /// For each cursor at that offset: the lexemes that the rules could have taken.
    expected: Vec<Expected>,
    /// What the indentation asked for there.
    change: Option<Change>,
}

impl Evidence {
    fn note(&mut self, at: usize, step: Step, dead_end: Option<&Expected>) {
        if step.reach.rank() > self.furthest.0.rank() {
            self.furthest = (step.reach, at);
        }
        if let Some(expected) = dead_end {
            if at > self.last {
                self.expected.clear();
            }
            (self.last, self.change) = (at, step.change);
            self.expected.push(expected.clone());
        }
    }
}

/// The columns of all the readings that are still alive.
#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    /// Where the chart's own column is, or where it died. No rival is before it.
    pub(crate) cursor: Cursor,
    /// The other columns, by ascending cursor.
    rivals: VecDeque<(Cursor, Checkpoint)>,
    /// The memory that the rivals hold.
    rival_bytes: usize,
    /// The rank of the scan that has looked furthest.
    reach: (usize, bool),
    /// The last place that no earlier scan looked past. Nothing before it can show in an error.
    pub(crate) clean_cut: usize,
    /// Only a run that may be kept, or that words a refusal, is given these.
    brackets: Option<Brackets>,
    classes: Vec<u32>,
}

impl Lattice {
    pub(crate) const fn new(cursor: Cursor) -> Self {
        Self {
            cursor,
            rivals: VecDeque::new(),
            rival_bytes: 0,
            reach: (0, false),
            clean_cut: cursor.at,
            brackets: None,
            classes: Vec::new(),
        }
    }

    /// Starts again from `cursor`.
    pub(crate) fn restart(&mut self, cursor: Cursor) {
        self.rivals.clear();
        (self.cursor, self.rival_bytes) = (cursor, 0);
    }

    pub(crate) fn has_rivals(&self) -> bool {
        !self.rivals.is_empty()
    }

    /// Reads as far as it can, and keeps `base` good. Unless it needs input, the chart is then
    /// spent.
    pub(crate) fn run(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        base: &Checkpoint,
        mut purpose: Purpose<'_>,
    ) -> Result<Progress, Limit> {
        let tables = grammar.tables;
        let watched = match &purpose {
            Purpose::Refusal(evidence) => evidence.from,
            _ => usize::MAX,
        };
        loop {
            // A token that an earlier piece began may be long, and only a step resumes it.
            let is_resumed = self.cursor.at < lexer.text.new_start && self.is_looked_past();
            if !self.has_rivals()
                && !is_resumed
                && !self.read_batches(grammar, chart, lexer, watched)?
            {
                return Ok(Progress::Dead);
            }
            let at = self.cursor.at;
            let (step, wanted) = self.step(grammar, chart, lexer, at >= watched)?;
            self.note_place(at);
            self.reach = self.reach.max(step.reach.rank());
            if step.needs_input {
                chart.check_work(tables, lexer.text.end())?;
                return Ok(Progress::NeedsInput);
            }
            match (&mut purpose, &wanted) {
                (Purpose::Verdict, _) => lexer.drop_hopeless(),
                (Purpose::Refusal(evidence), Wanted::Listed(expected)) if at >= watched => {
                    evidence.note(at, step, lexer.edges().is_empty().then_some(expected));
                }
                _ => {}
            }
            if step.can_end && chart.accepts(tables)? {
                return Ok(Progress::Accepted);
            }
            if !self.follow(grammar, chart, lexer, base)? {
                return Ok(Progress::Dead);
            }
            chart.check_work(tables, self.cursor.at)?;
        }
    }

    fn is_looked_past(&self) -> bool {
        self.reach > (self.cursor.at, false)
    }

    fn note_place(&mut self, at: usize) {
        if self.reach <= (at, false) {
            self.clean_cut = at;
        }
    }

    /// Reads tokens that have no rival, up to the offset `limit`. Returns false if one is refused.
    #[inline]
    fn read_batches(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        limit: usize,
    ) -> Result<bool, Limit> {
        let tables = grammar.tables;
        loop {
            let tokens = lexer.fill(&mut self.cursor, limit, &mut chart.meter)?;
            if tokens.is_empty() {
                return Ok(true);
            }
            let refused = chart.read_tokens(tables, tokens)?;
            if let Some(brackets) = &mut self.brackets {
                let taken = tokens
                    .iter()
                    .copied()
                    .take_while(|&token| Some(token) != refused);
                brackets.see(grammar, taken);
            }
            if let Some(refused) = refused {
                self.cursor.at = refused.start;
                self.note_place(refused.start);
                return Ok(false);
            }
            chart.check_work(tables, self.cursor.at)?;
        }
    }

    /// Has the lexer find the edges from the cursor. With `is_exact`, or where it would otherwise
    /// wait for a token that the rules refuse, it looks only for what the rules can really take.
    fn step(
        &self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        is_exact: bool,
    ) -> Result<(Step, Wanted), Limit> {
        let Scanned { tables, scanner } = grammar;
        let mut wanted = if is_exact {
            Wanted::Listed(chart.next_classes(tables)?)
        } else {
            chart.likely_classes()
        };
        loop {
            let is_wanted = |lexeme| wanted.has(tables, grammar.class_of(lexeme));
            let step = lexer.step(self.cursor, &is_wanted, &mut chart.meter)?;
            let is_of_use = |&pattern: &PatternId| {
                let mut classes = scanner
                    .lexemes_of(pattern)
                    .map(|lexeme| grammar.class_of(lexeme));
                scanner.is_skip(pattern, self.cursor.mode)
                    || classes.any(|class| chart.surely_takes(tables, class))
            };
            let is_sure = !step.needs_input
                || matches!(wanted, Wanted::Listed(_))
                || lexer.awaited().is_empty()
                || lexer.awaited().iter().any(is_of_use);
            if is_sure {
                return Ok((step, wanted));
            }
            wanted = Wanted::Listed(chart.next_classes(tables)?);
        }
    }

    /// Follows the lexer's edges, and moves to the earliest cursor that then has a column. Returns
    /// false if there is none.
    pub(crate) fn follow(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        base: &Checkpoint,
    ) -> Result<bool, Limit> {
        let tables = grammar.tables;
        if lexer.edges().len() > 1 {
            lexer.drop_refused(|lexeme| chart.surely_refuses(tables, grammar.class_of(lexeme)));
        }
        let edges = lexer.edges();
        let is_straight = edges
            .first()
            .zip(edges.last())
            .is_some_and(|(first, last)| {
                first.to == last.to
                    && first.token.is_some() == last.token.is_some()
                    && self.rivals.front().is_none_or(|rival| first.to < rival.0)
            });
        if is_straight {
            if self.read(grammar, chart, edges)? {
                self.cursor = edges[0].to;
                return Ok(true);
            }
        } else if !edges.is_empty() {
            let before = chart.save(tables)?;
            let key = |edge: &Edge| (edge.to, edge.token.is_some());
            for group in edges.chunk_by(|one, next| key(one) == key(next)) {
                chart.take_up(tables, &before);
                if self.read(grammar, chart, group)? {
                    let column = chart.save(tables)?;
                    self.add_rival(group[0].to, column, &mut chart.meter);
                }
            }
            if self.rival_bytes + self.rivals.capacity() * RIVAL_BYTES > chart.meter.room() {
                return Err(Limit::Memory);
            }
        }
        let Some((cursor, column)) = self.rivals.pop_front() else {
            return Ok(false);
        };
        (self.cursor, self.rival_bytes) = (cursor, self.rival_bytes - column.bytes());
        chart.take_up(tables, &column);
        if !self.has_rivals() {
            chart.unfreeze_to(base);
        }
        Ok(true)
    }

    /// Steps the column past `edges` that all lead to one cursor. Returns false if it dies.
    fn read(
        &mut self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        edges: &[Edge],
    ) -> Result<bool, Limit> {
        let tokens = edges.iter().filter_map(|edge| edge.token);
        self.classes.clear();
        self.classes
            .extend(tokens.clone().map(|token| grammar.class_of(token.id())));
        let is_alive =
            self.classes.is_empty() || chart.read_symbol(grammar.tables, &self.classes)?;
        if let Some(brackets) = self.brackets.as_mut().filter(|_| is_alive) {
            brackets.see(grammar, tokens);
        }
        Ok(is_alive)
    }

    fn add_rival(&mut self, cursor: Cursor, column: Checkpoint, meter: &mut Meter) {
        match self.rivals.binary_search_by(|rival| rival.0.cmp(&cursor)) {
            Ok(index) => {
                let known = &mut self.rivals[index].1;
                self.rival_bytes -= known.bytes();
                known.merge(&column, meter);
                self.rival_bytes += known.bytes();
            }
            Err(index) => {
                self.rival_bytes += column.bytes();
                meter.spend(index.min(self.rivals.len() - index));
                self.rivals.insert(index, (cursor, column));
            }
        }
    }
}
