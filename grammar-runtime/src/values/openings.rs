//! Keeping track of where the rules that are being read have started.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use crate::chart::parse_buffers::Placed as Task;
use crate::parse::events::Places;

/// Where rules started.
#[derive(Clone, Copy, Default)]
pub(super) struct Opening {
    at: u32,
    time: usize,
}

/// The rules that have started and not ended.
pub struct Openings<'a> {
    places: Places<'a>,
    innermost: Opening,
    outer: &'a mut Vec<Opening>,
    /// How many openings there have been.
    clock: usize,
}

impl<'a> Openings<'a> {
    /// `outer` is an empty buffer.
    #[inline(always)]
    pub(super) fn new(places: Places<'a>, outer: &'a mut Vec<Opening>) -> Self {
        Self {
            places,
            innermost: Opening::default(),
            outer,
            clock: 0,
        }
    }

    /// For a task that starts rules.
    #[inline(always)]
    pub fn open(&mut self, task: Task) {
        self.outer.push(self.innermost);
        self.clock += 1;
        self.innermost = Opening {
            at: task.at,
            time: self.clock,
        };
    }

    /// The present time, which is the number of openings so far.
    #[inline(always)]
    pub(crate) fn clock(&self) -> usize {
        self.clock
    }

    /// When the innermost rules started.
    #[inline(always)]
    pub(crate) fn start_time(&self) -> usize {
        self.innermost.time
    }

    /// For every task, once it has run. It may be the one with which the last of those ends.
    #[inline(always)]
    pub fn finish(&mut self, task: Task) {
        if task.releases() {
            self.innermost = self.outer.pop().unwrap_or_default();
        }
    }

    /// The input that `task` covers, if the plan asked for that.
    #[inline(always)]
    pub fn range(&self, task: Task) -> Range<usize> {
        let from =
            select_unpredictable(task.is_finish(), self.innermost.at, task.at.wrapping_sub(1));
        let [start, end] = self.places.around(from, task.at);
        start as usize..end as usize
    }
}
