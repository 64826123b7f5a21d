//! Running the chart as a pushdown automaton, while its column has one origin. The entries that
//! start at one origin are a *cell*, so such a column is a *lone cell*.
//!
//! What a column does next depends only on its symbols, and on what is awaited at their origins.
//! With one origin there are finitely many such pairs, so the chart's step can be tabulated at
//! compile time, and a state of that table stands for the whole column.
//!
//! While every column has one origin, the chart is a stack: each origin's waits all start at the
//! origin before. Such an origin is kept as just the state that waits there. It is *spilled*, or
//! written out as a real origin, only if the chart is needed after all.

use alloc::vec::Vec;

use super::origins::{Origins, Wait};
use crate::limits::{Limit, Meter};
use crate::tables::Tables;
use crate::tables::automaton::{Automaton, Move};

#[derive(Clone, Debug, Default)]
pub(super) struct Lone<S = Vec<u16>> {
    pub(super) state: u16,
    /// The real origin under the stack.
    pub(super) base: u32,
    pub(super) stack: S,
}

/// Where the waiting states are kept.
pub(super) trait Stack {
    fn put(&mut self, state: u16, meter: &mut Meter) -> Result<(), Limit>;
    fn top(&self) -> Option<u16>;
    fn drop_top(&mut self);
}

impl Stack for Vec<u16> {
    #[inline(always)]
    fn put(&mut self, state: u16, meter: &mut Meter) -> Result<(), Limit> {
        meter.push(self, state)
    }

    #[inline(always)]
    fn top(&self) -> Option<u16> {
        self.last().copied()
    }

    #[inline(always)]
    fn drop_top(&mut self) {
        self.pop();
    }
}

/// What came of looking at one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// It was read, or as the end of input accepted.
    Read,
    Dead,
    NeedsChart,
}

impl<S: Stack> Lone<S> {
    /// Reads symbols for as long as the automaton can, and returns how many.
    #[inline(always)]
    pub(super) fn run_classes(
        &mut self,
        automaton: &Automaton,
        classes: impl Iterator<Item = u32>,
        meter: &mut Meter,
    ) -> Result<usize, Limit> {
        let mut count = 0;
        for class in classes {
            if self.read_class(automaton, class, meter)? != Outcome::Read {
                break;
            }
            count += 1;
        }
        Ok(count)
    }

    #[inline(always)]
    pub(super) fn read_class(
        &mut self,
        automaton: &Automaton,
        class: u32,
        meter: &mut Meter,
    ) -> Result<Outcome, Limit> {
        self.read(automaton, |state| automaton.step(state, class), meter)
    }

    /// Reads a symbol that may have several classes, if all that do anything agree.
    #[inline(never)]
    pub(super) fn read_classes(
        &mut self,
        automaton: &Automaton,
        classes: &[u32],
        meter: &mut Meter,
    ) -> Result<Outcome, Limit> {
        let agreed = |state: u16| {
            let moves = classes.iter().map(|&class| automaton.step(state, class));
            let live = moves.filter(|&found| found != Move::Dead);
            live.reduce(|one, other| if one == other { one } else { Move::Chart })
                .unwrap_or(Move::Dead)
        };
        self.read(automaton, agreed, meter)
    }

    #[inline(always)]
    fn read(
        &mut self,
        automaton: &Automaton,
        move_of: impl Fn(u16) -> Move,
        meter: &mut Meter,
    ) -> Result<Outcome, Limit> {
        loop {
            match move_of(self.state) {
                Move::Shift(next) => self.state = next,
                Move::Push(next) => {
                    self.stack.put(self.state, meter)?;
                    self.state = next;
                }
                Move::Pop(completed) => {
                    let column = automaton.first_pop + u32::from(completed);
                    let resumed = self
                        .stack
                        .top()
                        .map(|waiting| automaton.step(waiting, column));
                    let Some(Move::Shift(next)) = resumed else {
                        return Ok(Outcome::NeedsChart);
                    };
                    self.stack.drop_top();
                    self.state = next;
                    continue;
                }
                Move::Accept => {}
                Move::Dead => return Ok(Outcome::Dead),
                Move::Chart | Move::Decode => return Ok(Outcome::NeedsChart),
            }
            return Ok(Outcome::Read);
        }
    }
}

impl Lone {
    /// Writes the stack out as origins, leaving it empty on top of the last.
    pub(super) fn spill(
        &mut self,
        tables: &Tables,
        origins: &mut Origins,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        origins.open(tables, meter)?;
        // A stack that cannot fit is refused before any time goes into it.
        meter.reserve(&mut origins.waits, self.stack.len())?;
        for (depth, &waiting) in self.stack.iter().enumerate() {
            let inner = self.stack.get(depth + 1).copied().unwrap_or(self.state);
            self.add_waits(tables, [waiting, inner], origins, meter)?;
            self.base = origins.close(meter)?.unwrap_or(self.base);
        }
        self.stack.clear();
        Ok(())
    }

    /// Adds what the state `waiting` waits for, as far as the state `inner` is reading that.
    fn add_waits(
        &self,
        tables: &Tables,
        [waiting, inner]: [u16; 2],
        origins: &mut Origins,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let (automaton, origin) = (&tables.automaton, self.base);
        for symbol in automaton.cells.list(u32::from(waiting)) {
            for [_, awaited, parent] in tables.waits.records(symbol) {
                let word = automaton.awaited_in(inner).nth(awaited as usize / 32);
                if word.unwrap_or(0) >> (awaited % 32) & 1 != 0
                    && tables.predicts(origins.awaited_at(origin as usize), parent)
                {
                    meter.push(
                        &mut origins.waits,
                        Wait {
                            awaited,
                            parent,
                            origin,
                        },
                    )?;
                }
            }
        }
        Ok(())
    }
}
