//! Why a grammar cannot be compiled.

use std::fmt;

use crate::ambiguity::search::Conflict;
use crate::analysis::emptiness::EmptyLanguage;

/// Why a grammar cannot be compiled.
///
/// ```
/// use grammar_core::{CompileError, Grammar, Notation};
///
/// let grammar = Grammar::parse("s = 'a' s;", Notation::Macro)?;
/// assert!(matches!(grammar.compile(), Err(CompileError::EmptyLanguage(_))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CompileError {
    /// It has no sentence.
    EmptyLanguage(EmptyLanguage),
    /// Its tables would pass the limit that the text names.
    TooLarge(&'static str),
    /// It has `#[linear]` or `#[unambiguous]`, which could not be shown to hold.
    BrokenPromise(BrokenPromise),
    /// It must be written out as plain rules over characters, as for standalone code, and has
    /// something that only the lexer can do.
    NeedsLexer,
}

impl From<EmptyLanguage> for CompileError {
    fn from(error: EmptyLanguage) -> Self {
        Self::EmptyLanguage(error)
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EmptyLanguage(error) => error.fmt(f),
            Self::BrokenPromise(broken) => broken.fmt(f),
            Self::NeedsLexer => f.write_str(
                "only the runtime's lexer can read `same`, `#[indentation]`, ANTLR's tokens, or \
                 `#[gaps]` \
                 under `#[maximal_munch]`, so this grammar cannot be written as plain rules, a \
                 regular language or standalone code",
            ),
            Self::TooLarge(limit) => write!(f, "the grammar is too large: {limit}"),
        }
    }
}

impl std::error::Error for CompileError {}

/// What an attribute promises of a grammar.
///
/// ```
/// use grammar_core::{CompileError, Grammar, Notation, Promise};
///
/// let grammar = Grammar::parse("#![unambiguous] s = s s | 'a';", Notation::Macro)?;
/// let Err(CompileError::BrokenPromise(broken)) = grammar.compile() else { panic!() };
/// assert_eq!(broken.promise(), Promise::Unambiguous);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Promise {
    /// `#[linear]`.
    Linear,
    /// `#[unambiguous]`.
    Unambiguous,
}

/// Why a [`Promise`] could not be shown to hold. It displays with the rules and the input that
/// stand in its way.
///
/// ```
/// use grammar_core::{CompileError, Grammar, Notation};
///
/// let grammar = Grammar::parse("#![linear] s = 'a' s 'a' | 'a';", Notation::Macro)?;
/// let Err(CompileError::BrokenPromise(broken)) = grammar.compile() else { panic!() };
/// assert!(broken.to_string().contains("`s`"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrokenPromise {
    pub(super) promise: Promise,
    pub(super) message: String,
    pub(super) conflicts: Vec<Conflict>,
}

impl BrokenPromise {
    /// Which promise it is.
    pub fn promise(&self) -> Promise {
        self.promise
    }

    /// The conflicts that it displays, if any were found.
    #[doc(hidden)]
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }
}

impl fmt::Display for BrokenPromise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for BrokenPromise {}
