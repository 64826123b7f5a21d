//! Every way that the engine can run one grammar, checked against one expected verdict.

use grammar_core::__compiler::{Compiled, Config, Tuning};
use grammar_core::{Chart, ErrorKind, Expected, Recognizer};

use super::earley::{Earley, Verdict};
use super::{LETTERS, Plain};

/// Never in a grammar.
pub const STRANGERS: [char; 2] = ['z', 'è'];

pub struct Kernels {
    recognizers: Vec<Recognizer>,
    /// Reused across grammars and inputs, as a user may.
    charts: Vec<(Tuning, Chart)>,
}

fn tunings() -> [Tuning; 9] {
    let (cached, never) = (Tuning::default(), usize::MAX);
    let usual = Tuning {
        cache: false,
        ..cached
    };
    [
        cached,
        Tuning {
            automaton: false,
            ..cached
        },
        Tuning {
            collect_from: 2,
            dense_from: 4,
            ..cached
        },
        Tuning {
            automaton: false,
            dense_from: never,
            collect_from: never,
            ..usual
        },
        Tuning {
            dense_from: never,
            collect_from: 0,
            ..usual
        },
        Tuning {
            automaton: false,
            dense_from: 0,
            ..usual
        },
        Tuning {
            automaton: false,
            dense_from: 0,
            vectors: false,
            collect_from: 0,
            ..usual
        },
        Tuning {
            dense_from: 4,
            collect_from: 2,
            ..usual
        },
        Tuning {
            vectors: false,
            collect_from: 40,
            ..usual
        },
    ]
}

fn observed(offset: usize, expected: &Expected) -> Verdict {
    let next = LETTERS
        .into_iter()
        .chain(STRANGERS)
        .filter(|&letter| expected.contains(letter))
        .collect();
    Verdict {
        offset,
        next,
        can_end: expected.contains_end(),
    }
}

impl Kernels {
    /// With the optimiser, without it, and past its budgets. `None` if the language is empty.
    pub fn new(plain: &Plain, previous: Option<Self>) -> Option<Self> {
        let compiled = [Config::Usual, Config::Unoptimized, Config::Starved]
            .map(|config| Compiled::new(&plain.grammar(), config).ok());
        let has_sentence = plain.productive().rules.iter().any(|(left, _)| *left == 0);
        assert!(
            compiled
                .iter()
                .all(|compiled| compiled.is_some() == has_sentence),
            "{}",
            plain.grammar()
        );
        let recognizers = compiled
            .into_iter()
            .map(|compiled| Some(compiled?.into_recognizer()))
            .collect::<Option<_>>()?;
        let charts = previous.map_or_else(
            || {
                tunings()
                    .map(|tuning| (tuning, Chart::new().tuned(tuning)))
                    .into()
            },
            |previous| previous.charts,
        );
        Some(Self {
            recognizers,
            charts,
        })
    }

    /// Checks `check`, and a stream that is fed bytes in pieces of lengths that `below` picks.
    pub fn assert_agree(
        &mut self,
        plain: &Plain,
        input: &str,
        verdict: &Verdict,
        below: &mut impl FnMut(usize) -> usize,
    ) {
        let is_sentence = verdict.offset == input.len() && verdict.can_end;
        for (index, recognizer) in self.recognizers.iter().enumerate() {
            assert_eq!(
                recognizer.matches(input),
                is_sentence,
                "{input:?}, pipeline {index}\n{}",
                plain.grammar()
            );
            let plain_check = recognizer.check(input);
            for (tuning, chart) in &mut self.charts {
                let case = || {
                    format!(
                        "{input:?}, pipeline {index}, {tuning:?}\n{}",
                        plain.grammar()
                    )
                };
                let checked = recognizer.check_with(chart, input);
                assert_eq!(checked.is_ok(), is_sentence, "{}", case());
                assert_eq!(checked, plain_check, "{}", case());
                if let Err(error) = &checked {
                    assert_eq!(
                        observed(error.offset(), error.expected()),
                        *verdict,
                        "{}",
                        case()
                    );
                    assert_eq!(
                        error.kind() == ErrorKind::Incomplete,
                        verdict.offset == input.len(),
                        "{}",
                        case()
                    );
                }
                let mut stream = recognizer.stream_in(Chart::new().tuned(*tuning));
                let (longest, mut rest, mut refusal) =
                    (1 + below(1 + input.len()), input.as_bytes(), None);
                while !rest.is_empty() && refusal.is_none() {
                    let (piece, after) = rest.split_at(below(longest + 1).min(rest.len()));
                    refusal = stream.feed_bytes(piece).err();
                    rest = if refusal.is_some() { rest } else { after };
                }
                assert_eq!(
                    refusal.map_or_else(|| stream.finish(), Err),
                    checked,
                    "{}",
                    case()
                );
                // A refused piece left no trace, so the stream can still take the good part of it.
                if let Some(good) = input
                    .as_bytes()
                    .get(input.len() - rest.len()..verdict.offset)
                {
                    assert_eq!(stream.feed_bytes(good), Ok(()), "{}", case());
                    assert_eq!(
                        observed(stream.offset(), &stream.expected()),
                        *verdict,
                        "{}",
                        case()
                    );
                    assert_eq!(stream.is_match(), verdict.can_end, "{}", case());
                }
            }
        }
    }
}

/// A prefix of a sentence, of up to `len` letters, that is sometimes whole and sometimes damaged.
pub fn long_input(plain: &Plain, len: usize, below: &mut impl FnMut(usize) -> usize) -> String {
    let (mut earley, mut input, mut last_sentence) = (Earley::new(plain), String::new(), 0);
    let (stubbornness, mut pick) = (1 + below(30), 0);
    for _ in 0..len {
        let next: Vec<char> = earley.next().into_iter().collect();
        pick = if below(stubbornness) == 0 {
            below(12)
        } else {
            pick
        };
        let Some(&letter) = next.get(pick % next.len().max(1)) else {
            break;
        };
        earley.read(letter);
        input.push(letter);
        last_sentence = if earley.can_end() {
            input.len()
        } else {
            last_sentence
        };
    }
    match below(4) {
        0 => input.truncate(last_sentence),
        1 => input.insert(
            input.floor_char_boundary(below(input.len() + 1)),
            LETTERS.into_iter().chain(STRANGERS).nth(below(6)).unwrap(),
        ),
        _ => {}
    }
    input
}
