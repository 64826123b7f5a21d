//! The paper's closure operations. Each adds one start symbol, and keeps the operands' rules apart
//! even where their names are equal.
//!
//! They work on languages, so tokens and look-aheads in an operand see only that operand's part of
//! the input. Such an operand is first spelt out as plain rules.

use std::fmt;

use grammar_runtime::tables::alphabet::{InputKind, plural};

use crate::compile::error::CompileError;
use crate::grammar::draft::Draft;
use crate::grammar::{Grammar, Symbol};
use crate::spelling::THOROUGH;

/// Why grammars cannot be joined or compared.
///
/// ```
/// use grammar_core::{CombineError, Grammar, Notation};
///
/// let grammar = Grammar::parse("s = '(' s ')' | 'x';", Notation::Macro)?;
/// let words = Grammar::parse("S -> 'hello'", Notation::Nltk)?;
/// assert!(matches!(grammar.try_union(&words), Err(CombineError::MixedInput(..))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CombineError {
    /// They read these different kinds of input.
    MixedInput(InputKind, InputKind),
    /// Spelling out the tokens of one as plain rules takes more than a million steps.
    TooLarge,
    /// One has `same`, indentation or lexer modes, which plain rules cannot say.
    NeedsLexer,
}

impl fmt::Display for CombineError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MixedInput(one, other) => write!(
                f,
                "cannot mix input types: one grammar reads {} and the other {}",
                plural(*one),
                plural(*other)
            ),
            Self::NeedsLexer => CompileError::NeedsLexer.fmt(f),
            Self::TooLarge => f.write_str(
                "cannot spell out a grammar's tokens as plain rules within 1,000,000 steps",
            ),
        }
    }
}

impl std::error::Error for CombineError {}

#[track_caller]
pub(super) fn or_panic<T>(name: &str, result: Result<T, CombineError>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("`{name}` {error}"),
    }
}

impl Grammar {
    /// The sentences of either grammar: `g_uni`.
    ///
    /// # Panics
    /// Where [`try_union`](Self::try_union) fails.
    #[must_use]
    #[track_caller]
    pub fn union(&self, other: &Self) -> Self {
        or_panic("union", self.try_union(other))
    }

    /// [`union`](Self::union), for grammars that may not fit together.
    ///
    /// # Errors
    /// If the two have different [`input_kind`](Self::input_kind)s, or one has too many tokens.
    pub fn try_union(&self, other: &Self) -> Result<Self, CombineError> {
        let (mut draft, [start, one, other]) = self.beside(other, "union")?;
        draft.rule(start, [one]);
        draft.rule(start, [other]);
        Ok(draft.finish(start))
    }

    /// A sentence of this grammar followed by one of the other: `g_cat`.
    ///
    /// # Panics
    /// Where [`try_concat`](Self::try_concat) fails.
    #[must_use]
    #[track_caller]
    pub fn concat(&self, other: &Self) -> Self {
        or_panic("concat", self.try_concat(other))
    }

    /// [`concat`](Self::concat), for grammars that may not fit together.
    ///
    /// # Errors
    /// As [`try_union`](Self::try_union).
    pub fn try_concat(&self, other: &Self) -> Result<Self, CombineError> {
        let (mut draft, [start, one, other]) = self.beside(other, "concat")?;
        draft.rule(start, [one, other]);
        Ok(draft.finish(start))
    }

    /// Any number of this grammar's sentences: `g_clo`.
    ///
    /// # Panics
    /// Where [`try_star`](Self::try_star) fails.
    #[must_use]
    #[track_caller]
    pub fn star(&self) -> Self {
        or_panic("star", self.try_star())
    }

    /// [`star`](Self::star), for a grammar that may have tokens.
    ///
    /// # Errors
    /// If it has too many.
    pub fn try_star(&self) -> Result<Self, CombineError> {
        let mut draft = Draft::new(self.input_kind());
        let start = draft.nonterminal("star", true);
        let inner = draft.import(&self.operand()?);
        draft.rule(start, [start, inner]);
        draft.rule(start, []);
        Ok(draft.finish(start))
    }

    fn operand(&self) -> Result<Self, CombineError> {
        if !self.can_be_spelt_out() {
            return Err(CombineError::NeedsLexer);
        }
        self.spelt_out(THOROUGH).map_err(|_| CombineError::TooLarge)
    }

    /// Both grammars in one draft, with a new symbol and their two starts.
    pub(super) fn beside(
        &self,
        other: &Self,
        name: &str,
    ) -> Result<(Draft, [Symbol; 3]), CombineError> {
        if self.input_kind() != other.input_kind() {
            return Err(CombineError::MixedInput(
                self.input_kind(),
                other.input_kind(),
            ));
        }
        let mut draft = Draft::new(self.input_kind());
        let symbols = [
            draft.nonterminal(name, true),
            draft.import(&self.operand()?),
            draft.import(&other.operand()?),
        ];
        Ok((draft, symbols))
    }
}
