//! One automaton for all of a grammar's tokens, literals and classes.
//!
//! Whether a token ends at a place depends only on the input: on what has been read, which is a
//! state, and on what follows, which is a condition. The longest match, a keyword's boundary and
//! maximal munch all become such conditions here, so the scanner at run time knows none of them.

use grammar_runtime::hashing::Set;
use grammar_runtime::tables::conditions::ConditionId;
use grammar_runtime::tables::scanner::{START_STATE, Scanner};

use super::conditions::{Condition, Logic};
use super::guarded::{Guarded, Product};

/// A pattern in a place: a terminal of the rules over a scanner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lexeme {
    pub(crate) pattern: u32,
    /// The gap that it takes with it.
    pub(crate) gap: Option<u32>,
    /// What must hold where it starts.
    pub(crate) guard: Condition,
    /// Whether it is part of a gap that the rules spell out.
    pub(crate) is_in_gap: bool,
    /// The name of the token that it is one character of, if that is not regular.
    pub(crate) inside: Option<u32>,
}

impl Lexeme {
    pub(crate) fn new(pattern: u32, gap: Option<u32>) -> Self {
        Self {
            pattern,
            gap,
            guard: Condition::TRUE,
            is_in_gap: false,
            inside: None,
        }
    }
}

/// What a scanner looks for.
pub(crate) struct Pattern {
    pub(crate) machine: Guarded,
    /// Under maximal munch, the patterns of one group compete.
    pub(crate) group: Option<usize>,
}

/// The states are as in [`Product`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    pub(crate) rows: Vec<Vec<u32>>,
    /// By state: the patterns that end there, each if its condition holds.
    pub(crate) marks: Vec<Vec<(u32, Condition)>>,
    /// By state: the patterns that end there or may end later, ascending.
    pub(crate) alive: Vec<Vec<u32>>,
    /// By state: whether a skip of the first gap is sure to match from where the scan began.
    pub(crate) is_in_skip: Vec<bool>,
    pub(crate) lexemes: Set<Lexeme>,
    /// By gap: its patterns.
    pub(crate) skips: Vec<Vec<u32>>,
    pub(crate) first_gap: Option<u32>,
}

impl Lexicon {
    /// Builds the automaton, and returns false if it has too many states. `first_skips` are the
    /// skips of the first gap, without the rule of the longest match.
    pub(crate) fn build(
        &mut self,
        patterns: Vec<Pattern>,
        first_skips: Vec<Guarded>,
        letters: u32,
        logic: &mut Logic,
    ) -> bool {
        let groups: Vec<Option<usize>> = patterns.iter().map(|pattern| pattern.group).collect();
        let machines = patterns
            .into_iter()
            .map(|pattern| pattern.machine)
            .chain(first_skips);
        let Some(product) = Product::new(machines.collect::<Vec<_>>(), letters, logic) else {
            return false;
        };
        for state in 0..product.rows.len() {
            let mut parts: Vec<usize> = product
                .threads(state)
                .iter()
                .map(|thread| thread.part)
                .collect();
            parts.dedup();
            let skips = parts.split_off(parts.partition_point(|&part| part < groups.len()));
            self.is_in_skip.push(
                skips
                    .iter()
                    .any(|&skip| product.ends(state, skip, logic) == Condition::TRUE),
            );
            let mut marks = Vec::new();
            for &part in &parts {
                let mut condition = product.ends(state, part, logic);
                if condition != Condition::FALSE && groups[part].is_some() {
                    let longer = product.goes_on(
                        state,
                        &|rival| groups.get(rival) == Some(&groups[part]),
                        logic,
                    );
                    condition = logic.unless(condition, longer);
                }
                if condition != Condition::FALSE {
                    marks.push((part as u32, condition));
                }
            }
            self.marks.push(marks);
            self.alive.push(
                parts
                    .into_iter()
                    .map(|part| part as u32)
                    .collect::<Vec<_>>(),
            );
        }
        self.rows = product.rows;
        true
    }

    /// `conditions` are by their number in the scanner's table.
    pub(crate) fn from_table(scanner: &Scanner, conditions: &[Condition]) -> Self {
        let condition = |id: ConditionId| conditions[usize::from(id.0)];
        let (states, letters) = (
            0..scanner.marks.len() as u32,
            0..scanner.conditions.alphabet.class_count,
        );
        let mut lexemes = Set::default();
        for index in 0..scanner.lexeme_count() {
            let own = scanner.lexeme(index);
            lexemes.intern(&Lexeme {
                pattern: own.pattern,
                gap: own.gap,
                guard: condition(own.guard),
                is_in_gap: own.is_in_gap,
                inside: own.inside,
            });
        }
        Self {
            rows: states
                .clone()
                .map(|state| {
                    letters
                        .clone()
                        .map(|letter| scanner.step(state, letter))
                        .collect::<Vec<_>>()
                })
                .collect::<Vec<_>>(),
            marks: states
                .clone()
                .map(|state| {
                    scanner
                        .marks_at(state)
                        .map(|(pattern, id)| (pattern, condition(id)))
                        .collect::<Vec<_>>()
                })
                .collect::<Vec<_>>(),
            alive: states
                .map(|state| scanner.alive.list(state).collect::<Vec<_>>())
                .collect::<Vec<_>>(),
            is_in_skip: Vec::new(),
            lexemes,
            skips: (0..scanner.skips.len() as u32)
                .map(|gap| scanner.skips.list(gap).collect::<Vec<_>>())
                .collect::<Vec<_>>(),
            first_gap: scanner.first_gap,
        }
    }

    /// The part of the automaton that matches just where `pattern` does.
    pub(crate) fn machine_of(&self, pattern: u32) -> Guarded {
        let is_kept = |&state: &u32| {
            state == START_STATE || self.alive[state as usize].binary_search(&pattern).is_ok()
        };
        let kept: Vec<u32> = (START_STATE..self.rows.len() as u32)
            .filter(is_kept)
            .collect();
        let ending = |&state: &u32| {
            self.marks[state as usize]
                .iter()
                .find(|mark| mark.0 == pattern)
                .map_or(Condition::FALSE, |mark| mark.1)
        };
        Guarded::from_rows(
            &self.rows,
            &kept,
            &kept.iter().map(ending).collect::<Vec<_>>(),
        )
    }
}
