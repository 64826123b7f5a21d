//! Ambiguity that can be seen: in an input, or from a grammar alone.
//!
//! [`forks`] finds where the readings of one input differ, [`spans`] compares two of them, and
//! [`report`] words each place. With no input, [`search`] tries the sentences that [`samples`]
//! makes.

pub(crate) mod forks;
pub(crate) mod report;
pub(crate) mod samples;
pub(crate) mod search;
mod spans;

use forks::{Difference, Readings};
use grammar_runtime::input::Content;
use grammar_runtime::parse::forest::Forest;
use report::{Ambiguity, Reporter};

use crate::grammar::Grammar;

/// The ambiguities of the input whose `forest` this is, in order.
pub(crate) fn in_forest(grammar: &Grammar, forest: &Forest, content: Content) -> Vec<Ambiguity> {
    let (readings, [forks, _]) = Readings::new(grammar.written(), forest, Difference::Nodes);
    let reporter = Reporter {
        readings: &readings,
        content,
    };
    forks.iter().map(|fork| reporter.ambiguity(fork)).collect()
}
