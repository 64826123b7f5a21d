//! Finding every pattern that matches at one place.

use alloc::vec::Vec;

use super::jumps::{Jumps, Position};
use super::lookahead::Lookahead;
use super::matcher::Matcher;
use super::text::Text;
use crate::limits::{Limit, Meter};
use crate::tables::scanner::{ModeId, PatternId, Scanner};

/// A pattern matches from where the scan started to `end`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub(super) pattern: PatternId,
    pub(super) end: usize,
}

/// How far a scan looked, which is what errors need to know of it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    /// The offset of the last character that decided something. With another character there, the
    /// scan might have gone on.
    pub(crate) at: usize,
    /// The string or comment that was still open there.
    pub(crate) open: Option<PatternId>,
    /// Whether the open token was in a part that nests or remembers.
    pub(crate) is_in_network: bool,
}

impl Reach {
    /// The key by which an error chooses between two scans. It speaks of the higher one.
    pub(crate) fn rank(self) -> (usize, bool) {
        (self.at, self.open.is_some())
    }
}

/// A scan, and what scans remember from one to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Scan {
    pub(super) matches: Vec<Match>,
    pub(super) reach: Reach,
    /// If the scan needs more input, the patterns that it could not decide.
    pub(super) awaited: Vec<PatternId>,
    pub(super) lookahead: Lookahead,
    jumps: Jumps,
    matcher: Matcher,
    /// The earliest offset that a search may come back to. Other callers never go back.
    pub(super) kept_from: Option<usize>,
}

/// Where to scan, and for what.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub(super) scanner: &'a Scanner,
    pub(super) text: &'a Text<'a>,
    pub(super) start: usize,
    pub(super) mode: ModeId,
    pub(super) is_useful: &'a dyn Fn(PatternId) -> bool,
}

impl Query<'_> {
    /// Whether `pattern` is worth scanning for. A *trigger*, which shows that a token nests or
    /// remembers here, matters if its token does, or if its token may beat one that does.
    #[inline(always)]
    fn matters(&self, pattern: PatternId) -> bool {
        (self.is_useful)(pattern)
            || self.scanner.pattern(pattern).triggers.is_some_and(|token| {
                (self.is_useful)(token) || self.scanner.pattern(token).group.is_some()
            })
    }
}

impl Scan {
    /// Finds the `matches` of all the useful patterns, and perhaps of others. Returns false if it
    /// needs more input first.
    pub(super) fn run(&mut self, query: Query<'_>, meter: &mut Meter) -> Result<bool, Limit> {
        let is_crowded = || self.jumps.is_crowded() || self.lookahead.is_crowded();
        let kept = self
            .kept_from
            .filter(|_| !is_crowded())
            .unwrap_or(query.start);
        self.jumps.forget_before(kept);
        self.lookahead.forget_before(kept);
        self.lookahead.reach = query.start;
        self.reach = Reach::default();
        self.awaited.clear();
        let is_decided = self.walk(query, meter)?
            && (query.scanner.network.is_none() || self.run_triggered(query, meter)?);
        self.reached(self.lookahead.reach, None);
        Ok(is_decided)
    }

    pub(super) fn reached(&mut self, at: usize, open: Option<PatternId>) {
        if (at, open.is_some()) > self.reach.rank() {
            self.reach = Reach {
                at,
                open,
                is_in_network: false,
            };
        }
    }

    /// Runs the automaton for as long as a pattern that matters is alive.
    fn walk(&mut self, query: Query<'_>, meter: &mut Meter) -> Result<bool, Limit> {
        let Query { scanner, text, .. } = query;
        let conditions = &*scanner.conditions;
        let is_useful = |state: u32| scanner.alive_at(state).any(|alive| query.matters(alive));
        let mut position = Position {
            at: query.start,
            state: scanner.start(query.mode),
        };
        let mut next_visit = self.jumps.begin(query.start);
        self.matches.clear();
        let is_decided = 'walk: loop {
            if position.at >= next_visit {
                next_visit = self.jumps.visit(&mut position, &is_useful, meter)?;
            }
            let Position { at: end, state } = position;
            for (pattern, condition) in scanner.marks_at(state) {
                let Some(holds) = self
                    .lookahead
                    .holds(conditions, text, condition, end, meter)?
                else {
                    break 'walk false;
                };
                if holds {
                    self.jumps.land(position, meter)?;
                    meter.push(&mut self.matches, Match { pattern, end })?;
                }
            }
            let Some((class, at)) = text.class_at(&conditions.alphabet, end) else {
                break text.is_complete;
            };
            let next = scanner.step(state, class);
            if next != state && !is_useful(next) {
                break true;
            }
            position = Position { at, state: next };
            meter.spend(1);
        };
        self.jumps.land(position, meter)?;
        meter.note_scanned(position.at);
        let open = scanner.open.get(position.state as usize).checked_sub(1);
        self.reached(position.at, open.map(PatternId));
        if !is_decided {
            for alive in scanner.alive_at(position.state) {
                let token = scanner.pattern(alive).triggers.unwrap_or(alive);
                meter.push(&mut self.awaited, token)?;
            }
        }
        Ok(is_decided)
    }

    /// The automaton has only the regular part of a token that nests or remembers. Where the
    /// token's trigger matched, this puts the network's matches in place of the automaton's.
    fn run_triggered(&mut self, query: Query<'_>, meter: &mut Meter) -> Result<bool, Limit> {
        let scanner = query.scanner;
        let token_of = |found: &Match| {
            let token = scanner.pattern(found.pattern).triggers;
            token.filter(|_| query.matters(found.pattern))
        };
        let competes = |token: PatternId| scanner.pattern(token).group.is_some();
        let has_contest = self.matches.iter().filter_map(token_of).any(competes);
        if has_contest {
            // A longer match beats such a token even if the parser has no use for that match.
            let is_useful = &|_| true;
            if !self.walk(Query { is_useful, ..query }, meter)? {
                return Ok(false);
            }
        }
        while let Some(token) = self.matches.iter().find_map(token_of) {
            self.matches.retain(|found| {
                found.pattern != token && scanner.pattern(found.pattern).triggers != Some(token)
            });
            let (text, lookahead) = (query.text, &mut self.lookahead);
            let outcome = self
                .matcher
                .run(scanner, text, token, query.start, lookahead, meter)?;
            let Some((ends, at)) = outcome else {
                meter.push(&mut self.awaited, token)?;
                return Ok(false);
            };
            let first = if scanner.pattern(token).takes_longest {
                ends.len().saturating_sub(1)
            } else {
                0
            };
            for &end in &ends[first..] {
                let pattern = token;
                meter.push(&mut self.matches, Match { pattern, end })?;
            }
            let is_open = ends.last().is_none_or(|&end| end < at);
            self.reached(at, None);
            if is_open && at == self.reach.at {
                (self.reach.open, self.reach.is_in_network) = (Some(token), true);
            }
        }
        if has_contest {
            self.keep_longest(scanner);
        }
        Ok(true)
    }

    /// Applies maximal munch, which the automaton's conditions cannot do for the network's matches.
    fn keep_longest(&mut self, scanner: &Scanner) {
        let mut index = 0;
        while let Some(&found) = self.matches.get(index) {
            let own = scanner.pattern(found.pattern);
            let beats = |rival: &Match| {
                rival.end > found.end && scanner.pattern(rival.pattern).group == own.group
            };
            if own.group.is_some() && !own.is_exempt && self.matches.iter().any(beats) {
                self.matches.remove(index);
            } else {
                index += 1;
            }
        }
    }

    /// Forgets all that it learnt of the input, which is needed once that input is taken back.
    pub(super) fn forget(&mut self) {
        self.jumps.forget();
        self.lookahead.forget();
        self.matcher.forget();
    }
}
