//! Why the automaton left a stretch of input to the general parser.

use core::fmt;
use core::ops::Range;

/// A stretch of input that the general parser read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Retreat {
    pub reason: Reason,
    /// The written rule that was being read, as an index of the view's names.
    pub rule: u32,
    pub range: Range<usize>,
}

/// What the automaton could not follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reason {
    RivalTokens,
    ManyReadings,
    DeepReadings,
    Cycle,
    AutomatonFull,
    Tuning,
}

impl Reason {
    /// Each at the index that `as` gives it.
    pub(super) const ALL: [Self; 6] = [
        Self::RivalTokens,
        Self::ManyReadings,
        Self::DeepReadings,
        Self::Cycle,
        Self::AutomatonFull,
        Self::Tuning,
    ];
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RivalTokens => "tokens of several lengths fit",
            Self::ManyReadings => "too many readings are open at once",
            Self::DeepReadings => "the open readings differ in how deeply they nest",
            Self::Cycle => "a rule can derive just itself",
            Self::AutomatonFull => "the automaton has used up its budget",
            Self::Tuning => "the chart's tuning asks for the general parser",
        })
    }
}
