//! Handing out the quick table's tokens, for as long as the caller follows the table's guesses.
//!
//! Where several lexemes end together, such as a keyword and a name, the table notes a *contest*,
//! guesses the next mode and goes on. The caller settles the contest with a step. If it then comes
//! back in the mode that was guessed, the rest of the batch is still good.

use super::cursor::Cursor;
use super::quick::{Batch, Stretch};
use super::text::Text;
use crate::lex::token::{FIRST_LEXEME, Token};
use crate::tables::scanner::{LexemeId, ModeId, Scanner};

/// After a wrong guess, a batch has about this many bytes, and each later one twice as many. So
/// wrong guesses waste no more work than right ones have saved.
const LEAST_STRIDE: usize = 16;
const MOST_STRIDE: usize = 1 << 16;

pub(super) struct Batches {
    batch: Batch,
    /// How many of its tokens have been handed out.
    taken: usize,
    /// The offset and the mode from which the rest is good.
    place: Option<(usize, ModeId)>,
    stride: usize,
}

/// The mode after a token of a batch, unless that leaves the mode as it is: a line break does, and
/// so does every token in a batch of a lexer with commands.
#[inline(always)]
fn mode_after(scanner: &Scanner, token: Token) -> Option<ModeId> {
    if scanner.commands.is_some() {
        return None;
    }
    let index = u32::from(token.code.checked_sub(FIRST_LEXEME)?);
    match index.checked_sub(scanner.lexeme_count()) {
        Some(contest) => scanner.quick.contests.list(contest).next().map(ModeId),
        None => Some(scanner.lexeme(LexemeId(index)).mode),
    }
}

/// The lowest code of a contest.
#[inline(always)]
pub(super) fn first_contest(scanner: &Scanner) -> u16 {
    FIRST_LEXEME + scanner.lexeme_count() as u16
}

impl Batches {
    #[inline]
    pub(super) fn new(vectors: bool) -> Self {
        Self {
            batch: Batch::new(vectors),
            taken: 0,
            place: None,
            stride: MOST_STRIDE,
        }
    }

    pub(super) fn discard(&mut self) {
        self.place = None;
    }

    #[inline(always)]
    pub(super) fn rest(&self) -> &[Token] {
        &self.batch.tokens()[self.taken..]
    }

    /// Makes the rest of the batch start at `cursor`. Returns false if it has no token there.
    #[inline(always)]
    pub(super) fn prepare(
        &mut self,
        scanner: &Scanner,
        text: &Text<'_>,
        cursor: &mut Cursor,
        limit: usize,
    ) -> bool {
        loop {
            let is_good = self.place == Some((cursor.at, cursor.mode));
            if is_good && !self.rest().is_empty() {
                return true;
            }
            if is_good && self.batch.resume_at > cursor.at {
                self.move_to(cursor, self.batch.resume_at, cursor.mode);
            }
            if (is_good && !self.batch.is_full) || cursor.at >= limit.min(text.end()) {
                return false;
            }
            self.stride = if self.place.is_some() && !self.rest().is_empty() {
                LEAST_STRIDE
            } else {
                MOST_STRIDE.min(2 * self.stride)
            };
            let (part, base) = text.part_at(cursor.at);
            let stretch = Stretch {
                text: &part[..part.len().min(limit - base)],
                base,
                from: cursor.at - base,
                stride: self.stride,
            };
            self.batch.fill(scanner, stretch, cursor.mode);
            (self.taken, self.place) = (0, Some((cursor.at, cursor.mode)));
        }
    }

    #[inline(always)]
    fn move_to(&mut self, cursor: &mut Cursor, at: usize, mode: ModeId) {
        if at != cursor.at {
            (cursor.at, cursor.empties) = (at, 0);
        }
        cursor.mode = mode;
        self.place = Some((at, mode));
    }

    /// Hands out `count` tokens, and moves the `cursor` to the next one.
    #[inline(always)]
    pub(super) fn take(&mut self, count: usize, cursor: &mut Cursor, mode: ModeId) {
        self.taken += count;
        let next = self.rest().first();
        self.move_to(
            cursor,
            next.map_or(self.batch.resume_at, |next| next.start),
            mode,
        );
    }

    /// The tokens from `cursor` up to the next contest, for a grammar with no indentation.
    #[inline]
    pub(super) fn next(
        &mut self,
        scanner: &Scanner,
        text: &Text<'_>,
        cursor: &mut Cursor,
        limit: usize,
    ) -> &[Token] {
        if !self.prepare(scanner, text, cursor, limit) {
            return &[];
        }
        let (rest, first) = (self.rest(), self.taken);
        let contest = match scanner.quick.contests.len() {
            0 => None,
            _ => rest
                .iter()
                .position(|token| token.code >= first_contest(scanner)),
        };
        let count = contest.unwrap_or(rest.len());
        let last = rest[..count].last();
        let mode = last.and_then(|&last| mode_after(scanner, last));
        self.take(count, cursor, mode.unwrap_or(cursor.mode));
        &self.batch.tokens()[first..first + count]
    }

    /// If the next token is a contest that starts at `cursor`, hands out its end and its lexemes.
    #[inline]
    pub(super) fn take_contest<'a>(
        &mut self,
        scanner: &'a Scanner,
        cursor: Cursor,
    ) -> Option<(usize, impl Iterator<Item = LexemeId> + use<'a>)> {
        let is_good = self.place == Some((cursor.at, cursor.mode));
        let token = *self
            .rest()
            .first()
            .filter(|token| is_good && token.start == cursor.at)?;
        let contest = token.code.checked_sub(first_contest(scanner))?;
        let mut list = scanner.quick.contests.list(contest.into());
        self.taken += 1;
        self.place = list.next().map(|guess| (token.end, ModeId(guess)));
        Some((token.end, list.map(LexemeId)))
    }
}
