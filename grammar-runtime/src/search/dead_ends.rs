//! Remembering where reading on did not make a match any longer.
//!
//! With `name ("(" list ")")?` on `f(f(f(…`, every match is short, but only the end of the input
//! shows that. If one try went from a state at some place to its end with no match, and without
//! looking at the stack beneath, then so would any other try that has that state there.

use alloc::vec::Vec;

use crate::chart::Chart;
use crate::hashing::Set;

/// One place in this many is remembered. A try reads at most that much more than it has to.
const SPACING: usize = 32;

#[derive(Default)]
pub(super) struct DeadEnds {
    /// Places, each with a state.
    known: Set<(usize, u16)>,
    /// Those of the present try since its last match, each with the height of the stack.
    passed: Vec<(usize, u16, usize)>,
}

impl DeadEnds {
    /// Whether no match can end after `at`, where `chart` has just got to from `before`.
    pub(super) fn has(&mut self, chart: &Chart, before: usize, at: usize) -> bool {
        let Some((state, height)) = chart.configuration() else {
            self.passed.clear();
            return false;
        };
        if before / SPACING == at / SPACING {
            return false;
        }
        self.passed.push((at, state, height));
        self.known.contains(&(at, state))
    }

    /// Notes that the try looks at all of the stack but the `untouched` bottom.
    pub(super) fn look_down_to(&mut self, untouched: usize) {
        while self
            .passed
            .pop_if(|&mut (_, _, height)| height > untouched)
            .is_some()
        {}
    }

    pub(super) fn note_match(&mut self) {
        self.passed.clear();
    }

    pub(super) fn end_try(&mut self) {
        self.known
            .extend(self.passed.drain(..).map(|(at, state, _)| (at, state)));
    }
}
