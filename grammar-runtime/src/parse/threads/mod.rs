//! Building the automaton whose states are sets of threads, one move at a time.
//!
//! The macro builds all of it for captures and values, where that is within a budget. Otherwise
//! each move is built when input first needs it, and with `std` is kept for later calls.

pub mod tabulate;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::closure::{Closure, Corners, Outcome, Successor};
use super::events::{Event, GROUP, ListId};
use super::frames::{self, Frame, Frozen, Record, State, Thread};
use super::machine::{Back, Entry, Machine, Move, NO_LOG, UNKNOWN_ROW};
use super::tables::ParseTables;
use crate::hashing::{Map, Set};
use crate::tables::packed::Packed;

const MOST_THREADS: usize = 600;
/// The words of memory, and the steps, that one automaton may take.
const MOST_WORDS: usize = 8 << 20;
const MOST_STEPS: usize = 8 << 20;
/// Columns for symbols that have several classes, as overlapping tokens do.
const SPARE_COLUMNS: usize = 32;

#[derive(Debug)]
pub(crate) struct Builder {
    pub(crate) machine: Machine,
    /// The length of a row.
    pub(crate) width: u32,
    states: Set<State>,
    /// The states that wait to be thawed.
    pops: Set<State>,
    records: Set<Record>,
    moves: Set<Move>,
    class_sets: Set<Vec<u32>>,
    backs: Map<Vec<Back>, u32>,
    events: Map<Vec<u32>, u32>,
    corners: Map<u32, Corners>,
    words: usize,
    pub(crate) steps: usize,
}

impl Builder {
    pub(crate) fn new(view: &ParseTables) -> Box<Self> {
        let has_overlaps = view.alphabet.kind == crate::InputKind::Tokens;
        Self::with_spare_columns(
            view,
            if has_overlaps {
                SPARE_COLUMNS as u32
            } else {
                0
            },
        )
    }

    pub(crate) fn with_spare_columns(view: &ParseTables, spare: u32) -> Box<Self> {
        let mut builder = Box::new(Self {
            machine: Machine::default(),
            width: view.alphabet.decode_class() + 1 + spare,
            states: Set::default(),
            pops: Set::default(),
            records: Set::default(),
            moves: Set::default(),
            class_sets: Set::default(),
            backs: Map::default(),
            events: Map::default(),
            corners: Map::default(),
            words: 0,
            steps: 0,
        });
        for fixed in [Move::Unknown, Move::Dead, Move::TooHard] {
            builder.entry_for(fixed, 0);
        }
        builder.events_at(&[]);
        // Offset 0 is `NO_LOG`, so no move's records may start there.
        builder.machine.backs.extend([0, 0]);
        let root = Frame {
            position: view.root_position(),
            goal: u32::MAX,
            floor: 0,
            rank: 0,
        };
        builder.row_of(
            view,
            State {
                threads: Vec::from([Thread {
                    slot: 0,
                    frames: Vec::from([root]),
                }]),
                answers: Vec::new(),
            },
        );
        builder
    }

    pub(crate) fn is_spent(&self) -> bool {
        let Machine {
            entries,
            backs,
            events,
            thaws,
            ..
        } = &self.machine;
        self.steps > MOST_STEPS
            || self.words + entries.len() + backs.len() + events.len() + thaws.len() > MOST_WORDS
    }

    fn count_words(&mut self, threads: &[Thread]) {
        self.words += threads
            .iter()
            .map(|thread| 16 + 8 * thread.frames.len())
            .sum::<usize>();
    }

    fn row_of(&mut self, view: &ParseTables, state: State) -> u32 {
        self.steps += state.threads.len();
        let (number, is_new) = self.states.add(state);
        let row = number * self.width;
        if is_new {
            self.count_words(&self.states[number as usize].threads.clone());
            let entry = |column: u32| {
                if column == view.alphabet.skip_class() {
                    Entry::shift(row, NO_LOG).pack()
                } else {
                    Entry::UNKNOWN.pack()
                }
            };
            self.machine.entries.extend((0..self.width).flat_map(entry));
        }
        row
    }

    fn entry_for(&mut self, found: Move, target: u32) -> Entry {
        let (number, is_new) = self.moves.add(found);
        if is_new {
            self.machine.moves.extend(found.pack());
        }
        Entry::of_move(number, target)
    }

    fn events_at(&mut self, events: &[Event]) -> u32 {
        let mut codes = Vec::new();
        Event::encode_list(events.iter().rev().copied(), &mut codes);
        let len = codes.len();
        codes.resize((len + 1).next_multiple_of(GROUP), 0);
        let pool = &mut self.machine.events;
        *self.events.entry(codes).or_insert_with_key(|codes| {
            let ListId(id) = ListId::new(pool.len(), len);
            pool.extend(codes.iter().copied());
            id
        })
    }

    fn backs_at(&mut self, backs: Vec<Back>) -> u32 {
        let pool = &mut self.machine.backs;
        *self.backs.entry(backs).or_insert_with_key(|backs| {
            let start = pool.len() as u32 / 2;
            pool.extend(backs.iter().flat_map(|back| back.pack()));
            start
        })
    }

    /// The same, or `NO_LOG` if walking back through them would change nothing.
    fn log_of(&mut self, backs: Vec<Back>) -> u32 {
        let is_silent = (0..)
            .zip(&backs)
            .all(|(thread, &back)| back == Back::From { thread, events: 0 });
        if is_silent {
            NO_LOG
        } else {
            self.backs_at(backs)
        }
    }

    fn split(&mut self, successors: Vec<Successor>) -> (Vec<Thread>, Vec<Back>) {
        let parts = |Successor {
                         thread,
                         before,
                         events,
                     }| {
            (
                thread,
                Back::From {
                    thread: before,
                    events: self.events_at(&events),
                },
            )
        };
        successors.into_iter().map(parts).unzip()
    }

    /// The column for a symbol of several `classes`, unless the spare ones are used up.
    pub(super) fn column_of(&mut self, view: &ParseTables, classes: &[u32]) -> Option<u32> {
        let known = self.class_sets.find(classes);
        let column =
            view.alphabet.decode_class() + 1 + known.unwrap_or(self.class_sets.len() as u32);
        if known.is_none() && column < self.width {
            self.class_sets.add(classes.to_vec());
        }
        (column < self.width).then_some(column)
    }

    /// Works out one entry.
    pub(crate) fn add_entry(&mut self, view: &ParseTables, row: u32, column: u32) {
        let state = &self.states[(row / self.width) as usize];
        let own = [column];
        let classes = column
            .checked_sub(view.alphabet.decode_class() + 1)
            .map_or(&own[..], |set| &self.class_sets[set as usize]);
        let mut closure = Closure::new(view, &mut self.corners, classes);
        let outcome = closure.run(state);
        self.steps += closure.steps;
        let entry = match outcome {
            Outcome::Read(successors) | Outcome::NeedsThaw(successors)
                if successors.len() > MOST_THREADS =>
            {
                Entry::TOO_HARD
            }
            Outcome::TooHard => Entry::TOO_HARD,
            Outcome::Read(successors) if successors.is_empty() => Entry::DEAD,
            Outcome::Read(successors) if column == view.alphabet.end_class() => {
                let (_, backs) = self.split(successors);
                let back = self.log_of(backs);
                self.entry_for(Move::Accept { back }, 0)
            }
            Outcome::Read(successors) => self.shift(view, row, successors),
            Outcome::NeedsThaw(successors) => {
                let answers = state.answers.clone();
                let (threads, backs) = self.split(successors);
                self.count_words(&threads);
                let column = self.pops.add(State { threads, answers }).0;
                let back = self.log_of(backs);
                self.make_room_for_thaws();
                self.entry_for(Move::Pop { back }, column)
            }
            Outcome::NeedsAnswer(condition) => {
                let state = state.clone();
                let [yes, no] = [true, false].map(|answer| {
                    let mut answered = state.clone();
                    answered.answers.push((condition, answer));
                    self.row_of(view, answered)
                });
                self.entry_for(Move::Ask { condition, yes, no }, 0)
            }
        };
        self.machine.entries.set_pair(row + column, entry.pack());
    }

    fn shift(&mut self, view: &ParseTables, from: u32, successors: Vec<Successor>) -> Entry {
        let (threads, backs) = self.split(successors);
        if let Some(Frozen { record, uppers }) = frames::freeze(view, &threads) {
            let has_choices = frames::has_choices(&record);
            let mut back_of = |wholes: &[usize]| match wholes {
                &[only] if !has_choices => backs[only],
                _ => Back::Frozen {
                    first: self
                        .backs_at(wholes.iter().map(|&whole| backs[whole]).collect::<Vec<_>>()),
                },
            };
            let (upper_threads, backs) = uppers
                .into_iter()
                .map(|(thread, wholes)| (thread, back_of(&wholes)))
                .unzip();
            self.count_words(&threads);
            let row = self.row_of(
                view,
                State {
                    threads: upper_threads,
                    answers: Vec::new(),
                },
            );
            let (back, record) = (self.log_of(backs), self.records.add(record).0);
            self.make_room_for_thaws();
            return self.entry_for(Move::Push { back, record }, row);
        }
        let row = self.row_of(
            view,
            State {
                threads,
                answers: Vec::new(),
            },
        );
        let comes_from_a_loop = |back: &Back| match *back {
            Back::From { thread, .. } => {
                backs.get(thread as usize) == Some(&Back::From { thread, events: 0 })
            }
            _ => false,
        };
        let is_repeat = row == from && backs.iter().all(comes_from_a_loop);
        match self.log_of(backs) {
            back if is_repeat && back != NO_LOG => Entry::repeat(row, back),
            back => Entry::shift(row, back),
        }
    }

    /// Gives `thaws` a place for each record and each pop.
    fn make_room_for_thaws(&mut self) {
        let machine = &mut self.machine;
        if self.pops.len() as u32 > machine.pops {
            let (old, wider) = (
                core::mem::take(&mut machine.thaws),
                (machine.pops + machine.pops / 2).max(4),
            );
            for row in old.raw().chunks(2 * machine.pops.max(1) as usize) {
                let known = row.iter().map(|&word| u32::from_le_bytes(word));
                machine.thaws.extend(
                    known
                        .chain(core::iter::repeat(UNKNOWN_ROW))
                        .take(2 * wider as usize),
                );
            }
            machine.pops = wider;
        }
        let missing = 2 * machine.pops as usize * self.records.len() - machine.thaws.len();
        machine
            .thaws
            .extend(core::iter::repeat_n(UNKNOWN_ROW, missing));
    }

    /// Works out one thaw.
    pub(crate) fn add_thaw(&mut self, view: &ParseTables, record: u32, pop: u32) {
        let (lowers, uppers) = (&self.records[record as usize], &self.pops[pop as usize]);
        let (has_choices, answers) = (frames::has_choices(lowers), uppers.answers.clone());
        let (threads, parts): (Vec<Thread>, Vec<[u32; 2]>) =
            frames::thaw(lowers, &uppers.threads).into_iter().unzip();
        let back = if has_choices {
            self.backs_at(
                parts
                    .into_iter()
                    .map(|[thread, lower]| Back::Thawed { thread, lower })
                    .collect::<Vec<_>>(),
            )
        } else {
            NO_LOG
        };
        let row = self.row_of(view, State { threads, answers });
        let index = record * self.machine.pops + pop;
        self.machine.thaws.set_pair(index, [row, back]);
    }
}

impl Packed {
    fn extend(&mut self, numbers: impl IntoIterator<Item = u32>) {
        let items = self.to_mut();
        for number in numbers {
            items.push(number.to_le_bytes());
        }
    }

    fn set_pair(&mut self, index: u32, pair: [u32; 2]) {
        self.to_mut().as_chunks_mut().0[index as usize] = pair.map(u32::to_le_bytes);
    }
}

/// Keeps a builder from one call to the next. A call that finds it in use makes its own.
#[derive(Debug, Default)]
pub struct Cache(#[cfg(feature = "std")] std::sync::Mutex<Option<Box<Builder>>>);

impl Cache {
    /// Holds nothing.
    pub const fn new() -> Self {
        Self(
            #[cfg(feature = "std")]
            std::sync::Mutex::new(None),
        )
    }

    pub(super) fn take(&self) -> Option<Box<Builder>> {
        #[cfg(feature = "std")]
        return self.0.lock().ok()?.take();
        #[cfg(not(feature = "std"))]
        None
    }

    #[cfg_attr(not(feature = "std"), allow(unused_variables))]
    pub(super) fn put_back(&self, builder: Box<Builder>) {
        #[cfg(feature = "std")]
        if let Ok(mut kept) = self.0.lock()
            && !builder.is_spent()
        {
            *kept = Some(builder);
        }
    }
}

impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::new()
    }
}
