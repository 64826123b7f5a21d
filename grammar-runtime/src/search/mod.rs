//! Finding sentences inside a longer input.
//!
//! A search tries each place where a match could start, and takes the [`longest`] sentence there.
//! Tries share a [`memo`], so those that fail do not add up to more than linear time.

mod longest;
mod memo;
mod reader;
mod states;
mod tables;

use alloc::boxed::Box;
use core::ops::{Index, Range};

use longest::{Matcher, Parts};
use reader::{Buffers, Reader, Symbols, Tokens};
use states::States;
pub use tables::{FIRST_MARK, Search};

use crate::input::byte_sets::{ByteSet, Probe, SET_BYTES, first_fit};
use crate::input::span::{Match, matched};
use crate::input::{Content, Source};
use crate::lex::{Cursor, Lexer, Memory, Text};
use crate::limits::{Limit, Limits, Meter};
use crate::report::error::{Cause, Error};
use crate::report::place::Place;
use crate::tables::automaton::Move;

/// The state of one search through one input.
pub struct Finder<'a, S> {
    source: S,
    progress: Progress<'a>,
}

/// All of a [`Finder`] that does not depend on the type of its input.
struct Progress<'a> {
    search: &'a Search,
    probes: Option<[Probe; 3]>,
    /// Where to go on from.
    at: usize,
    /// How many bytes the finite automaton has read in vain.
    wasted: usize,
    meter: Meter,
    /// It is made when first needed. A finite automaton mostly does without.
    general: Option<Box<General>>,
}

struct General {
    states: States,
    buffers: Buffers,
    over_symbols: Matcher<usize>,
    over_tokens: Matcher<Cursor>,
    lexer: Memory,
}

/// Which matches a call is after.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Prefix,
    Next,
}

impl<'a, S: Source> Finder<'a, S> {
    #[inline]
    pub fn new(search: &'a Search, source: S, limits: Limits) -> Self {
        let stored = search.probes.raw().as_flattened();
        let probe = |[offset, set @ ..]: [u8; SET_BYTES + 1]| Probe {
            offset: offset.into(),
            set: ByteSet(set),
        };
        let probes = stored.as_chunks().0.first_chunk();
        let progress = Progress {
            search,
            probes: probes.map(|stored| stored.map(probe)),
            at: 0,
            wasted: 0,
            meter: Meter::new(limits),
            general: None,
        };
        Self { source, progress }
    }

    /// The longest sentence at the start of the input.
    pub fn prefix(mut self) -> Result<Option<Range<usize>>, Error> {
        self.progress.find(&self.source, Goal::Prefix)
    }

    /// The next match. After an error, it finds no more.
    #[inline]
    pub fn next_range(&mut self) -> Result<Option<Range<usize>>, Error> {
        self.progress.find(&self.source, Goal::Next)
    }
}

impl Progress<'_> {
    fn find(&mut self, source: &dyn Source, goal: Goal) -> Result<Option<Range<usize>>, Error> {
        let content = source.content();
        if let Some(found) = self.find_by_automaton(content, goal) {
            return Ok(found);
        }
        let tables = &self.search.tables;
        let mut general = self.general.take().unwrap_or_else(|| {
            Box::new(General {
                states: States::take(tables, &mut self.meter),
                buffers: Buffers::default(),
                over_symbols: Matcher::default(),
                over_tokens: Matcher::default(),
                lexer: Memory::default(),
            })
        });
        let found = self.find_in_general(&mut general, source, goal);
        self.general = Some(general);
        found.map_err(|limit| {
            let at = core::mem::replace(&mut self.at, content.len());
            Error::bare(tables, Place::START.after(content, at), Cause::Limit(limit))
        })
    }

    /// Gives no answer unless the rules are a finite automaton, or once that has wasted so much
    /// that the tries need their memo.
    #[inline]
    fn find_by_automaton(
        &mut self,
        content: Content<'_>,
        goal: Goal,
    ) -> Option<Option<Range<usize>>> {
        let search = self.search;
        let is_plain = search.tables.automaton.is_finite && search.conditions.is_none();
        let has_lexer = search.tables.scanner.is_some();
        let bytes = content.bytes().filter(|_| is_plain && !has_lexer)?;
        while self.wasted <= bytes.len().saturating_mul(2) + 64 {
            let Some(start) = self.next_start(content, goal) else {
                return Some(None);
            };
            let (end, reach) = longest_by_automaton(search, bytes, start);
            self.wasted += reach - end.unwrap_or(start);
            if let Some(found) = self.settle(start, end, goal) {
                return Some(found);
            }
        }
        None
    }

    #[inline(never)]
    fn find_in_general(
        &mut self,
        general: &mut General,
        source: &dyn Source,
        goal: Goal,
    ) -> Result<Option<Range<usize>>, Limit> {
        let (search, content) = (self.search, source.content());
        let symbols = Symbols {
            search,
            source,
            buffers: &mut general.buffers,
        };
        let states = &mut general.states;
        let Some((scanner, bytes)) = search.tables.scanner.as_deref().zip(content.bytes()) else {
            return self.try_starts(&mut general.over_symbols, states, symbols, content, goal);
        };
        let mut lexer = Lexer::new(scanner, Text::whole(bytes), true);
        core::mem::swap(&mut lexer.memory, &mut general.lexer);
        let tokens = Tokens {
            symbols,
            lexer: &mut lexer,
        };
        let found = self.try_starts(&mut general.over_tokens, states, tokens, content, goal);
        general.lexer = lexer.memory;
        found
    }

    fn try_starts<R: Reader>(
        &mut self,
        matcher: &mut Matcher<R::Place>,
        states: &mut States,
        mut reader: R,
        content: Content<'_>,
        goal: Goal,
    ) -> Result<Option<Range<usize>>, Limit> {
        while let Some(start) = self.next_start(content, goal) {
            let mut parts = Parts {
                search: self.search,
                len: content.len(),
                states,
                reader: &mut reader,
                meter: &mut self.meter,
            };
            let end = matcher.longest(start, &mut parts)?;
            if let Some(found) = self.settle(start, end, goal) {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Moves on past a try, and gives the call's result if the try decides it.
    #[inline]
    fn settle(
        &mut self,
        start: usize,
        end: Option<usize>,
        goal: Goal,
    ) -> Option<Option<Range<usize>>> {
        let is_decided = goal == Goal::Prefix || end > Some(start);
        self.at = end.unwrap_or(start).max(start + 1);
        is_decided.then(|| end.map(|end| start..end))
    }

    /// Moves to the next place where a match could start.
    #[inline]
    fn next_start(&mut self, content: Content<'_>, goal: Goal) -> Option<usize> {
        if goal == Goal::Prefix {
            return Some(0);
        }
        let Some((bytes, probes)) = content.bytes().zip(self.probes.as_ref()) else {
            return (self.at < content.len()).then_some(self.at);
        };
        while self.at < bytes.len() {
            self.at = first_fit(probes, bytes, self.at).unwrap_or(bytes.len());
            // The probes fit most bytes of a word, so the rest of one is passed over here.
            let from = self.at;
            while self.at < bytes.len() && !self.can_start(content, self.at) {
                self.at += 1;
            }
            if self.at == from && from < bytes.len() {
                return Some(from);
            }
        }
        None
    }

    /// No match starts inside a character, nor in a grammar with skips inside a word.
    #[inline]
    fn can_start(&self, content: Content<'_>, at: usize) -> bool {
        let [before, after] = match content {
            Content::Text(text) if !text.is_char_boundary(at) => return false,
            _ if at == 0 || self.search.word_bounds.len() == 0 => return true,
            Content::Text(text) => [text[..at].chars().next_back(), text[at..].chars().next()]
                .map(|own| own.map_or(0, u32::from)),
            Content::Bytes(bytes) => [bytes[at - 1], bytes[at]].map(u32::from),
            Content::Words(_) | Content::Tokens(_) => return true,
        };
        !self.search.is_in_word(before) || !self.search.is_in_word(after)
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if let Some(general) = self.general.take() {
            general.states.put_back(&self.search.tables);
        }
    }
}

/// The end of the longest match, and how far it read.
#[inline]
fn longest_by_automaton(search: &Search, bytes: &[u8], start: usize) -> (Option<usize>, usize) {
    let (automaton, alphabet) = (&search.tables.automaton, &*search.tables.alphabet);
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
            return (end, at);
        };
        (state, at) = (next, at + 1);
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
