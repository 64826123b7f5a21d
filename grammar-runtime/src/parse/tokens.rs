//! Where both parsers get their tokens.

use alloc::vec::Vec;

use crate::lex::token::Token;
pub(super) use crate::lex::{Cursor, Edge};
use crate::lex::{Lexer, Text};
use crate::limits::{Limit, Meter};
use crate::tables::scanner::Scanner;

/// In place of the range of a token that is part of a gap which the rules spell out.
const IN_GAP: [u32; 2] = [u32::MAX, 0];

/// The tokens of one input.
pub(super) struct Tokens<'a> {
    lexer: Lexer<'a>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(scanner: &'a Scanner, text: &'a [u8]) -> Self {
        let lexer = Lexer::new(scanner, Text::whole(text), true);
        Self { lexer }
    }

    pub(super) fn start(&self) -> Cursor {
        Cursor::START
    }

    /// The offset of `cursor` in the text.
    pub(super) fn offset(&self, cursor: Cursor) -> usize {
        cursor.at
    }

    /// Moves `cursor` past a batch of tokens that have no rivals. If there are none, the way on is
    /// [`step`](Self::step).
    pub(super) fn fill(
        &mut self,
        cursor: &mut Cursor,
        meter: &mut Meter,
    ) -> Result<&[Token], Limit> {
        self.lexer.fill(cursor, usize::MAX, meter)
    }

    /// Gives the lexer's memory back to `meter`.
    pub(super) fn release(&mut self, meter: &mut Meter) {
        core::mem::take(&mut self.lexer.memory).release(meter);
    }

    /// Lists the `edges` from `cursor`: those of its gap, or failing any, those of the lexemes that
    /// are wanted. Returns whether the input can end there.
    pub(super) fn step(
        &mut self,
        cursor: Cursor,
        is_wanted: &dyn Fn(u32) -> bool,
        edges: &mut Vec<Edge>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        edges.clear();
        let step = self
            .lexer
            .step(cursor, &|lexeme| is_wanted(lexeme.0), meter)?;
        self.lexer.drop_hopeless();
        meter.reserve(edges, self.lexer.edges().len())?;
        edges.extend_from_slice(self.lexer.edges());
        Ok(step.can_end)
    }
}

/// The range that events give `token`, once [`close_gaps`] has run.
#[inline(always)]
pub(super) fn range_of(scanner: &Scanner, token: Token) -> [u32; 2] {
    if scanner.lexeme(token.id()).is_in_gap {
        IN_GAP
    } else {
        [token.start as u32, token.end as u32]
    }
}

/// Adds the [`range_of`] each token of a batch. There must be room.
#[inline(always)]
pub(super) fn add_ranges(scanner: &Scanner, tokens: &[Token], ranges: &mut Vec<[u32; 2]>) {
    if !scanner.has_spelt_gaps {
        ranges.extend(tokens.iter().map(|it| [it.start as u32, it.end as u32]));
    } else {
        ranges.extend(tokens.iter().map(|&token| range_of(scanner, token)));
    }
}

/// Gives the tokens in gaps the start of the next real one and the end of the last.
pub(super) fn close_gaps(ranges: &mut [[u32; 2]]) {
    // Most input has none, and a loop with no early exit can use vectors.
    let has_gaps = ranges
        .iter()
        .fold(false, |found, range| found | (range[0] == IN_GAP[0]));
    if !has_gaps {
        return;
    }
    for index in 1..ranges.len() {
        ranges[index][1] = ranges[index][1].max(ranges[index - 1][1]);
    }
    for index in (1..ranges.len()).rev() {
        ranges[index - 1][0] = ranges[index - 1][0].min(ranges[index][0]);
    }
}
