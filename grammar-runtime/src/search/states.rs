//! A search's use of its grammar's cached states.

use alloc::boxed::Box;

use crate::limits::{Limit, Meter};
use crate::tables::Tables;
use crate::tables::cache::{StateCache, allowance};

pub(super) struct States {
    pub(super) cache: Box<StateCache>,
    /// How much the cache may grow. The meter is charged all of it at once.
    allowance: usize,
    /// The size at which the allowance is used up.
    most_bytes: usize,
}

impl States {
    pub(super) fn take(tables: &Tables, meter: &mut Meter) -> Self {
        let pool = tables.caches.0.as_ref();
        let cache = pool.and_then(|pool| pool.take()).unwrap_or_default();
        let allowance = allowance(meter.limits);
        meter.bytes += allowance;
        Self {
            most_bytes: cache.bytes + allowance,
            allowance,
            cache,
        }
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.cache.bytes > self.most_bytes || self.cache.is_full()
    }

    /// Fails if a cache that has just been renewed would soon be full again.
    pub(super) fn check_room(&mut self) -> Result<(), Limit> {
        (self.most_bytes, self.cache.steps) = (self.allowance, 0);
        if self.cache.bytes > self.allowance / 2 {
            return Err(Limit::Memory);
        }
        Ok(())
    }

    pub(super) fn put_back(self, tables: &Tables) {
        if let Some(pool) = &tables.caches.0 {
            pool.put_back(self.cache);
        }
    }
}
