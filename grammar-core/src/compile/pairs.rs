//! The automaton's shifts, two at a time.
//!
//! Reading is one chain of dependent loads, so this nearly doubles its speed. Most pairs of classes
//! act alike and share a column, which keeps the table small.

use crate::runtime::tables::automaton::STATE_LIMIT;
use crate::runtime::tables::packed::Packed;
use crate::support::hashing::Interner;

/// A column's start is stored in 16 bits, so the table is at most 128 KiB.
const MOST_CELLS: usize = 1 << 16;

/// `moves` is a column of `states` entries for each class. Gives where each pair's column starts
/// and the columns, or two empty tables.
pub(super) fn build(moves: &[u16], states: usize) -> (Packed<2>, Packed<2>) {
    let (starts, columns) = within_budget(moves, states).unwrap_or_default();
    (
        starts.into_iter().collect(),
        columns.iter().flatten().copied().collect(),
    )
}

fn within_budget(moves: &[u16], states: usize) -> Option<(Vec<u16>, Interner<Vec<u16>>)> {
    let classes = moves.len() / states;
    if classes * classes > MOST_CELLS / 4 || classes * moves.len() > 32 * MOST_CELLS {
        return None;
    }
    let (mut starts, mut columns, mut column) = (
        Vec::new(),
        Interner::<Vec<u16>>::default(),
        vec![STATE_LIMIT; states],
    );
    for first in moves.chunks(states) {
        let shifting: Vec<usize> = (0..states)
            .filter(|&state| first[state] < STATE_LIMIT)
            .collect();
        column.fill(STATE_LIMIT);
        for second in moves.chunks(states) {
            for &state in &shifting {
                column[state] = second[first[state] as usize].min(STATE_LIMIT);
            }
            starts.push(u16::try_from(columns.intern(&column) as usize * states).ok()?);
        }
    }
    Some((starts, columns))
}
