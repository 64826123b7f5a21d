//! One possible repair: how it is written, and how likely it is before the recognizer has seen it.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::ngrams::{Bits, NgramModel, log2};
use super::terminals::{Terminals, UNKNOWN, might_merge};
use super::tokens::Token;
use super::window::{CONTEXT, Window};
use crate::report::edit::{Edit, Inserted};
use crate::tables::roles::{Role, TerminalId};

// People most often forget a separator or a closer, or leave one over. A token whose text varies,
// such as a name, is rarely forgotten, and deleting one loses the most. The other tokens, such as
// keywords, are *fixed*.
const INSERT_PUNCTUATION: Bits = 0.0;
const INSERT_FIXED: Bits = 3.0;
const INSERT_VARIABLE: Bits = 7.0;
const DELETE_PUNCTUATION: Bits = 4.0;
const DELETE_FIXED: Bits = 7.0;
const DELETE_VARIABLE: Bits = 12.0;
/// The cost of deleting a token that is the same as the one before it.
const DELETE_REPEATED: Bits = 3.0;
/// The cost of replacing a token with one that is spelt almost the same.
const MISSPELLING: Bits = 2.0;
/// Most mistakes are noticed at once, so each doubling of an edit's distance from the error costs
/// this much.
const DISTANCE: Bits = 1.5;
/// Beyond this many tokens, the distance adds no more cost.
const FURTHEST: usize = 15;
/// The part of an n-gram cost that is above this counts only for a quarter.
const UNUSUAL: Bits = 5.0;

/// Where new tokens go in the gap between two old ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// Straight after the token before.
    Left,
    /// Where the next token starts, or in place of the tokens that are removed.
    Right,
}

/// A possible repair, both as edits of the text and as a change to the window's tokens.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    /// The edits of the text, in order. There is at least one.
    pub(super) edits: Vec<Edit>,
    /// The indices of the window's tokens that it takes out.
    pub(super) removed: Range<usize>,
    /// The tokens that it puts in their place.
    pub(super) inserted: Vec<Token>,
    pub(super) cost: Bits,
}

impl Candidate {
    /// The offset after its last edit.
    pub(super) fn end(&self) -> usize {
        self.edits.last().map_or(0, |edit| edit.range.end)
    }
}

/// Makes the candidates for one error.
#[derive(Clone, Copy)]
pub(super) struct Editor<'a> {
    pub(super) terminals: Terminals<'a>,
    pub(super) window: &'a Window,
    pub(super) model: &'a NgramModel,
    /// The input, or nothing if it is words or tokens.
    pub(super) bytes: &'a [u8],
    /// Whether those bytes are UTF-8, which an edit must keep them.
    pub(super) is_text: bool,
}

impl Editor<'_> {
    pub(super) fn delete(self, removed: Range<usize>) -> Candidate {
        self.replace(removed, &[], Side::Right)
    }

    pub(super) fn insert(self, index: usize, new: &[TerminalId], side: Side) -> Candidate {
        self.replace(index..index, new, side)
    }

    /// The candidate that replaces the tokens at the indices `removed` with the `new` terminals.
    pub(super) fn replace(
        self,
        removed: Range<usize>,
        new: &[TerminalId],
        side: Side,
    ) -> Candidate {
        let (window, old) = (self.window, &self.window.tokens[removed.clone()]);
        let start = window.start(removed.start);
        let mut range = start..old.last().map_or(start, |last| last.end);
        // When the first tokens of a line are removed, the blanks after them must go too. Otherwise
        // they would become indentation.
        let clears_line_start = old.first().is_some_and(|first| first.starts_line)
            && (new.is_empty() || side == Side::Left);
        if let Some(next) = window
            .tokens
            .get(removed.end)
            .filter(|next| !next.starts_line)
            && clears_line_start
            && self.terminals.layout().is_some()
        {
            range.end = next.start;
        }
        let at = match side {
            Side::Left => window.gap_start(removed.start),
            Side::Right => start,
        };
        let edit = |range: Range<usize>, new: &[TerminalId]| {
            let inserted = self.write(new, removed.start, &range, might_merge);
            Edit::new(range, inserted)
        };
        let edits = match (at == start, old.is_empty()) {
            (true, _) => vec![edit(range, new)],
            (false, true) => vec![edit(at..at, new)],
            (false, false) => vec![edit(at..at, new), edit(range, &[])],
        };
        let neighbour = match side {
            Side::Left => window.tokens[..removed.start].last(),
            Side::Right => window.tokens.get(removed.start),
        };
        let token = |(number, &terminal): (usize, &TerminalId)| Token {
            start: at,
            end: at,
            terminal,
            indent: neighbour.map_or(0, |neighbour| neighbour.indent),
            starts_line: number == 0
                && side == Side::Right
                && neighbour.is_some_and(|it| it.starts_line),
        };
        let distance = window.error.saturating_sub(removed.end).min(FURTHEST);
        Candidate {
            cost: self.cost_of_change(&removed, new) + DISTANCE * log2(1.0 + distance as f32),
            inserted: new.iter().enumerate().map(token).collect(),
            edits,
            removed,
        }
    }

    /// The candidate that joins the token at `index` to the one before, if together they spell one
    /// of `all`, as `else if` spells `elseif`.
    pub(super) fn join(self, index: usize, all: &[TerminalId]) -> Option<Candidate> {
        let pair = index.checked_sub(1).filter(|&at| at >= self.window.first)?..index + 1;
        let text = |token: &Token| self.bytes.get(token.start..token.end).unwrap_or_default();
        let joined = self
            .window
            .tokens
            .get(pair.clone())?
            .iter()
            .flat_map(text)
            .copied();
        let spells = |&&one: &&TerminalId| self.terminals.repairs.text(one).eq(joined.clone());
        let candidate = self.replace(pair, &[*all.iter().find(spells)?], Side::Right);
        Some(Candidate {
            cost: MISSPELLING,
            ..candidate
        })
    }

    /// A candidate that edits text and need not cover whole tokens. The costs for tokens do not
    /// apply to it, so the caller gives its `cost`.
    pub(super) fn rewrite(self, range: Range<usize>, text: &[u8], cost: Bits) -> Candidate {
        let tokens = &self.window.tokens;
        let index = tokens.partition_point(|token| token.end <= range.start);
        let index = index.max(self.window.first);
        let inserted = Inserted::from(text);
        Candidate {
            edits: vec![Edit::new(range, inserted)],
            removed: index..index,
            inserted: Vec::new(),
            cost,
        }
    }

    /// Whether an edit may start or end at this offset, which is not so inside a character.
    pub(super) fn starts_symbol(self, at: usize) -> bool {
        !self.is_text || self.bytes.get(at).is_none_or(|byte| byte & 0xC0 != 0x80)
    }

    pub(super) fn is_punctuation(self, terminal: TerminalId) -> bool {
        self.terminals.has(terminal, Role::Separator) || self.terminals.has(terminal, Role::Closer)
    }

    fn cost_of_change(self, removed: &Range<usize>, new: &[TerminalId]) -> Bits {
        let (before, old) = self.window.tokens[..removed.end].split_at(removed.start);
        let text = |token: &Token| self.bytes.get(token.start..token.end);
        if let (Some(last), [old], []) = (before.last(), old, new)
            && text(old).is_some_and(|own| Some(own) == text(last))
        {
            return DELETE_REPEATED;
        }
        if let ([old], &[new]) = (old, new)
            && self.is_misspelling(old.start..old.end, new)
        {
            return MISSPELLING;
        }
        let by_role = |terminal: TerminalId, [punctuation, fixed, variable]: [Bits; 3]| {
            if self.is_punctuation(terminal) || terminal == UNKNOWN {
                punctuation
            } else if self.terminals.has(terminal, Role::Variable) {
                variable
            } else {
                fixed
            }
        };
        let deletion = [DELETE_PUNCTUATION, DELETE_FIXED, DELETE_VARIABLE];
        let insertion = [INSERT_PUNCTUATION, INSERT_FIXED, INSERT_VARIABLE];
        let deleted = old.iter().map(|token| by_role(token.terminal, deletion));
        deleted
            .chain(new.iter().map(|&new| by_role(new, insertion)))
            .sum()
    }

    /// Whether the text at `old` and that of `new` differ only by one letter or by the order of
    /// two, and have some letters in common.
    fn is_misspelling(self, old: Range<usize>, new: TerminalId) -> bool {
        let Some(old) = self.bytes.get(old) else {
            return false;
        };
        let text: Vec<u8> = self.terminals.repairs.text(new).collect();
        let same = |pair: &(&u8, &u8)| pair.0.eq_ignore_ascii_case(pair.1);
        let head = old.iter().zip(&text).take_while(same).count();
        let (old, new_rest) = (&old[head..], &text[head..]);
        let tail = old
            .iter()
            .rev()
            .zip(new_rest.iter().rev())
            .take_while(same)
            .count();
        let differs_little = match (&old[..old.len() - tail], &new_rest[..new_rest.len() - tail]) {
            ([one, two], [first, second]) => (one, two) == (second, first),
            (old, new) => old.len() <= 1 && new.len() <= 1,
        };
        let in_common = if self.terminals.has(new, Role::Keyword) {
            2
        } else {
            1
        };
        differs_little && head + tail >= in_common && !self.terminals.has(new, Role::Variable)
    }

    /// How much less likely the n-gram model finds the tokens round `candidate` once it is applied.
    /// The cost is negative if they become likelier.
    pub(super) fn ngram_cost(self, candidate: &Candidate) -> Bits {
        let (window, removed) = (self.window, candidate.removed.clone());
        let shown =
            removed.start.saturating_sub(CONTEXT)..window.tokens.len().min(removed.end + CONTEXT);
        let cost = |new: &[Token]| {
            self.model
                .cost(window.edited(self.terminals, shown.clone(), removed.clone(), new))
        };
        let mut after = cost(&candidate.inserted);
        // Its author may have meant a closer to have a line of its own, or a separator to start
        // one.
        if let (&[new], Some(&next)) = (&candidate.inserted[..], window.tokens.get(removed.end))
            && self.is_punctuation(new.terminal)
            && next.starts_line
        {
            let start = if self.terminals.has(new.terminal, Role::Closer) {
                new.start
            } else {
                next.start
            };
            let terminal = new.terminal;
            after = after.min(cost(&[Token {
                start,
                terminal,
                ..next
            }]));
        }
        let before = self.model.cost(window.tokens[shown].iter().copied());
        let change = self.model.weight() * (after - before);
        // A high cost is damped, because the model may never have seen the right form. That happens
        // when an input has the same mistake everywhere.
        change.min(UNUSUAL + (change - UNUSUAL) / 4.0)
    }
}
