//! What recovery needs beside the recognizer's tables. Only a grammar with `#[recover]` has these.

use super::packed::{Lists, Packed, Shared};
use super::roles::{Roles, TerminalId};

/// How to write each terminal, so that a repair can put it in.
#[derive(Clone, Debug)]
pub struct RepairTables {
    /// The roles of the terminals.
    pub roles: Shared<Roles>,
    /// By terminal: the bytes of a shortest text for it.
    pub texts: Lists,
    /// By terminal: the bytes of a shortest skip that may follow it, if any may.
    pub gaps: Lists,
    /// By terminal, for a grammar of words or tokens: the value of a symbol that it matches.
    pub values: Packed,
    /// By class of the chart: one more than a terminal that has that class, or 0 if none has.
    pub terminals: Packed,
    /// The bytes of a short sentence, if the grammar has a lexer. It is the repair of last resort.
    pub sentence: Packed<1>,
}

impl RepairTables {
    pub(crate) fn terminal_of(&self, class: u32) -> Option<TerminalId> {
        self.terminals
            .get(class as usize)
            .checked_sub(1)
            .map(TerminalId)
    }

    pub(crate) fn text(&self, terminal: TerminalId) -> impl Iterator<Item = u8> + '_ {
        self.texts.list(terminal.0).map(|byte| byte as u8)
    }

    pub(crate) fn gap(&self, terminal: TerminalId) -> impl Iterator<Item = u8> + '_ {
        self.gaps.list(terminal.0).map(|byte| byte as u8)
    }
}
