//! Random grammars, typed in each dialect and habit, read back as the same language or refused.

mod model;
mod writer;

use std::collections::BTreeMap;

use grammar_core::{Grammar, Notation};
use writer::{Dialect, Operators, Page, Writer};

use crate::{rules, scale, seeded};

/// A sentence of `one` that `other` lacks, among its shortest and some random ones.
fn missing_sentence(one: &Grammar, other: &Grammar) -> Option<String> {
    let recognizer = other.compile().unwrap();
    let sentences = one
        .sample_sentences()
        .take(20)
        .chain(one.random_sentences(1, 40).take(20));
    sentences
        .map(|sentence| sentence.to_string())
        .find(|sentence| !recognizer.matches(sentence))
}

#[test]
fn a_typed_grammar_keeps_its_language_or_is_refused() {
    let (mut below, mut misread) = (seeded(20), Vec::new());
    // By habit: how many files were refused, and how many were read.
    let mut tally = BTreeMap::<String, [usize; 2]>::new();
    for _ in 0..300 * scale() {
        let writer = Writer::random(&mut below);
        let is_unquoted = writer.dialect == Dialect::Unquoted;
        let mut model = model::random_rules(&mut below, is_unquoted);
        if is_unquoted {
            model::add_range_rule(&mut below, &mut model);
        }
        let text = writer.file(&mut below, &model);
        // Until they are seen with an ellipsis, braces that group are spelt as those that repeat.
        if writer.operators == Operators::Ellipses && !text.contains("}...") {
            continue;
        }
        let read = Grammar::parse(&text, Notation::Ebnf);
        if let Ok(read) = &read {
            let meant = rules(&model::in_macro_notation(&model));
            let difference =
                missing_sentence(&meant, read).or_else(|| missing_sentence(read, &meant));
            misread
                .extend(difference.map(|sentence| format!("{text}{meant}differs on {sentence:?}")));
        }
        // A heading between rules is always refused.
        if writer.page != Page::Headings {
            let Writer {
                dialect,
                quotes,
                operators,
                bars,
                page,
                ..
            } = writer;
            for habit in
                format!("{dialect:?} {quotes:?} {operators:?} {bars:?} {page:?}").split(' ')
            {
                tally.entry(habit.to_owned()).or_default()[usize::from(read.is_ok())] += 1;
            }
        }
    }
    assert!(misread.is_empty(), "{}", misread.join("\n\n"));
    assert!(
        tally.values().all(|[refused, read]| *read > 2 * refused),
        "{tally:?}"
    );
}
