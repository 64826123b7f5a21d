//! Earley's recognizer as a textbook has it, for inputs too long to enumerate.

use std::collections::{BTreeSet, HashSet};

use super::{Part, Plain, letters_in};

/// A rule, a place in it, and the column where it started.
type Item = (usize, usize, usize);

pub struct Earley {
    grammar: Plain,
    columns: Vec<Vec<Item>>,
}

/// What is known after the longest prefix that some sentence starts with.
#[derive(Debug, PartialEq, Eq)]
pub struct Verdict {
    pub offset: usize,
    pub next: BTreeSet<char>,
    pub can_end: bool,
}

impl Earley {
    pub fn new(grammar: &Plain) -> Self {
        let mut earley = Self {
            grammar: grammar.productive(),
            columns: Vec::new(),
        };
        earley.close(earley.predictions(0).collect());
        earley
    }

    pub fn verdict(grammar: &Plain, input: &str) -> Verdict {
        let mut earley = Self::new(grammar);
        let offset = input
            .find(|letter| !earley.read(letter))
            .unwrap_or(input.len());
        Verdict {
            offset,
            next: earley.next(),
            can_end: earley.can_end(),
        }
    }

    /// Returns false, and changes nothing, if `letter` cannot come next.
    pub fn read(&mut self, letter: char) -> bool {
        let reads = |item: &&Item| matches!(self.after(**item), Some(Part::Letters(mask)) if letters_in(mask).any(|known| known == letter));
        let items: Vec<Item> = self
            .last()
            .iter()
            .filter(reads)
            .map(|&(rule, dot, origin)| (rule, dot + 1, origin))
            .collect();
        let is_alive = !items.is_empty();
        if is_alive {
            self.close(items);
        }
        is_alive
    }

    pub fn next(&self) -> BTreeSet<char> {
        let mask = |&item: &Item| {
            if let Some(Part::Letters(mask)) = self.after(item) {
                mask
            } else {
                0
            }
        };
        letters_in(self.last().iter().map(mask).fold(0, |all, mask| all | mask)).collect()
    }

    pub fn can_end(&self) -> bool {
        self.last().iter().any(|&item| {
            self.after(item).is_none() && self.grammar.rules[item.0].0 == 0 && item.2 == 0
        })
    }

    fn last(&self) -> &[Item] {
        self.columns.last().unwrap()
    }

    fn after(&self, (rule, dot, _): Item) -> Option<Part> {
        self.grammar.rules[rule].1.get(dot).copied()
    }

    fn predictions(&self, symbol: usize) -> impl Iterator<Item = Item> {
        (0..self.grammar.rules.len())
            .filter(move |&rule| self.grammar.rules[rule].0 == symbol)
            .map(|rule| (rule, 0, self.columns.len()))
    }

    fn close(&mut self, mut pending: Vec<Item>) {
        let (here, mut column, mut seen, mut finished) = (
            self.columns.len(),
            Vec::new(),
            HashSet::new(),
            HashSet::new(),
        );
        while let Some(item) = pending.pop() {
            if !seen.insert(item) {
                continue;
            }
            column.push(item);
            let (left, origin) = (self.grammar.rules[item.0].0, item.2);
            match self.after(item) {
                Some(Part::Rule(symbol)) => {
                    pending.extend(self.predictions(symbol));
                    pending.extend(finished.contains(&(symbol, here)).then_some((
                        item.0,
                        item.1 + 1,
                        origin,
                    )));
                }
                None if finished.insert((left, origin)) => {
                    let waiting = self
                        .columns
                        .get(origin)
                        .unwrap_or(&column)
                        .iter()
                        .filter(|&&other| self.after(other) == Some(Part::Rule(left)));
                    pending.extend(waiting.map(|&(rule, dot, origin)| (rule, dot + 1, origin)));
                }
                _ => {}
            }
        }
        self.columns.push(column);
    }
}
