//! Slow, plain algorithms that share no code with the library, and grammars to try them on.

pub mod choosing;
pub mod earley;
pub mod enumerate;
pub mod gaps;
pub mod indentation;
pub mod kernels;
pub mod positions;
pub mod pratt;
pub mod written;

use grammar_core::{Grammar, InputKind};

/// One, two and four bytes long. The last two share their first byte with letters in no grammar.
pub const LETTERS: [char; 4] = ['a', 'b', 'é', '😀'];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    /// A bit for each of [`LETTERS`].
    Letters(u8),
    Rule(usize),
}

/// Nonterminal 0 is the start.
#[derive(Clone, Debug)]
pub struct Plain {
    pub count: usize,
    pub rules: Vec<(usize, Vec<Part>)>,
}

pub fn letters_in(mask: u8) -> impl Iterator<Item = char> {
    LETTERS
        .into_iter()
        .enumerate()
        .filter(move |(bit, _)| mask >> bit & 1 != 0)
        .map(|(_, letter)| letter)
}

impl Plain {
    /// With empty rules, unit rules, cycles and useless symbols. `below(n)` is a number under `n`.
    pub fn random(below: &mut impl FnMut(usize) -> usize) -> Self {
        let (count, terminal_odds) = (1 + below(5), 3 + below(4));
        let masks: &[u8] = [&[1, 2][..], &[1, 1, 2, 3], &[1, 2, 4, 8, 6, 9]][below(3)];
        let mut rules = Vec::new();
        for left in 0..count {
            for _ in 0..1 + below(4) {
                let len = [0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 5][below(11)];
                let part = |_| {
                    if below(10) < terminal_odds {
                        Part::Letters(masks[below(masks.len())])
                    } else {
                        Part::Rule(below(count))
                    }
                };
                let rule = (left, (0..len).map(part).collect());
                if !rules.contains(&rule) {
                    rules.push(rule);
                }
            }
        }
        Self { count, rules }
    }

    pub fn grammar(&self) -> Grammar {
        let mut builder = Grammar::builder(InputKind::Text);
        let symbols: Vec<_> = (0..self.count)
            .map(|index| builder.nonterminal(&format!("n{index}")))
            .collect();
        for (left, right) in &self.rules {
            let symbol = |part: &Part| match *part {
                Part::Letters(mask) => {
                    builder.chars(letters_in(mask).map(|letter| letter..=letter))
                }
                Part::Rule(index) => symbols[index],
            };
            let right: Vec<_> = right.iter().map(symbol).collect();
            builder.rule(symbols[*left], right);
        }
        builder.build(symbols[0]).unwrap()
    }

    /// Only the rules that can finish.
    pub fn productive(&self) -> Self {
        let mut finishes = vec![false; self.count];
        let can_finish = |right: &[Part], finishes: &[bool]| {
            right
                .iter()
                .all(|part| !matches!(*part, Part::Rule(index) if !finishes[index]))
        };
        for _ in 0..self.count {
            for (left, right) in &self.rules {
                finishes[*left] |= can_finish(right, &finishes);
            }
        }
        Self {
            count: self.count,
            rules: self
                .rules
                .iter()
                .filter(|(_, right)| can_finish(right, &finishes))
                .cloned()
                .collect(),
        }
    }
}
