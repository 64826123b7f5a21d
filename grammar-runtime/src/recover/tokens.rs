//! Cutting an input into tokens without the rules' help, since the rules refuse it.
//!
//! These tokens only suggest where to edit. The recognizer judges each edit on the text itself, so
//! a wrong cut can make a repair clumsy, but never wrong.

use alloc::vec::Vec;

use super::terminals::{Terminals, UNKNOWN, is_in_word};
use crate::input::{Content, Source};
use crate::lex::{Lexer, Text};
use crate::limits::{Limits, Meter};
use crate::tables::roles::{Role, TerminalId};
use crate::tables::scanner::{ModeId, PatternId};

/// The columns that a tab counts for when lines are compared.
const TAB_WIDTH: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) terminal: TerminalId,
    /// How far its line is indented.
    pub(super) indent: u32,
    pub(super) starts_line: bool,
}

/// The tokens of an input, from some offset on.
pub(super) struct Tokens<'a> {
    terminals: Terminals<'a>,
    source: &'a dyn Source,
    at: usize,
    /// The offset of the error. No token runs across it, so that one starts there.
    boundary: usize,
    /// The indentation of the last token's line.
    indent: u32,
    /// Where the last token ends.
    last_end: usize,
    lexer: Option<Lexer<'a>>,
    mode: ModeId,
    classes: Vec<u32>,
    pub(super) meter: Meter,
}

impl<'a> Tokens<'a> {
    /// Starts at the offset `at`, on a line that is indented by `indent`.
    pub(super) fn new(
        terminals: Terminals<'a>,
        source: &'a dyn Source,
        at: usize,
        indent: u32,
        boundary: usize,
    ) -> Self {
        let (scanner, text) = (
            terminals.tables.scanner.as_deref(),
            source.content().bytes().map(Text::whole),
        );
        Self {
            terminals,
            source,
            at,
            boundary,
            indent,
            last_end: at,
            lexer: scanner
                .zip(text)
                .map(|(scanner, text)| Lexer::new(scanner, text, false)),
            mode: ModeId::FIRST,
            classes: Vec::new(),
            meter: Meter::new(Limits::new()),
        }
    }

    /// The end of the lexer's longest match here, and its terminal unless it is a skip. Returns
    /// `None` if the grammar has no lexer.
    fn scanned(&mut self) -> Option<(usize, Option<TerminalId>)> {
        let (lexer, terminals) = (self.lexer.as_mut()?, self.terminals);
        let scanner = lexer.scanner;
        let is_keyword = |pattern: PatternId| terminals.has(pattern.into(), Role::Keyword);
        let found = lexer.best_match(self.at, self.mode, &is_keyword, &mut self.meter);
        let Some((pattern, end)) = found else {
            let next = lexer.text.class_at(&scanner.conditions.alphabet, self.at);
            return next.map(|(_, end)| (end, Some(UNKNOWN)));
        };
        let is_line_break = scanner
            .indentation
            .as_ref()
            .is_some_and(|own| own.line_break == pattern);
        if is_line_break || scanner.is_skip(pattern, self.mode) {
            return Some((end, None));
        }
        // Only the rules know which mode follows. A mark such as a quote most likely changes it.
        let modes = scanner
            .lexemes_of(pattern)
            .map(|lexeme| scanner.lexeme(lexeme).mode);
        let changes = !terminals.has(pattern.into(), Role::Variable) && !is_keyword(pattern);
        self.mode = modes
            .min_by_key(|&mode| (mode == self.mode) == changes)
            .unwrap_or(self.mode);
        Some((end, Some(pattern.into())))
    }

    /// Without a lexer, a token is a word or one other symbol, and white space is a skip.
    fn unscanned(&mut self, bytes: Option<&[u8]>) -> (usize, Option<TerminalId>) {
        self.classes.clear();
        let alphabet = &self.terminals.tables.alphabet;
        let end = self.source.read(alphabet, self.at, &mut self.classes);
        let class = self.classes.iter().find(|&&class| class != 0);
        let terminal = class.map_or(UNKNOWN, |&class| TerminalId(class));
        match bytes {
            Some(bytes) if bytes[self.at].is_ascii_whitespace() => (end, None),
            Some(bytes) if is_in_word(bytes[self.at]) => {
                let rest = bytes[end..].iter().take_while(|&&byte| is_in_word(byte));
                (end + rest.count(), Some(terminal))
            }
            _ => (end, Some(terminal)),
        }
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let content: Content<'_> = self.source.content();
        while self.at < content.len() {
            let start = self.at;
            let (end, terminal) = self
                .scanned()
                .unwrap_or_else(|| self.unscanned(content.bytes()));
            let stop = if start < self.boundary {
                self.boundary
            } else {
                end
            };
            self.at = end.min(stop);
            self.meter.spend(self.at - start);
            let Some(terminal) = terminal else { continue };
            let gap = content
                .bytes()
                .map_or(&[][..], |bytes| &bytes[self.last_end..start]);
            let line_break = gap.iter().rposition(|&byte| byte == b'\n');
            let line = line_break
                .map(|at| at + 1)
                .or((self.last_end == 0).then_some(0));
            if let Some(line) = line {
                self.indent = indentation(&gap[line..]);
            }
            self.last_end = self.at;
            return Some(Token {
                start,
                end: self.at,
                terminal,
                indent: self.indent,
                starts_line: line.is_some(),
            });
        }
        None
    }
}

/// The width of the white space that `line` starts with.
fn indentation(line: &[u8]) -> u32 {
    let blanks = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks.fold(0_u32, |width, &byte| {
        width.saturating_add(if byte == b'\t' {
            TAB_WIDTH - width % TAB_WIDTH
        } else {
            1
        })
    })
}
