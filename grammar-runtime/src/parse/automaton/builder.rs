//! Building the automaton, one move at a time.

use alloc::vec::Vec;

use grammar_support::hashing::{Map, Set};

use super::closure::{Closure, Outcome, Search, State};
use super::machine::{Entry, Machine, Move, NO_LOG, Origin, Question};
use super::rules::Rules;
use super::spilling::{Lower, Spill};
use super::stacks::{Frame, StackId, Stacks};
use crate::parse::budgets::{AUTOMATON_BYTES, AUTOMATON_STEPS, STATE_STACKS};
use crate::parse::events::{Event, ListId};
use crate::parse::policy::Policy;
use crate::parse::retreat::Reason;
use crate::parse::tables::{Next, ParseTables};
use crate::tables::packed::Packed;

/// The part of an automaton that has been needed so far, and what it takes to add more.
#[derive(Debug)]
pub struct Builder {
    pub(in crate::parse) machine: Machine,
    pub(in crate::parse) rules: Rules,
    pub(in crate::parse) stacks: Stacks,
    closure: Closure,
    pub(super) states: Set<State>,
    /// The states that wait for the top segment.
    pub(super) pops: Set<State>,
    pub(super) segments: Set<Vec<Lower>>,
    pub(super) moves: Set<Move>,
    /// The classes of each column past the alphabet.
    pub(super) unions: Vec<Vec<u32>>,
    origins: Map<Vec<Origin>, u32>,
    lists: Map<Vec<Event>, ListId>,
    /// The events of the last origin.
    events: Vec<Event>,
    /// How many stacks the states, pops and segments hold.
    held: usize,
    /// The size at which the call that has it must stop adding to it.
    most_bytes: usize,
}

impl Builder {
    /// Starts from the view's own automaton, if it has one. Its rows keep their meaning.
    pub(in crate::parse) fn new(view: &ParseTables) -> Self {
        let mut builder = Self {
            machine: Machine {
                width: view.alphabet.decode_class() + 1,
                ..Machine::default()
            },
            rules: Rules::new(view),
            stacks: Stacks::default(),
            closure: Closure::default(),
            states: Set::default(),
            pops: Set::default(),
            segments: Set::default(),
            moves: Set::default(),
            unions: Vec::new(),
            origins: Map::default(),
            lists: Map::default(),
            events: Vec::new(),
            held: 0,
            most_bytes: usize::MAX,
        };
        if let Some(machine) = &view.machine {
            builder.take_over(machine);
            return builder;
        }
        builder.entry_for(Move::Unknown, 0);
        builder.entry_for(Move::Dead, 0);
        // Offset 0 is `NO_LOG`, so no move's records may start there.
        builder.machine.origins.extend(&[0, 0]);
        let root = Frame {
            position: view.root_position(),
            goal: Frame::NO_GOAL,
            floor: 0,
            rank: 0,
        };
        let stacks = Vec::from([builder.stacks.push(StackId::bottom(0), root)]);
        builder.row_of(view, stacks, Vec::new());
        builder
    }

    /// The work done so far.
    pub(super) fn steps(&self) -> usize {
        self.closure.steps + self.held
    }

    fn bytes(&self) -> usize {
        // The tables are held twice, as they run and as the keys that find them.
        let keys = 4 * (self.machine.origins.len() + self.machine.events.len());
        self.machine.bytes() + keys + 56 * self.stacks.len() + 16 * self.held
    }

    /// Lets the call that has taken it add this many `bytes`.
    pub(in crate::parse) fn allow(&mut self, bytes: usize) {
        self.most_bytes = self.bytes().saturating_add(bytes);
    }

    /// Whether no call may add to it.
    pub(in crate::parse) fn is_full(&self) -> bool {
        self.steps() > AUTOMATON_STEPS || self.bytes() > AUTOMATON_BYTES
    }

    /// Whether the call that has it may add to it.
    pub(in crate::parse) fn has_room(&self) -> bool {
        !self.is_full() && self.bytes() <= self.most_bytes
    }

    /// The stacks of the state in `row`.
    pub(in crate::parse) fn stacks_of(&self, row: u32) -> &[StackId] {
        &self.state(row).stacks
    }

    pub(in crate::parse) fn segment(&self, segment: u32) -> &[Lower] {
        &self.segments[segment as usize]
    }

    /// The written rule that the state in `row` is reading. If its top rule has ended, as a token's
    /// has, that is the one which was called.
    pub(in crate::parse) fn rule_of(&self, view: &ParseTables, row: u32) -> u32 {
        let Frame { position, goal, .. } = self.stacks.node(self.stacks_of(row)[0]).frame;
        let has_ended = position == Frame::RETURNED || self.rules.at(position).next == Next::End;
        let in_goal = has_ended.then(|| view.beginnings.list(goal).next());
        self.rules
            .rule_at(in_goal.flatten().unwrap_or(position))
            .1
            .written
    }

    fn row_of(
        &mut self,
        view: &ParseTables,
        stacks: Vec<StackId>,
        answers: Vec<(Question, bool)>,
    ) -> u32 {
        let count = stacks.len();
        let (number, is_new) = self.states.add(State { stacks, answers });
        let row = number * self.machine.width;
        if is_new {
            self.held += count;
            if self.machine.is_dense(0) {
                let words = self.machine.entries.to_mut();
                let (start, end) = (words.len(), words.len() + 2 * self.machine.width as usize);
                words.resize(end, [0; 4]);
                words[start..]
                    .as_chunks_mut()
                    .0
                    .fill(Entry::UNKNOWN.stored());
            }
            if view.scanner.is_none() {
                self.set_entry(row, view.alphabet.skip_class(), Entry::shift(row, NO_LOG));
            }
        }
        row
    }

    fn set_entry(&mut self, row: u32, column: u32, entry: Entry) {
        if !self.machine.is_dense(column) {
            return self.machine.overlaps.insert([row, column], entry.pack());
        }
        self.machine.entries.to_mut().as_chunks_mut().0[(row + column) as usize] = entry.stored();
    }

    fn entry_for(&mut self, found: Move, target: u32) -> Entry {
        let (number, is_new) = self.moves.add(found);
        if is_new {
            self.machine.moves.extend(&found.pack());
        }
        Entry::of_move(number, target)
    }

    /// Where `origins` start in their table.
    fn store(&mut self, origins: Vec<Origin>) -> u32 {
        let pool = &mut self.machine.origins;
        *self.origins.entry(origins).or_insert_with_key(|origins| {
            let start = pool.len() as u32 / 2;
            origins
                .iter()
                .for_each(|origin| pool.extend(&origin.pack()));
            start
        })
    }

    /// As [`store`](Self::store), but [`NO_LOG`] if walking back through them changes nothing.
    fn log_of(&mut self, origins: Vec<Origin>) -> u32 {
        if (0..)
            .zip(&origins)
            .all(|(index, &it)| it == unchanged(index))
        {
            NO_LOG
        } else {
            self.store(origins)
        }
    }

    /// Where the last search reached `top` from, with `more` events after those on the way.
    fn origin(&mut self, top: StackId, more: &[Event]) -> Origin {
        let stack = (self.closure).origin(&self.rules, &self.stacks, top, &mut self.events);
        self.events.extend(more);
        let known = self.lists.get(&self.events[..]).copied();
        let events = known.unwrap_or_else(|| ListId::store(&self.events, &mut self.machine.events));
        if known.is_none() {
            self.lists.insert(self.events.clone(), events);
        }
        Origin::From { stack, events }
    }

    /// The column for a symbol with these `classes`, which are ascending.
    pub(in crate::parse) fn add_column(&mut self, classes: &[u32]) -> u32 {
        let mut column = classes[0];
        for (index, &class) in classes.iter().enumerate().skip(1) {
            let (key, fresh) = (
                [column, class],
                self.machine.width + self.unions.len() as u32,
            );
            column = self.machine.unions.get(key).map_or(fresh, |known| known[0]);
            if column == fresh {
                self.machine.unions.insert(key, [fresh, 0]);
                self.unions.push(classes[..=index].to_vec());
            }
        }
        column
    }

    /// Works out one entry, and with it those of the classes that the state treats alike.
    pub(in crate::parse) fn add_entry(&mut self, view: &ParseTables, row: u32, column: u32) {
        let (width, end) = (self.machine.width, view.alphabet.end_class());
        self.closure.classes.clear();
        match column.checked_sub(width) {
            None => self.closure.classes.push(column),
            Some(union) => self.closure.classes.extend(&self.unions[union as usize]),
        }
        self.closure.alike.clear();
        if self.machine.is_dense(column) {
            self.closure.alike.resize(self.rules.stride, u64::MAX);
        }
        let state = &self.states[(row / width) as usize];
        let search = Search {
            view,
            rules: &mut self.rules,
            stacks: &mut self.stacks,
            closure: &mut self.closure,
        };
        let entry = match search.run(state) {
            Outcome::Tops(tops) => self.entry_to(view, row, tops),
            Outcome::Ask(question) => self.ask(view, row, question, 0),
            Outcome::Retreat(reason, position) => {
                let rule = self.rules.rule_at(position).1.written;
                self.entry_for(Move::Retreat { reason, rule }, 0)
            }
        };
        self.set_entry(row, column, entry);
        let entries = self.machine.entries.to_mut().as_chunks_mut().0;
        for (word, mut bits) in (0..).zip(self.closure.alike.iter().copied()) {
            while bits != 0 && 64 * word + bits.trailing_zeros() <= end {
                entries[(row + 64 * word + bits.trailing_zeros()) as usize] = entry.stored();
                bits &= bits - 1;
            }
        }
    }

    fn state(&self, row: u32) -> &State {
        &self.states[(row / self.machine.width) as usize]
    }

    fn ask(&mut self, view: &ParseTables, row: u32, question: Question, pop: u32) -> Entry {
        let mut row_for = |answer: bool| {
            let State {
                stacks,
                mut answers,
            } = self.state(row).clone();
            answers.push((question, answer));
            self.row_of(view, stacks, answers)
        };
        let (yes, no) = (row_for(true), row_for(false));
        self.entry_for(Move::Ask { question, yes, no }, pop)
    }

    /// The entry for a search from the state in `row` that found these `tops`.
    fn entry_to(&mut self, view: &ParseTables, row: u32, tops: Vec<StackId>) -> Entry {
        let has_returned = |top: &StackId| self.stacks.node(*top).frame.position == Frame::RETURNED;
        if !tops.iter().any(has_returned) {
            return self.read(view, row, &tops);
        }
        let (mut returned, readers): (Vec<StackId>, Vec<StackId>) =
            tops.iter().copied().partition(has_returned);
        let caller_reads = self.state(row).answer(Question::CallerReads);
        if caller_reads == Some(false) {
            return self.read(view, row, &readers);
        }
        // To restore callers, only to find that none reads the symbol, would make the readers
        // deeper each time. So the driver looks first.
        if caller_reads.is_none() && !readers.is_empty() {
            let pop = self.pop_of(&mut returned, row);
            return self.ask(view, row, Question::CallerReads, pop);
        }
        let (mut tops, has_readers) = (tops, !readers.is_empty());
        if tops.len() > STATE_STACKS {
            return self.too_many(view, row);
        }
        let pop = self.pop_of(&mut tops, row);
        let origins = tops.iter().map(|&top| self.origin(top, &[])).collect();
        let origins = self.log_of(origins);
        self.entry_for(
            Move::Pop {
                origins,
                has_readers,
            },
            pop,
        )
    }

    /// Puts `tops` in the order of a state, and returns the number of their pop from `row`.
    fn pop_of(&mut self, tops: &mut [StackId], row: u32) -> u32 {
        if self.rules.policy == Policy::FromRight {
            tops.sort_unstable();
        }
        let (stacks, answers) = (tops.to_vec(), self.state(row).answers.clone());
        let (pop, is_new) = self.pops.add(State { stacks, answers });
        self.held += if is_new { tops.len() } else { 0 };
        pop
    }

    fn too_many(&mut self, view: &ParseTables, row: u32) -> Entry {
        let (reason, rule) = (Reason::ManyReadings, self.rule_of(view, row));
        self.entry_for(Move::Retreat { reason, rule }, 0)
    }

    fn read(&mut self, view: &ParseTables, row: u32, readers: &[StackId]) -> Entry {
        let Some(&first) = readers.first() else {
            return Entry::DEAD;
        };
        if self.closure.classes == [view.alphabet.end_class()] {
            let origins = Vec::from([self.origin(first, &[])]);
            let origins = self.log_of(origins);
            return self.entry_for(Move::Accept { origins }, 0);
        }
        let kept = self.stacks.advance(&self.rules, readers);
        let mut stacks: Vec<StackId> = kept.iter().map(|&(stack, _)| stack).collect();
        let deferrals = self
            .stacks
            .drop_tail_calls(view, &mut self.rules, &mut stacks);
        let mut origins = Vec::with_capacity(kept.len());
        for (place, &(_, index)) in kept.iter().enumerate() {
            let more = deferrals.get(place).map_or(&[][..], Vec::as_slice);
            origins.push(self.origin(readers[index], more));
        }
        (self.shift(view, Some(row), stacks, origins)).unwrap_or_else(|| self.too_many(view, row))
    }

    /// A shift or a push to the state that some readings of the general parser make. Each is a
    /// bottom and its frames, and the top one stands before the terminal that it has read. The
    /// origins refer to them by index.
    pub(in crate::parse) fn enter(
        &mut self,
        view: &ParseTables,
        readings: &[(StackId, Vec<[u32; 3]>)],
    ) -> Option<Entry> {
        let mut readers = Vec::new();
        for (bottom, frames) in readings {
            let mut stack = *bottom;
            for &[position, goal, rank] in frames {
                let frame = self.stacks.callee(&self.rules, stack, goal, rank);
                stack = self.stacks.push(stack, Frame { position, ..frame });
            }
            readers.push(stack);
        }
        let kept = self.stacks.advance(&self.rules, &readers).into_iter();
        let (stacks, origins) = kept
            .map(|(stack, index)| (stack, unchanged(index as u32)))
            .unzip();
        self.shift(view, None, stacks, origins)
    }

    /// A shift or a push from the row `from` to `stacks`, unless they are too many.
    fn shift(
        &mut self,
        view: &ParseTables,
        from: Option<u32>,
        stacks: Vec<StackId>,
        origins: Vec<Origin>,
    ) -> Option<Entry> {
        self.closure.steps += stacks
            .iter()
            .map(|&it| self.stacks.depth(it) as usize)
            .sum::<usize>();
        if let Some(spill) = self.stacks.spill(&self.rules, &stacks) {
            return (spill.uppers.len() <= STATE_STACKS).then(|| self.push(view, spill, &origins));
        }
        if stacks.len() > STATE_STACKS {
            return None;
        }
        let row = self.row_of(view, stacks, Vec::new());
        let comes_from_a_loop = |origin: &Origin| {
            matches!(*origin, Origin::From { stack, .. }
                if origins.get(stack as usize) == Some(&unchanged(stack)))
        };
        let is_repeat = Some(row) == from && origins.iter().all(comes_from_a_loop);
        Some(match self.log_of(origins) {
            origins if is_repeat && origins != NO_LOG => Entry::repeat(row, origins),
            origins => Entry::shift(row, origins),
        })
    }

    fn push(&mut self, view: &ParseTables, spill: Spill, whole_origins: &[Origin]) -> Entry {
        let has_choices = spill.segment[0].choice.is_some();
        let (mut stacks, mut origins) = (Vec::new(), Vec::new());
        for (upper, wholes) in spill.uppers {
            stacks.push(upper);
            origins.push(if has_choices {
                let first = self.store(wholes.iter().map(|&whole| whole_origins[whole]).collect());
                Origin::Spilled { first }
            } else {
                whole_origins[wholes[0]]
            });
        }
        let (row, origins) = (self.row_of(view, stacks, Vec::new()), self.log_of(origins));
        let count = spill.segment.len();
        let (segment, is_new) = self.segments.add(spill.segment);
        self.held += if is_new { count } else { 0 };
        self.entry_for(Move::Push { origins, segment }, row)
    }

    /// Works out the row and the origins for a segment under a pop.
    pub(in crate::parse) fn add_restore(&mut self, view: &ParseTables, key: [u32; 2]) -> [u32; 2] {
        let (segment, pop) = (&self.segments[key[0] as usize], &self.pops[key[1] as usize]);
        let (wholes, answers) = (
            self.stacks.restore(segment, &pop.stacks),
            pop.answers.clone(),
        );
        let origins = wholes.iter().map(|&(_, stack, choice)| match choice {
            Some(choice) => Origin::Restored { stack, choice },
            None => unchanged(stack),
        });
        let origins = self.log_of(origins.collect());
        let stacks = wholes.iter().map(|whole| whole.0).collect();
        let found = [self.row_of(view, stacks, answers), origins];
        self.machine.restores.insert(key, found);
        found
    }
}

/// The origin of a stack that had this index, with no events since.
fn unchanged(stack: u32) -> Origin {
    let events = ListId::EMPTY;
    Origin::From { stack, events }
}

impl Packed {
    fn extend(&mut self, numbers: &[u32]) {
        let words = self.to_mut();
        for number in numbers {
            words.push(number.to_le_bytes());
        }
    }
}
