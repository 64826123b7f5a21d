//! The lexer of an ANTLR grammar. It has only one edge from a cursor: the longest match, after
//! which the rule's commands, such as `pushMode`, apply.

use alloc::vec::Vec;
use core::ops::Range;

use super::commanded::Joined;
use super::scan::{Match, Query};
use super::simulation::Simulation;
use super::skips::Skip;
use super::steps::Wanted;
use super::{Cursor, Edge, Lexer, Step};
use crate::lex::token::Token;
use crate::limits::{Limit, Meter};
use crate::tables::scanner::PatternId;
use crate::tables::scanner::commands::{Commands, Product};

/// What a search for the longest match has come to.
enum Longest {
    Found(Match),
    /// No rule matches at the end of the input.
    Nothing,
    /// Nothing matches that the parser can take.
    Unwanted,
    NeedsInput,
}

impl Lexer<'_> {
    /// Adds the edge from `cursor`, if there is one. Returns false if it needs more input.
    pub(super) fn add_commanded(
        &mut self,
        commands: &Commands,
        cursor: Cursor,
        is_wanted: Wanted<'_>,
        step: &mut Step,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        // At the end, ANTLR tries its rules only if the input is empty or `more` has kept text.
        if cursor.at == self.text.end() && cursor != Cursor::START {
            step.can_end = true;
            return Ok(true);
        }
        let resumed = self
            .memory
            .commanded
            .joined
            .take()
            .filter(|joined| joined.from == cursor);
        let mut joined = resumed.unwrap_or(Joined {
            from: cursor,
            to: cursor,
            is_hidden: false,
        });
        loop {
            let scanner = self.scanner;
            let is_useful = |pattern| {
                let effect = commands.effect(pattern);
                match effect.product {
                    Product::Token(token) if !effect.is_hidden.unwrap_or(joined.is_hidden) => {
                        scanner.lexemes_of(token).any(is_wanted)
                    }
                    _ => true,
                }
            };
            let found = match self.longest(commands, joined.to, &is_useful, meter)? {
                Longest::Found(found) => found,
                Longest::NeedsInput => {
                    self.memory.commanded.joined = Some(joined);
                    return Ok(false);
                }
                // Text that `more` has kept is dropped at the end of the input.
                Longest::Nothing if joined.to != cursor => break,
                Longest::Nothing => {
                    step.can_end = true;
                    return Ok(true);
                }
                Longest::Unwanted => return Ok(true),
            };
            let Some(to) = self
                .memory
                .commanded
                .after(commands, joined.to, found, meter)?
            else {
                return Ok(true);
            };
            let effect = commands.effect(found.pattern);
            (joined.to, joined.is_hidden) = (to, effect.is_hidden.unwrap_or(joined.is_hidden));
            self.memory.commanded.last = Some(found.pattern);
            match effect.product {
                Product::More => meter.check_work(to.at, 0)?,
                Product::Token(token) if !joined.is_hidden => {
                    for lexeme in self.scanner.lexemes_of(token) {
                        let token = Some(Token::new(lexeme, cursor.at, to.at));
                        meter.push(&mut self.memory.edges, Edge { to, token })?;
                    }
                    return Ok(true);
                }
                _ => break,
            }
        }
        let (to, token) = (joined.to, None);
        meter.push(&mut self.memory.edges, Edge { to, token })?;
        Ok(true)
    }

    fn longest(
        &mut self,
        commands: &Commands,
        cursor: Cursor,
        is_useful: &dyn Fn(PatternId) -> bool,
        meter: &mut Meter,
    ) -> Result<Longest, Limit> {
        let (scanner, scan) = (self.scanner, &mut self.memory.scan);
        let query = Query {
            scanner,
            text: &self.text,
            start: cursor.at,
            mode: cursor.mode,
            is_useful: &|_| true,
        };
        let is_decided = scan.run(query, meter)?;
        let (longest, reach) = (scan.matches.last().copied(), scan.reach);
        let is_unknown = |found: Match| commands.effect(found.pattern).product == Product::Unknown;
        if let Some(program) = commands
            .program
            .as_ref()
            .filter(|_| longest.is_some_and(is_unknown))
        {
            let paused = &mut self.memory.commanded.simulation;
            let mut simulation = match paused.take() {
                Some(simulation) if simulation.is_for(query) => simulation,
                _ => Simulation::new(program, query)?,
            };
            scan.awaited.clear();
            if !simulation.run(program, query, meter)? {
                *paused = Some(simulation);
                return Ok(Longest::NeedsInput);
            }
            scan.reached(simulation.at, simulation.open(program));
            return Ok(match simulation.longest {
                Some(found) if is_useful(found.pattern) => Longest::Found(found),
                _ => Longest::Unwanted,
            });
        }
        match longest {
            Some(found) if is_decided && is_useful(found.pattern) => {
                return Ok(Longest::Found(found));
            }
            None if is_decided && cursor.at == self.text.end() => return Ok(Longest::Nothing),
            _ => {}
        }
        // The input may have gone wrong before that scan stopped, where no useful pattern was left.
        let is_sure = scan.run(Query { is_useful, ..query }, meter)?;
        let has_hope = !is_sure || scan.matches.iter().any(|found| is_useful(found.pattern));
        if !has_hope {
            return Ok(Longest::Unwanted);
        }
        scan.reach = reach;
        scan.awaited.clear();
        Ok(if is_decided {
            Longest::Unwanted
        } else {
            Longest::NeedsInput
        })
    }

    /// Adds the skips of `gap`. The mode there is known only by reading from the start of the
    /// input, so the total time is linear only if the gaps are asked for in order.
    pub(super) fn commanded_skips(
        &mut self,
        commands: &Commands,
        gap: Range<usize>,
        skips: &mut Vec<Skip>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let mut cursor = match self.memory.commanded.replayed {
            _ if commands.mode_changes.items.len() == 0 => Cursor::starting_at(gap.start),
            Some(replayed) if replayed.at <= gap.start => replayed,
            _ => Cursor::START,
        };
        while cursor.at < gap.end {
            self.step(cursor, &|_| true, meter)?;
            let Some(&Edge { to, token }) = self.edges().first() else {
                break;
            };
            if token.is_none() && gap.start <= cursor.at && cursor.at < to.at {
                meter.push(skips, (self.memory.commanded.last, cursor.at..to.at))?;
            }
            cursor = to;
        }
        self.memory.commanded.replayed = Some(cursor);
        Ok(())
    }
}
