//! The letters that automata with look-ahead read, and the way between them and terminals.
//!
//! For text, bytes and words a letter is a class of symbols. Token patterns may overlap, so there a
//! letter is a combination of patterns, with a bit for each that the token matches.

use std::sync::Arc;

use grammar_runtime::tables::alphabet::{Alphabet, InputKind};
use grammar_support::hashing::Map;
use grammar_syntax::Mistake;

use crate::grammar::Terminals;
use crate::grammar::draft::Terminal;
use crate::grammar::values::{Partition, ValueSet};
use crate::grammar::words::WordSet;

const MOST_PATTERNS: usize = 12;

/// A token pattern made of others.
#[derive(Clone, Debug)]
pub struct DerivedPattern {
    /// A Rust pattern that means the same.
    pub text: String,
    /// Each other pattern, and whether the token must match it or must not.
    pub conditions: Vec<(String, bool)>,
}

pub(crate) enum Letters {
    Classes {
        terminals: Arc<Terminals>,
        partition: Partition,
    },
    Combinations(Combinations),
}

pub(crate) struct Combinations {
    patterns: Vec<String>,
    /// The letters of these patterns, and of those made from just them.
    known: Map<String, ValueSet>,
    derived: Vec<DerivedPattern>,
}

impl Letters {
    /// Tells apart all the sets of `terminals`.
    pub(crate) fn classes(terminals: Arc<Terminals>) -> Self {
        let all = terminals.everything();
        let partition = Partition::new(&terminals.sets.iter().chain([&all]).collect::<Vec<_>>());
        Self::Classes {
            terminals,
            partition,
        }
    }

    /// The classes of an alphabet that was made from letters.
    pub(crate) fn of_alphabet(alphabet: &Alphabet) -> Self {
        let mut classes = vec![Vec::new(); alphabet.class_count as usize];
        for (first, last, class) in alphabet.runs().filter(|run| run.2 != 0) {
            classes[class as usize].push([first, last]);
        }
        let partition = Partition {
            runs: alphabet
                .runs()
                .map(|(first, _, class)| (first, class))
                .collect::<Vec<_>>(),
            classes: classes
                .into_iter()
                .map(ValueSet::from_iter)
                .collect::<Vec<_>>(),
            classes_of: Vec::new(),
        };
        let terminals = Terminals {
            kind: alphabet.kind,
            vocabulary: alphabet.vocabulary.clone(),
            sets: Vec::new(),
            scanner: None,
        };
        Self::Classes {
            terminals: Arc::new(terminals),
            partition,
        }
    }

    /// Tells apart all the patterns of these `terminals`.
    pub(crate) fn combinations(terminals: &[&Terminal]) -> Result<Self, Mistake> {
        let mut patterns = Vec::new();
        for terminal in terminals {
            for pattern in patterns_of(terminal) {
                if pattern != "_" {
                    patterns.push(pattern.to_owned());
                }
            }
        }
        patterns.sort_unstable();
        patterns.dedup();
        if patterns.len() > MOST_PATTERNS {
            return Err(Mistake::TooManyPatterns);
        }
        let with_bits = |bits: u32| {
            (0..1 << patterns.len())
                .filter(|letter| letter & bits == bits)
                .map(|letter| [letter; 2])
                .collect()
        };
        let mut known: Map<String, ValueSet> = (0..)
            .zip(&patterns)
            .map(|(bit, pattern)| (pattern.clone(), with_bits(1 << bit)))
            .collect();
        known.insert("_".into(), with_bits(0));
        Ok(Self::Combinations(Combinations {
            patterns,
            known,
            derived: Vec::new(),
        }))
    }

    pub(crate) fn count(&self) -> u32 {
        match self {
            Self::Classes { partition, .. } => partition.classes.len() as u32,
            Self::Combinations(own) => 1 << own.patterns.len(),
        }
    }

    /// The letters that a symbol of `terminal` can be.
    pub(crate) fn of(&self, terminal: &Terminal) -> ValueSet {
        let (classes, values) = match (self, terminal) {
            (Self::Combinations(own), _) => {
                let sets = patterns_of(terminal)
                    .map(|pattern| own.known.get(pattern).unwrap_or(&own.known["_"]));
                return sets.collect();
            }
            (Self::Classes { partition, .. }, Terminal::Values(values)) => {
                (&partition.classes, values.clone())
            }
            (
                Self::Classes {
                    partition,
                    terminals,
                },
                Terminal::Words(words),
            ) => (&partition.classes, words.to_values(&terminals.vocabulary)),
            (_, Terminal::Lexeme(_) | Terminal::Test(_)) => return ValueSet::default(),
        };
        let is_within = |class: &ValueSet| {
            class
                .least_from(0)
                .is_some_and(|value| values.contains(value))
        };
        (0..)
            .zip(classes)
            .filter(|(_, class)| is_within(class))
            .map(|(letter, _)| [letter; 2])
            .collect()
    }

    /// The terminal for the symbols that are one of these `letters`, and are also `within` if
    /// given. The letters must all be among its own.
    pub(crate) fn terminal(&mut self, letters: &ValueSet, within: Option<&Terminal>) -> Terminal {
        match self {
            Self::Classes {
                terminals,
                partition,
            } => Terminal::of(
                terminals,
                &partition.union_of(&Vec::from_iter(letters.values())),
            ),
            Self::Combinations(own) => {
                let mut texts = Vec::new();
                for pattern in within.map_or(vec!["_"], |terminal| {
                    patterns_of(terminal).collect::<Vec<_>>()
                }) {
                    match own.known.get(pattern) {
                        Some(own_letters) => {
                            texts.extend(own.derive_all(&letters.within(own_letters), None))
                        }
                        None => texts.extend(own.derive_all(letters, Some(pattern))),
                    }
                }
                Terminal::Words(WordSet::new(
                    texts.iter().map(|text| (&**text, false)),
                    false,
                ))
            }
        }
    }

    /// The patterns that have been made so far, each after those it is made of.
    pub(crate) fn take_derived(&mut self) -> Vec<DerivedPattern> {
        match self {
            Self::Classes { .. } => Vec::new(),
            Self::Combinations(own) => std::mem::take(&mut own.derived),
        }
    }

    /// How the runtime finds letters. A token's is the union of the classes of its patterns, whose
    /// values are those of the `finished` grammar.
    pub(crate) fn alphabet(&self, finished: &Terminals) -> Alphabet {
        let runs: Vec<(u32, u32)> = match self {
            Self::Classes {
                terminals,
                partition,
            } => return terminals.alphabet(&partition.runs, self.count()),
            Self::Combinations(own) => {
                let bit_of = |name: &str| {
                    own.patterns
                        .iter()
                        .position(|pattern| pattern == name)
                        .map_or(0, |bit| 1 << bit)
                };
                (0..)
                    .zip(finished.vocabulary.names.iter().map(bit_of).chain([0]))
                    .collect::<Vec<_>>()
            }
        };
        debug_assert_eq!(finished.kind, InputKind::Tokens);
        finished.alphabet(&runs, self.count())
    }
}

fn patterns_of(terminal: &Terminal) -> impl Iterator<Item = &str> {
    let words = match terminal {
        Terminal::Words(words) => Some(words),
        _ => None,
    };
    words.into_iter().flat_map(WordSet::listed)
}

impl Combinations {
    /// Patterns for exactly these `letters`, found by deciding on one pattern after another. Each
    /// also needs the pattern `besides`.
    fn derive_all(&mut self, letters: &ValueSet, besides: Option<&str>) -> Vec<String> {
        let table: Vec<bool> = (0..1 << self.patterns.len())
            .map(|letter| letters.contains(letter))
            .collect();
        let first = Vec::from_iter(besides.map(|pattern| (pattern.to_owned(), true)));
        let (mut pending, mut texts) = (vec![(&table[..], first)], Vec::new());
        while let Some((part, conditions)) = pending.pop() {
            let (without, with) = part.split_at(part.len() / 2);
            if part == [true] {
                texts.push(self.derive(conditions));
            } else if without == with {
                pending.push((with, conditions));
            } else if part.len() > 1 {
                let pattern = &self.patterns[with.len().ilog2() as usize];
                for (half, matches) in [(without, false), (with, true)] {
                    pending.push((
                        half,
                        [&conditions[..], &[(pattern.clone(), matches)]].concat(),
                    ));
                }
            }
        }
        texts
    }

    fn derive(&mut self, mut conditions: Vec<(String, bool)>) -> String {
        conditions.sort_by_key(|&(_, matches)| !matches);
        let test = |(pattern, matches): &(String, bool)| {
            let (pattern, matches) = pattern
                .strip_prefix("^ ")
                .map_or((&**pattern, *matches), |plain| (plain, !matches));
            format!(
                "{}matches!(token, {pattern})",
                if matches { "" } else { "!" }
            )
        };
        let text = match &conditions[..] {
            [(pattern, true)] => return pattern.clone(),
            [] => "_".to_owned(),
            _ => format!(
                "token if {}",
                conditions.iter().map(test).collect::<Vec<_>>().join(" && ")
            ),
        };
        let letters =
            conditions
                .iter()
                .try_fold(self.known["_"].clone(), |letters, (pattern, matches)| {
                    let own = self.known.get(pattern)?;
                    Some(if *matches {
                        letters.within(own)
                    } else {
                        letters.without(own)
                    })
                });
        self.known
            .extend(letters.map(|letters| (text.clone(), letters)));
        self.derived.push(DerivedPattern {
            text: text.clone(),
            conditions,
        });
        text
    }
}
