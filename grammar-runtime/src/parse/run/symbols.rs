//! Reading what may have several classes at once: words, the user's tokens and the lexer's.

use alloc::vec::Vec;

use super::cache::Automaton;
use super::halt::Halt;
use super::moves::{Run, SAMPLE};
use super::quick::Slices;
use crate::lex::token::Token;
use crate::parse::automaton::machine::Entry;
use crate::parse::job::Job;
use crate::parse::retreat::Reason;
use crate::parse::tokens::{Cursor, Edge, Tokens, add_ranges, range_of};

impl Run<'_, '_> {
    /// Reads one symbol that has these `classes`.
    fn read_classes(
        &mut self,
        automaton: &mut Automaton<'_>,
        classes: &mut Vec<u32>,
        at: u32,
    ) -> Result<(), Halt> {
        if classes.len() > 1 {
            classes.sort_unstable();
            classes.dedup();
            for index in (0..classes.len()).rev() {
                if automaton.entry(self.row, classes[index])? == Entry::DEAD {
                    classes.remove(index);
                }
            }
        }
        if classes.is_empty() {
            return Err(Halt::Refused);
        }
        let column = automaton.column(classes)?;
        self.read_slowly(automaton, column, at, self.offset)
    }

    pub(super) fn read_symbols(&mut self, automaton: &mut Automaton<'_>) -> Result<(), Halt> {
        let (
            Job {
                view, source, end, ..
            },
            mut classes,
        ) = (self.job, Vec::new());
        while self.offset < end {
            classes.clear();
            let after = source.read(&view.alphabet, self.offset, &mut classes);
            self.read_classes(automaton, &mut classes, self.offset as u32)?;
            self.offset = after;
        }
        Ok(())
    }

    pub(super) fn read_tokens(
        &mut self,
        automaton: &mut Automaton<'_>,
        tokens: &mut Tokens<'_>,
        cursor: &mut Cursor,
    ) -> Result<(), Halt> {
        let (mut edges, mut classes) = (Vec::new(), Vec::new());
        loop {
            while !self.is_forced() && self.read_batch(automaton, tokens, cursor)? {}
            self.offset = tokens.offset(*cursor);
            let can_end = self.find_edges(automaton, tokens, *cursor, &mut edges)?;
            let Some(&first) = edges.first() else {
                return if can_end { Ok(()) } else { Err(Halt::Refused) };
            };
            let scanner = self.job.view.scanner.as_deref();
            let cut = |edge: &Edge| {
                (
                    edge.to,
                    scanner
                        .zip(edge.token)
                        .map(|(it, token)| range_of(it, token)),
                )
            };
            if edges.iter().any(|edge| cut(edge) != cut(&first)) {
                return Err(Halt::Retreat(Reason::RivalTokens, None));
            }
            if let Some(token) = first.token {
                let rivals = edges.iter().filter_map(|edge| edge.token);
                classes.clear();
                classes.extend(rivals.map(|token| self.job.view.class_of(token.lexeme() as u32)));
                let at = self.events.tokens.ranges.len() as u32;
                self.read_classes(automaton, &mut classes, at)?;
                self.log_tokens(&[token])?;
            }
            *cursor = first.to;
        }
    }

    /// Lists the `edges` from `cursor` that the state does not refuse, and returns whether the
    /// input can end there.
    fn find_edges(
        &mut self,
        automaton: &mut Automaton<'_>,
        tokens: &mut Tokens<'_>,
        cursor: Cursor,
        edges: &mut Vec<Edge>,
    ) -> Result<bool, Halt> {
        let (view, machine, row) = (self.job.view, automaton.machine(), self.row);
        // Lexemes with guards are the recognizer's, and have the class that no rule reads.
        let is_wanted = |lexeme: u32| {
            let class = view.class_of(lexeme);
            class != 0 && machine.entry(row, class) != Entry::DEAD
        };
        let can_end = tokens.step(cursor, &is_wanted, edges, self.meter)?;
        self.meter.check_work(self.offset, 0)?;
        for index in (0..edges.len()).rev() {
            if let Some(token) = edges[index].token
                && automaton.entry(row, view.class_of(token.lexeme() as u32))? == Entry::DEAD
            {
                edges.remove(index);
            }
        }
        Ok(can_end)
    }

    /// Reads a batch of tokens that have no rivals, and returns whether another may follow.
    #[inline(always)]
    fn read_batch(
        &mut self,
        automaton: &mut Automaton<'_>,
        tokens: &mut Tokens<'_>,
        cursor: &mut Cursor,
    ) -> Result<bool, Halt> {
        let by_lexeme = self.job.view.alphabet.byte_classes.raw();
        let class_of =
            move |token: &Token| u32::from(u16::from_le_bytes(by_lexeme[token.lexeme()]));
        let (start, first, mut index) = (*cursor, self.events.tokens.ranges.len() as u32, 0);
        let batch = tokens.fill(cursor, self.meter)?;
        let has_more = !batch.is_empty();
        while index < batch.len() {
            let (tables, classes) = (
                Slices::new(automaton.machine()),
                batch[index..].iter().map(class_of),
            );
            index += self.read_quickly(tables, classes, first + index as u32)?;
            let Some(token) = batch.get(index) else {
                break;
            };
            let result = self.read_slowly(
                automaton,
                class_of(token),
                first + index as u32,
                token.start,
            );
            if let Err(Halt::Retreat(..)) = result {
                let read = batch[..index].to_vec();
                self.log_tokens(&read)?;
                *cursor = self.cursor_after(tokens, start, &read)?;
                return result.map(|()| false);
            }
            result?;
            index += 1;
        }
        self.log_tokens(batch)?;
        if tokens.offset(start) < SAMPLE && tokens.offset(*cursor) >= SAMPLE {
            self.expect(tokens.offset(*cursor));
        }
        Ok(has_more)
    }

    /// A batch has no cursor for each token, so the tokens that were `read` of one are found again.
    #[cold]
    fn cursor_after(
        &mut self,
        tokens: &mut Tokens<'_>,
        mut cursor: Cursor,
        mut read: &[Token],
    ) -> Result<Cursor, Halt> {
        let mut edges = Vec::new();
        while let [next, rest @ ..] = read {
            let is_next = |lexeme: u32| lexeme as usize == next.lexeme();
            tokens.step(cursor, &is_next, &mut edges, self.meter)?;
            let leads_on = |edge: &&Edge| edge.token.is_none_or(|token| token.end == next.end);
            let edge = edges.iter().rfind(leads_on).ok_or(Halt::Refused)?;
            cursor = edge.to;
            if edge.token.is_some() {
                read = rest;
            }
        }
        Ok(cursor)
    }

    #[inline(always)]
    fn log_tokens(&mut self, tokens: &[Token]) -> Result<(), Halt> {
        let log = &mut self.events.tokens;
        self.meter.reserve(&mut log.ranges, tokens.len())?;
        if let Some(scanner) = &self.job.view.scanner {
            add_ranges(scanner, tokens, &mut log.ranges);
        }
        if self.job.keeps_lexemes {
            self.meter.reserve(&mut log.lexemes, tokens.len())?;
            (log.lexemes).extend(tokens.iter().map(|token| token.lexeme() as u32));
        }
        Ok(())
    }
}
