//! Finding every lexeme that matches at one place.

use alloc::vec::Vec;

use crate::tables::alphabet::{InputKind, utf8_width};
use crate::tables::conditions::ConditionId;
use crate::tables::scanner::{START_STATE, Scanner};

/// Input, which more may follow.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) is_complete: bool,
}

/// A way on from a place: past a lexeme, or past a skip if there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) end: usize,
    /// The gap that `end` is in.
    pub(crate) gap: Option<u32>,
    pub(crate) lexeme: Option<u32>,
}

/// A scan from one place, which can wait for more input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scan {
    pub(crate) start: usize,
    pub(crate) gap: Option<u32>,
    pub(crate) state: u32,
    pub(crate) at: usize,
    /// The offset of the last symbol that decided something. Other input there might have gone on.
    pub(crate) reach: usize,
    /// Ascending, once the scan is done.
    pub(crate) edges: Vec<Edge>,
    /// Symbols read since this was last taken.
    pub(crate) steps: usize,
}

impl Scanner {
    /// The letter at `at`, and the offset after it.
    #[inline(always)]
    pub(crate) fn letter_at(&self, bytes: &[u8], at: usize) -> (u32, usize) {
        let alphabet = &self.conditions.alphabet;
        let width = if alphabet.kind == InputKind::Text {
            utf8_width(bytes[at])
        } else {
            1
        };
        (alphabet.class_at(bytes, at), at + width)
    }
}

impl Scan {
    pub(crate) fn restart(&mut self, start: usize, gap: Option<u32>) {
        (self.start, self.gap, self.state, self.at, self.reach) =
            (start, gap, START_STATE, start, start);
        self.edges.clear();
    }

    /// Forgets the first `len` bytes of the text, which must be behind the scan.
    pub(crate) fn drop_text(&mut self, len: usize) {
        for offset in [&mut self.start, &mut self.at, &mut self.reach]
            .into_iter()
            .chain(self.edges.iter_mut().map(|edge| &mut edge.end))
        {
            *offset -= len;
        }
    }

    /// `None` if that depends on input yet to come.
    #[inline(always)]
    fn holds(
        &mut self,
        scanner: &Scanner,
        text: Text<'_>,
        mut condition: ConditionId,
        mut at: usize,
    ) -> Option<bool> {
        let mut last = at;
        while condition.verdict().is_none() && at < text.bytes.len() {
            let (letter, after) = scanner.letter_at(text.bytes, at);
            (condition, last, at) = (scanner.conditions.step(condition, letter), at, after);
            self.steps += 1;
        }
        let holds = match condition.verdict() {
            Some(holds) => holds,
            None if text.is_complete => {
                last = at;
                scanner.conditions.holds_at_end(condition)
            }
            None => return None,
        };
        self.reach = self.reach.max(last);
        Some(holds)
    }

    /// Adds the edges that end at the present place.
    #[inline(always)]
    fn mark(
        &mut self,
        scanner: &Scanner,
        text: Text<'_>,
        is_wanted: &dyn Fn(u32) -> bool,
    ) -> Option<()> {
        for (pattern, condition) in scanner.marks_at(self.state) {
            if !self.holds(scanner, text, condition, self.at)? {
                continue;
            }
            if scanner.is_skip(pattern, self.gap) {
                self.edges.push(Edge {
                    end: self.at,
                    gap: self.gap,
                    lexeme: None,
                });
            }
            for index in scanner
                .lexemes_of
                .list(pattern)
                .filter(|&index| is_wanted(index))
            {
                let lexeme = scanner.lexeme(index);
                if self.holds(scanner, text, lexeme.guard, self.start)? {
                    self.edges.push(Edge {
                        end: self.at,
                        gap: lexeme.gap,
                        lexeme: Some(index),
                    });
                }
            }
        }
        Some(())
    }

    /// Looks for the skips of its gap, or failing those for the lexemes that are wanted. Returns
    /// false if it needs more input first.
    pub(crate) fn run(
        &mut self,
        scanner: &Scanner,
        text: Text<'_>,
        is_wanted: &dyn Fn(u32) -> bool,
    ) -> bool {
        let gap = self.gap;
        let is_useful = |pattern: u32| {
            scanner.is_skip(pattern, gap) || scanner.lexemes_of.list(pattern).any(is_wanted)
        };
        loop {
            let found = self.edges.len();
            if self.mark(scanner, text, is_wanted).is_none()
                || (self.at == text.bytes.len() && !text.is_complete)
            {
                self.edges.truncate(found);
                return false;
            }
            if self.at == text.bytes.len() {
                break;
            }
            let (letter, after) = scanner.letter_at(text.bytes, self.at);
            let next = scanner.step(self.state, letter);
            if next != self.state && !scanner.alive.list(next).any(is_useful) {
                break;
            }
            (self.state, self.at) = (next, after);
            self.steps += 1;
        }
        self.reach = self.reach.max(self.at);
        if self.edges.iter().any(|edge| edge.lexeme.is_none()) {
            self.edges.retain(|edge| edge.lexeme.is_none());
        }
        self.edges.sort();
        true
    }

    /// Of several edges, drops those that no sentence can go on from. Errors need them, but
    /// verdicts do not.
    pub(crate) fn drop_hopeless(&mut self, scanner: &Scanner, bytes: &[u8]) {
        let has_hope = |edge: &Edge| match edge.lexeme {
            Some(lexeme) if edge.end < bytes.len() => scanner.followers.contains(
                scanner.lexeme(lexeme).pattern,
                scanner.letter_at(bytes, edge.end).0,
            ),
            _ => true,
        };
        if self.edges.len() > 1 {
            self.edges.retain(has_hope);
        }
    }
}
