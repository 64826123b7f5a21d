//! Reading the parameters in the head of a rule, as in `list<x, sep> = …;`.

use super::tokens::{Token, Tokens, split};
use crate::mistakes::{Mistake, Problem};

/// Takes a list in angle brackets, if a `=` or a type follows it. Any other list holds arguments.
pub(super) fn take(
    tokens: &mut &Tokens,
    problems: &mut Vec<Problem>,
) -> Option<Vec<(usize, String)>> {
    let ((open_at, open), rest) = tokens.split_first()?;
    if !open.is("<") {
        return None;
    }
    let ends_list = |token: &Token| ["<", ">", ";"].iter().any(|mark| token.is(mark));
    let len = rest.iter().position(|(_, token)| ends_list(token))?;
    let [(_, close), (_, next), ..] = &rest[len..] else {
        return None;
    };
    if !close.is(">") || !(next.is("=") || next.is("->") || *next == Token::Type) {
        return None;
    }
    *tokens = &rest[len + 1..];

    let mut listed = split(&rest[..len], ",");
    if listed.len() > 1 {
        listed.pop_if(|last| last.is_empty());
    }
    let mut parameters: Vec<(usize, String)> = Vec::new();
    for item in listed {
        let [(at, Token::Name(name))] = item else {
            let at = item.first().map_or(*open_at, |(at, _)| *at);
            problems.push(Mistake::BadParameters.at(at));
            continue;
        };
        if parameters.iter().any(|(_, known)| known == name) {
            problems.push(Mistake::ParameterTwice { name: name.clone() }.at(*at));
        }
        parameters.push((*at, name.clone()));
    }
    Some(parameters)
}
