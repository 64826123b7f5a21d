//! NLTK's context-free grammars: a rule to a line, with quoted words.

use super::Start;
use super::cursor::Cursor;
use crate::syntax::assemble::{Piece, Pieces};
use crate::syntax::{ExprKind, Problem};

pub(super) fn cut(mut cursor: Cursor<'_>) -> Result<(Pieces, Start), Problem> {
    let (mut pieces, mut start) = (Pieces::new(), None);
    loop {
        cursor.skip_blanks_in_line();
        let at = cursor.at;
        let Some(first) = cursor.peek() else {
            return Ok((pieces, start));
        };
        let piece = match first {
            '"' | '\'' => Piece::Atom(ExprKind::text(cursor.enclosed(first)?)),
            _ if first.is_alphanumeric() || matches!(first, '_' | '/') => {
                Piece::Name(name(&mut cursor).to_owned())
            }
            _ if cursor.eat("\n") => Piece::End,
            _ if cursor.eat("|") => Piece::Bar,
            _ if cursor.eat("->") => Piece::Define,
            '#' => {
                cursor.take_line();
                continue;
            }
            _ if cursor.eat("\\") => {
                cursor.skip_blanks_in_line();
                if !cursor.eat("\n") {
                    return Err(cursor.expected("the end of the line after a backslash"));
                }
                continue;
            }
            _ if cursor.eat("%") => {
                cursor.skip_blanks_in_line();
                if !cursor.eat("start") {
                    return Err(cursor.expected("`start` after `%`"));
                }
                cursor.skip_blanks_in_line();
                start = Some((cursor.at, name(&mut cursor).to_owned()));
                continue;
            }
            '[' => {
                return Err(Problem::new(
                    at,
                    "probabilities and features are not part of a context-free grammar",
                ));
            }
            _ => return Err(cursor.expected("a symbol, a quoted word, `|` or `->`")),
        };
        pieces.push((at, piece));
    }
}

fn name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let (rest, start) = (cursor.rest(), cursor.at);
    loop {
        cursor.take_while(|character| {
            character.is_alphanumeric() || matches!(character, '_' | '/' | '^' | '<' | '>')
        });
        if cursor.rest().starts_with("->") || !cursor.eat("-") {
            return &rest[..cursor.at - start];
        }
    }
}
