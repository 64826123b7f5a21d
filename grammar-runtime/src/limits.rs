//! Caps on memory and work, and the meter that enforces them.

use alloc::vec::Vec;
use core::fmt;

/// How much memory and work one input may take.
///
/// Work is counted in steps of a few nanoseconds. After `n` symbols, `work + n * work_per_symbol`
/// steps are allowed, so input that parses in linear time is never refused for its length. Unless
/// `work_per_symbol` is set, input is also refused once it is past `work` and the work for each
/// symbol has kept growing.
///
/// | Limit | Default |
/// |---|---|
/// | [`memory`](Self::memory) | 512 MiB |
/// | [`work`](Self::work) | 150 million steps |
/// | [`work_per_symbol`](Self::work_per_symbol) | 1,000 steps, plus 16 for each rule in the tables |
///
/// ```
/// # use grammar_runtime as grammar_core;
/// use grammar_core::{Chart, Limits};
///
/// let chart = Chart::with_limits(Limits::new().memory(1 << 20).work(1_000_000));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    memory: usize,
    work: u64,
    work_per_symbol: Option<u64>,
}

impl Limits {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            memory: 512 << 20,
            work: 150_000_000,
            work_per_symbol: None,
        }
    }

    /// No limits but the allocator's and the range of a 31-bit index.
    pub const fn none() -> Self {
        Self::new().memory(usize::MAX).work(u64::MAX)
    }

    /// Sets the most bytes that a chart, or a parse forest with its tree, may hold.
    #[must_use]
    pub const fn memory(self, bytes: usize) -> Self {
        Self {
            memory: bytes,
            ..self
        }
    }

    /// Sets the steps allowed whatever the input's length.
    #[must_use]
    pub const fn work(self, steps: u64) -> Self {
        Self {
            work: steps,
            ..self
        }
    }

    /// Sets the further steps allowed for each symbol read. Text counts by bytes.
    #[must_use]
    pub const fn work_per_symbol(self, steps: u64) -> Self {
        Self {
            work_per_symbol: Some(steps),
            ..self
        }
    }
}

impl Limits {
    pub(crate) const fn most_bytes(self) -> usize {
        self.memory
    }

    pub(crate) const fn most_steps(self) -> u64 {
        self.work
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// The limit that an input ran into.
///
/// ```
/// use grammar_core::{Chart, Limit, Limits};
///
/// grammar_macros::grammar! { grammar Odd { odd = odd odd odd | "a"; } }
///
/// let mut chart = Chart::with_limits(Limits::new().work(100).work_per_symbol(1));
/// let error = Odd::check_with(&mut chart, &"a".repeat(999)).unwrap_err();
/// assert_eq!(error.limit(), Some(Limit::Work));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::memory`].
    Memory,
    /// [`Limits::work`] and [`Limits::work_per_symbol`].
    Work,
    /// The allocator refused, or a table outgrew its index.
    Allocation,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Memory => "the memory limit was reached; raise it with `Limits::memory`",
            Self::Work => {
                "the work limit was reached; raise it with `Limits::work` or \
                 `Limits::work_per_symbol`"
            }
            Self::Allocation => {
                "the system's memory limit was reached; no setting of `Limits` \
                 can raise it"
            }
        })
    }
}

/// Indices are `u32`, with the top bit free for a tag and the top values for sentinels.
pub(crate) const MAX_LEN: usize = (1 << 31) - 16;

/// Counts the memory and the steps of one call, and refuses growth past its [`Limits`]. It sees
/// only the buffers that grow through it: an error's text and the user's values are not among them.
#[derive(Clone, Debug)]
pub struct Meter {
    pub(crate) limits: Limits,
    pub(crate) bytes: usize,
    pub steps: u64,
    /// The furthest offset that a scan has looked at. The work limit counts the input up to there.
    scanned: usize,
    trend: Trend,
}

/// How the work for each symbol changes, looked at each time that the total has doubled.
#[derive(Clone, Copy, Debug, Default)]
struct Trend {
    steps: u64,
    symbols: usize,
    /// Steps for 16 symbols since the look before.
    rate: u64,
    /// How many looks in a row have found that higher.
    rises: u32,
}

/// Quadratic time makes the rate rise by four tenths at each look. A harder part of the input makes
/// it rise at one look or two.
const RISES_OF_GROWTH: u32 = 4;

impl Meter {
    pub(crate) const fn new(limits: Limits) -> Self {
        Self {
            limits,
            bytes: 0,
            steps: 0,
            scanned: 0,
            trend: Trend {
                steps: 0,
                symbols: 0,
                rate: 0,
                rises: 0,
            },
        }
    }

    pub(crate) fn restart(&mut self) {
        (self.steps, self.scanned, self.trend) = (0, 0, Trend::default());
    }

    /// Notes that the lexer has looked at the offset `at`, which may be far past the chart.
    #[inline(always)]
    pub(crate) fn note_scanned(&mut self, at: usize) {
        self.scanned = self.scanned.max(at);
    }

    /// Whether the work for each symbol keeps growing.
    #[cold]
    fn is_growing(&mut self, symbols: usize) -> bool {
        let last = self.trend;
        let rate = (self.steps - last.steps).saturating_mul(16)
            / symbols.saturating_sub(last.symbols).max(1) as u64;
        let rises = if rate > last.rate.saturating_add(last.rate / 4) && last.rate > 0 {
            last.rises + 1
        } else {
            0
        };
        self.trend = Trend {
            steps: self.steps,
            symbols,
            rate,
            rises,
        };
        rises >= RISES_OF_GROWTH
            && self.steps > self.limits.work
            && self.limits.work_per_symbol.is_none()
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_add(steps as u64);
    }

    #[inline(always)]
    pub(crate) fn spend_sorting(&mut self, items: usize) {
        self.spend(items.saturating_mul(1 + (items | 1).ilog2() as usize / 2));
    }

    /// Fails if the steps so far are too many for `symbols` of input and a grammar of `rules`.
    #[inline]
    pub(crate) fn check_work(&mut self, symbols: usize, rules: usize) -> Result<(), Limit> {
        self.check_growth(symbols)?;
        self.check_total(symbols, rules)
    }

    /// Fails if the work for each symbol keeps growing, now that `symbols` have been read.
    #[inline]
    pub(crate) fn check_growth(&mut self, symbols: usize) -> Result<(), Limit> {
        let is_due = self.steps / 2 > self.trend.steps.max(self.limits.work / 32);
        if is_due && self.is_growing(symbols) {
            return Err(Limit::Work);
        }
        Ok(())
    }

    /// Fails if the steps have passed the linear bound for `symbols` of input.
    #[inline]
    pub(crate) fn check_total(&self, symbols: usize, rules: usize) -> Result<(), Limit> {
        let Some(beyond) = self.steps.checked_sub(self.limits.work) else {
            return Ok(());
        };
        let each = self
            .limits
            .work_per_symbol
            .unwrap_or(1000 + 16 * rules as u64);
        if beyond > each.saturating_mul(symbols.max(self.scanned) as u64) {
            Err(Limit::Work)
        } else {
            Ok(())
        }
    }

    /// How many more bytes may be taken. A little is held back for the buffers of a fixed size.
    pub(crate) fn room(&self) -> usize {
        let limit = self.limits.memory;
        (limit - limit / 1024).saturating_sub(self.bytes)
    }

    /// Counts memory that is held in something other than a buffer.
    pub(crate) fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        if bytes > self.room() {
            return Err(Limit::Memory);
        }
        self.bytes += bytes;
        Ok(())
    }

    /// Frees a `buffer` that grew through this meter.
    pub(crate) fn release<T>(&mut self, buffer: Vec<T>) {
        self.bytes -= buffer.capacity() * size_of::<T>();
    }

    #[inline(always)]
    pub(crate) fn reserve<T>(&mut self, buffer: &mut Vec<T>, more: usize) -> Result<(), Limit> {
        if buffer.capacity() - buffer.len() < more {
            self.grow(buffer, more)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub(crate) fn push<T>(&mut self, buffer: &mut Vec<T>, item: T) -> Result<(), Limit> {
        self.reserve(buffer, 1)?;
        buffer.push(item);
        Ok(())
    }

    /// Makes room for about `len` items at once, which saves copying them as the buffer doubles. A
    /// guess must not bring a limit much nearer, so it gets at most an eighth of the memory.
    pub(crate) fn expect<T>(&mut self, buffer: &mut Vec<T>, len: usize) {
        let len = len.min(self.room() / 8 / size_of::<T>());
        let _ = self.reserve(buffer, len.saturating_sub(buffer.len()));
    }

    /// Makes `buffer` at least `len` long.
    #[inline]
    pub(crate) fn lengthen<T: Clone>(
        &mut self,
        buffer: &mut Vec<T>,
        len: usize,
        fill: T,
    ) -> Result<(), Limit> {
        if buffer.len() < len {
            self.reserve(buffer, len - buffer.len())?;
            buffer.resize(len, fill);
        }
        Ok(())
    }

    #[cold]
    fn grow<T>(&mut self, buffer: &mut Vec<T>, more: usize) -> Result<(), Limit> {
        let before = buffer.capacity();
        let capacity = self.plan(before, buffer.len().saturating_add(more), size_of::<T>())?;
        buffer
            .try_reserve_exact(capacity - buffer.len())
            .map_err(|_| Limit::Allocation)?;
        self.bytes += (capacity - before) * size_of::<T>();
        Ok(())
    }

    /// Doubles while there is room, and near the limit leaves some for the other buffers.
    #[inline(never)]
    fn plan(&self, capacity: usize, needed: usize, item_size: usize) -> Result<usize, Limit> {
        let room = self.room() / item_size;
        if needed - capacity > room {
            Err(Limit::Memory)
        } else if needed > MAX_LEN {
            Err(Limit::Allocation)
        } else {
            Ok((capacity + capacity.max(16).min(room / 4)).clamp(needed, MAX_LEN))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buffers_and_charges_share_one_limit() {
        let mut meter = Meter::new(Limits::new().memory(1000));
        assert_eq!(meter.charge(600), Ok(()));
        let mut buffer = Vec::new();
        while meter.push(&mut buffer, 0_u32).is_ok() {}
        assert_eq!((buffer.len(), buffer.capacity()), (100, 100));
        assert_eq!(meter.charge(1), Err(Limit::Memory));
        meter.release(buffer);
        assert_eq!(meter.room(), 400);
    }

    #[test]
    fn input_that_a_scan_has_seen_earns_steps() {
        let mut meter = Meter::new(Limits::new().work(10).work_per_symbol(2));
        meter.spend(110);
        assert_eq!(meter.check_work(49, 0), Err(Limit::Work));
        meter.note_scanned(50);
        assert_eq!(meter.check_work(0, 0), Ok(()));
    }

    #[test]
    fn growing_work_is_refused_before_the_linear_bound_and_even_work_is_not() {
        let first_refused = |steps_at: fn(usize) -> usize| {
            let mut meter = Meter::new(Limits::new().work(10_000));
            (1..100_000).find(|&symbols| {
                meter.spend(steps_at(symbols));
                meter.check_work(symbols, 0).is_err()
            })
        };
        assert!(first_refused(|symbols| symbols).is_some_and(|symbols| symbols < 500));
        assert_eq!(first_refused(|_| 900), None);
    }
}
