//! One call's use of a grammar's cached states.

use alloc::boxed::Box;

use crate::limits::Meter;
use crate::tables::Tables;
use crate::tables::cache::{StateCache, allowance};

/// A smaller allowance is not worth having.
const LEAST_BYTES: usize = 64 << 10;

/// The cache is taken from the pool only when it is first needed, which most calls never do.
#[derive(Clone, Debug, Default)]
pub(super) struct Lease {
    is_open: bool,
    cache: Option<Box<StateCache>>,
    /// How much the cache may grow in this call. The meter is charged all of it at once, so that
    /// reaching the memory limit does not depend on what earlier calls have built.
    allowance: usize,
    /// The size at which the allowance is used up.
    most_bytes: usize,
}

impl Lease {
    /// Without `std`, no cache outlives a call, and building one for each would not pay.
    pub(super) fn start(&mut self, tables: &Tables, is_wanted: bool) {
        self.is_open = is_wanted && cfg!(feature = "std") && tables.caches.0.is_some();
        self.cache = None;
    }

    /// The cache, if the call has taken it.
    pub(super) fn cache(&mut self) -> Option<&mut StateCache> {
        self.cache.as_deref_mut()
    }

    /// The cache, if the call may use it and add to it.
    #[inline(always)]
    pub(super) fn cache_with_room(
        &mut self,
        tables: &Tables,
        meter: &mut Meter,
    ) -> Option<&mut StateCache> {
        if self.is_open && self.cache.is_none() {
            self.take(tables, meter);
        }
        let cache = self.cache.as_deref_mut()?;
        (cache.bytes < self.most_bytes && !cache.is_full()).then_some(cache)
    }

    #[cold]
    fn take(&mut self, tables: &Tables, meter: &mut Meter) {
        let limit = meter.limits.most_bytes();
        self.allowance = allowance(meter.limits);
        self.is_open = (LEAST_BYTES..=limit.saturating_sub(meter.bytes)).contains(&self.allowance);
        if let (Some(pool), true) = (&tables.caches.0, self.is_open) {
            let cache = pool.take().unwrap_or_default();
            self.most_bytes = cache.bytes + self.allowance;
            self.cache = Some(cache);
            meter.bytes += self.allowance;
        }
    }

    /// Gives the cache back. One that is full is dropped, so that the next call starts afresh.
    pub(super) fn end(&mut self, tables: &Tables, meter: &mut Meter) {
        self.is_open = false;
        if let (Some(pool), Some(cache)) = (&tables.caches.0, self.cache.take()) {
            meter.bytes -= self.allowance;
            if !cache.is_full() {
                pool.put_back(cache);
            }
        }
    }
}
