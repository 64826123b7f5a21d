//! Whether a backslash in a string or a class starts an escape. That is one doubt for a whole file.

use super::habits::W3C_FORMS;
use crate::readers::cursor::Cursor;
use crate::readers::ebnf::file::{File, Rule, Site};
use crate::readers::ebnf::ledger::Reading::{Backslash, Escape};
use crate::readers::ebnf::ledger::{Doubt, Habit};

/// Parts of the names that people give to white space.
pub(super) const BLANKS: [&str; 13] = [
    "ws", "space", "blank", "white", "line", "nl", "eol", "tab", "cr", "lf", "crlf", "sp", "break",
];

/// What a backslash looks like, in a file that was cut as if it had no escapes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    /// `\n`, `\x41`, or `\d` in a class.
    Control,
    /// `\\`, `\"`, or a sign in a class.
    Quoting,
    /// `\frac` or `C:\new`, which start with an escape by chance, and `"\("`, which needs none.
    Chance,
    /// `"\d"`, which only a regular expression would understand.
    Shorthand,
    /// `\q`.
    Unknown,
    /// The last character of its string or class.
    Lone,
}

fn looks(site: Site<'_>) -> Vec<Look> {
    let is_class = site.is_class();
    let is_string = site.literal().is_some() && !site.text.starts_with('`');
    let inside = site.text.get(1..site.text.len().saturating_sub(1));
    let mut rest = inside.filter(|_| is_class || is_string).unwrap_or_default();
    let mut found = Vec::new();
    while let Some((before, after)) = rest.split_once('\\') {
        let starts_text = before.ends_with(':') || (before.is_empty() && found.is_empty());
        let letters = after.chars().take_while(char::is_ascii_lowercase).count();
        let has_hex = |len: usize| {
            after
                .get(1..=len)
                .is_some_and(|digits| digits.chars().all(|digit| digit.is_ascii_hexdigit()))
        };
        let mut characters = after.chars();
        found.push(match characters.next() {
            None => Look::Lone,
            Some('\\' | '"' | '\'') => Look::Quoting,
            Some('n' | 't' | 'r') if is_string && starts_text && letters > 2 => Look::Chance,
            Some('a' | 'b' | 'e' | 'f' | 'v') if is_string && letters > 1 => Look::Chance,
            Some('a' | 'b' | 'e' | 'f' | 'n' | 'r' | 't' | 'v' | '0'..='3') => Look::Control,
            Some('x') if has_hex(2) => Look::Control,
            Some('u' | 'U') if has_hex(4) || after.starts_with("u{") => Look::Control,
            Some('d' | 's' | 'w' | 'D' | 'S' | 'W' | 'p' | 'P') if is_class => Look::Control,
            Some('d' | 's' | 'w') if letters == 1 => Look::Shorthand,
            Some(sign) if sign.is_ascii_punctuation() && is_class => Look::Quoting,
            Some(sign) if sign.is_ascii_punctuation() => Look::Chance,
            Some(_) => Look::Unknown,
        });
        rest = characters.as_str();
    }
    found
}

fn is_about_escapes(rule: &Rule<'_>) -> bool {
    rule.name().to_lowercase().contains("esc")
}

const STRICT_W3C_FORMS: Habit = Habit {
    wording: "the file numbers its rules or its control characters",
    find: |file| {
        let is_control = |site: Site<'_>| {
            let mut codes = site
                .text
                .split("#x")
                .skip(1)
                .filter(|_| site.literal().is_none());
            codes.any(|code| {
                Cursor::new(code)
                    .number(16)
                    .is_some_and(|value| value < 0x20)
            })
        };
        file.w3c_note.or_else(|| file.find(is_control))
    },
};

/// A backslash is an escape, or is itself. `plain` was cut without escapes. The two flags tell
/// whether the whole file can be read without them and with them.
pub(crate) fn backslash<'a>(
    plain: &'a File<'a>,
    reads_without: bool,
    reads_with: bool,
) -> Option<Doubt<'a>> {
    let mut all = Vec::new();
    for site in plain.sites() {
        for look in looks(site) {
            all.push((site, look));
        }
    }
    let first = |wanted: Look, test: &dyn Fn(Site<'_>) -> bool| {
        let found = all
            .iter()
            .find(|&&(site, look)| look == wanted && test(site));
        found.map(|(site, _)| site.at)
    };
    let any = |wanted: Look| first(wanted, &|_| true);

    let twice_in_class = first(Look::Control, &|site| {
        site.is_class() && looks(site).starts_with(&[Look::Control; 2])
    });
    let white_space = first(Look::Control, &|site| {
        site.rule.is_named_for(&BLANKS) && !is_about_escapes(site.rule)
    });
    let no_escape = any(Look::Lone).or(any(Look::Unknown));
    // A rule that lists the escapes of its own language has `"\n"` beside `"\u"`.
    let listing_rules = Vec::from_iter(
        all.iter()
            .filter(|(_, look)| matches!(look, Look::Lone | Look::Unknown))
            .map(|(site, _)| site.rule.head.at),
    );
    let is_listed = |site: Site<'_>| {
        is_about_escapes(site.rule) || listing_rules.binary_search(&site.rule.head.at).is_ok()
    };
    let control = first(Look::Control, &|site| !is_listed(site));
    let listed_control = first(Look::Control, &|site| is_listed(site) && !site.is_class());
    let shorthand = first(Look::Shorthand, &|site| !is_listed(site));
    let command = first(Look::Chance, &|site| {
        ["\\b", "\\f", "\\a", "\\v", "\\e"]
            .iter()
            .any(|start| site.text.contains(start))
    });
    let at = no_escape.or(shorthand).or(command).or(listed_control);
    let &(site, _) = all
        .iter()
        .find(|(site, _)| at.is_none_or(|at| site.at == at))?;

    let doubt = Doubt::about(site, [Escape, Backslash])
        .here(
            Escape,
            "the file cannot be read without escapes",
            !reads_without,
        )
        .elsewhere(
            Escape,
            "a class would otherwise list the backslash twice",
            twice_in_class.filter(|_| reads_with),
        )
        .elsewhere(
            Escape,
            "a rule for white space has one",
            white_space.filter(|_| reads_with),
        )
        .contested_if(twice_in_class.or(white_space).is_some())
        .habit_if(
            Backslash,
            &W3C_FORMS,
            control.is_none() || no_escape.is_some(),
        )
        .habit(Backslash, &STRICT_W3C_FORMS)
        .contested_if(W3C_FORMS.is_in(plain))
        .contested_if(shorthand.is_some() || (no_escape.is_some() && control.is_some()))
        .elsewhere(
            Backslash,
            "one escapes nothing",
            no_escape.filter(|_| !reads_with),
        )
        .contested_if(!reads_with || no_escape.or(command).is_some())
        .elsewhere(
            Escape,
            "a control character or a code is written so",
            control,
        )
        .contested_if(listed_control.is_some())
        .elsewhere(
            Escape,
            "a sign is escaped",
            any(Look::Quoting).or(any(Look::Control)),
        )
        .help(
            "with escapes, write a backslash as `\\\\`; `#[notation = \"w3c\"]` and \
             `\"iso\"` have no escapes; `#x5C` and `#xA` are never in doubt",
        );
    Some(doubt)
}
