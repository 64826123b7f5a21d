//! Plain rules over input symbols, from which sentences are generated.

use std::borrow::Cow;

use crate::grammar::Grammar;
use crate::grammar::sentence::Sentence;
use crate::recognizer::Recognizer;
use crate::spelling::{Spelling, THOROUGH};

/// The longest sentence that is spelt out: a few rules can describe one that fills any memory.
pub(super) const LONGEST_SENTENCE: usize = 1 << 24;

/// Rules over input symbols, and what to filter their sentences with if they have too many.
pub(super) struct OverSymbols<'a> {
    pub(super) grammar: Cow<'a, Grammar>,
    pub(super) filter: Option<Recognizer>,
}

pub(super) fn passes(filter: Option<&Recognizer>, sentence: &Sentence) -> bool {
    filter.is_none_or(|recognizer| recognizer.check(sentence).is_ok())
}

impl Grammar {
    pub(super) fn over_symbols(&self) -> OverSymbols<'_> {
        let Some(spelling) = self
            .terminals
            .scanner
            .as_ref()
            .and_then(|_| Spelling::new(self))
        else {
            return OverSymbols {
                grammar: Cow::Borrowed(self),
                filter: None,
            };
        };
        match self.spelt_out(THOROUGH / 10) {
            Ok(exact) => OverSymbols {
                grammar: Cow::Owned(exact),
                filter: None,
            },
            Err(_) => OverSymbols {
                grammar: Cow::Owned(spelling.loose()),
                filter: self.compile().ok(),
            },
        }
    }
}
