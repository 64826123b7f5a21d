//! Dropping the frames of a long chain of tail calls.
//!
//! In `"[" list ","? "]"` with `list = item | item "," list`, each comma may be the last. So every
//! frame of the list is restored to find that out, and the stack grows too deep for a state. Those
//! frames have nothing left to read, and they all end together. So the innermost call can take the
//! place of the outermost, and their events are [deferred](Event::Defer) until it returns.

use alloc::vec::Vec;

use grammar_support::hashing::Map;

use super::rules::Rules;
use super::stacks::{Frame, Node, StackId, Stacks};
use crate::parse::budgets::TAIL_CALLS;
use crate::parse::events::Event;
use crate::parse::tables::{Next, ParseTables};

/// The events with which `frame` returns, if it does nothing else once its callee has returned.
fn last_events(view: &ParseTables, rules: &mut Rules, frame: Frame) -> Option<Vec<Event>> {
    if frame.goal == Frame::NO_GOAL {
        return None;
    }
    rules.prepare(view, frame.goal);
    let (mut position, mut events) = (frame.position, Vec::new());
    loop {
        let rule = rules.rule_at(position).1;
        let is_cyclic = rules.nonterminals[rule.left as usize].is_cyclic;
        if rules.at(position + 1).next != Next::End || is_cyclic {
            return None;
        }
        events.extend(rule.event);
        let mut climbs = rules.corners(frame.goal).climbs(rule.left);
        match (rule.left == frame.goal, climbs.next(), climbs.next()) {
            (true, None, _) => return Some(events),
            (false, Some(only), None) => position = only,
            _ => return None,
        }
    }
}

impl Stacks {
    /// Takes the outermost long chain out of each of a state's `stacks`. Returns the events that
    /// say so for each, or none at all if no stack is deep.
    pub(super) fn drop_tail_calls(
        &mut self,
        view: &ParseTables,
        rules: &mut Rules,
        stacks: &mut [StackId],
    ) -> Vec<Vec<Event>> {
        if stacks
            .iter()
            .all(|&stack| self.depth(stack) as usize <= TAIL_CALLS)
        {
            return Vec::new();
        }
        let mut readings: Map<(StackId, u32), usize> = Map::default();
        for &stack in &*stacks {
            for below in self.path(stack) {
                let Node { under, frame } = self.node(below);
                *readings.entry((under, frame.rank)).or_default() += 1;
            }
        }
        let mut all = Vec::new();
        for stack in stacks {
            let path = self.path(*stack);
            let nodes: Vec<Node> = path.iter().map(|&below| self.node(below)).collect();
            let Some([outer, inner]) = long_chain(view, rules, &nodes, &readings) else {
                all.push(Vec::new());
                continue;
            };
            let Node { under, frame } = nodes[outer];
            all.push(deferrals(
                view,
                rules,
                &nodes[outer..inner],
                &nodes[inner + 1..],
            ));
            *stack = self.graft(&path[inner..], under, frame.rank);
        }
        all
    }
}

/// The depths of two calls of one goal, with only tail calls from the first to the second.
///
/// The policy chooses between the readings of a call by their frames. So frames can go only if they
/// are the same in all of them. `readings` counts the stacks that have each call.
fn long_chain(
    view: &ParseTables,
    rules: &mut Rules,
    nodes: &[Node],
    readings: &Map<(StackId, u32), usize>,
) -> Option<[usize; 2]> {
    let count = |node: &Node| readings[&(node.under, node.frame.rank)];
    for outer in 0..nodes.len().saturating_sub(TAIL_CALLS) {
        let (goal, mut found) = (nodes[outer].frame.goal, None);
        for inner in outer + 1..nodes.len() {
            let is_tail = last_events(view, rules, nodes[inner - 1].frame).is_some();
            if !is_tail || count(&nodes[inner]) != count(&nodes[outer]) {
                break;
            }
            // Only a `Release` tells when the deferred events are due.
            if nodes[inner].frame.goal == goal && rules.nonterminals[goal as usize].needs_start {
                found = Some(inner);
            }
        }
        if let Some(inner) = found.filter(|inner| inner - outer >= TAIL_CALLS) {
            return Some([outer, inner]);
        }
    }
    None
}

/// Defers the events of the `dropped` frames. `above` are those over the call that replaces them.
fn deferrals(
    view: &ParseTables,
    rules: &mut Rules,
    dropped: &[Node],
    above: &[Node],
) -> Vec<Event> {
    let has_start = |node: &Node| view.nonterminal(node.frame.goal).needs_start;
    let defer = Event::Defer(above.iter().filter(|node| has_start(node)).count() as u32);
    let (mut events, mut waiting) = (Vec::new(), Vec::new());
    for node in dropped.iter().rev() {
        waiting.extend(last_events(view, rules, node.frame).unwrap_or_default());
        if has_start(node) {
            events.push(defer);
            events.append(&mut waiting);
            events.push(Event::Release);
        }
    }
    events
}
