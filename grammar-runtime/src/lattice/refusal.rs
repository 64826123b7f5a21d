//! Wording a refusal in terms of tokens.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use grammar_support::quoting::Found;

use super::tail::{Settled, content};
use super::{Evidence, Purpose, Scanned};
use crate::chart::Chart;
use crate::lex::{Change, Lexer, Text};
use crate::limits::Limit;
use crate::report::error::{Cause, Details, Error};
use crate::report::expected::{Expected, ExpectedItem};
use crate::report::message::{LONGEST_SHOWN, Refusal};
use crate::report::names::{END_OF_INPUT, excerpt, expectation};

impl Settled {
    /// The error for the lexer's text, which is known to be refused. It reads the text again, and
    /// looks at every place from the offset `clean_cut` on.
    #[cold]
    pub(super) fn refusal(
        &self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        clean_cut: usize,
    ) -> Error {
        let (text, from) = (lexer.text, clean_cut.max(self.lattice.cursor.at));
        self.try_refusal(grammar, chart, lexer, from)
            .unwrap_or_else(|limit| self.at_limit(grammar, text, limit, from))
    }

    fn try_refusal(
        &self,
        grammar: Scanned<'_>,
        chart: &mut Chart,
        lexer: &mut Lexer<'_>,
        from: usize,
    ) -> Result<Error, Limit> {
        let (Scanned { tables, scanner }, text) = (grammar, lexer.text);
        let mut evidence = Evidence {
            from,
            last: from,
            ..Evidence::default()
        };
        lexer.memory.forget();
        lexer.switch_to(text);
        let (purpose, mut brackets) = (Purpose::Refusal(&mut evidence), self.brackets.clone());
        brackets.roll_back();
        let (lattice, progress) = self.read_pairing(grammar, chart, lexer, purpose, Some(brackets));
        progress?;
        let (last, (reach, opened)) = (evidence.last, evidence.furthest);
        let offset = reach.at.max(last).max(text.new_start);
        let open = reach.open.filter(|_| reach.at == offset);
        let is_in_string = open.is_some_and(|open| scanner.pattern(open).entry.is_none());
        let found = last..end_of_found(lexer, last..offset, is_in_string, chart)?;

        lexer.memory.forget();
        let expected = self.expected_at(grammar, chart, lexer, offset);
        let stop = match text.byte_at(offset) {
            None => Some(END_OF_INPUT),
            Some(b'\n' | b'\r') => Some("the end of the line"),
            Some(_) => None,
        };
        let next = text.class_at(&scanner.conditions.alphabet, offset);
        let next = offset..next.map_or(offset, |(_, after)| after);
        let place_of = |at: usize| self.place_of(grammar, text, at);
        let found_text = start_of(text, found.clone());
        let refusal = Refusal {
            tables,
            scanner,
            roles: grammar.roles(),
            expected: &evidence.expected,
            found: match stop {
                Some(stop) if last == offset && scanner.indentation.is_some() => Err(stop),
                _ if found.is_empty() => Err(END_OF_INPUT),
                _ => Ok(&found_text),
            },
            is_prefix: offset >= found.end,
            open: lattice
                .brackets
                .and_then(|brackets| brackets.innermost(place_of)),
        };
        let names = refusal.names();
        // Where a block is missing or the input has ended, that says more than the dedent does.
        let is_block = |name: &String| {
            let indentation = scanner.indentation.as_ref();
            indentation.is_some_and(|own| name == scanner.name(own.indent))
        };
        let hides_dedent = last == text.end() || names.iter().any(is_block);
        let misplaced = evidence
            .change
            .filter(|&change| change != Change::Dedent || !hides_dedent)
            .and_then(|change| self.indentation_message(grammar, lexer, change));
        let mut opener = None;
        let (span, message) = match (open, stop, misplaced, &expected) {
            (Some(open), Some(stop), ..) => {
                let message = format!("unclosed {}, found {stop}", scanner.name(open));
                (opened..offset, message)
            }
            (Some(open), None, _, Ok(expected)) if reach.is_in_network => {
                let shown = start_of(text, next.clone());
                let shown = excerpt(&String::from_utf8_lossy(&shown), LONGEST_SHOWN);
                // Classes of characters cannot say which text a token remembers.
                if scanner.pattern(open).takes_longest {
                    let message = format!("unclosed {}, found {shown}", scanner.name(open));
                    (opened..next.end, message)
                } else {
                    let wanted = expectation(&character_names(expected), false);
                    (next.clone(), format!("expected {wanted}, found {shown}"))
                }
            }
            (_, _, Some(message), _) => (found, message),
            _ => {
                let message;
                (message, opener) = refusal.message();
                (found, message)
            }
        };
        let symbol = text.parts(next).next().unwrap_or_default();
        let cause = Cause::found(content(grammar, symbol), 0);
        let error = Error::new(
            tables,
            self.place_of(grammar, text, offset),
            cause,
            Ok(expected?),
        );
        Ok(error
            .with_details(Details {
                start: self.place_of(grammar, text, span.start),
                end: span.end,
                names,
                message,
            })
            .with_opener(opener))
    }

    /// What is wrong with a line whose indentation asked for `change` and got nowhere.
    fn indentation_message(
        &self,
        grammar: Scanned<'_>,
        lexer: &Lexer<'_>,
        change: Change,
    ) -> Option<String> {
        let levels = &lexer.memory.levels;
        let line = |level| levels.line(level, |at| self.place_of(grammar, lexer.text, at).line);
        Some(match change {
            Change::Dedent => "unexpected unindent".into(),
            Change::Indent => "unexpected indent".into(),
            Change::Misaligned(level) => {
                let more =
                    line(levels.outer(level)).map(|outer| format!(" and more than line {outer}"));
                format!(
                    "this line lines up with no line above: it is indented less than line {}{}",
                    line(level)?,
                    more.unwrap_or_default()
                )
            }
            Change::MixedTabs(level) => format!(
                "this line's indentation mixes tabs and spaces unlike that of line {}",
                line(level)?
            ),
        })
    }
}

fn character_names(expected: &Expected) -> Vec<String> {
    let name = |item: ExpectedItem<'_>| match item {
        ExpectedItem::Chars(range) if range.start() == range.end() => {
            Found(range.start().encode_utf8(&mut [0; 4])).to_string()
        }
        other => other.to_string(),
    };
    expected.iter().map(name).collect()
}

/// Where the thing ends that was found at `read.start`, of which the scan took all of `read`. That
/// is the longest token there. Failing that it is what was read, with the rest of its word, or with
/// the character that broke an open string.
fn end_of_found(
    lexer: &mut Lexer<'_>,
    read: Range<usize>,
    is_open: bool,
    chart: &mut Chart,
) -> Result<usize, Limit> {
    let (text, alphabet) = (lexer.text, &lexer.scanner.conditions.alphabet);
    let longest = lexer.longest_token(read.start, &mut chart.meter)?;
    if let Some(end) = longest.filter(|&end| end >= read.end) {
        return Ok(end);
    }
    let is_word = |at: usize| {
        let byte = text.byte_at(at);
        byte.is_some_and(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii())
    };
    let is_taken = read.is_empty()
        || (is_word(read.end - 1) && is_word(read.end))
        || (is_open
            && text
                .byte_at(read.end)
                .is_some_and(|byte| !byte.is_ascii_whitespace()));
    let next = text.class_at(alphabet, read.end).filter(|_| is_taken);
    Ok(next.map_or(read.end, |(_, after)| after))
}

/// Enough of the bytes in `range` for a message to tell whether it must cut them short.
fn start_of(text: Text<'_>, range: Range<usize>) -> Vec<u8> {
    text.bytes(range).take(4 * (LONGEST_SHOWN + 1)).collect()
}
