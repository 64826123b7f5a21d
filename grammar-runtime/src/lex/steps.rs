//! Working out all the edges from one cursor.

use super::indentation::{Break, LevelId, Width};
use super::scan::{Match, Query};
use super::{Change, Cursor, Edge, Lexer, Line, Reach, Step};
use crate::lex::token::Token;
use crate::limits::{Limit, Meter};
use crate::tables::scanner::{Indentation, LexemeId, ModeId, PatternId};

pub(super) type Wanted<'a> = &'a dyn Fn(LexemeId) -> bool;

impl Lexer<'_> {
    pub(super) fn find_edges(
        &mut self,
        mut cursor: Cursor,
        is_wanted: Wanted<'_>,
        meter: &mut Meter,
    ) -> Result<Step, Limit> {
        let scan = &mut self.memory.scan;
        scan.awaited.clear();
        (scan.reach, scan.lookahead.reach) = (Reach::default(), cursor.at);
        let mut step = Step::default();
        let is_at_end = cursor.at == self.text.end();
        let is_decided = match &self.scanner.indentation {
            _ if is_at_end && !self.text.is_complete => false,
            None if let Some(commands) = &self.scanner.commands => {
                self.add_commanded(commands, cursor, is_wanted, &mut step, meter)?
            }
            None => {
                step.can_end = is_at_end;
                is_at_end || self.add_matches(cursor, is_wanted, meter)?
            }
            Some(indentation) => match self.measure_first_line(&mut cursor) {
                Some(to) => {
                    meter.push(&mut self.memory.edges, Edge { to, token: None })?;
                    true
                }
                None => self.add_laid_out(indentation, cursor, is_wanted, &mut step, meter)?,
            },
        };
        let scan = &mut self.memory.scan;
        scan.reached(scan.lookahead.reach, None);
        (step.needs_input, step.reach) = (!is_decided, scan.reach);
        Ok(step)
    }

    /// The end of the longest token at the offset `start`, in the first mode that has one there,
    /// were the input to end with the text.
    pub(crate) fn longest_token(
        &mut self,
        start: usize,
        meter: &mut Meter,
    ) -> Result<Option<usize>, Limit> {
        let (scanner, mut text) = (self.scanner, self.text);
        text.is_complete = true;
        let is_useful = &|pattern| scanner.lexemes_of(pattern).len() > 0;
        let before = meter.bytes;
        for mode in scanner.modes() {
            let query = Query {
                scanner,
                text: &text,
                start,
                mode,
                is_useful,
            };
            let result = self.memory.scan.run(query, meter);
            let tokens = self
                .memory
                .scan
                .matches
                .iter()
                .filter(|found| is_useful(found.pattern));
            let longest = tokens.map(|found| found.end).max();
            if result.is_err() || longest.is_some() {
                self.memory.bytes += meter.bytes - before;
                return result.map(|_| longest);
            }
        }
        self.memory.bytes += meter.bytes - before;
        Ok(None)
    }

    /// The longest match at the offset `start`, with no help from the rules: in `mode`, or else in
    /// the first mode that has one. Of equally long ones, it takes one that `is_preferred`.
    pub(crate) fn best_match(
        &mut self,
        start: usize,
        mode: ModeId,
        is_preferred: &dyn Fn(PatternId) -> bool,
        meter: &mut Meter,
    ) -> Option<(PatternId, usize)> {
        let (scanner, scan) = (self.scanner, &mut self.memory.scan);
        let others = scanner.modes().filter(|&other| other != mode);
        [mode].into_iter().chain(others).find_map(|mode| {
            let query = Query {
                scanner,
                text: &self.text,
                start,
                mode,
                is_useful: &|_| true,
            };
            scan.run(query, meter).ok()?;
            let matches = scan.matches.iter().filter(|found| found.end > start);
            let best = matches.max_by_key(|found| (found.end, is_preferred(found.pattern)))?;
            Some((best.pattern, best.end))
        })
    }

    /// Reads the white space that starts the first line, which no line break comes before. Returns
    /// the cursor after one more byte of it, or else marks the line as measured.
    fn measure_first_line(&self, cursor: &mut Cursor) -> Option<Cursor> {
        let Line::First(width) = cursor.layout.line else {
            return None;
        };
        let Some(wider) = self
            .text
            .byte_at(cursor.at)
            .and_then(|byte| width.after(byte))
        else {
            let after = cursor.at;
            cursor.layout.line = Line::Blank { width, after };
            return None;
        };
        let mut to = cursor.moved_to(cursor.at + 1);
        to.layout.line = Line::First(wider);
        Some(to)
    }

    /// Adds the edges under `#[indentation]`. Returns false if it needs more input.
    fn add_laid_out(
        &mut self,
        indentation: &Indentation,
        cursor: Cursor,
        is_wanted: Wanted<'_>,
        step: &mut Step,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let (at, level, is_at_end) = (cursor.at, cursor.layout.level, cursor.at == self.text.end());
        let mut to = cursor.moved_to(at);
        let Line::Blank { width, after } = cursor.layout.line else {
            if !is_at_end {
                return self.add_matches(cursor, is_wanted, meter);
            }
            // The last line has no line break.
            let width = Width::default();
            to.layout.line = Line::Blank { width, after: at };
            return self.add_pattern(indentation.newline, [at, at], cursor, to, is_wanted, meter);
        };
        let change = if is_at_end {
            (level != LevelId::default()).then_some(Change::Dedent)
        } else {
            self.memory.levels.change(level, width)
        };
        step.can_end = is_at_end && change.is_none();
        if !is_at_end {
            // Indentation counts only once it is clear that the line has a token.
            let is_wanted_now = |lexeme: LexemeId| change.is_none() && is_wanted(lexeme);
            let is_decided = self.add_matches(cursor, &is_wanted_now, meter)?;
            if !is_decided || !self.memory.edges.is_empty() {
                return Ok(is_decided);
            }
        }
        step.change = change;
        match change {
            Some(Change::Indent) => {
                to.layout.level = self.memory.levels.open(level, width, at, meter)?;
                self.add_pattern(indentation.indent, [at, at], cursor, to, is_wanted, meter)
            }
            // A block ends with its last line, and not with the blank lines and comments after it.
            Some(Change::Dedent) => {
                to.layout.level = self.memory.levels.outer(level);
                self.add_pattern(
                    indentation.dedent,
                    [after, after],
                    cursor,
                    to,
                    is_wanted,
                    meter,
                )
            }
            _ => Ok(true),
        }
    }

    /// Adds the edges past the patterns that match at `cursor`. Returns false if it needs more
    /// input.
    fn add_matches(
        &mut self,
        cursor: Cursor,
        is_wanted: Wanted<'_>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let (scanner, mode) = (self.scanner, cursor.mode);
        let line_break = scanner.indentation.as_ref().map(|own| own.line_break);
        let is_due = |width| {
            self.memory
                .levels
                .change(cursor.layout.level, width)
                .is_some()
        };
        let is_held = matches!(cursor.layout.line, Line::Blank { width, .. } if is_due(width));
        if !is_held && let Some((end, lexemes)) = self.batches.take_contest(scanner, cursor) {
            self.memory.scan.reached(end, None);
            let to = cursor.moved_to(end);
            return self.add_lexemes(lexemes, [cursor.at, end], cursor, to, is_wanted, meter);
        }
        let is_useful = |pattern: PatternId| {
            scanner.is_skip(pattern, mode)
                || scanner.lexemes_of(pattern).any(is_wanted)
                || Some(pattern) == line_break
        };
        let query = Query {
            scanner,
            text: &self.text,
            start: cursor.at,
            mode,
            is_useful: &is_useful,
        };
        if !self.memory.scan.run(query, meter)? {
            return Ok(false);
        }
        // A gap does not end where a skip matches.
        let is_firm_skip = |found: &Match| {
            scanner.is_skip(found.pattern, mode)
                && !scanner.pattern(found.pattern).is_optional_skip
                && Some(found.pattern) != line_break
        };
        let is_in_gap = self.memory.scan.matches.iter().any(is_firm_skip);
        for index in 0..self.memory.scan.matches.len() {
            let Match { pattern, end } = self.memory.scan.matches[index];
            let to = cursor.moved_to(end);
            let is_decided = match &scanner.indentation {
                Some(own) if pattern == own.line_break => {
                    self.add_line_break(own, cursor, to, is_wanted, meter)?
                }
                _ => {
                    if scanner.is_skip(pattern, mode) {
                        meter.push(&mut self.memory.edges, Edge { to, token: None })?;
                    }
                    let range = [cursor.at, end];
                    is_in_gap || self.add_pattern(pattern, range, cursor, to, is_wanted, meter)?
                }
            };
            if !is_decided {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add_line_break(
        &mut self,
        indentation: &Indentation,
        from: Cursor,
        mut to: Cursor,
        is_wanted: Wanted<'_>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let line_break = indentation.line_break;
        if from.layout.ends_line() || from.layout.line != Line::Begun {
            let line_break = Break::new(self.text.bytes(from.at..to.at));
            let end = to.layout.pass_break(from.at, line_break);
            if from.layout.ends_line() {
                let range = [from.at, end];
                return self.add_pattern(indentation.newline, range, from, to, is_wanted, meter);
            }
        } else if !self.scanner.is_skip(line_break, from.mode) {
            // In brackets it belongs to a gap, which here the rules spell out, if they have one.
            return self.add_pattern(line_break, [from.at, to.at], from, to, is_wanted, meter);
        }
        meter.push(&mut self.memory.edges, Edge { to, token: None })?;
        Ok(true)
    }

    fn add_pattern(
        &mut self,
        pattern: PatternId,
        range: [usize; 2],
        from: Cursor,
        to: Cursor,
        is_wanted: Wanted<'_>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        self.add_lexemes(
            self.scanner.lexemes_of(pattern),
            range,
            from,
            to,
            is_wanted,
            meter,
        )
    }

    /// Adds an edge for each of the `lexemes` that is wanted, and whose guard holds.
    #[inline(always)]
    fn add_lexemes(
        &mut self,
        lexemes: impl Iterator<Item = LexemeId>,
        [start, end]: [usize; 2],
        from: Cursor,
        to: Cursor,
        is_wanted: Wanted<'_>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let (scanner, scan) = (self.scanner, &mut self.memory.scan);
        for lexeme in lexemes.filter(|&lexeme| is_wanted(lexeme)) {
            let info = scanner.lexeme(lexeme);
            let (conditions, text) = (&scanner.conditions, &self.text);
            match scan
                .lookahead
                .holds(conditions, text, info.guard, from.at, meter)?
            {
                Some(true) => {}
                Some(false) => continue,
                None => {
                    meter.push(&mut scan.awaited, info.pattern)?;
                    return Ok(false);
                }
            }
            let mut to = Cursor {
                mode: info.mode,
                ..to
            };
            if let Some(indentation) = &scanner.indentation
                && !info.is_in_gap
                && start < end
                && info.pattern != indentation.newline
            {
                to.layout
                    .pass_token(indentation.brackets.get(lexeme.0 as usize));
            }
            let token = Some(Token::new(lexeme, start, end));
            meter.push(&mut self.memory.edges, Edge { to, token })?;
        }
        Ok(true)
    }
}
