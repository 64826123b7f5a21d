//! What one call is to parse, and its errors at a limit.

use core::ops::Range;

use super::tables::ParseTables;
use super::tokens::{Cursor, Tokens};
use crate::input::Source;
use crate::lex::Lookahead;
use crate::limits::{Limit, Meter};
use crate::report::error::{Cause, Error};
use crate::report::place::Place;
use crate::tables::Tables;
use crate::tables::conditions::ConditionId;

/// A limit, the offset where it was reached, and the written rule whose readings took the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overrun {
    pub(crate) limit: Limit,
    pub(crate) at: usize,
    pub(crate) culprit: Option<u32>,
}

/// One stretch of input, and the view of the grammar that it is derived in.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub(crate) view: &'a ParseTables,
    pub(crate) source: &'a dyn Source,
    /// Tests see the input outside these offsets too.
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// Whether the events are to include the tokens.
    pub(crate) keeps_lexemes: bool,
}

impl<'a> Job<'a> {
    pub fn whole(view: &'a ParseTables, source: &'a dyn Source) -> Self {
        Self::part(view, source, 0..source.content().len())
    }

    pub(crate) fn part(
        view: &'a ParseTables,
        source: &'a dyn Source,
        Range { start, end }: Range<usize>,
    ) -> Self {
        Self {
            view,
            source,
            start,
            end,
            keeps_lexemes: false,
        }
    }

    pub(crate) fn at_limit(
        self,
        tables: &Tables,
        Overrun { limit, at, culprit }: Overrun,
    ) -> Error {
        let error = Error::bare(
            tables,
            Place::START.after(self.source.content(), at),
            Cause::Limit(limit),
        );
        match culprit
            .map(|rule| self.view.names.get(rule as usize))
            .filter(|name| !name.is_empty())
        {
            Some(name) => error.with_message(alloc::format!(
                "{limit}; the work went into the many readings of the rule `{name}`"
            )),
            None => error,
        }
    }

    /// The error for a limit that was reached after all the input had been read.
    pub(crate) fn at_end(self, tables: &Tables, limit: Limit) -> Error {
        self.at_limit(
            tables,
            Overrun {
                limit,
                at: self.end,
                culprit: None,
            },
        )
    }

    /// The tokens and their first cursor, if the view has a lexer.
    pub(super) fn lexing(self) -> Option<(Tokens<'a>, Cursor)> {
        let (scanner, text) = (self.view.scanner.as_ref()?, self.source.content().bytes()?);
        let tokens = Tokens::new(scanner, text);
        let start = tokens.start();
        Some((tokens, start))
    }

    /// Whether a look-ahead holds at `offset`.
    pub(super) fn holds(
        self,
        condition: ConditionId,
        offset: usize,
        lookahead: &mut Lookahead,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let Some(conditions) = &self.view.conditions else {
            return Ok(false);
        };
        lookahead.forget_before(offset);
        let holds = lookahead.holds_in(conditions, self.source, condition, offset, meter)?;
        meter.check_work(offset, 0)?;
        Ok(holds)
    }
}
