//! GBNF, as llama.cpp reads it. A line break ends a rule, except in brackets or beside `::=` or
//! `|`.

use super::cursor::Cursor;
use super::literal::Literal;
use crate::expr::{ExprKind, Written};
use crate::mistakes::{Mistake, Problem};
use crate::pieces::{Count, Piece, Pieces};

/// Cuts a file into pieces. `returns` are the offsets of the line breaks that a literal or a class
/// holds as `\r`.
pub(super) fn cut(mut cursor: Cursor<'_>, returns: &[usize]) -> Result<Pieces, Problem> {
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
                if depth > 0
                    || matches!(
                        pieces.last(),
                        Some((_, Piece::Define | Piece::Bar | Piece::End))
                    )
                {
                    continue;
                }
                Piece::End
            }
            '"' => Piece::Atom(literal(&mut cursor, returns)?),
            '[' => match cursor.class(&["-"], |cursor| symbol(cursor, returns))? {
                // llama.cpp adds nothing to the rule for a class with no members.
                ExprKind::Class { members, .. } if members.is_empty() => {
                    Piece::Atom(ExprKind::text(""))
                }
                class => Piece::Atom(class),
            },
            '{' => Piece::Postfix(count(&mut cursor)?),
            '<' | '!' => return Err(Mistake::ModelToken.at(at)),
            _ if cursor.eat(".") => Piece::Atom(ExprKind::Class {
                members: Vec::new(),
                is_negated: true,
            }),
            _ if cursor.eat("::=") => Piece::Define,
            _ if let Some(operator) = cursor.operator() => operator,
            _ if is_in_name(first) => Piece::Name(cursor.take_while(is_in_name).to_owned()),
            _ => return Err(cursor.expected("a rule name, a literal, a class or an operator")),
        };
        if matches!(piece, Piece::Bar)
            && pieces
                .pop_if(|(_, last)| matches!(last, Piece::End))
                .is_some()
        {
            refuse_leading_bar(&pieces, cursor)?;
        }
        depth = (depth + usize::from(first == '(')).saturating_sub(usize::from(first == ')'));
        pieces.push((at, piece));
    }
}

/// Refuses a rule with a bar before its first alternative and another at the start of a line.
/// llama.cpp takes the first for an empty alternative and refuses the second. So such a rule was
/// not written for it, and its first bar may be only layout.
fn refuse_leading_bar(pieces: &Pieces, cursor: Cursor<'_>) -> Result<(), Problem> {
    let mut bars_and_signs = pieces
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, (_, piece))| matches!(piece, Piece::Bar | Piece::Define));
    match (bars_and_signs.next(), bars_and_signs.next()) {
        (Some((bar, &(at, Piece::Bar))), Some((sign, (_, Piece::Define))))
            if sign + 1 == bar && cursor.moved_to(at).starts_line() =>
        {
            let mistake = Mistake::Doubtful {
                form: "`|`".into(),
                one: "the empty string",
                other: "mere layout",
                choice: "write `\"\"` for a blank alternative, or leave the leading bar out",
            };
            Err(mistake.at(at))
        }
        _ => Ok(()),
    }
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '-' | '_')
}

/// One character of a literal or a class. A line break is one too, unless a rule starts after it,
/// which shows that the closing sign is missing.
fn symbol(cursor: &mut Cursor<'_>, returns: &[usize]) -> Result<Option<(u32, Written)>, Problem> {
    let at = cursor.at;
    let character = match cursor.bump() {
        Some('\\') => return escape(cursor).map(Some),
        Some('\n') if returns.binary_search(&at).is_ok() => Some('\r'),
        Some('\n')
            if cursor
                .rest()
                .lines()
                .next()
                .is_some_and(|line| line.contains("::=")) =>
        {
            None
        }
        other => other,
    };
    Ok(character.map(|character| (character.into(), Written::Char)))
}

/// What follows a backslash.
fn escape(cursor: &mut Cursor<'_>) -> Result<(u32, Written), Problem> {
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
    let value = cursor
        .hex(digits)
        .ok_or(Mistake::FewHexDigits { digits }.at(before.at))?;
    Ok((
        value,
        if digits == 2 {
            Written::Number
        } else {
            Written::Char
        },
    ))
}

/// Reads a string. In it `\xFF` is a value, as in a class, so that a byte grammar can name any
/// byte.
fn literal(cursor: &mut Cursor<'_>, returns: &[usize]) -> Result<ExprKind, Problem> {
    let opener = *cursor;
    cursor.bump();
    let mut literal = Literal::default();
    while !cursor.eat("\"") {
        literal.push(symbol(cursor, returns)?.ok_or_else(|| opener.unclosed())?);
    }
    Ok(literal.into_atom(opener.at))
}

/// `{m}`, `{m,}` or `{m,n}`.
fn count(cursor: &mut Cursor<'_>) -> Result<Count, Problem> {
    let padded_number = |cursor: &mut Cursor<'_>| {
        cursor.skip_blanks();
        let number = cursor.number(10)?;
        cursor.skip_blanks();
        Some(number)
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
