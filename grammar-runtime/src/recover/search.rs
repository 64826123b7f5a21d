//! Choosing the repair for one error.
//!
//! Candidates come in three rounds, and a round runs only if the one before found nothing good. The
//! first edits one token, as in Burke and Fisher's method. The second edits a few tokens side by
//! side. The third finishes some open rules and skips to where the input can go on, as in Röhrich's
//! method.
//!
//! The recognizer tries each candidate on the text. The cheapest of those that get past the error
//! are *followed*: read on to their next error. The winner has the lowest cost, after a penalty for
//! any error that another candidate avoids.

use alloc::vec::Vec;

use super::candidate::{Candidate, Editor, Side};
use super::ngrams::{Bits, log2};
use super::reader::{Reach, Reader};
use super::window::{Brackets, misfits};
use crate::chart::completion::Cheapest;
use crate::limits::Limit;
use crate::tables::roles::{Role, TerminalId};

/// A repair must let this many more tokens be read. Mistakes that are closer count as one.
const FEWEST_READ: usize = 3;
/// How many candidates of a round are followed to the next error.
const MOST_FOLLOWED: usize = 40;
/// How many bytes a candidate is followed for, at most.
const HORIZON: usize = 256 << 10;
/// The penalty for an error that another candidate avoids.
const ANOTHER_ERROR: Bits = 16.0;
/// A further penalty for that error, which is divided by the number of tokens read before it.
const AT_ONCE: Bits = 36.0;
/// The cost of each doubling of the lines whose indentation does not fit their brackets.
const MISFIT: Bits = 4.0;
/// If a repair costs less than this and leaves no error, the later rounds are not run.
const GOOD_ENOUGH: Bits = 10.0;
/// A *completion* is the shortest way to finish the input. A candidate may put in this many of its
/// terminals.
const LONGEST_COMPLETION: usize = 16;
/// How many tokens a candidate of the second round may skip.
const MOST_SKIPPED_EARLY: usize = 6;

/// The recognizer is copied this many tokens before the error, so that most trials read little.
const CLOSE_READERS: [usize; 3] = [12, 4, 0];
/// Those copies are made only of a chart with fewer bytes than this.
const LARGEST_SPARE: usize = 1 << 20;

/// The search for a repair ran out of steps or of memory.
pub(super) struct Exhausted;

impl From<Limit> for Exhausted {
    fn from(_: Limit) -> Self {
        Self
    }
}

/// The steps that recovery may still take.
pub(super) struct Budget(pub(super) u64);

impl Budget {
    pub(super) fn spend(&mut self, steps: u64) -> Result<(), Exhausted> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 > 0 { Ok(()) } else { Err(Exhausted) }
    }

    /// A copy of `reader` that has read on to `end`.
    pub(super) fn advanced<'a>(
        &mut self,
        reader: &Reader<'a>,
        end: usize,
    ) -> Result<Reader<'a>, Exhausted> {
        self.spend((reader.bytes_to_copy().ok_or(Exhausted)? / 8 + (end - reader.at)) as u64)?;
        let mut copy = reader.clone();
        if copy.advance(&[], end)? {
            Ok(copy)
        } else {
            Err(Exhausted)
        }
    }
}

/// What the recognizer said of the input.
pub(super) struct Refused<'a> {
    /// Where it stopped, which may be inside a token.
    pub(super) offset: usize,
    /// A printable character of each class that could have come there.
    pub(super) expected: &'a [u8],
}

/// The search for the repair of one error.
pub(super) struct Search<'a, 'r> {
    editor: Editor<'a>,
    refused: Refused<'a>,
    budget: &'a mut Budget,
    /// Copies of the recognizer, in the order of their places. The first stands before every
    /// candidate, and the last near the error.
    readers: Vec<Reader<'r>>,
    /// Whether so many errors came before that this one must leave steps for the rest.
    is_hurried: bool,
    /// The candidates that have been followed, each with how far it got.
    followed: Vec<(Candidate, Reach)>,
    /// The fewest misfit lines that any candidate of the first round adds. Others pay for the
    /// excess.
    fewest_misfits: isize,
}

impl<'a, 'r> Search<'a, 'r> {
    /// Returns the best repair, and a recognizer that stands before it. `floor` is the recognizer
    /// at the first place that a repair may touch.
    pub(super) fn run(
        editor: Editor<'a>,
        refused: Refused<'a>,
        floor: &Reader<'r>,
        cheapest: &Cheapest,
        budget: &'a mut Budget,
        is_hurried: bool,
    ) -> Result<Option<(Candidate, Reader<'r>)>, Exhausted> {
        let (window, near_start) = (editor.window, editor.near_start());
        let (all, mut round) = (editor.terminals.insertable(), Vec::new());
        editor.near(&all, &mut round);
        editor.layout(&mut round);
        editor.characters(refused.offset, refused.expected, &mut round);
        editor.quotes(&mut round);
        let far_edits = editor.far(&all);
        let starts = round.iter().chain(&far_edits).map(|one| one.removed.start);
        let far_start = starts.fold(near_start, usize::min);
        let mut readers = Vec::from([budget.advanced(floor, window.gap_start(far_start))?]);
        let close = CLOSE_READERS.map(|back| window.error.saturating_sub(back).max(near_start));
        for end in [near_start]
            .into_iter()
            .chain(close)
            .map(|index| window.gap_start(index))
        {
            let last = &readers[readers.len() - 1];
            // More readers only save reading, so they are not worth the copy of a deep chart.
            if last.at < end
                && last
                    .bytes_to_copy()
                    .is_some_and(|bytes| bytes < LARGEST_SPARE)
            {
                let next = budget.advanced(last, end)?;
                readers.push(next);
            }
        }
        let mut search = Self {
            editor,
            refused,
            budget,
            readers,
            is_hurried,
            followed: Vec::new(),
            fewest_misfits: 0,
        };
        // The far edits get no short trial first. Even a wrong one is read up to the error, so the
        // trial would cost as much as following it.
        let mut round = search.survivors(round)?;
        round.extend(far_edits);
        search.follow(round)?;
        if !search.has_good_repair() {
            let (completion, mut round) = (search.completion(cheapest)?, Vec::new());
            editor.runs(&all, &search.possible(&editor.usual(&all))?, &mut round);
            for len in 0..=MOST_SKIPPED_EARLY {
                round.extend(editor.skips(&completion, len));
            }
            let round = search.survivors(round)?;
            search.follow(round)?;
            search.skip_on(&completion)?;
        }
        Ok(search.winner())
    }

    /// The index of the last reader that has read nothing which `candidate` changes.
    fn reader_for(&self, candidate: &Candidate) -> usize {
        let start = candidate.edits[0].range.start;
        self.readers
            .iter()
            .rposition(|reader| reader.at <= start)
            .unwrap_or(0)
    }

    /// Those of the `terminals` that could come at the error.
    fn possible(&mut self, terminals: &[TerminalId]) -> Result<Vec<TerminalId>, Exhausted> {
        let mut possible = Vec::new();
        for &terminal in terminals {
            let candidate = self
                .editor
                .insert(self.editor.window.error, &[terminal], Side::Left);
            if self.try_candidate(&candidate, candidate.end())? >= Reach::Refused(candidate.end()) {
                possible.push(terminal);
            }
        }
        Ok(possible)
    }

    /// How far the recognizer gets with `candidate`, when it reads no further than `end`.
    fn try_candidate(&mut self, candidate: &Candidate, end: usize) -> Result<Reach, Exhausted> {
        let index = self.reader_for(candidate);
        let reader = &mut self.readers[index];
        let reach = reader.try_edits(&candidate.edits, end);
        self.budget.spend(core::mem::take(&mut reader.steps))?;
        // A limit says nothing against the candidate. If the candidate wins, that limit is reported
        // as the next error.
        Ok(reach.unwrap_or(Reach::Unrefused))
    }

    fn try_to_horizon(&mut self, candidate: &Candidate) -> Result<Reach, Exhausted> {
        let (editor, len) = (self.editor, self.editor.window.len);
        let horizon = len.min(candidate.end().max(self.refused.offset) + HORIZON);
        let end = (horizon..len).find(|&at| editor.starts_symbol(at));
        self.try_candidate(candidate, end.unwrap_or(len))
    }

    /// The index of the first token after both `candidate` and the error's start. Reading on from
    /// there shows whether the candidate works.
    fn first_unread(&self, candidate: &Candidate) -> usize {
        let window = self.editor.window;
        let after = candidate.end().max(window.start(window.error));
        window.tokens.partition_point(|token| token.start < after)
    }

    /// Whether the recognizer gets far enough past the error to call `candidate` a repair.
    fn gets_past(&self, candidate: &Candidate, reach: Reach) -> bool {
        let (window, Reach::Refused(at)) = (self.editor.window, reach) else {
            return true;
        };
        at > self.refused.offset && at >= window.start(self.first_unread(candidate) + FEWEST_READ)
    }

    /// Those of the proposed candidates that get past the error.
    fn survivors(&mut self, proposed: Vec<Candidate>) -> Result<Vec<Candidate>, Exhausted> {
        let mut survivors = Vec::new();
        for candidate in proposed {
            let end = self
                .editor
                .window
                .start(self.first_unread(&candidate) + FEWEST_READ + 1);
            let reach = self.try_candidate(&candidate, end)?;
            if self.gets_past(&candidate, reach) {
                survivors.push(candidate);
            }
        }
        Ok(survivors)
    }

    /// Prices the candidates, and follows the cheapest to the next error.
    fn follow(&mut self, mut candidates: Vec<Candidate>) -> Result<(), Exhausted> {
        let (editor, window) = (self.editor, self.editor.window);
        let near = Baseline::new(editor, editor.near_start());
        let far_start = candidates.iter().map(|one| one.removed.start).min();
        let far = far_start
            .filter(|&start| start < near.start)
            .map(|start| Baseline::new(editor, start));
        let mut added_misfits = Vec::new();
        for candidate in &candidates {
            let is_far = candidate.removed.start < near.start;
            let baseline = far.as_ref().filter(|_| is_far).unwrap_or(&near);
            added_misfits.push(baseline.added_misfits(editor, candidate, self.budget)?);
        }
        if self.followed.is_empty() {
            self.fewest_misfits = added_misfits.iter().copied().min().unwrap_or(0);
        }
        for (candidate, added) in candidates.iter_mut().zip(added_misfits) {
            let excess = (added - self.fewest_misfits).max(0) as f32;
            candidate.cost += editor.ngram_cost(candidate) + MISFIT * log2(1.0 + excess);
        }
        let most = if self.is_hurried {
            MOST_FOLLOWED / 4
        } else {
            MOST_FOLLOWED
        };
        candidates.sort_by(|one, other| one.cost.total_cmp(&other.cost));
        for candidate in candidates.into_iter().take(most) {
            if self
                .least_final_cost()
                .is_some_and(|least| least <= candidate.cost)
            {
                break;
            }
            let reach = self.try_to_horizon(&candidate)?;
            // Where two closers are missing, neither alone gets past the end of the input.
            let closes_one = candidate.cost < 0.0
                && reach == Reach::Refused(window.len)
                && candidate.end() > window.floor
                && candidate.removed.start < window.error;
            if self.gets_past(&candidate, reach) || closes_one {
                self.followed.push((candidate, reach));
            }
        }
        Ok(())
    }

    /// The cost of the cheapest candidate after which there is no error.
    fn least_final_cost(&self) -> Option<Bits> {
        let finals = self
            .followed
            .iter()
            .filter(|(_, reach)| *reach == Reach::Unrefused);
        finals
            .map(|(candidate, _)| candidate.cost)
            .min_by(f32::total_cmp)
    }

    fn has_good_repair(&self) -> bool {
        let is_good = |(candidate, reach): &(Candidate, Reach)| {
            candidate.cost < GOOD_ENOUGH && (self.is_hurried || *reach == Reach::Unrefused)
        };
        self.followed.iter().any(is_good)
    }

    /// The first terminals of the shortest way to finish the input at the error.
    fn completion(&mut self, cheapest: &Cheapest) -> Result<Vec<TerminalId>, Exhausted> {
        let window = self.editor.window;
        let last = &self.readers[self.readers.len() - 1];
        let mut reader = self.budget.advanced(last, window.gap_start(window.error))?;
        let terminals =
            self.editor
                .completion(&mut reader, window.error, cheapest, LONGEST_COMPLETION);
        self.budget.spend(reader.steps)?;
        // The other candidates may do, where too much is open to work this out.
        Ok(terminals.ok().flatten().unwrap_or_default())
    }

    /// If nothing has worked, skips more and more tokens until something does.
    fn skip_on(&mut self, completion: &[TerminalId]) -> Result<(), Exhausted> {
        let (editor, window) = (self.editor, self.editor.window);
        for len in MOST_SKIPPED_EARLY + 1..window.tokens.len() - window.error {
            if !self.followed.is_empty() {
                break;
            }
            let round = self.survivors(editor.skips(completion, len))?;
            if !round.is_empty() {
                self.follow(round)?;
            }
        }
        Ok(())
    }

    /// The followed candidate with the lowest cost after penalties, and a recognizer before it.
    fn winner(mut self) -> Option<(Candidate, Reader<'r>)> {
        let window = self.editor.window;
        let furthest = self.followed.iter().map(|&(_, reach)| reach).max()?;
        let total = |(candidate, reach): &(Candidate, Reach)| match *reach {
            Reach::Refused(at) if *reach < furthest => {
                let stop = window.tokens.partition_point(|token| token.start < at);
                let read = stop.saturating_sub(self.first_unread(candidate));
                candidate.cost + ANOTHER_ERROR + AT_ONCE / read.max(FEWEST_READ) as f32
            }
            _ => candidate.cost,
        };
        let (winner, reach) = self
            .followed
            .iter()
            .min_by(|one, other| total(one).total_cmp(&total(other)))?;
        let winner = self.with_plain_names(winner.clone(), *reach);
        let index = self.reader_for(&winner);
        Some((winner, self.readers.swap_remove(index)))
    }

    /// A keyword that is not reserved may work in `candidate` only because it is read as a name.
    /// This puts a plain name in its place, wherever that still gets as far as `reach`.
    fn with_plain_names(&mut self, mut candidate: Candidate, reach: Reach) -> Candidate {
        let editor = self.editor;
        for index in 0..candidate.inserted.len() {
            let mut new = Vec::from_iter(candidate.inserted.iter().map(|token| token.terminal));
            let Some(name) = editor.terminals.name_spelt_as(new[index]) else {
                continue;
            };
            new[index] = name;
            let removed = candidate.removed.clone();
            let is_at_token = candidate.edits[0].range.start == editor.window.start(removed.start);
            let side = if is_at_token { Side::Right } else { Side::Left };
            let plainer = editor.replace(removed, &new, side);
            if self.try_to_horizon(&plainer).is_ok_and(|own| own >= reach) {
                candidate = plainer;
            }
        }
        candidate
    }
}

/// How the lines from one token on fit their brackets before any edit.
struct Baseline {
    start: usize,
    brackets: Brackets,
    misfits: usize,
}

impl Baseline {
    fn new(editor: Editor<'_>, start: usize) -> Self {
        let brackets = editor.window.brackets_before(editor.terminals, start);
        let tokens = editor.window.tokens[start..].iter().copied();
        Self {
            start,
            misfits: misfits(editor.terminals, brackets.clone(), tokens).count(),
            brackets,
        }
    }

    /// How many more lines `candidate` leaves out of place. It is negative if it mends some.
    fn added_misfits(
        &self,
        editor: Editor<'_>,
        candidate: &Candidate,
        budget: &mut Budget,
    ) -> Result<isize, Exhausted> {
        let (terminals, window) = (editor.terminals, editor.window);
        let mut changed = window.tokens[candidate.removed.clone()]
            .iter()
            .chain(&candidate.inserted);
        if !changed.any(|token| terminals.has(token.terminal, Role::Paired)) {
            return Ok(0);
        }
        let shown = self.start..window.tokens.len();
        budget.spend(shown.len() as u64)?;
        let tokens = window.edited(
            terminals,
            shown,
            candidate.removed.clone(),
            &candidate.inserted,
        );
        let count = misfits(terminals, self.brackets.clone(), tokens).count();
        Ok(count as isize - self.misfits as isize)
    }
}
