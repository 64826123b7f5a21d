//! Levels of operators as plain rules whose one tree is the one that a Pratt parser builds.
//!
//! [`shapes`] writes each alternative out in the forms that it can take, and [`table`] gathers
//! those. [`bans`] settles what levels alone leave open, such as the dangling else. [`tiers`] then
//! works out the nonterminals, and [`rules`] adds their rules to the grammar.

mod bans;
mod fixity;
pub(super) mod rules;
mod shapes;
pub(super) mod table;
mod tiers;
