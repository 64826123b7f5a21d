//! The tables of a grammar that has a lexer.

use crate::tables::Tables;
use crate::tables::roles::Roles;
use crate::tables::scanner::{LexemeId, Scanner};

/// A grammar that has a lexer.
#[derive(Clone, Copy)]
pub(crate) struct Scanned<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) scanner: &'a Scanner,
}

impl<'a> Scanned<'a> {
    /// Gives nothing if the grammar has no lexer.
    pub(crate) fn of(tables: &'a Tables) -> Option<Self> {
        let scanner = tables.scanner.as_deref()?;
        Some(Self { tables, scanner })
    }

    /// The tables of a search have none, as they word no refusal.
    pub(crate) fn roles(self) -> &'a Roles {
        static NONE: Roles = Roles::NONE;
        self.tables.roles.as_deref().unwrap_or(&NONE)
    }

    /// The class by which the chart knows `lexeme`.
    #[inline(always)]
    pub(crate) fn class_of(self, lexeme: LexemeId) -> u32 {
        let classes = &self.tables.alphabet.byte_classes;
        classes.get(lexeme.0 as usize).into()
    }
}
