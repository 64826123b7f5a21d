//! The EBNF of W3C specifications, defined in section 6 of XML 1.0. It has no escapes.

use super::cursor::Cursor;
use crate::syntax::assemble::{Infix, Piece, Pieces};
use crate::syntax::{ExprKind, Problem, Written};

pub(super) fn cut(mut cursor: Cursor<'_>) -> Result<Pieces, Problem> {
    let (mut pieces, mut is_numbered) = (Pieces::new(), false);
    loop {
        cursor.skip_blanks();
        let at = cursor.at;
        let Some(first) = cursor.peek() else {
            return Ok(pieces);
        };
        let wants_operand = matches!(
            pieces.last(),
            Some((
                _,
                Piece::Define | Piece::Bar | Piece::Open(_) | Piece::Infix(_)
            ))
        );
        let piece = match first {
            '/' if let Some(comment) = cursor.comment("/*", "*/")? => {
                if !(wants_operand && comment.trim().eq_ignore_ascii_case("empty")) {
                    continue;
                }
                Piece::Atom(ExprKind::text(""))
            }
            '#' if let Some(value) = code_point(&mut cursor) => {
                Piece::Atom(ExprKind::numbers(value, value))
            }
            _ if ["#", "//", "@pass"].iter().any(|lead| cursor.eat(lead)) => {
                cursor.take_line();
                continue;
            }
            _ if cursor.eat("@terminals")
                || cursor.eat("<?TOKENS?>")
                || skip_constraint(&mut cursor) =>
            {
                continue;
            }
            '[' if skip_rule_number(
                &mut cursor,
                pieces.is_empty() || (is_numbered && !wants_operand),
            ) =>
            {
                is_numbered = true;
                continue;
            }
            '[' if ["[http://", "[https://"]
                .iter()
                .any(|lead| cursor.rest().starts_with(lead)) =>
            {
                let link = cursor.enclosed(']')?;
                Piece::Atom(ExprKind::Prose {
                    text: link.to_owned(),
                    cited: link.split_once("#NT-").map(|(_, name)| name.to_owned()),
                })
            }
            '[' => Piece::Atom(cursor.class(|cursor| {
                let number = code_point(cursor).map(|value| (value, Written::Number));
                Ok(number
                    .unwrap_or_else(|| (cursor.bump().unwrap_or_default().into(), Written::Char)))
            })?),
            '"' | '\'' => Piece::Atom(ExprKind::text(cursor.enclosed(first)?)),
            _ if cursor.eat("::=") => Piece::Define,
            _ if cursor.eat("-") => Piece::Infix(Infix::Minus),
            _ if let Some(operator) = cursor.operator() => operator,
            _ if first.is_alphabetic() || first == '_' => Piece::Name(name(&mut cursor).to_owned()),
            '=' => {
                return Err(Problem::new(
                    at,
                    "W3C EBNF defines a rule with `::=`\nnote: ISO 14977 EBNF, with `=` and `,`, is another notation",
                ));
            }
            _ => return Err(cursor.expected("a rule name, a literal, a class or an operator")),
        };
        pieces.push((at, piece));
    }
}

/// A hyphen belongs to a name only inside it, so `Char-'x'` is a difference.
fn name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let (rest, start) = (cursor.rest(), cursor.at);
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    while !cursor.take_while(is_in_name).is_empty()
        && cursor
            .rest()
            .strip_prefix(['-', '.'])
            .is_some_and(|after| after.starts_with(is_in_name))
    {
        cursor.bump();
    }
    &rest[..cursor.at - start]
}

/// `#xN`.
fn code_point(cursor: &mut Cursor<'_>) -> Option<u32> {
    let mut ahead = *cursor;
    ahead
        .eat("#x")
        .then(|| ahead.number(16))?
        .inspect(|_| *cursor = ahead)
}

/// `[WFC: …]`, `[VC: …]` or `[NSC: …]`, which may wrap over lines.
fn skip_constraint(cursor: &mut Cursor<'_>) -> bool {
    let mut ahead = *cursor;
    if !ahead.eat("[") {
        return false;
    }
    ahead.skip_blanks();
    let label = ahead.take_while(|character| character.is_ascii_alphabetic());
    let is_note = ["wfc", "vc", "nsc"]
        .iter()
        .any(|known| label.eq_ignore_ascii_case(known))
        && ahead.eat(":")
        && ahead
            .take_while(|character| character != ']')
            .contains(char::is_alphabetic)
        && ahead.eat("]");
    if is_note {
        *cursor = ahead;
    }
    is_note
}

/// `[4a]` looks like a class. It is a rule's number if it starts a line and the rule's name
/// follows, on that line unless the number `may_stand_alone`.
fn skip_rule_number(cursor: &mut Cursor<'_>, may_stand_alone: bool) -> bool {
    let mut ahead = *cursor;
    ahead.bump();
    let label = ahead.take_while(|character| character.is_ascii_alphanumeric() || character == '.');
    if !(label.contains(|character: char| character.is_ascii_digit())
        && ahead.eat("]")
        && cursor.starts_line())
    {
        return false;
    }
    let after = ahead;
    let is_alone = ahead.skip_blanks().contains('\n');
    let has_name = !name(&mut ahead).is_empty();
    ahead.skip_blanks();
    let is_number = has_name && ahead.eat("::=") && (may_stand_alone || !is_alone);
    if is_number {
        *cursor = after;
    }
    is_number
}
