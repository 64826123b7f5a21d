//! Writing terminals out as input, so that they are read back as the same tokens.

use alloc::vec::Vec;
use core::ops::Range;

use super::candidate::Editor;
use super::terminals::{Spacing, UNKNOWN};
use crate::report::edit::Inserted;
use crate::tables::roles::TerminalId;

/// What a new block is indented by.
pub(super) const INDENT: &[u8] = b"    ";

impl Editor<'_> {
    /// The text of the `new` terminals, with the gaps that it needs in order to replace `range`.
    /// `index` is that of the first token at or after that range.
    pub(super) fn write(
        self,
        new: &[TerminalId],
        index: usize,
        range: &Range<usize>,
        spacing: Spacing,
    ) -> Inserted {
        let (repairs, mut inserted) = (self.terminals.repairs, Inserted::default());
        let last_token = self.window.tokens[..index].last();
        let last_byte = range.start.checked_sub(1).and_then(|at| self.bytes.get(at));
        // The last byte written so far, and the terminal that it ends.
        let mut before = last_byte
            .copied()
            .zip(last_token.map(|token| token.terminal));
        let separate = |bytes: &mut Vec<u8>, before: Option<(u8, TerminalId)>, next: Option<u8>| {
            if let (Some((last, terminal)), Some(next)) = (before, next)
                && terminal != UNKNOWN
                && spacing(last, next)
            {
                bytes.extend(repairs.gap(terminal));
            }
        };
        let (bytes, mut lines) = (&mut inserted.bytes, None);
        for &terminal in new {
            if let Some([_, indent, dedent]) = self
                .terminals
                .layout()
                .filter(|all| all.contains(&terminal))
            {
                let lines = lines.get_or_insert_with(|| Lines::new(self.margins(index)));
                lines.pass(terminal == indent, terminal == dedent);
                continue;
            }
            match lines.as_mut().and_then(Lines::take_break) {
                Some(line_break) => bytes.extend(line_break),
                None => separate(bytes, before, repairs.text(terminal).next()),
            }
            if repairs.values.len() > 0 {
                if !bytes.is_empty() {
                    bytes.push(b' ');
                }
                inserted
                    .values
                    .push(repairs.values.get(terminal.0 as usize));
            }
            bytes.extend(repairs.text(terminal));
            before = bytes.last().map(|&last| (last, terminal)).or(before);
        }
        separate(bytes, before, self.bytes.get(range.end).copied());
        inserted
    }

    /// The blanks before the token at `index`.
    pub(super) fn margin(self, index: usize) -> Range<usize> {
        let before = &self.bytes[..self.window.start(index)];
        let blanks = before
            .iter()
            .rev()
            .take_while(|byte| matches!(byte, b' ' | b'\t'));
        before.len() - blanks.count()..before.len()
    }

    /// The margins of the blocks that are open before the token at `index`, the innermost first.
    pub(super) fn margins(self, index: usize) -> Vec<Vec<u8>> {
        let (mut margins, mut deepest) = (Vec::new(), u32::MAX);
        for (index, token) in self.window.tokens[..index].iter().enumerate().rev() {
            if token.starts_line && token.indent < deepest {
                deepest = token.indent;
                margins.push(self.bytes[self.margin(index)].into());
            }
        }
        margins
    }
}

/// Turns `NEWLINE`, `INDENT` and `DEDENT` into white space. That is written only before a token,
/// since the end of a line or of the input gives them by itself.
struct Lines {
    /// The margins of the open blocks, the innermost last.
    margins: Vec<Vec<u8>>,
    /// Whether a line break must be written before the next token.
    has_break: bool,
}

impl Lines {
    fn new(mut margins: Vec<Vec<u8>>) -> Self {
        margins.reverse();
        Self {
            margins,
            has_break: false,
        }
    }

    fn margin(&self) -> &[u8] {
        self.margins.last().map_or(&[], Vec::as_slice)
    }

    /// Notes one of the three tokens. It is a `NEWLINE` if it neither `indents` nor `dedents`.
    fn pass(&mut self, indents: bool, dedents: bool) {
        self.has_break = true;
        if indents {
            self.margins.push([self.margin(), INDENT].concat());
        } else if dedents {
            self.margins.pop();
        }
    }

    fn take_break(&mut self) -> Option<Vec<u8>> {
        core::mem::take(&mut self.has_break).then(|| [b"\n", self.margin()].concat())
    }
}
