//! The tables with which recovery writes the terminals that it puts in.

use grammar_runtime::tables::Tables;
use grammar_runtime::tables::alphabet::{InputKind, has_vocabulary};
use grammar_runtime::tables::packed::Shared;
use grammar_runtime::tables::repairs::RepairTables;

use super::roles;
use super::roles::terminals::Terminals;
use crate::grammar::Grammar;
use crate::grammar::sentence::Sentence;

/// `tables` are those that recognise `grammar`.
pub fn repair_tables(grammar: &Grammar, tables: &Tables) -> RepairTables {
    let written = &roles::useful_rules(grammar);
    let (terminals, kind) = (
        Terminals::new(written, &tables.alphabet),
        grammar.input_kind(),
    );
    let bytes_of = |values: &[u32]| -> Vec<u32> {
        match kind {
            InputKind::Bytes => values.into(),
            _ => {
                let text: String = values.iter().copied().filter_map(char::from_u32).collect();
                text.bytes().map(u32::from).collect()
            }
        }
    };
    let spellings = terminals.spellings.iter();
    let texts = spellings.clone().map(|spelling| {
        if has_vocabulary(kind) {
            spelling.text.bytes().map(u32::from).collect()
        } else {
            bytes_of(&spelling.values)
        }
    });
    let values = spellings.clone().filter(|_| has_vocabulary(kind));
    let sentence = match tables
        .scanner
        .as_ref()
        .and_then(|_| grammar.shortest_sentence())
    {
        Some(Sentence::Text(text)) => text.into_bytes(),
        Some(Sentence::Bytes(bytes)) => bytes,
        _ => Vec::new(),
    };
    RepairTables {
        roles: (tables.roles.clone())
            .unwrap_or_else(|| Shared::new(roles::find(written, &terminals))),
        texts: texts.collect(),
        gaps: spellings.map(|spelling| bytes_of(&spelling.gap)).collect(),
        values: values
            .map(|one| one.values.first().copied().unwrap_or(0))
            .collect(),
        terminals: terminals
            .by_class
            .iter()
            .map(|one| one.map_or(0, |one| one + 1))
            .collect(),
        sentence: sentence.into_iter().collect(),
    }
}
