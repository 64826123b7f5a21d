//! Levels of operators as plain rules whose one tree is the one that a Pratt parser builds.
//!
//! [`shapes`] writes each alternative out in the forms that it can take, and [`table`] gathers those.
//! [`bans`] settles what levels alone leave open, such as the dangling else. [`tiers`] then works
//! out the nonterminals, and [`rules`] adds their rules to the grammar.

mod bans;
pub(super) mod rules;
mod shapes;
pub(super) mod table;
mod tiers;

use crate::grammar::provenance::ActionId;
use crate::resolve::tree::{Term, TermKind};

/// The action of an alternative at the top of a rule, and the rest of it.
pub(super) fn without_action(alternative: &Term) -> (&Term, Option<ActionId>) {
    match &alternative.kind {
        TermKind::Reduce { item, action } => (item, Some(*action)),
        _ => (alternative, None),
    }
}
