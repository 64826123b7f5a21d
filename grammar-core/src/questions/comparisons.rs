//! Two questions that are undecidable in general, answered up to a length.
//!
//! Both try every sentence up to that length, with one symbol for each class that the rules tell
//! apart, so the time can be exponential in it.

use grammar_runtime::chart::Chart;
use grammar_runtime::limits::Limits;
use grammar_runtime::trees::count::Count;

use super::closure::{CombineError, or_panic};
use super::sentences::Search;
use crate::compile::error::CompileError;
use crate::grammar::Grammar;
use crate::grammar::sentence::Sentence;

impl Grammar {
    /// A shortest string of at most `max_len` symbols that is a sentence of just one of the two
    /// grammars. The time can be exponential in `max_len`.
    ///
    /// # Panics
    /// Where [`try_shortest_difference`](Self::try_shortest_difference) fails.
    #[track_caller]
    pub fn shortest_difference(&self, other: &Self, max_len: usize) -> Option<Sentence> {
        or_panic(
            "shortest_difference",
            self.try_shortest_difference(other, max_len),
        )
    }

    /// [`shortest_difference`](Self::shortest_difference), for grammars that may not fit together.
    ///
    /// # Errors
    /// As [`try_union`](Self::try_union).
    pub fn try_shortest_difference(
        &self,
        other: &Self,
        max_len: usize,
    ) -> Result<Option<Sentence>, CombineError> {
        let (draft, [root, starts @ ..]) = self.beside(other, "shortest_difference")?;
        let both = draft.finish(root);
        let [mut ours, mut theirs] = starts.map(|start| {
            let mut side = both.clone();
            side.start = start;
            Search::new(&side, Some(both.specimens()), max_len)
                .into_iter()
                .flatten()
        });
        loop {
            let next = [ours.next(), theirs.next()];
            if next[0] != next[1] || next[0].is_none() {
                let first = next
                    .into_iter()
                    .flatten()
                    .min_by_key(|values| (values.len(), values.clone()));
                return Ok(first.map(|values| Sentence::from_values(&both.terminals, &values)));
            }
        }
    }

    /// A shortest sentence of at most `max_len` symbols that has more than one parse tree. The
    /// time can be exponential in `max_len`.
    ///
    /// # Errors
    /// If the grammar is too large to compile.
    pub fn shortest_ambiguity(&self, max_len: usize) -> Result<Option<Sentence>, CompileError> {
        if self.is_empty() {
            return Ok(None);
        }
        let (recognizer, mut chart) = (self.compile()?, Chart::with_limits(Limits::none()));
        for sentence in self.sample_sentences().up_to(max_len) {
            match recognizer.count_parses_with(&mut chart, &sentence) {
                Ok(Count::Exactly(1)) => {}
                Ok(_) => return Ok(Some(sentence)),
                Err(_) => {
                    return Err(CompileError::TooLarge(
                        "the trees of one sentence do not fit in memory",
                    ));
                }
            }
        }
        Ok(None)
    }
}
