//! Turning the log of the automaton's moves into events.
//!
//! Until the input ends, nobody knows which thread will win. So the forward pass only logs its
//! moves. At the end one thread is left, and each logged move tells which thread that was before,
//! and which events lie between.

use super::events::{Events, ListId};
use super::machine::{Back, Machine, load_apart};
use crate::limits::{Limit, Meter};
use crate::scratch::{Buffer, Step};
use crate::tables::packed::Word;

/// Why the automaton found no derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    Dead,
    TooHard,
    /// The tables from compile time lack a move.
    Untabulated,
    Limit(Limit),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// Follows the winner back through the log, and leaves only the steps that have events. `lowers`
/// is an empty buffer, for the lower parts that the winner has gone on with.
pub(super) fn resolve(
    machine: &Machine,
    events: &mut Events,
    lowers: &mut Buffer<u32, 32>,
    meter: &mut Meter,
) -> Result<(), Limit> {
    let backs: &[[Word; 2]] = machine.backs.raw().as_chunks().0;
    let back_at = |index: u32| Back::unpack(load_apart(&backs[index as usize]));
    let steps = events.steps.items_mut();
    let (mut winner, mut first) = (0, steps.len());
    for index in (0..steps.len()).rev() {
        let Step { code, at } = steps[index];
        let mut found = back_at(code + winner);
        if let Back::Frozen { first } = found {
            found = back_at(first + lowers.pop().unwrap_or(0));
        }
        match found {
            Back::From { thread, events } => {
                steps[first - 1] = Step { code: events, at };
                first -= usize::from(events != ListId::EMPTY.0);
                winner = thread;
            }
            Back::Thawed { thread, lower } => {
                lowers.push(lower, meter)?;
                winner = thread;
            }
            Back::Frozen { .. } => {}
        }
    }
    (events.first, events.lists) = (first, machine.events.clone());
    Ok(())
}
