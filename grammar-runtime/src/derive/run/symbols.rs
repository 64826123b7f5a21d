//! Reading what may have several classes at once: words, tokens and lexemes.

use alloc::vec::Vec;

use super::{Growing, Run, SAMPLE, Slices};
use crate::derive::Job;
use crate::derive::forest::IN_GAP;
use crate::derive::log::{Halt, Store, Window};
use crate::derive::machine::{Entry, Move, NO_LOG};
use crate::scan::exact::{Scan, Text};
use crate::scan::quick::Batch;
use crate::scratch::Step;

use crate::tables::scanner::Scanner;

impl<S: Store<Step>, R: Store<u32>> Run<'_, S, R> {
    /// Whether a symbol of this class is refused at once.
    fn refuses(&self, automaton: &dyn Growing, class: u32) -> bool {
        automaton.machine().entry(self.row, class) == Entry::DEAD
    }

    /// The same, once the entry has been worked out.
    fn surely_refuses(&self, automaton: &mut dyn Growing, class: u32) -> Result<bool, Halt> {
        if automaton.machine().entry(self.row, class) == Entry::UNKNOWN {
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
            classes.sort();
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

    pub(super) fn read_symbols(&mut self, automaton: &mut dyn Growing) -> Result<(), Halt> {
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

    pub(super) fn read_lexemes(
        &mut self,
        automaton: &mut dyn Growing,
        scanner: &Scanner,
        bytes: &[u8],
    ) -> Result<(), Halt> {
        let (mut scan, mut batch, mut classes) = (Scan::default(), Batch::new(true), Vec::new());
        let by_lexeme = self.job.view.alphabet.byte_classes.raw();
        let class_of = move |lexeme: usize| u32::from(u16::from_le_bytes(by_lexeme[lexeme]));
        scan.restart(0, scanner.first_gap);
        loop {
            while scan.gap == scanner.first_gap {
                batch.fill(scanner, bytes, scan.start);
                self.read_batch(automaton, &batch, class_of)?;
                self.mark_gaps(scanner, &batch);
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
                &is_wanted,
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
                        IN_GAP
                    } else {
                        [scan.start as u32, first.end as u32]
                    },
                    self.meter,
                )?;
            }
            scan.restart(first.end, first.gap);
        }
    }

    /// Where a skip is not regular, the rules read the gaps, so a batch has their lexemes too.
    fn mark_gaps(&mut self, scanner: &Scanner, batch: &Batch) {
        if scanner.first_gap.is_some() {
            return;
        }
        let first = self.ranges.len() - batch.tokens().len();
        for (range, token) in self.ranges[first..].iter_mut().zip(batch.tokens()) {
            if scanner.lexeme(token.lexeme() as u32).is_in_gap {
                *range = IN_GAP;
            }
        }
    }

    /// Reads the first of some symbols, from the place `first`, and returns how many. No processor
    /// can predict which shifts are logged, so each writes a step whether or not it keeps that.
    #[inline(never)]
    pub(super) fn read_quickly(
        &mut self,
        tables: Slices<'_>,
        classes: impl ExactSizeIterator<Item = u32>,
        first: u32,
    ) -> Result<usize, Halt> {
        let (mut row, mut at, end) = (self.row, first, first + classes.len() as u32);
        let (mut steps, mut records) = (
            Window::new(
                self.steps,
                classes.len() + classes.len() / 2 + 3,
                self.meter,
            )?,
            Window::new(self.records, classes.len(), self.meter)?,
        );
        'symbols: for class in classes {
            let mut entry = tables.entry(row, class);
            while let Some(number) = entry.number() {
                match (tables.push_or_pop(number), records.last()) {
                    (Some(Move::Push { back, record }), _) => {
                        records.put_if(true, record);
                        entry = Entry::shift(entry.target, back);
                    }
                    // A pop may log two steps, and must leave room for one for each symbol.
                    (Some(Move::Pop { back }), Some(record))
                        if steps.room() >= 2 + (end - at) as usize =>
                    {
                        let Some([next, thaw_back]) = tables.thaw(record, entry.target) else {
                            break 'symbols;
                        };
                        records.pop();
                        steps.put_if(back != NO_LOG, Step { back, at });
                        steps.put_if(
                            thaw_back != NO_LOG,
                            Step {
                                back: thaw_back,
                                at,
                            },
                        );
                        row = next;
                        entry = tables.entry(row, class);
                    }
                    _ => break 'symbols,
                }
            }
            let back = entry.back();
            steps.put_if(back != NO_LOG, Step { back, at });
            (row, at) = (entry.target, at + 1);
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
        class_of: impl Fn(usize) -> u32 + Copy,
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
            let classes = tokens[index..]
                .iter()
                .map(move |token| class_of(token.lexeme()));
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
