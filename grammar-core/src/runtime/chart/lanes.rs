//! Completing 64 origins at once.
//!
//! In nested input such as a palindrome, origin after origin waits for the same rule from the same
//! distance back. Completing all of them is then a mask and a shift.

use super::origins::Origins;

/// The origins of one word that hold the wait `(awaited, parent, origin - distance)`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lane {
    pub(super) awaited: u32,
    pub(super) parent: u32,
    pub(super) distance: u32,
    pub(super) mask: u64,
}

/// A summary of the waits of the 64 origins in one word.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lanes {
    lanes: [Lane; 8],
    len: usize,
    /// How many of the word's origins are summarised.
    seen: usize,
    /// The origins with a wait that fits no lane.
    pub(super) irregular: u64,
}

impl Lanes {
    pub(super) fn lanes(&self) -> &[Lane] {
        &self.lanes[..self.len]
    }

    /// Takes in the origins that the word has gained, and returns how many.
    #[inline(always)]
    pub(super) fn update(&mut self, word: usize, origins: &Origins) -> usize {
        let fresh = word * 64 + self.seen..origins.len().min(word * 64 + 64);
        for origin in fresh.clone() {
            self.add(origin, origins);
        }
        self.seen += fresh.len();
        fresh.len()
    }

    #[inline(never)]
    fn add(&mut self, origin: usize, origins: &Origins) {
        let bit = 1 << (origin % 64);
        if !origins.row_waits_at(origin).is_empty() {
            self.irregular |= bit;
            return;
        }
        for wait in origins.waits_at(origin) {
            let (awaited, parent, distance) =
                (wait.awaited, wait.parent, origin as u32 - wait.origin);
            let same = |lane: &Lane| {
                (lane.awaited, lane.parent, lane.distance) == (awaited, parent, distance)
            };
            if let Some(index) = self.lanes().iter().position(same) {
                self.lanes[index].mask |= bit;
            } else if distance < 64 && self.len < self.lanes.len() {
                self.lanes[self.len] = Lane {
                    awaited,
                    parent,
                    distance,
                    mask: bit,
                };
                self.len += 1;
            } else {
                self.irregular |= bit;
                return;
            }
        }
    }
}
