//! Threads, and cutting their recursion.
//!
//! A thread is one way to have read the input so far: a stack of rules, each read up to a position.
//! Recursion would make stacks as deep as the input, and states endless. So when every thread has
//! called a recursive rule, the frames under those calls are *frozen*: they go on a stack at run
//! time, as one record. When a thread finishes its last frame, the record is *thawed* back.

use alloc::vec::Vec;

use super::tables::{Next, ParseTables};
use crate::hashing::Map;
use crate::tables::conditions::ConditionId;

/// The rank of a frame that starts at the present place.
pub(super) const NOW: u32 = u32::MAX;

/// A call, and the rule that it has got to. Rules that start with a nonterminal get no frame until
/// that is found, so left recursion needs no depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Frame {
    pub(super) position: u32,
    /// The nonterminal that was called.
    pub(super) goal: u32,
    /// The operators of `goal` before this rule would be better applied outside the call.
    pub(super) floor: u32,
    /// The order of its start among those of the frames with the same parent. The rules for
    /// choosing a tree only compare such starts, so the offsets themselves are not needed.
    pub(super) rank: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread {
    /// Its lower parts, in the record on top of the stack.
    pub(super) slot: u32,
    /// From the outermost.
    pub(super) frames: Vec<Frame>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct State {
    pub(super) threads: Vec<Thread>,
    /// The tests that have been made at the present place.
    pub(super) answers: Vec<(ConditionId, bool)>,
}

/// The frames under a cut, and the rank of the frame above them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lower {
    thread: Thread,
    rank: u32,
}

/// By slot: lower parts that have just the same upper parts.
pub(super) type Record = Vec<Vec<Lower>>;

pub(super) struct Frozen {
    pub(super) record: Record,
    /// Each upper part, and by lower part of its slot, the number of the thread that the two were.
    pub(super) uppers: Vec<(Thread, Vec<usize>)>,
}

/// Whether all `frames` have read their whole rules.
fn is_finished(view: &ParseTables, frames: &[Frame]) -> bool {
    frames.iter().enumerate().all(|(depth, frame)| {
        // Each frame but the top one stands before the call that the next is in.
        let after = frame.position + u32::from(depth + 1 < frames.len());
        view.position(after).next == Next::End
    })
}

/// `None` unless every thread can be cut. All are cut after the same number of recursive calls, so
/// that no frame is frozen in one thread and live in another.
pub(super) fn freeze(view: &ParseTables, threads: &[Thread]) -> Option<Frozen> {
    let cuts = |thread: &Thread| -> Vec<usize> {
        let is_cut = |&depth: &usize| match view.position(thread.frames[depth - 1].position).next {
            Next::Call(goal) => view.nonterminal(goal).is_recursive,
            _ => false,
        };
        let mut cuts = (1..thread.frames.len()).filter(is_cut).collect::<Vec<_>>();
        // A call that one symbol both starts and finishes, as most operands are, would be thawed at once.
        cuts.pop_if(|&mut depth| is_finished(view, &thread.frames[depth..]));
        cuts
    };
    let all_cuts: Vec<Vec<usize>> = threads.iter().map(cuts).collect();
    let shared = all_cuts.iter().map(Vec::len).min()?.checked_sub(1)?;
    let mut parts = Vec::new();
    for (index, (thread, cuts)) in threads.iter().zip(&all_cuts).enumerate() {
        let (below, above) = thread.frames.split_at(cuts[shared]);
        let mut upper = above.to_vec();
        let rank = core::mem::take(&mut upper[0].rank);
        parts.push((
            Lower {
                thread: Thread {
                    slot: thread.slot,
                    frames: below.to_vec(),
                },
                rank,
            },
            upper,
            index,
        ));
    }
    // Equal sets of threads must give equal records.
    parts.sort();
    let mut slots = Map::<Vec<&Vec<Frame>>, Vec<_>>::default();
    for group in parts.chunk_by(|one, next| one.0 == next.0) {
        slots
            .entry(group.iter().map(|(_, upper, _)| upper).collect::<Vec<_>>())
            .or_default()
            .push(group);
    }
    let mut slots = Vec::from_iter(slots);
    slots.sort();
    let mut frozen = Frozen {
        record: Vec::new(),
        uppers: Vec::new(),
    };
    for (slot, (uppers, lowers)) in (0..).zip(slots) {
        for (place, frames) in uppers.into_iter().enumerate() {
            let wholes = lowers
                .iter()
                .map(|group| group[place].2)
                .collect::<Vec<_>>();
            frozen.uppers.push((
                Thread {
                    slot,
                    frames: frames.clone(),
                },
                wholes,
            ));
        }
        frozen.record.push(
            lowers
                .iter()
                .map(|group| group[0].0.clone())
                .collect::<Vec<_>>(),
        );
    }
    Some(frozen)
}

/// Whether a thread must remember which of several lower parts it went on with.
pub(super) fn has_choices(record: &Record) -> bool {
    record.iter().any(|lowers| lowers.len() > 1)
}

/// Each whole thread, with the numbers of the upper part and the lower part that make it.
pub(super) fn thaw(record: &Record, uppers: &[Thread]) -> Vec<(Thread, [u32; 2])> {
    let mut wholes = Vec::new();
    for (upper_index, upper) in (0..).zip(uppers) {
        for (lower_index, lower) in (0..).zip(&record[upper.slot as usize]) {
            let mut whole = lower.thread.clone();
            whole.frames.push(Frame {
                rank: lower.rank,
                ..upper.frames[0]
            });
            whole.frames.extend_from_slice(&upper.frames[1..]);
            wholes.push((whole, [upper_index, lower_index]));
        }
    }
    wholes
}
