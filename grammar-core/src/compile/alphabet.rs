//! The tables that turn input into classes.

use grammar_runtime::tables::alphabet::{Alphabet, ClassSets};
use grammar_support::hashing::Set;

use super::error::CompileError;
use crate::analysis::lookahead::{Lookahead, classes};
use crate::grammar::Grammar;

/// Classes are stored in 16 bits.
const MOST_CLASSES: usize = 60_000;
/// The most bits in one table of sets, which is 256 MiB.
pub(super) const MOST_BITS: usize = 1 << 31;

pub(super) fn build(grammar: &Grammar) -> Result<(Alphabet, Lookahead), CompileError> {
    let partition = classes(grammar);
    if partition.classes.len() > MOST_CLASSES {
        return Err(CompileError::TooLarge(
            "it tells apart more than 60,000 kinds of input symbol",
        ));
    }
    if partition
        .classes
        .len()
        .saturating_mul(grammar.nonterminals.len() + grammar.terminals.sets.len())
        > MOST_BITS
    {
        return Err(CompileError::TooLarge(
            "its look-ahead sets need more than 256 MiB",
        ));
    }
    let alphabet = grammar
        .terminals
        .alphabet(&partition.runs, partition.classes.len() as u32);
    Ok((alphabet, Lookahead::new(grammar, &partition)))
}

pub(super) fn class_sets(rows: &Set<Vec<u32>>, lookahead: &Lookahead) -> ClassSets {
    ClassSets {
        stride: lookahead.follow.stride(),
        bits: rows.concat().into_iter().collect(),
    }
}
