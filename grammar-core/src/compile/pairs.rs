//! The automaton's shifts, two at a time.
//!
//! Reading is one chain of dependent loads, so this nearly doubles its speed. To stay small the
//! table covers only the first states, a byte each, and pairs of classes that act alike share a
//! column.

use grammar_runtime::tables::automaton::{NO_PAIR, STATE_LIMIT};
use grammar_runtime::tables::packed::Packed;
use grammar_support::hashing::Set;

const MOST_CLASSES: usize = 90;

/// `moves` is a column of `states` entries for each class. Gives where each pair's column starts
/// and the columns, or two empty tables if a start would not fit in 16 bits.
pub(super) fn build(moves: &[u16], states: usize) -> (Packed<2>, Packed<1>) {
    let (starts, columns) = within_budget(moves, states).unwrap_or_default();
    (
        starts.into_iter().collect(),
        columns.concat().into_iter().collect(),
    )
}

fn within_budget(moves: &[u16], states: usize) -> Option<(Vec<u16>, Set<Vec<u8>>)> {
    if moves.len() / states > MOST_CLASSES {
        return None;
    }
    let covered = states.min(NO_PAIR);
    let (mut starts, mut columns, mut column) =
        (Vec::new(), Set::<Vec<u8>>::default(), vec![0; covered]);
    for first in moves.chunks(states) {
        let shifting: Vec<usize> = (0..covered)
            .filter(|&state| first[state] < STATE_LIMIT)
            .collect();
        column.fill(NO_PAIR as u8);
        for second in moves.chunks(states) {
            for &state in &shifting {
                column[state] = second[first[state] as usize].min(NO_PAIR as u16) as u8;
            }
            starts.push(u16::try_from(columns.intern(&column) as usize * covered).ok()?);
        }
    }
    Some((starts, columns))
}
