//! Hash tables that keep the order of insertion, so that no output depends on a hash.
//!
//! The runtime needs a map, `alloc` has none, and the runtime takes no dependency. The compiler
//! uses the same one because Cargo builds macros unoptimised: with `hashbrown` under these types,
//! Lua's and SQL's grammars took 1.1 to 1.2 times as long to compile, and a clean build was no
//! quicker.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, Index};

struct Mixer(u64);

impl Hasher for Mixer {
    #[inline]
    fn finish(&self) -> u64 {
        self.0 >> 32
    }

    #[inline]
    fn write(&mut self, mut bytes: &[u8]) {
        while let [a, b, c, d, rest @ ..] = bytes {
            self.write_u32(u32::from_le_bytes([*a, *b, *c, *d]));
            bytes = rest;
        }
        for &byte in bytes {
            self.write_u32(byte.into());
        }
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.0 = (self.0 ^ self.0 >> 29 ^ word as u64)
            .wrapping_add(1)
            .wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u32(word as u32);
    }
}

fn hash_of(value: &(impl Hash + ?Sized)) -> u32 {
    let mut mixer = Mixer(0);
    value.hash(&mut mixer);
    mixer.finish() as u32
}

/// Open addressing, at most half full. A slot holds a hash, and one more than a value's number.
#[derive(Clone, Debug, Default)]
struct Slots(Vec<Slot>);

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u32,
    successor: u32,
}

impl Slots {
    #[inline]
    fn find(&self, hash: u32, is_equal: &dyn Fn(usize) -> bool) -> Option<u32> {
        let (slots, mut place) = (&self.0[..], hash as usize);
        let mask = slots.len().checked_sub(1)?;
        loop {
            let slot = slots[place & mask];
            if slot.successor == 0 {
                return None;
            }
            if slot.hash == hash && is_equal(slot.successor as usize - 1) {
                return Some(slot.successor - 1);
            }
            place += 1;
        }
    }

    /// Numbers must be added in order from 0.
    fn add(&mut self, hash: u32, number: u32) {
        if 2 * number as usize >= self.0.len() {
            let wider = alloc::vec![Slot::default(); 8.max(2 * self.0.len())];
            for slot in core::mem::replace(&mut self.0, wider) {
                if slot.successor != 0 {
                    self.put(slot);
                }
            }
        }
        self.put(Slot {
            hash,
            successor: number + 1,
        });
    }

    fn put(&mut self, slot: Slot) {
        let (mask, slots, mut place) = (self.0.len() - 1, &mut self.0[..], slot.hash as usize);
        while slots[place & mask].successor != 0 {
            place += 1;
        }
        slots[place & mask] = slot;
    }
}

/// A set that numbers its values in the order they are first seen.
#[derive(Clone, Debug)]
pub struct Set<T> {
    values: Vec<T>,
    slots: Slots,
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            slots: Slots::default(),
        }
    }
}

impl<T: Eq + Hash> Set<T> {
    /// The number of `value`, if it is there.
    pub fn find<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> Option<u32>
    where
        T: Borrow<Q>,
    {
        self.find_hashed(hash_of(value), value)
    }

    fn find_hashed<Q: Eq + ?Sized>(&self, hash: u32, value: &Q) -> Option<u32>
    where
        T: Borrow<Q>,
    {
        (self.slots).find(hash, &|number| self.values[number].borrow() == value)
    }

    /// Whether `value` is there.
    pub fn contains<Q: Eq + Hash + ?Sized>(&self, value: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.find(value).is_some()
    }

    fn push(&mut self, hash: u32, value: T) -> u32 {
        let number = self.values.len() as u32;
        self.slots.add(hash, number);
        self.values.push(value);
        number
    }

    /// The number of `value`, which is copied if it is new.
    pub fn intern<Q: Eq + Hash + ToOwned<Owned = T> + ?Sized>(&mut self, value: &Q) -> u32
    where
        T: Borrow<Q>,
    {
        let hash = hash_of(value);
        match self.find_hashed(hash, value) {
            Some(number) => number,
            None => self.push(hash, value.to_owned()),
        }
    }

    /// The number of `value`, and whether it is new.
    pub fn add(&mut self, value: T) -> (u32, bool) {
        let hash = hash_of(&value);
        match self.find_hashed(hash, &value) {
            Some(number) => (number, false),
            None => (self.push(hash, value), true),
        }
    }

    /// Returns whether `value` is new.
    pub fn insert(&mut self, value: T) -> bool {
        self.add(value).1
    }
}

impl<T> Deref for Set<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values
    }
}

impl<T: Eq + Hash> Extend<T> for Set<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        for value in values {
            self.add(value);
        }
    }
}

impl<T: Eq + Hash> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let mut set = Self::default();
        set.extend(values);
        set
    }
}

/// A map that keeps its keys in the order they are first seen.
#[derive(Clone, Debug)]
pub struct Map<K, V> {
    keys: Set<K>,
    values: Vec<V>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self {
            keys: Set::default(),
            values: Vec::new(),
        }
    }
}

/// Each is as in the standard maps.
#[allow(missing_docs)]
impl<K: Eq + Hash, V> Map<K, V> {
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.values[self.keys.find(key)? as usize])
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        Some(&mut self.values[self.keys.find(key)? as usize])
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn contains_key<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.contains(key)
    }

    pub fn insert(&mut self, key: K, value: V) {
        match self.keys.add(key) {
            (_, true) => self.values.push(value),
            (number, false) => self.values[number as usize] = value,
        }
    }

    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry(self, key)
    }

    pub fn keys(&self) -> &[K] {
        &self.keys
    }

    pub fn values(&self) -> &[V] {
        &self.values
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.keys.iter().zip(&self.values)
    }
}

/// A key that may be missing.
pub struct Entry<'a, K, V>(&'a mut Map<K, V>, K);

#[allow(missing_docs)]
impl<'a, K: Eq + Hash, V> Entry<'a, K, V> {
    pub fn or_insert_with_key(self, make: impl FnOnce(&K) -> V) -> &'a mut V {
        let Self(Map { keys, values }, key) = self;
        let (number, is_new) = keys.add(key);
        if is_new {
            values.push(make(&keys[number as usize]));
        }
        &mut values[number as usize]
    }

    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> &'a mut V {
        self.or_insert_with_key(|_| make())
    }

    pub fn or_insert(self, value: V) -> &'a mut V {
        self.or_insert_with_key(|_| value)
    }

    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with_key(|_| V::default())
    }
}

impl<K: Eq + Hash + Borrow<Q>, Q: Eq + Hash + ?Sized, V> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key was inserted")
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = core::iter::Zip<alloc::vec::IntoIter<K>, alloc::vec::IntoIter<V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.values.into_iter().zip(self.values)
    }
}

impl<K: Eq + Hash, V> Extend<(K, V)> for Map<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Eq + Hash, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_agrees_with_the_standard_one_and_keeps_its_order() {
        let entries = || (0..5000_u32).map(|index| (index * index % 1009, index));
        let (map, standard) = (
            Map::from_iter(entries()),
            std::collections::BTreeMap::from_iter(entries()),
        );
        assert!((0..1100).all(|key| map.get(&key) == standard.get(&key)));
        assert_eq!(
            (&map.keys()[..4], map.keys().len()),
            (&[0, 1, 4, 9][..], standard.len())
        );
    }
}
