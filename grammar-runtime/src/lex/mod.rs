//! The lexer: the one source of tokens for recognition, parsing, streams and searches.
//!
//! Which tokens start at a place depends only on the input and on a small [`Cursor`]. Nearly always
//! there is exactly one, and [`Lexer::fill`] gives a run of those. Where there are rivals, such as
//! `>` and `>>`, [`Lexer::step`] gives them all, and the caller follows as many as it likes.

mod attempt;
mod batches;
mod commanded;
mod commands;
mod cursor;
mod failures;
mod indentation;
mod interleaved;
mod jumps;
mod laying_out;
mod lookahead;
mod matcher;
mod quick;
mod scan;
mod simulation;
mod skips;
mod steps;
mod text;
pub mod token;

use alloc::vec::Vec;

use batches::Batches;
use commanded::Commanded;
pub(crate) use cursor::{Cursor, Edge};
use indentation::Line;
pub(crate) use indentation::{Change, Levels};
pub(crate) use lookahead::Lookahead;
pub(crate) use scan::Reach;
use scan::Scan;
pub(crate) use text::Text;

use crate::lex::token::Token;
use crate::limits::{Limit, Meter};
use crate::tables::scanner::{LexemeId, PatternId, Scanner};

/// What [`Lexer::step`] found beside its edges.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Step {
    /// Whether the edges depend on input yet to come. There are then none.
    pub(crate) needs_input: bool,
    /// Whether the input ends here, with no token left to give.
    pub(crate) can_end: bool,
    pub(crate) reach: Reach,
    /// What the line's indentation asks for here.
    pub(crate) change: Option<Change>,
}

/// What a lexer keeps between the pieces of a stream.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    scan: Scan,
    pub(crate) levels: Levels,
    commanded: Commanded,
    edges: Vec<Edge>,
    /// A batch with its `NEWLINE`, `INDENT` and `DEDENT` tokens.
    laid_out: Vec<Token>,
    /// What all of this has taken from the meter.
    bytes: usize,
}

impl Memory {
    /// Keeps what it has learnt of a piece that a stream has taken. `line_at` is given ascending
    /// offsets. If only one cursor is left, that frees what the others needed.
    pub(crate) fn settle(
        &mut self,
        only: Option<&mut Cursor>,
        line_at: impl FnMut(usize) -> usize,
    ) {
        self.levels.settle(line_at);
        if let Some(cursor) = only {
            cursor.layout.level = self.levels.keep_only(cursor.layout.level);
        }
    }

    /// Forgets what it has learnt since it was last settled, as that input is taken back.
    pub(crate) fn forget(&mut self) {
        self.scan.forget();
        self.levels.forget();
        self.commanded.forget();
    }

    /// Keeps what scans have learnt from the offset `at` on, for a caller that goes back there.
    pub(crate) fn keep_from(&mut self, at: usize) {
        self.scan.kept_from = Some(at);
    }

    /// Gives its bytes back to the `meter` that it took them from.
    pub(crate) fn release(self, meter: &mut Meter) {
        meter.bytes = meter.bytes.saturating_sub(self.bytes);
    }

    /// A copy, which has taken nothing from a meter yet.
    pub(crate) fn copy(&self) -> Self {
        Self {
            bytes: 0,
            ..self.clone()
        }
    }
}

/// Cuts a text into tokens.
pub(crate) struct Lexer<'a> {
    pub(crate) scanner: &'a Scanner,
    pub(crate) text: Text<'a>,
    pub(crate) memory: Memory,
    batches: Batches,
}

impl<'a> Lexer<'a> {
    /// With `vectors`, it may use vector instructions.
    #[inline]
    pub(crate) fn new(scanner: &'a Scanner, text: Text<'a>, vectors: bool) -> Self {
        Self {
            scanner,
            text,
            memory: Memory::default(),
            batches: Batches::new(vectors),
        }
    }

    /// Goes on with another text. What the `memory` holds must be true of that text too.
    pub(crate) fn switch_to(&mut self, text: Text<'a>) {
        self.text = text;
        self.batches.discard();
    }

    /// Moves the `cursor` past tokens that have no rival and end before the offset `limit`, and
    /// returns them. If there are none, the way on is [`step`](Self::step).
    ///
    /// It leaves out the rivals that no sentence could go on from.
    #[inline]
    pub(crate) fn fill(
        &mut self,
        cursor: &mut Cursor,
        limit: usize,
        meter: &mut Meter,
    ) -> Result<&[Token], Limit> {
        let Some(indentation) = &self.scanner.indentation else {
            return Ok(self.batches.next(self.scanner, &self.text, cursor, limit));
        };
        let before = meter.bytes;
        let result = self.lay_out(indentation, cursor, limit, meter);
        self.memory.bytes += meter.bytes - before;
        result.map(|()| &self.memory.laid_out[..])
    }

    /// Finds the [`edges`](Self::edges) from `cursor`: those past a skip, or failing that those
    /// past the lexemes that are wanted.
    pub(crate) fn step(
        &mut self,
        cursor: Cursor,
        is_wanted: &dyn Fn(LexemeId) -> bool,
        meter: &mut Meter,
    ) -> Result<Step, Limit> {
        let before = meter.bytes;
        self.memory.edges.clear();
        let step = self.find_edges(cursor, is_wanted, meter);
        self.memory.bytes += meter.bytes - before;
        meter.note_scanned(step.map_or(0, |step| step.reach.at));
        match step {
            Ok(Step {
                needs_input: false, ..
            }) => self.memory.edges.sort_unstable(),
            _ => self.memory.edges.clear(),
        }
        self.memory.edges.dedup();
        step
    }

    /// The edges that the last step found, ascending.
    pub(crate) fn edges(&self) -> &[Edge] {
        &self.memory.edges
    }

    /// The patterns that the last step could not decide, if it needs input. The caller must wait if
    /// it has a use for any of them, or if there are none.
    pub(crate) fn awaited(&self) -> &[PatternId] {
        &self.memory.scan.awaited
    }

    /// If there are several edges, drops those that no sentence can go on from. Errors need them,
    /// but verdicts and trees do not.
    pub(crate) fn drop_hopeless(&mut self) {
        let (scanner, text) = (self.scanner, &self.text);
        let has_hope = |edge: &Edge| {
            let next = text.class_at(&scanner.conditions.alphabet, edge.to.at);
            let token = edge.token.zip(next);
            token.is_none_or(|(token, (class, _))| scanner.followers.contains(token.id().0, class))
        };
        if self.memory.edges.len() > 1 {
            self.memory.edges.retain(has_hope);
        }
    }

    /// Drops the edges past a lexeme that `is_refused`.
    pub(crate) fn drop_refused(&mut self, mut is_refused: impl FnMut(LexemeId) -> bool) {
        let edges = &mut self.memory.edges;
        edges.retain(|edge| edge.token.is_none_or(|token| !is_refused(token.id())));
    }
}
