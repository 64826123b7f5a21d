//! The rules that a tree applies, which only `Grammar::leftmost_derivation` asks for.

use alloc::vec::Vec;

use super::derivation::Derivation;
use super::tree::{Leaves, Tree};
use crate::input::Source;
use crate::limits::Limits;
use crate::parse::forest::Keep;
use crate::parse::{Job, earley};

/// Every rule applied, in the order of the leftmost derivation. `None` if that takes too much,
/// or if the tree is not in the rules of `RULES`, as with look-ahead.
pub fn applied_rules(tree: &Tree) -> Option<Vec<u32>> {
    let derive = |source: &dyn Source| {
        let forest = earley::build(
            Job::whole(&tree.tables, source),
            Keep::Preferred,
            Limits::new(),
        )
        .ok()?;
        Some(
            forest
                .walk(&tree.tables, None, &mut forest.meter.clone())
                .ok()?
                .rules,
        )
    };
    match (&tree.derivation, &tree.leaves) {
        _ if tree.tables.conditions.is_some() => None,
        (Derivation::Rules(rules), _) => Some(rules.clone()),
        (Derivation::OfTokens(tokens), _) => derive(tokens),
        (_, Leaves::Text(text)) => derive(&text.as_str()),
        (_, Leaves::Bytes(bytes)) => derive(&bytes.as_slice()),
        (_, Leaves::Words(_, bounds)) => {
            let words: Option<Vec<&str>> = (1..bounds.len())
                .map(|end| tree.leaves.text(end - 1..end))
                .collect();
            derive(&words?.as_slice())
        }
        (_, Leaves::Tokens) => None,
    }
}
