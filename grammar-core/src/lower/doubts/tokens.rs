//! Tokens and skips that take other text than their author meant.

use grammar_support::hashing::Set;
use grammar_syntax::attributes::Role;
use grammar_syntax::{Mistake, Problem};

use super::matcher::{Matcher, beginnings, is_sequence, shown, text_of};
use crate::resolve::tree::{Resolved, Rule, Term, TermKind};

/// The terms in a part of a plain rule that the lexer looks for after a gap.
pub(super) fn lexemes<'a>(resolved: &Resolved, whole: &'a Term) -> Vec<&'a Term> {
    let (mut found, mut pending) = (Vec::new(), vec![whole]);
    while let Some(term) = pending.pop() {
        match &term.kind {
            TermKind::Rule(used) if resolved[*used].head.role != Role::Token => {}
            TermKind::Look { .. } | TermKind::Difference { .. } | TermKind::Regex { .. } => {}
            TermKind::Rule(_) | TermKind::Literal { .. } | TermKind::Class(_) => found.push(term),
            _ => pending.extend(term.parts().into_iter().rev()),
        }
    }
    found
}

/// The items of a sequence inside a token, where a regular expression is no item of its own.
fn items(term: &Term) -> Vec<&Term> {
    let (mut items, mut pending) = (Vec::new(), vec![term]);
    while let Some(next) = pending.pop() {
        match is_sequence(next) {
            true => pending.extend(next.parts().into_iter().rev()),
            false => items.push(next),
        }
    }
    items
}

/// `alternative` is like `"/*" [_]* "*/"`, whose middle can pass over its end.
pub(super) fn runs_past_its_end(resolved: &Resolved, alternative: &Term) -> Option<Problem> {
    let [_, .., middle, last] = items(alternative)[..] else {
        return None;
    };
    let closer = beginnings(resolved, last)
        .pop()
        .filter(|it| it.is_whole)?
        .text;
    let passes = |rest: &str| {
        let text = [&closer[..], &text_of(rest)].concat();
        Matcher::new(resolved, &text).matches(middle) == Some(true)
    };
    let is_loop = matches!(middle.kind, TermKind::Repeat { max: None, .. });
    if closer.is_empty() || !is_loop || !passes("a = b(0); ") {
        return None;
    }
    let mistake = Mistake::RunsToLast {
        closer: shown(&closer),
        literal: format!(
            "{:?}",
            String::from_iter(closer.iter().filter_map(|&it| char::from_u32(it)))
        ),
        stretch: if passes("\n") { "input" } else { "line" },
    };
    Some(mistake.at(middle.at))
}

/// `alternative` ends in a negated look-ahead, which it can satisfy by giving a symbol back.
pub(super) fn backs_off(resolved: &Resolved, alternative: &Term) -> Option<Problem> {
    let all = items(alternative);
    let (look, body) = all.split_last()?;
    let TermKind::Look {
        item,
        is_negated: true,
    } = &look.kind
    else {
        return None;
    };
    let opener = beginnings(resolved, alternative).into_iter().next()?.text;
    let listed = beginnings(resolved, item).into_iter().map(|it| it.text);
    let followers = Vec::from_iter(listed.chain((b'!'..=b'~').map(|it| vec![it.into()])));
    let words = ["print", "PRINT", "123"].map(text_of);
    let opened = words.each_ref().map(|word| [&opener[..], word].concat());
    words.iter().chain(&opened).find_map(|word| {
        followers.iter().find_map(|follower| {
            let text = [&word[..], follower].concat();
            let longest = |terms: &[&Term]| Matcher::new(resolved, &text).longest(terms);
            longest(body).filter(|&len| len == word.len())?;
            let taken = longest(&all).filter(|len| (1..word.len()).contains(len))?;
            let mistake = Mistake::BacksOff {
                input: shown(&text),
                shorter: shown(&word[..taken]),
            };
            Some(mistake.at(look.at))
        })
    })
}

/// `difference` leaves out one of the `keywords`, which ignore case, but only in one spelling.
pub(super) fn keeps_other_case(
    resolved: &Resolved,
    rule: &Rule,
    difference: &Term,
    keywords: &Set<&str>,
) -> Option<Problem> {
    let TermKind::Difference { removed, .. } = &difference.kind else {
        return None;
    };
    let matches = |term: &Term, word: &str| {
        let text = Vec::from_iter(word.chars().map(u32::from));
        Matcher::new(resolved, &text).matches(term) == Some(true)
    };
    let word = keywords.iter().find_map(|keyword| {
        let spellings = [keyword.to_ascii_uppercase(), keyword.to_ascii_lowercase()];
        let is_reserved = spellings.iter().any(|word| matches(removed, word));
        let is_name = |word: &String| is_reserved && matches(difference, word);
        spellings.into_iter().find(is_name)
    })?;
    let name = rule.name.clone();
    Some(Mistake::ReservedInOneCase { word, name }.at(removed.at))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::resolved;
    use grammar_syntax::Notation;

    fn doubt(body: &str, check: fn(&Resolved, &Term) -> Option<Problem>) -> Option<Mistake> {
        let resolved = resolved(&format!("s = {body};"), Notation::Macro);
        let alternative = resolved[resolved.start].body.alternatives()[0];
        check(&resolved, alternative).map(|problem| problem.mistake)
    }

    #[test]
    fn a_middle_runs_as_far_as_its_class_allows() {
        let stretch = |body| match doubt(body, runs_past_its_end)? {
            Mistake::RunsToLast { stretch, .. } => Some(stretch),
            other => panic!("{other}"),
        };
        assert_eq!(stretch("'<' [_]* '>'"), Some("input"));
        assert_eq!(stretch(r"'<' [^ '\n']* '>'"), Some("line"));
        assert_eq!(stretch("'<' [^ '>']* '>'"), None);
    }

    #[test]
    fn a_token_backs_off_unless_its_look_ahead_refuses_its_own_characters() {
        let (input, shorter) = ("123.".into(), "12".into());
        let wanted = Mistake::BacksOff { input, shorter };
        assert_eq!(doubt("['0'..='9']+ !'.'", backs_off), Some(wanted));
        assert_eq!(doubt("['0'..='9']+ !['.' | '0'..='9']", backs_off), None);
    }
}
