//! Making a grammar rule by rule.

use std::fmt;
use std::ops::RangeInclusive;

use grammar_runtime::tables::alphabet::{InputKind, has_vocabulary, plural};
use grammar_support::hashing::Map;

use super::Grammar;
use super::draft::{Draft, Terminal};
use super::symbol::Symbol;
use super::values::ValueSet;

/// Makes a [`Grammar`] from plain rules.
///
/// ```
/// use grammar_core::{Grammar, InputKind};
///
/// let mut builder = Grammar::builder(InputKind::Text);
/// let (s, a, b) = (builder.nonterminal("s"), builder.char('a'), builder.char('b'));
/// builder.rule(s, [a, s]).rule(s, [b]);
/// assert_eq!(builder.build(s)?.to_string(), "s = \"a\" s | \"b\";\n");
/// # Ok::<(), grammar_core::BuildError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    draft: Draft,
    by_name: Map<String, Symbol>,
    first_error: Option<BuildError>,
}

/// The first mistake made with a [`Builder`].
///
/// ```
/// use grammar_core::{Grammar, InputKind};
///
/// let mut builder = Grammar::builder(InputKind::Text);
/// let (s, byte) = (builder.nonterminal("s"), builder.byte(0xFF));
/// // A grammar of text has no bytes.
/// assert!(builder.rule(s, [byte]).build(s).is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildError(String);

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BuildError {}

impl Grammar {
    /// Starts a grammar that reads this kind of input.
    pub fn builder(kind: InputKind) -> Builder {
        Builder {
            draft: Draft::new(kind),
            by_name: Map::default(),
            first_error: None,
        }
    }
}

impl Builder {
    /// The nonterminal with this name, made on first use.
    pub fn nonterminal(&mut self, name: &str) -> Symbol {
        *self
            .by_name
            .entry(name.to_owned())
            .or_insert_with(|| self.draft.nonterminal(name, false))
    }

    /// The terminal for one character of a text grammar.
    pub fn char(&mut self, character: char) -> Symbol {
        self.chars([character..=character])
    }

    /// The terminal for any character in these ranges, in a text grammar.
    pub fn chars(&mut self, ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Symbol {
        self.class(
            InputKind::Text,
            ranges
                .into_iter()
                .map(|range| [u32::from(*range.start()), u32::from(*range.end())]),
        )
    }

    /// The terminal for one byte of a byte grammar.
    pub fn byte(&mut self, byte: u8) -> Symbol {
        self.bytes([byte..=byte])
    }

    /// The terminal for any byte in these ranges, in a byte grammar.
    pub fn bytes(&mut self, ranges: impl IntoIterator<Item = RangeInclusive<u8>>) -> Symbol {
        self.class(
            InputKind::Bytes,
            ranges
                .into_iter()
                .map(|range| [u32::from(*range.start()), u32::from(*range.end())]),
        )
    }

    /// The terminal for one word, or in a token grammar for the pattern with this text.
    pub fn word(&mut self, word: &str) -> Symbol {
        if !has_vocabulary(self.draft.kind) {
            self.refuse(format!(
                "the grammar reads {}, so {word:?} cannot be a word of it",
                plural(self.draft.kind)
            ));
        }
        self.draft.terminal(&Terminal::word(word, false))
    }

    /// Adds the rule `left → right`.
    pub fn rule(&mut self, left: Symbol, right: impl IntoIterator<Item = Symbol>) -> &mut Self {
        let right: Vec<Symbol> = right.into_iter().collect();
        if left.is_terminal() || !self.knows(left) {
            self.refuse("the left side of a rule must be a nonterminal of this builder".into());
        } else if let Some(place) = right.iter().position(|&symbol| !self.knows(symbol)) {
            self.refuse(format!(
                "symbol {place} in a rule of `{}` is not from this builder",
                self.draft.nonterminals[left.index()].name
            ));
        } else {
            self.draft.rule(left, right);
        }
        self
    }

    /// The grammar with this start symbol. The builder's symbols keep their meaning in it.
    ///
    /// # Errors
    /// If a range ran backwards, a terminal was of the wrong input kind, or a symbol was misplaced.
    pub fn build(&self, start: Symbol) -> Result<Grammar, BuildError> {
        match &self.first_error {
            Some(error) => Err(error.clone()),
            None if start.is_terminal() || !self.knows(start) => Err(BuildError(
                "the start must be a nonterminal of this builder".into(),
            )),
            None => Ok(self.draft.clone().finish(start)),
        }
    }

    fn class(&mut self, kind: InputKind, ranges: impl Iterator<Item = [u32; 2]>) -> Symbol {
        let ranges: Vec<[u32; 2]> = ranges.collect();
        if self.draft.kind != kind {
            self.refuse(format!(
                "the grammar reads {}, but was given a terminal for {}",
                plural(self.draft.kind),
                plural(kind)
            ));
        } else if let Some([first, last]) = ranges.iter().find(|range| range[0] > range[1]) {
            self.refuse(format!(
                "the range from {first:#X} to {last:#X} runs backwards"
            ));
        }
        self.draft.terminal(&Terminal::Values(
            ValueSet::from_iter(ranges).within(&ValueSet::all(kind)),
        ))
    }

    fn knows(&self, symbol: Symbol) -> bool {
        symbol.index()
            < if symbol.is_terminal() {
                self.draft.terminals.len()
            } else {
                self.draft.nonterminals.len()
            }
    }

    fn refuse(&mut self, message: String) {
        self.first_error.get_or_insert(BuildError(message));
    }
}
