//! Finding sentences inside a longer input.
//!
//! A search runs the chart [`forward`] from each of the [`candidates`] for a start. That alone
//! could take quadratic time, in two ways, so it counts the work that leads nowhere:
//!
//! - Tries that fail. Once they have cost too much, one pass [`backward`] with the rules reversed
//!   finds every true start.
//! - Tries that read far past the end of their match. Once those have cost too much, tries remember
//!   their [`dead_ends`].

mod backward;
mod candidates;
mod dead_ends;
mod forward;
mod marks;
mod tables;
mod token_graph;

use alloc::boxed::Box;
use core::ops::{Index, Range};

use candidates::Candidates;
use forward::{Matcher, Tried};
pub use tables::{ANY, FIRST_MARK, Search};

use crate::input::Source;
use crate::input::span::{Match, matched};
use crate::lex::{Lexer, Memory, Text};
use crate::limits::{Limit, Limits};
use crate::report::error::{Cause, Error};
use crate::report::place::Place;

/// How many steps for each symbol of the input may lead nowhere, before a search guards against it.
const PATIENCE: u64 = 4;
/// Input counts as at least this long, as guarding has a cost of its own.
const LEAST_LEN: u64 = 64;

/// The state of one search through one input.
pub struct Finder<'a, S> {
    source: S,
    progress: Progress<'a>,
}

/// All of a [`Finder`] that does not depend on the type of its input.
struct Progress<'a> {
    search: &'a Search,
    limits: Limits,
    candidates: Candidates,
    /// Where to go on from.
    at: usize,
    /// How many steps each kind of waste may take.
    patience: u64,
    /// The steps of the tries that failed.
    failed: u64,
    /// The steps that tries took past the ends of their matches.
    overshot: u64,
    /// It is made when first needed. A finite automaton mostly does without.
    matcher: Option<Box<Matcher>>,
    lexer: Option<Box<Memory>>,
}

impl<'a, S: Source> Finder<'a, S> {
    #[inline]
    pub fn new(search: &'a Search, source: S, limits: Limits) -> Self {
        let len = LEAST_LEN.max(source.content().len() as u64);
        let progress = Progress {
            search,
            limits,
            candidates: Candidates::new(search),
            at: 0,
            patience: len.saturating_mul(PATIENCE),
            failed: 0,
            overshot: 0,
            matcher: None,
            lexer: None,
        };
        Self { source, progress }
    }

    /// Guards against waste from the start, so that tests reach that code with short input.
    #[must_use]
    pub fn impatient(mut self) -> Self {
        self.progress.patience = 0;
        self
    }

    /// The longest sentence at the start of the input.
    pub fn prefix(mut self) -> Result<Option<Range<usize>>, Error> {
        let source = &self.source;
        let tried = self
            .progress
            .with_lexer(source, |own, lexer| own.try_at(source, lexer, 0));
        match tried {
            Ok(tried) => Ok(tried.end.map(|end| 0..end)),
            Err(limit) => Err(self.progress.give_up(&self.source, limit)),
        }
    }

    /// The next match. After an error, it finds no more.
    #[inline]
    pub fn next_range(&mut self) -> Result<Option<Range<usize>>, Error> {
        let found = self.progress.find(&self.source);
        found.map_err(|limit| self.progress.give_up(&self.source, limit))
    }
}

impl Progress<'_> {
    fn find(&mut self, source: &dyn Source) -> Result<Option<Range<usize>>, Limit> {
        self.with_lexer(source, |own, lexer| own.try_candidates(source, lexer))
    }

    /// Gives `run` the lexer, if the grammar has one. A lexer borrows the input, so only its memory
    /// can be kept between calls.
    #[inline(always)]
    fn with_lexer<T>(
        &mut self,
        source: &dyn Source,
        run: impl FnOnce(&mut Self, Option<&mut Lexer<'_>>) -> T,
    ) -> T {
        let scanner = self.search.forward.scanner.as_deref();
        let Some((scanner, bytes)) = scanner.zip(source.content().bytes()) else {
            return run(self, None);
        };
        let mut lexer = Lexer::new(scanner, Text::whole(bytes), true);
        core::mem::swap(&mut lexer.memory, self.lexer.get_or_insert_default());
        let result = run(self, Some(&mut lexer));
        core::mem::swap(&mut lexer.memory, self.lexer.get_or_insert_default());
        result
    }

    fn try_candidates(
        &mut self,
        source: &dyn Source,
        mut lexer: Option<&mut Lexer<'_>>,
    ) -> Result<Option<Range<usize>>, Limit> {
        let content = source.content();
        while let Some(start) = self.candidates.next(self.search, content, self.at) {
            self.at = start;
            let Tried { end, wasted } = self.try_at(source, lexer.as_deref_mut(), start)?;
            if let Some(end) = end.filter(|&end| end > start) {
                self.at = end;
                self.overshot = self.overshot.saturating_add(wasted);
                return Ok(Some(start..end));
            }
            self.failed = self.failed.saturating_add(wasted);
            if self.failed > self.patience && !self.candidates.are_sifted() {
                self.sift_candidates(source)?;
            }
            self.at += 1;
        }
        self.at = content.len();
        Ok(None)
    }

    #[inline]
    fn try_at(
        &mut self,
        source: &dyn Source,
        lexer: Option<&mut Lexer<'_>>,
        start: usize,
    ) -> Result<Tried, Limit> {
        let (search, is_wary) = (self.search, self.overshot > self.patience);
        match source.content().bytes() {
            Some(bytes) if search.is_finite() && !is_wary => {
                Ok(forward::by_automaton(search, bytes, start))
            }
            _ => self
                .matcher()
                .longest(search, source, lexer, start, is_wary),
        }
    }

    #[cold]
    fn sift_candidates(&mut self, source: &dyn Source) -> Result<(), Limit> {
        let (search, from) = (self.search, self.at);
        let mut candidates = core::mem::take(&mut self.candidates);
        let starts = self.matcher().with_chart(search, |chart| {
            backward::find_starts(search, source, &candidates, from, chart)
        })?;
        candidates.keep_only(starts);
        self.candidates = candidates;
        Ok(())
    }

    fn matcher(&mut self) -> &mut Matcher {
        let new = || Box::new(Matcher::new(self.limits));
        self.matcher.get_or_insert_with(new)
    }

    #[cold]
    fn give_up(&mut self, source: &dyn Source, limit: Limit) -> Error {
        let content = source.content();
        let place = Place::START.after(content, self.at);
        self.at = content.len();
        Error::bare(&self.search.forward, place, Cause::Limit(limit))
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if let Some(matcher) = &mut self.matcher {
            matcher.finish(self.search);
        }
    }
}

/// The longest sentence at the start of `input`, which `source` reads.
#[inline]
pub fn prefix<'a, I: ?Sized + Index<Range<usize>, Output = I>>(
    search: &Search,
    limits: Limits,
    input: &'a I,
    source: impl Source,
) -> Result<Option<Match<'a, I>>, Error> {
    let range = Finder::new(search, source, limits).prefix()?;
    Ok(range.map(|range| matched(input, range)))
}

/// The matches in `input`, which `source` reads.
#[inline]
pub fn find_iter<'a, I: ?Sized + Index<Range<usize>, Output = I>, S: Source>(
    search: &'static Search,
    limits: Limits,
    input: &'a I,
    source: S,
) -> impl Iterator<Item = Result<Match<'a, I>, Error>> + use<'a, I, S> {
    let mut finder = Finder::new(search, source, limits);
    core::iter::from_fn(move || finder.next_range().transpose())
        .map(|range| Ok(matched(input, range?)))
}
