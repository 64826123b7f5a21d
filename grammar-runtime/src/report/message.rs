//! Saying in one short line what a grammar with tokens expected, and what it found.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use grammar_support::hashing::Set;

use super::error::Opener;
use super::expected::Expected;
use super::names::{END_OF_INPUT, excerpt, labels_and_rest, listed};
use super::nesting::Open;
use super::place::Span;
use crate::tables::Tables;
use crate::tables::roles::{Role, Roles, TerminalId};
use crate::tables::scanner::{LexemeId, Scanner};

/// A message names at most this many things that were expected.
const MOST_NAMED: usize = 5;
/// The bytes that a message should keep within. With its own place and its opener's, it then fits
/// in 140.
const MOST_BYTES: usize = 100;
/// How many characters of the refused token a message shows. A shortened message shows this many
/// bytes.
pub(crate) const LONGEST_SHOWN: usize = 32;

/// All that is known of the place where the rules refused a token.
pub(crate) struct Refusal<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) scanner: &'a Scanner,
    pub(crate) roles: &'a Roles,
    /// The lexemes that the chart could have read, for each reading of the input so far.
    pub(crate) expected: &'a [Expected],
    /// The first bytes of the token that was found. Where there is none, `Err` has the words for
    /// what was found instead, such as "the end of the input".
    pub(crate) found: Result<&'a [u8], &'static str>,
    /// Whether all of the found text could also have been the start of an expected token.
    pub(crate) is_prefix: bool,
    /// The innermost bracket that is open there.
    pub(crate) open: Option<Open<Span>>,
}

impl Refusal<'_> {
    /// All that could have come: labels, then tokens, then literals.
    pub(crate) fn names(&self) -> Vec<String> {
        Expectation::new(self).names
    }

    /// The message, and the open bracket that it names.
    pub(crate) fn message(&self) -> (String, Option<Opener>) {
        let expectation = Expectation::new(self);
        let open = self.open.filter(|open| expectation.all.contains(&open.due));
        if expectation.names.len() <= MOST_NAMED {
            expectation.in_full(open)
        } else {
            expectation.in_short(open)
        }
    }

    fn name(&self, terminal: TerminalId) -> &str {
        self.scanner.names.get(terminal.0 as usize)
    }
}

/// What could have come, in the words of the grammar's author.
struct Expectation<'a> {
    refusal: &'a Refusal<'a>,
    roles: &'a Roles,
    /// Every terminal that could have come.
    all: Set<TerminalId>,
    labels: Vec<String>,
    /// The terminals that no label stands for, with tokens before literals.
    unlabelled: Vec<TerminalId>,
    /// The labels and the names of those terminals.
    names: Vec<String>,
    can_end: bool,
}

impl<'a> Expectation<'a> {
    fn new(refusal: &'a Refusal<'a>) -> Self {
        let terminals = |ranges: Vec<(u32, u32)>| {
            let mut terminals = Vec::new();
            for (first, last) in ranges {
                for index in first..=last {
                    let lexeme = refusal.scanner.lexeme(LexemeId(index));
                    if !lexeme.is_in_gap {
                        terminals.push(TerminalId::from(lexeme.pattern));
                    }
                }
            }
            terminals
        };
        let (mut all, mut labels, mut unlabelled) = (Set::default(), Vec::new(), Vec::new());
        for expected in refusal.expected {
            let (own_labels, ranges) = labels_and_rest(refusal.tables, expected);
            labels.extend(own_labels);
            unlabelled.extend(terminals(ranges));
            for terminal in terminals(expected.value_ranges().collect()) {
                all.insert(terminal);
            }
        }
        unlabelled.sort_by_key(|&terminal| refusal.name(terminal).starts_with('`'));
        let mut seen = Set::default();
        labels.retain(|label| seen.insert(label.clone()));
        unlabelled.retain(|&terminal| seen.insert(refusal.name(terminal).into()));
        Self {
            refusal,
            roles: refusal.roles,
            all,
            labels,
            unlabelled,
            names: seen.iter().cloned().collect(),
            can_end: refusal.expected.iter().any(Expected::contains_end),
        }
    }

    /// Lists every name, in the grammar's order.
    fn in_full(&self, open: Option<Open<Span>>) -> (String, Option<Opener>) {
        let mut things = self.names.clone();
        if self.can_end {
            things.push(END_OF_INPUT.into());
        }
        let found = self.found(usize::MAX);
        match open {
            Some(open)
                if things
                    .last()
                    .is_some_and(|last| last != self.refusal.name(open.due)) =>
            {
                let (list, opener) = (listed(&things), self.refusal.name(open.opener));
                let start = format!("expected {list}, found {found}, with {opener}");
                (
                    format!("{start} still open"),
                    Some(Opener::new(open.at, &start)),
                )
            }
            _ => self.sentence(&things, open, &found),
        }
    }

    /// Names the likeliest things, and as many of them as there is room for.
    fn in_short(&self, open: Option<Open<Span>>) -> (String, Option<Opener>) {
        let due = open.map(|open| open.due);
        let likeliest = self.likeliest(due);
        let found = self.found(LONGEST_SHOWN);
        let mut room = MOST_NAMED - usize::from(due.is_some());
        loop {
            let mut things = likeliest.clone();
            if things.len() > room {
                things.truncate(room.saturating_sub(1));
                // A closer comes last, and is help enough.
                if due.is_none() {
                    things.push("something else".into());
                }
            }
            things.extend(due.map(|due| self.refusal.name(due).into()));
            let (message, opener) = self.sentence(&things, open, &found);
            if message.len() <= MOST_BYTES || room <= 1 + usize::from(due.is_none()) {
                return (message, opener);
            }
            room -= 1;
        }
    }

    /// The things to name, the likeliest first. The open bracket's partner, which is `due`, is left
    /// for the caller to add.
    fn likeliest(&self, due: Option<TerminalId>) -> Vec<String> {
        let (roles, name) = (self.roles, |terminal| {
            String::from(self.refusal.name(terminal))
        });
        if due.is_some() && self.refusal.found == Err(END_OF_INPUT) {
            return Vec::new();
        }
        let mut rest = self.unlabelled.clone();
        rest.retain(|&terminal| Some(terminal) != due);
        let rules = self.sum_up(&mut rest);
        let is_separator = |terminal: &mut TerminalId| roles.has(*terminal, Role::Separator);
        let mut things: Vec<String> = rest.extract_if(.., is_separator).map(name).collect();
        if !things.is_empty() && due.is_some_and(|due| !roles.has(due, Role::Keyword)) {
            return things;
        }
        things.extend(self.labels.iter().cloned().chain(rules));
        let is_operator = |terminal: &TerminalId| roles.has(*terminal, Role::Operator);
        let operators = rest.iter().filter(|terminal| is_operator(terminal)).count();
        // "An operator" is said only after a complete operand. If nothing but operators could come,
        // the operand is not complete, so they are listed by name.
        if operators > 1 && (self.can_end || operators < self.names.len()) {
            rest.retain(|terminal| !is_operator(terminal));
            things.push("an operator".into());
        }
        things.extend(rest.into_iter().map(name));
        if self.can_end {
            things.push(END_OF_INPUT.into());
        }
        things
    }

    /// Replaces terminals in `rest` with the names of rules that they start, and returns those
    /// names. A rule qualifies if all that can start it was expected. The rule that covers the most
    /// goes first.
    fn sum_up(&self, rest: &mut Vec<TerminalId>) -> Vec<String> {
        let Roles { rules, firsts, .. } = self.roles;
        let terminals = (0..self.roles.flags.len() as u32).map(TerminalId);
        let absent: Vec<TerminalId> = terminals.filter(|one| !self.all.contains(one)).collect();
        let starting = |rule: u32, terminals: &[TerminalId]| {
            let starts = |terminal: &&TerminalId| firsts.contains(rule, terminal.0);
            terminals.iter().filter(starts).count()
        };
        let possible: Vec<u32> = (0..rules.len() as u32)
            .filter(|&rule| starting(rule, &absent) == 0)
            .collect();
        let mut named = Vec::new();
        while let Some(&rule) = possible
            .iter()
            .rev()
            .max_by_key(|&&rule| starting(rule, rest))
            && starting(rule, rest) > 2
        {
            rest.retain(|terminal| !firsts.contains(rule, terminal.0));
            named.push(rules.get(rule as usize).into());
        }
        named
    }

    /// Words the message. If a bracket is `open`, its partner must be the last of the `things`.
    fn sentence(
        &self,
        things: &[String],
        open: Option<Open<Span>>,
        found: &str,
    ) -> (String, Option<Opener>) {
        let mut start = format!("expected {}", listed(things));
        let opener = open.map(|open| {
            let closes = self.roles.has(open.due, Role::Closer);
            start += if closes { " to close " } else { " to go with " };
            start += self.refusal.name(open.opener);
            Opener::new(open.at, &start)
        });
        (format!("{start}, found {found}"), opener)
    }

    /// The token that was found, cut to at most so many bytes.
    fn found(&self, most_bytes: usize) -> String {
        let text = match self.refusal.found {
            Ok(bytes) => String::from_utf8_lossy(bytes),
            Err(end) => return end.into(),
        };
        let cut = text.char_indices().nth(LONGEST_SHOWN);
        let quoted = excerpt(&text, cut.map_or(text.len(), |cut| cut.0).min(most_bytes));
        let wants_name = self.all.iter().any(|&one| self.roles.has(one, Role::Name));
        let is_word = text.starts_with(char::is_alphabetic)
            && text
                .chars()
                .all(|next| next.is_alphanumeric() || next == '_');
        // A name was wanted and could start with this whole word, so only its being reserved can
        // have made it fail.
        if wants_name && is_word && self.refusal.is_prefix {
            format!("the reserved word {quoted}")
        } else {
            quoted
        }
    }
}
