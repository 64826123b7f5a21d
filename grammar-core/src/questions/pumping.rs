//! The pumping lemma, as a construction.

use std::fmt;
use std::ops::Range;

use grammar_runtime::input::Content;
use grammar_runtime::recognize::dynamic_input::Input;
use grammar_runtime::report::error::Error;

use crate::compile::error::CompileError;
use crate::grammar::sentence::Sentence;
use crate::grammar::{Grammar, Nonterminal};
use crate::spelling::THOROUGH;

/// A sentence as `u v w x y`, where `v x` is not empty and `u vⁿ w xⁿ y` is a sentence for every
/// `n`.
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// let pumping = grammar.pump("(((x)))")?;
/// assert_eq!(pumping.pumped(0).to_string(), "((x))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pumping {
    sentence: Sentence,
    /// Where `v`, `w`, `x` and `y` start, and where `y` ends.
    cuts: [usize; 5],
}

/// Why there is no [`Pumping`].
///
/// ```
/// use grammar_core::{Grammar, Notation, PumpError};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// assert!(matches!(grammar.pump("x"), Err(PumpError::TooShort)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PumpError {
    /// The grammar cannot be compiled.
    Compile(CompileError),
    /// The input is no sentence, or a limit was reached.
    Input(Error),
    /// The sentence is too short for its tree to repeat a symbol.
    TooShort,
}

impl fmt::Display for PumpError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compile(error) => error.fmt(f),
            Self::Input(error) => error.fmt(f),
            Self::TooShort => f.write_str(
                "the sentence is too short to pump: no symbol occurs inside itself in its tree",
            ),
        }
    }
}

impl std::error::Error for PumpError {}

impl Pumping {
    /// `u`, `v`, `w`, `x` and `y`.
    pub fn parts(&self) -> [Sentence; 5] {
        self.ranges().map(|range| self.joined(&[range]))
    }

    /// `u vⁿ w xⁿ y`.
    pub fn pumped(&self, n: usize) -> Sentence {
        let [u, v, w, x, y] = self.ranges();
        self.joined(&[vec![u], vec![v; n], vec![w], vec![x; n], vec![y]].concat())
    }

    fn ranges(&self) -> [Range<usize>; 5] {
        let [v, w, x, y, end] = self.cuts;
        [0..v, v..w, w..x, x..y, y..end]
    }

    fn joined(&self, ranges: &[Range<usize>]) -> Sentence {
        fn pieces<T: Clone>(items: &[T], ranges: &[Range<usize>]) -> Vec<T> {
            let mut joined = Vec::new();
            for range in ranges {
                joined.extend_from_slice(&items[range.clone()]);
            }
            joined
        }
        match &self.sentence {
            Sentence::Text(text) => {
                Sentence::Text(ranges.iter().map(|range| &text[range.clone()]).collect())
            }
            Sentence::Bytes(bytes) => Sentence::Bytes(pieces(bytes, ranges)),
            Sentence::Words(words) => Sentence::Words(pieces(words, ranges)),
        }
    }
}

impl Grammar {
    /// The lemma's constant: [`pump`](Self::pump) splits every sentence at least this long, with
    /// `v w x` at most this long. It is 2<sup>k</sup> for the k nonterminals of the normal form,
    /// saturating. Far shorter sentences usually split too.
    pub fn pumping_length(&self) -> u128 {
        let symbols = self.over_symbols().grammar.to_cnf().map_or(0, |cnf| {
            cnf.in_use().iter().filter(|&&is_used| is_used).count()
        });
        2_u128.saturating_pow(symbols as u32)
    }

    /// Splits a sentence where its tree in normal form has a symbol inside itself.
    ///
    /// # Errors
    /// If it is no sentence, or is too short.
    pub fn pump(&self, sentence: &(impl Input + ?Sized)) -> Result<Pumping, PumpError> {
        let obstacle = if self.can_be_spelt_out() {
            CompileError::TooLarge("spelling out its tokens takes more than 1,000,000 steps")
        } else {
            CompileError::NeedsLexer
        };
        let mut cnf = self
            .spelt_out(THOROUGH)
            .map_err(|_| PumpError::Compile(obstacle))?
            .to_cnf()
            .map_err(|error| PumpError::Compile(error.into()))?;
        // Each nonterminal is named by its number, and makes a node.
        for (index, nonterminal) in cnf.nonterminals.iter_mut().enumerate() {
            *nonterminal = Nonterminal::new(index.to_string(), false);
        }
        cnf.rules
            .iter_mut()
            .for_each(|rule| rule.provenance = Default::default());
        (cnf.with_tests, cnf.promises) = Default::default();
        let tree = cnf
            .compile()
            .map_err(PumpError::Compile)?
            .parse(sentence)
            .map_err(PumpError::Input)?;

        // By nonterminal: the ranges of its nodes that may still hold a later node.
        let mut open: Vec<Vec<Range<usize>>> = vec![Vec::new(); cnf.nonterminals.len()];
        let mut best: Option<[Range<usize>; 2]> = None;
        for node in tree.nodes() {
            let (inner, outers) = (
                node.range(),
                &mut open[node.name().parse::<usize>().unwrap_or_default()],
            );
            while outers.pop_if(|outer| outer.end < inner.end).is_some() {}
            // Moving to pairs within the best so far ends at an outer node with no repeat below it,
            // which is at most 2^k symbols long.
            if let Some(outer) = outers.last().filter(|outer| {
                best.as_ref()
                    .is_none_or(|[known, _]| known.start <= outer.start && outer.end <= known.end)
            }) {
                best = Some([outer.clone(), inner.clone()]);
            }
            outers.push(inner);
        }
        let [outer, inner] = best.ok_or(PumpError::TooShort)?;
        let sentence = sentence.with_content(|content| match content.read_as(self.input_kind()) {
            Ok(Content::Text(text)) => Sentence::Text(text.to_owned()),
            Ok(Content::Bytes(bytes)) => Sentence::Bytes(bytes.to_vec()),
            Ok(Content::Words(words)) => Sentence::Words(
                words
                    .iter()
                    .map(|&word| word.to_owned())
                    .collect::<Vec<_>>(),
            ),
            Ok(Content::Tokens(_)) | Err(_) => Sentence::Words(Vec::new()),
        });
        Ok(Pumping {
            sentence,
            cuts: [
                outer.start,
                inner.start,
                inner.end,
                outer.end,
                tree.root().range().end,
            ],
        })
    }
}
