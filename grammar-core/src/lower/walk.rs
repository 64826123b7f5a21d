//! What the rules for precedence need of the walk over the written rules.

use grammar_syntax::Mistake;

use super::syntactic::Writer;
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::draft::Draft;
use crate::grammar::provenance::{ActionId, Provenance};
use crate::resolve::tree::Term;

/// The walk, while it is in one written rule.
pub(super) trait Walk<'a>: Growing {
    /// Adds parts of that rule.
    fn writer(&mut self) -> Writer<'_, 'a>;

    /// The symbols for `items`, one after another.
    fn sequence(&mut self, items: &[&Term]) -> Vec<Symbol>;

    /// The provenance of a plain rule that is only a part of the written one.
    fn provenance(&self) -> Provenance;

    /// The provenance of the alternative with this `index`. Inside a token it makes no node.
    fn whole_alternative(&self, index: u32, action: Option<ActionId>) -> Provenance;

    fn refuse(&mut self, at: usize, mistake: Mistake);

    fn draft<'w>(&'w mut self) -> &'w mut Draft
    where
        'a: 'w,
    {
        &mut self.writer().grammar.draft
    }
}
