//! Whether a file leaves white space to a tokenizer.

use grammar_support::hashing::Set;

use crate::expr::{ExprKind, Member};
use crate::pieces::{Piece, Pieces};

/// Parts of the names that people give to what starts with a letter.
const WORDY: [&str; 6] = ["id", "name", "var", "expr", "stat", "stmt"];

fn is_space(piece: &Piece) -> bool {
    let is_blank =
        |member: &Member| matches!(*member, Member::Range { last, .. } if last <= u32::from(b' '));
    match piece {
        Piece::Atom(ExprKind::Text { text, .. }) => !text.is_empty() && text.trim().is_empty(),
        Piece::Atom(ExprKind::Class {
            members,
            is_negated: false,
        }) => members.iter().all(is_blank),
        _ => false,
    }
}

fn keyword(piece: &Piece) -> Option<&str> {
    match piece {
        Piece::Atom(ExprKind::Text { text, .. })
            if text.len() > 1 && text.chars().all(char::is_alphabetic) =>
        {
            Some(text)
        }
        _ => None,
    }
}

/// Whether the rules leave white space to a tokenizer. They do if keywords touch names, and white
/// space is at most one of the characters in a list.
pub(super) fn assumes_tokenizer(pieces: &Pieces) -> bool {
    let (mut keywords, mut touches_word) = (Set::default(), false);
    for rule in pieces.split(|(_, piece)| matches!(piece, Piece::Define)) {
        let atoms = || {
            rule.iter()
                .map(|(_, piece)| piece)
                .filter(|piece| matches!(piece, Piece::Atom(_)))
        };
        if atoms().next().is_some() && atoms().all(is_space) {
            return false;
        }
    }
    for window in pieces
        .windows(2)
        .enumerate()
        .filter(|&(index, _)| !matches!(pieces.get(index + 2), Some((_, Piece::Define))))
    {
        let (_, [(_, one), (_, next)]) = window else {
            continue;
        };
        for (own, neighbour) in [(one, next), (next, one)] {
            if is_space(own)
                && matches!(
                    neighbour,
                    Piece::Name(_) | Piece::Atom(_) | Piece::Postfix(_)
                )
            {
                return false;
            }
            if let (Some(keyword), Piece::Name(name)) = (keyword(own), neighbour) {
                keywords.insert(keyword);
                touches_word |= WORDY.iter().any(|part| name.to_lowercase().contains(part));
            }
        }
    }
    touches_word || keywords.len() > 1
}

#[cfg(test)]
mod tests {
    use crate::notation::Notation;
    use crate::readers::ebnf::read;

    #[test]
    fn keywords_that_touch_names_need_a_tokenizer() {
        for (text, is_assumed) in [
            ("s = 'let', ident; ident = 'a';", true),
            ("s = 'begin', b, 'end'; b = 'a' | ' ';", true),
            ("s = 'let', ' ', ident, 'in', ident; ident = 'a';", false),
            ("s = 'if', c, w, 'do', c; c = 'a'; w = ' ', {' '};", false),
            ("s = 'rc', digit; digit = '1';", false),
        ] {
            assert_eq!(
                read(text, Notation::Ebnf).unwrap().assumes_tokenizer,
                is_assumed,
                "{text}"
            );
        }
    }
}
