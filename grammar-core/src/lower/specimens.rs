//! One short text for each token, for examples that are cheap to make and easy to read.

use std::collections::VecDeque;

use grammar_runtime::tables::scanner::{START_STATE, Scanner};

use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Symbol};

/// By lexeme: the values of a shortest text for it, and of a shortest skip if it has a gap.
pub(crate) fn of_lexemes(scanner: &Scanner) -> Vec<Vec<u32>> {
    let alphabet = &scanner.conditions.alphabet;
    let values_of = |letter: u32| -> ValueSet {
        alphabet
            .runs()
            .filter(|run| run.2 == letter)
            .map(|(first, last, _)| [first, last])
            .collect()
    };
    let mut letters: Vec<(u32, u32)> = (1..alphabet.class_count)
        .filter_map(|letter| Some((letter, values_of(letter).specimen(alphabet.kind)?)))
        .collect();
    letters.sort_by_key(|&(_, value)| {
        u8::try_from(value).map_or(3, |byte| {
            [
                byte.is_ascii_lowercase(),
                byte.is_ascii_digit(),
                byte.is_ascii_graphic() || byte == b' ',
                true,
            ]
            .iter()
            .take_while(|holds| !**holds)
            .count()
        })
    });
    let (mut texts, mut is_seen) = (
        vec![None; scanner.names.len()],
        vec![false; scanner.marks.len()],
    );
    let mut queue = VecDeque::from([(START_STATE, Vec::new())]);
    while let Some((state, text)) = queue.pop_front() {
        for (pattern, _) in scanner.marks_at(state) {
            texts[pattern as usize].get_or_insert_with(|| text.clone());
        }
        for &(letter, value) in &letters {
            let next = scanner.step(state, letter);
            if !std::mem::replace(&mut is_seen[next as usize], true) {
                queue.push_back((next, [&text[..], &[value]].concat()));
            }
        }
    }
    let with_gap = |index: u32| {
        let lexeme = scanner.lexeme(index);
        let skips = lexeme
            .gap
            .into_iter()
            .flat_map(|gap| scanner.skips.list(gap));
        let skip = skips
            .filter_map(|skip| texts[skip as usize].as_ref())
            .min_by_key(|text| (text[..] != [u32::from(b' ')], text.len()));
        texts[lexeme.pattern as usize]
            .iter()
            .chain(skip)
            .flatten()
            .copied()
            .collect::<Vec<_>>()
    };
    (0..scanner.lexeme_count()).map(with_gap).collect()
}

impl Grammar {
    /// Plain rules in which each token is one fixed text. Most of their sentences are the
    /// grammar's, but not all.
    #[doc(hidden)]
    #[must_use]
    pub fn with_specimen_tokens(&self) -> Self {
        let Some(scanner) = &self.terminals.scanner else {
            return self.clone();
        };
        let (texts, mut draft) = (of_lexemes(scanner), Draft::new(self.input_kind()));
        let start = draft.import_with(&self.compact(), &mut |draft, set| {
            let symbol = draft.nonterminal("token", true);
            if let Some(text) = set
                .least_from(0)
                .and_then(|lexeme| texts.get(lexeme as usize))
            {
                let right: Vec<Symbol> = text
                    .iter()
                    .map(|&value| draft.terminal(&Terminal::Values(ValueSet::single(value))))
                    .collect();
                draft.rule(symbol, right);
            }
            symbol
        });
        draft.finish(start)
    }
}
