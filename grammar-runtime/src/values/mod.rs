//! What generated code builds values with: the actions to run, and the stacks that they run on.

mod script;

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::hint::select_unpredictable;
use core::ops::Range;

pub use script::Script;

use super::derive::Places;
use super::derive::machine::{GROUP, List};
use super::derive::tables::{Event, FIRST_CODE};
use super::input::Source;
use super::report::error::Error;
use super::tables::Tables;
use super::tables::packed::{Word, value};
use crate::scratch::Step;

/// What `?` in a block makes of an error. It is not `Display` itself, or that would be ambiguous.
pub struct Invalid(String);

impl<E: fmt::Display> From<E> for Invalid {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

/// Runs a block, in which `?` ends only the block.
#[inline(always)]
pub fn attempt(block: impl FnOnce() -> Result<(), Invalid>) -> Result<(), Invalid> {
    block()
}

/// One event to act on.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    /// As it is stored.
    event: u32,
    /// The place where it happens.
    at: u32,
}

impl Task {
    /// The number of the first action of a plan.
    pub const FIRST_ACTION: u32 = FIRST_CODE;

    /// 0 where rules start, 1 where there is nothing to run, and otherwise that of an action.
    #[inline(always)]
    pub fn number(self) -> u32 {
        Event::number(self.event)
    }
}

/// Where rules started.
#[derive(Clone, Copy, Default)]
struct Opening {
    at: u32,
    time: usize,
}

/// How many tasks are looked up at a time.
const BATCH: usize = 128;

/// The tasks of a [`Script`], from the first to the last.
///
/// No processor can predict which action comes next, and it starts afresh after each wrong guess.
/// So tasks are looked up in batches, by a loop that does not branch on them, and finding the next
/// action is then a single load.
pub struct Batches<'a> {
    steps: &'a [Step],
    events: &'a [[Word; GROUP]],
    /// How many groups of the first step's list have been taken.
    taken: usize,
    /// The fields of the tasks. Apart, a group of either is written by one instruction.
    batch_events: [u32; BATCH + GROUP],
    batch_places: [u32; BATCH + GROUP],
}

impl Batches<'_> {
    /// The next tasks, unless there are no more.
    #[inline(always)]
    pub fn next_batch(&mut self) -> Option<impl Iterator<Item = Task>> {
        let len = self.fill();
        let fields = self.batch_events[..len].iter().zip(&self.batch_places);
        (len > 0).then(|| fields.map(|(&event, &at)| Task { event, at }))
    }

    #[inline(never)]
    fn fill(&mut self) -> usize {
        let (mut steps, mut taken, mut len) = (self.steps, self.taken, 0);
        while let [step, rest @ ..] = steps
            && len < BATCH
        {
            let (list, at) = (List(step.back), step.at);
            let group = self.events[list.first_group() + taken].map(value);
            self.batch_events[len..len + GROUP].copy_from_slice(&group);
            self.batch_places[len..len + GROUP].copy_from_slice(&[at; GROUP]);
            if let Some(count) = list.short_len() {
                (steps, len) = (rest, len + count);
                continue;
            }
            core::hint::cold_path();
            len += group.iter().filter(|&&event| event != 0).count();
            if group[GROUP - 1] == 0 {
                (steps, taken) = (rest, 0);
            } else {
                taken += 1;
            }
        }
        (self.steps, self.taken) = (steps, taken);
        len
    }
}

/// The rules that have started and not ended.
pub struct Openings<'a> {
    places: Places<'a>,
    innermost: Opening,
    outer: &'a mut Vec<Opening>,
    /// How many openings there have been.
    clock: usize,
}

impl Openings<'_> {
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

    /// For every task, once it has run. It may be the one with which the last of those ends.
    #[inline(always)]
    pub fn finish(&mut self, task: Task) {
        if Event::drops(task.event) {
            self.innermost = self.outer.pop().unwrap_or_default();
        }
    }

    /// The input that `task` covers, if the plan asked for that.
    #[inline(always)]
    pub fn range(&self, task: Task) -> Range<usize> {
        let from = select_unpredictable(
            Event::is_close(task.event),
            self.innermost.at,
            task.at.wrapping_sub(1),
        );
        let [start, end] = self.places.around(from, task.at);
        start as usize..end as usize
    }
}

/// The error for a block that failed.
#[cold]
pub fn invalid(
    tables: &Tables,
    source: &dyn Source,
    range: Range<usize>,
    Invalid(message): Invalid,
) -> Error {
    Error::invalid(tables, source.content(), range, message)
}

/// For a token that matched a pattern while it was parsed, and no longer does.
#[cold]
#[track_caller]
pub fn changed_its_mind() -> ! {
    panic!("the guard of a pattern gave two answers for one token")
}

/// The value that an action left on `stack`.
#[inline(always)]
pub fn take<T>(stack: &mut Vec<T>) -> T {
    stack
        .pop()
        .expect("the plan pushes every value that it takes")
}

/// Makes room for a value that is about to be built.
#[inline(always)]
pub fn make_room<T>(stack: &mut Vec<T>) {
    stack.reserve(1);
}

/// Pushes `value` after [`make_room`]. With no path that grows the stack or drops the value, the
/// compiler builds it in place, which saves a copy that would stall the processor.
#[inline(always)]
pub fn put<T>(stack: &mut Vec<T>, value: T) {
    if stack.len() < stack.capacity() {
        stack.push(value);
    } else {
        core::mem::forget(value);
        unreachable!("room is made for every value");
    }
}

/// A stack whose values belong to the latest action that had started when they were pushed.
pub struct Timed<T> {
    values: Vec<T>,
    times: Vec<usize>,
}

impl<T> Timed<T> {
    /// With no values.
    #[allow(clippy::new_without_default)]
    pub const fn new() -> Self {
        Self {
            values: Vec::new(),
            times: Vec::new(),
        }
    }

    /// As [`make_room`].
    #[inline(always)]
    pub fn make_room(&mut self) {
        make_room(&mut self.values);
    }

    /// Adds the value of the present task, as [`put`] does.
    #[inline(always)]
    pub fn put(&mut self, openings: &Openings<'_>, value: T) {
        put(&mut self.values, value);
        self.times.push(openings.clock);
    }

    /// As [`take`].
    #[inline(always)]
    pub fn take(&mut self) -> T {
        self.times.pop();
        take(&mut self.values)
    }

    /// The value that was pushed under the present task, if one was.
    #[inline(always)]
    pub fn take_optional(&mut self, openings: &Openings<'_>) -> Option<T> {
        self.times.pop_if(|time| *time >= openings.innermost.time)?;
        self.values.pop()
    }

    /// How many were pushed under the present task.
    #[inline(always)]
    pub fn count(&self, openings: &Openings<'_>) -> usize {
        let start = openings.innermost.time;
        self.times
            .iter()
            .rev()
            .take_while(|&&time| time >= start)
            .count()
    }

    /// The last `count` values.
    #[inline(always)]
    pub fn take_last(&mut self, count: usize) -> Vec<T> {
        let first = self.values.len() - count;
        self.times.truncate(first);
        self.values.split_off(first)
    }

    /// All that were pushed under the present task.
    #[inline(always)]
    pub fn take_many(&mut self, openings: &Openings<'_>) -> Vec<T> {
        self.take_last(self.count(openings))
    }
}
