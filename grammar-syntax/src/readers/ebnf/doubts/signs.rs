//! Bare signs in a file with quotes: operators, or terminals whose quotes were forgotten.

use super::habits::{BARS, COMMAS, JUXTAPOSITION, QUOTE_TERMINALS, TERMINATORS, W3C_FORMS};
use crate::expr::ExprKind;
use crate::pieces::Piece;
use crate::readers::cursor::{Cursor, is_blank};
use crate::readers::ebnf::file::{File, Item, Site};
use crate::readers::ebnf::heads::tidy;
use crate::readers::ebnf::ledger::Reading::{
    self, AtLeast, Choice, Difference, Exactly, Group, Lazy, List, Operator, Regex, Repetition,
    Sequence, Terminal,
};
use crate::readers::ebnf::ledger::{Doubt, Habit};

const SPACED_OPERATORS: Habit = Habit {
    wording: "a postfix operator has a space before it",
    find: |file| {
        file.find(|site| {
            site.is_postfix() && !site.touches() && !site.precedes(Item::starts_operand)
        })
    },
};

/// `<sum> + <term>` repeats `<sum>`, or adds.
pub(crate) fn infix_sign(site: Site<'_>) -> Option<Doubt<'_>> {
    let (left, right) = (site.previous()?, site.next()?);
    let is_recursive = left.starts_alternative() && left.text == site.rule.head.text;
    let is_spaced_as_infix = site.touches() == right.touches() && (is_recursive || !site.touches());
    let is_between_names = left.name().is_some() && right.name().is_some() && !right.starts_line();
    (site.is_postfix() && site.text.len() == 1 && is_between_names && is_spaced_as_infix).then(
        || {
            Doubt::about(site, [Operator, Terminal])
                .contested_if(is_recursive)
                .elsewhere(
                    Operator,
                    "the terminal is in quotes",
                    site.file.quotes(site.text),
                )
                .habit(Operator, &SPACED_OPERATORS)
                .habit(Operator, &W3C_FORMS)
                .help(QUOTE_TERMINALS)
        },
    )
}

/// `x ++ ","` is a list in the macro's notation, and `x+?` is lazy in ANTLR's.
pub(crate) fn second_postfix(site: Site<'_>) -> Option<Doubt<'_>> {
    let first = site
        .previous()
        .filter(|first| first.is_postfix() && site.is_postfix() && site.touches())?;
    let other = match first.text_to(site) {
        "++" | "**" if site.precedes(Item::starts_operand) => List,
        "++" => Terminal,
        "+?" if site.file.heads.sign == ":" => Lazy,
        _ => return None,
    };
    let doubt = Doubt::spanning(first, site, [Repetition, other])
        .help("write one operator, a list as `x (\",\" x)*`, and a terminal in quotes");
    Some(doubt)
}

/// `<term> ::= ( <sum> )` has a pointless group, or brackets that lack their quotes.
pub(crate) fn pointless_group(site: Site<'_>) -> Option<Doubt<'_>> {
    let (file, closer) = (
        site.file,
        site.partner()
            .filter(|_| site.text == "(" && site.is_open())?,
    );
    let is_operand = site
        .follows(|item| matches!(item.piece(), Some(Piece::Infix(_) | Piece::Prefix(_))))
        || closer.precedes(|next| next.is_postfix() || next.is_minus() || next.is_ellipsis());
    let is_alone = site.starts_alternative() && closer.ends_alternative();
    let is_above = |name: &str| {
        let mut above = file.rules.iter().take_while(|rule| rule.head.at < site.at);
        above.any(|rule| rule.name() == name)
    };
    let is_suspect = match site.inside() {
        [] => site.follows(|item| item.name().is_some()),
        [only] if file.heads.are_angled => only.name().is_some(),
        [only] => is_alone && only.name().is_some_and(is_above),
        _ => false,
    };
    (is_suspect && !is_operand).then(|| {
        Doubt::spanning(site, closer, [Group, Terminal])
            .elsewhere(Group, "the terminal is in quotes", file.quotes("("))
            .habit(Group, &W3C_FORMS)
            .help(QUOTE_TERMINALS)
    })
}

const COMMAS_BY_STRINGS: Habit = Habit {
    wording: "a comma stands beside a string",
    find: |file| {
        file.find(|site| {
            site.is_comma()
                && site
                    .previous()
                    .into_iter()
                    .chain(site.next())
                    .any(|beside| beside.atom().is_some())
        })
    },
};

/// A comma joins a sequence to ISO, and is a terminal in BNF.
pub(crate) fn comma(site: Site<'_>) -> Doubt<'_> {
    let file = site.file;
    let has_operands = !site.starts_alternative() && !site.ends_alternative();
    let is_only_joiner = !JUXTAPOSITION.is_in(file);
    let is_like_iso = file.heads.sign == "=" && !file.heads.are_angled;
    // `item , list | item` is how BNF writes a list.
    let is_like_list = site.rule.recurs_in(
        &site.rule.body[site.index.saturating_sub(1)..site.rule.body.len().min(site.index + 2)],
    );
    Doubt::about(site, [Sequence, Terminal])
        .elsewhere(Sequence, "the terminal is in quotes", file.quotes(","))
        .here(
            Sequence,
            "the file is written as ISO's are",
            is_like_iso && is_only_joiner,
        )
        .contested_if(!has_operands)
        .habit_if(
            Sequence,
            &COMMAS_BY_STRINGS,
            is_only_joiner || !file.heads.are_angled,
        )
        .here(Sequence, "rules are defined with `=`", is_like_iso)
        .habit_if(Sequence, &TERMINATORS, is_only_joiner)
        .here(
            Sequence,
            "every sequence has commas",
            is_only_joiner && !is_like_list && !file.heads.are_angled,
        )
        .help("put a comma that is a terminal in quotes, and otherwise leave it out")
}

const REGEXES: Habit = Habit {
    wording: "the file has a regular expression",
    find: |file| {
        file.find(|site| {
            matches!(site.atom(), Some(ExprKind::Regex(_))) && site.text.starts_with('/')
        })
    },
};

/// A `/` is a bar to ISO and ABNF, and opens a regular expression to many tools. `None` where it
/// is not spaced as such an opener is.
pub(crate) fn slash<'a>(
    file: &'a File<'a>,
    cursor: Cursor<'a>,
    wants_operand: bool,
) -> Option<Doubt<'a>> {
    let mut after = cursor;
    let inside = after
        .enclosed('/')
        .ok()
        .filter(|inside| !inside.is_empty())?;
    let is_padded = inside.starts_with(is_blank) || inside.ends_with(is_blank);
    let is_pattern = inside.starts_with(['[', '\\'])
        && inside.ends_with(['+', '*', '?'])
        && !inside.contains(' ');
    let is_apart = cursor.previous().is_some_and(is_blank)
        && after
            .peek()
            .is_none_or(|next| is_blank(next) || ";,|)]}*+?".contains(next));
    if !wants_operand && !is_pattern && (is_padded || !is_apart) {
        return None;
    }
    let is_operand =
        inside.starts_with(is_blank) && inside.ends_with(is_blank) && inside.trim().len() > 1;
    let is_last = after
        .line_after()
        .trim_start()
        .chars()
        .next()
        .is_none_or(|next| ";|)]}*+?".contains(next));
    let doubt = Doubt::new(file, cursor.at, after.since(cursor), [Choice, Regex])
        .contested_if(is_operand)
        .here(Regex, "it stands where an operand should", wants_operand)
        .here(
            Regex,
            "it is spelt as one",
            is_pattern || inside.starts_with(['[', '\\']),
        )
        .here(Regex, "no alternative follows it", is_last)
        .habit(Regex, &BARS)
        .habit(Regex, &REGEXES)
        .help("separate alternatives with `|`, and write a regular expression as `#\"…\"`");
    Some(doubt)
}

/// `<term> / <factor>` is a choice, or a division.
pub(crate) fn slash_between_names(site: Site<'_>) -> Option<Doubt<'_>> {
    let is_name = |item: &Item<'_>| item.name().is_some();
    (site.text == "/" && site.is_bar() && site.follows(is_name) && site.precedes(is_name)).then(
        || {
            Doubt::about(site, [Choice, Terminal])
                .here(Choice, "the file has no `|`", !BARS.is_in(site.file))
                .elsewhere(Choice, "the terminal is in quotes", site.file.quotes("/"))
                .help("separate all alternatives with `|`, and put a terminal in quotes")
        },
    )
}

/// `(/ x /)` is an option to ISO, and elsewhere a group round a regular expression.
pub(crate) fn bracket_and_slash<'a>(file: &'a File<'a>, cursor: Cursor<'a>) -> Doubt<'a> {
    let line = cursor.line_after();
    let closed = line[2..].split_once("/)").map(|(inside, _)| inside);
    let form = closed.map_or(&line[..2], |inside| &line[..inside.len() + 4]);
    let inside = closed.unwrap_or_default();
    let is_like_regex = inside.contains(['[', '\\', '*', '+', '?', '^']);
    Doubt::new(file, cursor.at, form, [Reading::Option, Regex])
        .here(
            Regex,
            "rules are not defined with `=`",
            file.heads.sign != "=",
        )
        .here(
            Reading::Option,
            "a blank follows the slash",
            line[2..].chars().next().is_none_or(is_blank),
        )
        .here(
            Reading::Option,
            "it holds a rule",
            file.defines(&tidy(inside)),
        )
        .here(
            Reading::Option,
            "it holds a string",
            inside.starts_with(['"', '\'']) && !is_like_regex,
        )
        .here(
            Regex,
            "it is spelt as one",
            closed.is_none() || is_like_regex,
        )
        .habit(Reading::Option, &COMMAS)
        .help("write an option as `[ … ]`, and a regular expression as `#\"…\"`")
}

/// Whether `1*` or `0*` touches its operand, which as an exact count would be pointless.
fn is_surely_least(site: Site<'_>) -> bool {
    ["0*", "1*"].contains(&site.text) && site.precedes(Item::touches)
}

const LEAST_COUNTS: Habit = Habit {
    wording: "the file has `1*`, which as an exact count would be pointless,",
    find: |file| file.find(is_surely_least),
};

/// `3*digit` is three digits to ISO, and at least three to ABNF.
pub fn count(site: Site<'_>) -> Doubt<'_> {
    let is_spaced = site.text.contains(is_blank) || !site.precedes(Item::touches);
    Doubt::about(site, [Exactly, AtLeast])
        .here(Exactly, "ABNF allows no blanks round the star", is_spaced)
        .habit(Exactly, &COMMAS)
        .habit(AtLeast, &LEAST_COUNTS)
        .habit(Exactly, &TERMINATORS)
        .help("write `x{3}` for exactly three, and `x{3,}` for three or more")
}

/// `a *b` repeats `a` to the W3C, and `b` to ABNF.
pub(crate) fn star_before_operand(site: Site<'_>) -> Option<Doubt<'_>> {
    let next = site
        .next()
        .filter(|next| next.touches() && next.starts_operand())?;
    (site.text == "*" && site.is_postfix() && !site.touches()).then(|| {
        Doubt::spanning(site, next, [Repetition, AtLeast])
            .habit(Repetition, &SPACED_OPERATORS)
            .help(
                "write a star hard against the end of what it repeats; `#[notation = \
                 \"abnf\"]` reads ABNF",
            )
    })
}

/// `<number> - <number>` takes everything away, unless its sign is a terminal.
pub(crate) fn minus_between_names(site: Site<'_>) -> Option<Doubt<'_>> {
    let (left, right) = (site.previous()?, site.next()?);
    let is_same =
        left.name().is_some() && left.text == right.text && !right.precedes(Item::is_postfix);
    (site.is_minus() && is_same)
        .then(|| Doubt::about(site, [Difference, Terminal]).help(QUOTE_TERMINALS))
}
