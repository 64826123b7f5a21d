//! Where a plain rule came from, which is all that trees and values know of the written grammar.

use grammar_runtime::parse::policy::Policy;

use super::symbol::Symbol;

/// The index of an action in the plan for building values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ActionId(pub(crate) u32);

/// What a rule does in a repetition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Part {
    /// Nothing: its children are just a sequence.
    #[default]
    Sequence,
    /// Its last child is one more item, after the earlier ones and perhaps a separator.
    LastItem,
    /// Each child after the first is an item.
    Items,
}

/// The default is that of a rule from a builder or a pass, which stands for itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Provenance {
    /// The written rule that it is part of.
    pub(crate) written: Option<Symbol>,
    /// Which alternative of that rule it is, if it is a whole one. Only those make nodes.
    pub(crate) alternative: Option<u32>,
    pub(crate) part: Part,
    /// A grammar chooses its trees from the left if any of its rules does.
    pub(crate) policy: Policy,
    /// The block or the label that it stands for.
    pub(crate) action: Option<ActionId>,
}

impl Provenance {
    /// As a rule table stores it. Only the macro that has the blocks needs their actions.
    pub(crate) fn pack(self, number_of: impl Fn(Symbol) -> u32) -> [u32; 2] {
        let alternative = self.alternative.map_or(0, |alternative| alternative + 1);
        [
            self.written.map_or(0, |written| number_of(written) + 1),
            alternative * 8 + self.policy as u32 * 4 + self.part as u32,
        ]
    }

    pub(crate) fn unpack([written, rest]: [u32; 2]) -> Self {
        Self {
            written: written
                .checked_sub(1)
                .map(|index| Symbol::nonterminal(index as usize)),
            alternative: (rest / 8).checked_sub(1),
            part: [Part::Sequence, Part::LastItem, Part::Items][rest as usize % 4],
            policy: [Policy::FromRight, Policy::FromLeft][rest as usize / 4 % 2],
            action: None,
        }
    }
}
