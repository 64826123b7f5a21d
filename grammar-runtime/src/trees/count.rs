//! Counting the trees of a forest without listing them.

use alloc::vec::Vec;
use core::fmt;

use crate::limits::Limit;
use crate::parse::forest::{Forest, NONE};

/// How many parse trees an input has.
///
/// ```
/// use grammar_core::Count;
///
/// grammar_macros::grammar! { grammar Sum { sum = sum "+" sum | digit; digit = ['0'..='9']; } }
///
/// assert_eq!(Sum::count_parses("1+2+3+4")?, Count::Exactly(5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Count {
    /// This many.
    Exactly(u128),
    /// Finitely many, but more than `u128::MAX`.
    Overflow,
    /// Endlessly many, because some rule derives itself over the same input.
    Infinite,
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(count) => count.fmt(f),
            Self::Overflow => f.write_str("2^128 or more"),
            Self::Infinite => f.write_str("infinitely many"),
        }
    }
}

/// During the count, each link of the forest has one of these three marks, or the index of its
/// total.
const UNSEEN: u32 = u32::MAX;
const OPEN: u32 = u32::MAX - 1;
const OVERFLOW: u32 = u32::MAX - 2;
/// Most parts have one derivation, and share the first total.
const ONE: u32 = 0;

/// Counts by a depth-first search. Every part of a forest has a derivation, so a cycle means that
/// there are endlessly many trees.
pub(super) fn count(forest: &Forest) -> Result<Count, Limit> {
    let (mut meter, links) = (forest.meter.clone(), &forest.links);
    let (mut entries, mut totals, mut path) = (Vec::new(), Vec::<u128>::new(), Vec::new());
    meter.lengthen(&mut entries, links.len(), UNSEEN)?;
    meter.push(&mut totals, 1)?;
    meter.push(&mut path, (forest.root, forest.root))?;
    while let Some((part, link)) = path.last_mut() {
        entries[*part as usize] = OPEN;
        if let Some(next) = links.get(*link as usize) {
            let is_open_or_unseen = |&inner: &u32| inner != NONE && entries[inner as usize] >= OPEN;
            match next.parts().into_iter().find(is_open_or_unseen) {
                Some(inner) if entries[inner as usize] == OPEN => return Ok(Count::Infinite),
                Some(inner) => meter.push(&mut path, (inner, inner))?,
                None => *link = next.other,
            }
            continue;
        }
        let total_of = |inner: u32| {
            if inner == NONE {
                Some(1)
            } else {
                totals.get(entries[inner as usize] as usize).copied()
            }
        };
        let mut ways = core::iter::successors(links.get(*part as usize), |link| {
            links.get(link.other as usize)
        });
        let total = ways.try_fold(0, |sum: u128, link| {
            let [left, right] = link.parts().map(total_of);
            sum.checked_add(left?.checked_mul(right?)?)
        });
        entries[*part as usize] = match total {
            None => OVERFLOW,
            Some(1) => ONE,
            Some(total) => {
                meter.push(&mut totals, total)?;
                totals.len() as u32 - 1
            }
        };
        path.pop();
    }
    Ok(totals
        .get(entries[forest.root as usize] as usize)
        .map_or(Count::Overflow, |&total| Count::Exactly(total)))
}
