//! One automaton for all of a grammar's tokens, literals and classes.
//!
//! Whether a token ends at a place depends only on the input: on what has been read, which is a
//! state, and on what follows, which is a condition. The longest match, a keyword's boundary and
//! maximal munch all become such conditions here, so the automaton at run time knows none of them.

use grammar_runtime::tables::scanner::commands::Commands;
use grammar_runtime::tables::scanner::{DEAD_STATE, ModeId, PatternId, PatternInfo};

use crate::automata::conditions::Logic;
use crate::automata::guarded::{Guarded, MOST_STATES, Product};
use crate::grammar::condition::Condition;

/// A pattern that a mode looks for.
pub(crate) struct Candidate {
    pub(crate) pattern: PatternId,
    pub(crate) machine: Guarded,
}

/// State 0 is dead. The states of each mode come next in turn, the start of the mode first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    /// By state, then letter: the next state.
    pub(crate) rows: Vec<Vec<u32>>,
    /// By state: the patterns that end there, each if its condition holds.
    pub(crate) marks: Vec<Vec<(PatternId, Condition)>>,
    /// By state: the patterns that end there or may end later, ascending.
    pub(crate) alive: Vec<Vec<PatternId>>,
    /// By state: whether a skip is sure to match from where the scan began.
    pub(crate) is_in_skip: Vec<bool>,
    /// By mode: its first state.
    pub(crate) starts: Vec<u32>,
    /// By mode: the patterns that the lexer skips there.
    pub(crate) skips: Vec<Vec<PatternId>>,
    pub(crate) patterns: Vec<PatternInfo>,
    pub(crate) line_break: Option<PatternId>,
    pub(crate) commands: Option<Commands>,
    /// By state, for a lexer with commands: the pattern that has matched there.
    pub(crate) winners: Vec<Option<PatternId>>,
}

impl Lexicon {
    /// One with no mode yet, over this many letters.
    pub(crate) fn new(letters: u32) -> Self {
        Self {
            rows: vec![vec![DEAD_STATE; letters as usize]],
            marks: vec![Vec::new()],
            alive: vec![Vec::new()],
            is_in_skip: vec![false],
            ..Self::default()
        }
    }

    pub(crate) fn pattern(&self, pattern: PatternId) -> PatternInfo {
        self.patterns[pattern.0 as usize]
    }

    pub(crate) fn start(&self, mode: ModeId) -> u32 {
        self.starts[mode.0 as usize]
    }

    /// The mode that a state other than the dead one belongs to.
    pub(crate) fn mode_of(&self, state: u32) -> ModeId {
        let later = self.starts.partition_point(|&start| start <= state);
        ModeId(later.saturating_sub(1) as u32)
    }

    /// Adds the states of the next mode, unless there are too many. Each of the `sure_starts`
    /// matches only where one of the `skips` will.
    pub(crate) fn add_mode(
        &mut self,
        candidates: Vec<Candidate>,
        skips: Vec<PatternId>,
        sure_starts: Vec<Guarded>,
        logic: &mut Logic,
    ) -> Option<()> {
        let (patterns, machines): (Vec<PatternId>, Vec<Guarded>) = candidates
            .into_iter()
            .map(|own| (own.pattern, own.machine))
            .unzip();
        let machines = machines.into_iter().chain(sure_starts).collect();
        let product = Product::new(machines, self.rows[0].len() as u32, logic)?;
        let infos: Vec<PatternInfo> = patterns.iter().map(|&id| self.pattern(id)).collect();
        let offset = self.rows.len() as u32 - 1;
        self.starts.push(offset + 1);
        self.skips.push(skips);
        for (state, row) in product.rows.iter().enumerate().skip(1) {
            let mut parts: Vec<usize> = product.threads(state).iter().map(|own| own.part).collect();
            parts.dedup();
            let sure = parts.split_off(parts.partition_point(|&part| part < patterns.len()));
            let has_ended = |&part: &usize| product.ends(state, part, logic) == Condition::TRUE;
            self.is_in_skip.push(sure.iter().any(has_ended));
            let mut marks = Vec::new();
            for &part in &parts {
                let (mut condition, own) = (product.ends(state, part, logic), infos[part]);
                if condition != Condition::FALSE && own.group.is_some() && !own.is_exempt {
                    let is_rival = |other: usize| {
                        infos
                            .get(other)
                            .is_some_and(|other| other.group == own.group)
                    };
                    let longer = product.goes_on(state, &is_rival, logic);
                    condition = logic.unless(condition, longer);
                }
                if condition != Condition::FALSE {
                    marks.push((patterns[part], condition));
                }
            }
            let mut alive: Vec<PatternId> = parts.into_iter().map(|part| patterns[part]).collect();
            alive.sort_unstable();
            let renumbered = |&next: &u32| {
                if next == DEAD_STATE {
                    next
                } else {
                    next + offset
                }
            };
            self.rows.push(row.iter().map(renumbered).collect());
            self.marks.push(marks);
            self.alive.push(alive);
        }
        (self.rows.len() <= MOST_STATES).then_some(())
    }

    /// The part of the automaton that matches just where `pattern` does, in the `preferred` mode or
    /// else in the first that knows it.
    pub(crate) fn machine_of(&self, pattern: PatternId, preferred: ModeId) -> Guarded {
        let is_alive = |&state: &u32| self.alive[state as usize].binary_search(&pattern).is_ok();
        let mut starts = [self.start(preferred)]
            .into_iter()
            .chain(self.starts.iter().copied());
        let Some(start) = starts.find(is_alive) else {
            return Guarded::chain(Vec::new(), Condition::FALSE);
        };
        let end = self.starts.iter().copied().find(|&next| next > start);
        let states = start..end.unwrap_or(self.rows.len() as u32);
        let kept: Vec<u32> = states.filter(is_alive).collect();
        let ending = |&state: &u32| {
            let mark = self.marks[state as usize]
                .iter()
                .find(|mark| mark.0 == pattern);
            mark.map_or(Condition::FALSE, |mark| mark.1)
        };
        Guarded::from_rows(
            &self.rows,
            &kept,
            &kept.iter().map(ending).collect::<Vec<_>>(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::values::ValueSet;

    /// The patterns that may end after one `0`, before another, among `0` and `00`.
    fn endings_inside_a_longer_match(short: PatternInfo) -> Vec<PatternId> {
        let (mut lexicon, mut logic) = (Lexicon::new(2), Logic::new());
        let long = PatternInfo {
            group: Some(0),
            ..PatternInfo::default()
        };
        lexicon.patterns = vec![short, long];
        let candidate = |index: u32| Candidate {
            pattern: PatternId(index),
            machine: Guarded::chain(
                vec![ValueSet::single(0); index as usize + 1],
                Condition::TRUE,
            ),
        };
        let candidates = vec![candidate(0), candidate(1)];
        lexicon
            .add_mode(candidates, Vec::new(), Vec::new(), &mut logic)
            .unwrap();
        let state = lexicon.rows[lexicon.start(ModeId::FIRST) as usize][0];
        let marks = lexicon.marks[state as usize].iter();
        marks
            .filter(|mark| logic.step(mark.1, 0) != Condition::FALSE)
            .map(|mark| mark.0)
            .collect()
    }

    #[test]
    fn a_longer_match_beats_only_its_own_group_and_no_exception() {
        let info = |group, is_exempt| PatternInfo {
            group,
            is_exempt,
            ..PatternInfo::default()
        };
        assert_eq!(endings_inside_a_longer_match(info(Some(0), false)), []);
        for short in [info(Some(0), true), info(Some(1), false), info(None, false)] {
            assert_eq!(endings_inside_a_longer_match(short), [PatternId(0)]);
        }
    }
}
