//! Which different terminals can match at one place.
//!
//! A character, a byte or a word has one value. But a token can match several of the user's
//! patterns, and several lexemes can start at one place. Where it cannot be ruled out, two are
//! taken to overlap.

use grammar_runtime::tables::alphabet::InputKind;
use grammar_runtime::tables::conditions::ConditionId;
use grammar_runtime::tables::scanner::{DEAD_STATE, LexemeId, PatternId, Scanner};
use grammar_support::hashing::{Map, Set};

use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Symbol};

#[derive(Default)]
pub(super) struct Overlaps {
    /// Pairs of values, each in both orders, ascending.
    pub(super) pairs: Vec<(u32, u32)>,
    /// The patterns of two skips that can take different stretches from one place.
    pub(super) skips: Option<[PatternId; 2]>,
    /// The lexemes that a look-ahead in front of them always refuses, as in `!"else" "else"`.
    impossible: ValueSet,
}

impl Overlaps {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let terminals = &grammar.terminals;
        if let Some(scanner) = &terminals.scanner {
            return Self::of_lexemes(scanner);
        }
        let names: Vec<&str> = terminals
            .vocabulary
            .names
            .iter()
            .filter(|_| terminals.kind == InputKind::Tokens)
            .collect::<Vec<_>>();
        let overlap =
            |&(one, other): &(u32, u32)| !are_disjoint(names[one as usize], names[other as usize]);
        Self {
            pairs: distinct_pairs(names.len() as u32)
                .filter(overlap)
                .collect::<Vec<_>>(),
            ..Self::default()
        }
    }

    fn of_lexemes(scanner: &Scanner) -> Self {
        let mut search = Rivals {
            scanner,
            known: Map::default(),
        };
        let (rivals, refused) = (search.all(), search.refused_by_guards());
        let refuses = |guarded: u32, other: u32| {
            let guard = scanner.lexeme(LexemeId(guarded)).guard;
            refused.contains(&(guard, scanner.lexeme(LexemeId(other)).pattern))
        };
        let overlap = |&(one, other): &(u32, u32)| {
            if refuses(one, other) || refuses(other, one) {
                return false;
            }
            let pattern = |lexeme: u32| scanner.lexeme(LexemeId(lexeme)).pattern;
            let (one, other) = (pattern(one), pattern(other));
            one == other || rivals.contains_key(&[one, other]) || rivals.contains_key(&[other, one])
        };
        let impossible = (0..scanner.lexeme_count()).filter(|&lexeme| refuses(lexeme, lexeme));
        let share_a_gap = |[one, other]: [PatternId; 2]| {
            let mut modes = scanner.modes();
            modes.any(|mode| scanner.is_skip(one, mode) && scanner.is_skip(other, mode))
        };
        let skips = rivals
            .iter()
            .filter(|&(&pair, &is_shorter)| is_shorter && share_a_gap(pair))
            .map(|(&pair, _)| pair)
            .min();
        Self {
            pairs: distinct_pairs(scanner.lexeme_count())
                .filter(overlap)
                .collect::<Vec<_>>(),
            skips,
            impossible: impossible.map(|lexeme| [lexeme; 2]).collect(),
        }
    }

    /// `grammar` without the rules that need a lexeme that never matches, unless none is left.
    pub(super) fn possible_part(&self, grammar: &Grammar) -> Option<Grammar> {
        let is_impossible = |symbol: &Symbol| {
            let values = || &grammar.terminals.sets[symbol.index()];
            symbol.is_terminal() && values().without(&self.impossible).is_empty()
        };
        let mut rules = grammar.rules.clone();
        rules.retain(|rule| !rule.right.iter().any(is_impossible));
        grammar.with_rules(rules).trimmed().ok()
    }

    /// The other values that can match where one of `values` does.
    pub(super) fn rivals_of(&self, values: &ValueSet) -> ValueSet {
        let pairs = values.ranges().iter().flat_map(|&[first, last]| {
            &self.pairs[self.pairs.partition_point(|pair| pair.0 < first)
                ..self.pairs.partition_point(|pair| pair.0 <= last)]
        });
        pairs.map(|&(_, rival)| [rival; 2]).collect()
    }
}

fn distinct_pairs(count: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..count).flat_map(move |one| {
        (0..count)
            .filter(move |&other| other != one)
            .map(move |other| (one, other))
    })
}

/// Whether two Rust patterns are different variants or different literals, or the same variant
/// round such.
fn are_disjoint(one: &str, other: &str) -> bool {
    let is_plain = |pattern: &str| !pattern.contains(['"', '\'']) || !pattern.contains(" | ");
    let alternatives = |pattern: &'_ str| -> Vec<String> {
        let unguarded = if pattern.contains(['"', '\'']) {
            pattern
        } else {
            pattern.split(" if ").next().unwrap_or(pattern)
        };
        unguarded
            .split(" | ")
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let is_balanced = |part: &String| {
        part.contains(['"', '\''])
            || part.matches(['(', '{', '[']).count() == part.matches([')', '}', ']']).count()
    };
    let (ones, others) = (alternatives(one), alternatives(other));
    is_plain(one)
        && is_plain(other)
        && ones.iter().chain(&others).all(is_balanced)
        && ones
            .iter()
            .all(|one| others.iter().all(|other| differ(one, other)))
}

fn differ(mut one: &str, mut other: &str) -> bool {
    loop {
        if let (Some(one), Some(other)) = (literal(one), literal(other)) {
            return one != other;
        }
        let (Some((head, inside)), Some((other_head, other_inside))) =
            (variant(one), variant(other))
        else {
            return false;
        };
        if head != other_head {
            return true;
        }
        let unwrap = |inside: &'_ str| {
            inside
                .len()
                .checked_sub(1)
                .filter(|_| inside.starts_with('(') && inside.ends_with(')'))
        };
        let (Some(end), Some(other_end)) = (unwrap(inside), unwrap(other_inside)) else {
            return false;
        };
        (one, other) = (&inside[1..end], &other_inside[1..other_end]);
    }
}

/// A literal that has only one spelling among those taken here.
fn literal(pattern: &str) -> Option<&str> {
    let is_number = pattern.bytes().all(|byte| byte.is_ascii_digit())
        && (pattern == "0" || !pattern.starts_with('0'));
    let quoted = ['"', '\''].into_iter().find_map(|quote| {
        pattern
            .strip_prefix(quote)?
            .strip_suffix(quote)
            .filter(|inside| !inside.contains([quote, '\\']))
    });
    quoted.or(Some(pattern).filter(|_| is_number || pattern == "true" || pattern == "false"))
}

/// The last name of a path, if it is spelt as a variant and not as a constant, and what follows it.
fn variant(pattern: &str) -> Option<(&str, &str)> {
    let len = pattern
        .find(|character: char| !character.is_alphanumeric() && !"_:".contains(character))
        .unwrap_or(pattern.len());
    let (path, rest) = pattern.split_at(len);
    let name = path.rsplit(':').next()?;
    let is_variant = name.starts_with(char::is_uppercase)
        && (name.len() == 1 || name.contains(char::is_lowercase));
    (is_variant && (rest.is_empty() || rest.starts_with('(') || rest.starts_with(" {")))
        .then_some((name, rest))
}

struct Rivals<'a> {
    scanner: &'a Scanner,
    /// Whether two conditions can hold together.
    known: Map<[ConditionId; 2], bool>,
}

impl Rivals<'_> {
    /// The pairs of patterns that can match at one place, each before a symbol that can follow it.
    /// With each, whether the first can be shorter.
    fn all(&mut self) -> Map<[PatternId; 2], bool> {
        let (scanner, mut found) = (self.scanner, Map::default());
        let (mut pending, mut seen) = (Vec::new(), Set::default());
        for state in DEAD_STATE + 1..scanner.marks.len() as u32 {
            for (pattern, condition) in scanner.marks_at(state) {
                for (other, own) in scanner
                    .marks_at(state)
                    .filter(|&(other, _)| other != pattern)
                {
                    if self.can_end_together(&[pattern, other], [condition, own]) {
                        found.entry([pattern, other]).or_insert(false);
                    }
                }
                pending.extend(
                    self.steps(state, condition, &[pattern])
                        .map(|(state, condition)| (pattern, state, condition)),
                );
            }
        }
        while let Some((pattern, state, condition)) = pending.pop() {
            if !seen.insert((pattern, state, condition)) {
                continue;
            }
            for (other, own) in scanner.marks_at(state) {
                if self.can_end_together(&[other], [condition, own]) {
                    found.insert([pattern, other], true);
                }
            }
            pending.extend(
                self.steps(state, condition, &[])
                    .map(|(state, condition)| (pattern, state, condition)),
            );
        }
        found
    }

    /// Each guard of a lexeme, with each pattern that never matches where that guard holds.
    fn refused_by_guards(&mut self) -> Set<(ConditionId, PatternId)> {
        let (scanner, mut refused) = (self.scanner, Set::default());
        let lexemes = (0..scanner.lexeme_count()).map(|lexeme| scanner.lexeme(LexemeId(lexeme)));
        let guards = Set::from_iter(lexemes.map(|lexeme| lexeme.guard));
        // The automaton says nothing of a pattern that has no states in it.
        let in_automaton = self.matching_under(ConditionId::TRUE);
        for &guard in guards.iter().filter(|&&guard| guard != ConditionId::TRUE) {
            let allowed = self.matching_under(guard);
            for &pattern in in_automaton.iter() {
                if !allowed.contains(&pattern) && scanner.pattern(pattern).entry.is_none() {
                    refused.insert((guard, pattern));
                }
            }
        }
        refused
    }

    /// The patterns that the automaton can match from a place where `guard` holds.
    fn matching_under(&mut self, guard: ConditionId) -> Set<PatternId> {
        let (scanner, mut found, mut done) = (self.scanner, Set::default(), 0);
        let mut reached = Set::from_iter(scanner.modes().map(|mode| (scanner.start(mode), guard)));
        while let Some(&(state, condition)) = reached.get(done) {
            for (pattern, own) in scanner.marks_at(state) {
                if self.can_hold_together([condition, own]) {
                    found.insert(pattern);
                }
            }
            reached.extend(self.steps(state, condition, &[]));
            done += 1;
        }
        found
    }

    /// The letters that can follow all of the `patterns`.
    fn letters(&self, patterns: &[PatternId]) -> impl Iterator<Item = u32> {
        (0..self.scanner.conditions.alphabet.class_count).filter(move |&letter| {
            patterns.iter().all(|&pattern| {
                let (scanner, mut lexemes) = (self.scanner, self.scanner.lexemes_of(pattern));
                scanner.modes().any(|mode| scanner.is_skip(pattern, mode))
                    || lexemes.any(|lexeme| scanner.followers.contains(lexeme.0, letter))
            })
        })
    }

    fn steps(
        &self,
        state: u32,
        condition: ConditionId,
        ended: &[PatternId],
    ) -> impl Iterator<Item = (u32, ConditionId)> {
        let next = self.letters(ended).map(move |letter| {
            (
                self.scanner.step(state, letter),
                self.scanner.conditions.step(condition, letter),
            )
        });
        next.filter(|&(state, condition)| state != DEAD_STATE && condition != ConditionId::FALSE)
    }

    fn can_end_together(&mut self, patterns: &[PatternId], both: [ConditionId; 2]) -> bool {
        let conditions = &self.scanner.conditions;
        let after: Vec<[ConditionId; 2]> = self
            .letters(patterns)
            .map(|letter| both.map(|condition| conditions.step(condition, letter)))
            .collect();
        both.iter()
            .all(|&condition| conditions.holds_at_end(condition))
            || after.into_iter().any(|both| self.can_hold_together(both))
    }

    fn can_hold_together(&mut self, both: [ConditionId; 2]) -> bool {
        let conditions = &self.scanner.conditions;
        *self.known.entry(both).or_insert_with(|| {
            let (mut pending, mut seen) = (vec![both], Set::default());
            while let Some(both) = pending.pop() {
                if both
                    .iter()
                    .all(|&condition| conditions.holds_at_end(condition))
                {
                    return true;
                }
                if !both.contains(&ConditionId::FALSE) && seen.insert(both) {
                    pending
                        .extend((0..conditions.alphabet.class_count).map(|letter| {
                            both.map(|condition| conditions.step(condition, letter))
                        }));
                }
            }
            false
        })
    }
}

#[cfg(test)]
mod tests {
    use super::are_disjoint;

    #[test]
    fn only_patterns_that_surely_differ_are_disjoint() {
        for (one, other) in [
            ("T::Plus", "T::Minus"),
            ("T::Num(_)", "T::Op('+')"),
            ("T::Op('+')", "T::Op('-')"),
            ("A | B", "C"),
            ("1", "2"),
            ("T::Num(n) if *n > 1", "T::Plus"),
        ] {
            assert!(are_disjoint(one, other), "{one} and {other}");
        }
        for (one, other) in [
            ("T::Plus", "Plus"),
            ("_", "T::Plus"),
            ("MAX", "LIMIT"),
            ("1", "01"),
            ("T::Op(_)", "T::Op('-')"),
            ("A | B", "B"),
            ("^ A", "B"),
            ("1..=3", "2"),
            ("'a'", "'\\x61'"),
            ("Some(A | B)", "Some(B)"),
        ] {
            assert!(!are_disjoint(one, other), "{one} and {other}");
        }
    }
}
