//! Classes such as `['a'..='z' | '_']`.

use grammar_support::quoting::Char;

use super::tokens::{Token, Tokens, ignores_case};
use crate::expr::{ExprKind, Member, Written};
use crate::mistakes::{Mistake, Problem};

/// Reads a class. `inside` is what stands between the brackets at `at`.
pub(super) fn class(at: usize, inside: &Tokens, problems: &mut Vec<Problem>) -> ExprKind {
    let (is_negated, inside) = match inside {
        [(_, caret), rest @ ..] if caret.is("^") => (true, rest),
        all => (false, all),
    };
    if matches!(inside, [(_, Token::Name(name))] if name == "_") {
        return ExprKind::Class {
            members: Vec::new(),
            is_negated: !is_negated,
        };
    }
    if inside.iter().any(|(_, token)| *token == Token::Invalid) {
        return ExprKind::Invalid;
    }
    if let Some(members) = as_in_a_regex(inside) {
        let ours = format!("[{}{members}]", if is_negated { "^ " } else { "" });
        problems.push(Mistake::RegexClass { ours }.at(at));
        return ExprKind::Invalid;
    }
    let (mut members, before) = (Vec::new(), problems.len());
    for part in inside.split(|(_, token)| token.is("|")) {
        match member(at, part) {
            Ok(member) => members.push(member),
            Err(problem) => problems.push(problem),
        }
    }
    if problems.len() > before {
        return ExprKind::Invalid;
    }
    ExprKind::Class {
        members,
        is_negated,
    }
}

/// If the members are written as `a-z0-9_` or `'a'-'z'`, how this notation spells them.
fn as_in_a_regex(inside: &Tokens) -> Option<String> {
    let spelling = |(_, token): &(usize, Token)| match token {
        Token::Name(text) | Token::Mark(text) => Some(text.clone()),
        Token::Char(character) => Some(character.to_string()),
        Token::Number { spelling, .. } => Some(spelling.clone()),
        _ => None,
    };
    inside.iter().find(|(_, token)| token.is("-"))?;
    let text: String = inside
        .iter()
        .filter(|(_, token)| !token.is("|"))
        .map(spelling)
        .collect::<Option<_>>()?;
    let (characters, mut members) = (Vec::from_iter(text.chars()), Vec::new());
    let mut rest = &characters[..];
    while let [first, after @ ..] = rest {
        rest = after;
        let mut member = Char(*first).to_string();
        if let ['-', last, after @ ..] = rest {
            member += &format!("..={}", Char(*last));
            rest = after;
        }
        members.push(member);
    }
    Some(members.join(" | "))
}

fn member(class_at: usize, part: &Tokens) -> Result<Member, Problem> {
    let value = |token: &Token| match *token {
        Token::Char(character) => Some((u32::from(character), Written::Char)),
        Token::Byte(byte) => Some((u32::from(byte), Written::Byte)),
        Token::Number { value, .. } => Some((value, Written::Number)),
        _ => None,
    };
    let at = part.first().map_or(class_at, |&(at, _)| at);
    match part {
        [(_, Token::Text { text, suffix, .. })] => Ok(Member::Word {
            word: text.clone(),
            ignores_case: ignores_case(at, suffix)?,
        }),
        [(_, only)] if let Some((only, written)) = value(only) => {
            Member::range(at, only, only, written)
        }
        [(_, first), (_, dots), (_, last)]
            if let (Some((first, _)), Some((last, written))) = (value(first), value(last)) =>
        {
            if !dots.is("..=") {
                return Err(Mistake::OpenRange.at(at));
            }
            Member::range(at, first, last, written)
        }
        [(_, Token::Name(_)), (_, mark), ..] if mark.is("::") || mark.is("(") => {
            Err(Mistake::PatternInText.at(at))
        }
        _ => Err(Mistake::BadMember.at(at)),
    }
}
