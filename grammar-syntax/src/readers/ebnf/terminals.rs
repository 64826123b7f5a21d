//! Reading one item: strings, classes and code points, with and without backslash escapes.

use super::heads::tidy;
use crate::expr::{ExprKind, Member, Written};
use crate::mistakes::{Mistake, Problem};
use crate::pieces::Piece;
use crate::readers::cursor::{Cursor, is_blank};
use crate::readers::literal::Literal;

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

/// What follows a backslash. `\xff` and `\377` are numbers, which may stand for any byte.
fn escape(cursor: &mut Cursor<'_>) -> Result<(u32, Written), Problem> {
    let before = *cursor;
    let is_scalar = |value: &u32| char::from_u32(*value).is_some();
    let as_char = |value: Option<u32>| value.filter(is_scalar).map(|value| (value, Written::Char));
    let as_number = |value: Option<u32>| value.map(|value| (value, Written::Number));
    let escaped = match cursor.bump() {
        Some('u') if cursor.eat("{") => as_char(cursor.number(16).filter(|_| cursor.eat("}"))),
        Some('u') => as_char(cursor.hex(4)),
        Some('U') => as_char(cursor.hex(8)),
        Some('x') => as_number(cursor.hex(2)),
        Some('0') if !cursor.peek().is_some_and(|next| next.is_digit(8)) => as_char(Some(0)),
        Some('0'..='3') => {
            let digits = before.rest().get(..3);
            let value = digits.and_then(|digits| u32::from_str_radix(digits, 8).ok());
            cursor.at += value.map_or(0, |_| 2);
            as_number(value)
        }
        Some(letter) if let Some(index) = "abtnvfre".find(letter) => {
            as_char(Some(b"\x07\x08\t\n\x0B\x0C\r\x1B"[index].into()))
        }
        Some(itself) if itself.is_ascii_punctuation() || itself == ' ' => {
            as_char(Some(itself.into()))
        }
        _ => None,
    };
    escaped.ok_or_else(|| before.expected("an escape such as `n` or `x41` after this backslash"))
}

/// Adds the string at `cursor` to the `literal`. Back quotes have no escapes.
pub(super) fn string(
    cursor: &mut Cursor<'_>,
    has_escapes: bool,
    literal: &mut Literal,
) -> Result<(), Problem> {
    let opener = *cursor;
    let quote = cursor.bump();
    loop {
        match cursor.bump() {
            None | Some('\n') => return Err(opener.unclosed()),
            closer if closer == quote => return Ok(()),
            Some('\\') if has_escapes && quote != Some('`') => literal.push(escape(cursor)?),
            Some(character) => literal.push((character.into(), Written::Char)),
        }
    }
}

/// `<">` and `<'>`, which older standards write for a quote mark.
pub(super) fn angled_quote(cursor: &mut Cursor<'_>) -> Option<ExprKind> {
    let quote = ['"', '\'']
        .into_iter()
        .find(|quote| cursor.eat(&format!("<{quote}>")))?;
    Some(ExprKind::text(quote))
}

/// The name in the angle brackets at `cursor`, in a file with quotes.
pub(super) fn angled_name(cursor: &mut Cursor<'_>) -> Result<String, Problem> {
    let opener = *cursor;
    let is_sign = cursor.rest()[1..].starts_with(|next| is_blank(next) || "=|<".contains(next));
    match cursor.enclosed('>') {
        Ok(name) if !(is_sign && name.contains(['|', '<', '='])) => Ok(tidy(name)),
        Err(problem) if !is_sign => Err(problem),
        _ => Err(unquoted_sign(opener)),
    }
}

/// The error for a sign that is no operator, in a file with quotes.
pub(super) fn unquoted_sign(cursor: Cursor<'_>) -> Problem {
    let sign = cursor.peek().unwrap_or_default();
    Mistake::UnquotedSign { sign }.at(cursor.at)
}

/// The regular expression between the sign at `cursor` and the next of its kind.
pub(super) fn regex(cursor: &mut Cursor<'_>) -> Result<ExprKind, Problem> {
    let (opener, mut pattern) = (*cursor, String::new());
    let closer = cursor.bump();
    loop {
        match cursor.bump() {
            None | Some('\n') => return Err(opener.unclosed()),
            Some('\\') => pattern.extend(['\\'].into_iter().chain(cursor.bump())),
            next if next == closer => return Ok(ExprKind::Regex(pattern)),
            Some(character) => pattern.push(character),
        }
    }
}

/// `? … ?`. A `?` in quotes does not end it, unless no other would.
pub(super) fn special(cursor: &mut Cursor<'_>) -> Result<ExprKind, Problem> {
    let (start, mut ahead) = (*cursor, cursor.moved_to(cursor.at + 1));
    while let Some(next) = ahead.peek().filter(|next| !"?\n".contains(*next)) {
        let mut after_string = ahead;
        let opens_string = "\"'".contains(next) && ahead.previous().is_some_and(is_blank);
        if opens_string
            && after_string
                .enclosed(next)
                .is_ok_and(|text| !text.contains(' '))
        {
            ahead = after_string;
        } else {
            ahead.bump();
        }
    }
    if ahead.eat("?") {
        *cursor = ahead;
    } else {
        cursor.comment("?", "?").map_err(|_| start.unclosed())?;
    }
    Ok(ExprKind::Special(tidy(cursor.since(start))))
}

/// `3 *` before an item, or `{2,5}` after one.
pub(super) fn count(cursor: &mut Cursor<'_>) -> Option<Piece> {
    let mut ahead = *cursor;
    let is_postfix = ahead.eat("{");
    let min = ahead.number(10)?;
    ahead.skip_blanks_in_line();
    let mut max = Some(min);
    if is_postfix && ahead.eat(",") {
        ahead.skip_blanks_in_line();
        max = ahead.number(10);
    }
    if !ahead.eat(if is_postfix { "}" } else { "*" }) {
        return None;
    }
    *cursor = ahead;
    Some(if is_postfix {
        Piece::Postfix((min, max))
    } else {
        Piece::Prefix((min, max))
    })
}

pub(super) fn class(cursor: &mut Cursor<'_>, has_escapes: bool) -> Result<ExprKind, Problem> {
    if let Some(regex) = class_as_regex(cursor, has_escapes) {
        return Ok(regex);
    }
    cursor.class(&["-", "...", "..", "…"], |cursor| {
        if let Some(value) = code_point(cursor) {
            return Ok(Some((value, Written::Number)));
        }
        Ok(match cursor.bump() {
            None | Some('\n') => None,
            Some('\\') if has_escapes => Some(escape(cursor)?),
            Some(character) => Some((character.into(), Written::Char)),
        })
    })
}

/// The class at `cursor`, if it has a set that only regular expressions name, such as `\w`.
fn class_as_regex(cursor: &mut Cursor<'_>, has_escapes: bool) -> Option<ExprKind> {
    let (mut ahead, mut has_set) = (*cursor, false);
    if let Some(set) = posix_set(&mut ahead) {
        *cursor = ahead;
        return Some(ExprKind::Regex(format!("[{set}]")));
    }
    ahead.bump();
    while !ahead.eat("]") {
        if posix_set(&mut ahead).is_some() {
            has_set = true;
        } else if ahead.bump().filter(|next| *next != '\n')? == '\\' && has_escapes {
            has_set |= "dDsSwWpP".contains(ahead.bump()?);
        }
    }
    let class = ahead.since(*cursor);
    has_set.then(|| {
        *cursor = ahead;
        ExprKind::Regex(class.to_owned())
    })
}

/// `[:alpha:]` or the like, if one starts here.
pub(super) fn posix_set<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let (start, mut ahead) = (*cursor, *cursor);
    let is_set = ahead.eat("[:")
        && ahead.take_while(|letter| letter.is_ascii_lowercase()).len() > 3
        && ahead.eat(":]");
    is_set.then(|| {
        *cursor = ahead;
        ahead.since(start)
    })
}

/// Whether the `inside` of square brackets has a range. The hyphen of a name, as in `non-zero` or
/// `HTTP-version`, makes none.
pub(super) fn has_range(inside: &str) -> bool {
    let inside = Vec::from_iter(inside.chars());
    (1..inside.len()).any(|index| match inside.split_at(index) {
        (
            before,
            ['-' | '…', after @ ..] | ['.', '.', '.', after @ ..] | ['.', '.', after @ ..],
        ) => is_range(before, after),
        _ => false,
    })
}

fn is_range(before: &[char], after: &[char]) -> bool {
    let (Some(&first), Some(&last)) = (before.last(), after.first()) else {
        return false;
    };
    if !first.is_ascii_alphabetic() || !last.is_ascii_alphabetic() {
        return first < last && !is_blank(first) && first != '.';
    }
    let is_alike = |letter: &&char| {
        letter.is_ascii_alphabetic() && letter.is_lowercase() == first.is_lowercase()
    };
    let sides = [
        before.iter().rev().take_while(is_alike).count(),
        after.iter().take_while(is_alike).count(),
    ];
    let goes_on = after.get(sides[1]) == Some(&'-');
    first < last && (matches!(sides, [1, 0..=3] | [2 | 3, 1]) || (sides[0] == 1 && goes_on))
}

/// The value of a terminal that is one character.
pub(super) fn single(kind: &ExprKind) -> Option<(u32, Written)> {
    match kind {
        ExprKind::Text { text, .. } if text.chars().count() == 1 => {
            text.chars().next().map(|only| (only.into(), Written::Char))
        }
        ExprKind::Joined(parts) if let [only] = &parts[..] => single(&only.kind),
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

#[cfg(test)]
mod tests {
    use super::has_range;

    #[test]
    fn the_hyphen_of_a_name_makes_no_range() {
        for inside in [
            "a-z",
            "_a-fx",
            "a-hjkmnp-z",
            "0-9abcdef",
            "!-~",
            "0..9",
            "a-zäö",
        ] {
            assert!(has_range(inside), "{inside}");
        }
        for inside in [
            "non-zero",
            "HTTP-version",
            "e-mail",
            "+-",
            "-a",
            "a - z",
            "z-a",
        ] {
            assert!(!has_range(inside), "{inside}");
        }
    }
}
