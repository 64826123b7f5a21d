//! Questions about a language, rather than about one grammar for it.

mod comparisons;
pub(crate) mod pumping;
pub(crate) mod random;
pub(crate) mod sentences;

use crate::analysis::lengths::{longest, shortest};
use crate::analysis::symbols::has;
use crate::grammar::Grammar;
use crate::grammar::sentence::Sentence;

/// The longest sentence that is spelt out: a few rules can describe one that fills any memory.
const LONGEST_SENTENCE: usize = 1 << 24;

impl Grammar {
    /// Whether the grammar has finitely many sentences. A class counts by its symbols, but all the
    /// words that a grammar does not name count as one.
    pub fn is_finite(&self) -> bool {
        self.trimmed().map_or(true, |trimmed| {
            longest(&trimmed)[trimmed.start.index()].is_some()
        })
    }

    /// The number of symbols in a shortest sentence, saturating, unless the language is empty.
    pub fn shortest_len(&self) -> Option<usize> {
        shortest(self)[self.start.index()].map(|shortest| shortest.len)
    }

    /// A shortest sentence. `None` if the language is empty, or if
    /// [`shortest_len`](Self::shortest_len) is above 2<sup>24</sup>.
    pub fn shortest_sentence(&self) -> Option<Sentence> {
        let shortest = shortest(self);
        shortest[self.start.index()].filter(|found| found.len <= LONGEST_SENTENCE)?;
        let is_empty: Vec<bool> = shortest
            .iter()
            .map(|found| found.is_some_and(|found| found.len == 0))
            .collect();
        let (mut pending, mut values) = (vec![self.start], Vec::new());
        while let Some(symbol) = pending.pop() {
            if symbol.is_terminal() {
                values.extend(self.set_of(symbol).specimen(self.input_kind()));
            } else if !has(&is_empty, symbol) {
                pending.extend(
                    self.rules[shortest[symbol.index()]?.rule]
                        .right
                        .iter()
                        .rev(),
                );
            }
        }
        Some(Sentence::from_values(&self.terminals, &values))
    }
}
