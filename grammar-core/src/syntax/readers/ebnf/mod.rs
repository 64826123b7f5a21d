//! The family of BNF and EBNF: the W3C's, ISO 14977, Wirth's, Go's, and mixtures of them.
//!
//! The same text means different things in different members, so each doubtful form is settled from
//! the whole file. [`heads`] finds the rules' names and their sign. A trial run of the cutter finds
//! how brackets are used. Backslashes are tried both ways. What nothing decides is an error.

mod brackets;
pub(super) mod heads;
mod idioms;
mod quoted;
mod spacing;
mod terminals;
mod unquoted;

use brackets::Habits;
use grammar_runtime::hashing::Set;
use heads::Heads;
use quoted::Style;

use super::cursor::{Cursor, is_blank};
use super::{Read, assemble};
use crate::syntax::assemble::{Piece, Pieces};
use crate::syntax::definitions::Repeats;
use crate::syntax::{ExprKind, Member, Mistake, Module, Notation, Problem, Written};

/// A piece, or something whose meaning depends on its neighbours.
#[derive(Clone, Debug)]
enum Item {
    Piece(Piece),
    /// A name, a terminal or a word for the empty string.
    Word(String),
    Comma,
    Ellipsis,
    /// A comment where an operand should be.
    Comment(String),
}

/// A file's items, and the evidence that was met among them.
#[derive(Default)]
struct Cut {
    items: Vec<(usize, Item)>,
    habits: Habits,
    /// Whether it has code points, rule numbers or notes, as only the W3C's notation does.
    has_w3c_forms: bool,
    is_unquoted: bool,
    /// The first string or class with a backslash, and whether any has one that escapes nothing.
    first_backslash: Option<usize>,
    has_lone_backslash: bool,
    /// The positions of the items that have a blank before them.
    spaced: Set<usize>,
    terminals_from: Option<usize>,
    findings: Set<&'static str>,
}

fn terminal_or_operator(form: &str, at: usize) -> Problem {
    let choice = "put all of the file's terminals in quotes, and write an operator hard against what it repeats";
    Mistake::Doubtful {
        form: form.into(),
        one: "a terminal",
        other: "an operator",
        choice,
    }
    .at(at)
}

impl Cut {
    fn settle(&mut self, finding: &'static str) {
        self.findings.insert(finding);
    }

    /// `spelling` is a string or a class with the signs around it.
    fn note_backslashes(&mut self, spelling: &str, at: usize) {
        if spelling.contains('\\') && !spelling.starts_with('`') {
            self.first_backslash.get_or_insert(at);
            let inside = &spelling[..spelling.len() - 1];
            self.has_lone_backslash |=
                (inside.len() - inside.trim_end_matches('\\').len()) % 2 == 1;
        }
    }

    /// Where bare words are terminals, a heading after a blank line would join the rule above it.
    fn refuse_stray_text(
        &self,
        blanks: &str,
        cursor: Cursor<'_>,
        heads: &Heads,
    ) -> Result<(), Problem> {
        let is_open = matches!(
            self.items.last(),
            Some((_, Item::Piece(Piece::Bar | Piece::Define)))
        );
        let is_set_apart = blanks.matches('\n').count() > 1
            || ["---", "==="]
                .iter()
                .any(|line| cursor.rest().starts_with(line));
        if is_set_apart
            && blanks.ends_with('\n')
            && !is_open
            && cursor.peek() != Some('|')
            && !heads.start_at(cursor)
        {
            return Err(Mistake::StrayText.at(cursor.at));
        }
        Ok(())
    }

    fn module(&mut self, text: &str, heads: &Heads, notation: Notation) -> Read {
        self.spaced = self
            .items
            .iter()
            .map(|&(at, _)| at)
            .filter(|&at| text[..at].ends_with(is_blank))
            .collect();
        let mut pieces = self
            .pieces(heads, notation)
            .map_err(|problem| vec![problem])?;
        if heads.are_angled && !self.is_unquoted {
            self.refuse_bare_terminals(&pieces)
                .map_err(|problem| vec![problem])?;
        }
        if keep_within_char(&mut pieces) {
            self.settle("`[^…]` is any `Char` but those, since the file defines `Char`");
        }
        let module = assemble(&pieces, notation, |assembler| {
            let adds = heads.are_angled || !["::=", "="].contains(&heads.sign);
            assembler.repeats = if adds {
                Repeats::Add
            } else {
                Repeats::WordForWord
            };
        })?;
        let mut findings = vec![format!(
            "read as {}, with `{}` defining rules",
            self.title(heads, notation),
            heads.sign
        )];
        findings.extend(self.findings.iter().map(|&finding| finding.to_owned()));
        Ok(Module {
            terminals_from: self.terminals_from,
            assumes_tokenizer: self.terminals_from.is_some() || spacing::assumes_tokenizer(&pieces),
            findings,
            ..module
        })
    }

    fn title(&self, heads: &Heads, notation: Notation) -> &'static str {
        let has_commas = self
            .items
            .iter()
            .any(|(_, item)| matches!(item, Item::Comma));
        match (notation, heads.sign) {
            (Notation::W3c | Notation::Iso | Notation::Wirth, _) => notation.title(),
            _ if self.is_unquoted => "BNF without quotes",
            _ if heads.are_angled => "BNF",
            (_, "::=") if !self.habits.has_options => Notation::W3c.title(),
            (_, "=") if has_commas && !self.habits.has_classes => Notation::Iso.title(),
            (_, "=") if !self.habits.has_classes => Notation::Wirth.title(),
            _ => "a mixture of kinds of EBNF",
        }
    }
}

pub(super) fn read(text: &str, notation: Notation) -> Read {
    let mut heads = Heads::new(text);
    heads.are_angled &= matches!(notation, Notation::Ebnf | Notation::Bnf);
    if heads.are_angled
        && let Some(mut cut) = unquoted::cut(text, &heads).map_err(|problem| vec![problem])?
    {
        cut.is_unquoted = true;
        return cut.module(text, &heads, notation);
    }
    let (plain_cut, plain) = read_quoted(text, &heads, notation, false);
    if matches!(notation, Notation::W3c | Notation::Iso) || !text.contains('\\') {
        return plain;
    }
    let (escaped_cut, escaped) = read_quoted(text, &heads, notation, true);
    let Some(at) = plain_cut.first_backslash.or(escaped_cut.first_backslash) else {
        return plain;
    };
    let with_finding = |mut module: Module, finding: &str| {
        module.findings.push(format!("a backslash {finding}"));
        Ok(module)
    };
    match (plain, escaped) {
        (Ok(plain), Err(_)) => with_finding(
            plain,
            "is an ordinary character, since the file cannot be read with escapes",
        ),
        (Ok(plain), Ok(_)) if plain_cut.has_w3c_forms => with_finding(
            plain,
            "is an ordinary character, as in the W3C's notation, whose forms the file has",
        ),
        (Ok(_), Ok(_)) if plain_cut.has_lone_backslash => {
            let choice = "`#[notation = \"w3c\"]` and `\"iso\"` have no escapes; or write the character as `#x5C`";
            Err(vec![
                Mistake::Doubtful {
                    form: "a backslash here".into(),
                    one: "an escape",
                    other: "an ordinary character",
                    choice,
                }
                .at(at),
            ])
        }
        (_, Ok(escaped)) => with_finding(
            escaped,
            "starts an escape, since every one in the file makes sense as that",
        ),
        // The reading that gets further is likelier to be the one meant.
        (Err(plain), Err(escaped)) => Err(if escaped[0].at > plain[0].at {
            escaped
        } else {
            plain
        }),
    }
}

fn read_quoted(text: &str, heads: &Heads, notation: Notation, has_escapes: bool) -> (Cut, Read) {
    let style = Style {
        notation,
        heads,
        has_escapes,
        habits: None,
        words: &[],
    };
    let (trial, _) = quoted::cut(text, style);
    let word = |(_, item): (usize, Item)| match item {
        Item::Word(word) => Some(word),
        _ => None,
    };
    let words: Vec<String> = trial.items.into_iter().filter_map(word).collect();
    let (mut cut, result) = quoted::cut(
        text,
        Style {
            habits: Some(trial.habits),
            words: &words,
            ..style
        },
    );
    let read = result
        .map_err(|problem| vec![problem])
        .and_then(|()| cut.module(text, heads, notation));
    (cut, read)
}

/// The W3C defines `[^…]` within its rule `Char`. Returns whether that changed a class.
fn keep_within_char(pieces: &mut Pieces) -> bool {
    let Some(mut ranges) = ranges_of_char(pieces) else {
        return false;
    };
    ranges.sort();
    let (mut outside, mut next) = (Vec::new(), 0);
    for [first, last] in ranges.into_iter().chain([[u32::MAX; 2]]) {
        if next < first {
            outside.push(Member::Range {
                first: next,
                last: first - 1,
                written: Written::Implied,
            });
        }
        next = next.max(last.saturating_add(1));
    }
    let mut is_changed = false;
    for (_, piece) in pieces {
        if let Piece::Atom(ExprKind::Class {
            members,
            is_negated: true,
        }) = piece
        {
            members.extend_from_slice(&outside);
            is_changed = true;
        }
    }
    is_changed
}

/// `None` unless there is a rule `Char` that only lists characters.
fn ranges_of_char(pieces: &Pieces) -> Option<Vec<[u32; 2]>> {
    let head = pieces.windows(2).position(
        |pair| matches!(pair, [(_, Piece::Name(name)), (_, Piece::Define)] if name == "Char"),
    )?;
    let (mut rest, mut ranges) = (&pieces[head + 1..], Vec::new());
    while let [
        (_, Piece::Define | Piece::Bar),
        (_, Piece::Atom(kind)),
        after @ ..,
    ] = rest
    {
        match kind {
            ExprKind::Class {
                members,
                is_negated: false,
            } => ranges.extend(members.iter().filter_map(|member| match *member {
                Member::Range { first, last, .. } => Some([first, last]),
                Member::Word { .. } => None,
            })),
            _ => ranges.push([terminals::single(kind)?.0; 2]),
        }
        rest = after;
    }
    matches!(
        rest,
        [] | [(_, Piece::End), ..] | [(_, Piece::Name(_)), (_, Piece::Define), ..]
    )
    .then_some(ranges)
}
