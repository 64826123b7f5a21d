//! The log of the automaton of threads, and walking it backwards.
//!
//! Until the input ends, nobody knows which thread will win. So the forward pass only logs its
//! moves. At the end one thread is left, and each logged move tells which thread that was before,
//! and which events lie between.

use alloc::vec::Vec;

use super::machine::{Back, Machine, load_apart};
use super::tables::Event;
use super::{Places, Sink};
use crate::limits::{Limit, Meter};
use crate::scratch::Step;
use crate::tables::packed::{Word, value};

/// Why the automaton found no derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    Dead,
    TooHard,
    /// The tables from compile time lack a move.
    Untabulated,
    /// A buffer that cannot grow is full.
    Full,
    Limit(Limit),
}

/// Somewhere to keep the log or the stack.
pub(super) trait Store<T> {
    fn put(&mut self, item: T, meter: &mut Meter) -> Result<(), Halt>;
    /// Makes room for about `len` items in all, if that is cheap.
    fn expect(&mut self, _len: usize, _meter: &mut Meter) {}
    fn items(&self) -> &[T];
    /// Adds this many items, which mean nothing yet.
    fn lengthen(&mut self, more: usize, meter: &mut Meter) -> Result<(), Halt>;
    fn items_mut(&mut self) -> &mut [T];
    fn shorten(&mut self, len: usize);
}

impl<T: Copy + Default> Store<T> for Vec<T> {
    #[inline(always)]
    fn lengthen(&mut self, more: usize, meter: &mut Meter) -> Result<(), Halt> {
        meter
            .lengthen(self, self.len() + more, T::default())
            .map_err(Halt::Limit)
    }

    fn expect(&mut self, len: usize, meter: &mut Meter) {
        meter.expect(self, len);
    }

    #[inline(always)]
    fn put(&mut self, item: T, meter: &mut Meter) -> Result<(), Halt> {
        meter.push(self, item).map_err(Halt::Limit)
    }

    #[inline(always)]
    fn items(&self) -> &[T] {
        self
    }

    #[inline(always)]
    fn items_mut(&mut self) -> &mut [T] {
        self
    }

    #[inline(always)]
    fn shorten(&mut self, len: usize) {
        self.truncate(len);
    }
}

/// Needs no allocation.
pub(super) struct Inline<T, const LEN: usize> {
    items: [T; LEN],
    len: usize,
}

impl<T: Copy + Default, const LEN: usize> Inline<T, LEN> {
    pub(super) fn new() -> Self {
        Self {
            items: [T::default(); LEN],
            len: 0,
        }
    }
}

impl<T, const LEN: usize> Store<T> for Inline<T, LEN> {
    fn lengthen(&mut self, _: usize, _: &mut Meter) -> Result<(), Halt> {
        Err(Halt::Full)
    }

    #[inline(always)]
    fn put(&mut self, item: T, _: &mut Meter) -> Result<(), Halt> {
        *self.items.get_mut(self.len).ok_or(Halt::Full)? = item;
        self.len += 1;
        Ok(())
    }

    #[inline(always)]
    fn items(&self) -> &[T] {
        &self.items[..self.len]
    }

    #[inline(always)]
    fn items_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }

    #[inline(always)]
    fn shorten(&mut self, len: usize) {
        self.len = len;
    }
}

/// A store with spare items at its end, which must be shortened to [`len`](Self::len) afterwards.
pub(super) struct Window<'a, T> {
    items: &'a mut [T],
    len: usize,
}

impl<'a, T: Copy> Window<'a, T> {
    #[inline(always)]
    pub(super) fn new(
        store: &'a mut impl Store<T>,
        spare: usize,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let len = store.items().len();
        store.lengthen(spare, meter)?;
        Ok(Self {
            items: store.items_mut(),
            len,
        })
    }

    /// How many more items fit.
    #[inline(always)]
    pub(super) fn room(&self) -> usize {
        self.items.len() - self.len
    }

    #[inline(always)]
    pub(super) fn put_if(&mut self, is_kept: bool, item: T) {
        self.items[self.len] = item;
        self.len += usize::from(is_kept);
    }

    #[inline(always)]
    pub(super) fn last(&self) -> Option<T> {
        self.items.get(self.len.wrapping_sub(1)).copied()
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) {
        self.len -= 1;
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }
}

/// The winning thread, followed back through the log.
pub(super) struct Winner<'a, R> {
    backs: &'a [[Word; 2]],
    thread: u32,
    /// The lower parts that it has gone on with. The stack of records is empty by now, and was at
    /// least this deep.
    lowers: &'a mut R,
}

impl<'a, R: Store<u32>> Winner<'a, R> {
    pub(super) fn new(machine: &'a Machine, lowers: &'a mut R) -> Self {
        Self {
            backs: machine.backs.raw().as_chunks().0,
            thread: 0,
            lowers,
        }
    }

    /// Goes back over one step, and returns where its list of events starts.
    #[inline(always)]
    fn undo(&mut self, step: Step, meter: &mut Meter) -> Result<u32, Limit> {
        let back_at = |index: u32| Back::unpack(load_apart(&self.backs[index as usize]));
        let mut found = back_at(step.back + self.thread);
        if let Back::Frozen { first } = found {
            let (&lower, rest) = self.lowers.items().split_last().unwrap_or((&0, &[]));
            found = back_at(first + lower);
            self.lowers.shorten(rest.len());
        }
        match found {
            Back::From { thread, events } => {
                self.thread = thread;
                return Ok(events);
            }
            Back::Thawed { thread, lower } => {
                self.thread = thread;
                self.lowers.put(lower, meter).map_err(|_| Limit::Memory)?;
            }
            Back::Frozen { .. } => {}
        }
        Ok(0)
    }

    /// Gives `sink` each event, the last first.
    #[inline(always)]
    pub(super) fn replay(
        mut self,
        steps: &[Step],
        events: &[Word],
        places: Places<'_>,
        sink: &mut impl Sink,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        sink.begin(places);
        sink.expect(steps.len(), meter);
        for &step in steps.iter().rev() {
            let list = &events[self.undo(step, meter)? as usize..];
            for event in list
                .iter()
                .map_while(|&stored| Event::decode(value(stored)))
            {
                sink.event(event, step.at, places, meter)?;
            }
        }
        Ok(())
    }

    /// Rewrites the steps that have events, so that `back` is where their list starts, and moves
    /// them to the end. Returns the index of the first.
    pub(super) fn resolve(mut self, steps: &mut [Step], meter: &mut Meter) -> Result<usize, Limit> {
        let mut first = steps.len();
        for index in (0..steps.len()).rev() {
            let step = steps[index];
            let events = self.undo(step, meter)?;
            steps[first - 1] = Step {
                back: events,
                ..step
            };
            first -= usize::from(events != 0);
        }
        Ok(first)
    }
}
