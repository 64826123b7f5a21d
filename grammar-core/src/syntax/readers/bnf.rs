//! BNF with names in angle brackets.
//!
//! A file that quotes its terminals may also use `( )`, `[ ]`, `{ }`, `*`, `+` and `?`. In a file
//! with no quotes, as in the ALGOL 60 report, everything but names and `|` is a terminal.

use super::cursor::{Cursor, is_blank, is_typographic};
use crate::syntax::assemble::{Piece, Pieces};
use crate::syntax::{ExprKind, Problem};

/// Whether more rules are named in angle brackets than not.
pub(super) fn has_angle_brackets(text: &str) -> bool {
    let (mut bracketed, mut all) = (0, 0);
    for (at, _) in text.match_indices("::=") {
        bracketed += usize::from(text[..at].trim_end_matches(is_blank).ends_with('>'));
        all += 1;
    }
    2 * bracketed > all
}

/// Without quotes, `;` and `#` could be terminals, so they start a comment only at a line's start.
fn skip_comment(cursor: &mut Cursor<'_>, is_quoted: bool) -> Result<bool, Problem> {
    if !is_quoted && !cursor.starts_line() {
        return Ok(false);
    }
    if [";", "#", "//"].iter().any(|lead| cursor.eat(lead)) {
        cursor.take_line();
        return Ok(true);
    }
    Ok(cursor.comment("/*", "*/")?.is_some() || cursor.comment("(*", "*)")?.is_some())
}

pub(super) fn cut(cursor: Cursor<'_>) -> Result<Pieces, Problem> {
    let bare = cut_as(cursor, false);
    let is_quote = |character: char| matches!(character, '"' | '\'') || is_typographic(character);
    let has_quote = |(_, piece): &(usize, Piece)| matches!(piece, Piece::Atom(ExprKind::Text { text, .. }) if text.contains(is_quote));
    let is_bracket = |piece: &Piece| matches!(piece, Piece::Atom(ExprKind::Text { text, .. }) if text.contains(['[', ']', '{', '}']));
    match bare {
        Ok(pieces) if !pieces.iter().any(has_quote) => match pieces.iter().find(|(_, piece)| is_bracket(piece)) {
            Some(&(at, _)) => cut_as(cursor, true).map_err(|_| Problem::new(at, "this bracket could be a terminal or an operator\nhelp: put the file's terminals in quotes")),
            None => Ok(pieces),
        },
        _ => cut_as(cursor, true),
    }
}

fn cut_as(mut cursor: Cursor<'_>, is_quoted: bool) -> Result<Pieces, Problem> {
    let mut pieces = Pieces::new();
    loop {
        cursor.skip_blanks();
        let at = cursor.at;
        let Some(first) = cursor.peek() else {
            return Ok(pieces);
        };
        let piece = match first {
            _ if skip_comment(&mut cursor, is_quoted)? => continue,
            '<' if is_quoted || cursor.rest()[1..].starts_with(char::is_alphanumeric) => {
                Piece::Name(
                    cursor
                        .enclosed('>')?
                        .split(is_blank)
                        .filter(|word| !word.is_empty())
                        .collect::<Vec<_>>()
                        .join(" "),
                )
            }
            _ if cursor.eat("::=") => Piece::Define,
            _ if cursor.eat("|") => Piece::Bar,
            _ if cursor.eat("ε") => Piece::Atom(ExprKind::text("")),
            _ if !is_quoted => {
                cursor.bump();
                let rest = cursor.take_while(|character| {
                    !is_blank(character) && !matches!(character, '<' | '|')
                });
                Piece::Atom(ExprKind::text(format!("{first}{rest}")))
            }
            '"' | '\'' => Piece::Atom(ExprKind::text(cursor.enclosed(first)?)),
            '[' | '{' if cursor.bump().is_some() => Piece::Open(first),
            ']' | '}' if cursor.bump().is_some() => Piece::Close(first),
            _ => cursor
                .operator()
                .ok_or_else(|| cursor.expected("a `<name>`, a quoted terminal or an operator"))?,
        };
        pieces.push((at, piece));
    }
}
