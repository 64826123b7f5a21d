//! A hash table for the look-ups that the chart makes at every symbol.
//!
//! Its keys are pairs of numbers, and stand in the slots with their values. So a look-up touches
//! one line of memory, where the general map touches three.

use alloc::vec::Vec;

/// No key has both halves at their greatest.
const VACANT: u64 = u64::MAX;

/// Open addressing, at most half full.
#[derive(Clone, Debug, Default)]
pub(crate) struct PairMap<V> {
    slots: Vec<(u64, V)>,
    len: usize,
}

#[inline(always)]
fn joined([high, low]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

impl<V: Copy + Default> PairMap<V> {
    /// The slot that has `key`, or else the vacant one where it belongs. There may be no slots.
    #[inline(always)]
    fn slot_of(&self, key: u64) -> Option<usize> {
        let mask = self.slots.len().checked_sub(1)?;
        let mut index = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & mask;
        while self.slots[index].0 != key && self.slots[index].0 != VACANT {
            index = (index + 1) & mask;
        }
        Some(index)
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: [u32; 2]) -> Option<V> {
        let (found, value) = self.slots[self.slot_of(joined(key))?];
        (found != VACANT).then_some(value)
    }

    /// The key must be new.
    pub(crate) fn insert(&mut self, key: [u32; 2], value: V) {
        self.len += 1;
        if 2 * self.len > self.slots.len() {
            let wider = alloc::vec![(VACANT, V::default()); 16.max(2 * self.slots.len())];
            for (key, value) in core::mem::replace(&mut self.slots, wider) {
                if key != VACANT {
                    self.put(key, value);
                }
            }
        }
        self.put(joined(key), value);
    }

    fn put(&mut self, key: u64, value: V) {
        if let Some(index) = self.slot_of(key) {
            self.slots[index] = (key, value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_was_put_in_and_nothing_else() {
        let mut map = PairMap::default();
        assert_eq!(map.get([0, 0]), None);
        for index in 0..3000 {
            map.insert([index / 50, index % 50], index);
        }
        for (high, low) in (0..70).flat_map(|high| (0..70).map(move |low| (high, low))) {
            let wanted = (high < 60 && low < 50).then_some(high * 50 + low);
            assert_eq!(map.get([high, low]), wanted);
        }
    }
}
