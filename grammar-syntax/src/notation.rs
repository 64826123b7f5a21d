//! The notations that there is a reader for.

use std::path::Path;

/// A way of writing grammars.
///
/// ```
/// use grammar_core::Notation;
///
/// assert_eq!(Notation::from_path("uri.abnf"), Some(Notation::Abnf));
/// assert_eq!(Notation::from_name("iso"), Some(Notation::Iso));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// RFC 5234 and RFC 7405: `.abnf`.
    Abnf,
    /// EBNF or BNF of any kind, told apart by content: `.ebnf`.
    Ebnf,
    /// The GBNF of llama.cpp: `.gbnf`.
    Gbnf,
    /// The same as [`Ebnf`](Self::Ebnf): `.bnf`.
    Bnf,
    /// NLTK's context-free grammars, over words: `.cfg`.
    Nltk,
    /// The rules inside a `grammar!`, which is how a `Grammar` prints: `.grammar`.
    Macro,
    /// The EBNF of W3C specifications, and no other.
    W3c,
    /// The EBNF of ISO 14977.
    Iso,
    /// Wirth's EBNF, and that of the Go specification.
    Wirth,
    /// The grammars of ANTLR 4: `.g4`.
    Antlr,
}

impl Notation {
    /// The notation with this name or file extension, in any case: `abnf`, `ebnf`, `w3c`, `iso`,
    /// `wirth`, `gbnf`, `bnf`, `cfg` or `nltk`, `g4` or `antlr`, and `grammar`.
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match &*name.to_ascii_lowercase() {
            "abnf" => Self::Abnf,
            "ebnf" => Self::Ebnf,
            "w3c" => Self::W3c,
            "iso" => Self::Iso,
            "wirth" => Self::Wirth,
            "gbnf" => Self::Gbnf,
            "bnf" => Self::Bnf,
            "cfg" | "nltk" => Self::Nltk,
            "g4" | "antlr" => Self::Antlr,
            "grammar" => Self::Macro,
            _ => return None,
        })
    }

    /// The notation that a file's extension gives.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_name(path.as_ref().extension()?.to_str()?)
    }

    /// The form in which this notation compares names.
    #[doc(hidden)]
    pub fn key(self, name: &str) -> String {
        if self == Self::Abnf {
            name.to_ascii_lowercase()
        } else {
            name.to_owned()
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Abnf => "ABNF",
            Self::Ebnf => "EBNF",
            Self::Antlr => "ANTLR 4",
            Self::Gbnf => "GBNF",
            Self::Bnf => "BNF",
            Self::Nltk => "NLTK's notation",
            Self::Macro => "the macro's notation",
            Self::W3c => "W3C EBNF",
            Self::Iso => "ISO 14977 EBNF",
            Self::Wirth => "Wirth's EBNF",
        }
    }
}
