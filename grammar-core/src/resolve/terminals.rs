//! What literals and classes mean for each kind of input.

use grammar_runtime::tables::alphabet::{InputKind, plural};
use grammar_syntax::{ExprKind, Member, Mistake, Written};

use super::scope::Unresolved;
use super::tree::TermKind;
use crate::grammar::draft::Terminal;
use crate::grammar::values::ValueSet;
use crate::grammar::words::WordSet;

/// Resolves a literal, a class or a pattern, for input of this `kind`.
pub(super) fn of(leaf: &ExprKind, kind: InputKind) -> Result<TermKind, Unresolved> {
    let mut symbols = terminals(leaf, kind)?;
    Ok(match leaf {
        ExprKind::Pattern { text, bindings } => TermKind::Pattern {
            text: text.clone(),
            bindings: bindings.clone(),
        },
        ExprKind::Class { .. } => TermKind::Class(symbols.remove(0)),
        _ => TermKind::Literal {
            text: text_of(leaf),
            symbols,
        },
    })
}

/// A literal as messages show it.
fn text_of(literal: &ExprKind) -> String {
    match literal {
        ExprKind::Text { text, .. } => text.clone(),
        ExprKind::Bytes(bytes) => String::from_utf8_lossy(bytes).into_owned(),
        ExprKind::Joined(parts) => parts.iter().map(|part| text_of(&part.kind)).collect(),
        ExprKind::Class { members, .. } if let [Member::Range { first, .. }] = members[..] => {
            char::from_u32(first)
                .unwrap_or(char::REPLACEMENT_CHARACTER)
                .into()
        }
        _ => String::new(),
    }
}

/// The terminals that `leaf` stands for, in order.
fn terminals(leaf: &ExprKind, kind: InputKind) -> Result<Vec<Terminal>, Unresolved> {
    let one = |value: u32, ignores_case: bool| {
        let exact = Terminal::Values(ValueSet::single(value));
        if ignores_case {
            exact.in_any_case()
        } else {
            exact
        }
    };
    Ok(match (leaf, kind) {
        (ExprKind::Joined(parts), _) => {
            let each: Result<Vec<_>, _> = parts
                .iter()
                .map(|part| terminals(&part.kind, kind))
                .collect();
            each?.concat()
        }
        (ExprKind::Invalid, _) => return Err(None),
        (ExprKind::Text { text, .. }, _) if text.is_empty() => Vec::new(),
        (ExprKind::Pattern { text, .. }, InputKind::Tokens) => vec![Terminal::word(text, false)],
        (_, InputKind::Tokens) => return Err(Some(Mistake::TextInTokens)),
        (ExprKind::Text { text, ignores_case }, InputKind::Text) => text
            .chars()
            .map(|character| one(character.into(), *ignores_case))
            .collect::<Vec<_>>(),
        (ExprKind::Text { text, ignores_case }, InputKind::Bytes) => text
            .bytes()
            .map(|byte| one(byte.into(), *ignores_case))
            .collect::<Vec<_>>(),
        (ExprKind::Text { text, ignores_case }, InputKind::Words) => {
            vec![Terminal::word(text, *ignores_case)]
        }
        (ExprKind::Bytes(bytes), InputKind::Bytes) => bytes
            .iter()
            .map(|&byte| one(byte.into(), false))
            .collect::<Vec<_>>(),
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

fn bytes_in(kind: InputKind) -> Mistake {
    Mistake::BytesIn { own: plural(kind) }
}

fn words(members: &[Member], is_negated: bool) -> Result<WordSet, Mistake> {
    let words = members.iter().map(|member| match member {
        Member::Word { word, ignores_case } => Ok((&**word, *ignores_case)),
        Member::Range { .. } => Err(Mistake::PartOfWord {
            member: member.to_string(),
        }),
    });
    Ok(WordSet::new(
        words.collect::<Result<Vec<_>, _>>()?,
        is_negated,
    ))
}

fn range(member: &Member, kind: InputKind) -> Result<[u32; 2], Mistake> {
    let &Member::Range {
        first,
        last,
        written,
    } = member
    else {
        return Err(Mistake::StringInClass {
            member: member.to_string(),
        });
    };
    match (kind, written) {
        (_, Written::Implied) => Ok([first, last.min(char::MAX.into())]),
        (InputKind::Bytes, _) if last > 0xFF => Err(Mistake::AboveByte { value: last }),
        (InputKind::Bytes, Written::Char) if last > 0x7F => Err(Mistake::WideCharInBytes {
            member: member.to_string(),
        }),
        (InputKind::Text, Written::Byte) => Err(bytes_in(kind)),
        (InputKind::Text, _) if first > char::MAX.into() => {
            Err(Mistake::AboveChar { value: first })
        }
        _ => Ok([first, last.min(char::MAX.into())]),
    }
}
