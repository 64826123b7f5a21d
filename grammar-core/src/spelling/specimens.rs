//! One short text for each token, for examples that are cheap to make and easy to read.

use std::collections::VecDeque;
use std::ops::Range;

use grammar_runtime::tables::alphabet::InputKind;
use grammar_runtime::tables::scanner::network::{Action, Network, Transition};
use grammar_runtime::tables::scanner::{LexemeId, PatternId, Scanner};
use grammar_support::hashing::Set;

use crate::grammar::draft::{Draft, Terminal};
use crate::grammar::sentence::Sentence;
use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Symbol};

/// How many paths through the network are tried for one token.
const MOST_PATHS: usize = 10_000;

/// By pattern: the values of a shortest text for it, if the automaton knows one. Failing that, the
/// shortest way through the network is taken, with every label empty where it can be.
pub(crate) fn of_patterns(scanner: &Scanner) -> Vec<Option<Vec<u32>>> {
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
    let mut queue = VecDeque::from_iter(
        scanner
            .modes()
            .map(|mode| (scanner.start(mode), Vec::new())),
    );
    while let Some((state, text)) = queue.pop_front() {
        for (pattern, _) in scanner.marks_at(state) {
            texts[pattern.0 as usize].get_or_insert_with(|| text.clone());
        }
        for &(letter, value) in &letters {
            let next = scanner.step(state, letter);
            if !std::mem::replace(&mut is_seen[next as usize], true) {
                queue.push_back((next, [&text[..], &[value]].concat()));
            }
        }
    }
    for (pattern, text) in (0..).zip(&mut texts).filter(|(_, text)| text.is_none()) {
        let entry = scanner.pattern(PatternId(pattern)).entry;
        let network = scanner.network.as_deref().zip(entry);
        *text = network.and_then(|(network, entry)| through_network(network, entry, &letters));
    }
    if let Some(indentation) = &scanner.indentation {
        texts[indentation.newline.0 as usize] = Some(vec![b'\n'.into()]);
    }
    texts
}

/// A path through the network.
#[derive(Clone, Default)]
struct Path {
    state: u32,
    /// Where each open call goes on.
    returns: Vec<u32>,
    text: Vec<u32>,
    /// Where the latest label starts in the text, and each label with its range.
    opened: usize,
    labels: Vec<(u32, Range<usize>)>,
}

/// A short text that leads from `entry` to its end, tests aside. `letters` are in order of
/// preference, each with a value.
fn through_network(network: &Network, entry: u32, letters: &[(u32, u32)]) -> Option<Vec<u32>> {
    let start = Path {
        state: entry,
        ..Path::default()
    };
    let (mut queue, mut seen) = (VecDeque::from([start]), Set::default());
    while let Some(path) = queue.pop_front().filter(|_| seen.len() < MOST_PATHS) {
        for Transition { action, to } in network.transitions_from(path.state) {
            let mut next = Path {
                state: to,
                ..path.clone()
            };
            match action {
                Action::Read { set } => {
                    let letter = letters.iter().find(|own| network.sets.contains(set, own.0));
                    next.text.extend(letter.map(|own| own.1));
                }
                Action::Test(_) => {}
                Action::Call { entry, .. } | Action::Until { entry } => {
                    next.returns.push(to);
                    next.state = entry;
                }
                Action::Return => match next.returns.pop() {
                    Some(state) => next.state = state,
                    None => return Some(next.text),
                },
                Action::Open => next.opened = next.text.len(),
                Action::Close { label } => next.labels.push((label, next.opened..next.text.len())),
                Action::Same { label, .. } => {
                    let found = path.labels.iter().rfind(|own| own.0 == label);
                    next.text
                        .extend_from_within(found.map_or(0..0, |own| own.1.clone()));
                }
            }
            if seen.insert((next.state, next.returns.clone())) {
                queue.push_back(next);
            }
        }
    }
    None
}

/// By lexeme: the values of a shortest text for it, and of a shortest skip if it has a gap.
pub(crate) fn of_lexemes(scanner: &Scanner) -> Vec<Vec<u32>> {
    let texts = of_patterns(scanner);
    let text_of = |pattern: PatternId| texts[pattern.0 as usize].as_ref();
    let indentation = scanner.indentation.as_ref();
    let with_gap = |index: u32| {
        let lexeme = scanner.lexeme(LexemeId(index));
        // White space after a line break would indent the next line.
        let is_layout = |pattern: PatternId| {
            indentation
                .is_some_and(|own| [own.line_break, own.newline, own.dedent].contains(&pattern))
        };
        let skips = scanner
            .skips_of(lexeme.mode)
            .filter(|&skip| !is_layout(skip) && !is_layout(lexeme.pattern));
        let skip = skips
            .filter_map(text_of)
            .min_by_key(|text| (text[..] != [u32::from(b' ')], text.len()));
        let mut text = text_of(lexeme.pattern).cloned().unwrap_or_default();
        text.extend(skip.unwrap_or(&Vec::new()));
        text
    };
    (0..scanner.lexeme_count()).map(with_gap).collect()
}

/// The input that spells each of the `lexemes` as its entry in `texts`, which [`of_lexemes`] gave.
pub(crate) fn sentence(kind: InputKind, texts: &[Vec<u32>], lexemes: &[u32]) -> Sentence {
    let mut values = Vec::new();
    for &lexeme in lexemes {
        values.extend_from_slice(&texts[lexeme as usize]);
    }
    Sentence::from_symbols(kind, &values)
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

#[cfg(test)]
mod tests {

    use crate::testing::{grammar, language};

    #[test]
    fn each_token_becomes_its_shortest_text_and_a_space() {
        let rules = "s = name '=' digits; #[token] name = ['a'..='z']+;
            #[token] digits = '7'{2,}; #[skip] space = ' '+;";
        assert_eq!(
            language(&grammar(rules).with_specimen_tokens(), 20),
            ["a = 77 "]
        );
    }
}
