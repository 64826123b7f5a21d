//! Finding sentences inside a longer input.
//!
//! A match may end wherever its look-aheads hold of the rest of the input. So the rules for
//! searching end in a *mark*, a terminal that no input has, with one mark for each condition that
//! can be left.
//!
//! Most searches just try each place where a match could start. Once the tries that lead nowhere
//! have read more than the input is long, one pass from the end with the rules reversed finds every
//! true start, so that the time stays linear. From then on, tries also remember their
//! [`dead_ends`].

mod dead_ends;

use alloc::vec::Vec;
use core::ops::{Index, Range};

use dead_ends::DeadEnds;

use super::byte_sets::{ByteSet, Probe, SET_BYTES, first_fit};
use super::chart::Chart;
use super::input::{Content, Source};
use super::limits::Limit;
use super::matched::{Match, matched};
use super::report::error::{Cause, Error};
use super::report::place::Place;
use super::tables::Tables;
use super::tables::automaton::Move;
use super::tables::conditions::{ConditionId, Conditions};
use super::tables::labels::FIRST_LABEL;
use super::tables::packed::{Packed, Shared};

/// The value of the terminal that any symbol matches in the reversed rules, and that of the first
/// mark.
pub const ANY: u32 = FIRST_LABEL;
pub const FIRST_MARK: u32 = FIRST_LABEL + 1;

/// All that searching knows of a grammar.
#[derive(Clone, Debug)]
pub struct Search {
    /// For a sentence and then a mark.
    pub forward: Tables,
    /// For any symbols, a mark, and then the reverse of a sentence that is not empty.
    pub backward: Tables,
    /// What the marks ask of the rest of the input.
    pub conditions: Option<Shared<Conditions>>,
    /// By mark: its condition.
    pub marks: Packed<2>,
    /// For text and bytes, three probes that hold where a match starts: each an offset and a set.
    pub probes: Packed<1>,
}

/// The state of one search through one input.
pub struct Finder<'a, S> {
    search: &'a Search,
    source: S,
    chart: Chart,
    classes: Vec<u32>,
    /// The class of the first mark in the forward tables. Most grammars have no other.
    first_mark: u32,
    probes: Option<[Probe; 3]>,
    /// Where to go on from.
    at: usize,
    /// How many symbols have been read in vain.
    wasted: usize,
    /// A bit for each place where a match starts, once the backward pass has run.
    starts: Vec<u64>,
    /// Kept once much has been read in vain.
    dead_ends: Option<DeadEnds>,
}

impl<'a, S: Source> Finder<'a, S> {
    #[inline]
    pub fn new(search: &'a Search, source: S) -> Self {
        let stored = search
            .probes
            .raw()
            .as_flattened()
            .as_chunks::<{ SET_BYTES + 1 }>()
            .0;
        let probe = |[offset, set @ ..]: [u8; SET_BYTES + 1]| Probe {
            offset: offset.into(),
            set: ByteSet(set),
        };
        let probes = stored.first_chunk().map(|stored| stored.map(probe));
        let first_mark = search.forward.alphabet.class_of(FIRST_MARK);
        Self {
            search,
            source,
            chart: Chart::new(),
            classes: Vec::new(),
            first_mark,
            probes,
            at: 0,
            wasted: 0,
            starts: Vec::new(),
            dead_ends: None,
        }
    }

    fn len(&self) -> usize {
        self.source.content().len()
    }

    fn error(&self, limit: Limit, at: usize) -> Error {
        Error::bare(
            &self.search.forward,
            Place::START.after(self.source.content(), at),
            Cause::Limit(limit),
        )
    }

    pub fn prefix(&mut self) -> Result<Option<Range<usize>>, Error> {
        let end = self.longest(0).map_err(|limit| self.error(limit, 0))?;
        Ok(end.map(|end| 0..end))
    }

    /// After an error, it finds no more.
    #[inline]
    pub fn next_range(&mut self) -> Result<Option<Range<usize>>, Error> {
        self.advance().map_err(|limit| {
            let len = self.len();
            let at = core::mem::replace(&mut self.at, len);
            self.error(limit, at)
        })
    }

    fn advance(&mut self) -> Result<Option<Range<usize>>, Limit> {
        while let Some(start) = self.candidate() {
            self.at = start;
            if let Some(end) = self.longest(start)?.filter(|&end| end > start) {
                self.at = end;
                return Ok(Some(start..end));
            }
            if self.dead_ends.is_some() && self.starts.is_empty() {
                self.find_starts()?;
            }
            self.at += 1;
        }
        self.at = self.len();
        Ok(None)
    }

    /// The next place where a match could start.
    #[inline]
    fn candidate(&self) -> Option<usize> {
        let (content, mut at) = (self.source.content(), self.at);
        if !self.starts.is_empty() {
            return (at..content.len())
                .find(|place| self.starts[place / 64] >> (place % 64) & 1 != 0);
        }
        let Some((bytes, probes)) = content.bytes().zip(self.probes.as_ref()) else {
            return (at < content.len()).then_some(at);
        };
        loop {
            let place = first_fit(probes, bytes, at)?;
            if starts_symbol(content, place) {
                return Some(place);
            }
            at = place + 1;
        }
    }

    fn holds(&mut self, mark: usize, at: usize) -> bool {
        let condition = ConditionId(self.search.marks.get(mark));
        let Some(conditions) = self
            .search
            .conditions
            .as_ref()
            .filter(|_| condition != ConditionId::TRUE)
        else {
            return true;
        };
        let (holds, steps) = conditions.test(condition, &self.source, at, &mut Vec::new());
        self.chart.meter.spend(steps);
        holds
    }

    /// Where the longest sentence from `start` ends.
    #[inline]
    fn longest(&mut self, start: usize) -> Result<Option<usize>, Limit> {
        let tables = &self.search.forward;
        let is_plain = tables.automaton.is_finite
            && self.search.conditions.is_none()
            && self.dead_ends.is_none();
        let (end, reach) = match self.source.content().bytes() {
            Some(bytes) if is_plain => longest_by_automaton(tables, self.first_mark, bytes, start),
            _ => self.longest_by_chart(start)?,
        };
        let wasted = reach - end.unwrap_or(start);
        self.wasted = self.wasted.saturating_add(wasted);
        if wasted > 0 {
            self.chart.meter.spend(wasted);
            self.chart.check_work(tables, self.len())?;
            if self.wasted > 2 * self.len() + 64 {
                self.dead_ends.get_or_insert_default();
            }
        }
        if let Some(dead_ends) = &mut self.dead_ends {
            dead_ends.end_try();
        }
        Ok(end)
    }

    fn note_looking(&mut self, class: u32) {
        if let Some(dead_ends) = &mut self.dead_ends {
            dead_ends.look_down_to(self.chart.untouched_by(&self.search.forward, class));
        }
    }

    /// The limits are for the whole search, so the work so far still counts.
    fn restart_chart(&mut self) {
        let meter = self.chart.meter.clone();
        self.chart.restart();
        self.chart.meter = meter;
    }

    /// The end of the longest match, and how far it read.
    #[inline(never)]
    fn longest_by_chart(&mut self, start: usize) -> Result<(Option<usize>, usize), Limit> {
        let (tables, len) = (&self.search.forward, self.len());
        let (mut at, mut end) = (start, None);
        self.restart_chart();
        loop {
            for mark in 0..self.search.marks.len() {
                let class = if mark == 0 {
                    self.first_mark
                } else {
                    tables.alphabet.class_of(FIRST_MARK + mark as u32)
                };
                self.note_looking(class);
                if self.chart.allows(tables, class)? && self.holds(mark, at) {
                    end = Some(at);
                    self.dead_ends.iter_mut().for_each(DeadEnds::note_match);
                    break;
                }
            }
            if at == len {
                return Ok((end, at));
            }
            self.classes.clear();
            let after = self.source.read(&tables.alphabet, at, &mut self.classes);
            for index in 0..self.classes.len() {
                self.note_looking(self.classes[index]);
            }
            if !self.chart.read_symbol(tables, &self.classes)?
                || self
                    .dead_ends
                    .as_mut()
                    .is_some_and(|dead_ends| dead_ends.has(&self.chart, at, after))
            {
                return Ok((end, at));
            }
            self.chart.check_work(tables, len)?;
            at = after;
        }
    }

    /// Each symbol is read as itself, as [`ANY`], and as each mark whose condition holds before it.
    /// The end of the input is one more symbol, which is only those.
    #[cold]
    fn find_starts(&mut self) -> Result<(), Limit> {
        let (tables, len) = (&self.search.backward, self.len());
        self.chart.restart();
        self.chart
            .meter
            .lengthen(&mut self.starts, len / 64 + 1, 0)?;
        for at in (self.at..=len).rev() {
            if !starts_symbol(self.source.content(), at) {
                continue;
            }
            self.classes.clear();
            self.classes.push(tables.alphabet.class_of(ANY));
            for mark in 0..self.search.marks.len() {
                if self.holds(mark, at) {
                    self.classes
                        .push(tables.alphabet.class_of(FIRST_MARK + mark as u32));
                }
            }
            if at < len {
                self.source.read(&tables.alphabet, at, &mut self.classes);
            }
            self.chart.read_symbol(tables, &self.classes)?;
            if self.chart.allows(tables, tables.alphabet.end_class())? {
                self.starts[at / 64] |= 1 << (at % 64);
            }
            self.chart.check_work(tables, len - at)?;
        }
        self.chart.restart();
        Ok(())
    }
}

fn starts_symbol(content: Content<'_>, at: usize) -> bool {
    !matches!(content, Content::Text(text) if !text.is_char_boundary(at))
}

/// The end of the longest match, and how far it read.
#[inline]
fn longest_by_automaton(
    tables: &Tables,
    mark: u32,
    bytes: &[u8],
    start: usize,
) -> (Option<usize>, usize) {
    let (automaton, alphabet) = (&tables.automaton, &*tables.alphabet);
    let (mut state, mut at, mut end) = (0, start, None);
    loop {
        // The bytes after the first of a character keep the state, so they move the end on too.
        if automaton.step(state, mark) != Move::Dead {
            end = Some(at);
        }
        let Some(Move::Shift(next)) =
            (at < bytes.len()).then(|| automaton.step(state, alphabet.class_at(bytes, at)))
        else {
            return (end, at);
        };
        (state, at) = (next, at + 1);
    }
}

/// The longest sentence at the start of `input`, which `source` reads.
#[inline]
pub fn prefix<'a, I: ?Sized + Index<Range<usize>, Output = I>>(
    search: &Search,
    input: &'a I,
    source: impl Source,
) -> Result<Option<Match<'a, I>>, Error> {
    Ok(Finder::new(search, source)
        .prefix()?
        .map(|range| matched(input, range)))
}

/// The matches in `input`, which `source` reads.
#[inline]
pub fn find_iter<'a, I: ?Sized + Index<Range<usize>, Output = I>, S: Source>(
    search: &'static Search,
    input: &'a I,
    source: S,
) -> impl Iterator<Item = Result<Match<'a, I>, Error>> + use<'a, I, S> {
    let mut finder = Finder::new(search, source);
    core::iter::from_fn(move || finder.next_range().transpose())
        .map(|range| Ok(matched(input, range?)))
}
