//! Rust's tokens from text, for reading the macro's notation at run time without `syn`.

use super::tokens::Token;
use crate::mistakes::{Mistake, Problem};
use crate::readers::cursor::Cursor;

pub(in crate::readers) fn tokens(mut cursor: Cursor<'_>) -> Result<Vec<(usize, Token)>, Problem> {
    let mut tokens = Vec::new();
    loop {
        cursor.skip_blanks();
        let at = cursor.at;
        let Some(first) = cursor.peek() else {
            return Ok(tokens);
        };
        let token = match first {
            '/' if cursor.nested_comment("/*", "*/")?.is_some() => continue,
            '/' if cursor.eat("//") => {
                cursor.take_line();
                continue;
            }
            '0'..='9' => number(&mut cursor)?,
            _ if let Some(literal) = literal(&mut cursor)? => literal,
            _ if is_in_name(first) => {
                cursor.eat("r#");
                Token::Name(cursor.take_while(is_in_name).to_owned())
            }
            _ if let Some(mark) = Token::LONG_MARKS.into_iter().find(|mark| cursor.eat(mark)) => {
                Token::Mark(mark.to_owned())
            }
            _ if first.is_ascii_punctuation() && cursor.bump().is_some() => {
                Token::Mark(first.into())
            }
            _ => return Err(cursor.expected("a rule name, a literal, a class or an operator")),
        };
        tokens.push((at, token));
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn number(cursor: &mut Cursor<'_>) -> Result<Token, Problem> {
    let start = *cursor;
    let radix = [("0x", 16), ("0o", 8), ("0b", 2)]
        .into_iter()
        .find(|(lead, _)| cursor.eat(lead))
        .map_or(10, |(_, radix)| radix);
    let digits = cursor
        .take_while(|character| character.is_digit(radix) || character == '_')
        .replace('_', "");
    let value = Cursor::new(&digits)
        .number(radix)
        .ok_or_else(|| cursor.expected("a digit"))?;
    // As in Rust, a suffix such as `u8` is part of the number.
    cursor.take_while(is_in_name);
    Ok(Token::Number {
        value,
        spelling: cursor.since(start).to_owned(),
    })
}

/// A string, character or byte literal, if one starts here.
fn literal(cursor: &mut Cursor<'_>) -> Result<Option<Token>, Problem> {
    let mut ahead = *cursor;
    let is_bytes = ahead.eat("b");
    let hashes = ahead
        .eat("r")
        .then(|| ahead.take_while(|character| character == '#'));
    let opener = ahead;
    let Some(quote) = ahead
        .bump()
        .filter(|&quote| quote == '"' || (quote == '\'' && hashes.is_none()))
    else {
        return Ok(None);
    };
    *cursor = ahead;
    let closer = format!("{quote}{}", hashes.unwrap_or_default());
    let mut text = String::new();
    while !cursor.eat(&closer) {
        match cursor.bump().ok_or_else(|| opener.unclosed())? {
            '\\' if hashes.is_none() => text.extend(escape(cursor, is_bytes)?),
            character if is_bytes && !character.is_ascii() => {
                return Err(Mistake::NotAscii.at(opener.at));
            }
            character => text.push(character),
        }
    }
    let bytes: Vec<u8> = text
        .chars()
        .map(|character| character as u8)
        .collect::<Vec<_>>();
    let suffix = cursor.take_while(is_in_name).to_owned();
    Ok(Some(match (quote, is_bytes, text.chars().next()) {
        ('"', true, _) => Token::Bytes { bytes, suffix },
        ('"', false, _) => Token::Text {
            text,
            suffix,
            is_raw: hashes.is_some(),
        },
        (_, true, _) if bytes.len() == 1 => Token::byte(bytes[0], &suffix),
        (_, false, Some(character)) if bytes.len() == 1 => Token::char(character, &suffix),
        _ => return Err(Mistake::LongChar.at(opener.at)),
    }))
}

/// What follows a backslash. A line break stands for nothing.
fn escape(cursor: &mut Cursor<'_>, is_bytes: bool) -> Result<Option<char>, Problem> {
    let at = cursor.at - 1;
    let character = match cursor.bump() {
        Some('\n') => {
            cursor.skip_blanks();
            return Ok(None);
        }
        Some('n') => Some('\n'),
        Some('r') => Some('\r'),
        Some('t') => Some('\t'),
        Some('0') => Some('\0'),
        Some('x') => cursor
            .hex(2)
            .and_then(char::from_u32)
            .filter(|character| is_bytes || character.is_ascii()),
        Some('u') if !is_bytes && cursor.eat("{") => {
            let digits = cursor
                .take_while(|digit| digit.is_ascii_hexdigit() || digit == '_')
                .replace('_', "");
            let is_closed = cursor.eat("}");
            Cursor::new(&digits)
                .number(16)
                .filter(|_| is_closed)
                .and_then(char::from_u32)
        }
        other => other.filter(|itself| matches!(itself, '\\' | '"' | '\'')),
    };
    character.map(Some).ok_or(Mistake::BadEscape.at(at))
}
