//! Finding out whether a spilled caller can read a symbol, without restoring it.
//!
//! At each `else` of a long chain of `else if`, every earlier `if` could end, and only the bottom
//! of the stack knows that none should. So what has failed is noted on the stack, and the next
//! probe stops there.

use alloc::vec::Vec;

use super::cache::Automaton;
use super::halt::Halt;
use crate::limits::Meter;
use crate::parse::automaton::machine::Move;

/// An item of the run-time stack from here on is the number of a [`Failure`], and not a segment.
const FIRST_FAILURE: u32 = 1 << 31;
/// A probe no deeper than this is quicker to repeat than to note.
pub(super) const SHALLOW: usize = 8;

/// A pop and a column that lead nowhere from one item of the stack.
#[derive(Clone, Copy)]
struct Failure {
    pop_and_column: [u32; 2],
    /// What the item was before.
    item: u32,
}

#[derive(Default)]
pub(super) struct Probes {
    failures: Vec<Failure>,
    /// The pop at each level of the present probe, from the top.
    pops: Vec<u32>,
}

impl Probes {
    fn failures_at(&self, item: u32) -> impl Iterator<Item = Failure> {
        let at = |item: u32| Some(self.failures[item.checked_sub(FIRST_FAILURE)? as usize]);
        core::iter::successors(at(item), move |failure| at(failure.item))
    }

    /// The segment that an item of the stack stands for.
    pub(super) fn segment(&self, item: u32) -> u32 {
        self.failures_at(item).last().map_or(item, |it| it.item)
    }

    /// Whether anything in `stack` may read `column` after `pop`.
    pub(super) fn caller_reads(
        &mut self,
        automaton: &mut Automaton<'_>,
        stack: &mut [u32],
        [mut pop, column]: [u32; 2],
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        self.pops.clear();
        for &item in stack.iter().rev() {
            if (self.failures_at(item)).any(|failure| failure.pop_and_column == [pop, column]) {
                break;
            }
            meter.push(&mut self.pops, pop)?;
            meter.spend(4);
            let [row, _] = automaton.restore([self.segment(item), pop])?;
            let entry = automaton.entry(row, column)?;
            match automaton.machine().move_of(entry) {
                Some(Move::Dead) => break,
                Some(Move::Pop {
                    has_readers: false, ..
                }) => pop = entry.target,
                _ => return Ok(true),
            }
        }
        if self.pops.len() > SHALLOW {
            for (item, &pop) in stack.iter_mut().rev().zip(&self.pops) {
                let failure = Failure {
                    pop_and_column: [pop, column],
                    item: *item,
                };
                meter.push(&mut self.failures, failure)?;
                *item = FIRST_FAILURE + self.failures.len() as u32 - 1;
            }
        }
        Ok(false)
    }
}
