//! Rust's tokens from text: all those of a `.grammar` file, and the literals in a macro.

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

impl Token {
    /// The token for a Rust literal with this `spelling`, unless it is of a kind that no grammar
    /// has, such as a float.
    pub fn of_literal(spelling: &str) -> Option<Self> {
        let spelling = spelling.replace("\r\n", "\n");
        let after_digits =
            spelling.trim_start_matches(|digit: char| digit.is_ascii_digit() || digit == '_');
        let has_exponent = after_digits.starts_with(['e', 'E']);
        let mut tokens = tokens(Cursor::new(&spelling)).ok()?;
        let (_, token) = tokens.pop()?;
        (tokens.is_empty() && !has_exponent).then_some(token)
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
            cursor.take_while(|blank| matches!(blank, ' ' | '\t' | '\n' | '\r'));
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

#[cfg(test)]
mod tests {
    use super::Token;

    #[test]
    fn a_literal_has_the_value_that_rustc_gives_it() {
        macro_rules! check {
        ($($literal:literal)*; $($bytes:literal)*) => {
            $(let Some(Token::Text { text, .. }) = Token::of_literal(stringify!($literal)) else {
                panic!("{} is a string", stringify!($literal));
            };
            assert_eq!(text, $literal);)*
            $(let (bytes, suffix) = ($bytes.to_vec(), String::new());
            assert_eq!(Token::of_literal(stringify!($bytes)), Some(Token::Bytes { bytes, suffix }));)*
        };
    }
        check!("" "é\x41B\u{1_F600}\0\t\\\"\'" r"\n" r##"a"#b"## "a\
        b"; b"\x80\xFFa\n" br"\x80");
        assert_eq!(Token::of_literal(r"'\''"), Some(Token::Char('\'')));
        assert_eq!(Token::of_literal(r"b'\xFF'"), Some(Token::Byte(0xFF)));
        assert!(matches!(
            Token::of_literal("0x1e_u8"),
            Some(Token::Number { value: 30, .. })
        ));
    }

    #[test]
    fn other_kinds_of_literal_are_no_tokens() {
        for spelling in ["1.5", "1e5", "2.", "-1", "c\"a\"", "cr\"a\""] {
            assert_eq!(Token::of_literal(spelling), None, "{spelling}");
        }
    }
}
