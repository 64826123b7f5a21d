//! A grammar as recovery sees it: terminals that have roles and texts.

use alloc::vec::Vec;

use crate::lex::{Lexer, Text};
use crate::limits::{Limits, Meter};
use crate::tables::Tables;
use crate::tables::repairs::RepairTables;
use crate::tables::roles::{Role, Roles, TerminalId};
use crate::tables::scanner::{ModeId, PatternId};

/// The terminal of input that the grammar has no token or class for.
pub(super) const UNKNOWN: TerminalId = TerminalId(u32::MAX);

/// The tables that say what each terminal is for, and how to write it.
#[derive(Clone, Copy)]
pub(super) struct Terminals<'a> {
    pub(super) tables: &'a Tables,
    pub(super) repairs: &'a RepairTables,
    pub(super) roles: &'a Roles,
}

impl<'a> Terminals<'a> {
    pub(super) fn new(tables: &'a Tables, repairs: &'a RepairTables) -> Self {
        Self {
            tables,
            repairs,
            roles: &repairs.roles,
        }
    }

    pub(super) fn has(self, terminal: TerminalId, role: Role) -> bool {
        self.roles.has(terminal, role)
    }

    pub(super) fn is_opener(self, terminal: TerminalId) -> bool {
        self.roles.partner(terminal, 0).is_some()
    }

    /// The terminals that have a text. A skip has none.
    pub(super) fn insertable(self) -> Vec<TerminalId> {
        let all = (0..self.repairs.texts.len() as u32).map(TerminalId);
        all.filter(|&terminal| self.repairs.text(terminal).next().is_some())
            .collect()
    }

    /// If `terminal` is a keyword that is not reserved, the name token that matches its text too.
    pub(super) fn name_spelt_as(self, terminal: TerminalId) -> Option<TerminalId> {
        if !self.has(terminal, Role::Keyword) {
            return None;
        }
        let text: Vec<u8> = self.repairs.text(terminal).collect();
        let mut lexer = Lexer::new(self.tables.scanner.as_deref()?, Text::whole(&text), false);
        let is_name = |pattern: PatternId| self.has(pattern.into(), Role::Name);
        let mut meter = Meter::new(Limits::new());
        let (pattern, end) = lexer.best_match(0, ModeId::FIRST, &is_name, &mut meter)?;
        (is_name(pattern) && end == text.len()).then(|| pattern.into())
    }

    /// `NEWLINE`, `INDENT` and `DEDENT`, if the grammar has `#[indentation]`. They have no text.
    pub(super) fn layout(self) -> Option<[TerminalId; 3]> {
        let own = self.tables.scanner.as_ref()?.indentation.as_ref()?;
        Some([own.newline.into(), own.indent.into(), own.dedent.into()])
    }
}

/// Whether `byte` can be part of a name. All that is not ASCII is taken to be.
pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Whether a gap goes between two tokens that meet with these bytes.
pub(super) type Spacing = fn(u8, u8) -> bool;

/// The usual spacing: a gap where the tokens might be read as one, or would look cramped.
pub(super) fn might_merge(last: u8, next: u8) -> bool {
    let is_sign = |byte: u8| byte.is_ascii_punctuation() && !b"_()[]{},;\"'".contains(&byte);
    let ends_phrase = is_in_word(last) || b")]},;\"'".contains(&last);
    (ends_phrase && is_in_word(next)) || (is_sign(last) && is_sign(next))
}
