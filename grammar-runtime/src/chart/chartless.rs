//! Running the automaton on text or bytes with no chart behind it.
//!
//! A grammar whose automaton is deterministic needs nothing else, so the linker drops the chart.

use alloc::vec::Vec;

use super::Stop;
use super::bytes::Reading;
use super::lone::{Lone, Outcome, Stack};
use crate::input::byte_runs::Pace;
use crate::limits::{Limit, Limits, Meter};
use crate::report::expected::Expected;
use crate::tables::Tables;

/// Input up to this long is first tried without allocating, and without skipping runs.
pub(crate) const LONGEST_SHORT: usize = 512;

/// A stack of fixed size, which needs no allocation.
#[derive(Default)]
struct ShallowStack {
    states: [u16; 32],
    len: usize,
}

impl Stack for ShallowStack {
    #[inline(always)]
    fn put(&mut self, state: u16, _: &mut Meter) -> Result<(), Limit> {
        *self.states.get_mut(self.len).ok_or(Limit::Memory)? = state;
        self.len += 1;
        Ok(())
    }

    #[inline(always)]
    fn top(&self) -> Option<u16> {
        self.states.get(self.len.wrapping_sub(1)).copied()
    }

    #[inline(always)]
    fn drop_top(&mut self) {
        self.len -= 1;
    }
}

/// A view of a stack, for trying one symbol without changing the real one.
impl Stack for &[u16] {
    fn put(&mut self, _: u16, _: &mut Meter) -> Result<(), Limit> {
        Ok(())
    }

    fn top(&self) -> Option<u16> {
        self.last().copied()
    }

    fn drop_top(&mut self) {
        self.split_off_last();
    }
}

/// Reads `bytes` and then the end of input, and leaves in `at` how far it got.
#[inline(always)]
fn run<S: Stack + Default>(
    tables: &Tables,
    bytes: &[u8],
    at: &mut usize,
    read: impl FnOnce(Reading<'_, S>) -> Result<Outcome, Limit>,
) -> Result<Outcome, Limit> {
    let (mut lone, mut meter) = (Lone::<S>::default(), Meter::new(Limits::new()));
    match read(Reading {
        lone: &mut lone,
        tables,
        bytes,
        at,
        meter: &mut meter,
    })? {
        Outcome::Read => {
            lone.read_class(&tables.automaton, tables.alphabet.end_class(), &mut meter)
        }
        stopped => Ok(stopped),
    }
}

#[inline(never)]
fn read_all(reading: Reading<'_, Vec<u16>>) -> Result<Outcome, Limit> {
    reading.run(&mut Pace::default(), true)
}

/// The verdict on a short input, found without allocating, which would take as long as reading it.
/// Returns `None` if that is not enough.
pub(crate) fn short_verdict(tables: &Tables, bytes: &[u8]) -> Option<bool> {
    let outcome = (bytes.len() <= LONGEST_SHORT)
        .then(|| {
            run::<ShallowStack>(tables, bytes, &mut 0, |mut reading| {
                reading.step(bytes.len())
            })
        })?
        .ok()?;
    (outcome != Outcome::NeedsChart).then_some(outcome == Outcome::Read)
}

/// Checks that `bytes` is a sentence. The automaton must be deterministic.
pub(crate) fn recognize(tables: &Tables, bytes: &[u8]) -> Result<(), Stop> {
    let mut at = 0;
    match run(tables, bytes, &mut at, read_all) {
        Ok(Outcome::Read) => Ok(()),
        Ok(Outcome::Dead | Outcome::NeedsChart) => Err(Stop::Dead(at)),
        Err(limit) => Err(Stop::Limit(limit, at)),
    }
}

/// What can follow `prefix`, which some sentence starts with. The automaton must be deterministic.
pub(crate) fn expected(tables: &Tables, prefix: &[u8]) -> Result<Expected, Limit> {
    let (mut lone, mut meter) = (Lone::<Vec<u16>>::default(), Meter::new(Limits::new()));
    read_all(Reading {
        lone: &mut lone,
        tables,
        bytes: prefix,
        at: &mut 0,
        meter: &mut meter,
    })?;
    let reads = |class: u32| {
        let mut trial = Lone {
            state: lone.state,
            base: 0,
            stack: &lone.stack[..],
        };
        trial.read_class(&tables.automaton, class, &mut meter) == Ok(Outcome::Read)
    };
    Expected::from_classes(&tables.alphabet, reads)
}
