//! Sorting that is compiled once.
//!
//! Each use of a standard sort adds thousands of lines of machine code, which came to a tenth of a
//! user's clean build. Only the chart and the subset construction sort enough to need those.

use alloc::vec::Vec;

/// Stable sorts.
pub trait Ordering<T> {
    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    /// As `sort`.
    fn order(&mut self)
    where
        T: Ord;
}

impl<T> Ordering<T> for [T] {
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let sources = merge_sort(self.len(), &|one, other| {
            key(&self[one]) < key(&self[other])
        });
        permute(sources, &mut |one, other| self.swap(one, other));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        let sources = merge_sort(self.len(), &|one, other| self[one] < self[other]);
        permute(sources, &mut |one, other| self.swap(one, other));
    }
}

/// For each place, the index of the item that belongs there. It is empty if they are in order.
fn merge_sort(len: usize, is_less: &dyn Fn(usize, usize) -> bool) -> Vec<usize> {
    if (1..len).all(|index| !is_less(index, index - 1)) {
        return Vec::new();
    }
    let (mut runs, mut merged, mut width) = (Vec::from_iter(0..len), alloc::vec![0; len], 1);
    while width < len {
        for start in (0..len).step_by(2 * width) {
            let (middle, end) = (len.min(start + width), len.min(start + 2 * width));
            let (mut left, mut right) = (start, middle);
            for place in &mut merged[start..end] {
                let takes_right =
                    left == middle || (right < end && is_less(runs[right], runs[left]));
                let taken = if takes_right { &mut right } else { &mut left };
                *place = runs[*taken];
                *taken += 1;
            }
        }
        core::mem::swap(&mut runs, &mut merged);
        width *= 2;
    }
    runs
}

/// Follows each cycle of `sources` round.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..sources.len() {
        let mut place = first;
        loop {
            let source = core::mem::replace(&mut sources[place], place);
            if source == first {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        for len in 0..200 {
            let mut items: Vec<(u32, u32)> = (0..len)
                .map(|index| (index * index * 7 % 23, index))
                .collect();
            let mut standard = items.clone();
            items.order_by_key(|item| item.0);
            standard.sort_by_key(|item| item.0);
            assert_eq!(items, standard);
        }
    }
}
