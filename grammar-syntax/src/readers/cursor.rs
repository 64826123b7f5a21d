//! A place in a file's text, and the scanning that the readers share.

use grammar_support::quoting::FoundChar;

use crate::expr::{ExprKind, Member, Written};
use crate::mistakes::{Mistake, Problem};
use crate::pieces::Piece;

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
        let character = self.peek()?;
        self.at += character.len_utf8();
        Some(character)
    }

    pub(super) fn eat(&mut self, expected: &str) -> bool {
        let is_there = self.rest().starts_with(expected);
        if is_there {
            self.at += expected.len();
        }
        is_there
    }

    pub(super) fn take_while(&mut self, mut is_taken: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest();
        // Every caller's test has a type of its own, and would get a copy of the search.
        let is_taken: &mut dyn FnMut(char) -> bool = &mut is_taken;
        let len = rest.len() - rest.trim_start_matches(is_taken).len();
        self.at += len;
        &rest[..len]
    }

    /// Reads up to the line break, and leaves that unread.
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

    /// Reads a number. One that is too large saturates, so that a limit can refuse it.
    pub(super) fn number(&mut self, radix: u32) -> Option<u32> {
        let digits = self.take_while(|character| character.is_digit(radix));
        (!digits.is_empty()).then(|| u32::from_str_radix(digits, radix).unwrap_or(u32::MAX))
    }

    /// Reads exactly `len` hexadecimal digits.
    pub(super) fn hex(&mut self, len: usize) -> Option<u32> {
        let digits = self
            .rest()
            .get(..len)
            .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        self.at += len;
        u32::from_str_radix(digits, 16).ok()
    }

    /// Reads from the opening character here to `closer` on the same line, and returns what is
    /// between them. There are no escapes.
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
            .ok_or(Mistake::UnclosedComment.at(at))?;
        self.at += inside.len() + closer.len();
        Ok(Some(inside))
    }

    /// Like [`comment`](Self::comment), for one that may have others inside it.
    pub(super) fn nested_comment(
        &mut self,
        opener: &str,
        closer: &str,
    ) -> Result<Option<&'a str>, Problem> {
        let start = *self;
        if !self.eat(opener) {
            return Ok(None);
        }
        let mut depth = 1_usize;
        while depth > 0 {
            if self.eat(closer) {
                depth -= 1;
            } else if self.eat(opener) {
                depth += 1;
            } else if self.bump().is_none() {
                return Err(Mistake::UnclosedComment.at(start.at));
            }
        }
        Ok(Some(
            &self.text[start.at + opener.len()..self.at - closer.len()],
        ))
    }

    /// What has been read since `start`.
    pub(super) fn since(&self, start: Self) -> &'a str {
        &self.text[start.at..self.at]
    }

    /// A place in the same text.
    pub(super) fn moved_to(self, at: usize) -> Self {
        Self { at, ..self }
    }

    /// The text before this place on its line. Of a long line it is only the nearest part.
    pub(super) fn line_before(&self) -> &'a str {
        let from = self.text.floor_char_boundary(self.at.saturating_sub(200));
        self.text[from..self.at]
            .rsplit('\n')
            .next()
            .unwrap_or_default()
    }

    /// The text after this place on its line. Of a long line it is only the nearest part.
    pub(super) fn line_after(&self) -> &'a str {
        let near = &self.rest()[..self.rest().floor_char_boundary(400)];
        near.split('\n').next().unwrap_or_default()
    }

    /// The character before this place.
    pub(super) fn previous(&self) -> Option<char> {
        self.text[..self.at].chars().next_back()
    }

    /// `|`, `(`, `)`, `*`, `+` or `?`, if one is here.
    pub(super) fn operator(&mut self) -> Option<Piece> {
        let piece = common_operator(self.peek()?)?;
        self.bump();
        Some(piece)
    }

    /// Reads a class such as `[^a-z_]`. `symbol` reads one of its symbols, or gives `None` if the
    /// class cannot go on. One of the `links` joins the ends of a range. A `-` at either end of the
    /// class stands for itself.
    pub(super) fn class(
        &mut self,
        links: &[&str],
        symbol: impl Fn(&mut Self) -> Result<Option<(u32, Written)>, Problem>,
    ) -> Result<ExprKind, Problem> {
        let opener = *self;
        self.bump();
        let (mut members, is_negated) = (Vec::new(), self.eat("^"));
        let next = |cursor: &mut Self| symbol(cursor)?.ok_or_else(|| opener.unclosed());
        while !self.eat("]") {
            let (at, (first, written)) = (self.at, next(self)?);
            let is_link = |link: &&&str| {
                let after = self.rest().strip_prefix(**link);
                after.is_some_and(|after| !after.starts_with(']'))
            };
            let (last, written) = if let Some(link) = links.iter().find(is_link) {
                self.at += link.len();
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

    /// The error for a bracket or a quote here that has no partner.
    pub(super) fn unclosed(mut self) -> Problem {
        let (at, opener) = (self.at, self.bump().unwrap_or_default());
        let mut line = self;
        match line.take_line().find(is_typographic) {
            Some(quote) if matches!(opener, '"' | '\'') => Self {
                at: self.at + quote,
                ..self
            }
            .expected("a closing quote"),
            _ => Mistake::Unclosed { opener }.at(at),
        }
    }

    pub(super) fn expected(&self, wanted: &'static str) -> Problem {
        let found = match self.peek() {
            Some(quote) if is_typographic(quote) => {
                return Mistake::TypographicQuote {
                    quote,
                    code: quote.into(),
                }
                .at(self.at);
            }
            Some('\n') => "the end of the line".to_owned(),
            Some(found) => FoundChar(found).to_string(),
            None => "the end of the file".to_owned(),
        };
        Mistake::Expected { wanted, found }.at(self.at)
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
