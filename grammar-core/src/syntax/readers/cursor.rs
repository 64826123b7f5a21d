//! A place in a file's text, and the scanning that the readers share.

use crate::runtime::quoting::Char;
use crate::syntax::assemble::Piece;
use crate::syntax::{ExprKind, Member, Problem, Written};

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    pub(super) at: usize,
}

/// White space, and the invisible characters that come with text copied from a page.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn bump(&mut self) -> Option<char> {
        self.peek()
            .inspect(|character| self.at += character.len_utf8())
    }

    pub(super) fn eat(&mut self, expected: &str) -> bool {
        let is_there = self.rest().starts_with(expected);
        self.at += if is_there { expected.len() } else { 0 };
        is_there
    }

    pub(super) fn take_while(&mut self, mut is_taken: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = rest
            .find(|character| !is_taken(character))
            .unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    /// Up to the line break, which stays.
    pub(super) fn take_line(&mut self) -> &'a str {
        self.take_while(|character| character != '\n')
    }

    pub(super) fn skip_blanks(&mut self) -> &'a str {
        self.take_while(is_blank)
    }

    pub(super) fn skip_blanks_in_line(&mut self) {
        self.take_while(|character| character != '\n' && is_blank(character));
    }

    pub(super) fn starts_line(&self) -> bool {
        self.text[..self.at]
            .chars()
            .rev()
            .find(|&character| character == '\n' || !is_blank(character))
            .is_none_or(|last| last == '\n')
    }

    /// Saturates, so that a limit can refuse it.
    pub(super) fn number(&mut self, radix: u32) -> Option<u32> {
        let digits = self.take_while(|character| character.is_digit(radix));
        (!digits.is_empty()).then(|| u32::from_str_radix(digits, radix).unwrap_or(u32::MAX))
    }

    /// Exactly `len` hexadecimal digits.
    pub(super) fn hex(&mut self, len: usize) -> Option<u32> {
        let digits = self
            .rest()
            .get(..len)
            .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        self.at += len;
        u32::from_str_radix(digits, 16).ok()
    }

    /// From the opening character here to `closer` on the same line, with no escapes.
    pub(super) fn enclosed(&mut self, closer: char) -> Result<&'a str, Problem> {
        let opener = *self;
        self.bump();
        let inside = self.take_while(|character| character != closer && character != '\n');
        if self.bump() == Some(closer) {
            Ok(inside)
        } else {
            Err(opener.unclosed())
        }
    }

    /// A `/* */` comment or the like, if one starts here.
    pub(super) fn comment(
        &mut self,
        opener: &str,
        closer: &str,
    ) -> Result<Option<&'a str>, Problem> {
        let at = self.at;
        if !self.eat(opener) {
            return Ok(None);
        }
        let (inside, _) = self
            .rest()
            .split_once(closer)
            .ok_or_else(|| Problem::new(at, "this comment is never closed"))?;
        self.at += inside.len() + closer.len();
        Ok(Some(inside))
    }

    /// `|`, `(`, `)`, `*`, `+` or `?`, if one is here.
    pub(super) fn operator(&mut self) -> Option<Piece> {
        let piece = common_operator(self.peek()?)?;
        self.bump();
        Some(piece)
    }

    /// A class such as `[^a-z_]`, whose symbols `symbol` reads. A `-` at either end is itself.
    pub(super) fn class(
        &mut self,
        symbol: impl Fn(&mut Self) -> Result<(u32, Written), Problem>,
    ) -> Result<ExprKind, Problem> {
        let opener = *self;
        self.bump();
        let (mut members, is_negated) = (Vec::new(), self.eat("^"));
        let next = |cursor: &mut Self| {
            if matches!(cursor.peek(), None | Some('\n')) {
                Err(opener.unclosed())
            } else {
                symbol(cursor)
            }
        };
        while !self.eat("]") {
            let (at, (first, written)) = (self.at, next(self)?);
            let (last, written) = if !self.rest().starts_with("-]") && self.eat("-") {
                next(self)?
            } else {
                (first, written)
            };
            members.push(Member::range(at, first, last, written)?);
        }
        Ok(ExprKind::Class {
            members,
            is_negated,
        })
    }

    /// The bracket or quote here has no partner.
    pub(super) fn unclosed(mut self) -> Problem {
        let (at, opener) = (self.at, self.bump().unwrap_or_default());
        let mut line = self;
        match line.take_line().find(is_typographic) {
            Some(quote) if matches!(opener, '"' | '\'') => Self {
                at: self.at + quote,
                ..self
            }
            .expected("a closing quote"),
            _ => Problem::new(at, format!("this `{opener}` is never closed")),
        }
    }

    pub(super) fn expected(&self, wanted: &str) -> Problem {
        let message = match self.peek() {
            Some(quote) if is_typographic(quote) => {
                format!(
                    "found the typographic quote `{quote}` (U+{:04X})\nhelp: write a straight quote; word processors and web pages curl them",
                    u32::from(quote)
                )
            }
            Some('\n') => format!("expected {wanted}, found the end of the line"),
            Some(found) => format!("expected {wanted}, found {}", Char(found)),
            None => format!("expected {wanted}, found the end of the file"),
        };
        Problem::new(self.at, message)
    }
}

pub(super) fn is_typographic(character: char) -> bool {
    matches!(character, '‘'..='‟' | '«' | '»' | '′' | '″')
}

pub(super) fn common_operator(character: char) -> Option<Piece> {
    Some(match character {
        '|' => Piece::Bar,
        '(' => Piece::Open('('),
        ')' => Piece::Close(')'),
        '*' => Piece::Postfix((0, None)),
        '+' => Piece::Postfix((1, None)),
        '?' => Piece::Postfix((0, Some(1))),
        _ => return None,
    })
}
