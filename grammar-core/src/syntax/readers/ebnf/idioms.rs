//! Forms that take several items to recognise: ranges, `{x}-`, and words for the empty string.

use super::heads::Heads;
use super::{Cut, Item, terminal_or_operator, terminals};
use crate::syntax::assemble::{Infix, Piece, Pieces};
use crate::syntax::{ExprKind, Member, Mistake, Notation, Problem, Written};

const EMPTY_WORDS: [&str; 8] = ["ε", "ϵ", "ɛ", "λ", "epsilon", "eps", "empty", "lambda"];

/// Whether a piece, or the lack of one, stands between alternatives.
fn is_boundary(piece: Option<&Piece>) -> bool {
    matches!(
        piece,
        None | Some(Piece::Define | Piece::Bar | Piece::End | Piece::Open(_) | Piece::Close(_))
    )
}

fn single(piece: Option<&(usize, Piece)>) -> Option<(u32, Written)> {
    match piece? {
        (_, Piece::Atom(kind)) => terminals::single(kind),
        _ => None,
    }
}

impl Cut {
    /// Whether the alternative ends before the item at `index`.
    fn ends_before(&self, index: usize) -> bool {
        match &self.items[index.min(self.items.len())..] {
            [] | [_, (_, Item::Piece(Piece::Define)), ..] => true,
            [(_, Item::Piece(piece)), ..] => {
                matches!(piece, Piece::Bar | Piece::End | Piece::Close(_))
            }
            _ => false,
        }
    }

    /// The item at `index` as a piece, if it is a word or a piece.
    fn piece(&mut self, index: usize, last: Option<&Piece>, heads: &Heads) -> Option<Piece> {
        let (name, is_bare) = match self.items.get(index)?.1.clone() {
            Item::Word(word) => (word, true),
            Item::Piece(Piece::Name(name)) => (name, false),
            Item::Piece(piece) => return Some(piece),
            _ => return None,
        };
        let is_head = matches!(
            self.items.get(index + 1),
            Some((_, Item::Piece(Piece::Define)))
        );
        let is_alone = is_boundary(last) && self.ends_before(index + 1);
        let is_sign = !name.is_ascii() && name != "λ";
        if is_head || (heads.names.contains(&name) && !(is_bare && self.is_unquoted)) {
            Some(Piece::Name(name))
        } else if EMPTY_WORDS.contains(&&*name.to_lowercase()) && (is_alone || is_sign) {
            self.settle(
                "a word such as `ε`, `epsilon` or `empty` that is no rule is the empty string",
            );
            Some(Piece::Atom(ExprKind::text("")))
        } else if is_bare && heads.are_angled {
            self.settle("a word with neither quotes nor angle brackets is a terminal");
            Some(Piece::Atom(ExprKind::text(name)))
        } else {
            Some(Piece::Name(name))
        }
    }

    pub(super) fn pieces(&mut self, heads: &Heads, notation: Notation) -> Result<Pieces, Problem> {
        let (mut pieces, mut index) = (Pieces::new(), 0);
        while let Some((at, item)) = self.items.get(index).cloned() {
            let last = pieces.last().map(|(_, piece)| piece.clone());
            index += 1;
            match item {
                Item::Comma => {}
                Item::Comment(text)
                    if matches!(last, Some(Piece::Define)) && self.ends_rule_before(index) =>
                {
                    let sign_at = pieces[pieces.len() - 1].0;
                    pieces.push((sign_at, Piece::Atom(ExprKind::Special(text))));
                }
                Item::Comment(_) => {}
                Item::Ellipsis => index = self.ellipsis(at, index, &mut pieces, heads)?,
                Item::Piece(Piece::Infix(Infix::Minus)) if notation != Notation::W3c => {
                    index = self.minus(at, index, &mut pieces, heads)?
                }
                Item::Piece(Piece::Postfix(count)) if matches!(last, Some(Piece::Close('}'))) => {
                    self.settle("braces with a count after them only group");
                    regroup(&mut pieces);
                    pieces.push((at, Piece::Postfix(count)));
                }
                _ => pieces.extend(
                    self.piece(index - 1, last.as_ref(), heads)
                        .map(|piece| (at, piece)),
                ),
            }
        }
        Ok(pieces)
    }

    fn ends_rule_before(&self, index: usize) -> bool {
        self.ends_before(index)
            && !matches!(self.items.get(index), Some((_, Item::Piece(Piece::Bar))))
    }

    /// Replaces the last piece by the range from it to the item at `index`, if both are one
    /// character.
    fn range(
        &mut self,
        at: usize,
        index: usize,
        pieces: &mut Pieces,
        heads: &Heads,
    ) -> Result<bool, Problem> {
        let next = self.piece(index, None, heads).map(|piece| (at, piece));
        let (Some((first, _)), Some((last, written))) =
            (single(pieces.last()), single(next.as_ref()))
        else {
            return Ok(false);
        };
        let members = vec![Member::range(at, first, last, written)?];
        pieces.pop();
        pieces.push((
            at,
            Piece::Atom(ExprKind::Class {
                members,
                is_negated: false,
            }),
        ));
        Ok(true)
    }

    /// Returns the index of the next item to read.
    fn minus(
        &mut self,
        at: usize,
        index: usize,
        pieces: &mut Pieces,
        heads: &Heads,
    ) -> Result<usize, Problem> {
        let is_last = self.ends_before(index) || matches!(self.items[index].1, Item::Comma);
        if is_last && matches!(pieces.last(), Some((_, Piece::Close('}')))) {
            regroup(pieces);
            pieces.push((at, Piece::Postfix((1, None))));
            return Ok(index);
        }
        // In `x - "a" - "b"` the first character is taken away too, and starts no range.
        let is_taken_away = matches!(pieces[..], [.., (_, Piece::Infix(_)), _]);
        let next = self.piece(index, None, heads).map(|piece| (at, piece));
        let rises = single(pieces.last())
            .zip(single(next.as_ref()))
            .is_some_and(|(first, last)| first.0 < last.0);
        if !is_taken_away && rises && self.range(at, index, pieces, heads)? {
            self.settle("a `-` between two single characters is a range, since their difference would be pointless");
            return Ok(index + 1);
        }
        pieces.push((at, Piece::Infix(Infix::Minus)));
        Ok(index)
    }

    /// Returns the index of the next item to read.
    fn ellipsis(
        &mut self,
        at: usize,
        index: usize,
        pieces: &mut Pieces,
        heads: &Heads,
    ) -> Result<usize, Problem> {
        let bar = pieces.pop_if(|(_, piece)| matches!(piece, Piece::Bar));
        let next = index
            + usize::from(matches!(
                self.items.get(index),
                Some((_, Item::Piece(Piece::Bar)))
            ));
        if self.range(at, next, pieces, heads)? {
            self.settle("an ellipsis between two single characters stands for those between");
            return Ok(next + 1);
        }
        let is_spaced = self.spaced.contains(&at);
        match pieces.last() {
            Some((_, Piece::Name(_) | Piece::Close(_)))
                if bar.is_none() && !(self.is_unquoted && is_spaced) =>
            {
                self.settle(
                    "an ellipsis after a name or a bracket repeats it, as in the SQL standard",
                );
                regroup(pieces);
                pieces.push((at, Piece::Postfix((1, None))));
                Ok(index)
            }
            _ if self.is_unquoted && bar.is_none() => {
                Err(terminal_or_operator("this ellipsis", at))
            }
            _ => Err(Mistake::BadEllipsis.at(at)),
        }
    }

    /// In a file with quotes and angle brackets, a bare sign that is pointless or oddly spaced as
    /// an operator may be a terminal whose quotes were forgotten.
    pub(super) fn refuse_bare_terminals(&self, pieces: &Pieces) -> Result<(), Problem> {
        let is_postfix = |(_, piece): &&(usize, Piece)| matches!(piece, Piece::Postfix(_));
        let all_are_spaced = pieces
            .iter()
            .filter(is_postfix)
            .all(|(at, _)| self.spaced.contains(at));
        for (index, &(at, ref piece)) in pieces.iter().enumerate() {
            let ends_at = |end: usize| {
                matches!(
                    pieces[end.min(pieces.len())..],
                    [] | [(_, Piece::Bar | Piece::End), ..] | [_, (_, Piece::Define), ..]
                )
            };
            let is_doubtful = match (piece, &pieces[..index], &pieces[index + 1..]) {
                (Piece::Postfix(_), [.., (_, Piece::Name(_))], [(_, Piece::Name(_)), ..]) => {
                    all_are_spaced && !ends_at(index + 1)
                }
                (
                    Piece::Open('('),
                    [.., (_, Piece::Bar | Piece::Define)],
                    [(_, Piece::Name(_)), (_, Piece::Close(')')), ..],
                ) => ends_at(index + 3),
                _ => false,
            };
            if is_doubtful {
                return Err(terminal_or_operator("this sign", at));
            }
        }
        Ok(())
    }
}

/// Turns the braces that end `pieces`, if any do, into round brackets.
fn regroup(pieces: &mut Pieces) {
    let mut depth = 0;
    for (_, piece) in pieces.iter_mut().rev() {
        match piece {
            Piece::Close('}') if depth == 0 => (*piece, depth) = (Piece::Close(')'), 1),
            Piece::Open('{') if depth == 1 => {
                *piece = Piece::Open('(');
                return;
            }
            Piece::Close('}') => depth += 1,
            _ if depth == 0 => return,
            Piece::Open('{') => depth -= 1,
            _ => {}
        }
    }
}
