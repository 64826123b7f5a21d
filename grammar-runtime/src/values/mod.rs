//! What generated code builds values with: the actions to run, and the stacks that they run on.

mod script;

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::hint::select_unpredictable;
use core::ops::Range;

pub use script::Script;

use super::derive::Places;
use super::derive::log::Step;
use super::derive::tables::Event;
use super::input::Source;
use super::report::error::Error;
use super::tables::Tables;
use super::tables::packed::{Word, value};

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

/// One action to run.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    /// Its number in the plan.
    pub action: u32,
    /// The place where it starts, if the plan asked for that.
    from: u32,
}

/// Where rules started.
#[derive(Clone, Copy, Default)]
struct Opening {
    at: u32,
    time: usize,
}

/// The actions of a [`Script`], from the first to the last.
pub struct Tasks<'a> {
    steps: &'a [Step],
    next_step: usize,
    events: &'a [Word],
    places: Places<'a>,
    /// The index of the next event, and its place.
    next: usize,
    at: u32,
    innermost: Opening,
    outer: &'a mut Vec<Opening>,
    /// How many openings there have been.
    clock: usize,
}

impl Tasks<'_> {
    /// Takes the first that is left.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Task> {
        loop {
            // No processor can predict where a list ends, so going on to the next step does not
            // branch.
            let is_over = value(self.events[self.next]) == 0;
            let step = match self.steps.get(self.next_step) {
                Some(&step) => step,
                None if is_over => return None,
                None => Step::default(),
            };
            (self.next, self.at) = (
                select_unpredictable(is_over, step.back as usize, self.next),
                select_unpredictable(is_over, step.at, self.at),
            );
            let stored = value(self.events[self.next]);
            (self.next, self.next_step) = (self.next + 1, self.next_step + usize::from(is_over));
            if let Some((action, is_from_opening)) = Event::action_in(stored) {
                let from = if is_from_opening {
                    self.innermost.at
                } else {
                    self.at.wrapping_sub(1)
                };
                return Some(Task { action, from });
            } else if stored == Event::Open.encode() {
                self.outer.push(self.innermost);
                self.clock += 1;
                self.innermost = Opening {
                    at: self.at,
                    time: self.clock,
                };
            } else {
                self.innermost = self.outer.pop().unwrap_or_default();
            }
        }
    }

    /// The input that the present `task` covers, if the plan asked for that.
    #[inline(always)]
    pub fn range(&self, task: Task) -> Range<usize> {
        let [start, end] = self.places.around(task.from, self.at);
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
    pub fn put(&mut self, tasks: &Tasks<'_>, value: T) {
        put(&mut self.values, value);
        self.times.push(tasks.clock);
    }

    /// The value that was pushed under the present task, if one was.
    #[inline(always)]
    pub fn take_optional(&mut self, tasks: &Tasks<'_>) -> Option<T> {
        self.times.pop_if(|time| *time >= tasks.innermost.time)?;
        self.values.pop()
    }

    /// All that were pushed under the present task.
    #[inline(always)]
    pub fn take_many(&mut self, tasks: &Tasks<'_>) -> Vec<T> {
        let start = tasks.innermost.time;
        let first = self
            .times
            .iter()
            .rposition(|&time| time < start)
            .map_or(0, |older| older + 1);
        self.times.truncate(first);
        self.values.split_off(first)
    }
}
