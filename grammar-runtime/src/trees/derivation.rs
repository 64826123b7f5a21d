//! What a tree keeps, so that the rules which it applies can be found again.
//!
//! Recording the rules themselves would slow `parse` down.

use alloc::vec::Vec;

use crate::input::{Content, Source};
use crate::limits::{Limit, Meter};
use crate::parse::tables::ParseTables;
use crate::tables::alphabet::Alphabet;

/// How a tree finds the rules that it applies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Derivation {
    /// It has them already, in the order of the leftmost derivation, with the generated ones.
    Rules(Vec<u32>),
    /// They are those of the preferred derivation of the tree's own copy of the input.
    OfLeaves,
    /// They are those of the preferred derivation of the user's tokens, which a tree cannot copy.
    OfTokens(Classified),
}

/// Tokens, known only by their classes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Classified {
    classes: Vec<u32>,
    /// For each token, the index after its last class.
    ends: Vec<u32>,
}

impl Source for Classified {
    fn content(&self) -> Content<'_> {
        Content::Tokens(self.ends.len())
    }

    fn read(&self, _: &Alphabet, at: usize, classes: &mut Vec<u32>) -> usize {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        classes.extend_from_slice(&self.classes[start as usize..self.ends[at] as usize]);
        at + 1
    }
}

impl Derivation {
    pub(super) fn of(
        rules: &ParseTables,
        source: &dyn Source,
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        let Content::Tokens(count) = source.content() else {
            return Ok(Self::OfLeaves);
        };
        let mut tokens = Classified::default();
        for at in 0..count {
            meter.reserve(&mut tokens.classes, source.most_classes())?;
            source.read(&rules.alphabet, at, &mut tokens.classes);
            meter.push(&mut tokens.ends, tokens.classes.len() as u32)?;
        }
        Ok(Self::OfTokens(tokens))
    }
}
