//! All that a state's threads can do before they read one symbol, and which ways are preferred.
//!
//! The rules for choosing a tree compare only where the children of one rule start, and which
//! alternative a child took. So the choice can be made as soon as two ways have the same future:
//! when a child returns to the same place in its parent, or when two threads have the same frames.

use alloc::vec::Vec;

use super::events::Event;
use super::frames::{Frame, NOW, State, Thread};
use super::tables::{Next, ParseTables};
use crate::hashing::{Map, Set};
use crate::tables::conditions::ConditionId;

const MOST_ITEMS: usize = 6_000;
const MOST_DEPTH: usize = 96;

/// The rules that a call can start with.
#[derive(Clone, Debug, Default)]
pub(super) struct Corners {
    /// The first positions of those that start with no nonterminal.
    leaves: Vec<u32>,
    /// By nonterminal: the first positions of those that start with it.
    climbs: Map<u32, Vec<u32>>,
}

impl Corners {
    fn new(view: &ParseTables, goal: u32) -> Self {
        let (mut corners, mut pending, mut seen) =
            (Self::default(), Vec::from([goal]), Set::from_iter([goal]));
        while let Some(nonterminal) = pending.pop() {
            for position in view.beginnings.list(nonterminal) {
                let Next::Call(first) = view.position(position).next else {
                    corners.leaves.push(position);
                    continue;
                };
                corners.climbs.entry(first).or_default().push(position);
                if seen.insert(first) {
                    pending.push(first);
                }
            }
        }
        corners
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Parent {
    Slot(u32),
    Item(usize),
}

/// How an item came to be the top of a thread. Each holds the item that was the top before.
#[derive(Clone, Copy, Debug)]
enum Way {
    /// It is the top of the state's thread with this number.
    Initial(u32),
    Opened(usize),
    Tested(usize),
    /// That rule ended, and is the first child of this one.
    Climbed(usize),
    /// That rule ended, and with it the call that this one made.
    Returned(usize),
}

struct Item {
    parent: Parent,
    frame: Frame,
    depth: usize,
    way: Option<Way>,
}

/// A thread after a move, the number of the one before it, and the events between, the last first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Successor {
    pub(super) thread: Thread,
    pub(super) before: u32,
    pub(super) events: Vec<Event>,
}

pub(super) enum Outcome {
    /// The symbol was read. With no threads, it was refused.
    Read(Vec<Successor>),
    /// Some thread has ended its last frame. The symbol has not been read.
    NeedsThaw(Vec<Successor>),
    NeedsAnswer(ConditionId),
    TooHard,
}

pub(super) struct Closure<'a> {
    view: &'a ParseTables,
    corners: &'a mut Map<u32, Corners>,
    classes: &'a [u32],
    items: Vec<Item>,
    index: Map<(Parent, Frame), usize>,
    pending: Vec<usize>,
    /// The work done, for the builder's budget.
    pub(super) steps: usize,
}

impl<'a> Closure<'a> {
    pub(super) fn new(
        view: &'a ParseTables,
        corners: &'a mut Map<u32, Corners>,
        classes: &'a [u32],
    ) -> Self {
        Self {
            view,
            corners,
            classes,
            items: Vec::new(),
            index: Map::default(),
            pending: Vec::new(),
            steps: 0,
        }
    }

    pub(super) fn run(&mut self, state: &State) -> Outcome {
        for (number, thread) in (0..).zip(&state.threads) {
            let Some((&top, under)) = thread
                .frames
                .split_last()
                .filter(|(top, _)| self.view.is_viable(top.position, self.classes))
            else {
                continue;
            };
            let parent = under
                .iter()
                .fold(Parent::Slot(thread.slot), |parent, &frame| {
                    Parent::Item(self.item(parent, frame))
                });
            self.reach(parent, top, Way::Initial(number));
        }
        let (mut readers, mut ended) = (Vec::new(), Vec::new());
        while let Some(index) = self.pending.pop() {
            let Item {
                parent,
                frame,
                depth,
                ..
            } = self.items[index];
            if self.items.len() > MOST_ITEMS || depth > MOST_DEPTH {
                return Outcome::TooHard;
            }
            match self.view.position(frame.position).next {
                Next::Terminal | Next::Accept => readers.push(index),
                Next::Call(goal) => self.open(index, goal),
                Next::Test(condition) => {
                    match state.answers.iter().find(|answer| answer.0 == condition) {
                        None => return Outcome::NeedsAnswer(condition),
                        Some((_, true)) => self.reach(
                            parent,
                            Frame {
                                position: frame.position + 1,
                                ..frame
                            },
                            Way::Tested(index),
                        ),
                        Some((_, false)) => {}
                    }
                }
                Next::End => {
                    if !self.end(index) {
                        ended.push(index);
                    }
                }
            }
        }
        if ended.is_empty() {
            return Outcome::Read(self.read(&readers));
        }
        let unmoved = readers
            .iter()
            .chain(&ended)
            .map(|&index| self.successor(index, |item| item.frame));
        Outcome::NeedsThaw(sorted(unmoved.collect::<Vec<_>>()))
    }

    fn item(&mut self, parent: Parent, frame: Frame) -> usize {
        self.steps += 1;
        *self.index.entry((parent, frame)).or_insert_with(|| {
            let depth = match parent {
                Parent::Slot(_) => 0,
                Parent::Item(index) => self.items[index].depth + 1,
            };
            self.items.push(Item {
                parent,
                frame,
                depth,
                way: None,
            });
            self.items.len() - 1
        })
    }

    fn reach(&mut self, parent: Parent, frame: Frame, way: Way) {
        if !self.view.is_viable(frame.position, self.classes) {
            return;
        }
        let index = self.item(parent, frame);
        let is_better = match (self.items[index].way, way) {
            (None, _) => {
                self.pending.push(index);
                true
            }
            (
                Some(Way::Climbed(known) | Way::Returned(known)),
                Way::Climbed(new) | Way::Returned(new),
            ) => {
                let [known, new] = [known, new].map(|child| self.items[child].frame);
                // Rules are laid out in the order of their alternatives.
                if known.rank == new.rank {
                    new.position < known.position
                } else {
                    self.prefers(frame.position, new.rank, known.rank)
                }
            }
            (Some(_), _) => false,
        };
        if is_better {
            self.items[index].way = Some(way);
        }
    }

    /// Whether the child before `position` had better start at `rank` than at `other`.
    fn prefers(&self, position: u32, rank: u32, other: u32) -> bool {
        (rank < other) == self.view.position(position).prefers_long
    }

    fn corners(&mut self, goal: u32) -> &Corners {
        self.corners
            .entry(goal)
            .or_insert_with(|| Corners::new(self.view, goal))
    }

    fn open(&mut self, caller: usize, goal: u32) {
        let (view, frame) = (self.view, self.items[caller].frame);
        let (rule, is_last) = (
            view.position(frame.position).rule,
            view.position(frame.position + 1).next == Next::End,
        );
        let inherited = if frame.goal == goal { frame.floor } else { 0 };
        let floor = if is_last && view.rule(rule).ends_with_left {
            inherited.max(rule + 1)
        } else {
            0
        };
        let classes = self.classes;
        let leaves = &self.corners(goal).leaves;
        let (count, viable): (usize, Vec<u32>) = (
            leaves.len(),
            leaves
                .iter()
                .copied()
                .filter(|&leaf| view.is_viable(leaf, classes))
                .collect::<Vec<_>>(),
        );
        self.steps += count / 8;
        for position in viable {
            self.reach(
                Parent::Item(caller),
                Frame {
                    position,
                    goal,
                    floor,
                    rank: NOW,
                },
                Way::Opened(caller),
            );
        }
    }

    /// Goes on from a rule that has ended. Returns false if it may end a call whose caller is
    /// frozen.
    ///
    /// In `e = e "+" e | e "*" e`, moving an operator from an operand up to its parent gives
    /// another tree of the same input. Where that one is preferred, the operand is not followed at
    /// all, which is what keeps such rules linear.
    fn end(&mut self, index: usize) -> bool {
        let (view, Item { parent, frame, .. }) = (self.view, &self.items[index]);
        let (parent, frame) = (*parent, *frame);
        let number = view.position(frame.position).rule;
        let rule = view.rule(number);
        for position in self
            .corners(frame.goal)
            .climbs
            .get(&rule.left)
            .cloned()
            .unwrap_or_default()
        {
            let outer_number = view.position(position).rule;
            let outer = view.rule(outer_number);
            let belongs_outside = outer.starts_with_left
                && outer.ends_with_left
                && outer.left == frame.goal
                && outer_number < frame.floor;
            let belongs_inside =
                outer.starts_with_left && rule.ends_with_left && number < outer_number;
            if !belongs_outside && !belongs_inside {
                self.reach(
                    parent,
                    Frame {
                        position: position + 1,
                        ..frame
                    },
                    Way::Climbed(index),
                );
            }
        }
        match parent {
            _ if rule.left != frame.goal => true,
            Parent::Slot(_) => false,
            Parent::Item(caller) => {
                let Item {
                    parent,
                    frame: caller,
                    ..
                } = self.items[caller];
                if frame.rank != NOW || !view.position(caller.position + 1).needs_input {
                    self.reach(
                        parent,
                        Frame {
                            position: caller.position + 1,
                            ..caller
                        },
                        Way::Returned(index),
                    );
                }
                true
            }
        }
    }

    /// The items of a thread from the outermost, and its slot.
    fn path(&self, top: usize) -> (Vec<&Item>, u32) {
        let mut path = Vec::from([&self.items[top]]);
        loop {
            match path[path.len() - 1].parent {
                Parent::Item(index) => path.push(&self.items[index]),
                Parent::Slot(slot) => {
                    path.reverse();
                    return (path, slot);
                }
            }
        }
    }

    /// Moves the `readers` past the symbol, and keeps the best of those with the same future.
    fn read(&self, readers: &[usize]) -> Vec<Successor> {
        let mut best: Map<Thread, usize> = Map::default();
        for &reader in readers {
            let (path, slot) = self.path(reader);
            let future = Thread {
                slot,
                frames: path
                    .iter()
                    .map(|item| Frame {
                        rank: 0,
                        ..item.frame
                    })
                    .collect::<Vec<_>>(),
            };
            let known = best.entry(future).or_insert(reader);
            let rival = self.path(*known).0;
            let first_difference =
                (1..path.len()).find(|&depth| path[depth].frame.rank != rival[depth].frame.rank);
            if first_difference.is_some_and(|depth| {
                self.prefers(
                    path[depth - 1].frame.position + 1,
                    path[depth].frame.rank,
                    rival[depth].frame.rank,
                )
            }) {
                *known = reader;
            }
        }
        let ranks: Set<(Parent, u32)> = best
            .values()
            .iter()
            .flat_map(|&reader| self.path(reader).0)
            .map(|item| (item.parent, item.frame.rank))
            .collect();
        let mut ranks = ranks.to_vec();
        ranks.sort();
        let below = |bound: (Parent, u32)| ranks.partition_point(|&rank| rank < bound) as u32;
        let renumbered = |item: &Item| Frame {
            rank: below((item.parent, item.frame.rank)) - below((item.parent, 0)),
            ..item.frame
        };
        let mut successors: Vec<Successor> = best
            .values()
            .iter()
            .map(|&reader| self.successor(reader, renumbered))
            .collect();
        for top in successors
            .iter_mut()
            .filter_map(|successor| successor.thread.frames.last_mut())
        {
            top.position += 1;
        }
        sorted(successors)
    }

    fn successor(&self, top: usize, frame_of: impl Fn(&Item) -> Frame) -> Successor {
        let (path, slot) = self.path(top);
        let thread = Thread {
            slot,
            frames: path.into_iter().map(frame_of).collect::<Vec<_>>(),
        };
        let needs_open = |index: usize| {
            self.view
                .nonterminal(self.items[index].frame.goal)
                .needs_open
        };
        let closing = |index: usize| {
            self.view
                .rule(self.view.position(self.items[index].frame.position).rule)
                .event
        };
        let (mut events, mut index) = (Vec::new(), top);
        loop {
            index = match self.items[index].way {
                None => unreachable!("only the tops of threads lead to other tops"),
                Some(Way::Initial(before)) => {
                    return Successor {
                        thread,
                        before,
                        events,
                    };
                }
                Some(Way::Tested(before)) => before,
                Some(Way::Opened(caller)) => {
                    events.extend(needs_open(index).then_some(Event::Start));
                    caller
                }
                Some(Way::Climbed(child)) => {
                    events.extend(closing(child));
                    child
                }
                Some(Way::Returned(child)) => {
                    events.extend(
                        needs_open(child)
                            .then_some(Event::Release)
                            .into_iter()
                            .chain(closing(child)),
                    );
                    child
                }
            };
        }
    }
}

fn sorted(mut successors: Vec<Successor>) -> Vec<Successor> {
    successors.sort();
    successors
}
