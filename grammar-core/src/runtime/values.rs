//! What generated code builds values and captures with.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::chart::Chart;
use super::derive::tables::{Event, ParseTables};
use super::derive::{Job, Places, Sink};
use super::input::Source;
use super::limits::{Limit, Meter};
use super::report::error::Error;
use super::tables::Tables;

/// A stretch of the input.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Match<'a, I: ?Sized = str> {
    text: &'a I,
    start: usize,
    end: usize,
}

impl<I: ?Sized> Clone for Match<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for Match<'_, I> {}

impl<'a, I: ?Sized> Match<'a, I> {
    /// Where it is: bytes for text, indices for slices.
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// That slice of the input.
    pub fn text(&self) -> &'a I {
        self.text
    }
}

/// The match of `range` in `input`.
#[inline]
pub fn matched<I: ?Sized + core::ops::Index<Range<usize>, Output = I>>(
    input: &I,
    range: Range<usize>,
) -> Match<'_, I> {
    Match {
        start: range.start,
        end: range.end,
        text: &input[range],
    }
}

/// What `?` in a block makes of an error. It is not `Display` itself, or that would be ambiguous.
pub struct Invalid(String);

impl<E: fmt::Display> From<E> for Invalid {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

/// Runs a block, in which `?` and `return` end only the block.
#[inline(always)]
pub fn attempt<T>(block: impl FnOnce() -> Result<T, Invalid>) -> Result<T, Invalid> {
    block()
}

/// One action to run.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    /// Its number in the plan.
    pub action: u32,
    /// The time of the first action under it. Times rise from the first action to the last.
    time: u32,
    range: [u32; 2],
}

impl Task {
    /// The input that it covers, if the plan asked for that.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.range[0] as usize..self.range[1] as usize
    }
}

/// The actions of a derivation, the last first, so that those inside a token can be put on top.
pub struct Tasks {
    reversed: Vec<Task>,
    /// The tasks that await their start, and for each `Drop`, how many did before it.
    ended: Vec<u32>,
    frames: Vec<u32>,
    /// The time of the task that was last added.
    clock: u32,
}

impl Sink for Tasks {
    #[inline(always)]
    fn event(
        &mut self,
        event: Event,
        at: u32,
        places: Places<'_>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let (action, range) = match event {
            Event::Done(action) => (action, [0; 2]),
            Event::Leaf(action) => (action, places.before(at)),
            Event::Close(action) => {
                meter.push(&mut self.ended, self.reversed.len() as u32)?;
                (action, [0, at])
            }
            Event::Drop => return meter.push(&mut self.frames, self.ended.len() as u32),
            Event::Open => {
                let first = self.frames.pop().unwrap_or_default() as usize;
                for &index in &self.ended[first..] {
                    let task = &mut self.reversed[index as usize];
                    (task.time, task.range) = (self.clock, places.between(at, task.range[1]));
                }
                self.ended.truncate(first);
                return Ok(());
            }
        };
        self.clock -= 1;
        meter.push(
            &mut self.reversed,
            Task {
                action,
                time: self.clock,
                range,
            },
        )
    }
}

impl Tasks {
    /// Those of the preferred derivation, if the input is a sentence.
    pub fn new(
        tables: &Tables,
        view: &ParseTables,
        chart: &mut Chart,
        source: &dyn Source,
    ) -> Result<Self, Error> {
        let mut tasks = Self {
            reversed: core::mem::take(&mut chart.scratch.tasks),
            ended: Vec::new(),
            frames: Vec::new(),
            clock: u32::MAX / 2,
        };
        Job::whole(view, source).derive(tables, chart, true, &mut tasks)?;
        Ok(tasks)
    }

    /// Gives the chart its buffer back.
    #[inline]
    pub fn finish(self, chart: &mut Chart) {
        chart.scratch.tasks = self.reversed;
    }

    /// Takes the first that is left.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Task> {
        self.reversed.pop()
    }

    /// Adds those inside the token of `task`, whose rules are in `view`. They come next.
    pub fn enter(
        &mut self,
        task: Task,
        tables: &Tables,
        view: &ParseTables,
        chart: &mut Chart,
        source: &dyn Source,
    ) -> Result<(), Error> {
        // They are later than all that has run, and leave nothing timed behind.
        self.clock = u32::MAX;
        Job::part(view, source, task.range())
            .derive(tables, chart, false, self)
            .map(drop)
    }
}

/// The error for a block that failed.
#[cold]
pub fn invalid(
    tables: &Tables,
    source: &dyn Source,
    task: Task,
    Invalid(message): Invalid,
) -> Error {
    Error::invalid(tables, source.content(), task.range(), message)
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

/// A stack whose values belong to the latest action that had started when they were pushed.
pub struct Timed<T> {
    values: Vec<T>,
    times: Vec<u32>,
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

    /// Adds the value of `task`.
    #[inline(always)]
    pub fn push(&mut self, task: Task, value: T) {
        self.values.push(value);
        self.times.push(task.time);
    }

    /// The value that was pushed under `task`, if one was.
    #[inline(always)]
    pub fn take_optional(&mut self, task: Task) -> Option<T> {
        self.times.pop_if(|time| *time >= task.time)?;
        self.values.pop()
    }

    /// All that were pushed under `task`.
    #[inline]
    pub fn take_many(&mut self, task: Task) -> Vec<T> {
        let first = self
            .times
            .iter()
            .rposition(|&time| time < task.time)
            .map_or(0, |older| older + 1);
        self.times.truncate(first);
        self.values.split_off(first)
    }
}

/// How many captured rules may be open at once before that allocates.
const INLINE_DEPTH: usize = 32;

/// Hands each capture to `each`.
struct Captures<F> {
    /// A stack of fields with their ends, and of `None` for each `Drop`.
    inline: [Option<[u32; 2]>; INLINE_DEPTH],
    spilt: Vec<Option<[u32; 2]>>,
    depth: usize,
    each: F,
}

impl<F: FnMut(u32, Range<usize>)> Sink for Captures<F> {
    #[inline(always)]
    fn event(
        &mut self,
        event: Event,
        at: u32,
        places: Places<'_>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        if event == Event::Open {
            loop {
                self.depth -= 1;
                let Some([code, end]) = self
                    .inline
                    .get(self.depth)
                    .copied()
                    .or_else(|| self.spilt.pop())
                    .flatten()
                else {
                    return Ok(());
                };
                let [start, end] = places.between(at, end);
                (self.each)(code, start as usize..end as usize);
            }
        }
        let entry = if let Event::Close(code) = event {
            Some([code, at])
        } else {
            None
        };
        match self.inline.get_mut(self.depth) {
            Some(place) => *place = entry,
            None => meter.push(&mut self.spilt, entry)?,
        }
        self.depth += 1;
        Ok(())
    }
}

/// Calls `each` with the code and the range of every captured rule, in the reverse of a tree's order.
#[inline]
pub fn captures(
    tables: &Tables,
    view: &ParseTables,
    chart: &mut Chart,
    source: &dyn Source,
    each: impl FnMut(u32, Range<usize>),
) -> Result<(), Error> {
    let mut sink = Captures {
        inline: [None; INLINE_DEPTH],
        spilt: Vec::new(),
        depth: 0,
        each,
    };
    Job::whole(view, source)
        .derive(tables, chart, true, &mut sink)
        .map(drop)
}
