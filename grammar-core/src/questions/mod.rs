//! Questions about a language, rather than about one grammar for it.

pub(crate) mod closure;
mod comparisons;
mod over_symbols;
pub(crate) mod pumping;
pub(crate) mod random;
pub(crate) mod sentences;

use over_symbols::LONGEST_SENTENCE;

use crate::analysis::lengths::{longest, shortest};
use crate::analysis::symbols::has;
use crate::grammar::Grammar;
use crate::grammar::sentence::Sentence;

/// The work on finding one sentence that only the lexer can vouch for.
const STEPS_PER_RULE: usize = 3_000;

impl Grammar {
    /// Whether the grammar has finitely many sentences. A class counts by its symbols, but all the
    /// words that a grammar does not name count as one.
    pub fn is_finite(&self) -> bool {
        self.over_symbols()
            .grammar
            .trimmed()
            .map_or(true, |trimmed| {
                longest(&trimmed)[trimmed.start.index()].is_some()
            })
    }

    /// The number of symbols in a shortest sentence, saturating, unless the language is empty.
    pub fn shortest_len(&self) -> Option<usize> {
        if self.terminals.scanner.is_some() {
            return self.shortest_sentence().map(|sentence| sentence.len());
        }
        shortest(self)[self.start.index()].map(|shortest| shortest.len)
    }

    /// A shortest sentence. `None` if the language is empty, or if
    /// [`shortest_len`](Self::shortest_len) is above 2<sup>24</sup>. With `#[indentation]`, `same`
    /// or ANTLR's tokens it is found by trial, so it is also `None` after many failed tries.
    pub fn shortest_sentence(&self) -> Option<Sentence> {
        if self.terminals.scanner.is_some() {
            let mut sentences = self.sample_sentences();
            // Candidates that the lexer must pass can go on for ever, though it passes none.
            if !self.can_be_spelt_out() {
                sentences = sentences.within_steps(STEPS_PER_RULE * self.rules.len().max(100));
            }
            return sentences.next();
        }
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
