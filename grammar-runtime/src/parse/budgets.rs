//! Every budget of the parser. They decide which engine reads what, and never which tree results.

use core::ops::RangeInclusive;

use crate::limits::Limits;

/// The stacks in one state of the automaton.
pub(super) const STATE_STACKS: usize = 2_000;
/// The frames of one stack that are not spilled.
pub(super) const STACK_DEPTH: u32 = 160;
/// The recursive calls on top of a stack that are not spilled, as they are about to return.
pub(super) const BRIEF_CALLS: usize = 2;
/// The frames in a chain of tail calls from which it is dropped. Shorter ones are quicker kept.
pub(super) const TAIL_CALLS: usize = 8;
/// The stacks that are visited to work out one move.
pub(super) const MOVE_VISITS: usize = 40_000;
/// With more classes than this, rows would be nearly empty, so entries are kept in a hash table.
pub(super) const DENSE_CLASSES: u32 = 320;
/// The memory of an automaton that is built as input needs it, and the steps to build it.
pub(super) const AUTOMATON_BYTES: usize = 61 << 20;
pub(super) const AUTOMATON_STEPS: usize = 40_000_000;

/// How much one call may add to that automaton. Few grammars could do anything with less than the
/// least.
pub(super) fn automaton_growth(limits: Limits) -> usize {
    (limits.most_bytes() / 8).max(256 << 10)
}

/// The steps to build an automaton at compile time, and the size of its tables. The macro is
/// compiled without optimisation, and takes about 0.15 s for that many steps.
pub(super) const TABULATED_STEPS: usize = 150_000;
pub(super) const TABULATED_BYTES: usize = 1 << 20;
/// Tables are kept only if they have all states of up to the fewer frames, and never get those with
/// more than the most.
pub(super) const TABULATED_FRAMES: RangeInclusive<u32> = 2..=24;

/// The most readings that the general parser hands back to the automaton, and their depth.
pub(super) const HANDOVER_STACKS: usize = 64;
pub(super) const HANDOVER_DEPTH: usize = 96;

/// A retreat within this many symbols of the last one makes the general parser stay twice as long,
/// up to this many columns.
pub(super) const RETREAT_SOON: usize = 32;
pub(super) const RETREAT_COLUMNS: usize = 1_000;

/// The work spent on finding the rule to blame for a limit that the recognizer reached.
pub(super) const BLAME_STEPS: u64 = 5_000_000;
