//! ABNF, as in RFC 5234 and RFC 7405, and as it stands on the pages of an RFC.
//!
//! A name that is first on its line and has `=` after it starts a rule, however it is indented.

use super::cursor::{Cursor, is_blank};
use crate::expr::{ExprKind, Member, Written};
use crate::mistakes::{Mistake, Problem};
use crate::pieces::{Piece, Pieces};

/// The rules that RFC 5234 lets every grammar use.
pub const CORE_RULES: &str = "
ALPHA = %d65-90 / %d97-122
BIT = %d48-49
CHAR = %d1-127
CR = %d13
CRLF = CR LF
CTL = %d0-31 / %d127
DIGIT = %d48-57
DQUOTE = %d34
HEXDIG = DIGIT / %d65-70 / %d97-102
HTAB = %d9
LF = %d10
LWSP = *([CRLF] WSP)
OCTET = %d0-255
SP = %d32
VCHAR = %d33-126
WSP = SP / HTAB
";

pub(super) fn cut(mut cursor: Cursor<'_>) -> Result<Pieces, Problem> {
    let (mut pieces, mut may_define) = (Pieces::new(), false);
    // The indentation of the last rule's name, and of the last line.
    let (mut rule_indent, mut indent) = (0, 0);
    loop {
        let is_after_blank_line = cursor.skip_blanks().matches('\n').count() > 1;
        let (at, starts_line) = (cursor.at, cursor.starts_line());
        let Some(first) = cursor.peek() else {
            return Ok(pieces);
        };
        if first == ';' || (starts_line && is_page_margin({ cursor }.take_line())) {
            cursor.take_line();
            continue;
        }
        if starts_line && first != '=' {
            indent = cursor.line_before().len();
            let is_finished = matches!(
                pieces.last(),
                Some((_, Piece::Name(_) | Piece::Atom(_) | Piece::Close(_)))
            );
            if is_after_blank_line && is_finished && indent <= rule_indent && is_heading(cursor) {
                return Err(Mistake::StrayText.at(at));
            }
        }
        let piece = match first {
            '=' if !may_define => return Err(Mistake::UnindentedEquals.at(at)),
            '"' => Piece::Atom(quoted(&mut cursor, true)?),
            '%' => Piece::Atom(value(&mut cursor)?),
            '<' if cursor.eat("<\">") => Piece::Atom(ExprKind::text('"')),
            '*' if is_postfix_star(cursor) => return Err(Mistake::PostfixStar.at(at)),
            '<' => Piece::Atom(prose(&wrapped_prose(&mut cursor)?)),
            '*' | '0'..='9' => {
                let min = cursor.number(10);
                Piece::Prefix((
                    min.unwrap_or(0),
                    if cursor.eat("*") {
                        cursor.number(10)
                    } else {
                        min
                    },
                ))
            }
            'A'..='Z' | 'a'..='z' => Piece::Name(cursor.take_while(is_in_name).to_owned()),
            '#' => return Err(Mistake::HttpList.at(at)),
            _ if cursor.eat("=/") => Piece::Extend,
            _ if cursor.eat("=") => Piece::Define,
            // RFC 822 and HTTP/1.1 write `|`, which can mean nothing else.
            _ if cursor.eat("/") || cursor.eat("|") => Piece::Bar,
            '(' | '[' => {
                cursor.bump();
                Piece::Open(first)
            }
            ')' | ']' => {
                cursor.bump();
                Piece::Close(first)
            }
            _ => return Err(cursor.expected("a rule name, a value or an operator")),
        };
        if matches!(piece, Piece::Define | Piece::Extend) {
            rule_indent = indent;
        }
        may_define = starts_line && matches!(piece, Piece::Name(_));
        pieces.push((at, piece));
    }
}

/// Whether the line here has only words and numbers, and starts no rule.
fn is_heading(mut cursor: Cursor<'_>) -> bool {
    let line = cursor.take_line();
    cursor.skip_blanks();
    let is_defined_below = cursor.peek() == Some('=') && !cursor.rest().starts_with("==");
    !is_defined_below && !line.contains(|character| "=/|\"%<*()[];".contains(character))
}

/// Whether the `*` here touches the item before it, and not one after it.
fn is_postfix_star(cursor: Cursor<'_>) -> bool {
    let ends_item =
        |last: char| last.is_ascii_alphanumeric() || matches!(last, ')' | ']' | '"' | '>');
    let next = cursor.rest()[1..].chars().next();
    cursor.previous().is_some_and(ends_item)
        && next.is_none_or(|next| is_blank(next) || matches!(next, ')' | ']' | '/'))
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '-' | '_')
}

/// Whether a line is a page's footer or header. Neither can be ABNF, where a line never ends in a
/// bare number or in a number before `]`.
fn is_page_margin(line: &str) -> bool {
    let words: Vec<&str> = line
        .split(is_blank)
        .filter(|word| !word.is_empty())
        .collect();
    let is_number = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    match words[..] {
        [.., "[Page", page] => page.strip_suffix(']').is_some_and(is_number) && !line.contains(';'),
        ["RFC", number, .., year] => is_number(number) && is_number(year),
        [first, .., year] if first.eq_ignore_ascii_case("Internet-Draft") => {
            is_number(year) && !line.contains(';')
        }
        _ => false,
    }
}

fn quoted(cursor: &mut Cursor<'_>, ignores_case: bool) -> Result<ExprKind, Problem> {
    if cursor.peek() != Some('"') {
        return Err(cursor.expected("`\"`"));
    }
    let text = cursor.enclosed('"')?.to_owned();
    if cursor.rest().starts_with("\"\"") || (text.is_empty() && cursor.peek() == Some('"')) {
        return Err(cursor.expected("a space between two strings, or `DQUOTE` for a quote mark"));
    }
    Ok(ExprKind::Text { text, ignores_case })
}

/// Reads a value that starts with `%`: numbers, a range, or a string with its case.
fn value(cursor: &mut Cursor<'_>) -> Result<ExprKind, Problem> {
    let at = cursor.at;
    cursor.bump();
    let before = *cursor;
    let (radix, digit) = match cursor.bump().map(|letter| letter.to_ascii_lowercase()) {
        Some(letter @ ('s' | 'i')) => return quoted(cursor, letter == 'i'),
        Some('b') => (2, "a binary digit"),
        Some('d') => (10, "a decimal digit"),
        Some('x') => (16, "a hexadecimal digit"),
        _ => return Err(before.expected("`b`, `d`, `x`, `s` or `i` after `%`")),
    };
    let number = |cursor: &mut Cursor<'_>| match cursor.number(radix) {
        Some(value)
            if !cursor
                .peek()
                .is_some_and(|next| next.is_ascii_alphanumeric()) =>
        {
            Ok(value)
        }
        _ => Err(cursor.expected(digit)),
    };
    let first = number(cursor)?;
    if cursor.eat("-") {
        return Ok(ExprKind::Class {
            members: vec![Member::range(at, first, number(cursor)?, Written::Number)?],
            is_negated: false,
        });
    }
    let mut values = vec![first];
    while cursor.eat(".") {
        values.push(number(cursor)?);
    }
    Ok(match values[..] {
        [only] => ExprKind::numbers(only, only),
        _ => ExprKind::Joined(
            values
                .into_iter()
                .map(|value| ExprKind::numbers(value, value).at(at))
                .collect::<Vec<_>>(),
        ),
    })
}

/// Reads `<prose>`. The grammar of ABNF keeps prose on one line, but RFCs wrap it. It never runs
/// into another rule.
fn wrapped_prose(cursor: &mut Cursor<'_>) -> Result<String, Problem> {
    let opener = *cursor;
    cursor.bump();
    let text = cursor.take_while(|character| character != '>');
    if text.lines().skip(1).any(|line| line.contains(['=', '<'])) || !cursor.eat(">") {
        return Err(opener.unclosed());
    }
    Ok(text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// What the words after a name in prose have shown it to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Citation {
    /// Only words that lead up to a source.
    Bare,
    /// A source has been named.
    Sourced,
    /// It says something of its own, so the rule that it names is not what it means.
    Description,
}

impl Citation {
    fn after(self, word: &str) -> Self {
        const LEADS: [&str; 10] = [
            "",
            "as",
            "defined",
            "specified",
            "described",
            "from",
            "in",
            "per",
            "of",
            "the",
        ];
        const SOURCES: [&str; 6] = ["[", "rfc", "see", "section", "appendix", "std"];
        const CHANGES: [&str; 9] = [
            "except",
            "excluding",
            "but",
            "without",
            "other",
            "only",
            "not",
            "minus",
            "limited",
        ];
        const PLACES: [&str; 12] = [
            "and",
            "by",
            "above",
            "below",
            "updated",
            "page",
            "chapter",
            "spec",
            "specification",
            "standard",
            "document",
            "this",
        ];
        // Numbers, titles and acronyms say where the rule is. Other words may restrict it.
        let is_label = !word
            .chars()
            .all(|letter| letter.is_lowercase() || letter == '-');
        let word = word.to_ascii_lowercase();
        let is_known = LEADS.contains(&&*word)
            || PLACES.contains(&&*word)
            || SOURCES.iter().any(|source| word.starts_with(source));
        match self {
            _ if CHANGES.contains(&&*word) => Self::Description,
            Self::Bare if SOURCES.iter().any(|source| word.starts_with(source)) => Self::Sourced,
            Self::Bare if !LEADS.contains(&&*word) => Self::Description,
            Self::Sourced if !(is_label || is_known) => Self::Description,
            same => same,
        }
    }
}

/// Prose, with the rule that it cites. `<host>`, `<host, see RFC 3986>` and `<host as defined in
/// RFC 3986>` all cite `host`.
fn prose(text: &str) -> ExprKind {
    let mut cursor = Cursor::new(text.trim());
    let name = cursor.take_while(is_in_name);
    let rest = cursor.rest().trim_start();
    let cites = rest
        .split(|character: char| !character.is_alphanumeric() && !"[]-".contains(character))
        .fold(Citation::Bare, Citation::after)
        != Citation::Description;
    ExprKind::Prose {
        text: text.to_owned(),
        cited: (cites && !name.is_empty()).then(|| name.to_owned()),
    }
}
