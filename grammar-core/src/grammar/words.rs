//! Words and token patterns: by name while a grammar is drafted, by value once it is finished.

use grammar_runtime::tables::alphabet::Vocabulary;

use super::values::ValueSet;

/// A set of words. An exact spelling overrides an any-case entry, which overrides `has_others`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct WordSet {
    exact: Entries,
    /// In lower case.
    any_case: Entries,
    has_others: bool,
}

/// Words in ascending order, each with whether it is in the set.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Entries(Vec<(String, bool)>);

impl Entries {
    fn place_of(&self, word: &str) -> Result<usize, usize> {
        self.0
            .binary_search_by(|(known, _)| known.as_str().cmp(word))
    }

    fn get(&self, word: &str) -> Option<bool> {
        Some(self.0[self.place_of(word).ok()?].1)
    }

    fn insert(&mut self, word: String, has: bool) {
        match self.place_of(&word) {
            Ok(place) => self.0[place].1 = has,
            Err(place) => self.0.insert(place, (word, has)),
        }
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(word, _)| word.as_str())
    }
}

fn ascending(lists: Vec<&Entries>) -> Vec<&str> {
    let mut words = Vec::new();
    for list in lists {
        words.extend(list.words());
    }
    words.sort_unstable();
    words.dedup();
    words
}

impl WordSet {
    /// The `words`, each with whether it ignores case, or with `is_negated` all but them.
    pub(crate) fn new<'a>(
        words: impl IntoIterator<Item = (&'a str, bool)>,
        is_negated: bool,
    ) -> Self {
        let mut set = Self {
            has_others: is_negated,
            ..Self::default()
        };
        for (word, ignores_case) in words {
            if ignores_case {
                set.any_case.insert(word.to_ascii_lowercase(), !is_negated);
            } else {
                set.exact.insert(word.to_owned(), !is_negated);
            }
        }
        set
    }

    /// The words that it lists exactly. A set of token patterns has no others.
    pub(crate) fn listed(&self) -> impl Iterator<Item = &str> {
        self.exact.words()
    }

    pub(crate) fn from_values(values: &ValueSet, vocabulary: &Vocabulary) -> Self {
        let count = vocabulary.names.len();
        let has_others = values.contains(count as u32);
        let all: ValueSet = [[0, count as u32]].into_iter().collect();
        let listed = if has_others {
            all.without(values)
        } else {
            values.clone()
        };
        let word = |value: u32| {
            (
                vocabulary.names.get(value as usize),
                value as usize >= vocabulary.exact,
            )
        };
        let mut set = Self::new(listed.values().map(word), has_others);
        for value in set
            .spellings(vocabulary)
            .filter(|&value| !listed.contains(value))
            .collect::<Vec<_>>()
        {
            set.exact.insert(word(value).0.to_owned(), has_others);
        }
        set
    }

    /// The exact words of the `vocabulary` that an any-case entry covers.
    fn spellings(&self, vocabulary: &Vocabulary) -> impl Iterator<Item = u32> {
        let candidates = if self.any_case.0.is_empty() {
            0
        } else {
            vocabulary.exact
        };
        (0..candidates as u32).filter(|&value| {
            self.any_case
                .get(&vocabulary.names.get(value as usize).to_ascii_lowercase())
                .is_some()
        })
    }

    pub(crate) fn to_values(&self, vocabulary: &Vocabulary) -> ValueSet {
        let differs = |word: &str| {
            self.exact
                .get(word)
                .is_none_or(|has| has != self.has_others)
        };
        let exact = self
            .exact
            .words()
            .map(|word| vocabulary.value_of(word))
            .chain(self.spellings(vocabulary));
        let exact = exact.filter(|&value| differs(vocabulary.names.get(value as usize)));
        let any_case = self
            .any_case
            .words()
            .filter_map(|word| vocabulary.any_case_value(word));
        let listed: ValueSet = exact
            .chain(any_case.map(|value| value as u32))
            .map(|value| [value; 2])
            .collect();
        let all: ValueSet = [[0, vocabulary.names.len() as u32]].into_iter().collect();
        if self.has_others {
            all.without(&listed)
        } else {
            listed
        }
    }
}

/// Every word that the `sets` name. Each value stands for at least one word.
pub(crate) fn vocabulary_of<'a>(sets: impl Iterator<Item = &'a WordSet> + Clone) -> Vocabulary {
    let exact = ascending(sets.clone().map(|set| &set.exact).collect::<Vec<_>>());
    let mut any_case = ascending(sets.map(|set| &set.any_case).collect::<Vec<_>>());
    any_case
        .retain(|word| spellings(word).any(|spelling| exact.binary_search(&&*spelling).is_err()));
    Vocabulary {
        exact: exact.len(),
        names: exact.into_iter().chain(any_case).collect(),
    }
}

/// The ways to case a lower-case word, as far as any grammar could list them.
fn spellings(word: &str) -> impl Iterator<Item = String> {
    let letters = word.bytes().filter(u8::is_ascii_lowercase).count().min(31);
    (0..1_u32 << letters).map(move |mut upper| {
        let recase = |character: char| {
            let is_upper = upper & 1 != 0;
            upper >>= u32::from(character.is_ascii_lowercase());
            if is_upper {
                character.to_ascii_uppercase()
            } else {
                character
            }
        };
        word.chars().map(recase).collect()
    })
}

/// A word that has this `value`.
pub(crate) fn word_with_value(vocabulary: &Vocabulary, value: u32) -> String {
    let has_value = |word: &String| vocabulary.value_of(word) == value;
    let word = match value as usize {
        index if index < vocabulary.exact => Some(vocabulary.names.get(index).to_owned()),
        index if index < vocabulary.names.len() => {
            spellings(vocabulary.names.get(index)).find(has_value)
        }
        _ => (0..)
            .map(|marks| format!("other{}", "_".repeat(marks)))
            .find(has_value),
    };
    word.unwrap_or_default()
}
