//! The input as a search reads it: symbol by symbol, or token by token.

use alloc::vec::Vec;
use core::hash::Hash;

use super::tables::Search;
use crate::input::Source;
use crate::lex::{Cursor, Lexer, Lookahead, Text};
use crate::limits::{Limit, Meter};
use crate::tables::Tables;
use crate::tables::cache::{InputId, StateCache};
use crate::tables::conditions::ConditionId;

/// A way on from a place: past a symbol, or past a skip if there is none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge<P> {
    pub(super) to: P,
    pub(super) input: Option<InputId>,
}

pub(super) trait Reader {
    /// All that decides what comes next. An edge always leads to a greater one.
    type Place: Copy + Ord + Hash;

    /// The place of a try that starts at the offset `at`. No later try starts before it.
    fn start(&mut self, at: usize) -> Self::Place;

    fn offset(place: Self::Place) -> usize;

    /// Appends the edges from `place`, and returns whether a match can end there.
    fn edges(
        &mut self,
        place: Self::Place,
        edges: &mut Vec<Edge<Self::Place>>,
        cache: &mut StateCache,
        meter: &mut Meter,
    ) -> Result<bool, Limit>;

    /// Whether the condition of `mark` holds at the offset `at`.
    fn holds(&mut self, mark: u32, at: usize, meter: &mut Meter) -> Result<bool, Limit>;
}

/// What a reader keeps from one match to the next.
#[derive(Default)]
pub(super) struct Buffers {
    classes: Vec<u32>,
    lookahead: Lookahead,
}

/// For a grammar with no lexer.
pub(super) struct Symbols<'a> {
    pub(super) search: &'a Search,
    pub(super) source: &'a dyn Source,
    pub(super) buffers: &'a mut Buffers,
}

impl Reader for Symbols<'_> {
    type Place = usize;

    fn start(&mut self, at: usize) -> usize {
        self.buffers.lookahead.forget_before(at);
        at
    }

    fn offset(place: usize) -> usize {
        place
    }

    #[inline]
    fn edges(
        &mut self,
        at: usize,
        edges: &mut Vec<Edge<usize>>,
        cache: &mut StateCache,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        if at < self.source.content().len() {
            let (tables, classes) = (&self.search.tables, &mut self.buffers.classes);
            classes.clear();
            let to = self.source.read(&tables.alphabet, at, classes);
            let input = Some(cache.input(tables, classes));
            meter.push(edges, Edge { to, input })?;
        }
        Ok(true)
    }

    #[inline]
    fn holds(&mut self, mark: u32, at: usize, meter: &mut Meter) -> Result<bool, Limit> {
        let condition = ConditionId(self.search.marks.get(mark as usize));
        let Some(conditions) = self.search.conditions.as_ref() else {
            return Ok(true);
        };
        let Buffers { classes, lookahead } = self.buffers;
        let Some(bytes) = self.source.content().bytes() else {
            let (holds, steps) = conditions.test(condition, self.source, at, classes);
            meter.spend(steps);
            return Ok(holds);
        };
        if lookahead.is_crowded() {
            lookahead.forget_before(at);
        }
        let holds = lookahead.holds(conditions, &Text::whole(bytes), condition, at, meter)?;
        Ok(holds == Some(true))
    }
}

/// For a grammar with a lexer.
pub(super) struct Tokens<'a, 'b> {
    pub(super) symbols: Symbols<'a>,
    pub(super) lexer: &'a mut Lexer<'b>,
}

impl Reader for Tokens<'_, '_> {
    type Place = Cursor;

    fn start(&mut self, at: usize) -> Cursor {
        self.lexer.memory.keep_from(at);
        Cursor::starting_at(self.symbols.start(at))
    }

    fn offset(place: Cursor) -> usize {
        place.at
    }

    fn edges(
        &mut self,
        cursor: Cursor,
        edges: &mut Vec<Edge<Cursor>>,
        cache: &mut StateCache,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        self.lexer.step(cursor, &|_| true, meter)?;
        let tables: &Tables = &self.symbols.search.tables;
        let classes = &mut self.symbols.buffers.classes;
        let key = |edge: &crate::lex::Edge| (edge.to, edge.token.is_some());
        for group in self
            .lexer
            .edges()
            .chunk_by(|one, next| key(one) == key(next))
        {
            let tokens = group.iter().filter_map(|edge| edge.token);
            classes.clear();
            classes.extend(
                tokens.map(|token| u32::from(tables.alphabet.byte_classes.get(token.lexeme()))),
            );
            let input = (!classes.is_empty()).then(|| cache.input(tables, classes));
            meter.push(
                edges,
                Edge {
                    to: group[0].to,
                    input,
                },
            )?;
        }
        // A match takes in the gap at its end, so it cannot end where only skips go on.
        Ok(edges.is_empty() || edges.iter().any(|edge| edge.input.is_some()))
    }

    fn holds(&mut self, mark: u32, at: usize, meter: &mut Meter) -> Result<bool, Limit> {
        self.symbols.holds(mark, at, meter)
    }
}
