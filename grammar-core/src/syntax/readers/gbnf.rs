//! GBNF, as llama.cpp reads it. A line break ends a rule, except in brackets or after `::=` or `|`.

use super::cursor::Cursor;
use crate::syntax::assemble::{Count, Piece, Pieces};
use crate::syntax::{ExprKind, Problem, Written};

pub(super) fn cut(mut cursor: Cursor<'_>) -> Result<Pieces, Problem> {
    let (mut pieces, mut depth) = (Pieces::new(), 0_usize);
    loop {
        cursor.skip_blanks_in_line();
        let at = cursor.at;
        let Some(first) = cursor.peek() else {
            return Ok(pieces);
        };
        let piece = match first {
            '#' => {
                cursor.take_line();
                continue;
            }
            _ if cursor.eat("\n") => {
                if depth > 0 || matches!(pieces.last(), Some((_, Piece::Define | Piece::Bar))) {
                    continue;
                }
                Piece::End
            }
            '"' => Piece::Atom(literal(&mut cursor)?),
            '[' => Piece::Atom(cursor.class(symbol)?),
            '{' => Piece::Postfix(count(&mut cursor)?),
            '<' | '!' => {
                return Err(Problem::new(
                    at,
                    "this matches a token of a language model, which has no meaning without that model's vocabulary",
                ));
            }
            _ if cursor.eat(".") => Piece::Atom(ExprKind::Class {
                members: Vec::new(),
                is_negated: true,
            }),
            _ if cursor.eat("::=") => Piece::Define,
            _ if let Some(operator) = cursor.operator() => operator,
            _ if is_in_name(first) => Piece::Name(cursor.take_while(is_in_name).to_owned()),
            _ => return Err(cursor.expected("a rule name, a literal, a class or an operator")),
        };
        depth = (depth + usize::from(first == '(')).saturating_sub(usize::from(first == ')'));
        pieces.push((at, piece));
    }
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '-' | '_')
}

/// One character of a literal or a class.
fn symbol(cursor: &mut Cursor<'_>) -> Result<(u32, Written), Problem> {
    if !cursor.eat("\\") {
        return Ok((cursor.bump().unwrap_or_default().into(), Written::Char));
    }
    let before = *cursor;
    let digits = match cursor.bump() {
        Some('x') => 2,
        Some('u') => 4,
        Some('U') => 8,
        Some('t') => return Ok(('\t'.into(), Written::Char)),
        Some('r') => return Ok(('\r'.into(), Written::Char)),
        Some('n') => return Ok(('\n'.into(), Written::Char)),
        Some(itself @ ('\\' | '"' | '[' | ']' | '-')) => return Ok((itself.into(), Written::Char)),
        _ => return Err(before.expected("one of `x u U t r n \\ \" [ ] -` after a backslash")),
    };
    let value = cursor.hex(digits).ok_or_else(|| {
        Problem::new(
            before.at,
            format!("expected {digits} hexadecimal digits after this"),
        )
    })?;
    Ok((
        value,
        if digits == 2 {
            Written::Number
        } else {
            Written::Char
        },
    ))
}

/// `\xFF` is a value, as in a class, so that a byte grammar can name any byte.
fn literal(cursor: &mut Cursor<'_>) -> Result<ExprKind, Problem> {
    let opener = *cursor;
    cursor.bump();
    let (mut parts, mut text) = (Vec::new(), String::new());
    while !cursor.eat("\"") {
        cursor.peek().ok_or_else(|| opener.unclosed())?;
        let (at, (value, written)) = (cursor.at, symbol(cursor)?);
        match char::from_u32(value)
            .filter(|character| character.is_ascii() || written == Written::Char)
        {
            Some('\n')
                if cursor.at == at + 1
                    && cursor
                        .rest()
                        .lines()
                        .next()
                        .is_some_and(|line| line.contains("::=")) =>
            {
                return Err(opener.unclosed());
            }
            Some(character) => text.push(character),
            None => parts.extend(
                [
                    ExprKind::text(std::mem::take(&mut text)),
                    ExprKind::numbers(value, value),
                ]
                .map(|part| part.at(at)),
            ),
        }
    }
    if parts.is_empty() {
        return Ok(ExprKind::text(text));
    }
    parts.push(ExprKind::text(text).at(opener.at));
    Ok(ExprKind::Sequence(parts))
}

/// `{m}`, `{m,}` or `{m,n}`.
fn count(cursor: &mut Cursor<'_>) -> Result<Count, Problem> {
    let padded_number = |cursor: &mut Cursor<'_>| {
        cursor.skip_blanks();
        cursor.number(10).inspect(|_| _ = cursor.skip_blanks())
    };
    cursor.bump();
    let min = padded_number(cursor).ok_or_else(|| cursor.expected("a number"))?;
    let max = if cursor.eat(",") {
        padded_number(cursor)
    } else {
        Some(min)
    };
    if cursor.eat("}") {
        Ok((min, max))
    } else {
        Err(cursor.expected("`}`"))
    }
}
