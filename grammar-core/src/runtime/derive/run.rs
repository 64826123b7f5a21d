//! Running the automaton of threads over the input, and logging its moves.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use super::log::{Halt, Step, Store, Window, Winner};
use super::machine::{FIRST_MOVE, Machine, Move, NO_LOG, StoredMove, UNKNOWN_ROW};
use super::tables::ParseTables;
use super::threads::Builder;
use super::{Job, Sink};
use crate::runtime::limits::Meter;
use crate::runtime::scan::Scanner;
use crate::runtime::scan::conditions::ConditionId;
use crate::runtime::scan::exact::{Scan, Text};
use crate::runtime::scan::quick::Batch;
use crate::runtime::tables::packed::{Word, value};
use crate::support::ordering::Ordering;

/// An automaton, which may be able to add what it lacks.
pub(super) trait Growing {
    fn machine(&self) -> &Machine;
    fn builder(&mut self) -> Result<&mut Builder, Halt>;
}

impl Growing for &Machine {
    fn machine(&self) -> &Machine {
        self
    }

    fn builder(&mut self) -> Result<&mut Builder, Halt> {
        Err(Halt::Untabulated)
    }
}

impl Growing for Box<Builder> {
    fn machine(&self) -> &Machine {
        &self.machine
    }

    fn builder(&mut self) -> Result<&mut Builder, Halt> {
        if self.is_spent() {
            Err(Halt::TooHard)
        } else {
            Ok(self)
        }
    }
}

/// How much of a long input is read before its log's length is guessed.
const SAMPLE: usize = 16 << 10;

/// A machine's tables as slices, which stay in registers.
#[derive(Clone, Copy)]
struct Slices<'m> {
    entries: &'m [Word],
    moves: &'m [[Word; 4]],
    thaws: &'m [[Word; 2]],
    pops: u32,
}

impl<'m> Slices<'m> {
    #[inline(always)]
    fn new(machine: &'m Machine) -> Self {
        Self {
            entries: machine.entries.raw(),
            moves: machine.moves.raw().as_chunks().0,
            thaws: machine.thaws.raw().as_chunks().0,
            pops: machine.pops,
        }
    }

    #[inline(always)]
    fn entry(self, row: u32, column: u32) -> u32 {
        value(self.entries[row as usize + column as usize])
    }

    #[inline(always)]
    fn move_of(self, entry: u32) -> Move {
        Move::unpack(self.moves[(entry - FIRST_MOVE) as usize].map(value))
    }

    #[inline(always)]
    fn stored_move(self, number: u32) -> StoredMove {
        StoredMove::new(self.moves[number as usize].map(value))
    }
}

pub(super) struct Run<'a, S, R> {
    job: Job<'a>,
    row: u32,
    steps: &'a mut S,
    records: &'a mut R,
    ranges: &'a mut Vec<[u32; 2]>,
    meter: &'a mut Meter,
    classes: Vec<u32>,
}

impl<'a, S: Store<Step>, R: Store<u32>> Run<'a, S, R> {
    pub(super) fn new(
        job: Job<'a>,
        steps: &'a mut S,
        records: &'a mut R,
        ranges: &'a mut Vec<[u32; 2]>,
        meter: &'a mut Meter,
    ) -> Self {
        steps.shorten(0);
        records.shorten(0);
        ranges.clear();
        Self {
            job,
            row: 0,
            steps,
            records,
            ranges,
            meter,
            classes: Vec::new(),
        }
    }

    pub(super) fn derive<K: Sink>(
        mut self,
        automaton: &mut dyn Growing,
        sink: &mut K,
    ) -> Result<(), Halt> {
        self.forwards(automaton)?;
        let machine = automaton.machine();
        let winner = Winner::new(machine, self.records);
        let result = if K::IS_READ_FORWARDS {
            winner
                .resolve(self.steps.items_mut(), self.meter)
                .map(|first| sink.refer_to(&machine.events, first))
        } else {
            winner.replay(
                self.steps.items(),
                machine.events.raw(),
                self.job.places(self.ranges),
                sink,
                self.meter,
            )
        };
        result.map_err(Halt::Limit)
    }

    fn forwards(&mut self, automaton: &mut dyn Growing) -> Result<(), Halt> {
        let Job {
            view, source, end, ..
        } = self.job;
        let mut last_place = end;
        match (source.content().bytes(), &view.scanner) {
            (Some(bytes), Some(scanner)) => {
                self.read_lexemes(automaton, scanner, bytes)?;
                last_place = self.ranges.len();
                self.ranges.put([end as u32; 2], self.meter)?;
                super::forest::close_gaps(self.ranges);
            }
            (Some(bytes), None) => {
                let sampled = end.min(self.job.start + SAMPLE);
                self.read_bytes(automaton, self.job.start..sampled, bytes)?;
                if sampled < end {
                    self.expect(SAMPLE);
                    self.read_bytes(automaton, sampled..end, bytes)?;
                }
            }
            (None, _) => self.read_symbols(automaton)?,
        }
        self.read_slowly(automaton, view.alphabet.end_class(), last_place as u32, end)
    }

    #[inline(always)]
    fn log(&mut self, back: u32, at: u32) -> Result<(), Halt> {
        if back == NO_LOG {
            Ok(())
        } else {
            self.steps.put(Step { back, at }, self.meter)
        }
    }

    /// Reads one symbol from `row`, and returns false if that takes more than the tables say.
    #[inline(always)]
    fn read(
        &mut self,
        tables: Slices<'_>,
        row: &mut u32,
        column: u32,
        at: u32,
    ) -> Result<bool, Halt> {
        loop {
            let entry = tables.entry(*row, column);
            if entry < FIRST_MOVE {
                *row = entry;
                return Ok(true);
            }
            match tables.move_of(entry) {
                Move::Shift { row: next, back } => {
                    *row = next;
                    self.steps.put(Step { back, at }, self.meter)?;
                }
                Move::Push {
                    row: next,
                    back,
                    record,
                } => {
                    *row = next;
                    self.records.put(record, self.meter)?;
                    self.log(back, at)?;
                }
                Move::Pop { column, back } => {
                    let Some((&record, rest)) = self.records.items().split_last() else {
                        return Err(Halt::Dead);
                    };
                    let [next, thaw_back] =
                        tables.thaws[(record * tables.pops + column) as usize].map(value);
                    if next == UNKNOWN_ROW {
                        return Ok(false);
                    }
                    *row = next;
                    self.records.shorten(rest.len());
                    self.log(back, at)?;
                    self.log(thaw_back, at)?;
                    continue;
                }
                Move::Repeat { back, .. } | Move::Accept { back } => self.log(back, at)?,
                _ => return Ok(false),
            }
            return Ok(true);
        }
    }

    /// Reads one symbol, which starts at `offset`, whatever that takes.
    #[inline(never)]
    fn read_slowly(
        &mut self,
        automaton: &mut dyn Growing,
        column: u32,
        at: u32,
        offset: usize,
    ) -> Result<(), Halt> {
        let view = self.job.view;
        loop {
            let (tables, mut row) = (Slices::new(automaton.machine()), self.row);
            let is_read = self.read(tables, &mut row, column, at)?;
            self.row = row;
            if is_read {
                return Ok(());
            }
            match (
                tables.move_of(tables.entry(row, column)),
                self.records.items().last(),
            ) {
                (Move::Unknown, _) => automaton.builder()?.add_entry(view, row, column),
                (Move::Pop { column, .. }, Some(&record)) => {
                    automaton.builder()?.add_thaw(view, record, column)
                }
                (Move::Ask { condition, yes, no }, _) => {
                    self.row = if self.holds(view, condition, offset)? {
                        yes
                    } else {
                        no
                    }
                }
                (Move::Dead, _) => return Err(Halt::Dead),
                _ => return Err(Halt::TooHard),
            }
        }
    }

    fn holds(
        &mut self,
        view: &ParseTables,
        condition: ConditionId,
        offset: usize,
    ) -> Result<bool, Halt> {
        let conditions = view.conditions.as_ref().ok_or(Halt::TooHard)?;
        let (holds, steps) = conditions.test(condition, self.job.source, offset, &mut self.classes);
        self.meter.spend(steps);
        self.meter.check_work(offset, 0).map_err(Halt::Limit)?;
        Ok(holds)
    }

    /// Makes room for the whole log, going by the first `len` bytes.
    fn expect(&mut self, len: usize) {
        let times = (self.job.end - self.job.start) as f32 / len as f32 * 1.125;
        self.steps.expect(
            (self.steps.items().len() as f32 * times) as usize,
            self.meter,
        );
        self.ranges
            .expect((self.ranges.len() as f32 * times) as usize, self.meter);
    }

    fn read_bytes(
        &mut self,
        automaton: &mut dyn Growing,
        range: Range<usize>,
        whole: &[u8],
    ) -> Result<(), Halt> {
        let (alphabet, mut at, bytes) = (&self.job.view.alphabet, range.start, &whole[..range.end]);
        let classes = alphabet
            .byte_classes
            .raw()
            .first_chunk::<256>()
            .ok_or(Halt::TooHard)?;
        let class_of = |byte: u8| u32::from(u16::from_le_bytes(classes[usize::from(byte)]));
        while at < bytes.len() {
            let (tables, mut row) = (Slices::new(automaton.machine()), self.row);
            while let Some(&byte) = bytes.get(at) {
                let (column, entry) = (class_of(byte), tables.entry(row, class_of(byte)));
                let is_repeat = entry == row
                    || (entry >= FIRST_MOVE
                        && matches!(tables.move_of(entry), Move::Repeat { .. }));
                if is_repeat {
                    // No step of a run waits for the one before, so the processor overlaps them.
                    at += bytes[at + 1..]
                        .iter()
                        .take_while(|&&next| tables.entry(row, class_of(next)) == entry)
                        .count();
                }
                if entry < FIRST_MOVE {
                    row = entry;
                } else if !self.read(tables, &mut row, column, at as u32)? {
                    break;
                }
                at += 1;
            }
            self.row = row;
            if at < bytes.len() {
                self.read_slowly(automaton, alphabet.class_at(whole, at), at as u32, at)?;
                at += 1;
            }
        }
        Ok(())
    }

    /// Whether a symbol of this class is refused at once.
    fn refuses(&self, automaton: &dyn Growing, class: u32) -> bool {
        let tables = Slices::new(automaton.machine());
        let entry = tables.entry(self.row, class);
        entry >= FIRST_MOVE && tables.move_of(entry) == Move::Dead
    }

    /// The same, once the entry has been worked out.
    fn surely_refuses(&self, automaton: &mut dyn Growing, class: u32) -> Result<bool, Halt> {
        if Slices::new(automaton.machine()).entry(self.row, class) == super::machine::UNKNOWN {
            automaton
                .builder()?
                .add_entry(self.job.view, self.row, class);
        }
        Ok(self.refuses(automaton, class))
    }

    /// Reads one symbol that has these `classes`.
    fn read_classes(
        &mut self,
        automaton: &mut dyn Growing,
        classes: &mut Vec<u32>,
        at: u32,
        offset: usize,
    ) -> Result<(), Halt> {
        if classes.len() > 1 {
            classes.order();
            classes.dedup();
            for index in (0..classes.len()).rev() {
                if self.surely_refuses(automaton, classes[index])? {
                    classes.remove(index);
                }
            }
        }
        let column = match classes[..] {
            [] => return Err(Halt::Dead),
            [only] => only,
            _ => automaton
                .builder()?
                .column_of(self.job.view, classes)
                .ok_or(Halt::TooHard)?,
        };
        self.read_slowly(automaton, column, at, offset)
    }

    fn read_symbols(&mut self, automaton: &mut dyn Growing) -> Result<(), Halt> {
        let (
            Job {
                view,
                source,
                start,
                end,
            },
            mut classes,
        ) = (self.job, Vec::new());
        for at in start..end {
            classes.clear();
            source.read(&view.alphabet, at, &mut classes);
            self.read_classes(automaton, &mut classes, at as u32, at)?;
        }
        Ok(())
    }

    fn read_lexemes(
        &mut self,
        automaton: &mut dyn Growing,
        scanner: &Scanner,
        bytes: &[u8],
    ) -> Result<(), Halt> {
        let (mut scan, mut batch, mut classes) = (Scan::default(), Batch::new(true), Vec::new());
        let by_lexeme = self.job.view.alphabet.byte_classes.raw();
        let class_of = |lexeme: usize| u32::from(u16::from_le_bytes(by_lexeme[lexeme]));
        scan.restart(0, scanner.first_gap);
        loop {
            while scan.gap == scanner.first_gap {
                batch.fill(scanner, bytes, scan.start);
                self.read_batch(automaton, &batch, class_of)?;
                if scan.start < SAMPLE && batch.resume_at >= SAMPLE {
                    self.expect(batch.resume_at);
                }
                scan.restart(batch.resume_at, scanner.first_gap);
                if !batch.is_full {
                    break;
                }
            }
            if scan.start == bytes.len() {
                return Ok(());
            }
            // Lexemes with guards are the recognizer's, and have the class that no rule reads.
            let is_wanted = |lexeme: u32| {
                class_of(lexeme as usize) != 0
                    && !self.refuses(automaton, class_of(lexeme as usize))
            };
            scan.run(
                scanner,
                Text {
                    bytes,
                    is_complete: true,
                },
                is_wanted,
            );
            self.meter.spend(core::mem::take(&mut scan.steps));
            self.meter.check_work(scan.start, 0).map_err(Halt::Limit)?;
            scan.drop_hopeless(scanner, bytes);
            for index in (0..scan.edges.len()).rev() {
                if let Some(lexeme) = scan.edges[index].lexeme
                    && self.surely_refuses(automaton, class_of(lexeme as usize))?
                {
                    scan.edges.remove(index);
                }
            }
            let first = *scan.edges.first().ok_or(Halt::Dead)?;
            if scan
                .edges
                .iter()
                .any(|edge| (edge.end, edge.gap) != (first.end, first.gap))
            {
                return Err(Halt::TooHard);
            }
            if let Some(lexeme) = first.lexeme {
                let is_in_gap = scanner.lexeme(lexeme).is_in_gap;
                classes.clear();
                for other in scan.edges.iter().filter_map(|edge| edge.lexeme) {
                    if scanner.lexeme(other).is_in_gap != is_in_gap {
                        return Err(Halt::TooHard);
                    }
                    classes.push(class_of(other as usize));
                }
                self.read_classes(
                    automaton,
                    &mut classes,
                    self.ranges.len() as u32,
                    scan.start,
                )?;
                self.ranges.put(
                    if is_in_gap {
                        super::forest::IN_GAP
                    } else {
                        [scan.start as u32, first.end as u32]
                    },
                    self.meter,
                )?;
            }
            scan.restart(first.end, first.gap);
        }
    }

    /// Reads the first of some symbols, from the place `first`, and returns how many. Shifts and pushes alternate
    /// at random, so they share one path, which writes to the log and the stack whether or not it keeps that.
    #[inline(never)]
    fn read_quickly(
        &mut self,
        tables: Slices<'_>,
        classes: impl ExactSizeIterator<Item = u32>,
        first: u32,
    ) -> Result<usize, Halt> {
        let (mut row, mut at) = (self.row, first);
        let (mut steps, mut records) = (
            Window::new(self.steps, 2 * classes.len() + 2, self.meter)?,
            Window::new(self.records, classes.len() + 2, self.meter)?,
        );
        'symbols: for class in classes {
            while steps.has_room() && records.has_room() {
                let entry = tables.entry(row, class);
                let (is_silent, found) = (
                    entry < FIRST_MOVE,
                    tables.stored_move(entry.saturating_sub(FIRST_MOVE)),
                );
                if found.is_forward() {
                    row = select_unpredictable(is_silent, entry, found.first);
                    steps.put_if(
                        found.back != NO_LOG,
                        Step {
                            back: found.back,
                            at,
                        },
                    );
                    records.put_if(found.is_push(), found.extra);
                    at += 1;
                    continue 'symbols;
                }
                let Some(record) = records.last().filter(|_| found.is_pop()) else {
                    break;
                };
                let [next, back] =
                    tables.thaws[(record * tables.pops + found.first) as usize].map(value);
                if next == UNKNOWN_ROW {
                    break;
                }
                row = next;
                records.pop();
                steps.put_if(
                    found.back != NO_LOG,
                    Step {
                        back: found.back,
                        at,
                    },
                );
                steps.put_if(back != NO_LOG, Step { back, at });
            }
            break;
        }
        let (logged, depth) = (steps.len(), records.len());
        self.steps.shorten(logged);
        self.records.shorten(depth);
        self.row = row;
        Ok((at - first) as usize)
    }

    #[inline(always)]
    fn read_batch(
        &mut self,
        automaton: &mut dyn Growing,
        batch: &Batch,
        class_of: impl Fn(usize) -> u32,
    ) -> Result<(), Halt> {
        let (tokens, first) = (batch.tokens(), self.ranges.len());
        self.meter
            .reserve(self.ranges, tokens.len())
            .map_err(Halt::Limit)?;
        self.ranges.extend(
            tokens
                .iter()
                .map(|token| [token.start as u32, token.end as u32]),
        );
        let mut index = 0;
        while index < tokens.len() {
            let classes = tokens[index..].iter().map(|token| class_of(token.lexeme()));
            index += self.read_quickly(
                Slices::new(automaton.machine()),
                classes,
                (first + index) as u32,
            )?;
            if let Some(token) = tokens.get(index) {
                self.read_slowly(
                    automaton,
                    class_of(token.lexeme()),
                    (first + index) as u32,
                    token.start,
                )?;
                index += 1;
            }
        }
        Ok(())
    }
}
