//! What the two cutters share: the items so far, and the lines that they stand on.

use super::doubts::layout::{self, Line};
use super::file::{File, Item, Kind};
use super::ledger::Ledger;
use crate::expr::MOST_DEPTH;
use crate::mistakes::{Mistake, Problem};
use crate::pieces::Piece;
use crate::readers::cursor::Cursor;

/// A file that is being cut into items.
pub(super) struct Cut<'a, 'b> {
    pub(super) cursor: Cursor<'a>,
    /// What an earlier cut found, which is the evidence for this one.
    pub(super) known: &'b File<'a>,
    pub(super) ledger: Ledger,
    pub(super) items: Vec<Item<'a>>,
    /// The first rule number or note.
    pub(super) w3c_note: Option<usize>,
    /// Where `@terminals` stands.
    pub(super) terminals_from: Option<usize>,
    /// The indentation of the present line, and of the line with the present rule's name.
    indent: usize,
    rule_indent: usize,
    is_after_blank_line: bool,
    open_brackets: usize,
}

impl<'a, 'b> Cut<'a, 'b> {
    pub(super) fn new(known: &'b File<'a>, ledger: Ledger) -> Self {
        Self {
            cursor: Cursor::new(known.text),
            known,
            ledger,
            items: Vec::new(),
            w3c_note: None,
            terminals_from: None,
            indent: 0,
            rule_indent: 0,
            is_after_blank_line: false,
            open_brackets: 0,
        }
    }

    /// Moves to the next character that is no blank, and returns it.
    pub(super) fn skip_blanks(&mut self) -> Option<char> {
        let is_first = self.cursor.at == 0;
        let blanks = self.cursor.skip_blanks();
        if is_first || blanks.contains('\n') {
            let indentation = blanks.rsplit('\n').next().unwrap_or_default();
            let width = |blank| if blank == '\t' { 8 } else { 1 };
            self.indent = indentation.chars().map(width).sum();
            self.is_after_blank_line = blanks.matches('\n').count() > 1;
        }
        self.cursor.peek()
    }

    pub(super) fn last_piece(&self) -> Option<&Piece> {
        self.items.last()?.piece()
    }

    /// Whether a rule has started, and has had no terminator.
    pub(super) fn is_in_rule(&self) -> bool {
        !self.items.is_empty() && !matches!(self.last_piece(), Some(Piece::End))
    }

    pub(super) fn wants_operand(&self) -> bool {
        self.is_in_rule()
            && self
                .items
                .last()
                .is_some_and(|last| !last.ends_operand() && !last.is_ellipsis())
    }

    /// Refuses a heading or prose, if a line starts here that is no rule and no part of one.
    pub(super) fn check_line(&mut self) -> Result<(), Problem> {
        let (cursor, heads) = (self.cursor, self.known.heads);
        if !cursor.starts_line()
            || cursor.rest().starts_with(heads.sign) && !cursor.rest().starts_with("===")
        {
            return Ok(());
        }
        if heads.start_at(cursor)
            || cursor
                .rest()
                .starts_with(['|', '/', '!', ',', ';', '.', ')', ']', '}'])
        {
            return Ok(());
        }
        if !self.is_in_rule() {
            let is_prose = !cursor.line_after().contains(['"', '\'', '|', '<', '='])
                || cursor.rest().starts_with("===");
            return self.ledger.refuse_if(
                is_prose && !heads.names.is_empty(),
                Mistake::StrayText.at(cursor.at),
            );
        }
        let line = Line {
            is_after_blank_line: self.is_after_blank_line,
            is_deeper: self.indent > self.rule_indent,
            is_awaited: self.wants_operand() || self.open_brackets > 0,
        };
        self.ledger
            .settle(layout::unmarked_line(self.known, cursor, line))?;
        Ok(())
    }

    /// Adds the item that has been read since `start`.
    pub(super) fn push(&mut self, start: Cursor<'a>, kind: Kind) -> Result<(), Problem> {
        match kind {
            // Each bracket costs a look along its line, so stop where the assembler would.
            Kind::Piece(Piece::Open(_)) if self.open_brackets >= MOST_DEPTH => {
                return Err(Mistake::TooDeep.at(start.at));
            }
            Kind::Piece(Piece::Open(_)) => self.open_brackets += 1,
            Kind::Piece(Piece::Close(_)) => {
                self.open_brackets = self.open_brackets.saturating_sub(1)
            }
            Kind::Piece(Piece::Define) => {
                self.open_brackets = 0;
                self.rule_indent = self.items.last().map_or(0, |name| name.indent);
            }
            _ => {}
        }
        self.items.push(Item {
            kind,
            at: start.at,
            text: self.cursor.since(start),
            gap: self.gap_before(start),
            indent: self.indent,
            comment: None,
        });
        Ok(())
    }

    fn gap_before(&self, cursor: Cursor<'a>) -> &'a str {
        let end = self
            .items
            .last()
            .map_or(0, |last| last.at + last.text.len());
        cursor.since(cursor.moved_to(end))
    }

    /// Gives the last item the comment that has been read since `start`, if it is that item's.
    pub(super) fn push_comment(&mut self, start: Cursor<'a>) {
        let comment = self.cursor.since(start);
        let is_block = comment.starts_with("/*") || comment.starts_with("(*");
        // A comment at the margin is about the next rule.
        let is_own = !start.starts_line() || (is_block && self.indent > self.rule_indent);
        if let Some(last) = self.items.last_mut().filter(|_| is_own) {
            last.comment.get_or_insert(comment);
        }
    }
}
