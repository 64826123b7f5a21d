//! The recognizer, stopped part of the way through an input, and able to try edits from there.
//!
//! A [`Reader`] is like a stream, but it can try a piece without taking it, and it builds an error
//! only when it is asked for one.

use alloc::vec::Vec;

use super::input::{Part, joined, len_of, parts};
use crate::chart::checkpoint::Checkpoint;
use crate::chart::completion::Cheapest;
use crate::chart::{Chart, Stop};
use crate::input::Source;
use crate::lattice::Scanned;
use crate::lattice::tail::Tail;
use crate::limits::{Limit, Limits};
use crate::report::edit::Edit;
use crate::report::error::{Cause, Error};
use crate::report::place::Place;
use crate::tables::Tables;

/// What a trial costs beside the input that it reads, in steps.
const STEPS_PER_TRIAL: u64 = 150;

/// How far the recognizer gets with some edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// It refuses what is at this offset of the input.
    Refused(usize),
    /// It takes all that it was given, and accepts if that was the whole input.
    Unrefused,
}

#[derive(Clone)]
pub(super) struct Reader<'a> {
    tables: &'a Tables,
    source: &'a dyn Source,
    /// How much of the input it has read.
    pub(super) at: usize,
    /// How much longer the repairs have made that part.
    growth: isize,
    chart: Chart,
    /// What the chart goes back to after a trial, in a grammar with no lexer.
    checkpoint: Checkpoint,
    /// The lexer's undecided input, which also holds what to go back to in a grammar with a lexer.
    tail: Tail,
    /// The steps that its trials have taken. The search moves them to its budget.
    pub(super) steps: u64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(tables: &'a Tables, source: &'a dyn Source, limits: Limits) -> Self {
        Self {
            tables,
            source,
            at: 0,
            growth: 0,
            chart: Chart::with_limits(limits),
            checkpoint: Checkpoint::START,
            tail: Tail::default(),
            steps: 0,
        }
    }

    /// The memory that a copy would take, unless a few copies would near the limit.
    pub(super) fn bytes_to_copy(&self) -> Option<usize> {
        Some(self.chart.meter.bytes).filter(|&bytes| bytes <= self.chart.limits().most_bytes() / 8)
    }

    /// Its offset in the repaired input.
    fn repaired_at(&self) -> usize {
        self.at.saturating_add_signed(self.growth)
    }

    /// Reads up to `end` with the `edits`, and does not go back. Returns whether the input can
    /// still become a sentence.
    pub(super) fn advance(&mut self, edits: &[Edit], end: usize) -> Result<bool, Limit> {
        let parts = parts(self.source, self.at..end, edits.iter());
        let is_taken = match Scanned::of(self.tables) {
            Some(grammar) => {
                let piece = joined(&parts, self.chart.meter.room())?;
                match self.tail.feed(grammar, &mut self.chart, &[], &piece) {
                    Ok(()) => true,
                    Err(error) => return error.limit().map_or(Ok(false), Err),
                }
            }
            None => {
                let is_taken = self.read(&parts, false)?.is_none();
                if is_taken {
                    self.chart.commit(self.tables, &mut self.checkpoint)?;
                }
                is_taken
            }
        };
        let growth = |edit: &Edit| edit.inserted.len() as isize - edit.range.len() as isize;
        self.growth += edits.iter().map(growth).sum::<isize>();
        self.at = end;
        Ok(is_taken)
    }

    /// Tries the input up to `end`, with the `edits`, and then goes back.
    pub(super) fn try_edits(&mut self, edits: &[Edit], end: usize) -> Result<Reach, Limit> {
        let parts = parts(self.source, self.at..end, edits.iter());
        let (len, is_last) = (len_of(&parts), end == self.source.content().len());
        let before = self.chart.meter.steps;
        let read = self.read(&parts, is_last);
        let chart_steps = self.chart.meter.steps.saturating_sub(before);
        self.go_back();
        let taken = read.ok().flatten().unwrap_or(len);
        self.steps += STEPS_PER_TRIAL + (len / 32 + taken) as u64 + chart_steps;
        Ok(read?.map_or(Reach::Unrefused, |read| {
            Reach::Refused(end.saturating_sub(len - read))
        }))
    }

    /// Feeds the `parts` to the chart. If they are refused, returns how much of them was read
    /// first.
    fn read(&mut self, parts: &[Part<'_>], is_last: bool) -> Result<Option<usize>, Limit> {
        let start = self.repaired_at();
        if let Some(grammar) = Scanned::of(self.tables) {
            let piece = joined(parts, self.chart.meter.room())?;
            let refused = self
                .tail
                .try_piece(grammar, &mut self.chart, &piece, is_last)?;
            return Ok(refused.map(|at| at.saturating_sub(start)));
        }
        let mut read = 0;
        for part in parts {
            let len = part.content().len();
            match self.chart.read(self.tables, part, len, start + read) {
                Ok(()) => read += len,
                Err(Stop::Dead(at)) => return Ok(Some(read + at)),
                Err(Stop::Limit(limit, _)) => return Err(limit),
            }
        }
        Ok((is_last && !self.chart.accepts(self.tables)?).then_some(read))
    }

    fn go_back(&mut self) {
        match self.tables.scanner {
            Some(_) => self.tail.roll_back(&mut self.chart),
            None => self.chart.roll_back(&self.checkpoint),
        }
    }

    /// The verdict on the rest of the input as it stands. An error has the offsets of the repaired
    /// input, and its lines are yet to be counted.
    pub(super) fn check_rest(&mut self) -> Result<(), Error> {
        let (content, start) = (self.source.content(), self.at);
        if let (Some(grammar), Some(bytes)) = (Scanned::of(self.tables), content.bytes()) {
            let verdict = self
                .tail
                .finish_with(grammar, &mut self.chart, &bytes[start..]);
            self.go_back();
            return verdict;
        }
        let (tables, source, offset) = (self.tables, self.source, self.repaired_at());
        let place = |read: usize| Place {
            offset: offset + read,
            ..Place::START
        };
        let refused = self.read(&[Part::Kept(source, start, content.len())], true);
        self.go_back();
        let at_limit = |limit| Error::bare(tables, place(0), Cause::Limit(limit));
        let Some(read) = refused.map_err(at_limit)? else {
            return Ok(());
        };
        let reread = self.read(&[Part::Kept(source, start, start + read)], false);
        let expected = reread.and_then(|_| self.chart.expected(tables));
        self.go_back();
        Err(Error::new(
            tables,
            place(read),
            Cause::found(content, start + read),
            expected,
        ))
    }

    /// The first classes of the cheapest way to finish a sentence from here. A lexer gives up its
    /// last token only when it sees what follows, so it is first shown the `gap`.
    pub(super) fn completion(
        &mut self,
        gap: &Part<'_>,
        cheapest: &Cheapest,
        most: usize,
    ) -> Result<Option<Vec<u32>>, Limit> {
        let before = self.chart.meter.steps;
        let classes = self.read(&[*gap], false).and_then(|refused| {
            if refused.is_some() {
                self.go_back();
            }
            self.chart.completion(self.tables, cheapest, most)
        });
        self.steps += self.chart.meter.steps.saturating_sub(before);
        self.go_back();
        classes
    }
}
