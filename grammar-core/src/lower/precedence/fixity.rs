//! One shape of an alternative, and where its operands stand.

use grammar_syntax::Associativity;

use super::shapes::{End, Item, Items, item_at};
use crate::grammar::provenance::ActionId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// One form of an alternative, which is an operator or an atom throughout.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub(super) items: Items,
    /// Levels count from 1, the tightest.
    pub(super) level: usize,
    pub(super) associativity: Associativity,
    /// Counted through all levels.
    pub(super) alternative: u32,
    pub(super) action: Option<ActionId>,
}

impl Shape {
    /// An atom has none.
    pub(super) fn fixity(&self) -> Option<Fixity> {
        let is_operand = |end| matches!(item_at(&self.items, end), Some(Item::Operand(_)));
        match [is_operand(End::First), is_operand(End::Last)] {
            [true, true] => Some(Fixity::Infix),
            [true, false] => Some(Fixity::Postfix),
            [false, true] => Some(Fixity::Prefix),
            [false, false] => None,
        }
    }

    /// Whether it is an operand and nothing else, which would only put the rule inside itself.
    pub(super) fn is_bare(&self) -> bool {
        let (first, last) = (
            item_at(&self.items, End::First),
            item_at(&self.items, End::Last),
        );
        self.fixity().is_some() && first == last
    }

    /// The loosest level down the right edge of its left operand.
    pub(super) fn loosest_before(&self) -> usize {
        self.level - usize::from(self.associativity != Associativity::Left)
    }

    /// The loosest level down the left edge of its right operand.
    pub(super) fn loosest_after(&self) -> usize {
        self.level - usize::from(self.associativity != Associativity::Right)
    }
}
