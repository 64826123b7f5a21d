//! The table that turns input into classes.

use std::fmt;

use grammar_runtime::rules::printing::write_terminal;
use grammar_runtime::tables::alphabet::{Alphabet, InputKind, has_vocabulary};
use grammar_runtime::tables::labels::FIRST_LABEL;
use grammar_runtime::tables::packed::Packed;

use super::Terminals;
use super::values::ValueSet;

impl Terminals {
    /// `runs` has the first value and the class of each run.
    pub(crate) fn alphabet(&self, runs: &[(u32, u32)], class_count: u32) -> Alphabet {
        let mut alphabet = Alphabet {
            kind: self.kind,
            vocabulary: self.vocabulary.clone(),
            class_count,
            run_starts: runs.iter().map(|&(start, _)| start).collect(),
            run_classes: runs.iter().map(|&(_, class)| class as u16).collect(),
            byte_classes: Packed::default(),
        };
        if let Some(scanner) = &self.scanner {
            alphabet.byte_classes = (0..scanner.lexeme_count())
                .map(|lexeme| alphabet.class_of(lexeme) as u16)
                .collect();
        } else if !has_vocabulary(self.kind) {
            alphabet.byte_classes = (0..=0xFF)
                .map(|byte| byte_class(&alphabet, byte) as u16)
                .collect();
        }
        alphabet
    }

    /// Every value, with that of all the words or tokens that the grammar does not name.
    pub(crate) fn everything(&self) -> ValueSet {
        if has_vocabulary(self.kind) {
            [[0, self.vocabulary.names.len() as u32]]
                .into_iter()
                .collect()
        } else {
            ValueSet::all(self.kind)
        }
    }

    /// In the notation of `grammar!`.
    pub(crate) fn name_of(&self, set: &ValueSet) -> String {
        let set = set.without(&[[FIRST_LABEL, u32::MAX - 1]].into_iter().collect());
        fmt::from_fn(|f| {
            write_terminal(
                f,
                self.kind,
                &self.vocabulary,
                self.scanner.is_some(),
                set.ranges(),
            )
        })
        .to_string()
    }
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
