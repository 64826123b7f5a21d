//! Cutting the input into the leaves of a lossless tree: its tokens and skips, or with no lexer its
//! symbols.

use alloc::vec::Vec;
use core::ops::Range;

use super::branches::Branches;
use crate::input::Content;
use crate::lex::{Lexer, Text};
use crate::limits::{Limit, Meter};
use crate::parse::events::TokenLog;
use crate::tables::kinds::Kinds;
use crate::tables::scanner::{LexemeId, ModeId, PatternId, Scanner};

/// The input, from the first place that no leaf covers yet.
pub(super) struct Pieces<'a> {
    content: Content<'a>,
    at: u32,
    tokens: Option<Tokens<'a>>,
}

/// The tokens that the parser read. The skips are what lies between them, and are lexed again.
struct Tokens<'a> {
    kinds: &'a Kinds,
    input: &'a [u8],
    log: &'a TokenLog,
    /// The index of the first token that may still be to come.
    next: usize,
    lexer: Lexer<'a>,
    skips: Vec<(Option<PatternId>, Range<usize>)>,
}

impl<'a> Pieces<'a> {
    /// Starts at the beginning of `content`. If there is a `scanner`, the `log` must have recorded
    /// each token's lexeme.
    pub(super) fn new(
        content: Content<'a>,
        kinds: &'a Kinds,
        scanner: Option<&'a Scanner>,
        log: &'a TokenLog,
    ) -> Self {
        let bytes = match content {
            Content::Text(text) => text.as_bytes(),
            Content::Bytes(bytes) => bytes,
            _ => &[],
        };
        let tokens = scanner.map(|scanner| Tokens {
            kinds,
            input: bytes,
            log,
            next: 0,
            lexer: Lexer::new(scanner, Text::whole(bytes), true),
            skips: Vec::new(),
        });
        Self {
            content,
            at: 0,
            tokens,
        }
    }

    pub(super) fn at(&self) -> u32 {
        self.at
    }

    pub(super) fn end(&self) -> u32 {
        self.content.len() as u32
    }

    /// About how many leaves it will add.
    pub(super) fn size_hint(&self) -> usize {
        match &self.tokens {
            Some(tokens) => tokens.log.ranges.len() * 3 / 2,
            None => self.content.len() / 2,
        }
    }

    /// Notes that a leaf covers the input up to the offset `end`.
    pub(super) fn pass(&mut self, end: u32) {
        self.at = end;
    }

    /// Adds leaves up to the offset `end`. All but skips get the code `literal`.
    pub(super) fn add_leaves(
        &mut self,
        end: u32,
        literal: u32,
        branches: &mut Branches,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        while self.at < end {
            let [start, next] = match (&mut self.tokens, self.content) {
                (Some(tokens), _) => tokens.first_after(self.at),
                (None, Content::Text(text)) => {
                    let next = text.ceil_char_boundary(self.at as usize + 1);
                    [self.at, next as u32]
                }
                (None, _) => [self.at, self.at + 1],
            };
            if let Some(tokens) = self.tokens.as_mut().filter(|_| self.at < start) {
                tokens.add_skips([self.at, start], branches, meter)?;
                self.at = start;
            } else {
                branches.push(literal, [start, next], 1, meter)?;
                self.at = next;
            }
        }
        Ok(())
    }
}

impl Tokens<'_> {
    /// The range of the first token that ends after the offset `at`. The log's last token is empty,
    /// and at the end of the input.
    #[inline(always)]
    fn first_after(&mut self, at: u32) -> [u32; 2] {
        while self.log.ranges[self.next][1] <= at {
            self.next += 1;
        }
        self.log.ranges[self.next]
    }

    /// Adds a leaf for each skip in `gap`, which ends where the next token starts.
    fn add_skips(
        &mut self,
        gap: [u32; 2],
        branches: &mut Branches,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let scanner = self.lexer.scanner;
        let before = self.next.checked_sub(1).map(|last| self.log.lexemes[last]);
        let mode = before.map_or(ModeId::FIRST, |lexeme| {
            scanner.lexeme(LexemeId(lexeme)).mode
        });
        let range = gap[0] as usize..gap[1] as usize;
        let (first, mut at) = (branches.len(), range.start);
        while let Some((pattern, end)) = self.lexer.plain_skip(mode, self.input, at..range.end) {
            let code = self.kinds.skips.get(pattern.0 as usize);
            branches.push(code, [at as u32, end as u32], 1, meter)?;
            if end == range.end {
                return Ok(());
            }
            at = end;
        }
        branches.truncate(first);
        // Where two grammars meet, the gap may be that of the one which comes after it.
        let others = scanner.modes().filter(|_| scanner.has_spelt_gaps);
        for mode in [mode].into_iter().chain(others) {
            self.lexer
                .skips(mode, range.clone(), &mut self.skips, meter)?;
            if !matches!(self.skips[..], [(None, _)]) {
                break;
            }
        }
        for (pattern, range) in &self.skips {
            let code = pattern.map_or(self.kinds.space, |id| self.kinds.skips.get(id.0 as usize));
            branches.push(code, [range.start as u32, range.end as u32], 1, meter)?;
        }
        Ok(())
    }
}
