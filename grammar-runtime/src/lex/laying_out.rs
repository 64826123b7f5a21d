//! Putting the tokens of indentation into a batch.

use super::batches::first_contest;
use super::indentation::Break;
use super::token::{FIRST_LEXEME, LINE_BREAK, Token};
use super::{Change, Cursor, Lexer, Line};
use crate::limits::{Limit, Meter};
use crate::tables::scanner::{Indentation, LexemeId, ModeId, PatternId, Scanner};

/// What a batch can put in for the patterns of indentation, in one mode.
struct LayoutLexemes {
    mode: ModeId,
    /// Each is the pattern's lexeme, if it has just one and that stays in the mode.
    newline: Option<LexemeId>,
    indent: Option<LexemeId>,
    dedent: Option<LexemeId>,
    /// Whether a line break in brackets is a skip.
    skips_breaks: bool,
}

impl LayoutLexemes {
    fn of(scanner: &Scanner, indentation: &Indentation, mode: ModeId) -> Self {
        let sole_lexeme = |pattern: PatternId| {
            let mut lexemes = scanner.lexemes_of(pattern);
            let first = lexemes.next()?;
            (lexemes.len() == 0 && scanner.lexeme(first).mode == mode).then_some(first)
        };
        Self {
            mode,
            newline: sole_lexeme(indentation.newline),
            indent: sole_lexeme(indentation.indent),
            dedent: sole_lexeme(indentation.dedent),
            skips_breaks: scanner.is_skip(indentation.line_break, mode),
        }
    }
}

impl Lexer<'_> {
    /// Fills `laid_out` as `Batches::next` does, with the tokens of indentation put in.
    pub(super) fn lay_out(
        &mut self,
        indentation: &Indentation,
        cursor: &mut Cursor,
        limit: usize,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        self.memory.laid_out.clear();
        let is_measured = !matches!(cursor.layout.line, Line::First(_));
        while is_measured
            && self.memory.laid_out.is_empty()
            && self
                .batches
                .prepare(self.scanner, &self.text, cursor, limit)
        {
            let (mut mode, len) = (cursor.mode, self.batches.rest().len());
            let count = self.lay_out_batch(indentation, cursor, &mut mode, meter)?;
            self.batches.take(count, cursor, mode);
            if count < len {
                break;
            }
        }
        Ok(())
    }

    /// Returns how many tokens it got through. The one after them needs a step.
    fn lay_out_batch(
        &mut self,
        indentation: &Indentation,
        cursor: &mut Cursor,
        mode: &mut ModeId,
        meter: &mut Meter,
    ) -> Result<usize, Limit> {
        let (scanner, tokens) = (self.scanner, self.batches.rest());
        let (levels, out) = (&mut self.memory.levels, &mut self.memory.laid_out);
        let (brackets, mut layout) = (indentation.brackets.raw(), cursor.layout);
        let (part, base) = self.text.part_at(cursor.at);
        let (mut index, mut own) = (0, LayoutLexemes::of(scanner, indentation, *mode));
        while let Some(&token) = tokens.get(index) {
            if own.mode != *mode {
                own = LayoutLexemes::of(scanner, indentation, *mode);
            }
            if token.code == LINE_BREAK {
                let line_break =
                    || Break::in_slice(&part[token.start - base..], token.end - token.start);
                if layout.ends_line() {
                    let Some(newline) = own.newline else {
                        break;
                    };
                    let end = layout.pass_break(token.start, line_break());
                    meter.push(out, Token::new(newline, token.start, end))?;
                } else if layout.line != Line::Begun {
                    layout.pass_break(token.start, line_break());
                } else if !own.skips_breaks {
                    break;
                }
                index += 1;
                continue;
            }
            if token.code >= first_contest(scanner) {
                break;
            }
            if let Line::Blank { width, after } = layout.line
                && let Some(change) = levels.change(layout.level, width)
            {
                match (change, own.indent, own.dedent) {
                    (Change::Indent, Some(indent), _) => {
                        layout.level = levels.open(layout.level, width, token.start, meter)?;
                        meter.push(out, Token::new(indent, token.start, token.start))?;
                    }
                    (Change::Dedent, _, Some(dedent)) => {
                        layout.level = levels.outer(layout.level);
                        meter.push(out, Token::new(dedent, after, after))?;
                    }
                    _ => break,
                }
                continue;
            }
            // The rest of the line needs nothing but its brackets counted.
            meter.reserve(out, tokens.len() - index)?;
            for &token in &tokens[index..] {
                let lexeme = token.code.wrapping_sub(FIRST_LEXEME);
                let Some(&[bracket]) = brackets.get(usize::from(lexeme)) else {
                    break;
                };
                layout.pass_token(bracket);
                out.push(token);
                index += 1;
            }
            *mode = scanner.lexeme(tokens[index - 1].id()).mode;
        }
        cursor.layout = layout;
        Ok(index)
    }
}
