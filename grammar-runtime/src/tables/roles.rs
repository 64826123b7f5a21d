//! The part that each terminal plays in a grammar, as far as messages and repairs need to know.
//!
//! Here a *terminal* is a pattern of the lexer, or a class of symbols if there is no lexer.

use super::alphabet::ClassSets;
use super::packed::{Lists, Names, Packed};
use super::scanner::PatternId;

/// The index of a terminal in [`Roles`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TerminalId(pub u32);

impl From<PatternId> for TerminalId {
    fn from(pattern: PatternId) -> Self {
        Self(pattern.0)
    }
}

/// One thing that can be true of a terminal. Each is a bit in [`Roles::flags`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is a word, and the only one that it matches, as `while` is.
    Keyword = 1,
    /// It matches many words, as an identifier does.
    Name = 2,
    /// It stands between the items of a list.
    Separator = 4,
    /// It continues an operand that is already complete.
    Operator = 8,
    /// It is the last partner of an opener, and nothing of that rule follows it.
    Closer = 16,
    /// It starts a later part of a bracketed rule, as `else` does, and so lines up with the opener.
    Clause = 32,
    /// It matches many texts, so its text says something that the grammar does not.
    Variable = 64,
    /// It is an opener, or a partner of one.
    Paired = 128,
}

/// What the rules show of how their terminals are used.
#[derive(Clone, Debug)]
pub struct Roles {
    /// By terminal: its [`Role`]s.
    pub flags: Packed<1>,
    /// By terminal: the terminals that must follow it, in order, as `do` and `end` follow `while`.
    /// A terminal that has any is an *opener*.
    pub partners: Lists,
    /// The rules by which a message can sum up many terminals.
    pub rules: Names,
    /// By rule in `rules`: the terminals that can start it.
    pub firsts: ClassSets,
}

impl Roles {
    /// No terminal plays any role.
    pub(crate) const NONE: Self = Self {
        flags: Packed::new(&[]),
        partners: Lists::NONE,
        rules: Names::new(Packed::new(&[[0; 4]]), ""),
        firsts: ClassSets {
            stride: 1,
            bits: Packed::new(&[]),
        },
    };

    /// Whether `terminal` plays `role`. One that the table does not know plays none.
    #[inline]
    pub fn has(&self, terminal: TerminalId, role: Role) -> bool {
        let flags = self.flags.raw().get(terminal.0 as usize);
        flags.is_some_and(|[flags]| flags & role as u8 != 0)
    }

    /// The partner of `opener` that is due after `seen` others.
    #[inline]
    pub fn partner(&self, opener: TerminalId, seen: usize) -> Option<TerminalId> {
        let partners = ((opener.0 as usize) < self.partners.len()).then_some(&self.partners)?;
        partners.list(opener.0).nth(seen).map(TerminalId)
    }
}
