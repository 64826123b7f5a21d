//! Trying the text of a token on a few characters, before there is any lexer.

use std::cell::Cell;

use crate::grammar::draft::Terminal;
use crate::resolve::tree::{Resolved, Term, TermKind};

/// How deep terms and rules may nest, which also bounds the recursion here.
const MOST_DEPTH: usize = 64;
const MOST_STEPS: usize = 20_000;
/// The most beginnings that are listed for a term.
const MOST_BEGINNINGS: usize = 16;

/// A short text, as characters or bytes.
pub(super) type Text = Vec<u32>;

pub(super) fn text_of(ascii: &str) -> Text {
    ascii.bytes().map(u32::from).collect()
}

pub(super) fn shown(text: &[u32]) -> String {
    let characters = text.iter().filter_map(|&value| char::from_u32(value));
    let escaped = |character: char| match character.is_control() {
        true => character.escape_debug().to_string(),
        false => character.to_string(),
    };
    characters.map(escaped).collect()
}

pub(super) struct Matcher<'a> {
    resolved: &'a Resolved,
    text: &'a [u32],
    /// A look-ahead of several symbols that reads from here on is taken to fail, negated or not.
    known: usize,
    /// The offset after the last symbol that was looked at.
    furthest: Cell<usize>,
    steps: Cell<usize>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(resolved: &'a Resolved, text: &'a [u32]) -> Self {
        Self {
            resolved,
            text,
            known: usize::MAX,
            furthest: Cell::new(0),
            steps: Cell::new(0),
        }
    }

    /// Only the first `known` symbols of the text are certain.
    pub(super) fn knowing(self, known: usize) -> Self {
        Self { known, ..self }
    }

    /// The lengths of the starts of the text that `terms` match, one after the other, ascending.
    /// Gives nothing where that cannot be told.
    pub(super) fn lengths(&self, terms: &[&Term]) -> Option<Vec<usize>> {
        let then = |places: Vec<usize>, term: &&Term| self.ends(term, &places, 0);
        terms.iter().try_fold(vec![0], then)
    }

    pub(super) fn longest(&self, terms: &[&Term]) -> Option<usize> {
        self.lengths(terms)?.pop()
    }

    pub(super) fn matches(&self, term: &Term) -> Option<bool> {
        Some(self.lengths(&[term])?.contains(&self.text.len()))
    }

    fn past(&self, terminal: &Terminal, places: &[usize]) -> Option<Vec<usize>> {
        let Terminal::Values(values) = terminal else {
            return None;
        };
        let last = places.last().map_or(0, |place| place + 1);
        self.furthest.set(self.furthest.get().max(last));
        let fits = |place: &&usize| {
            self.text
                .get(**place)
                .is_some_and(|&it| values.contains(it))
        };
        Some(places.iter().filter(fits).map(|place| place + 1).collect())
    }

    /// Where `term` can end, if it starts at one of `places`. Both are ascending.
    fn ends(&self, term: &Term, places: &[usize], depth: usize) -> Option<Vec<usize>> {
        if places.is_empty() {
            return Some(Vec::new());
        }
        self.steps.set(self.steps.get() + 1);
        if depth > MOST_DEPTH || self.steps.get() > MOST_STEPS {
            return None;
        }
        let inner = |term: &Term, places: &[usize]| self.ends(term, places, depth + 1);
        let mut ends = Vec::new();
        match &term.kind {
            TermKind::Class(class) => ends = self.past(class, places)?,
            TermKind::Literal { symbols, .. } => {
                let past = |places: Vec<usize>, symbol| self.past(symbol, &places);
                ends = symbols.iter().try_fold(places.to_vec(), past)?;
            }
            TermKind::Rule(rule) => ends = inner(&self.resolved[*rule].body, places)?,
            TermKind::Choice(choices) => {
                for choice in choices {
                    ends.extend(inner(choice, places)?);
                }
            }
            TermKind::Repeat { item, min, max } => {
                let mut reached = places.to_vec();
                // More items than there are symbols would only be empty ones.
                let most = max.unwrap_or(u32::MAX).min(min + self.text.len() as u32);
                for count in 0..=most {
                    ends.extend(reached.iter().filter(|_| count >= *min));
                    if count < most {
                        reached = inner(item, &reached)?;
                    }
                }
            }
            TermKind::Difference { kept, removed } => {
                for &place in places {
                    let removed = inner(removed, &[place])?;
                    let kept = inner(kept, &[place])?.into_iter();
                    ends.extend(kept.filter(|end| !removed.contains(end)));
                }
            }
            TermKind::Look { item, is_negated } => {
                for &place in places {
                    let before = self.furthest.replace(0);
                    let holds = inner(item, &[place])?.is_empty() == *is_negated;
                    let read = self.furthest.replace(self.furthest.get().max(before));
                    ends.extend((holds && read <= self.known.max(place + 1)).then_some(place));
                }
            }
            _ if is_sequence(term) => {
                let then = |places: Vec<usize>, part| inner(part, &places);
                ends = term.parts().into_iter().try_fold(places.to_vec(), then)?;
            }
            _ => return None,
        }
        ends.sort_unstable();
        ends.dedup();
        Some(ends)
    }
}

/// Whether `term` matches just its parts, one after the other.
pub(super) fn is_sequence(term: &Term) -> bool {
    matches!(
        term.kind,
        TermKind::Sequence(_)
            | TermKind::Regex { .. }
            | TermKind::Reduce { .. }
            | TermKind::Remembered { .. }
    )
}

/// A text that a match can begin with.
#[derive(Clone, Default)]
pub(super) struct Beginning {
    pub(super) text: Text,
    /// Whether it is all of that match.
    pub(super) is_whole: bool,
}

/// A few texts, one of which every match of `term` begins with. At worst that is the empty text.
pub(super) fn beginnings(resolved: &Resolved, term: &Term) -> Vec<Beginning> {
    let mut steps_left = MOST_STEPS / 100;
    beginnings_within(resolved, term, &mut steps_left)
}

fn beginnings_within(resolved: &Resolved, term: &Term, steps_left: &mut usize) -> Vec<Beginning> {
    let whole = |text| Beginning {
        text,
        is_whole: true,
    };
    let of_terminal = |terminal: &Terminal| match terminal {
        Terminal::Values(values) if values.values().nth(MOST_BEGINNINGS).is_none() => {
            values.values().map(|value| whole(vec![value])).collect()
        }
        _ => vec![Beginning::default()],
    };
    let Some(fewer) = steps_left.checked_sub(1) else {
        return vec![Beginning::default()];
    };
    *steps_left = fewer;
    let mut inner = |term: &Term| beginnings_within(resolved, term, steps_left);
    let empty = vec![whole(Text::new())];
    let all: Vec<Beginning> = match &term.kind {
        TermKind::Class(class) => of_terminal(class),
        TermKind::Literal { symbols, .. } => symbols.iter().map(of_terminal).fold(empty, joined),
        TermKind::Rule(rule) => inner(&resolved[*rule].body),
        TermKind::Choice(choices) => choices.iter().flat_map(inner).collect(),
        TermKind::Difference { kept, .. } => inner(kept),
        TermKind::Look { .. } => empty,
        TermKind::Repeat { item, min, max } => {
            let mut all = inner(item);
            all.iter_mut().for_each(|it| it.is_whole &= *max == Some(1));
            all.extend(empty.into_iter().filter(|_| *min == 0));
            all
        }
        _ if is_sequence(term) => term.parts().into_iter().map(inner).fold(empty, joined),
        _ => vec![Beginning::default()],
    };
    match all.len() {
        ..=MOST_BEGINNINGS => all,
        _ => vec![Beginning::default()],
    }
}

/// The beginnings of a sequence of two.
fn joined(mut heads: Vec<Beginning>, tails: Vec<Beginning>) -> Vec<Beginning> {
    if heads.len() * tails.len() > MOST_BEGINNINGS {
        heads.iter_mut().for_each(|head| head.is_whole = false);
    }
    let (whole, mut all): (Vec<_>, Vec<_>) = heads.into_iter().partition(|head| head.is_whole);
    for head in whole {
        all.extend(tails.iter().map(|tail| Beginning {
            text: [&head.text[..], &tail.text].concat(),
            is_whole: tail.is_whole,
        }));
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::resolved;
    use grammar_syntax::Notation;

    fn lengths(body: &str, text: &str, known: usize) -> Option<Vec<usize>> {
        let (resolved, text) = (
            resolved(&format!("s = {body};"), Notation::Macro),
            text_of(text),
        );
        let matcher = Matcher::new(&resolved, &text).knowing(known);
        matcher.lengths(&[&resolved[resolved.start].body])
    }

    #[test]
    fn every_start_of_the_text_that_matches_is_found() {
        assert_eq!(lengths("'a'+ 'b'?", "aabb", 4), Some(vec![1, 2, 3]));
        assert_eq!(lengths(r#"'a'+ - "aa""#, "aaa", 3), Some(vec![1, 3]));
        assert_eq!(lengths("'a'+ !'b'", "aab", 3), Some(vec![1]));
        assert_eq!(lengths("s 'a' | 'a'", "a", 1), None);
    }

    #[test]
    fn a_long_look_ahead_past_what_is_known_fails() {
        assert_eq!(lengths(r#"'#' !"if""#, "#io", 3), Some(vec![1]));
        assert_eq!(lengths(r#"'#' !"if""#, "#io", 1), Some(vec![]));
    }

    #[test]
    fn beginnings_stop_where_a_match_can_go_many_ways() {
        let resolved = resolved(r#"s = "a" ("b" | "c"+) "d" | "e" [_];"#, Notation::Macro);
        let all = beginnings(&resolved, &resolved[resolved.start].body);
        let mut found = Vec::from_iter(all.iter().map(|it| (shown(&it.text), it.is_whole)));
        found.sort();
        let wanted = [("abd", true), ("ac", false), ("e", false)];
        assert_eq!(
            found,
            wanted.map(|(text, is_whole)| (text.into(), is_whole))
        );
    }
}
