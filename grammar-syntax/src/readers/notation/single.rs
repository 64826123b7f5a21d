//! The piece that one token, or one count in braces, stands for.

use super::tokens::{Token, Tokens, ignores_case, split};
use crate::expr::{Code, ExprKind};
use crate::mistakes::{Mistake, Problem};
use crate::pieces::{Count, Infix, Piece};
use crate::readers::cursor::common_operator;

pub(super) fn piece(at: usize, token: &Token) -> Result<Piece, Problem> {
    Ok(Piece::Atom(match token {
        // Every other name has been read already.
        Token::Name(_) => return Err(Mistake::BareUnderscore.at(at)),
        Token::Text { text, suffix, .. } if suffix == "re" => ExprKind::Regex(text.clone()),
        Token::Text { text, suffix, .. } => ExprKind::Text {
            text: text.clone(),
            ignores_case: ignores_case(at, suffix)?,
        },
        Token::Bytes { bytes, suffix } if ignores_case(at, suffix)? => {
            let one = |&byte: &u8| match byte {
                ..0x80 => ExprKind::Text {
                    text: char::from(byte).into(),
                    ignores_case: true,
                }
                .at(at),
                _ => ExprKind::Bytes(vec![byte]).at(at),
            };
            ExprKind::Joined(bytes.iter().map(one).collect::<Vec<_>>())
        }
        Token::Bytes { bytes, .. } => ExprKind::Bytes(bytes.clone()),
        Token::Char(character) => ExprKind::text(*character),
        Token::Byte(byte) => ExprKind::Bytes(vec![*byte]),
        Token::Number { .. } => return Err(Mistake::BareNumber.at(at)),
        Token::Pattern { text, bindings } => ExprKind::Pattern {
            text: text.clone(),
            bindings: bindings.clone(),
        },
        Token::Type => return Err(Mistake::NoNameBefore { sign: "->" }.at(at)),
        Token::Block => return Ok(Piece::Block(Code(at))),
        Token::Invalid => ExprKind::Invalid,
        Token::Mark(mark) => return operator(mark).map_err(|mistake| mistake.at(at)),
    }))
}

fn operator(mark: &str) -> Result<Piece, Mistake> {
    Ok(match mark {
        "=" => Piece::Define,
        ";" => Piece::End,
        ">" => Piece::Level,
        "-" => Piece::Infix(Infix::Minus),
        "**" | "++" => Piece::Infix(Infix::Separated {
            may_be_empty: mark == "**",
        }),
        "!" | "&" => Piece::Look {
            is_negated: mark == "!",
        },
        "/" => return Err(Mistake::Slash),
        "." => return Err(Mistake::Dot),
        "~" | "," => return Err(Mistake::SequenceMark { mark: mark.into() }),
        "->" | "=>" => return Err(Mistake::RustInFile { mark: mark.into() }),
        _ => mark
            .chars()
            .next()
            .and_then(common_operator)
            .ok_or(Mistake::StrayMark { mark: mark.into() })?,
    })
}

pub(super) fn count(at: usize, inside: Option<&Tokens>) -> Result<Count, Problem> {
    let bound = |tokens: &Tokens| match tokens {
        [] => Ok(None),
        [(_, Token::Number { value, .. })] => Ok(Some(*value)),
        _ => Err(Mistake::BadCount.at(at)),
    };
    let bounds = split(inside.unwrap_or_default(), ",")
        .into_iter()
        .map(bound);
    match bounds.collect::<Result<Vec<_>, _>>()?[..] {
        [Some(count)] => Ok((count, Some(count))),
        [min, max] if min.or(max).is_some() => Ok((min.unwrap_or(0), max)),
        _ => Err(Mistake::BadCount.at(at)),
    }
}
