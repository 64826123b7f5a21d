//! Removing the symbols that no derivation reaches.

use crate::analysis::symbols::accessible;
use crate::grammar::Grammar;

impl Grammar {
    /// Keeps the rules whose left side occurs in some sentential form: `g_acc`.
    #[must_use]
    pub fn without_inaccessible_symbols(&self) -> Self {
        let accessible = accessible(self);
        self.filtered(&|rule| accessible[rule.left.index()])
    }
}
