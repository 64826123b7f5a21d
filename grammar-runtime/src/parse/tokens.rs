//! Where both parsers get their tokens: from the lexer, or from a list that is given.

use alloc::vec::Vec;

use crate::limits::{Limit, Meter};
use crate::scan::exact::{Scan, Text};
use crate::scan::quick::Batch;
use crate::tables::scanner::Scanner;
use crate::token::{Emit, Token};

/// In place of the range of a token that is part of a gap which the rules spell out.
const IN_GAP: [u32; 2] = [u32::MAX, 0];

/// A place between two tokens, with all that is needed to go on from it. A later one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cursor {
    /// In the text, or in the list of tokens if one is given.
    offset: usize,
    gap: Option<u32>,
}

/// A way on from a cursor: past a token, or past a stretch of gap if there is none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) token: Option<Token>,
    pub(super) to: Cursor,
}

/// The tokens of one input.
pub(super) struct Tokens<'a> {
    scanner: &'a Scanner,
    text: &'a [u8],
    given: Option<&'a [Token]>,
    batch: Batch,
    scan: Scan,
}

/// The token of `lexeme` between two offsets.
pub(crate) fn token(lexeme: u32, start: usize, end: usize) -> Token {
    let code = Emit::Lexeme(lexeme).encode();
    Token { code, start, end }
}

impl<'a> Tokens<'a> {
    /// If tokens are `given`, the text is not read.
    pub(super) fn new(scanner: &'a Scanner, text: &'a [u8], given: Option<&'a [Token]>) -> Self {
        Self {
            scanner,
            text,
            given,
            batch: Batch::new(true),
            scan: Scan::default(),
        }
    }

    pub(super) fn start(&self) -> Cursor {
        let gap = self.scanner.first_gap;
        Cursor { offset: 0, gap }
    }

    /// The offset of `cursor` in the text.
    pub(super) fn offset(&self, cursor: Cursor) -> usize {
        match self.given.map(|given| given.get(cursor.offset)) {
            None => cursor.offset,
            Some(Some(next)) => next.start,
            Some(None) => self.text.len(),
        }
    }

    /// Moves `cursor` past a batch of tokens that have no rivals. The flag says whether another
    /// batch may follow at once; if not, [`step`](Self::step) is next.
    pub(super) fn fill(&mut self, cursor: &mut Cursor) -> (&[Token], bool) {
        if self.given.is_some() || cursor.gap != self.scanner.first_gap {
            return (&[], false);
        }
        self.batch.fill(self.scanner, self.text, cursor.offset);
        cursor.offset = self.batch.resume_at;
        (self.batch.tokens(), self.batch.is_full)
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
        if let Some(given) = self.given {
            let (next, offset) = (given.get(cursor.offset), cursor.offset + 1);
            if let Some(&next) = next.filter(|next| is_wanted(next.lexeme() as u32)) {
                let (token, to) = (Some(next), Cursor { offset, ..cursor });
                meter.push(edges, Edge { token, to })?;
            }
            return Ok(next.is_none());
        }
        let (bytes, is_complete) = (self.text, true);
        self.scan.restart(cursor.offset, cursor.gap);
        self.scan
            .run(self.scanner, Text { bytes, is_complete }, is_wanted);
        meter.spend(core::mem::take(&mut self.scan.steps));
        self.scan.drop_hopeless(self.scanner, bytes);
        meter.reserve(edges, self.scan.edges.len())?;
        edges.extend(self.scan.edges.iter().map(|edge| {
            let (offset, gap) = (edge.end, edge.gap);
            Edge {
                token: (edge.lexeme).map(|lexeme| token(lexeme, cursor.offset, offset)),
                to: Cursor { offset, gap },
            }
        }));
        Ok(cursor.offset == bytes.len())
    }
}

/// The range that events give `token`, once [`close_gaps`] has run.
#[inline(always)]
pub(super) fn range_of(scanner: &Scanner, token: Token) -> [u32; 2] {
    if scanner.lexeme(token.lexeme() as u32).is_in_gap {
        IN_GAP
    } else {
        [token.start as u32, token.end as u32]
    }
}

/// Adds the [`range_of`] each token of a batch. There must be room.
#[inline(always)]
pub(super) fn add_ranges(scanner: &Scanner, tokens: &[Token], ranges: &mut Vec<[u32; 2]>) {
    // A batch has no token of a gap unless the rules spell out every gap.
    if scanner.first_gap.is_some() && tokens.len() > 1 {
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
