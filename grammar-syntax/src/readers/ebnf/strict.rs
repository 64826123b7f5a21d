//! What a file may not have once `#[notation]` has named one member of the family.

use super::file::{Item, Kind};
use crate::expr::ExprKind;
use crate::mistakes::{Mistake, Problem};
use crate::notation::Notation;
use crate::pieces::Piece;

fn refuse(form: Option<&'static str>, notation: Notation, at: usize) -> Result<(), Problem> {
    let notation = notation.title();
    form.map_or(Ok(()), |form| {
        Err(Mistake::NotInNotation { form, notation }.at(at))
    })
}

pub(super) fn check_comment(notation: Notation, comment: &str, at: usize) -> Result<(), Problem> {
    let is_allowed = match notation {
        Notation::Iso => comment.starts_with("(*"),
        Notation::Wirth => comment.starts_with("(*") || comment.starts_with("/*"),
        _ => true,
    };
    refuse(
        (!is_allowed).then_some("this kind of comment"),
        notation,
        at,
    )
}

pub(super) fn check_item(notation: Notation, item: &Item<'_>) -> Result<(), Problem> {
    let form = match notation {
        Notation::W3c => foreign_to_w3c(item),
        Notation::Iso => foreign_to_iso(item),
        Notation::Wirth => foreign_to_wirth(item),
        _ => None,
    };
    refuse(form, notation, item.at)
}

fn foreign_to_w3c(item: &Item<'_>) -> Option<&'static str> {
    let is_allowed = item.name().is_some()
        || item.atom().is_some()
        || ["::=", "|", "(", ")", "*", "+", "?", "-"].contains(&item.text);
    (!is_allowed).then_some("this sign")
}

/// What neither ISO's notation has, nor Wirth's.
fn foreign_to_both(item: &Item<'_>) -> Option<&'static str> {
    Some(match item.piece()? {
        Piece::Define if item.text != "=" => "this way of defining a rule",
        Piece::Postfix(_) => "a postfix operator",
        Piece::Name(_) => "a name in angle brackets",
        Piece::Atom(ExprKind::Regex(_)) => "a regular expression",
        Piece::Atom(_) if item.text.starts_with('#') => "a code point",
        Piece::Atom(_) if item.text.ends_with('i') => "a string that ignores case",
        _ => return None,
    })
}

fn foreign_to_iso(item: &Item<'_>) -> Option<&'static str> {
    match item.kind {
        Kind::Ellipsis => Some("an ellipsis"),
        _ if item.text.starts_with('`') => Some("a string in back quotes"),
        _ => foreign_to_both(item),
    }
}

fn foreign_to_wirth(item: &Item<'_>) -> Option<&'static str> {
    match &item.kind {
        Kind::Comma => Some("a comma"),
        Kind::Piece(Piece::Infix(_)) => Some("a `-`"),
        Kind::Piece(Piece::Prefix(_)) => Some("a count"),
        Kind::Piece(Piece::Atom(ExprKind::Special(_))) => Some("a special sequence"),
        Kind::Piece(Piece::Bar) if item.text != "|" => Some("this sign"),
        Kind::Piece(Piece::Open(_)) if item.text.len() > 1 => Some("this bracket"),
        _ => foreign_to_both(item),
    }
}
