//! The paper's closure operations. Each adds one start symbol, and keeps the operands' rules apart
//! even where their names are equal.

use super::draft::Draft;
use super::{Grammar, Symbol};

impl Grammar {
    /// The sentences of either grammar: `g_uni`.
    ///
    /// # Panics
    /// If the two have different [`input_kind`](Self::input_kind)s.
    #[must_use]
    #[track_caller]
    pub fn union(&self, other: &Self) -> Self {
        let (mut draft, [start, one, other]) = self.beside(other, "union");
        draft.rule(start, [one]);
        draft.rule(start, [other]);
        draft.finish(start)
    }

    /// A sentence of this grammar followed by one of the other: `g_cat`.
    ///
    /// # Panics
    /// If the two have different [`input_kind`](Self::input_kind)s.
    #[must_use]
    #[track_caller]
    pub fn concat(&self, other: &Self) -> Self {
        let (mut draft, [start, one, other]) = self.beside(other, "concat");
        draft.rule(start, [one, other]);
        draft.finish(start)
    }

    /// Any number of this grammar's sentences: `g_clo`.
    #[must_use]
    pub fn star(&self) -> Self {
        let mut draft = Draft::new(self.input_kind());
        let start = draft.nonterminal("star", true);
        let inner = draft.import(self);
        draft.rule(start, [start, inner]);
        draft.rule(start, []);
        draft.finish(start)
    }

    /// Both grammars in one draft, with a new symbol and their two starts.
    #[track_caller]
    pub(crate) fn beside(&self, other: &Self, name: &str) -> (Draft, [Symbol; 3]) {
        let kinds = [self, other].map(|grammar| grammar.input_kind().plural());
        assert!(
            kinds[0] == kinds[1],
            "`{name}` cannot mix input types: one grammar reads {} and the other {}",
            kinds[0],
            kinds[1]
        );
        let mut draft = Draft::new(self.input_kind());
        let symbols = [
            draft.nonterminal(name, true),
            draft.import(self),
            draft.import(other),
        ];
        (draft, symbols)
    }
}
