//! Listing sentences by length, each once, with no dead ends.
//!
//! With the length fixed, a *goal* is a nonterminal of the normal form that must cover the input
//! from here to a given end. A goal is set only if the symbol has a string of that length, so every
//! prefix that is tried can be finished.

use std::fmt;

use grammar_support::hashing::{Map, Set};

use super::over_symbols::{OverSymbols, passes};
use crate::analysis::lengths::longest;
use crate::analysis::lookahead::classes;
use crate::grammar::sentence::Sentence;
use crate::grammar::values::ValueSet;
use crate::grammar::{Grammar, Symbol};
use crate::recognizer::Recognizer;

/// A nonterminal, and where it must end.
type Goal = (Symbol, usize);

/// What happens when a goal is met.
#[derive(Clone, Copy)]
enum Then {
    /// It was a left child: this is the right child, and its parent.
    Seek(Goal, Symbol),
    /// It was a right child: this parent, which started there, is met too.
    Meet(Symbol, usize),
}

/// The goals that start at one place.
#[derive(Clone, Default)]
struct Column {
    goals: Map<Goal, Vec<Then>>,
    /// The goals of one symbol, with each terminal that meets them.
    lexical: Vec<(Symbol, Symbol)>,
    /// The values that can come here.
    values: ValueSet,
}

/// The iterator of [`Grammar::sentences`].
///
/// ```
/// use grammar_core::{Grammar, Notation};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// let short: Vec<_> = grammar.sentences().up_to(5).map(|s| s.to_string()).collect();
/// assert_eq!(short, ["x", "(x)", "((x))"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Sentences {
    /// `None` if the language is empty.
    search: Option<Search>,
    filter: Option<Recognizer>,
}

#[derive(Clone)]
pub(super) struct Search {
    cnf: Grammar,
    /// Only these values are used, if given.
    allowed: Option<ValueSet>,
    last_len: usize,
    /// The length being listed.
    len: usize,
    /// By nonterminal: the lengths of its strings up to `len`, ascending.
    lengths: Vec<Vec<usize>>,
    /// One more than `values`, while a length is being listed.
    columns: Vec<Column>,
    values: Vec<u32>,
    is_empty_string_due: bool,
    steps_left: usize,
}

impl Grammar {
    /// Every sentence once: the shorter first, and in the order of their symbols within a length.
    /// One spelling stands for an any-case word, and one word for all that the grammar does not
    /// name.
    ///
    /// Reaching length `n` takes time polynomial in `n`, however sparse the language is.
    pub fn sentences(&self) -> Sentences {
        let OverSymbols { grammar, filter } = self.over_symbols();
        Sentences {
            search: Search::new(&grammar, None, usize::MAX),
            filter,
        }
    }

    /// As [`sentences`](Self::sentences), but with one readable symbol for all those that no rule
    /// tells apart, so that `['0'..='9']+` gives `0`, `00`, `000`.
    pub fn sample_sentences(&self) -> Sentences {
        let OverSymbols { grammar, filter } = self.over_symbols();
        Sentences {
            search: Search::new(&grammar, Some(grammar.specimens()), usize::MAX),
            filter,
        }
    }

    /// One value of each class.
    pub(super) fn specimens(&self) -> ValueSet {
        classes(self)
            .classes
            .iter()
            .filter_map(|class| class.specimen(self.input_kind()))
            .map(|value| [value; 2])
            .collect()
    }
}

impl Sentences {
    /// Ends after the sentences of `max_len` symbols.
    #[must_use]
    pub fn up_to(mut self, max_len: usize) -> Self {
        self.search
            .iter_mut()
            .for_each(|search| search.last_len = search.last_len.min(max_len));
        self
    }

    /// Ends early once about this much work is done.
    #[doc(hidden)]
    #[must_use]
    pub fn within_steps(mut self, steps: usize) -> Self {
        self.search
            .iter_mut()
            .for_each(|search| search.steps_left = steps);
        self
    }
}

impl Iterator for Sentences {
    type Item = Sentence;

    fn next(&mut self) -> Option<Sentence> {
        let search = self.search.as_mut()?;
        let terminals = search.cnf.terminals.clone();
        search
            .map(|values| Sentence::from_values(&terminals, &values))
            .find(|sentence| passes(self.filter.as_ref(), sentence))
    }
}

impl fmt::Debug for Sentences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sentences").finish_non_exhaustive()
    }
}

impl Search {
    pub(super) fn new(
        grammar: &Grammar,
        allowed: Option<ValueSet>,
        max_len: usize,
    ) -> Option<Self> {
        let cnf = grammar.to_cnf().ok()?;
        Some(Self {
            allowed,
            last_len: longest(&cnf)[cnf.start.index()]
                .unwrap_or(usize::MAX)
                .min(max_len),
            len: 0,
            lengths: vec![Vec::new(); cnf.nonterminals.len()],
            columns: Vec::new(),
            values: Vec::new(),
            is_empty_string_due: !cnf.has_no_empty_rules(),
            steps_left: usize::MAX,
            cnf,
        })
    }

    /// The lengths that `left` can have when it and `right` cover `len` symbols.
    fn splits(&self, [left, right]: [Symbol; 2], len: usize) -> impl Iterator<Item = usize> {
        let (lefts, rights) = (&self.lengths[left.index()], &self.lengths[right.index()]);
        let is_swapped = rights.len() < lefts.len();
        let [few, many] = if is_swapped {
            [rights, lefts]
        } else {
            [lefts, rights]
        };
        let fitting = few
            .iter()
            .take_while(move |&&part| part < len)
            .filter(move |&&part| many.binary_search(&(len - part)).is_ok());
        fitting.map(move |&part| if is_swapped { len - part } else { part })
    }

    fn lengthen(&mut self) {
        self.len += 1;
        self.steps_left = self.steps_left.saturating_sub(self.cnf.rules.len());
        for symbol in self.cnf.all_nonterminals() {
            let fits = |right: &[Symbol]| match *right {
                [left, right] => self.splits([left, right], self.len).next().is_some(),
                _ => right.len() == self.len,
            };
            if self
                .cnf
                .rules_of(symbol)
                .iter()
                .any(|rule| fits(&rule.right))
            {
                self.lengths[symbol.index()].push(self.len);
            }
        }
        if self.lengths[self.cnf.start.index()].last() == Some(&self.len) {
            self.open_column(vec![((self.cnf.start, self.len), None)]);
        }
    }

    /// Sets the `pending` goals after the present values, and those of their left children.
    fn open_column(&mut self, mut pending: Vec<(Goal, Option<Then>)>) {
        let (at, mut column, mut steps) = (self.values.len(), Column::default(), 0);
        while let Some(((symbol, end), then)) = pending.pop() {
            let is_new = !column.goals.contains_key(&(symbol, end));
            column.goals.entry((symbol, end)).or_default().extend(then);
            for rule in self.cnf.rules_of(symbol).iter().filter(|_| is_new) {
                steps += 4;
                match rule.right[..] {
                    [terminal] if end == at + 1 => column.lexical.push((symbol, terminal)),
                    [left, right] => {
                        let then = Some(Then::Seek((right, end), symbol));
                        pending.extend(
                            self.splits([left, right], end - at)
                                .map(|len| ((left, at + len), then)),
                        );
                    }
                    _ => {}
                }
            }
        }
        column.values = column
            .lexical
            .iter()
            .map(|&(_, terminal)| self.cnf.set_of(terminal))
            .collect();
        if let Some(allowed) = &self.allowed {
            column.values = column.values.within(allowed);
        }
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.columns.push(column);
    }

    /// The goals that start after the last of the values.
    fn goals_after(&self, value: u32) -> Vec<(Goal, Option<Then>)> {
        let end = self.values.len();
        let matching = self.columns[end - 1]
            .lexical
            .iter()
            .filter(|&&(_, terminal)| self.cnf.set_of(terminal).contains(value));
        let mut met: Vec<(Symbol, usize)> =
            matching.map(|&(symbol, _)| (symbol, end - 1)).collect();
        let (mut seen, mut goals) = (Set::default(), Vec::new());
        while let Some((symbol, start)) = met.pop() {
            for &then in self.columns[start]
                .goals
                .get(&(symbol, end))
                .filter(|_| seen.insert((symbol, start)))
                .into_iter()
                .flatten()
            {
                match then {
                    Then::Seek(goal, parent) => goals.push((goal, Some(Then::Meet(parent, start)))),
                    Then::Meet(parent, start) => met.push((parent, start)),
                }
            }
        }
        goals
    }
}

impl Iterator for Search {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        if std::mem::take(&mut self.is_empty_string_due) {
            return Some(Vec::new());
        }
        while self.steps_left > 0 && self.len <= self.last_len {
            let Some(column) = self.columns.last() else {
                if self.len == self.last_len {
                    break;
                }
                self.lengthen();
                continue;
            };
            let tried = if self.values.len() == self.columns.len() {
                self.values.pop()
            } else {
                None
            };
            let Some(value) = column.values.least_from(tried.map_or(0, |tried| tried + 1)) else {
                self.columns.pop();
                continue;
            };
            self.values.push(value);
            if self.values.len() == self.len {
                return Some(self.values.clone());
            }
            self.open_column(self.goals_after(value));
        }
        None
    }
}
