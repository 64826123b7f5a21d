//! What literals and classes mean for each kind of input.

use super::scope::Unresolved;
use crate::grammar::draft::Terminal;
use crate::grammar::values::ValueSet;
use crate::grammar::words::WordSet;
use crate::runtime::tables::alphabet::InputKind;
use crate::syntax::{ExprKind, Member, Written};

/// The terminals that `leaf` stands for, in order.
pub(super) fn of(leaf: &ExprKind, kind: InputKind) -> Result<Vec<Terminal>, Unresolved> {
    let refuse = |message: &str| Err(Some(message.to_owned()));
    let one = |value: u32, ignores_case: bool| {
        let is_letter =
            ignores_case && u8::try_from(value).is_ok_and(|byte| byte.is_ascii_alphabetic());
        Terminal::Values(if is_letter {
            [[value; 2], [value ^ 0x20; 2]].into_iter().collect()
        } else {
            ValueSet::single(value)
        })
    };
    Ok(match (leaf, kind) {
        (ExprKind::Invalid, _) => return Err(None),
        (ExprKind::Text { text, .. }, _) if text.is_empty() => Vec::new(),
        (ExprKind::Pattern(pattern), InputKind::Tokens) => vec![Terminal::word(pattern, false)],
        (_, InputKind::Tokens) => {
            return refuse(
                "cannot mix input types: this grammar reads tokens, not text\nhelp: match a token with a pattern, as in `[Token::Plus]`",
            );
        }
        (ExprKind::Text { text, ignores_case }, InputKind::Text) => text
            .chars()
            .map(|character| one(character.into(), *ignores_case))
            .collect(),
        (ExprKind::Text { text, ignores_case }, InputKind::Bytes) => text
            .bytes()
            .map(|byte| one(byte.into(), *ignores_case))
            .collect(),
        (ExprKind::Text { text, ignores_case }, InputKind::Words) => {
            vec![Terminal::word(text, *ignores_case)]
        }
        (ExprKind::Bytes(bytes), InputKind::Bytes) => {
            bytes.iter().map(|&byte| one(byte.into(), false)).collect()
        }
        (
            ExprKind::Class {
                members,
                is_negated,
            },
            InputKind::Words,
        ) => vec![Terminal::Words(words(members, *is_negated)?)],
        (
            ExprKind::Class {
                members,
                is_negated,
            },
            _,
        ) => {
            let listed: ValueSet = members
                .iter()
                .map(|member| range(member, kind))
                .collect::<Result<_, _>>()?;
            let all = ValueSet::all(kind);
            vec![Terminal::Values(if *is_negated {
                all.without(&listed)
            } else {
                listed.within(&all)
            })]
        }
        _ => return Err(Some(bytes_in(kind))),
    })
}

fn bytes_in(kind: InputKind) -> String {
    format!(
        "cannot mix input types: this is bytes, but the grammar reads {}\nhelp: write `for [u8]` after the grammar's name",
        kind.plural()
    )
}

fn words(members: &[Member], is_negated: bool) -> Result<WordSet, String> {
    let words = members.iter().map(|member| match member {
        Member::Word { word, ignores_case } => Ok((&**word, *ignores_case)),
        Member::Range { .. } => Err(format!("cannot mix input types: `{member}` is part of a word, but this grammar reads whole words")),
    });
    Ok(WordSet::new(
        words.collect::<Result<Vec<_>, _>>()?,
        is_negated,
    ))
}

fn range(member: &Member, kind: InputKind) -> Result<[u32; 2], String> {
    let &Member::Range {
        first,
        last,
        written,
    } = member
    else {
        return Err(format!(
            "a class holds single symbols, not the string `{member}`\nhelp: write characters in single quotes, or a choice as `(\"ab\" | \"c\")`"
        ));
    };
    match (kind, written) {
        (InputKind::Bytes, _) if last > 0xFF => Err(format!(
            "the value 0x{last:X} is above 0xFF, so it does not fit in a byte\nhelp: this grammar reads bytes; without `for [u8]` it would read characters"
        )),
        (InputKind::Bytes, Written::Char) if last > 0x7F => Err(format!(
            "`{member}` is not ASCII, so in UTF-8 it is more than one byte\nhelp: write a byte as a number, and text as a string"
        )),
        (InputKind::Text, Written::Byte) => Err(bytes_in(kind)),
        (InputKind::Text, _) if first > char::MAX.into() => Err(format!(
            "the value 0x{first:X} is above 0x10FFFF, so it is no character"
        )),
        _ => Ok([first, last.min(char::MAX.into())]),
    }
}
