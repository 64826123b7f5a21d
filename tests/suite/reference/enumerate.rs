//! Brute force: all the short strings of a grammar, and all the derivations of one.

use std::collections::BTreeSet;

use grammar_core::{Count, Grammar};

use super::{LETTERS, Part, Plain, letters_in};

pub type Language = BTreeSet<String>;

pub fn concatenation(left: &Language, right: &Language, max_len: usize) -> Language {
    let mut by_len = vec![Vec::new(); max_len + 1];
    right
        .iter()
        .for_each(|string| by_len[string.chars().count()].push(string));
    let after = |start: &String| {
        by_len[..=max_len - start.chars().count()]
            .iter()
            .flatten()
            .map(|end| start.clone() + end)
            .collect::<Vec<_>>()
    };
    left.iter().flat_map(after).collect()
}

/// Every string of [`LETTERS`] up to `max_len`.
pub fn all_strings(max_len: usize) -> Language {
    let step: Language = LETTERS
        .iter()
        .map(char::to_string)
        .chain([String::new()])
        .collect();
    (0..max_len).fold([String::new()].into(), |strings, _| {
        concatenation(&strings, &step, max_len)
    })
}

impl Plain {
    /// Reads a library grammar back through its public rules.
    pub fn of(grammar: &Grammar) -> Self {
        let mut symbols = vec![grammar.start()];
        let mut number = |symbol| {
            symbols
                .iter()
                .position(|&known| known == symbol)
                .unwrap_or_else(|| {
                    symbols.push(symbol);
                    symbols.len() - 1
                })
        };
        let mut rules = Vec::new();
        for rule in grammar.rules() {
            let left = number(rule.left());
            let part = |&symbol: &grammar_core::Symbol| match symbol.is_terminal() {
                true => Part::Letters(
                    (0..LETTERS.len())
                        .map(|bit| u8::from(grammar.name(symbol).contains(LETTERS[bit])) << bit)
                        .sum(),
                ),
                false => Part::Rule(number(symbol)),
            };
            rules.push((left, rule.right().iter().map(part).collect()));
        }
        Self {
            count: symbols.len(),
            rules,
        }
    }

    pub fn sentences(&self, max_len: usize) -> Language {
        self.fixed_point(max_len, None).swap_remove(0)
    }

    /// The strings that some sentence, of any length, starts with.
    pub fn prefixes(&self, max_len: usize) -> Language {
        let productive = self.productive();
        productive
            .fixed_point(max_len, Some(&productive.fixed_point(max_len, None)))
            .swap_remove(0)
    }

    /// By nonterminal: its strings, or given those as `whole`, their prefixes.
    fn fixed_point(&self, max_len: usize, whole: Option<&[Language]>) -> Vec<Language> {
        let of = |part: Part, languages: &[Language]| match part {
            Part::Letters(mask) => letters_in(mask).map(String::from).collect(),
            Part::Rule(index) => languages[index].clone(),
        };
        let mut languages = vec![Language::new(); self.count];
        loop {
            let before = languages.clone();
            for (left, right) in &self.rules {
                let mut strings: Language = [String::new()].into();
                for &part in right {
                    if whole.is_some() {
                        let partial = concatenation(&strings, &of(part, &languages), max_len);
                        languages[*left].extend(partial.into_iter().chain(strings.clone()));
                    }
                    strings =
                        concatenation(&strings, &of(part, whole.unwrap_or(&languages)), max_len);
                }
                languages[*left].extend(strings);
            }
            if languages == before {
                return languages;
            }
        }
    }

    /// Counts the trees of each height. They are endless if taller ones keep coming.
    pub fn count_trees(&self, input: &str) -> Count {
        let letters: Vec<char> = input.chars().collect();
        let ends = letters.len() + 1;
        let taller = |counts: Vec<Vec<Vec<u128>>>, _| {
            let mut next = vec![vec![vec![0_u128; ends]; ends]; self.count];
            for ((left, right), start) in self
                .rules
                .iter()
                .flat_map(|rule| (0..ends).map(move |start| (rule, start)))
            {
                let mut ways: Vec<u128> = (0..ends).map(|end| u128::from(end == start)).collect();
                for &part in right {
                    let of = |from: usize, to: usize| match part {
                        Part::Letters(mask) => u128::from(
                            to == from + 1
                                && letters_in(mask).any(|letter| letter == letters[from]),
                        ),
                        Part::Rule(index) => counts[index][from][to],
                    };
                    ways = (0..ends)
                        .map(|to| {
                            (0..=to).fold(0, |sum: u128, from| {
                                sum.saturating_add(ways[from].saturating_mul(of(from, to)))
                            })
                        })
                        .collect();
                }
                next[*left][start]
                    .iter_mut()
                    .zip(ways)
                    .for_each(|(count, more)| *count = count.saturating_add(more));
            }
            next
        };
        let tallest_without_cycle = self.count * ends + 1;
        let short =
            (0..tallest_without_cycle).fold(vec![vec![vec![0; ends]; ends]; self.count], taller);
        let tall = (0..tallest_without_cycle).fold(short.clone(), taller);
        match [short, tall].map(|counts| counts[0][0][ends - 1]) {
            [short, tall] if short == tall && tall < u128::MAX => Count::Exactly(tall),
            _ => Count::Infinite,
        }
    }

    /// CYK as a textbook has it. The grammar must be in Chomsky normal form.
    pub fn textbook_cyk(&self, input: &str) -> bool {
        let letters: Vec<char> = input.chars().collect();
        let mut table = vec![vec![vec![false; self.count]; letters.len() + 1]; letters.len() + 1];
        for (len, start) in (0..=letters.len())
            .flat_map(|len| (0..=letters.len() - len).map(move |start| (len, start)))
        {
            for (left, right) in &self.rules {
                table[start][len][*left] |= match right[..] {
                    [] => letters.is_empty(),
                    [Part::Letters(mask)] => {
                        len == 1 && letters_in(mask).any(|letter| letter == letters[start])
                    }
                    [Part::Rule(first), Part::Rule(second)] => (1..len).any(|split| {
                        table[start][split][first] && table[start + split][len - split][second]
                    }),
                    _ => panic!("not in normal form: {right:?}"),
                };
            }
        }
        table[0][letters.len()][0]
    }
}
