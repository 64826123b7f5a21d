//! Line breaks, bars and terminators, which may be layout or may change the language.

use super::comments::says_empty;
use super::habits::{
    BARS, CLASSES, COMMAS, OPTIONS, POSTFIX_OPERATORS, QUOTE_TERMINALS, TERMINATORS,
};
use crate::readers::cursor::{Cursor, is_blank};
use crate::readers::ebnf::file::{File, Item, Rule, Site, longest_phrase};
use crate::readers::ebnf::heads::{head, tidy};
use crate::readers::ebnf::ledger::Reading::{
    AnyCharacter, Choice, Continuation, Empty, Heading, Layout, Sequence, Terminal, Terminator,
};
use crate::readers::ebnf::ledger::{Doubt, Habit};

/// How a line stands to the rule above it, which has not been ended.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub(crate) is_after_blank_line: bool,
    /// Whether it is indented more than the rule's name.
    pub(crate) is_deeper: bool,
    /// Whether the rule so far ends in an operator, or has a bracket open.
    pub(crate) is_awaited: bool,
}

fn is_ruler(line: &str) -> bool {
    let line = line.trim();
    line.len() > 3
        && ['-', '=', '*', '_', '~']
            .iter()
            .any(|&sign| line.chars().all(|next| next == sign))
}

/// A line that starts with no operator goes on with the rule above, or is a heading.
pub(crate) fn unmarked_line<'a>(file: &'a File<'a>, cursor: Cursor<'a>, line: Line) -> Doubt<'a> {
    let (form, are_angled) = (cursor.line_after(), file.heads.are_angled);
    let mut below = cursor.moved_to(cursor.at + form.len());
    let is_just_below = below.skip_blanks().matches('\n').count() == 1;
    let is_only_words = !form.contains(|character| "\"'`<|()[]{}*+?;".contains(character))
        && form.contains(char::is_alphabetic);
    let is_underlined = is_only_words && is_just_below && is_ruler(below.line_after());
    let is_title = is_only_words && head(below).is_some_and(|next| next.name == tidy(form));
    let is_set_apart = is_only_words && line.is_after_blank_line && (are_angled || !line.is_deeper);
    let is_mistyped_rule = head(cursor).is_some()
        || form
            .split_once('>')
            .is_some_and(|(_, rest)| rest.trim_start().starts_with(':'));
    let phrase = if are_angled {
        longest_phrase(
            form.split(['"', '\'', ';', '#', '/'])
                .next()
                .unwrap_or_default(),
        )
    } else {
        0
    };
    Doubt::new(file, cursor.at, form, [Continuation, Heading])
        .contested_if(
            is_ruler(form)
                || is_underlined
                || (is_set_apart && !(line.is_awaited && line.is_deeper)),
        )
        .here(
            Continuation,
            "the rule above is unfinished",
            line.is_awaited,
        )
        .here(Continuation, "it is indented", line.is_deeper && phrase < 4)
        .contested_if(is_mistyped_rule || phrase > 2)
        .habit(Continuation, &TERMINATORS)
        .contested_if(is_title || (is_only_words && are_angled))
        .here(
            Continuation,
            "no blank line sets it apart",
            !line.is_after_blank_line,
        )
        .help(
            "make a heading or prose a comment; indent a line that goes on with the \
             rule above",
        )
}

/// The specifications of Java and C put each alternative on a line of its own, with no bar.
pub fn line_break(site: Site<'_>) -> Option<Doubt<'_>> {
    let (file, rule) = (site.file, site.rule);
    let first = &rule.body[0];
    let is_aligned = first.starts_line() && site.starts_line() && site.indent == first.indent;
    if !is_aligned || !site.starts_operand() || !site.follows(Item::ends_operand) {
        return None;
    }
    let is_name = |item: &Item<'_>| item.name().is_some_and(|name| file.defines(name));
    let ends = [first, &rule.body[rule.body.len() - 1]];
    let is_bracketed = !ends.into_iter().any(is_name)
        && rule
            .body
            .iter()
            .any(|item| item.starts_line() && is_name(item));
    let doubt = Doubt::about(site, [Sequence, Choice])
        .elsewhere(
            Sequence,
            "the rule has a terminator",
            rule.terminator.as_ref().map(|end| end.at),
        )
        .habit(Sequence, &BARS)
        .habit(Sequence, &COMMAS)
        .contested_if(
            file.heads.sign == ":" || site.text == first.text || rule.recurs_in(&rule.body),
        )
        .habit(Sequence, &POSTFIX_OPERATORS)
        .habit(Sequence, &OPTIONS)
        .here(
            Sequence,
            "lines with names stand between lines with none",
            is_bracketed,
        )
        .help("put `|` before each alternative, or write a sequence on one line");
    Some(doubt)
}

/// Whether each alternative but a blank one has the rule's own name in it.
fn needs_blank_to_finish(rule: &Rule<'_>) -> bool {
    let alternatives = rule.alternatives();
    alternatives
        .iter()
        .all(|items| items.is_empty() || rule.recurs_in(items))
}

/// If at least two rules have a choice, and `have` is true of all those, the position of the
/// second.
fn in_every_choice(file: &File<'_>, have: fn(&Rule<'_>) -> bool) -> Option<usize> {
    let choices = Vec::from_iter(
        file.rules
            .iter()
            .filter(|rule| rule.alternatives().len() > 1),
    );
    let is_in_all = choices
        .iter()
        .all(|rule| have(rule) && !needs_blank_to_finish(rule));
    choices
        .get(1)
        .filter(|_| is_in_all)
        .map(|rule| rule.head.at)
}

const LEADING_BARS: Habit = Habit {
    wording: "every choice in the file starts with a bar, as",
    find: |file| in_every_choice(file, |rule| rule.body[0].is_bar()),
};

const TRAILING_BARS: Habit = Habit {
    wording: "every choice in the file ends with a bar, as",
    find: |file| in_every_choice(file, |rule| rule.body.last().is_some_and(Item::is_bar)),
};

const NO_LEADING_BAR: Habit = Habit {
    wording: "another choice has no bar before its first alternative",
    find: |file| {
        let is_plain = |rule: &&Rule<'_>| rule.alternatives().len() > 1 && !rule.body[0].is_bar();
        file.rules.iter().find(is_plain).map(|rule| rule.head.at)
    },
};

const BLANK_HELP: &str = "write `\"\"` or `ε` for a blank alternative, and otherwise leave the \
     leading or trailing bar out";

/// Parts of the names that people give to what may be empty.
pub(super) const OPTIONAL: [&str; 7] =
    ["opt", "optional", "maybe", "tail", "rest", "more", "prime"];

/// A bar before the first alternative marks an empty one to yacc, and is layout to ML.
pub(crate) fn leading_bar(site: Site<'_>) -> Doubt<'_> {
    let (file, rule) = (site.file, site.rule);
    let (opener, is_top) = (
        site.previous().map_or(&rule.sign, Site::item),
        site.index == 0,
    );
    let end = site
        .previous()
        .and_then(Site::partner)
        .map_or(rule.body.len(), |closer| closer.index);
    let bars = Vec::from_iter(
        rule.outermost(site.index..end)
            .map(|index| &rule.body[index])
            .filter(|item| item.is_bar()),
    );
    let is_in_one_line = !bars.iter().any(|bar| bar.starts_line());
    let is_aligned =
        site.starts_line() && bars.len() > 1 && bars.iter().all(|bar| bar.starts_line());
    Doubt::about(site, [Empty, Layout])
        .here(
            Empty,
            "a comment says so",
            opener.comment.is_some_and(says_empty),
        )
        .here(
            Empty,
            "the rule could otherwise never finish",
            is_top && needs_blank_to_finish(rule),
        )
        .habit_if(
            Layout,
            &LEADING_BARS,
            is_aligned || (is_top && site.starts_line() && ALIGNED_BARS.is_in(file)),
        )
        .here(
            Empty,
            "the rule's name says that it is optional",
            is_top && rule.is_named_for(&OPTIONAL),
        )
        .contested_if(LEADING_BARS.is_in(file) && bars.len() > 1)
        .here(
            Empty,
            "a bar in the middle of a line is no layout",
            is_in_one_line,
        )
        .habit_if(Empty, &NO_LEADING_BAR, bars.len() == 1)
        .help(BLANK_HELP)
}

const ALIGNED_BARS: Habit = Habit {
    wording: "a rule has a bar at the start of each of several lines",
    find: |file| {
        file.find(|site| {
            site.index == 0
                && site.is_bar()
                && site.starts_line()
                && site.rule.alternatives().len() > 2
        })
    },
};

/// A bar after the last alternative marks an empty one, or ends every line alike.
pub(crate) fn trailing_bar(site: Site<'_>) -> Doubt<'_> {
    let rule = site.rule;
    let alternatives = rule.alternatives();
    let has_line_each = alternatives.len() > 2
        && alternatives[1..]
            .iter()
            .all(|items| items.first().is_none_or(Item::starts_line));
    let ends_line = site.next().is_none() && !site.starts_line() && has_line_each;
    Doubt::about(site, [Empty, Layout])
        .here(
            Empty,
            "it does not end a line as the bars above it do",
            !ends_line,
        )
        .here(
            Empty,
            "the rule could otherwise never finish",
            ends_line && needs_blank_to_finish(rule),
        )
        .here(
            Empty,
            "a comment says so",
            site.comment.is_some_and(says_empty),
        )
        .here(
            Empty,
            "other choices end with no bar",
            !TRAILING_BARS.is_in(site.file),
        )
        .help(BLANK_HELP)
}

/// Two bars in a row have an empty alternative between them, or are one sign, or a slip. `site` is
/// the second.
pub(crate) fn second_bar<'a>(first: Site<'a>, site: Site<'a>) -> Doubt<'a> {
    let is_between_operands =
        first.follows(Item::ends_operand) && site.precedes(Item::starts_operand);
    // Two blank alternatives are pointless, and `|=` is an operator in many languages.
    let may_be_terminal = site.file.is_unquoted
        && (!is_between_operands || site.precedes(|next| next.touches() && next.word().is_some()));
    let other = if site.file.is_unquoted {
        Terminal
    } else {
        Choice
    };
    Doubt::spanning(first, site, [Empty, other])
        .here(
            Choice,
            "the file has no single bar",
            site.touches() && is_between_operands && !BARS.is_in(site.file),
        )
        .contested_if(site.touches() || may_be_terminal)
        .here(
            Empty,
            "a comment says so",
            first.comment.is_some_and(says_empty),
        )
        .here(
            Empty,
            "a blank stands between the bars",
            !site.starts_line() || first.starts_line(),
        )
        .help(
            "write one `|` between alternatives, `\"\"` for a blank one, and a \
             terminal such as `\"||\"` in quotes",
        )
}

/// A `.` at the end of a rule is any character in GBNF and PEGs, and a `;` may be a terminal that
/// lacks its quotes.
pub(crate) fn terminator<'a>(file: &'a File<'a>, rule: &'a Rule<'a>) -> Option<Doubt<'a>> {
    let end = rule.terminator.as_ref().filter(|_| !file.is_unquoted)?;
    let is_stop = end.text == ".";
    if !is_stop && !file.heads.are_angled {
        return None;
    }
    let is_regex_like = CLASSES.is_in(file) || POSTFIX_OPERATORS.is_in(file);
    let other = if is_stop && !file.heads.are_angled {
        AnyCharacter
    } else {
        Terminal
    };
    let doubt = Doubt::new(file, end.at, end.text, [Terminator, other])
        .habit(Terminator, &TERMINATORS)
        .here(Terminator, "it starts its line", end.starts_line())
        .elsewhere(
            Terminator,
            "the terminal is in quotes",
            file.quotes(end.text).filter(|_| other == Terminal),
        )
        .here(
            Terminator,
            "the file is written as Wirth's are",
            file.heads.sign == "=" && !is_regex_like,
        )
        .help(match other {
            Terminal => QUOTE_TERMINALS,
            _ => {
                "end every rule with a full stop or none; write any character as \
                 `[#x0-#x10FFFF]`"
            }
        });
    Some(doubt)
}

/// In angle-bracket BNF, words far out on a rule's line may be a remark with no comment sign.
pub(crate) fn margin_note(site: Site<'_>) -> Option<Doubt<'_>> {
    let is_set_off = (site.gap.len() > 2 || site.gap == "\t") && site.gap.chars().all(is_blank);
    if !site.file.heads.are_angled
        || !is_set_off
        || site.starts_line()
        || !site.follows(Item::ends_operand)
    {
        return None;
    }
    let form = Cursor::new(site.file.text).moved_to(site.at).line_after();
    let is_number = form
        .trim_end()
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .is_some_and(|label| label.parse::<f32>().is_ok());
    let is_prose = !form.contains(['|', '"', '<']) && longest_phrase(form) > 1;
    let is_in_column = site.follows(|before| before.gap.len() > 2 && !before.starts_line());
    (is_number || (is_prose && !is_in_column)).then(|| {
        Doubt::new(site.file, site.at, form, [Terminal, Heading])
            .help("start a comment with `//`, or put the terminals in quotes")
    })
}
