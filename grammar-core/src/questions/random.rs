//! Seeded random sentences within a length bound.

use std::borrow::Cow;
use std::fmt;

use super::over_symbols::{LONGEST_SENTENCE, OverSymbols, passes};
use crate::analysis::lengths::{longest, shortest};
use crate::grammar::sentence::Sentence;
use crate::grammar::{Grammar, Symbol};
use crate::recognizer::Recognizer;
use crate::spelling::tables::Style;
use crate::spelling::{Spelling, markers};
use crate::support::random::SplitMix;

/// The sentences end once a filter has refused this many in a row.
const MOST_TRIES: usize = 10_000;

/// The iterator of [`Grammar::random_sentences`].
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// let recognizer = grammar.compile()?;
/// for sentence in grammar.random_sentences(7, 20).take(5) {
///     assert!(sentence.len() <= 20 && recognizer.check(&sentence).is_ok());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct RandomSentences {
    /// `None` if no sentence fits.
    cnf: Option<Grammar>,
    /// By nonterminal: the least and the greatest length of its strings.
    bounds: Vec<[usize; 2]>,
    max_len: usize,
    random: SplitMix,
    filter: Option<Recognizer>,
}

impl Grammar {
    /// Endless random sentences of at most `max_len` symbols, or none if no sentence is that short.
    /// A bound above 2<sup>24</sup> counts as that.
    ///
    /// Every sentence within the bound can come up, though not equally often. With `same`,
    /// `#[indentation]` or lexer modes, only those with plain spacing do. A seed gives the same
    /// sentences on every platform, for one version of this crate.
    pub fn random_sentences(&self, seed: u64, max_len: usize) -> RandomSentences {
        let max_len = max_len.min(LONGEST_SENTENCE);
        // Nearly no random text happens to repeat a label, or to be indented consistently.
        let marked =
            (!self.can_be_spelt_out()).then(|| Spelling::in_style(self, Style::WithMarkers));
        let OverSymbols { grammar, filter } = match marked.flatten() {
            Some(spelling) => OverSymbols {
                grammar: Cow::Owned(spelling.loose()),
                filter: self.compile().ok(),
            },
            None => self.over_symbols(),
        };
        let cnf = grammar
            .to_cnf()
            .ok()
            .filter(|cnf| cnf.shortest_len().is_some_and(|len| len <= max_len));
        let lengths = cnf
            .iter()
            .flat_map(|cnf| shortest(cnf).into_iter().zip(longest(cnf)));
        let bounds = lengths
            .map(|(least, greatest)| {
                [
                    least.map_or(0, |least| least.len),
                    greatest.unwrap_or(usize::MAX),
                ]
            })
            .collect::<Vec<_>>();
        RandomSentences {
            cnf,
            bounds,
            max_len,
            random: SplitMix(seed),
            filter,
        }
    }
}

impl Iterator for RandomSentences {
    type Item = Sentence;

    fn next(&mut self) -> Option<Sentence> {
        for _ in 0..MOST_TRIES {
            let sentence = self.candidate()?;
            if sentence.len() <= self.max_len && passes(self.filter.as_ref(), &sentence) {
                return Some(sentence);
            }
        }
        None
    }
}

impl RandomSentences {
    /// Each pending symbol has a place that it must end by, and that its shortest string fits
    /// before. In normal form every step brings a symbol of input nearer, so this ends.
    fn candidate(&mut self) -> Option<Sentence> {
        let (cnf, random) = (self.cnf.as_ref()?, &mut self.random);
        let bounds_of = |right: &[Symbol]| {
            let each = right.iter().map(|symbol| {
                if symbol.is_terminal() {
                    [1, 1]
                } else {
                    self.bounds[symbol.index()]
                }
            });
            each.fold([0_usize; 2], |sum, more| {
                [
                    sum[0].saturating_add(more[0]),
                    sum[1].saturating_add(more[1]),
                ]
            })
        };
        let [least, greatest] = bounds_of(&[cnf.start]);
        let mut pending = vec![(
            cnf.start,
            random.between(least, self.max_len.min(greatest.saturating_mul(2))),
        )];
        let mut values = Vec::new();
        while let Some((symbol, end)) = pending.pop() {
            let room = end - values.len();
            let mut fitting: Vec<&[Symbol]> = cnf
                .rules_of(symbol)
                .iter()
                .map(|rule| rule.right())
                .filter(|right| bounds_of(right)[0] <= room)
                .collect();
            // An even choice would end nearly every repetition after a round or two.
            if random.between(0, 1 + room) > 0
                && fitting.iter().any(|right| bounds_of(right)[1] >= room)
            {
                fitting.retain(|right| bounds_of(right)[1] >= room);
            }
            match **random.pick(&fitting)? {
                [left, right] => {
                    let ([left_least, left_most], [right_least, right_most]) =
                        (bounds_of(&[left]), bounds_of(&[right]));
                    let most = left_most.min(room - right_least);
                    let share = random.between(
                        room.saturating_sub(right_most).clamp(left_least, most),
                        most,
                    );
                    pending.extend([(right, end), (left, values.len() + share)]);
                }
                [terminal] => {
                    let &[first, last] = random.pick(cnf.set_of(terminal).ranges())?;
                    values.push(random.between(first as usize, last as usize) as u32);
                }
                _ => {}
            }
        }
        Some(Sentence::from_values(
            &cnf.terminals,
            &markers::render(&values),
        ))
    }
}

impl fmt::Debug for RandomSentences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RandomSentences")
            .field("max_len", &self.max_len)
            .finish_non_exhaustive()
    }
}
