//! What a search remembers of its earlier tries, so that no stretch is read twice in one state.
//!
//! What a state does from a place on does not depend on the frames beneath it. It comes down to
//! the places where its frame can return, and those where the match can end. Later tries look that
//! up, as in Cook's linear simulation of a pushdown automaton.

use alloc::vec::Vec;
use core::hash::Hash;

use crate::hashing::Map;
use crate::limits::{Limit, Meter};
use crate::tables::cache::{PopId, StateId};

/// The memo may take this share of the memory limit. When that is used up, it starts afresh.
const SHARE_OF_MEMORY: usize = 4;

/// A frame completes the symbols of `pop` at `place`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Return<P> {
    pub(super) place: P,
    pub(super) pop: PopId,
}

/// A frame lets the match end at the offset `at`, where the condition of `mark` holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub(super) at: usize,
    pub(super) mark: u32,
    /// What the frames beneath must then complete. The bottom frame has nothing there.
    pub(super) pop: Option<PopId>,
}

impl End {
    /// Whether the two lead to a match in just the same cases, so that only the later one counts.
    pub(super) fn is_like(self, other: Self) -> bool {
        (self.mark, self.pop) == (other.mark, other.pop)
    }
}

/// The index of a list's first link, unless it is empty. Lists share their tails.
type List = Option<u32>;

/// All that comes of one state at one place.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    returns: List,
    ends: List,
}

/// A state that waits in a frame, which is known by its serial number.
pub(super) type Caller = (u32, StateId);

#[derive(Debug)]
struct Link<P> {
    own: Return<P>,
    next: List,
    /// The last caller to have been given this return, and so all those after it.
    given_to: Option<Caller>,
}

#[derive(Debug)]
pub(super) struct Memo<P> {
    summaries: Map<(P, StateId), Summary>,
    returns: Vec<Link<P>>,
    ends: Vec<(End, List)>,
    /// No summary is for a later place.
    latest: Option<P>,
    /// What the meter has been charged for `summaries`.
    bytes: usize,
}

impl<P> Default for Memo<P> {
    fn default() -> Self {
        Self {
            summaries: Map::default(),
            returns: Vec::new(),
            ends: Vec::new(),
            latest: None,
            bytes: 0,
        }
    }
}

impl<P: Copy + Ord + Hash> Memo<P> {
    /// An entry with its slots, in tables that have just doubled.
    const ENTRY_BYTES: usize = 2 * size_of::<((P, StateId), Summary)>() + 32;

    #[inline]
    pub(super) fn get(&self, place: P, state: StateId) -> Option<Summary> {
        if Some(place) > self.latest {
            return None;
        }
        self.summaries.get(&(place, state)).copied()
    }

    /// It may leave the summary out, for want of room.
    pub(super) fn insert(&mut self, place: P, state: StateId, summary: Summary, meter: &mut Meter) {
        if meter.bytes + Self::ENTRY_BYTES <= meter.limits.most_bytes() {
            meter.bytes += Self::ENTRY_BYTES;
            self.bytes += Self::ENTRY_BYTES;
            self.summaries.insert((place, state), summary);
            self.latest = self.latest.max(Some(place));
        }
    }

    /// `summary` with more `returns` and `ends` before its own.
    pub(super) fn extended(
        &mut self,
        mut summary: Summary,
        returns: &[Return<P>],
        ends: &[End],
        meter: &mut Meter,
    ) -> Result<Summary, Limit> {
        for &own in returns.iter().rev() {
            let link = Link {
                own,
                next: summary.returns,
                given_to: None,
            };
            summary.returns = Some(self.returns.len() as u32);
            meter.push(&mut self.returns, link)?;
        }
        for &end in ends.iter().rev() {
            let is_better = |other: End| other.is_like(end) && other.at >= end.at;
            if !self.ends(summary).any(is_better) {
                meter.push(&mut self.ends, (end, summary.ends))?;
                summary.ends = Some(self.ends.len() as u32 - 1);
            }
        }
        Ok(summary)
    }

    pub(super) fn ends(&self, summary: Summary) -> impl Iterator<Item = End> {
        let link = |list: List| list.map(|index| self.ends[index as usize]);
        core::iter::successors(link(summary.ends), move |&(_, next)| link(next)).map(|link| link.0)
    }

    /// The returns of `summary`, less those that `caller` has just been given from another. That
    /// keeps a run linear that can be cut into items anywhere.
    pub(super) fn new_returns(
        &mut self,
        summary: Summary,
        caller: Caller,
    ) -> impl Iterator<Item = Return<P>> {
        let mut list = summary.returns;
        core::iter::from_fn(move || {
            let link = &mut self.returns[list? as usize];
            list = link.next;
            let before = link.given_to.replace(caller);
            (before != Some(caller)).then_some(link.own)
        })
    }

    /// Forgets everything if it is all about places before `place`, or if it has grown too large.
    #[inline]
    pub(super) fn tidy(&mut self, place: P, meter: &mut Meter) {
        let lists = size_of_val(&self.returns[..]) + size_of_val(&self.ends[..]);
        let is_full = self.bytes + lists > meter.limits.most_bytes() / SHARE_OF_MEMORY;
        if is_full || self.latest.is_some_and(|latest| latest < place) {
            self.clear(meter);
        }
    }

    pub(super) fn clear(&mut self, meter: &mut Meter) {
        meter.bytes -= core::mem::take(&mut self.bytes);
        self.summaries = Map::default();
        self.returns.clear();
        self.ends.clear();
        self.latest = None;
    }
}
