//! Strings, classes and code points, with and without backslash escapes.

use crate::syntax::readers::cursor::Cursor;
use crate::syntax::{ExprKind, Member, Problem, Written};

/// `#xN`, or with a capital `X`.
pub(super) fn code_point(cursor: &mut Cursor<'_>) -> Option<u32> {
    let mut ahead = *cursor;
    if !ahead.eat("#x") && !ahead.eat("#X") {
        return None;
    }
    let value = ahead.number(16)?;
    *cursor = ahead;
    Some(value)
}

/// What follows a backslash.
fn escape(cursor: &mut Cursor<'_>) -> Result<char, Problem> {
    let before = *cursor;
    let character = match cursor.bump() {
        Some('u') if cursor.eat("{") => cursor
            .number(16)
            .filter(|_| cursor.peek() == Some('}'))
            .and_then(char::from_u32),
        Some('x') => cursor.hex(2).and_then(char::from_u32),
        Some('u') => cursor.hex(4).and_then(char::from_u32),
        Some('U') => cursor.hex(8).and_then(char::from_u32),
        Some(letter) if let Some(index) = "0abtnvfr".find(letter) => {
            "\0\x07\x08\t\n\x0B\x0C\r".chars().nth(index)
        }
        other => other.filter(|&itself| itself.is_ascii_punctuation() || itself == ' '),
    };
    if before.rest().starts_with("u{") {
        cursor.bump();
    }
    character.ok_or_else(|| before.expected("an escape such as `n` or `x41` after this backslash"))
}

/// The string whose opening `quote` is at `cursor`.
pub(super) fn string(
    cursor: &mut Cursor<'_>,
    quote: char,
    has_escapes: bool,
) -> Result<String, Problem> {
    if !has_escapes || quote == '`' {
        return cursor.enclosed(quote).map(str::to_owned);
    }
    let (opener, mut text) = (*cursor, String::new());
    cursor.bump();
    loop {
        match cursor.bump() {
            None | Some('\n') => return Err(opener.unclosed()),
            Some('\\') => text.push(escape(cursor)?),
            Some(character) if character == quote => return Ok(text),
            Some(character) => text.push(character),
        }
    }
}

pub(super) fn class(cursor: &mut Cursor<'_>, has_escapes: bool) -> Result<ExprKind, Problem> {
    let inside = super::brackets::inside(*cursor).unwrap_or_default();
    if has_escapes
        && ["\\d", "\\w", "\\s", "\\p{"]
            .iter()
            .any(|shorthand| inside.replace("\\\\", "").contains(shorthand))
    {
        return Ok(ExprKind::Regex(format!("[{}]", cursor.enclosed(']')?)));
    }
    cursor.class(|cursor| {
        if let Some(value) = code_point(cursor) {
            return Ok(Some((value, Written::Number)));
        }
        Ok(match cursor.bump() {
            None | Some('\n') => None,
            Some('\\') if has_escapes => Some((escape(cursor)?.into(), Written::Char)),
            Some(character) => Some((character.into(), Written::Char)),
        })
    })
}

/// The value of a terminal that is one character.
pub(super) fn single(kind: &ExprKind) -> Option<(u32, Written)> {
    match kind {
        ExprKind::Text { text, .. } if text.chars().count() == 1 => {
            text.chars().next().map(|only| (only.into(), Written::Char))
        }
        ExprKind::Class {
            members,
            is_negated: false,
        } => match members[..] {
            [
                Member::Range {
                    first,
                    last,
                    written,
                },
            ] if first == last => Some((first, written)),
            _ => None,
        },
        _ => None,
    }
}
