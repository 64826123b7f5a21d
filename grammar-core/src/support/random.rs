//! Seeded random numbers.

/// Steele, Lea and Flood's SplitMix64: a few lines, where a crate would be in every user's build.
#[derive(Clone)]
pub(crate) struct SplitMix(pub(crate) u64);

impl SplitMix {
    pub(crate) fn between(&mut self, least: usize, greatest: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        least
            + ((u128::from(mixed ^ mixed >> 31) * ((greatest - least) as u128 + 1)) >> 64) as usize
    }

    pub(crate) fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.between(0, items.len().checked_sub(1)?))
    }
}
