//! The repairs that are worth trying at an error.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::candidate::{Candidate, Editor, Side};
use super::ngrams::Bits;
use super::terminals::{UNKNOWN, is_in_word};
use super::window::misfits;
use super::writing::INDENT;
use crate::tables::roles::{Role, TerminalId};

/// A mistake is often noticed a few tokens late. Any token this near may be edited.
const NEAR_TOKENS: usize = 12;
/// A bracket may be put in or taken out anywhere on the error's line, up to this many tokens back.
const LINE_TOKENS: usize = 64;
/// At most this many misfit lines, earlier closers or margins are tried as the cause of one error.
const MOST_SUSPECTS: usize = 24;
/// How many terminals are tried away from the error itself, the input's most frequent first.
const MOST_USUAL: usize = 48;
/// The most tokens that one candidate removes, short of skipping.
const LONGEST_RUN: usize = 4;
/// How many tokens before the error are searched for a string that lacks a quote.
const QUOTE_TOKENS: usize = 1024;
/// How many lines with an odd number of quotes are tried.
const MOST_QUOTED_LINES: usize = 3;
/// How many bytes on each side of that string's start may be edited.
const QUOTE_REACH: usize = 160;

/// The cost of changing a line's indentation.
const LAYOUT: Bits = 1.0;
/// An odd quote is almost surely the mistake, so mending it beats any edit of tokens.
const QUOTE: Bits = -6.0;
/// The further cost of a quote where a string would seldom start or end.
const ODDLY_PLACED: Bits = 4.0;
/// The cost of editing one character, with no regard for tokens.
const CHARACTER: Bits = 13.0;

impl Editor<'_> {
    /// The index of the first token that any candidate but a [`far`](Self::far) one may edit.
    pub(super) fn near_start(self) -> usize {
        let window = self.window;
        let line_before = window
            .line(window.error)
            .start
            .saturating_sub(1)
            .max(window.first);
        let start = window.line(line_before).start.min(self.nearest().start);
        start.max(window.error.saturating_sub(LINE_TOKENS))
    }

    /// The indices of the tokens that are near enough to the error for any edit to be tried.
    fn nearest(self) -> Range<usize> {
        let window = self.window;
        window.error.saturating_sub(NEAR_TOKENS).max(window.first)..window.error + 1
    }

    /// Those of `all` that are worth trying anywhere.
    pub(super) fn usual(self, all: &[TerminalId]) -> Vec<TerminalId> {
        let mut usual = all.to_vec();
        usual.sort_by_key(|&one| Reverse((self.is_punctuation(one), self.model.times(one.0))));
        usual.truncate(MOST_USUAL);
        usual
    }

    /// Adds every edit of one token near the error to `found`, the nearest first.
    pub(super) fn near(self, all: &[TerminalId], found: &mut Vec<Candidate>) {
        let (window, usual) = (self.window, self.usual(all));
        for index in (self.near_start()..=window.error).rev() {
            let is_near = self.nearest().contains(&index);
            let old = window.tokens.get(index);
            let is_worthwhile = |terminal: TerminalId| {
                is_near || self.is_punctuation(terminal) || self.terminals.is_opener(terminal)
            };
            if old.is_some_and(|old| is_worthwhile(old.terminal)) {
                found.push(self.delete(index..index + 1));
            }
            if index > self.near_start() {
                found.extend(self.join(index, all));
            }
            let terminals = if index + 1 >= window.error {
                all
            } else {
                &usual
            };
            for &new in terminals.iter().filter(|&&new| is_worthwhile(new)) {
                found.push(self.insert(index, &[new], Side::Left));
                if old.is_some_and(|old| old.starts_line) {
                    found.push(self.insert(index, &[new], Side::Right));
                }
                if is_near && old.is_some() {
                    found.push(self.replace(index..index + 1, &[new], Side::Right));
                }
            }
        }
    }

    /// Edits of brackets before the near tokens. A missing closer is noticed only at the end of
    /// all that holds it, and only the indentation shows where it belongs.
    pub(super) fn far(self, all: &[TerminalId]) -> Vec<Candidate> {
        let (window, terminals) = (self.window, self.terminals);
        let far = window.first..self.near_start();
        let brackets = window.brackets_before(terminals, far.start);
        let tokens = window.tokens[far.clone()].iter().copied();
        let (mut suspects, mut blamed) = (Vec::new(), Vec::new());
        for (number, open) in misfits(terminals, brackets, tokens) {
            // Once a bracket's lines stop fitting, they seldom fit again.
            if !blamed
                .iter()
                .rev()
                .take(MOST_SUSPECTS)
                .any(|&at| at == open.at.start)
            {
                blamed.push(open.at.start);
                suspects.push((far.start + number, open));
            }
        }
        let mut candidates = Vec::new();
        for &(index, open) in suspects.iter().rev().take(MOST_SUSPECTS) {
            candidates.push(self.insert(index, &[open.due], Side::Left));
            let opener = window
                .tokens
                .partition_point(|token| token.start < open.at.start);
            candidates.extend(self.join(opener, all));
            let is_closer = window.tokens[index].terminal == open.due;
            let deleted = [
                far.contains(&opener).then_some(opener),
                is_closer.then_some(index),
            ];
            candidates.extend(
                deleted
                    .into_iter()
                    .flatten()
                    .map(|at| self.delete(at..at + 1)),
            );
        }
        if let Some(found) = window.tokens.get(window.error)
            && terminals.has(found.terminal, Role::Closer)
        {
            let same = far
                .rev()
                .filter(|&at| window.tokens[at].terminal == found.terminal);
            candidates.extend(same.take(MOST_SUSPECTS).map(|at| self.delete(at..at + 1)));
        }
        candidates
    }

    /// Adds the edits of two or more neighbouring tokens at the error to `found`. The `possible`
    /// terminals are those that the grammar allows there.
    pub(super) fn runs(
        self,
        all: &[TerminalId],
        possible: &[TerminalId],
        found: &mut Vec<Candidate>,
    ) {
        let (window, usual) = (self.window, self.usual(all));
        for len in 2..=LONGEST_RUN {
            let starts = window.error.saturating_sub(len).max(window.first)..=window.error;
            for start in starts
                .rev()
                .filter(|start| start + len <= window.tokens.len())
            {
                found.push(self.delete(start..start + len));
            }
        }
        let line = window.line(window.error);
        if line.start >= self.near_start() && line.len() > LONGEST_RUN {
            found.push(self.delete(line));
        }
        for &first in possible {
            for &second in &usual {
                found.push(self.insert(window.error, &[first, second], Side::Left));
            }
        }
    }

    /// The candidates that put in a prefix of the `completion`, and then skip `len` tokens at the
    /// error.
    pub(super) fn skips(self, completion: &[TerminalId], len: usize) -> Vec<Candidate> {
        let removed = self.window.error..self.window.error + len;
        let counts = usize::from(len == 0)..=completion.len();
        counts
            .filter(|_| removed.end <= self.window.tokens.len())
            .map(|count| self.replace(removed.clone(), &completion[..count], Side::Left))
            .collect()
    }

    /// Edits of the white space on the error's line and the one before, which matter where the
    /// grammar reads line breaks and indentation.
    pub(super) fn layout(self, found: &mut Vec<Candidate>) {
        let (window, near) = (self.window, self.near_start());
        let last = window.error.min(window.tokens.len().saturating_sub(1));
        let starts_line = |&index: &usize| window.tokens[index].starts_line;
        if self.bytes.is_empty() || last < near || window.tokens.is_empty() {
            return;
        }
        // A line could have the margin of the next, that of an open block, or a deeper one.
        let next = (last + 1..window.tokens.len()).find(starts_line);
        let mut margins: Vec<Vec<u8>> =
            Vec::from_iter(next.map(|at| self.bytes[self.margin(at)].into()));
        margins.extend(self.margins(last).into_iter().take(MOST_SUSPECTS));
        let deeper: Vec<Vec<u8>> = margins
            .iter()
            .take(3)
            .map(|base| [base, INDENT].concat())
            .collect();
        margins.extend(deeper.into_iter().chain([Vec::new()]));
        for index in (near..=last).rev().filter(starts_line).take(2) {
            let old = self.margin(index);
            for new in margins.iter().filter(|_| old.start >= window.floor) {
                let cost = LAYOUT + new.len().abs_diff(old.len()) as f32 / 8.0;
                found.push(self.rewrite(old.clone(), new, cost));
            }
        }
        for index in self
            .nearest()
            .rev()
            .filter(|&index| index <= last && index >= near)
            .take(2)
        {
            let gap = window.gap_start(index)..window.start(index);
            if self.bytes[gap.clone()].iter().all(u8::is_ascii_whitespace) {
                let own = &self.bytes[self.margin(window.line(index).start)];
                found.push(self.rewrite(gap.clone(), &[b"\n", own].concat(), CHARACTER));
                found.push(self.rewrite(gap.clone(), b" ", CHARACTER));
                found.push(self.rewrite(gap, b"", CHARACTER));
            }
        }
    }

    /// Adds edits inside a token to `found`. They change the character at `offset`, where reading
    /// stopped, or put in one of the `expected` ones, or close the token.
    pub(super) fn characters(self, offset: usize, expected: &[u8], found: &mut Vec<Candidate>) {
        let (window, bytes) = (self.window, self.bytes);
        let floor = window.gap_start(self.near_start());
        if bytes.is_empty() || offset < floor {
            return;
        }
        // Dropping a letter makes a name of a keyword, but not a name that anyone meant.
        let refused_token = window.tokens.get(window.error);
        if refused_token.is_some_and(|token| self.terminals.has(token.terminal, Role::Keyword)) {
            return;
        }
        let next = (offset + 1..bytes.len()).find(|&at| self.starts_symbol(at));
        let refused = offset..next.unwrap_or(bytes.len());
        found.push(self.rewrite(refused.clone(), b"", CHARACTER));
        if let Some(before) = offset
            .checked_sub(1)
            .filter(|&at| at >= floor && bytes[at].is_ascii())
        {
            found.push(self.rewrite(before..offset, b"", CHARACTER));
        }
        // Where a token starts, whole tokens have been tried.
        for &new in expected
            .iter()
            .filter(|_| offset != window.start(window.error))
        {
            found.push(self.rewrite(offset..offset, &[new], CHARACTER));
            found.push(self.rewrite(refused.clone(), &[new], CHARACTER + 1.0));
        }
        // What opens with `/*` or `[=[` mostly closes with its mirror image.
        let opening =
            bytes[window.start(window.error)..offset.max(window.start(window.error))].iter();
        let marks = opening
            .take(8)
            .take_while(|byte| byte.is_ascii_punctuation());
        let mut closing: Vec<u8> = marks.map(|&mark| mirrored(mark)).collect();
        closing.reverse();
        for start in 0..closing.len() {
            for end in start + 1..=closing.len() {
                found.push(self.rewrite(offset..offset, &closing[start..end], CHARACTER));
            }
        }
    }

    /// Adds edits of a quote to `found`, on lines that have an odd number of them. Such a line is
    /// the error's own, or an earlier one on which a string of several lines starts.
    pub(super) fn quotes(self, found: &mut Vec<Candidate>) {
        let (window, bytes) = (self.window, self.bytes);
        let line = window.line(window.error);
        let mut tried = Vec::new();
        for index in (window.first..line.end).rev().take(QUOTE_TOKENS) {
            let token = window.tokens[index];
            let Some(text @ &[quote, ..]) = bytes.get(token.start..token.end) else {
                return;
            };
            let is_quoted =
                token.terminal == UNKNOWN || self.terminals.has(token.terminal, Role::Variable);
            let is_suspect = line.contains(&index) || text.contains(&b'\n');
            if !is_quoted || !is_suspect || !quote.is_ascii_punctuation() || is_in_word(quote) {
                continue;
            }
            let reach = |bytes: &mut dyn Iterator<Item = &u8>| {
                let in_line = bytes.take_while(|byte| !matches!(byte, b'\n' | b'\r'));
                in_line.take(QUOTE_REACH).count()
            };
            let start = token.start - reach(&mut bytes[window.floor..token.start].iter().rev());
            let end = token.start + reach(&mut bytes[token.start..].iter());
            let count = bytes[start..end]
                .iter()
                .filter(|&&byte| byte == quote)
                .count();
            if count % 2 == 1 && tried.len() < MOST_QUOTED_LINES && !tried.contains(&(start, quote))
            {
                tried.push((start, quote));
                self.quote_in(start..end, quote, found);
            }
        }
    }

    /// Adds to `found` the edits that put the `quote` in, or take it out, at each place of a
    /// `line`.
    fn quote_in(self, line: Range<usize>, quote: u8, found: &mut Vec<Candidate>) {
        let bytes = self.bytes;
        let at = self.window.start(self.window.error).min(line.end);
        for place in (line.start..=line.end).filter(|&place| self.starts_symbol(place)) {
            let before = bytes[..place].last().copied().unwrap_or(b'\n');
            let after = bytes.get(place).copied().unwrap_or(b'\n');
            let opens = b"([{, =".contains(&before) && !after.is_ascii_whitespace();
            let closes = b")]},;\r\n".contains(&after) && !before.is_ascii_whitespace();
            let oddness = if opens || closes { 0.0 } else { ODDLY_PLACED };
            let cost = QUOTE + oddness + place.abs_diff(at) as f32 / 32.0;
            if !(is_in_word(before) && is_in_word(after)) {
                found.push(self.rewrite(place..place, &[quote], cost));
            }
            if after == quote {
                found.push(self.rewrite(place..place + 1, b"", QUOTE + ODDLY_PLACED - 1.0));
            }
        }
    }
}

fn mirrored(mark: u8) -> u8 {
    let index = b"([{<".iter().position(|&opener| opener == mark);
    index.map_or(mark, |index| b")]}>"[index])
}
