//! Finding the longest sentence that starts at one place.
//!
//! It takes the chart's own steps, from the [`StateCache`], but depth first. A *frame* is one
//! origin of the chart: it reads on until all of its states are dead, and only then hands what it
//! has completed to the state that waits in the frame beneath. That order is what lets the
//! [`Memo`] say all that comes of a state.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::memo::{Caller, End, Memo, Return, Summary};
use super::reader::{Edge, Reader};
use super::states::States;
use super::tables::Search;
use crate::limits::{Limit, Meter};
use crate::tables::cache::{InputId, StateId};

/// Less work than this is done again rather than remembered.
const LEAST_REMEMBERED: u32 = 24;
/// What one state at one place costs, in the meter's steps.
const STEPS_PER_TASK: usize = 8;

/// A state that has yet to look at a place. The deepest frame goes first, from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Task<P> {
    depth: u32,
    place: Reverse<P>,
    state: StateId,
}

/// A frame that has yet to start: it has `state` at `place`, and `waiting` waits for it at `depth`.
#[derive(Clone, Copy, Debug)]
struct Call<P> {
    depth: u32,
    waiting: StateId,
    place: P,
    state: StateId,
}

#[derive(Clone, Copy, Debug)]
struct Frame {
    /// It tells this frame from those that had its depth before.
    serial: u32,
    /// The state that waits for it in the frame beneath.
    waiting: StateId,
    /// The tasks that it has done, with those of inner frames that the memo does not cover.
    work: u32,
    /// Where its own items start in the matcher's lists.
    first_note: u32,
    first: Lengths,
}

/// How long the lists of returns and ends were at some time.
#[derive(Clone, Copy, Debug)]
struct Lengths {
    returns: u32,
    ends: u32,
}

/// A task that was its frame's only one, so that all which the frame found later comes of it.
#[derive(Clone, Copy, Debug)]
struct Note<P> {
    place: P,
    state: StateId,
    work: u32,
    lengths: Lengths,
}

/// What a try works with.
pub(super) struct Parts<'a, R> {
    pub(super) search: &'a Search,
    /// The length of the input.
    pub(super) len: usize,
    pub(super) states: &'a mut States,
    pub(super) reader: &'a mut R,
    pub(super) meter: &'a mut Meter,
}

#[derive(Debug)]
pub(super) struct Matcher<P> {
    tasks: BinaryHeap<Task<P>>,
    calls: Vec<Call<P>>,
    frames: Vec<Frame>,
    notes: Vec<Note<P>>,
    returns: Vec<Return<P>>,
    ends: Vec<End>,
    /// The ends of a frame that has just finished.
    handed_down: Vec<End>,
    memo: Memo<P>,
    next_serial: u32,
    /// The ways on from the place that was looked at last, and whether a match can end there.
    edges: Vec<Edge<P>>,
    looked_at: Option<(P, bool)>,
    /// The furthest offset that any try has looked at.
    furthest: usize,
}

impl<P> Default for Matcher<P> {
    fn default() -> Self {
        Self {
            tasks: BinaryHeap::new(),
            calls: Vec::new(),
            frames: Vec::new(),
            notes: Vec::new(),
            returns: Vec::new(),
            ends: Vec::new(),
            handed_down: Vec::new(),
            memo: Memo::default(),
            next_serial: 0,
            edges: Vec::new(),
            looked_at: None,
            furthest: 0,
        }
    }
}

impl<P: Copy + Ord + core::hash::Hash> Matcher<P> {
    /// Where the longest sentence from the offset `start` ends. After an error it is spent.
    pub(super) fn longest<R: Reader<Place = P>>(
        &mut self,
        start: usize,
        parts: &mut Parts<'_, R>,
    ) -> Result<Option<usize>, Limit> {
        let place = parts.reader.start(start);
        self.memo.tidy(place, parts.meter);
        let state = parts.states.cache.of_tabulated(&parts.search.tables, 0);
        self.open(state, place, state, parts.meter)?;
        loop {
            parts.meter.spend(STEPS_PER_TASK);
            // A look-ahead may read all of the input at once, so its length counts from the start.
            // The rest lets the meter see whether the work for each symbol grows.
            let progress = parts.len.saturating_add(self.furthest.midpoint(start));
            parts
                .meter
                .check_work(progress, parts.search.tables.rule_count())?;
            if parts.states.is_full() {
                self.renew_states(parts)?;
            }
            let depth = self.depth();
            if let Some(call) = self.calls.pop_if(|call| call.depth == depth) {
                self.open(call.waiting, call.place, call.state, parts.meter)?;
                continue;
            }
            let mut rest = Summary::default();
            if let Some((place, state)) = self.next_task(parts) {
                match self.recall(place, state, parts.meter)? {
                    Some(summary) => rest = summary,
                    None => {
                        self.step(place, state, parts)?;
                        continue;
                    }
                }
            }
            self.close(rest, parts)?;
            if self.frames.is_empty() {
                return Ok(self.handed_down.iter().map(|end| end.at).max());
            }
            self.memo.tidy(place, parts.meter);
        }
    }

    fn depth(&self) -> u32 {
        self.frames.len() as u32
    }

    fn lengths(&self) -> Lengths {
        Lengths {
            returns: self.returns.len() as u32,
            ends: self.ends.len() as u32,
        }
    }

    /// The present frame's last note.
    fn last_note(&self) -> Option<&Note<P>> {
        self.notes[self.frames.last()?.first_note as usize..].last()
    }

    fn open(
        &mut self,
        waiting: StateId,
        place: P,
        state: StateId,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.next_serial = self.next_serial.wrapping_add(1);
        if self.next_serial == 0 {
            self.memo.clear(meter);
        }
        let frame = Frame {
            serial: self.next_serial,
            waiting,
            work: 0,
            first_note: self.notes.len() as u32,
            first: self.lengths(),
        };
        meter.push(&mut self.frames, frame)?;
        schedule(&mut self.tasks, self.frames.len(), place, state, meter)
    }

    /// Takes the present frame's earliest place, with all of its states there as one.
    #[inline]
    fn next_task<R>(&mut self, parts: &mut Parts<'_, R>) -> Option<(P, StateId)> {
        let depth = self.depth();
        let first = *self.tasks.peek().filter(|task| task.depth == depth)?;
        let mut state = first.state;
        while let Some(task) = self.tasks.peek()
            && (task.depth, task.place) == (depth, first.place)
        {
            state = parts
                .states
                .cache
                .unite(&parts.search.tables, state, task.state);
            self.tasks.pop();
        }
        Some((first.place.0, state))
    }

    /// What comes of a task that is the last of its frame, if the memo knows. If not, the task may
    /// be noted for the memo. Notes grow sparser as a frame grows, and later tries fill the gaps.
    #[inline]
    fn recall(
        &mut self,
        place: P,
        state: StateId,
        meter: &mut Meter,
    ) -> Result<Option<Summary>, Limit> {
        let work = self.add_work(1);
        if self
            .tasks
            .peek()
            .is_some_and(|task| task.depth == self.depth())
        {
            return Ok(None);
        }
        let known = self.memo.get(place, state);
        let is_due = |last: &Note<P>| work - last.work >= LEAST_REMEMBERED.max(work / 8);
        if known.is_none() && self.last_note().is_none_or(is_due) {
            let lengths = self.lengths();
            meter.push(
                &mut self.notes,
                Note {
                    place,
                    state,
                    work,
                    lengths,
                },
            )?;
        }
        Ok(known)
    }

    /// Returns the present frame's work so far.
    fn add_work(&mut self, work: u32) -> u32 {
        self.frames.last_mut().map_or(0, |frame| {
            frame.work = frame.work.saturating_add(work);
            frame.work
        })
    }

    /// Does all that `state` can do at `place`.
    #[inline]
    fn step<R: Reader<Place = P>>(
        &mut self,
        place: P,
        state: StateId,
        parts: &mut Parts<'_, R>,
    ) -> Result<(), Limit> {
        let (tables, at, depth) = (&parts.search.tables, R::offset(place), self.depth());
        if self.look_at(place, parts)? {
            for mark in 0..parts.search.marks.len() as u32 {
                parts.meter.spend(1);
                if let Some(end) = end_of(state, mark, at, parts)
                    && parts.reader.holds(mark, at, parts.meter)?
                {
                    self.add_end(end, parts.meter)?;
                }
            }
        }
        let mut last_pop = None;
        for edge in &self.edges {
            parts.meter.spend(2);
            let Some(input) = edge.input else {
                schedule(
                    &mut self.tasks,
                    self.frames.len(),
                    edge.to,
                    state,
                    parts.meter,
                )?;
                continue;
            };
            let moves = parts.states.cache.moves(tables, state, input);
            if let Some(next) = moves.shift {
                schedule(
                    &mut self.tasks,
                    self.frames.len(),
                    edge.to,
                    next,
                    parts.meter,
                )?;
            }
            if let Some(inner) = moves.push {
                let call = Call {
                    depth,
                    waiting: state,
                    place: edge.to,
                    state: inner,
                };
                parts.meter.push(&mut self.calls, call)?;
            }
            if let Some(pop) = moves.pop.filter(|&pop| Some(pop) != last_pop) {
                parts.meter.push(&mut self.returns, Return { place, pop })?;
                last_pop = Some(pop);
            }
        }
        Ok(())
    }

    /// Finds the edges from `place`, and returns whether a match can end there.
    #[inline]
    fn look_at<R: Reader<Place = P>>(
        &mut self,
        place: P,
        parts: &mut Parts<'_, R>,
    ) -> Result<bool, Limit> {
        if let Some((last, can_end)) = self.looked_at
            && last == place
        {
            return Ok(can_end);
        }
        self.edges.clear();
        let cache = &mut parts.states.cache;
        let can_end = parts
            .reader
            .edges(place, &mut self.edges, cache, parts.meter)?;
        self.looked_at = Some((place, can_end));
        self.furthest = self.furthest.max(R::offset(place));
        Ok(can_end)
    }

    /// Keeps only the furthest of like ends, as far back as the frame's last note.
    fn add_end(&mut self, end: End, meter: &mut Meter) -> Result<(), Limit> {
        let noted = self.last_note().map(|note| note.lengths);
        let first = noted.or(self.frames.last().map(|frame| frame.first));
        let recent = &mut self.ends[first.map_or(0, |first| first.ends as usize)..];
        match recent.iter_mut().find(|known| known.is_like(end)) {
            Some(known) => known.at = known.at.max(end.at),
            None => meter.push(&mut self.ends, end)?,
        }
        Ok(())
    }

    /// Finishes the present frame, which has found its own items and then `rest`.
    fn close<R>(&mut self, mut rest: Summary, parts: &mut Parts<'_, R>) -> Result<(), Limit> {
        let Some(frame) = self.frames.pop() else {
            return Ok(());
        };
        let mut uncovered = frame.work;
        while self.notes.len() > frame.first_note as usize {
            if let Some(note) = self.notes.pop()
                && frame.work - note.work >= LEAST_REMEMBERED
            {
                rest = self.remember(note, rest, parts.meter)?;
                uncovered = note.work;
            }
        }
        self.handed_down.clear();
        for end in self
            .ends
            .drain(frame.first.ends as usize..)
            .chain(self.memo.ends(rest))
        {
            parts.meter.push(&mut self.handed_down, end)?;
        }
        let first_return = frame.first.returns as usize;
        let Some(beneath) = self.frames.last() else {
            self.returns.clear();
            return Ok(());
        };
        self.hand_down((beneath.serial, frame.waiting), first_return, rest, parts)?;
        self.add_work(uncovered);
        Ok(())
    }

    /// Moves the items since `note` to the front of `rest`, which is then the note's summary.
    fn remember(
        &mut self,
        note: Note<P>,
        rest: Summary,
        meter: &mut Meter,
    ) -> Result<Summary, Limit> {
        let (returns, ends) = (note.lengths.returns as usize, note.lengths.ends as usize);
        let summary =
            self.memo
                .extended(rest, &self.returns[returns..], &self.ends[ends..], meter)?;
        self.memo.insert(note.place, note.state, summary, meter);
        self.returns.truncate(returns);
        self.ends.truncate(ends);
        Ok(summary)
    }

    /// Lets the `caller` go on from all that the frame above it has found.
    fn hand_down<R>(
        &mut self,
        caller: Caller,
        first_return: usize,
        rest: Summary,
        parts: &mut Parts<'_, R>,
    ) -> Result<(), Limit> {
        let (tables, waiting) = (&parts.search.tables, caller.1);
        let own = self.returns.drain(first_return..);
        for Return { place, pop } in own.chain(self.memo.new_returns(rest, caller)) {
            parts.meter.spend(STEPS_PER_TASK);
            if let Some(state) = parts.states.cache.resume(tables, waiting, pop) {
                schedule(
                    &mut self.tasks,
                    self.frames.len(),
                    place,
                    state,
                    parts.meter,
                )?;
            }
        }
        for index in 0..self.handed_down.len() {
            let End { at, mark, pop } = self.handed_down[index];
            parts.meter.spend(2);
            let resumed = pop.and_then(|pop| parts.states.cache.resume(tables, waiting, pop));
            if let Some(end) = resumed.and_then(|state| end_of(state, mark, at, parts)) {
                self.add_end(end, parts.meter)?;
            }
        }
        Ok(())
    }

    /// Replaces a full cache by one that has only the states and pops that are in use.
    #[cold]
    fn renew_states<R>(&mut self, parts: &mut Parts<'_, R>) -> Result<(), Limit> {
        let (tables, old) = (
            &parts.search.tables,
            core::mem::take(&mut *parts.states.cache),
        );
        let new = &mut parts.states.cache;
        let mut tasks = core::mem::take(&mut self.tasks).into_vec();
        let in_tasks = tasks.iter_mut().map(|task| &mut task.state);
        let in_calls =
            (self.calls.iter_mut()).flat_map(|call| [&mut call.waiting, &mut call.state]);
        let in_frames = self.frames.iter_mut().map(|frame| &mut frame.waiting);
        let in_notes = self.notes.iter_mut().map(|note| &mut note.state);
        for state in in_tasks.chain(in_calls).chain(in_frames).chain(in_notes) {
            parts.meter.spend(STEPS_PER_TASK);
            *state = new.copy_state(tables, &old, *state);
        }
        let in_returns = self.returns.iter_mut().map(|own| &mut own.pop);
        for pop in in_returns.chain(self.ends.iter_mut().flat_map(|end| &mut end.pop)) {
            parts.meter.spend(STEPS_PER_TASK);
            *pop = new.pop(old.completed(*pop));
        }
        (self.tasks, self.looked_at) = (tasks.into(), None);
        self.memo.clear(parts.meter);
        parts.states.check_room()
    }
}

/// What comes of `state` if the match ends here, at the offset `at`, with this `mark`.
#[inline]
fn end_of<R>(state: StateId, mark: u32, at: usize, parts: &mut Parts<'_, R>) -> Option<End> {
    let input = InputId(parts.search.mark_classes.get(mark as usize));
    let moves = parts.states.cache.moves(&parts.search.tables, state, input);
    // Only the start rule has a mark, so a frame that can shift one is the bottom one.
    let pop = moves.pop.filter(|_| moves.shift.is_none());
    (moves.shift.is_some() || pop.is_some()).then_some(End { at, mark, pop })
}

#[inline]
fn schedule<P: Ord>(
    tasks: &mut BinaryHeap<Task<P>>,
    depth: usize,
    place: P,
    state: StateId,
    meter: &mut Meter,
) -> Result<(), Limit> {
    if tasks.len() == tasks.capacity() {
        let mut grown = core::mem::take(tasks).into_vec();
        meter.reserve(&mut grown, 1)?;
        *tasks = grown.into();
    }
    tasks.push(Task {
        depth: depth as u32,
        place: Reverse(place),
        state,
    });
    Ok(())
}
