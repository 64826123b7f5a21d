//! Counted repetitions whose items can be cut in several ways.
//!
//! In `line{1,1000}`, where a line may end anywhere, the same input can be any number of lines, and
//! a chart that kept every number would fill up. But a reading that has used fewer of the optional
//! items can do all that one with more can. So the optional items become a *ladder*: a symbol for
//! each number of items, of which the chart keeps only the lowest.

use crate::analysis::symbols::{has, nullable};
use crate::automata::machine::{Edge, Machine};
use crate::grammar::counts::{Counted, Growing};
use crate::grammar::{Grammar, Symbol};

/// A ladder takes in at most this many items that are not optional. If those came before it, it
/// would start anew wherever one of them can end, and the chart would fill up after all.
const MOST_NEEDED: u32 = 8;
/// With fewer optional items than this, the chart cannot fill up in that way.
const FEW_OPTIONAL: u32 = 8;

/// `symbol` derives from `least` to `count` times `item`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ladder {
    pub(super) symbol: Symbol,
    pub(super) item: Symbol,
    pub(super) least: u32,
    pub(super) count: u32,
}

/// The same language, once each ladder's symbol is given the [`Ladder::machine`] in place of its
/// rules.
pub(super) fn with_ladders(grammar: &Grammar) -> (Grammar, Vec<Ladder>) {
    let (nullable, mut ladders) = (nullable(grammar), Vec::new());
    let recounted = grammar.recounted(|rules, Counted { item, min, max, .. }| {
        // Empty items make up any number that is needed.
        let min = if has(&nullable, item) { 0 } else { min };
        let takes_all = min <= MOST_NEEDED && max - min >= FEW_OPTIONAL;
        let least = if takes_all { min } else { 0 };
        let mut right = rules.exactly(item, min - least);
        if max > min {
            // Until the machine replaces them, two rules show whether the ladder can be empty.
            let item = rules.with_rule(vec![item]);
            let symbol = rules.with_rule(vec![item; least as usize]);
            rules.add(symbol, vec![item; least as usize + 1]);
            ladders.push(Ladder {
                symbol,
                item,
                least,
                count: least + max - min,
            });
            right.push(symbol);
        }
        right
    });
    (recounted, ladders)
}

impl Ladder {
    /// State `n` is after `n` items.
    pub(super) fn machine(self) -> Machine {
        let edges = (0..self.count).map(|from| Edge {
            from,
            label: Some(self.item),
            to: from + 1,
        });
        Machine {
            edges: edges.collect(),
            is_final: (0..=self.count).map(|items| items >= self.least).collect(),
        }
    }
}
