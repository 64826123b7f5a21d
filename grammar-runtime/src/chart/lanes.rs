//! Completing 64 origins at once.
//!
//! In nested input such as a palindrome, origin after origin waits for the same rule from the same
//! distance back. Completing all of them is then a mask and a shift, and such a set of origins is a
//! *lane*.
//!
//! In ambiguous input each origin waits from many earlier ones, but the awaited symbol is found at
//! all of the waiting origins. Completing them is then one OR with the union of their rows, and
//! such a set is a *bundle*.

use alloc::vec::Vec;

use super::origins::Origins;
use crate::limits::{Limit, Meter};

const MOST_LANES: usize = 8;
const MOST_BUNDLES: usize = 16;

/// The origins of one word that hold the wait `(awaited, parent, origin - distance)`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lane {
    pub(super) awaited: u32,
    pub(super) parent: u32,
    pub(super) distance: u32,
    pub(super) mask: u64,
}

/// The irregular origins of one word that wait for `awaited` on behalf of `parent`.
#[derive(Clone, Debug, Default)]
pub(super) struct Bundle {
    pub(super) awaited: u32,
    pub(super) parent: u32,
    pub(super) mask: u64,
    /// All the origins that they wait from, as a bit row with no zero word at either end.
    pub(super) origins: Vec<u64>,
    /// The index of that row's first word.
    pub(super) low: usize,
}

/// A summary of the waits of the 64 origins in one word.
#[derive(Clone, Debug, Default)]
pub(super) struct Lanes {
    lanes: [Lane; MOST_LANES],
    lane_count: usize,
    /// The bundles. Those past `bundle_count` are kept only for their memory.
    bundles: Vec<Bundle>,
    bundle_count: usize,
    /// How many of the word's origins are summarised.
    seen: usize,
    /// The origins with a wait that fits no lane.
    pub(super) irregular: u64,
    /// The irregular origins with a wait that fits no bundle either.
    pub(super) unbundled: u64,
}

impl Lanes {
    pub(super) fn lanes(&self) -> &[Lane] {
        &self.lanes[..self.lane_count]
    }

    pub(super) fn bundles(&self) -> &[Bundle] {
        &self.bundles[..self.bundle_count]
    }

    pub(super) fn clear(&mut self) {
        (
            self.lane_count,
            self.bundle_count,
            self.seen,
            self.irregular,
            self.unbundled,
        ) = (0, 0, 0, 0, 0);
    }

    /// Takes in the origins that the word has gained, and returns how many.
    #[inline(always)]
    pub(super) fn update(
        &mut self,
        word: usize,
        origins: &Origins,
        meter: &mut Meter,
    ) -> Result<usize, Limit> {
        let fresh = word * 64 + self.seen..origins.len().min(word * 64 + 64);
        for origin in fresh.clone() {
            self.add(origin, origins, meter)?;
            self.seen += 1;
        }
        Ok(fresh.len())
    }

    #[inline(never)]
    fn add(&mut self, origin: usize, origins: &Origins, meter: &mut Meter) -> Result<(), Limit> {
        let bit = 1 << (origin % 64);
        if origins.row_waits_at(origin).is_empty() && self.add_to_lanes(origin, origins) {
            return Ok(());
        }
        self.irregular |= bit;
        for wait in origins.waits_at(origin) {
            self.add_to_bundle(
                bit,
                [wait.awaited, wait.parent],
                wait.origin as usize / 64,
                &[1 << (wait.origin % 64)],
                meter,
            )?;
        }
        for wait in origins.row_waits_at(origin) {
            self.add_to_bundle(
                bit,
                [wait.awaited, wait.parent],
                wait.first_word as usize,
                origins.row(wait),
                meter,
            )?;
        }
        Ok(())
    }

    /// Returns whether every wait of `origin` found a lane.
    fn add_to_lanes(&mut self, origin: usize, origins: &Origins) -> bool {
        origins.waits_at(origin).iter().all(|wait| {
            let (awaited, parent, distance) =
                (wait.awaited, wait.parent, origin as u32 - wait.origin);
            let same = |lane: &Lane| {
                (lane.awaited, lane.parent, lane.distance) == (awaited, parent, distance)
            };
            let index = self
                .lanes()
                .iter()
                .position(same)
                .unwrap_or(self.lane_count);
            if index == self.lane_count && distance < 64 && index < MOST_LANES {
                self.lanes[index] = Lane {
                    awaited,
                    parent,
                    distance,
                    mask: 0,
                };
                self.lane_count += 1;
            }
            self.lanes[..self.lane_count]
                .get_mut(index)
                .map(|lane| lane.mask |= 1 << (origin % 64))
                .is_some()
        })
    }

    fn add_to_bundle(
        &mut self,
        bit: u64,
        [awaited, parent]: [u32; 2],
        first: usize,
        row: &[u64],
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let known = self
            .bundles()
            .iter()
            .position(|bundle| (bundle.awaited, bundle.parent) == (awaited, parent));
        let index = known.unwrap_or(self.bundle_count);
        let (low, len) = known.map_or((first, 0), |index| {
            (
                self.bundles[index].low.min(first),
                self.bundles[index].origins.len(),
            )
        });
        // A union that is mostly zeros would cost more than the waits that it stands for.
        if index == MOST_BUNDLES || first > len + 64 * row.len() {
            self.unbundled |= bit;
            return Ok(());
        }
        meter.lengthen(&mut self.bundles, index + 1, Bundle::default())?;
        let bundle = &mut self.bundles[index];
        if known.is_none() {
            (bundle.awaited, bundle.parent, bundle.mask) = (awaited, parent, 0);
            bundle.origins.clear();
        }
        meter.spend(
            1 + (first + row.len())
                .saturating_sub(bundle.origins.len())
                .max(row.len())
                / 8,
        );
        meter.lengthen(&mut bundle.origins, first + row.len(), 0)?;
        bundle.origins[first..]
            .iter_mut()
            .zip(row)
            .for_each(|(word, more)| *word |= more);
        (bundle.mask, bundle.low) = (bundle.mask | bit, low);
        self.bundle_count = self.bundle_count.max(index + 1);
        Ok(())
    }
}
