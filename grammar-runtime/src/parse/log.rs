//! Turning the log of the automaton's moves into events.
//!
//! Until the input ends, nobody knows which reading will win. So the forward pass only logs its
//! moves. At the end one stack is left, and each logged move tells which stack that was before,
//! and which events lie between.

use alloc::vec::Vec;
use core::ops::Range;

use super::automaton::machine::{Machine, Origin, load_apart};
use super::events::{Events, ListId};
use super::forest::Past;
use super::walk::Walk;
use crate::chart::parse_buffers::{Buffer, Step};
use crate::limits::{Limit, Meter};
use crate::tables::packed::Word;

/// A logged code from here on is the number of the first of a stretch's [`Detour`]s.
const FIRST_DETOUR: u32 = 1 << 31;

/// One reading of a stretch that the general parser read.
struct Detour {
    /// The step that stands for its events.
    events: Step,
    pasts: Range<usize>,
}

/// The readings of all such stretches.
#[derive(Default)]
pub(super) struct Detours {
    detours: Vec<Detour>,
    pasts: Vec<Past>,
}

impl Detours {
    /// Logs a stretch as one move, after which stack `i` is that of `walks[i]`.
    pub(super) fn log(
        &mut self,
        walks: Vec<Walk>,
        events: &mut Events,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let code = FIRST_DETOUR + self.detours.len() as u32;
        events.steps.push(Step { code, at: 0 }, meter)?;
        for walk in walks {
            let detour = Detour {
                events: ListId::general(events.general.len(), walk.events.len()),
                pasts: self.pasts.len()..self.pasts.len() + walk.pasts.len(),
            };
            meter.push(&mut self.detours, detour)?;
            meter.reserve(&mut events.general, walk.events.len())?;
            events.general.extend(walk.events);
            meter.reserve(&mut self.pasts, walk.pasts.len())?;
            self.pasts.extend(walk.pasts);
        }
        Ok(())
    }
}

/// Follows the winner back through the log, and leaves only the steps that have events. `choices`
/// is an empty buffer, for the lower parts that the winner has gone on with.
pub(super) fn resolve(
    machine: &Machine,
    Detours { detours, pasts }: &Detours,
    events: &mut Events,
    choices: &mut Buffer<u32, 32>,
    meter: &mut Meter,
) -> Result<(), Limit> {
    let origins: &[[Word; 2]] = machine.origins.raw().as_chunks().0;
    let steps = events.steps.items_mut();
    let (mut winner, mut first, mut all) = (0, steps.len(), ListId::EMPTY);
    for index in (0..steps.len()).rev() {
        let Step { code, at } = steps[index];
        let Some(stored) = origins.get((code + winner) as usize) else {
            core::hint::cold_path();
            let detour = &detours[(code - FIRST_DETOUR + winner) as usize];
            for &past in &pasts[detour.pasts.clone()] {
                match past {
                    Past::Choice(choice) => choices.push(choice, meter)?,
                    Past::Stack(stack) => winner = stack,
                }
            }
            first -= 1;
            steps[first] = detour.events;
            continue;
        };
        let mut origin = Origin::unpack(load_apart(stored));
        let mut keep = |list: ListId| {
            steps[first - 1] = Step { code: list.0, at };
            first -= usize::from(list != ListId::EMPTY);
            all.0 |= list.0;
        };
        // Most states have one stack. With a branch for that, no step waits for the one before.
        if let Origin::From { stack: 0, events } = origin {
            keep(events);
            winner = 0;
            continue;
        }
        core::hint::cold_path();
        if let Origin::Spilled { first } = origin {
            let choice = choices.pop().unwrap_or(0);
            origin = Origin::unpack(load_apart(&origins[(first + choice) as usize]));
        }
        match origin {
            Origin::From { stack, events } => {
                keep(events);
                winner = stack;
            }
            Origin::Restored { stack, choice } => {
                choices.push(choice, meter)?;
                winner = stack;
            }
            Origin::Spilled { .. } => {}
        }
    }
    events.first = first;
    if all.defers() {
        events.settle(&machine.events, meter)?;
    }
    Ok(())
}
