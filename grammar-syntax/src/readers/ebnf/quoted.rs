//! Cutting a file whose terminals are in quotes.

use super::cut::Cut;
use super::doubts::{brackets, comments, quotes, signs};
use super::file::Kind;
use super::heads::tidy;
use super::ledger::Reading;
use super::{notes, strict, terminals};
use crate::expr::{ExprKind, Written};
use crate::mistakes::Problem;
use crate::notation::Notation;
use crate::pieces::{Infix, Piece};
use crate::readers::cursor::Cursor;
use crate::readers::literal::Literal;

/// How many strings in a row are looked at, to tell whether they are one.
const MOST_TOUCHING_STRINGS: usize = 32;

struct Cutter<'a, 'b, 'c> {
    cut: &'c mut Cut<'a, 'b>,
    has_escapes: bool,
    /// How many of ISO's `(/` are open.
    open_slashes: usize,
}

pub(super) fn cut(cut: &mut Cut<'_, '_>, has_escapes: bool) -> Result<(), Problem> {
    let notation = cut.known.notation;
    let mut cutter = Cutter {
        cut,
        has_escapes,
        open_slashes: 0,
    };
    while let Some(first) = cutter.cut.skip_blanks() {
        let start = cutter.cut.cursor;
        if cutter.skip_comment()? {
            strict::check_comment(notation, start.rest(), start.at)?;
            cutter.cut.push_comment(start);
        } else if matches!(notation, Notation::Iso | Notation::Wirth) || !notes::skip(cutter.cut) {
            cutter.cut.check_line()?;
            let kind = match cutter.operand(first)? {
                Some(operand) => operand,
                None => cutter.operator(first)?,
            };
            cutter.cut.push(start, kind)?;
            strict::check_item(notation, &cutter.cut.items[cutter.cut.items.len() - 1])?;
        }
    }
    Ok(())
}

impl<'a> Cutter<'a, '_, '_> {
    fn is(&self, notation: Notation) -> bool {
        self.cut.known.notation == notation
    }

    /// Whether only blanks and comments come before the next rule, or the end of the line.
    fn ends_rule(&self, mut cursor: Cursor<'_>) -> bool {
        cursor.skip_blanks_in_line();
        comments::starts_comment(cursor.line_after())
            || cursor.peek().is_none_or(|next| next == '\n')
            || self.cut.known.heads.start_at(cursor)
    }

    fn skip_comment(&mut self) -> Result<bool, Problem> {
        let (start, is_w3c) = (self.cut.cursor, self.is(Notation::W3c));
        let cursor = &mut self.cut.cursor;
        if cursor.comment("/*", "*/")?.is_some() {
            return Ok(true);
        }
        if !is_w3c && start.rest().starts_with("(*") {
            if cursor.nested_comment("(*", "*)").is_err() {
                *cursor = start;
                cursor.comment("(*", "*)")?;
            }
            return Ok(true);
        }
        let is_line_comment = self.starts_line_comment()?;
        if is_line_comment {
            self.cut.cursor.take_line();
        }
        Ok(is_line_comment)
    }

    fn starts_line_comment(&mut self) -> Result<bool, Problem> {
        let (start, file) = (self.cut.cursor, self.cut.known);
        let (rest, sign) = (start.rest(), file.heads.sign);
        let is_comment = match start.peek() {
            Some('#') => {
                terminals::code_point(&mut { start }).is_none()
                    && !rest[1..].starts_with(['"', '\''])
            }
            Some(';') if sign == "=" => false,
            Some(';')
                if let Some(doubt) =
                    comments::semicolon_before_rule(file, start, self.cut.is_in_rule()) =>
            {
                self.cut.ledger.settle(doubt)? == Reading::Comment
            }
            Some(';') => !self.ends_rule(start.moved_to(start.at + 1)),
            Some('-') => rest.starts_with("--") && !rest.starts_with(sign),
            _ => rest.starts_with("//"),
        };
        if is_comment && !file.is_strict() {
            self.cut
                .ledger
                .settle_any(comments::line_comment_among_quotes(file, start))?;
        }
        Ok(is_comment)
    }

    /// A name or a terminal, if one starts here.
    fn operand(&mut self, first: char) -> Result<Option<Kind>, Problem> {
        let (start, is_w3c) = (self.cut.cursor, self.is(Notation::W3c));
        let rest = start.rest();
        let atom = match first {
            '#' if let Some(value) = terminals::code_point(&mut self.cut.cursor) => {
                ExprKind::numbers(value, value)
            }
            '#' | 'r'
                if !is_w3c
                    && rest[1..].starts_with(['"', '\''])
                    && (first == '#' || !self.cut.known.defines("r")) =>
            {
                self.cut.cursor.bump();
                terminals::regex(&mut self.cut.cursor)?
            }
            '/' if self.starts_regex()? => terminals::regex(&mut self.cut.cursor)?,
            '"' | '\'' | '`' => self.string(first)?,
            '[' if rest.starts_with("[http://") || rest.starts_with("[https://") => {
                let link = self.cut.cursor.enclosed(']')?;
                ExprKind::Prose {
                    text: link.to_owned(),
                    cited: link.split_once("#NT-").map(|(_, name)| name.to_owned()),
                }
            }
            '[' if self.starts_class()? => {
                terminals::class(&mut self.cut.cursor, self.has_escapes)?
            }
            '?' if !is_w3c && (self.cut.wants_operand() || self.is(Notation::Iso)) => {
                terminals::special(&mut self.cut.cursor)?
            }
            '<' if let Some(quote) = terminals::angled_quote(&mut self.cut.cursor) => quote,
            '<' if !is_w3c && !rest.starts_with(self.cut.known.heads.sign) => {
                let name = terminals::angled_name(&mut self.cut.cursor)?;
                return Ok(Some(Kind::Piece(Piece::Name(name))));
            }
            _ if first.is_alphabetic() || first == '_' || first == '∅' => {
                return Ok(Some(Kind::Word(self.name())));
            }
            _ => return Ok(None),
        };
        Ok(Some(atom.into()))
    }

    fn string(&mut self, quote: char) -> Result<ExprKind, Problem> {
        let (start, file, has_escapes) = (self.cut.cursor, self.cut.known, self.has_escapes);
        if self
            .cut
            .ledger
            .settle_any(quotes::three_quotes(file, start))?
            == Some(Reading::QuoteMark)
        {
            self.cut.cursor.at += 3;
            return Ok(ExprKind::text(quote));
        }
        let mut literal = Literal::default();
        terminals::string(&mut self.cut.cursor, has_escapes, &mut literal)?;
        if quote != '`'
            && self.cut.cursor.peek() == Some(quote)
            && self.has_doubled_quote(start, quote)?
        {
            while self.cut.cursor.peek() == Some(quote) {
                literal.push((quote.into(), Written::Char));
                terminals::string(&mut self.cut.cursor, has_escapes, &mut literal)?;
            }
        }
        let mut atom = literal.into_atom(start.at);
        let mut after = self.cut.cursor;
        if let ExprKind::Text { ignores_case, .. } = &mut atom
            && take_word(&mut after) == "i"
            && !file.defines("i")
        {
            (self.cut.cursor, *ignores_case) = (after, true);
        }
        Ok(atom)
    }

    /// Whether the strings that touch each other from `start` on are one.
    fn has_doubled_quote(&mut self, start: Cursor<'a>, quote: char) -> Result<bool, Problem> {
        let (mut ahead, mut has_empty_part) = (start, false);
        for _ in 0..MOST_TOUCHING_STRINGS {
            let part = ahead;
            if ahead.peek() != Some(quote) {
                break;
            }
            terminals::string(&mut ahead, self.has_escapes, &mut Literal::default())?;
            has_empty_part |= ahead.since(part).len() == 2;
        }
        let doubt =
            quotes::touching_strings(self.cut.known, start.at, ahead.since(start), has_empty_part);
        Ok(self.cut.ledger.settle(doubt)? == Reading::OneString)
    }

    fn starts_regex(&mut self) -> Result<bool, Problem> {
        let cursor = self.cut.cursor;
        if self.open_slashes > 0 && cursor.rest().starts_with("/)") {
            return Ok(false);
        }
        let doubt = signs::slash(self.cut.known, cursor, self.cut.wants_operand());
        Ok(self.cut.ledger.settle_any(doubt)? == Some(Reading::Regex))
    }

    fn starts_class(&mut self) -> Result<bool, Problem> {
        let (mut ahead, file) = (self.cut.cursor, self.cut.known);
        if file.is_strict() {
            return Ok(self.is(Notation::W3c));
        }
        let is_whole_rule = matches!(self.cut.last_piece(), Some(Piece::Define))
            && ahead.enclosed(']').is_ok()
            && (self.ends_rule(ahead) || ahead.rest().trim_start().starts_with([';', '.']));
        let doubt = brackets::square(file, self.cut.cursor, self.has_escapes, is_whole_rule);
        Ok(self.cut.ledger.settle_any(doubt)? == Some(Reading::Class))
    }

    /// A hyphen belongs to a name only inside it, so `Char-'x'` is a difference. Spaces and primes
    /// belong to it if a rule is called so.
    fn name(&mut self) -> String {
        let (start, names) = (self.cut.cursor, &self.cut.known.heads.names);
        if !self.cut.cursor.eat("∅") {
            take_word(&mut self.cut.cursor);
        }
        let mut ahead = self.cut.cursor;
        let starts_longer_name = |so_far: &str| {
            names
                .get(names.partition_point(|name| **name < *so_far))
                .is_some_and(|name| name.starts_with(so_far))
        };
        while !self.is(Notation::W3c) {
            if !ahead.eat("'") {
                ahead.skip_blanks_in_line();
                if take_word(&mut ahead).is_empty() {
                    break;
                }
            }
            let longer = tidy(ahead.since(start));
            if names.contains(&longer) || (self.is(Notation::Iso) && !longer.ends_with('\'')) {
                self.cut.cursor = ahead;
            } else if !starts_longer_name(&longer) {
                break;
            }
        }
        tidy(self.cut.cursor.since(start))
    }

    fn operator(&mut self, first: char) -> Result<Kind, Problem> {
        if let Some(bracket) = self.iso_bracket()? {
            return Ok(Kind::Piece(bracket));
        }
        let (start, sign, is_iso) = (
            self.cut.cursor,
            self.cut.known.heads.sign,
            self.is(Notation::Iso),
        );
        let ends_rule = first == '.' && self.ends_rule(start.moved_to(start.at + 1));
        let cursor = &mut self.cut.cursor;
        if cursor.eat("::=") || cursor.eat(sign) {
            return Ok(Kind::Piece(Piece::Define));
        }
        if ["...", "..", "…"].iter().any(|dots| cursor.eat(dots)) {
            return Ok(Kind::Ellipsis);
        }
        if let Some(piece) = terminals::count(cursor).or_else(|| cursor.operator()) {
            return Ok(Kind::Piece(piece));
        }
        cursor.bump();
        Ok(Kind::Piece(match first {
            ',' => return Ok(Kind::Comma),
            '[' | '{' => Piece::Open(first),
            ']' | '}' => Piece::Close(first),
            '-' => Piece::Infix(Infix::Minus),
            '/' => Piece::Bar,
            '!' if is_iso => Piece::Bar,
            ';' => Piece::End,
            '.' if ends_rule => Piece::End,
            _ if first.is_ascii_graphic() => return Err(terminals::unquoted_sign(start)),
            _ => return Err(start.expected("a rule name, a literal, a class or an operator")),
        }))
    }

    /// ISO's other spellings of `[ ]` and `{ }`.
    fn iso_bracket(&mut self) -> Result<Option<Piece>, Problem> {
        let (cursor, file) = (self.cut.cursor, self.cut.known);
        let piece = match cursor.rest().get(..2) {
            Some("(/")
                if self.is(Notation::Iso)
                    || self
                        .cut
                        .ledger
                        .settle(signs::bracket_and_slash(file, cursor))?
                        == Reading::Option =>
            {
                self.open_slashes += 1;
                Piece::Open('[')
            }
            Some("/)") if self.open_slashes > 0 => {
                self.open_slashes -= 1;
                Piece::Close(']')
            }
            Some("(:") if file.heads.sign == "=" => Piece::Open('{'),
            Some(":)") if file.heads.sign == "=" => Piece::Close('}'),
            _ => return Ok(None),
        };
        self.cut.cursor.at += 2;
        Ok(Some(piece))
    }
}

fn take_word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = *cursor;
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    while !cursor.take_while(is_in_word).is_empty()
        && cursor
            .rest()
            .strip_prefix(['-', '.'])
            .is_some_and(|after| after.starts_with(is_in_word))
    {
        cursor.bump();
    }
    cursor.since(start)
}
