//! Removing the symbols that derive no string of terminals.

use crate::analysis::emptiness::{EmptyLanguage, require_sentence};
use crate::grammar::Grammar;

impl Grammar {
    /// Keeps the rules whose symbols all derive some string: `g_use`.
    ///
    /// # Errors
    /// If the language is empty, because the start itself is useless.
    pub fn without_useless_symbols(&self) -> Result<Self, EmptyLanguage> {
        let useful = require_sentence(self)?;
        Ok(self.filtered(&|rule| rule.uses().all(|symbol| useful[symbol.index()])))
    }
}
