//! Cutting BNF with no quotes, as in the ALGOL 60 report.
//!
//! All but names and `|` is a terminal, unless the way that it is written shows otherwise.

use super::brackets::{self, Look};
use super::heads::{Heads, tidy};
use super::{Cut, Item, terminals};
use crate::syntax::assemble::Piece;
use crate::syntax::readers::cursor::{Cursor, is_blank, is_typographic};
use crate::syntax::{Mistake, Problem};

/// `None` if the file has quotes after all.
pub(super) fn cut(text: &str, heads: &Heads) -> Result<Option<Cut>, Problem> {
    let (mut cursor, mut cut) = (Cursor::new(text), Cut::default());
    let (has_operators, mut doubt) = (brackets_are_operators(text), None);
    loop {
        let blanks = cursor.skip_blanks();
        let (start, Some(first)) = (cursor, cursor.peek()) else {
            break;
        };
        match skip_comment(&mut cursor) {
            Ok(true) => continue,
            Ok(false) => {}
            Err(problem) => doubt = doubt.or(Some(problem)),
        }
        doubt = doubt.or(cut.refuse_stray_text(blanks, cursor, heads).err());
        let follows_head = match cut.items.last() {
            Some(&(at, Item::Piece(Piece::Name(_)))) => cursor.moved_to(at).starts_line(),
            _ => false,
        };
        let item = match first {
            '<' if cursor.rest()[1..].starts_with(char::is_alphanumeric) => {
                Item::Piece(Piece::Name(tidy(cursor.enclosed('>')?)))
            }
            _ if cursor.eat("::=") || (follows_head && cursor.eat(heads.sign)) => {
                Item::Piece(Piece::Define)
            }
            '|' if is_double_bar(cursor) && cursor.eat("||") => Item::Word("||".into()),
            _ if cursor.eat("|") => Item::Piece(Piece::Bar),
            _ if ["...", "…"].iter().any(|dots| cursor.eat(dots)) => Item::Ellipsis,
            '*' | '+' | '?'
                if is_repetition(cursor)
                    && let Some(piece) = cursor.operator() =>
            {
                cut.settle("a `*`, `+` or `?` hard against a name or a bracket repeats it");
                Item::Piece(piece)
            }
            '[' if is_class(cursor, heads) => {
                Item::Piece(Piece::Atom(terminals::class(&mut cursor, false)?))
            }
            '[' | '{' | ']' | '}' if has_operators => {
                cursor.bump();
                cut.settle("`[ ]` and `{ }` are operators, as the repetitions in the file show");
                Item::Piece(if "[{".contains(first) {
                    Piece::Open(first)
                } else {
                    Piece::Close(first)
                })
            }
            _ => {
                cursor.bump();
                if !"()[]{};".contains(first) {
                    cursor.take_while(|character| {
                        !is_blank(character) && !"<|()[]{};".contains(character)
                    });
                }
                Item::Word(cursor.since(start).to_owned())
            }
        };
        let is_quote = |character| matches!(character, '"' | '\'') || is_typographic(character);
        if matches!(&item, Item::Word(word) if word.contains(is_quote)) {
            return Ok(None);
        }
        cut.items.push((start.at, item));
    }
    doubt.map_or(Ok(()), Err)?;
    group_repeated_brackets(&mut cut);
    drop_terminators(&mut cut);
    refuse_unclear_brackets(&cut)?;
    Ok(Some(cut))
}

/// Within a line, a comment's sign could be a terminal. It is not if only words follow it.
fn skip_comment(cursor: &mut Cursor<'_>) -> Result<bool, Problem> {
    let (start, mut ahead) = (*cursor, *cursor);
    let is_spaced = start.previous().is_none_or(is_blank);
    if let Ok(Some(text)) = ahead.comment("/*", "*/")
        && (start.starts_line() || !text.contains(['<', '|']))
    {
        *cursor = ahead;
        return Ok(true);
    }
    if start.starts_line() && cursor.comment("(*", "*)")?.is_some() {
        return Ok(true);
    }
    let Some(lead) = [";", "#", "//", "-- "]
        .into_iter()
        .find(|lead| start.rest().starts_with(lead))
    else {
        return Ok(false);
    };
    let rest = &{ start }.take_line()[lead.len()..];
    let words = rest
        .split_whitespace()
        .filter(|word| word.contains(char::is_alphabetic))
        .count();
    let is_prose = is_spaced && words > 0 && !rest.contains(['<', '|']);
    let is_own_line = start.starts_line() && !(lead == ";" && rest.trim().is_empty());
    if is_prose && !is_own_line && words == 1 && lead != "//" && rest.starts_with(is_blank) {
        let choice = "put the file's terminals in quotes, or the comment on a line of its own";
        return Err(Mistake::Doubtful {
            form: format!("this `{lead}`"),
            one: "a terminal",
            other: "the start of a comment",
            choice,
        }
        .at(start.at));
    }
    let is_comment = is_own_line || (is_prose && (words > 1 || lead == "//"));
    if is_comment {
        cursor.take_line();
    }
    Ok(is_comment)
}

/// A blank alternative is written with a space in it, so `||` by itself is a terminal.
fn is_double_bar(cursor: Cursor<'_>) -> bool {
    cursor.rest().starts_with("||") && !cursor.rest().starts_with("|||")
}

/// As in `<digit>+ `, but not `<a>*<b>` or `<a>++`.
fn is_repetition(cursor: Cursor<'_>) -> bool {
    let ends_here = cursor.rest()[1..]
        .chars()
        .next()
        .is_none_or(|next| is_blank(next) || "|)]};".contains(next));
    let line = { cursor }.line_before();
    let follows_name = line.ends_with('>')
        && line
            .rfind('<')
            .is_some_and(|open| line[open + 1..].starts_with(char::is_alphanumeric));
    let follows_group = line.ends_with([')', ']', '}']);
    ends_here && (follows_name || follows_group)
}

fn is_class(cursor: Cursor<'_>, heads: &Heads) -> bool {
    let has_range = brackets::inside(cursor).is_some_and(|inside| {
        inside.len() > 2 && inside.trim_matches('-').contains('-') && !inside.contains(' ')
    });
    has_range && brackets::look(cursor, heads) == Look::Class
}

/// Whether some braces or square brackets are repeated, or repeat what stands before them as in
/// `<item> { , <item> }`. Terminals would do neither.
fn brackets_are_operators(text: &str) -> bool {
    let tight: String = text
        .chars()
        .filter(|&character| character == '\n' || !is_blank(character))
        .collect();
    let repeats_item = tight.match_indices(">{").any(|(at, _)| {
        let item = tight[..at].rfind('<').map_or("", |open| &tight[open..=at]);
        let braced = tight[at + 2..]
            .split(['}', '\n'])
            .next()
            .unwrap_or_default();
        !item.is_empty() && braced.contains(item)
    });
    repeats_item
        || ["}...", "]...", ">...", "}*", "}+"]
            .iter()
            .any(|form| text.contains(form))
}

fn is_word(item: &Item, wanted: &str) -> bool {
    matches!(item, Item::Word(word) if word == wanted)
}

/// Round brackets with a repetition hard against them are a group.
fn group_repeated_brackets(cut: &mut Cut) {
    let mut open = Vec::new();
    for index in 0..cut.items.len() {
        if is_word(&cut.items[index].1, "(") {
            open.push(index);
        } else if is_word(&cut.items[index].1, ")")
            && let Some(opener) = open.pop()
            && matches!(
                cut.items.get(index + 1),
                Some((_, Item::Piece(Piece::Postfix(_))))
            )
        {
            cut.items[opener].1 = Item::Piece(Piece::Open('('));
            cut.items[index].1 = Item::Piece(Piece::Close(')'));
        }
    }
}

/// The index of each rule's last item.
fn rule_ends(cut: &Cut) -> Vec<usize> {
    let signs = (0..cut.items.len())
        .filter(|&index| matches!(cut.items[index].1, Item::Piece(Piece::Define)));
    let mut ends: Vec<usize> = signs.skip(1).map(|sign| sign.saturating_sub(2)).collect();
    ends.extend(cut.items.len().checked_sub(1));
    ends
}

/// A sign that ends every rule is no terminal.
fn drop_terminators(cut: &mut Cut) {
    let ends = rule_ends(cut);
    if ends.len() > 1
        && [";", "."]
            .iter()
            .any(|sign| ends.iter().all(|&end| is_word(&cut.items[end].1, sign)))
    {
        cut.settle("the sign after every rule ends it, and is no terminal");
        for end in ends {
            cut.items[end].1 = Item::Piece(Piece::End);
        }
    }
}

/// A bracket with no partner in its alternative shows that brackets are terminals.
fn refuse_unclear_brackets(cut: &Cut) -> Result<(), Problem> {
    let count = |items: &[(usize, Item)], signs: [&str; 2]| {
        items
            .iter()
            .filter(|(_, item)| signs.iter().any(|sign| is_word(item, sign)))
            .count()
    };
    let mut rules = cut
        .items
        .split(|(_, item)| matches!(item, Item::Piece(Piece::Define)));
    let has_lone_bracket = rules.any(|rule| count(rule, ["[", "{"]) != count(rule, ["]", "}"]));
    let has_empty_pair = cut
        .items
        .windows(2)
        .any(|pair| count(&pair[..1], ["[", "{"]) + count(&pair[1..], ["]", "}"]) == 2);
    match cut
        .items
        .iter()
        .find(|(_, item)| is_word(item, "[") || is_word(item, "{"))
    {
        Some(&(at, _)) if !has_lone_bracket && !has_empty_pair => {
            Err(super::terminal_or_operator("this bracket", at))
        }
        _ => Ok(()),
    }
}
