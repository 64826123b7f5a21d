//! Quote marks that touch, and strings that may not be strings.

use super::habits::{COMMAS, W3C_FORMS};
use crate::notation::Notation;
use crate::readers::cursor::{Cursor, is_blank};
use crate::readers::ebnf::file::{File, Site};
use crate::readers::ebnf::heads::tidy;
use crate::readers::ebnf::ledger::Reading::{Name, OneString, QuoteMark, SeveralStrings, Terminal};
use crate::readers::ebnf::ledger::{Doubt, Habit};

const OTHER_QUOTES: &str = "put a quote mark in the other kind of quotes, as in `'\"'`, and a \
    space     between two strings";

/// Whether the item is a string with a doubled quote in it, and is no string in triple quotes.
fn doubles_quote(site: Site<'_>) -> bool {
    let (Some(text), Some(quote)) = (site.literal(), site.text.chars().next()) else {
        return false;
    };
    let is_tripled = site.text.len() != 4 && text.starts_with(quote);
    text.contains(quote) && !is_tripled && !site.text.contains('\\')
}

const DOUBLED_QUOTES: Habit = Habit {
    wording: "the file doubles a quote",
    find: |file| file.find(doubles_quote),
};

const UNDOUBLED_QUOTES: Habit = Habit {
    wording: "the file writes a quote mark without doubling it",
    find: |file| {
        file.has("'\"'")
            .or(file.has("\"'\""))
            .or(file.has(r#""\"""#))
    },
};

const TOUCHING_OPERANDS: Habit = Habit {
    wording: "the file lets a string touch its neighbour",
    find: |file| {
        file.find(|site| {
            site.touches()
                && site.starts_operand()
                && site.follows(|previous| {
                    previous.ends_operand()
                        && previous.literal().is_some() != site.literal().is_some()
                })
        })
    },
};

/// `"say ""hi"""` is one string to Wirth, and three to the W3C. `has_empty_part` tells whether
/// one of those would be empty.
pub(crate) fn touching_strings<'a>(
    file: &'a File<'a>,
    at: usize,
    form: &'a str,
    has_empty_part: bool,
) -> Doubt<'a> {
    Doubt::new(file, at, form, [SeveralStrings, OneString])
        .here(
            SeveralStrings,
            "the W3C's notation doubles no quotes",
            file.notation == Notation::W3c,
        )
        .here(
            OneString,
            "an empty string among others would be pointless",
            has_empty_part,
        )
        .here(
            OneString,
            "Wirth's notation doubles quotes",
            file.notation == Notation::Wirth,
        )
        .habit(OneString, &DOUBLED_QUOTES)
        .habit(SeveralStrings, &UNDOUBLED_QUOTES)
        .habit(SeveralStrings, &TOUCHING_OPERANDS)
        .habit(SeveralStrings, &W3C_FORMS)
        .habit(OneString, &COMMAS)
        .help(OTHER_QUOTES)
}

/// `"""` is a quote mark in quotes, or the start of a string whose first quote is doubled.
pub(crate) fn three_quotes<'a>(file: &'a File<'a>, cursor: Cursor<'a>) -> Option<Doubt<'a>> {
    let form = cursor
        .rest()
        .get(..3)
        .filter(|form| ["\"\"\"", "'''"].contains(form))?;
    let quote = &form[..1];
    let after = cursor.moved_to(cursor.at + 3).line_after();
    if after.starts_with(quote) || file.notation == Notation::W3c {
        return None;
    }
    let is_apart = after
        .chars()
        .next()
        .is_none_or(|next| is_blank(next) || ",|;.)]}*+?".contains(next));
    // Wirth's `""" is a quote"` ends with a quote that starts no string.
    let next_quote = after.split_once(quote);
    let is_closed = next_quote.is_some_and(|(before, _)| {
        !before.ends_with(is_blank) && !before.ends_with([',', '|', '(', '[', '{'])
    });
    let readings = if is_apart {
        [QuoteMark, OneString]
    } else {
        [OneString, QuoteMark]
    };
    let doubt = Doubt::new(file, cursor.at, form, readings)
        .habit(OneString, &DOUBLED_QUOTES)
        .here(
            OneString,
            "Wirth's notation doubles quotes",
            file.notation == Notation::Wirth,
        )
        .here(QuoteMark, "it stands by itself", is_apart && !is_closed)
        .help(OTHER_QUOTES);
    Some(doubt)
}

/// The first rule of the file that a string seems to name, as `"<chars>"` does.
fn quoted_name(site: Site<'_>) -> Option<String> {
    let names = site.item().literal()?.split('<').skip(1);
    names
        .filter_map(|rest| Some(tidy(rest.split_once('>')?.0)))
        .find(|name| site.file.defines(name))
}

const PLAIN_STRINGS: Habit = Habit {
    wording: "the file has other strings, and uses that rule outside them; there is one",
    find: |file| file.find(|site| site.literal().is_some() && quoted_name(site).is_none()),
};

/// In BNF with no quotes, the marks of `<string> ::= " <chars> "` are terminals.
pub(crate) fn name_in_quotes(site: Site<'_>) -> Option<Doubt<'_>> {
    let name = quoted_name(site).filter(|_| site.file.heads.are_angled)?;
    let is_used = site.file.has(&format!("<{name}>")).is_some() || site.rule.name() == name;
    let doubt = Doubt::about(site, [Terminal, Name])
        .habit_if(Terminal, &PLAIN_STRINGS, is_used)
        .help(
            "for a rule between quote marks, write `'\"' <name> '\"'`; for a \
             terminal, write `\"<\" \"name>\"`",
        );
    Some(doubt)
}
