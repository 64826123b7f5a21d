//! The tables that turn input into classes.

use super::CompileError;
use crate::analysis::lookahead::{Lookahead, classes};
use crate::grammar::Grammar;
use crate::runtime::tables::alphabet::{Alphabet, ClassSets, InputKind};
use crate::support::hashing::Interner;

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
    let mut alphabet = Alphabet {
        kind: grammar.input_kind(),
        vocabulary: grammar.terminals.vocabulary.clone(),
        class_count: partition.classes.len() as u32,
        run_starts: partition.runs.iter().map(|&(start, _)| start).collect(),
        run_classes: partition
            .runs
            .iter()
            .map(|&(_, class)| class as u16)
            .collect(),
        byte_classes: std::iter::empty::<u16>().collect(),
    };
    if !alphabet.kind.has_vocabulary() {
        alphabet.byte_classes = (0..=0xFF)
            .map(|byte| byte_class(&alphabet, byte) as u16)
            .collect();
    }
    Ok((alphabet, Lookahead::new(grammar, &partition)))
}

fn byte_class(alphabet: &Alphabet, byte: u32) -> u32 {
    let [first, last] = match byte {
        _ if alphabet.kind == InputKind::Bytes => [byte, byte],
        ..0x80 => [byte, byte],
        0x80..0xC0 => return alphabet.skip_class(),
        0xC0..0xE0 => [((byte & 0x1F) << 6).max(0x80), (byte & 0x1F) << 6 | 0x3F],
        0xED => [0xD000, 0xD7FF],
        0xE0..0xF0 => [((byte & 0xF) << 12).max(0x800), (byte & 0xF) << 12 | 0xFFF],
        0xF0.. => [
            ((byte & 0xF) << 18).max(0x1_0000),
            ((byte & 0xF) << 18 | 0x3_FFFF).min(char::MAX.into()),
        ],
    };
    let class = alphabet.class_of(first);
    let is_uniform = first >= last
        || alphabet
            .runs()
            .all(|(start, end, other)| other == class || end < first || last < start);
    if is_uniform {
        class
    } else {
        alphabet.decode_class()
    }
}

pub(super) fn class_sets(rows: &Interner<Vec<u32>>, lookahead: &Lookahead) -> ClassSets {
    ClassSets {
        stride: lookahead.follow.stride(),
        bits: rows.iter().flatten().copied().collect(),
    }
}
