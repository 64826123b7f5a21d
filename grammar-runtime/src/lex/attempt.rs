//! One attempt at a token that nests or remembers.
//!
//! Such a token is a *network* of automata that call each other. An attempt follows all paths
//! through it at once, a character at a time. Paths that call the same automaton at the same offset
//! share that call, as in a graph-structured stack, so left recursion and ambiguity do not multiply
//! the work.
//!
//! Where an opener can also be plain text, a path is left at every depth. Such paths differ only in
//! their calls, each of which is inside the next, so they are kept as one *chain*.

use alloc::vec::Vec;
use core::ops::Range;

use super::failures::Failures;
use super::lookahead::Lookahead;
use super::text::Text;
use crate::limits::{Limit, Meter};
use crate::tables::scanner::Scanner;
use crate::tables::scanner::network::{Action, Network, Transition};

/// Ends a list that is linked by indices.
const NONE: u32 = u32::MAX;

/// Chains are not looked for among more paths than this, as each pair is compared.
const MOST_CHAINED: usize = 16;

/// A path through the network, as far as it has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Path {
    state: u32,
    call: u32,
    /// The outermost call of its chain, or else `call`. Every other call of the chain has one
    /// caller, which is the rest of the chain, and all of those go on from the same state.
    outermost: u32,
    /// The latest of the labels that it has seen.
    label: u32,
    /// In a state that reads a label again: how many bytes of that it has read.
    repeated: usize,
}

/// An automaton that was entered at one offset.
#[derive(Clone, Copy, Debug)]
struct Call {
    entry: u32,
    start: usize,
    /// The labels that it inherits, if it is an `until`.
    label: u32,
    is_until: bool,
    /// Where it last matched.
    end: Option<usize>,
    /// Whether it has matched as part of a chain, as the calls around it then have too.
    has_ended_in_chain: bool,
    /// The latest of the paths that go on when it matches.
    callers: u32,
    /// The latest of its paths in [`Attempt::seen`], and the round in which that was so.
    seen: (u32, u64),
}

/// The text of a label, which is still open if it has no `name`.
#[derive(Clone, Debug)]
struct Label {
    name: Option<u32>,
    range: Range<usize>,
    earlier: u32,
}

/// The matching of one token from one offset, which can wait for more input.
#[derive(Clone, Debug, Default)]
pub(super) struct Attempt {
    /// The state where the token's automaton starts, and the offset where the token does.
    pub(super) key: Option<(u32, usize)>,
    pub(super) at: usize,
    pub(super) paths: Vec<Path>,
    pub(super) ends: Vec<usize>,
    calls: Vec<Call>,
    /// Each path that waits for a call, with the one that began to wait before it.
    callers: Vec<(Path, u32)>,
    labels: Vec<Label>,
    /// Counts the characters that were tried, so that [`Call::seen`] needs no clearing.
    round: u64,
    /// The paths that have been at this offset, each with the one before it in the same call.
    seen: Vec<(Path, u32)>,
    pending: Vec<Path>,
    next: Vec<Path>,
    /// Whether what the paths did at this offset depended on more than the character's class, as it
    /// does where they start or end a call or a label.
    is_particular: bool,
}

/// What every step of an attempt needs.
pub(super) struct Context<'a> {
    pub(super) scanner: &'a Scanner,
    pub(super) network: &'a Network,
    pub(super) text: &'a Text<'a>,
    pub(super) failures: &'a Failures,
    pub(super) lookahead: &'a mut Lookahead,
    pub(super) meter: &'a mut Meter,
}

impl Attempt {
    pub(super) fn restart(
        &mut self,
        entry: u32,
        start: usize,
        is_hopeless: bool,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        (self.key, self.at) = (Some((entry, start)), start);
        self.paths.clear();
        self.ends.clear();
        self.calls.clear();
        self.callers.clear();
        self.labels.clear();
        if !is_hopeless {
            let root = self.add_call(entry, None, meter)?;
            meter.push(&mut self.paths, root)?;
        }
        Ok(())
    }

    /// Reads until no path is left. Returns false if it needs more input first.
    pub(super) fn resume(&mut self, context: &mut Context<'_>) -> Result<bool, Limit> {
        let alphabet = &*context.scanner.conditions.alphabet;
        // A bit for each class that is known to leave the paths just as they are.
        let mut idle = 0_u128;
        let bit = |class: u32| 1_u128.checked_shl(class).unwrap_or(0);
        loop {
            let mut character = context.text.class_at(alphabet, self.at);
            while let Some((_, after)) = character.filter(|&(class, _)| idle & bit(class) != 0) {
                context.meter.spend(1);
                self.at = after;
                character = context.text.class_at(alphabet, after);
            }
            if character.is_none() && !context.text.is_complete {
                return Ok(false);
            }
            let sizes = [self.calls.len(), self.callers.len(), self.labels.len()];
            let earlier_reach = core::mem::take(&mut context.lookahead.reach);
            let is_decided = self.try_character(character, context)?;
            let saw_further = context.lookahead.reach > self.at;
            context.lookahead.reach = context.lookahead.reach.max(earlier_reach);
            if !is_decided {
                self.take_back(sizes);
                return Ok(false);
            }
            context.meter.check_work(self.at, 0)?;
            core::mem::swap(&mut self.paths, &mut self.next);
            let Some((class, after)) = character.filter(|_| !self.paths.is_empty()) else {
                return Ok(true);
            };
            if self.paths != self.next {
                idle = 0;
            } else if !saw_further && !self.is_particular {
                idle |= bit(class);
            }
            self.at = after;
        }
    }

    /// Adds the calls that never matched to `failures`. The attempt must have finished.
    pub(super) fn note_failures(
        &self,
        failures: &mut Failures,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let failed = || self.calls.iter().filter(|call| call.end.is_none());
        let last_known = failures.calls.last().map(|call| call.0);
        if failed().next_back().map(|call| call.start) > last_known {
            failures.calls.clear();
            for call in failed().filter(|call| !call.is_until) {
                meter.push(&mut failures.calls, (call.start, call.entry))?;
            }
        }
        for call in failed().filter(|call| call.is_until) {
            if let Some(label) = self.only_label(call.label) {
                meter.push(&mut failures.untils, (call.entry, call.start, label))?;
            }
        }
        meter.spend(failures.untils.len());
        Ok(())
    }

    /// Undoes an unfinished [`try_character`](Self::try_character), given the sizes before it.
    fn take_back(&mut self, [calls, callers, labels]: [usize; 3]) {
        self.calls.truncate(calls);
        self.callers.truncate(callers);
        self.labels.truncate(labels);
        // Of the calls that are left, only the token's own can have started at this offset.
        if self.calls[0].start == self.at {
            self.calls[0].callers = NONE;
        }
    }

    /// Puts in `next` the paths that read the `character`, given as its class and its end. Returns
    /// false if a look-ahead needs more input.
    fn try_character(
        &mut self,
        character: Option<(u32, usize)>,
        context: &mut Context<'_>,
    ) -> Result<bool, Limit> {
        self.round += 1;
        self.is_particular = false;
        self.seen.clear();
        self.next.clear();
        self.pending.clear();
        context.meter.reserve(&mut self.pending, self.paths.len())?;
        self.pending.extend(self.paths.iter().rev());
        while let Some(path) = self.pending.pop() {
            if !self.is_new(path, context.meter)? {
                continue;
            }
            for transition in context.network.transitions_from(path.state) {
                context.meter.spend(2);
                if !self.follow(path, transition, character, context)? {
                    return Ok(false);
                }
            }
        }
        let calls = &self.calls;
        self.next.retain(|path| {
            let call = &calls[path.call as usize];
            !call.is_until || call.end.is_none()
        });
        if (2..=MOST_CHAINED).contains(&self.next.len()) {
            self.join_chains();
        }
        Ok(true)
    }

    /// The path that goes on when `call` matches, if there is just one.
    fn only_caller(&self, call: u32) -> Option<Path> {
        let call = &self.calls[call as usize];
        let &(caller, earlier) = self.callers.get(call.callers as usize)?;
        let is_until = call.is_until || self.calls[caller.call as usize].is_until;
        (earlier == NONE && !is_until).then_some(caller)
    }

    /// Lets each path in `next` take in the one that is the same but one call further out.
    fn join_chains(&mut self) {
        for index in (0..self.next.len()).rev() {
            let Some(&inner) = self.next.get(index) else {
                continue;
            };
            let Some(caller) = self.only_caller(inner.call) else {
                continue;
            };
            let (call, outermost) = (caller.call, caller.outermost);
            let is_alike = |other: Path| (other.state, other.label) == (caller.state, caller.label);
            let outer = Path {
                call,
                outermost,
                ..inner
            };
            if call < inner.call
                && (call == outermost || self.only_caller(call).is_some_and(is_alike))
                && self.next.contains(&outer)
            {
                self.next[index].outermost = outermost;
                self.next.retain(|&path| path != outer);
            }
        }
    }

    fn is_new(&mut self, path: Path, meter: &mut Meter) -> Result<bool, Limit> {
        let call = &mut self.calls[path.call as usize];
        let latest = if call.seen.1 == self.round {
            call.seen.0
        } else {
            NONE
        };
        let mut index = latest;
        while let Some(&(other, earlier)) = self.seen.get(index as usize) {
            if other == path {
                return Ok(false);
            }
            index = earlier;
            meter.spend(1);
        }
        call.seen = (self.seen.len() as u32, self.round);
        meter.push(&mut self.seen, (path, latest))?;
        Ok(true)
    }

    /// Takes `transition` if it can. Returns false if a look-ahead needs more input.
    fn follow(
        &mut self,
        path: Path,
        Transition { action, to }: Transition,
        character: Option<(u32, usize)>,
        context: &mut Context<'_>,
    ) -> Result<bool, Limit> {
        let (text, sets, meter) = (context.text, &context.network.sets, &mut *context.meter);
        let is_next = |set: u32| character.is_some_and(|(class, _)| sets.contains(set, class));
        let onward = Path {
            state: to,
            repeated: 0,
            ..path
        };
        self.is_particular |= match action {
            Action::Read { .. } | Action::Test(_) => false,
            Action::Call { first, .. } => first.is_none_or(is_next),
            _ => true,
        };
        match action {
            Action::Read { set } if is_next(set) => meter.push(&mut self.next, onward)?,
            Action::Read { .. } => {}
            Action::Test(condition) => {
                let (conditions, lookahead) = (&context.scanner.conditions, &mut context.lookahead);
                match lookahead.holds(conditions, text, condition, self.at, meter)? {
                    Some(true) => meter.push(&mut self.pending, onward)?,
                    Some(false) => {}
                    None => return Ok(false),
                }
            }
            Action::Call { entry, first } => {
                if first.is_none_or(is_next) && !context.failures.has_call(entry, self.at) {
                    self.call(entry, None, onward, meter)?;
                }
            }
            Action::Until { entry } => {
                let fails = |label| context.failures.has_until(entry, self.at, label, *text);
                if !self.only_label(path.label).is_some_and(fails) {
                    self.call(entry, Some(path.label), onward, meter)?;
                }
            }
            Action::Return if path.outermost == path.call => self.finish_call(path.call, meter)?,
            Action::Return => self.finish_chain(path, meter)?,
            Action::Open => {
                let open = Label {
                    name: None,
                    range: self.at..self.at,
                    earlier: path.label,
                };
                self.add_label(open, onward, meter)?;
            }
            Action::Close { label } => {
                let closed = self.closed_label(label, path.label);
                self.add_label(closed, onward, meter)?;
            }
            Action::Same { label, .. } => {
                let range = self.text_of(label, path.label);
                let from = range.start + path.repeated;
                if from == range.end {
                    meter.push(&mut self.pending, onward)?;
                } else if let Some((_, after)) = character {
                    let len = (after - self.at).min(range.end - from);
                    let repeated = path.repeated + len;
                    if text.bytes(self.at..after).eq(text.bytes(from..from + len)) {
                        meter.push(&mut self.next, Path { repeated, ..path })?;
                    }
                }
            }
        }
        Ok(true)
    }

    /// Starts a call, and returns its first path. `inherited` has the labels that an `until` can
    /// see.
    fn add_call(
        &mut self,
        entry: u32,
        inherited: Option<u32>,
        meter: &mut Meter,
    ) -> Result<Path, Limit> {
        let (call, label) = (self.calls.len() as u32, inherited.unwrap_or(NONE));
        let new = Call {
            entry,
            start: self.at,
            label,
            is_until: inherited.is_some(),
            end: None,
            has_ended_in_chain: false,
            callers: NONE,
            seen: (NONE, 0),
        };
        meter.push(&mut self.calls, new)?;
        Ok(Path {
            state: entry,
            call,
            outermost: call,
            label,
            repeated: 0,
        })
    }

    fn call(
        &mut self,
        entry: u32,
        inherited: Option<u32>,
        onward: Path,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let key = (entry, inherited.unwrap_or(NONE));
        let shared = (0..self.calls.len())
            .rev()
            .take_while(|&index| self.calls[index].start == self.at)
            .find(|&index| (self.calls[index].entry, self.calls[index].label) == key);
        let index = shared.unwrap_or(self.calls.len());
        if shared.is_none() {
            let first = self.add_call(entry, inherited, meter)?;
            meter.push(&mut self.pending, first)?;
        }
        let call = &mut self.calls[index];
        meter.push(&mut self.callers, (onward, call.callers))?;
        call.callers = self.callers.len() as u32 - 1;
        if call.end == Some(self.at) {
            meter.push(&mut self.pending, onward)?;
        }
        Ok(())
    }

    fn finish_call(&mut self, index: u32, meter: &mut Meter) -> Result<(), Limit> {
        let call = &mut self.calls[index as usize];
        call.end = Some(self.at);
        if index == 0 && self.ends.last() != Some(&self.at) {
            meter.push(&mut self.ends, self.at)?;
        }
        let mut caller = call.callers;
        while let Some(&(onward, earlier)) = self.callers.get(caller as usize) {
            meter.push(&mut self.pending, onward)?;
            meter.spend(1);
            caller = earlier;
        }
        Ok(())
    }

    /// The caller of the innermost call stands for those of all the others but the outermost.
    fn finish_chain(&mut self, path: Path, meter: &mut Meter) -> Result<(), Limit> {
        let mut index = path.call;
        while index != path.outermost && !self.calls[index as usize].has_ended_in_chain {
            let call = &mut self.calls[index as usize];
            (call.end, call.has_ended_in_chain) = (Some(self.at), true);
            index = self.callers[call.callers as usize].0.call;
        }
        self.finish_call(path.call, meter)?;
        self.finish_call(path.outermost, meter)
    }

    fn add_label(&mut self, new: Label, onward: Path, meter: &mut Meter) -> Result<(), Limit> {
        let label = self.labels.len() as u32;
        meter.push(&mut self.labels, new)?;
        meter.push(&mut self.pending, Path { label, ..onward })
    }

    /// The label that replaces the `open` one when its text ends. In a loop, it also replaces the
    /// text from the round before.
    fn closed_label(&self, name: u32, open: u32) -> Label {
        let Label { range, earlier, .. } = &self.labels[open as usize];
        let before = self.labels.get(*earlier as usize);
        let replaced = before.filter(|before| before.name == Some(name));
        Label {
            name: Some(name),
            range: range.start..self.at,
            earlier: replaced.map_or(*earlier, |replaced| replaced.earlier),
        }
    }

    fn labels_from(&self, latest: u32) -> impl Iterator<Item = &Label> {
        let get = |index: u32| self.labels.get(index as usize);
        core::iter::successors(get(latest), move |label| get(label.earlier))
    }

    /// The text of the label `name`, among those from `latest` back. A label that has not matched
    /// has no text.
    fn text_of(&self, name: u32, latest: u32) -> Range<usize> {
        let found = self
            .labels_from(latest)
            .find(|label| label.name == Some(name));
        found.map_or(self.at..self.at, |label| label.range.clone())
    }

    fn only_label(&self, latest: u32) -> Option<Range<usize>> {
        let label = self.labels.get(latest as usize)?;
        (label.earlier == NONE).then(|| label.range.clone())
    }
}
