//! NLTK's context-free grammars: a rule to a line, with quoted words.

use super::cursor::{Cursor, is_blank};
use crate::expr::{ExprKind, Member};
use crate::mistakes::{Mistake, Problem};
use crate::pieces::{Piece, Pieces};

/// The name that a file gives its start, and where it does.
type Start = Option<(usize, String)>;

pub(super) fn cut(mut cursor: Cursor<'_>) -> Result<(Pieces, Start), Problem> {
    let (mut pieces, mut start) = (Pieces::new(), None);
    loop {
        cursor.skip_blanks_in_line();
        let at = cursor.at;
        let Some(first) = cursor.peek() else {
            return Ok((pieces, start));
        };
        let piece = match first {
            '"' | '\'' => Piece::Atom(word(&mut cursor, first)?),
            _ if first.is_alphanumeric() || matches!(first, '_' | '/') => {
                let is_left_side = matches!(pieces.last(), None | Some((_, Piece::End)));
                Piece::Name(name(&mut cursor, is_left_side).to_owned())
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
                start = Some((cursor.at, name(&mut cursor, false).to_owned()));
                continue;
            }
            '[' => return Err(Mistake::Probability.at(at)),
            _ => return Err(cursor.expected("a symbol, a quoted word, `|` or `->`")),
        };
        pieces.push((at, piece));
    }
}

fn word(cursor: &mut Cursor<'_>, quote: char) -> Result<ExprKind, Problem> {
    let word = cursor.enclosed(quote)?;
    let goes_on = cursor
        .peek()
        .is_some_and(|next| !is_blank(next) && next != '|');
    let has_odd_quote = cursor.line_after().matches(quote).count() % 2 == 1;
    if word.ends_with('\\') && (goes_on || has_odd_quote) {
        return Err(Mistake::NltkEscape.at(cursor.at - 2));
    }
    if !word.is_empty() {
        return Ok(ExprKind::text(word));
    }
    // It is a word with no letters, where an empty literal would be no word at all.
    let members = vec![Member::Word {
        word: String::new(),
        ignores_case: false,
    }];
    Ok(ExprKind::Class {
        members,
        is_negated: false,
    })
}

/// Reads a symbol. One may have `->` in it. On the left side that `->` ends the symbol, unless
/// another follows.
fn name<'a>(cursor: &mut Cursor<'a>, is_left_side: bool) -> &'a str {
    let (rest, start) = (cursor.rest(), cursor.at);
    let has_own_sign = rest
        .lines()
        .next()
        .and_then(|line| line.split_whitespace().nth(1))
        == Some("->");
    loop {
        cursor.take_while(|character| {
            character.is_alphanumeric() || matches!(character, '_' | '/' | '^' | '<' | '>')
        });
        if (is_left_side && !has_own_sign && cursor.rest().starts_with("->")) || !cursor.eat("-") {
            return &rest[..cursor.at - start];
        }
    }
}
