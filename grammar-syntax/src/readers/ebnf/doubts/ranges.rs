//! Hyphens and dots, which may stand for the characters between two others.

use crate::expr::Written;
use crate::notation::Notation;
use crate::readers::ebnf::file::{Item, Site};
use crate::readers::ebnf::ledger::Doubt;
use crate::readers::ebnf::ledger::Reading::{
    Choice, Difference, Range, Repetition, Sequence, Terminal,
};
use crate::readers::ebnf::terminals;

/// The value of a terminal that is one character, with or without quotes.
pub fn character(site: Site<'_>) -> Option<(u32, Written)> {
    match site.word() {
        Some(word) if site.file.heads.are_angled => {
            let mut characters = word.chars();
            let only = characters.next().filter(|_| characters.next().is_none())?;
            Some((only.into(), Written::Char))
        }
        _ => terminals::single(site.atom()?),
    }
}

fn value(site: Site<'_>) -> Option<u32> {
    character(site).map(|(value, _)| value)
}

/// Whether both are digits, both small letters or both capitals.
pub(super) fn are_alike(first: u32, last: u32) -> bool {
    let kinds: [fn(char) -> bool; 3] = [char::is_numeric, char::is_lowercase, char::is_uppercase];
    let ends = char::from_u32(first).zip(char::from_u32(last));
    ends.is_some_and(|(first, last)| kinds.iter().any(|is_kind| is_kind(first) && is_kind(last)))
}

/// `"a" - "z"` is a difference to ISO and the W3C, and a range to most people.
pub(crate) fn hyphen(site: Site<'_>) -> Option<Doubt<'_>> {
    let (first, last) = (site.previous()?, site.next()?);
    let rises = value(first)? < value(last)?;
    let doubt = Doubt::spanning(first, last, [Range, Difference])
        .here(
            Difference,
            "the notation has no ranges",
            matches!(site.file.notation, Notation::Iso | Notation::W3c),
        )
        .here(
            Difference,
            "its first character is taken away too",
            first.follows(Item::is_minus),
        )
        .here(
            Range,
            "a difference of two characters would be pointless",
            rises,
        )
        .here(
            Difference,
            "its ends are the same",
            value(first) == value(last),
        )
        .help("write a range from its lower end; put a `-` that is a terminal in quotes");
    Some(doubt)
}

/// The two characters that the dots at `site` stand between, beyond any bars.
pub fn ends(site: Site<'_>) -> Option<[Site<'_>; 2]> {
    let beyond_bar = |step: fn(Site<'_>) -> Option<Site<'_>>| {
        let neighbour = step(site)?;
        let end = if neighbour.is_bar() {
            step(neighbour)?
        } else {
            neighbour
        };
        character(end).and(Some(end))
    };
    Some([
        beyond_bar(|site| site.previous())?,
        beyond_bar(|site| site.next())?,
    ])
}

/// `"a" | "b" | ... | "z"` is a range, unless the characters before the dots show another series.
pub(crate) fn dots_between_characters<'a>(
    site: Site<'a>,
    [first, last]: [Site<'a>; 2],
) -> Doubt<'a> {
    let (from, to) = (
        value(first).unwrap_or_default(),
        value(last).unwrap_or_default(),
    );
    let is_listed = site.follows(Item::is_bar) || site.precedes(Item::is_bar);
    let before = first
        .previous()
        .filter(|_| first.follows(Item::is_bar))
        .and_then(Site::previous);
    let step = before
        .filter(|before| before.is_alone() && is_listed)
        .and_then(value)
        .filter(|&before| before < from && are_alike(before, from))
        .map(|before| from - before);
    let is_in_sequence = first
        .previous()
        .and_then(value)
        .is_some_and(|before| before.saturating_add(1) == from)
        || (is_listed && !(first.starts_alternative() && last.ends_alternative()));
    let is_letter = |value: u32| char::from_u32(value).is_some_and(char::is_alphanumeric);
    let crosses_kinds =
        is_listed && is_letter(from) && is_letter(to) && to < 0x80 && !are_alike(from, to);
    let other = if site.file.is_unquoted {
        Terminal
    } else {
        Sequence
    };
    Doubt::spanning(first, last, [Range, other])
        .here(
            Terminal,
            "its neighbours are signs",
            site.file.is_unquoted && site.text == ".." && !are_alike(from, to),
        )
        .contested_if(step.is_some_and(|step| step > 1) || is_in_sequence || crosses_kinds)
        .here(
            Range,
            "it stands between two single characters",
            !site.file.is_unquoted || are_alike(from, to),
        )
        .help(
            "list the characters in quotes with `|` between them, or write one range \
             as `\"a\" ... \"z\"`",
        )
}

/// `<item>...` repeats, as in the SQL standard, but `a ... z` leaves something out.
pub(crate) fn other_dots(site: Site<'_>) -> Doubt<'_> {
    let is_unquoted = site.file.is_unquoted;
    let is_repeatable = site.follows(|item| {
        item.is_close()
            || item.angled_name().is_some()
            || (item.word().is_some() && !site.file.heads.are_angled)
    });
    let is_infix = site.precedes(|next| {
        next.name().is_some() && !next.starts_line() && next.touches() == site.touches()
    }) && site.follows(|item| item.name().is_some());
    let is_apart = is_unquoted && !site.touches() && !site.follows(Item::is_close);
    let beyond_bar = site
        .previous()
        .and_then(Site::previous)
        .filter(|_| site.is_alone());
    let is_among_numbers = beyond_bar.is_some_and(|before| before.text.parse::<u64>().is_ok());
    let readings = match is_unquoted {
        true if site.is_alone() => [Range, Terminal],
        true => [Repetition, Terminal],
        false => [Repetition, Range],
    };
    Doubt::about(site, readings)
        .here(
            Terminal,
            "two dots are an operator in many languages",
            is_unquoted && site.text == ".." && !is_among_numbers,
        )
        .here(
            Repetition,
            "it follows a name or a bracket",
            is_repeatable && !is_infix && !is_apart,
        )
        .help(
            "write `x+` for a repetition; a range has one character on each side of \
             its ellipsis, as in `\"a\" ... \"z\"`; put a terminal in quotes",
        )
}

/// The ends of a bare word such as `a-z` or `0..9`.
pub(crate) fn ends_of_word(word: &str) -> Option<[u32; 2]> {
    let mut characters = word.chars();
    let (first, last) = (characters.next()?.into(), characters.next_back()?.into());
    let is_link = ["-", "–", "..", "...", "…"].contains(&characters.as_str());
    (is_link && first < last && are_alike(first, last)).then_some([first, last])
}

/// In BNF with no quotes, `a-z` and `0 - 9` are ranges or terminals.
pub(crate) fn bare_range<'a>(first: Site<'a>, last: Site<'a>, [from, to]: [u32; 2]) -> Doubt<'a> {
    let is_alone =
        first.starts_alternative() && (last.ends_alternative() || last.precedes(Item::is_postfix));
    let starts_alphabet = char::from_u32(from).is_some_and(|from| "aA01".contains(from));
    Doubt::spanning(first, last, [Range, Terminal])
        .here(
            Range,
            "it is a whole alternative that spans several characters",
            is_alone && to - from > 2 && (starts_alphabet || first.text.contains('.')),
        )
        .here(
            Terminal,
            "nothing lies between its ends",
            to - from == 1 && !first.text.contains('.') && !(is_alone && from == u32::from('0')),
        )
        .help("write a range as `[a-z]`, and put terminals in quotes")
}

/// In BNF with no quotes, `0 1 2 3` and `a, b, c, d` may be lists of alternatives.
pub(crate) fn series(site: Site<'_>) -> Option<Doubt<'_>> {
    let first = site
        .word()?
        .chars()
        .next()
        .filter(|first| first.is_alphanumeric() && site.index == 0)?;
    let last = site.file.sites_of(site.rule).last()?;
    let text = site.text_to(last);
    let members = Vec::from_iter(
        text.split([',', ' ', '\t', '\n'])
            .filter(|member| !member.is_empty()),
    );
    let is_series = members.len() > 3
        && members
            .iter()
            .zip(first..)
            .all(|(member, next)| member.chars().eq([next]));
    (is_series && (members.len() > 5 || text.contains(','))).then(|| {
        Doubt::spanning(site, last, [Sequence, Choice])
            .help("put `|` between alternatives, or the terminals in quotes")
    })
}

/// In BNF with no quotes, `a - z` is a range or three terminals. Its ends are `first` and `last`.
pub(crate) fn spaced_range<'a>(first: Site<'a>, last: Site<'a>) -> Option<Doubt<'a>> {
    let (from, to) = (value(first)?, value(last)?);
    let is_alone = first.starts_alternative() && last.ends_alternative();
    (is_alone && from < to && are_alike(from, to)).then(|| bare_range(first, last, [from, to]))
}
