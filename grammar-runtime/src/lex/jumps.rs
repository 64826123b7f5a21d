//! Remembering long walks of an automaton, so that no stretch of the input is walked twice.
//!
//! A token that never closes is scanned to the end of the input from each place where it could
//! open, and a stream scans its last token again for each piece. Reps ("Maximal-munch tokenization
//! in linear time") keeps a bit for every state and offset. This keeps far less: a walk notes its
//! state only at offsets that double in distance, and a later walk that meets a note jumps to where
//! the earlier one got.

use alloc::vec::Vec;

use crate::limits::{Limit, Meter};

/// Walks compare notes only at the first character of a block of this many bytes.
const BLOCK: usize = 16;
/// How many jumps a search may keep behind it, for the tries that will come back there.
const MOST_KEPT: usize = 512;

/// A state of an automaton at an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) at: usize,
    pub(super) state: u32,
}

/// The automaton gets `from` one position `to` another, and nothing of note happens on the way.
#[derive(Clone, Copy, Debug)]
struct Jump {
    from: Position,
    to: Position,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Jumps {
    /// Sorted with the latest start first, so that those behind the lexer are popped.
    known: Vec<Jump>,
    /// The positions of the present walk that wait to learn where it gets to.
    notes: Vec<Position>,
    start: usize,
    /// The offset from which the present walk makes its next note.
    next_note: usize,
}

impl Jumps {
    /// Starts a walk, and returns the offset from which it should [`visit`](Self::visit).
    #[inline(always)]
    pub(super) fn begin(&mut self, start: usize) -> usize {
        self.notes.clear();
        (self.start, self.next_note) = (start, 0);
        (start / BLOCK + 2) * BLOCK
    }

    /// Moves `position` along the longest known jump to a state that `is_useful`, if there is one.
    /// Returns the offset from which the walk should visit again.
    #[inline(never)]
    pub(super) fn visit(
        &mut self,
        position: &mut Position,
        is_useful: &dyn Fn(u32) -> bool,
        meter: &mut Meter,
    ) -> Result<usize, Limit> {
        let from = *position;
        let first = self.known.partition_point(|jump| jump.from.at > from.at);
        let longest = (first..self.known.len())
            .take_while(|&index| self.known[index].from.at == from.at)
            .filter(|&index| self.known[index].from == from)
            .filter(|&index| is_useful(self.known[index].to.state))
            .max_by_key(|&index| self.known[index].to.at);
        if let Some(index) = longest {
            // The note below puts it back, with the end of this walk as its target.
            *position = self.known.remove(index).to;
        }
        if longest.is_some() || from.at >= self.next_note {
            meter.push(&mut self.notes, from)?;
            self.next_note = position.at.saturating_add(position.at - self.start);
        }
        Ok((position.at / BLOCK + 1) * BLOCK)
    }

    /// Ends the walk's pending jumps at `to`, a position that a later walk must not jump over.
    #[inline(always)]
    pub(super) fn land(&mut self, to: Position, meter: &mut Meter) -> Result<(), Limit> {
        while let Some(from) = self.notes.pop() {
            meter.reserve(&mut self.known, 1)?;
            let index = self.known.partition_point(|jump| jump.from.at > from.at);
            meter.spend(self.known.len() / 16);
            self.known.insert(index, Jump { from, to });
        }
        Ok(())
    }

    /// Drops the jumps that no walk from `at` on can meet.
    #[inline(always)]
    pub(super) fn forget_before(&mut self, at: usize) {
        while self.known.pop_if(|jump| jump.from.at < at).is_some() {}
    }

    /// Whether there are so many jumps that keeping more would slow each walk down.
    pub(super) fn is_crowded(&self) -> bool {
        self.known.len() > MOST_KEPT
    }

    pub(super) fn forget(&mut self) {
        self.known.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    /// Walks an automaton of one state from `start` to `end`, and returns the steps that it took.
    fn walk(jumps: &mut Jumps, start: usize, end: usize) -> usize {
        let (mut meter, mut steps) = (Meter::new(Limits::none()), 0);
        let mut position = Position {
            at: start,
            state: 1,
        };
        jumps.forget_before(start);
        let mut next_visit = jumps.begin(start);
        while position.at < end {
            if position.at >= next_visit {
                next_visit = jumps.visit(&mut position, &|_| true, &mut meter).unwrap();
            } else {
                (position.at, steps) = (position.at + 1, steps + 1);
            }
        }
        assert_eq!(position.at, end);
        jumps.land(position, &mut meter).unwrap();
        steps
    }

    #[test]
    fn walks_from_every_offset_take_linear_time_and_little_memory() {
        let (mut jumps, len) = (Jumps::default(), 50_000);
        let steps: usize = (0..len)
            .step_by(10)
            .map(|start| walk(&mut jumps, start, len))
            .sum();
        assert!(steps < 40 * len, "{steps}");
        assert!(jumps.known.capacity() <= 64);
    }

    #[test]
    fn a_walk_that_is_repeated_on_longer_text_reads_only_what_is_new() {
        let mut jumps = Jumps::default();
        let steps: usize = (1..=1000)
            .map(|piece| walk(&mut jumps, 0, 80 * piece))
            .sum();
        assert!(steps < 1000 * (80 + 2 * BLOCK) + 1, "{steps}");
        assert!(jumps.known.len() <= 16);
    }
}
