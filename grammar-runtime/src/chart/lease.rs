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
    /// How large the cache may grow in this call. The meter is charged all of it at once, so that
    /// reaching the memory limit does not depend on what earlier calls have built.
    allowance: usize,
}

impl Lease {
    /// Lets the call take a cache when it needs one.
    pub(super) fn open(&mut self) {
        self.is_open = true;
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
        (!cache.is_full(self.allowance)).then_some(cache)
    }

    /// A cache that is too large for this call's limits is dropped for a new one.
    #[cold]
    fn take(&mut self, tables: &Tables, meter: &mut Meter) {
        self.allowance = allowance(meter.limits);
        self.is_open = false;
        if let Some(pool) = &tables.caches.0
            && self.allowance >= LEAST_BYTES
            && meter.charge(self.allowance).is_ok()
        {
            let idle = pool.take().filter(|cache| !cache.is_full(self.allowance));
            self.cache = Some(idle.unwrap_or_default());
        }
    }

    /// Gives the cache back. One that is full is dropped, so that the next call starts afresh.
    pub(super) fn end(&mut self, tables: &Tables, meter: &mut Meter) {
        self.is_open = false;
        if let (Some(pool), Some(cache)) = (&tables.caches.0, self.cache.take()) {
            meter.bytes -= self.allowance;
            if !cache.is_full(self.allowance) {
                pool.put_back(cache);
            }
        }
    }
}
