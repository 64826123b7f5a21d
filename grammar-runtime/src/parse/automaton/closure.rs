//! All that a state's stacks can do before they read one symbol, and which ways are preferred.

use alloc::vec::Vec;

use super::machine::Question;
use super::rules::Rules;
use super::stacks::{Frame, NOW, Node, StackId, Stacks};
use crate::parse::budgets::{DENSE_CLASSES, MOVE_VISITS, STACK_DEPTH};
use crate::parse::events::Event;
use crate::parse::policy::operators::may_climb;
use crate::parse::policy::{Child, Policy};
use crate::parse::retreat::Reason;
use crate::parse::tables::{Next, ParseTables};

/// The most words in [`Closure::alike`], which only dense rows use.
const ALIKE_WORDS: usize = DENSE_CLASSES.div_ceil(64) as usize;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// From the left, in the order of preference.
    pub(super) stacks: Vec<StackId>,
    /// What has been asked at the present place.
    pub(super) answers: Vec<(Question, bool)>,
}

impl State {
    pub(super) fn answer(&self, question: Question) -> Option<bool> {
        let known = self.answers.iter().find(|known| known.0 == question);
        known.map(|known| known.1)
    }
}

/// How a stack was reached. Each but the first holds the stack before.
#[derive(Clone, Copy, Debug)]
enum Way {
    /// It has this index in the state.
    Initial(u32),
    Called(StackId),
    Tested(StackId),
    /// That rule ended, and is the first child of this one.
    Climbed(StackId),
    /// That rule ended, and with it the call that this one made.
    Returned(StackId),
}

pub(super) enum Outcome {
    /// The stacks that can read the symbol, and the calls that have returned to a spilled caller.
    Tops(Vec<StackId>),
    Ask(Question),
    /// With the position to blame.
    Retreat(Reason, u32),
}

/// The buffers of a search, and what the last one found.
#[derive(Debug, Default)]
pub(super) struct Closure {
    /// By stack: the search that last reached it, and how.
    ways: Vec<(u32, Way)>,
    searches: u32,
    pending: Vec<(StackId, Way)>,
    /// The classes of the symbol.
    pub(super) classes: Vec<u32>,
    /// As bits, the classes that passed and failed the same tests, and so have the same outcome. A
    /// search only removes classes from it.
    pub(super) alike: Vec<u64>,
    pub(super) steps: usize,
}

/// What a search works on.
pub(super) struct Search<'a> {
    pub(super) view: &'a ParseTables,
    pub(super) rules: &'a mut Rules,
    pub(super) stacks: &'a mut Stacks,
    pub(super) closure: &'a mut Closure,
}

impl Search<'_> {
    /// Visits the stacks depth first, which from the left is their order of preference.
    pub(super) fn run(mut self, state: &State) -> Outcome {
        let closure = &mut *self.closure;
        closure.searches += 1;
        closure.pending.clear();
        for (index, &stack) in state.stacks.iter().enumerate().rev() {
            let position = self.stacks.node(stack).frame.position;
            if position == Frame::RETURNED || closure.is_viable(self.rules, position) {
                closure.pending.push((stack, Way::Initial(index as u32)));
            }
        }
        let (mut tops, mut visits) = (Vec::new(), 0);
        while let Some((stack, way)) = self.closure.pending.pop() {
            if !self.visit(stack, way) {
                continue;
            }
            let Node { under, frame } = self.stacks.node(stack);
            visits += 1;
            if frame.position == Frame::RETURNED {
                if under.is_bottom() {
                    tops.push(stack);
                } else {
                    self.go_on(under, Way::Returned(stack));
                }
                continue;
            }
            if let Some(reason) = self.obstacle(stack, visits) {
                return Outcome::Retreat(reason, frame.position);
            }
            match self.rules.at(frame.position).next {
                Next::Terminal | Next::Accept => tops.push(stack),
                Next::Call(goal) => self.call(stack, goal),
                Next::Test(condition) => match state.answer(Question::Holds(condition)) {
                    None => return Outcome::Ask(Question::Holds(condition)),
                    Some(true) => self.go_on(stack, Way::Tested(stack)),
                    Some(false) => {}
                },
                Next::End => self.end(stack),
            }
        }
        Outcome::Tops(tops)
    }

    fn obstacle(&self, stack: StackId, visits: usize) -> Option<Reason> {
        let left = self
            .rules
            .rule_at(self.stacks.node(stack).frame.position)
            .1
            .left;
        if visits > MOVE_VISITS {
            Some(Reason::ManyReadings)
        } else if self.stacks.depth(stack) > STACK_DEPTH {
            Some(Reason::DeepReadings)
        } else if self.rules.nonterminals[left as usize].is_cyclic {
            (self.rules.policy == Policy::FromRight).then_some(Reason::Cycle)
        } else {
            None
        }
    }

    /// Keeps `way` if it is the best so far, and returns whether it is the first.
    fn visit(&mut self, stack: StackId, way: Way) -> bool {
        let closure = &mut *self.closure;
        closure.steps += 1;
        while closure.ways.len() <= stack.0 as usize {
            closure.ways.push((0, way));
        }
        let (search, known) = &mut closure.ways[stack.0 as usize];
        if *search != closure.searches {
            (*search, *known) = (closure.searches, way);
            return true;
        }
        if let (Way::Climbed(new) | Way::Returned(new), Way::Climbed(old) | Way::Returned(old)) =
            (way, *known)
        {
            let child = |stack: StackId| {
                let Frame { rank, position, .. } = self.stacks.node(stack).frame;
                Child {
                    start: rank,
                    rule: position,
                }
            };
            let (new, old) = (child(new), child(old));
            let position = self.stacks.node(stack).frame.position;
            let prefers_long = position != Frame::RETURNED && self.rules.at(position).prefers_long;
            if self.rules.policy.prefers(new, old, prefers_long) {
                *known = way;
            }
        }
        false
    }

    /// Moves the top frame of `stack` past its next symbol.
    fn go_on(&mut self, stack: StackId, way: Way) {
        let Node { under, frame } = self.stacks.node(stack);
        let position = frame.position + 1;
        if self.closure.is_viable(self.rules, position) {
            let next = self.stacks.push(under, Frame { position, ..frame });
            self.closure.pending.push((next, way));
        }
    }

    fn call(&mut self, caller: StackId, goal: u32) {
        self.rules.prepare(self.view, goal);
        let frame = self.stacks.callee(self.rules, caller, goal, NOW);
        let leaves = &self.rules.corners(goal).leaves;
        self.closure.steps += leaves.len() / 8;
        for &position in leaves.iter().rev() {
            if self.closure.is_viable(self.rules, position) {
                let next = self.stacks.push(caller, Frame { position, ..frame });
                self.closure.pending.push((next, Way::Called(caller)));
            }
        }
    }

    /// Goes on from a rule that has ended: into the rules that start with it, then to its caller.
    fn end(&mut self, stack: StackId) {
        let Node { under, frame } = self.stacks.node(stack);
        if self.rules.rule_at(frame.position).1.left == frame.goal {
            self.leave(stack, under, frame);
        }
        self.rules.prepare(self.view, frame.goal);
        let (rules, inner) = (&*self.rules, self.rules.rule_at(frame.position));
        for first in rules.corners(frame.goal).climbs(inner.1.left).rev() {
            let position = first + 1;
            if self.closure.is_viable(rules, position)
                && may_climb(inner, rules.rule_at(first), frame.goal, frame.floor)
            {
                let next = self.stacks.push(under, Frame { position, ..frame });
                self.closure.pending.push((next, Way::Climbed(stack)));
            }
        }
    }

    fn leave(&mut self, stack: StackId, caller: StackId, frame: Frame) {
        if caller.is_bottom() {
            let returned = self.stacks.callee(self.rules, caller, frame.goal, 0);
            let next = self.stacks.push(caller, returned);
            self.closure.pending.push((next, Way::Returned(stack)));
            return;
        }
        let after = self.stacks.node(caller).frame.position + 1;
        if frame.rank != NOW || !self.rules.at(after).needs_input {
            self.go_on(caller, Way::Returned(stack));
        }
    }
}

impl Closure {
    /// Whether the symbol can be next at `position`.
    #[inline(always)]
    fn is_viable(&mut self, rules: &Rules, position: u32) -> bool {
        let set = rules.set(rules.at(position).viable);
        let has = |&class: &u32| set[class as usize / 64] >> (class % 64) & 1 != 0;
        let is_viable = match &self.classes[..] {
            [only] => has(only),
            several => several.iter().any(has),
        };
        let flip = if is_viable { 0 } else { u64::MAX };
        // A count that is known to be small keeps the compiler from setting up vectors.
        for (alike, word) in self.alike.iter_mut().zip(set).take(ALIKE_WORDS) {
            *alike &= word ^ flip;
        }
        is_viable
    }

    /// The index in the state of the stack that `top` came from. `events` become those in between.
    pub(super) fn origin(
        &self,
        rules: &Rules,
        stacks: &Stacks,
        top: StackId,
        events: &mut Vec<Event>,
    ) -> u32 {
        events.clear();
        let mut stack = top;
        let needs_start = |frame: Frame| rules.nonterminals[frame.goal as usize].needs_start;
        loop {
            let way = self.ways[stack.0 as usize].1;
            stack = match way {
                Way::Initial(index) => {
                    events.reverse();
                    return index;
                }
                Way::Tested(before) => before,
                Way::Called(caller) => {
                    events.extend(needs_start(stacks.node(stack).frame).then_some(Event::Start));
                    caller
                }
                Way::Climbed(child) | Way::Returned(child) => {
                    let frame = stacks.node(child).frame;
                    if frame.position != Frame::RETURNED {
                        let releases = matches!(way, Way::Returned(_)) && needs_start(frame);
                        events.extend(releases.then_some(Event::Release));
                        events.extend(rules.rule_at(frame.position).1.event);
                    }
                    child
                }
            };
        }
    }
}
