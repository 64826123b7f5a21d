//! Why a run of the automaton stops early.

use crate::limits::Limit;
use crate::parse::job::Overrun;
use crate::parse::retreat::Reason;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::parse) enum Halt {
    /// The input is no sentence.
    Refused,
    /// The general parser must go on. With the written rule to blame, unless that is the state's.
    Retreat(Reason, Option<u32>),
    /// The cached automaton is full, and the input must be read again with a new one.
    Stale,
    Limit(Limit),
    /// The general parser reached a limit.
    Overrun(Overrun),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}
