//! What a class holds, once it is known to be one.

use super::brackets::is_padded;
use super::habits::{OPTIONS, W3C_FORMS};
use crate::readers::ebnf::file::Site;
use crate::readers::ebnf::ledger::Doubt;
use crate::readers::ebnf::ledger::Reading::{
    AnyCharacter, Class, Member, Range, Separator, WithinChar,
};

/// What a class holds, without its `^`.
fn members(site: Site<'_>) -> Option<&str> {
    let inside = site.item().text.strip_prefix('[')?.strip_suffix(']')?;
    site.is_class().then(|| inside.trim_start_matches('^'))
}

/// `[0-79]` is a range and a digit, but `[0-255]` is hardly meant as one.
pub(crate) fn of_numbers(site: Site<'_>) -> Option<Doubt<'_>> {
    let (from, to) = members(site)?.split_once('-')?;
    let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    (!from.is_empty() && to.len() > 1 && is_number(from) && is_number(to)).then(|| {
        let rises = format!("{from}{to}")
            .bytes()
            .is_sorted_by(|one, next| one < next);
        let is_on_clock = ["23", "24", "59"].contains(&to);
        Doubt::about(site, [Class, Range])
            .here(
                Class,
                "it lists each digit once, in order",
                rises && !is_on_clock,
            )
            .habit(Class, &W3C_FORMS)
            .help(
                "a class matches one character, so spell a range of numbers out digit by \
                 digit; list a class's digits as `[0-5] | \"9\"`",
            )
    })
}

/// The `|` of `[+|-]` and the commas of `[a-z, A-Z]` are members, but are hardly meant as such.
pub(crate) fn with_separators(site: Site<'_>) -> Option<Doubt<'_>> {
    let inside = members(site)?;
    let separator = ["|", ",", " "].into_iter().find(|separator| {
        let is_one_member = |part: &str| {
            let part = Vec::from_iter(part.trim().chars());
            part.len() == 1 || matches!(part[..], [_, '-', _] | ['\\', _])
        };
        let parts = inside.trim().split(separator);
        (parts.clone().count() > 1 || (*separator == " " && is_padded(inside)))
            && parts.into_iter().all(is_one_member)
    })?;
    let is_between_signs = inside
        .split(separator)
        .all(|part| !part.contains(char::is_alphanumeric) && !["+", "-"].contains(&part.trim()));
    let is_once = inside.matches(separator).count() == 1 && !inside.contains(", ");
    let doubt = Doubt::about(site, [Member, Separator])
        .habit(Member, &W3C_FORMS)
        .here(
            Member,
            "a class may well list that sign among the others",
            is_once && (separator == " " || is_between_signs),
        )
        .help(
            "write a class with nothing between its members, and put a `|`, `,` or \
             space that is a member last",
        );
    Some(doubt)
}

/// The W3C defines `[^…]` within its rule `Char`, but other files have a `Char` of their own.
/// `listed_at` is where that rule is, and `is_plain_list` tells whether it names no other rule.
pub(crate) fn negated(site: Site<'_>, listed_at: usize, is_plain_list: bool) -> Doubt<'_> {
    let file = site.file;
    let char_if = |holds: bool| holds.then_some(listed_at);
    Doubt::about(site, [WithinChar, AnyCharacter])
        .elsewhere(
            WithinChar,
            "a rule `Char` lists the characters",
            char_if(is_plain_list),
        )
        .elsewhere(
            WithinChar,
            "nothing else uses the rule `Char`",
            char_if(file.has("Char").is_none()),
        )
        .habit(WithinChar, &W3C_FORMS)
        .here(
            AnyCharacter,
            "the file is not in the W3C's notation",
            file.heads.sign != "::=" || OPTIONS.is_in(file),
        )
        .help(
            "write `(Char - [ … ])` for the first; for the second, give the rule \
             `Char` another name",
        )
}
