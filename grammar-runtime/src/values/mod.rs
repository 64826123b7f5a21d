//! What generated code builds values with: the actions to run, and the stacks that they run on.

mod openings;
mod script;

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub use super::chart::parse_buffers::Placed as Task;
pub use openings::Openings;
pub use script::Script;

use super::input::Source;
use super::report::error::Error;
use super::tables::Tables;

/// What `?` in a block makes of an error. It is not `Display` itself, or that would be ambiguous.
pub struct Invalid(String);

impl<E: fmt::Display> From<E> for Invalid {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

/// Runs a block, in which `?` ends only the block.
#[inline(always)]
pub fn attempt<T, E>(block: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    block()
}

/// Takes one of a grammar's arguments out of the slot in which it travels to an imported block, and
/// back.
#[inline(always)]
pub fn take_argument<T>(slot: &mut Option<T>) -> T {
    slot.take().expect("each side puts the argument back")
}

impl Task {
    /// The [`number`](Self::number) of the first action of a plan.
    pub const FIRST_ACTION: u32 = Self::FIRST_CODE;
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
        self.times.push(openings.clock());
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
        self.times.pop_if(|time| *time >= openings.start_time())?;
        self.values.pop()
    }

    /// How many were pushed under the present task.
    #[inline(always)]
    pub fn count(&self, openings: &Openings<'_>) -> usize {
        let start = openings.start_time();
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

    /// Drops all that were pushed under the present task, whose rule has failed.
    #[cold]
    pub fn drop_many(&mut self, openings: &Openings<'_>) {
        self.take_many(openings);
    }

    /// All that were pushed under the present task.
    #[inline(always)]
    pub fn take_many(&mut self, openings: &Openings<'_>) -> Vec<T> {
        self.take_last(self.count(openings))
    }
}
