//! Reading what may have several classes at once: words, tokens and lexemes.

use alloc::vec::Vec;

use super::{Growing, Run, SAMPLE, Slices};
use crate::parse::Job;
use crate::parse::log::Halt;
use crate::parse::machine::{Entry, Move, NO_LOG};
use crate::parse::tokens::{Tokens, add_ranges, range_of};
use crate::scratch::Step;
use crate::token::Token;

use crate::tables::scanner::Scanner;

impl Run<'_> {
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
                ..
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
        let mut tokens = Tokens::new(scanner, bytes, self.job.tokens);
        let (mut cursor, mut edges, mut classes) = (tokens.start(), Vec::new(), Vec::new());
        let by_lexeme = self.job.view.alphabet.byte_classes.raw();
        let class_of = move |lexeme: usize| u32::from(u16::from_le_bytes(by_lexeme[lexeme]));
        loop {
            let from = tokens.offset(cursor);
            let (batch, has_more) = tokens.fill(&mut cursor);
            self.read_batch(automaton, scanner, batch, class_of)?;
            let offset = tokens.offset(cursor);
            if from < SAMPLE && offset >= SAMPLE {
                self.expect(offset);
            }
            if has_more {
                continue;
            }
            // Lexemes with guards are the recognizer's, and have the class that no rule reads.
            let (machine, row) = (automaton.machine(), self.row);
            let is_wanted = |lexeme: u32| {
                let class = class_of(lexeme as usize);
                class != 0 && machine.entry(row, class) != Entry::DEAD
            };
            let can_end = tokens.step(cursor, &is_wanted, &mut edges, self.meter)?;
            self.meter.check_work(offset, 0)?;
            for index in (0..edges.len()).rev() {
                if let Some(token) = edges[index].token
                    && self.surely_refuses(automaton, class_of(token.lexeme()))?
                {
                    edges.remove(index);
                }
            }
            let Some(&first) = edges.first() else {
                return if can_end { Ok(()) } else { Err(Halt::Dead) };
            };
            let range = |token: Option<Token>| token.map(|token| range_of(scanner, token));
            if (edges.iter())
                .any(|edge| (edge.to, range(edge.token)) != (first.to, range(first.token)))
            {
                return Err(Halt::TooHard);
            }
            if let Some(token) = first.token {
                classes.clear();
                classes.extend(
                    edges
                        .iter()
                        .filter_map(|edge| Some(class_of(edge.token?.lexeme()))),
                );
                let at = self.events.tokens.ranges.len() as u32;
                self.read_classes(automaton, &mut classes, at, offset)?;
                self.log_tokens(scanner, &[token])?;
            }
            cursor = first.to;
        }
    }

    #[inline(always)]
    fn log_tokens(&mut self, scanner: &Scanner, tokens: &[Token]) -> Result<(), Halt> {
        let log = &mut self.events.tokens;
        self.meter.reserve(&mut log.ranges, tokens.len())?;
        add_ranges(scanner, tokens, &mut log.ranges);
        if self.job.keeps_lexemes {
            self.meter.reserve(&mut log.lexemes, tokens.len())?;
            (log.lexemes).extend(tokens.iter().map(|token| token.lexeme() as u32));
        }
        Ok(())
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
        let most_steps = classes.len() + classes.len() / 2 + 3;
        let mut steps = self.events.steps.window(most_steps, self.meter)?;
        let mut records = self.records.window(classes.len(), self.meter)?;
        'symbols: for class in classes {
            let mut entry = tables.entry(row, class);
            while let Some(number) = entry.number() {
                match (tables.push_or_pop(number), records.last()) {
                    (Some(Move::Push { back, record }), _) => {
                        records.push_if(true, record);
                        entry = Entry::shift(entry.target, back);
                    }
                    // A pop may log two steps, and must leave room for one for each symbol.
                    (Some(Move::Pop { back }), Some(record))
                        if steps.room() >= 2 + (end - at) as usize =>
                    {
                        let Some([next, thaw_back]) = tables.thaw(record, entry.target) else {
                            break 'symbols;
                        };
                        records.len -= 1;
                        steps.push_if(back != NO_LOG, Step { code: back, at });
                        steps.push_if(
                            thaw_back != NO_LOG,
                            Step {
                                code: thaw_back,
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
            steps.push_if(back != NO_LOG, Step { code: back, at });
            (row, at) = (entry.target, at + 1);
        }
        let (logged, depth) = (steps.len, records.len);
        self.events.steps.truncate(logged);
        self.records.truncate(depth);
        self.row = row;
        Ok((at - first) as usize)
    }

    #[inline(always)]
    fn read_batch(
        &mut self,
        automaton: &mut dyn Growing,
        scanner: &Scanner,
        tokens: &[Token],
        class_of: impl Fn(usize) -> u32 + Copy,
    ) -> Result<(), Halt> {
        let first = self.events.tokens.ranges.len();
        self.log_tokens(scanner, tokens)?;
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
