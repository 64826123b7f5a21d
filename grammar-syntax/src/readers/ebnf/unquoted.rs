//! Cutting BNF with no quotes, as in the ALGOL 60 report.
//!
//! All but names and `|` is a terminal, unless the way that it is written shows otherwise.

use super::cut::Cut;
use super::doubts::{bare, comments};
use super::file::{File, Item, Kind, Rule, Site};
use super::heads::tidy;
use super::ledger::{Ledger, Reading};
use super::terminals;
use crate::expr::ExprKind;
use crate::mistakes::Problem;
use crate::pieces::Piece;
use crate::readers::cursor::{Cursor, is_blank, is_typographic};

pub(super) fn cut(cut: &mut Cut<'_, '_>) -> Result<(), Problem> {
    while let Some(first) = cut.skip_blanks() {
        let start = cut.cursor;
        if skip_comment(cut)? {
            cut.push_comment(start);
            continue;
        }
        cut.check_line()?;
        let kind = item(cut, first)?;
        cut.push(start, kind)?;
    }
    Ok(())
}

/// Whether a file that was cut as if it had no quotes has them after all.
pub(super) fn has_quotes(items: &[Item<'_>]) -> bool {
    let is_quote = |character| matches!(character, '"' | '\'') || is_typographic(character);
    let is_in_back_quotes = |word: &str| word.len() > 1 && word.contains('`');
    let mut words = items.iter().filter_map(Item::word);
    words.any(|word| word.contains(is_quote) || is_in_back_quotes(word))
}

fn skip_comment(cut: &mut Cut<'_, '_>) -> Result<bool, Problem> {
    let (start, mut after) = (cut.cursor, cut.cursor);
    let is_block = match start.rest().get(..2) {
        Some("/*") => after.comment("/*", "*/").is_ok(),
        Some("(*") => after.comment("(*", "*)").is_ok(),
        _ => false,
    };
    let lead = [";", "#", "//", "-- "]
        .into_iter()
        .find(|lead| start.rest().starts_with(lead));
    let doubt = match lead {
        _ if is_block => {
            comments::block_comment_without_quotes(cut.known, start, after.since(start))
        }
        Some(lead) if terminals::code_point(&mut { start }).is_none() => {
            after.take_line();
            comments::line_comment_without_quotes(cut.known, start, lead, cut.wants_operand())
        }
        _ => return Ok(false),
    };
    let is_comment = cut.ledger.settle(doubt)? == Reading::Comment;
    if is_comment {
        cut.cursor = after;
    }
    Ok(is_comment)
}

fn item(cut: &mut Cut<'_, '_>, first: char) -> Result<Kind, Problem> {
    let (heads, start) = (cut.known.heads, cut.cursor);
    let last = cut.items.last();
    let follows_head = last
        .is_some_and(|last| last.angled_name().is_some() && start.moved_to(last.at).starts_line());
    let touches_operand = start.previous().is_some_and(|previous| !is_blank(previous))
        && last.is_some_and(|last| {
            last.angled_name().is_some() || last.text.ends_with([')', ']', '}'])
        });
    let cursor = &mut cut.cursor;
    Ok(match first {
        '<' if let Some(quote) = terminals::angled_quote(cursor) => quote.into(),
        '<' if starts_name(cut.known, start) => {
            Kind::Piece(Piece::Name(tidy(cursor.enclosed('>')?)))
        }
        _ if cursor.eat("::=") || (follows_head && cursor.eat(heads.sign)) => {
            Kind::Piece(Piece::Define)
        }
        // A blank alternative is written with a space in it, so `||` by itself is one sign.
        '|' if !start.rest().starts_with("|||") && cursor.eat("||") => Kind::Word("||".into()),
        _ if cursor.eat("|") => Kind::Piece(Piece::Bar),
        _ if cursor.eat("...") || cursor.eat("…") => Kind::Ellipsis,
        '.' if !start.rest()[1..].starts_with(".=") && cursor.eat("..") => Kind::Ellipsis,
        '#' if let Some(value) = terminals::code_point(cursor) => {
            ExprKind::numbers(value, value).into()
        }
        '*' | '+' | '?'
            if touches_operand
                && ends_item(start)
                && let Some(operator) = cursor.operator() =>
        {
            Kind::Piece(operator)
        }
        '{' if touches_operand && let Some(count) = terminals::count(cursor) => Kind::Piece(count),
        '[' if is_class(cut.known, start) => {
            let has_escapes = start
                .line_after()
                .split(']')
                .next()
                .is_some_and(|inside| inside.contains('\\'));
            terminals::class(cursor, has_escapes)?.into()
        }
        '/' if is_regex(start) => terminals::regex(cursor)?.into(),
        _ => {
            cursor.bump();
            if !"()[]{};".contains(first) {
                cursor.take_while(|character| {
                    !is_blank(character) && !"<|()[]{};".contains(character)
                });
            }
            Kind::Word(cursor.since(start).to_owned())
        }
    })
}

fn starts_name(file: &File<'_>, cursor: Cursor<'_>) -> bool {
    let after = &cursor.line_after()[1..];
    let is_defined = |(name, _): (&str, &str)| file.defines(&tidy(name));
    after.starts_with(char::is_alphanumeric) || after.split_once('>').is_some_and(is_defined)
}

/// Whether the sign here ends an item. The `+` of `<digit>+ ` does, and those of `<a>+<b>` and
/// `<a>++` do not.
fn ends_item(cursor: Cursor<'_>) -> bool {
    let next = cursor.rest()[1..].chars().next();
    next.is_none_or(|next| is_blank(next) || "|)]};".contains(next))
}

/// Whether the brackets here are spelt as `[a-z_]` or `[^a]` is.
fn is_class(file: &File<'_>, mut cursor: Cursor<'_>) -> bool {
    cursor.enclosed(']').is_ok_and(|inside| {
        let is_set = terminals::has_range(inside) || inside.len() > 1 && inside.starts_with('^');
        is_set && !inside.contains([' ', '<']) && !file.defines(inside)
    })
}

/// Whether the slashes here are spelt as those of `/[a-z]+/` are.
fn is_regex(mut cursor: Cursor<'_>) -> bool {
    let inside = cursor.enclosed('/').unwrap_or_default();
    inside.starts_with(['[', '\\']) && inside.len() > 2 && !inside.contains([' ', '<'])
}

/// Finds the terminals that are really terminators or brackets, and turns them into those.
pub(super) fn find_operators(file: &mut File<'_>, ledger: &mut Ledger) -> Result<(), Problem> {
    for sign in [';', '.'] {
        if ledger.settle_any(bare::terminator(file, sign))? == Some(Reading::Terminator) {
            let ended = file
                .rules
                .iter_mut()
                .filter(|rule| bare::ends_with(rule, sign));
            ended.for_each(Rule::make_last_sign_terminator);
            break;
        }
    }
    let mut operators = Vec::new();
    for (number, rule) in file.rules.iter().enumerate() {
        for site in file.sites_of(rule) {
            let reading =
                ledger.settle_any(bare::square_or_curly(site).or_else(|| bare::round(site)))?;
            if matches!(reading, Some(Reading::Operator | Reading::Group)) {
                operators.extend(
                    site.partner()
                        .map(|closer: Site<'_>| (number, site.index, closer.index)),
                );
            }
        }
    }
    for (number, opener, closer) in operators {
        let body = &mut file.rules[number].body;
        let bracket = |index: usize| char::from(body[index].text.as_bytes()[0]);
        let pair = [Piece::Open(bracket(opener)), Piece::Close(bracket(closer))];
        [body[opener].kind, body[closer].kind] = pair.map(Kind::Piece);
    }
    file.habits.take();
    Ok(())
}
