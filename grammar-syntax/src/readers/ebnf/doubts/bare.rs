//! Signs in BNF with no quotes, where anything may be a terminal.

use super::backslashes::BLANKS;
use super::habits::{BARS, POSTFIX_OPERATORS, QUOTE_TERMINALS};
use crate::readers::ebnf::file::{File, Item, Rule, Site};
use crate::readers::ebnf::ledger::Reading::{
    Choice, Escape, Group, Operator, Terminal, Terminator,
};
use crate::readers::ebnf::ledger::{Doubt, Habit};

fn is_repeated(closer: Site<'_>) -> bool {
    closer.precedes(|next| next.is_postfix() || (next.text != ".." && next.is_ellipsis()))
}

/// Whether the braces at `site` repeat what stands before them, as in `<item> { , <item> }`.
fn repeats_its_neighbour(site: Site<'_>) -> bool {
    site.text == "{"
        && site.follows(|before| {
            before.angled_name().is_some()
                && site.inside().iter().any(|item| item.text == before.text)
        })
}

const REPEATING_BRACKETS: Habit = Habit {
    wording: "the file repeats with brackets or an ellipsis",
    find: |file| {
        file.find(|site| {
            let is_dotted_name = site.angled_name().is_some()
                && site.precedes(|next| next.is_ellipsis() && next.text != ".." && next.touches());
            let is_repeated_bracket = ["}", "]"].contains(&site.text) && is_repeated(site);
            repeats_its_neighbour(site) || is_dotted_name || is_repeated_bracket
        })
    },
};

/// Whether the bracket at `site` could be no operator: it has no partner, or nothing inside.
fn is_lone_bracket(site: Site<'_>) -> bool {
    match site.partner() {
        None => true,
        Some(closer) => closer.index > site.index && site.inside().iter().all(Item::is_bar),
    }
}

const LONE_BRACKETS: Habit = Habit {
    wording: "a bracket has no partner or holds nothing",
    find: |file| {
        file.find(|site| {
            site.word().is_some()
                && ["[", "]", "{", "}"].contains(&site.text)
                && is_lone_bracket(site)
        })
    },
};

/// `[ <x> ]` and `{ <x> }` are terminals in the ALGOL report, and operators in most later BNF.
pub(crate) fn square_or_curly(site: Site<'_>) -> Option<Doubt<'_>> {
    let closer = site
        .partner()
        .filter(|_| site.word().is_some() && ["[", "{"].contains(&site.text))?;
    let (file, rule) = (site.file, site.rule);
    let is_whole = site.starts_alternative() && closer.ends_alternative();
    let is_named_for_them = match site.text {
        "[" => {
            rule.is_named_for(&["array", "index", "subscript"])
                || (is_whole && ["list", "vector"].contains(&rule.name()))
        }
        _ => {
            is_whole
                && rule.is_named_for(&[
                    "block", "body", "compound", "object", "dict", "map", "set", "table",
                ])
        }
    };
    let is_mixed = LONE_BRACKETS.is_in(file) && REPEATING_BRACKETS.is_in(file);
    let doubt = Doubt::spanning(site, closer, [Terminal, Operator])
        .here(Terminal, "it holds nothing", is_lone_bracket(site))
        .here(
            Operator,
            "it is repeated, or repeats its neighbour",
            is_repeated(closer) || repeats_its_neighbour(site),
        )
        .contested_if(is_mixed)
        .habit_if(Operator, &REPEATING_BRACKETS, !is_named_for_them)
        .habit_if(Terminal, &LONE_BRACKETS, !site.holds_choice())
        .help(QUOTE_TERMINALS);
    Some(doubt)
}

/// Round brackets that are repeated, or that hold a choice, may be a group.
pub(crate) fn round(site: Site<'_>) -> Option<Doubt<'_>> {
    let closer = site.partner().filter(|_| site.text == "(")?;
    let inside = site.inside();
    let spans_bar = has_outer_bar(inside);
    let has_spaced_count = closer
        .next()
        .is_some_and(|next| ["*", "+", "?"].contains(&next.text) && next.ends_alternative());
    if !spans_bar && !has_spaced_count && !closer.precedes(Item::is_postfix) {
        return None;
    }
    let is_listed =
        inside.first().is_some_and(Item::is_bar) || inside.last().is_some_and(Item::is_bar);
    let doubt = Doubt::spanning(site, closer, [Terminal, Group])
        .here(Group, "it is repeated", closer.precedes(Item::is_postfix))
        .here(Terminal, "a bracket is a whole alternative", is_listed)
        .habit_if(Group, &POSTFIX_OPERATORS, spans_bar)
        .habit_if(Group, &REPEATING_BRACKETS, spans_bar)
        .help(QUOTE_TERMINALS);
    Some(doubt)
}

/// Whether the `items` have a bar outside all their brackets, be those terminals or not.
fn has_outer_bar(items: &[Item<'_>]) -> bool {
    let mut depth = 0_usize;
    for item in items {
        match item.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            "|" if depth == 0 => return true,
            _ => {}
        }
    }
    false
}

/// `<digit>+` repeats, but `<type>*` may be a pointer, and `<regex>*` a regular expression.
pub fn postfix(site: Site<'_>) -> Option<Doubt<'_>> {
    let operand = site.previous().filter(|_| site.is_postfix())?;
    let is_whole = operand.starts_alternative() && site.ends_alternative();
    let is_pointless = is_whole && operand.text == site.rule.head.text;
    let is_named_for_it = is_whole
        && site
            .rule
            .is_named_for(&["pointer", "ptr", "star", "kleene", "plus", "question"]);
    let doubt = Doubt::spanning(operand, site, [Operator, Terminal])
        .here(
            Operator,
            "it is hard against a name or a bracket",
            !is_pointless && !is_named_for_it,
        )
        .help(QUOTE_TERMINALS);
    Some(doubt)
}

/// `a*` and `,?` repeat a terminal, but `let*` and `null?` are words.
pub(crate) fn word_with_postfix(site: Site<'_>) -> Option<Doubt<'_>> {
    let stem = site.word()?.strip_suffix(['*', '+', '?'])?;
    let is_letter = stem.chars().count() == 1 && stem.starts_with(char::is_alphanumeric);
    let is_word = stem.len() > 1 && stem.chars().all(char::is_alphanumeric);
    let is_sign = [",", "-", "."].contains(&stem) && site.text.ends_with('?');
    // In `a+<b>` the sign stands between two operands.
    let is_infix = site.precedes(|next| {
        next.touches() && next.angled_name().is_some() || next.touches() && next.text == "("
    });
    ((is_letter || is_word || is_sign) && !is_infix).then(|| {
        Doubt::about(site, [Terminal, Operator])
            .here(
                Terminal,
                "the file has no operators",
                !is_letter && !POSTFIX_OPERATORS.is_in(site.file),
            )
            .help(QUOTE_TERMINALS)
    })
}

/// `||`, `/` and `or` may separate alternatives in a file that has no `|`.
pub(crate) fn other_bar(site: Site<'_>) -> Option<Doubt<'_>> {
    let is_between_twins = site.follows(|before| site.precedes(|after| before.text == after.text));
    let is_between = site.previous().is_some() && site.next().is_some() && !site.touches();
    (["||", "/", "or"].contains(&site.word()?) && is_between).then(|| {
        Doubt::about(site, [Terminal, Choice])
            .habit(Terminal, &BARS)
            .here(
                Terminal,
                "a choice between the same things would be pointless",
                is_between_twins,
            )
            .help(
                "separate alternatives with one `|`, and put a terminal such as `\"||\"` \
                 in quotes",
            )
    })
}

/// `<or> ::= <or> | <and> | <and>` has a pointless alternative, unless its first bar is a terminal.
pub(crate) fn bar_beside_own_name(site: Site<'_>) -> Option<Doubt<'_>> {
    let is_in_choice = site.follows(Item::is_bar) || site.precedes(Item::is_bar);
    let is_at_top = !site.follows(Item::is_open) && !site.precedes(Item::is_close);
    let is_own = site.text == site.rule.head.text && site.is_alone() && is_in_choice && is_at_top;
    let is_at_top = || {
        site.rule
            .alternatives()
            .iter()
            .any(|items| items.len() == 1 && items[0].at == site.at)
    };
    let bar = site
        .next()
        .or(site.previous())
        .filter(|_| is_own && is_at_top())?;
    Some(Doubt::about(bar, [Choice, Terminal]).help(
        "put all of the file's terminals in quotes, and leave out an alternative \
         that is only the rule itself",
    ))
}

/// The character that a bare `\n` or the like would stand for.
pub(crate) fn escaped_text(word: &str) -> Option<&'static str> {
    let escapes = [
        ("\\n", "\n"),
        ("\\t", "\t"),
        ("\\r", "\r"),
        ("\\r\\n", "\r\n"),
    ];
    escapes
        .iter()
        .find(|(escape, _)| *escape == word)
        .map(|&(_, text)| text)
}

/// A bare `\n` is a line break, or two characters. `\|` and `\d+` come from other notations.
pub(crate) fn backslash(site: Site<'_>) -> Option<Doubt<'_>> {
    let word = site.word()?;
    let escapes_next = word.ends_with('\\')
        && site.precedes(|next| next.touches() && next.is_bar())
        && !site.touches();
    let is_shorthand = ["\\d", "\\w", "\\s"].contains(&word.trim_end_matches(['+', '*']));
    let is_control = escaped_text(word).is_some();
    (escapes_next || is_shorthand || is_control).then(|| {
        Doubt::about(site, [Terminal, Escape])
            .here(
                Terminal,
                "its rule lists escapes",
                site.rule.name().to_lowercase().contains("esc"),
            )
            .here(
                Escape,
                "its rule is one for white space",
                is_control && site.rule.is_named_for(&BLANKS),
            )
            .help(
                "put all of the file's terminals in quotes; `#x5C` is a backslash, and \
                 `#x0A` a line break",
            )
    })
}

/// Whether the `rule`'s body ends with `sign`, which may be the end of a word.
pub fn ends_with(rule: &Rule<'_>, sign: char) -> bool {
    let last = rule.body.last().and_then(Item::word);
    last.is_some_and(|last| last.ends_with(sign))
}

/// Whether the last of several alternatives ends in `sign` after something else, and no other does.
fn ends_only_last(rule: &Rule<'_>, sign: char) -> bool {
    let alternatives = rule.alternatives();
    let ends_so = |items: &&[Item<'_>]| items.last().is_some_and(|last| last.text.ends_with(sign));
    let is_alone = alternatives
        .last()
        .is_some_and(|items| items.len() == 1 && items[0].text.len() == 1);
    alternatives.len() > 1
        && !is_alone
        && alternatives.iter().filter(|items| ends_so(items)).count() == 1
}

/// Whether an alternative before the `rule`'s last one ends in `sign` after something else.
fn ends_earlier_alternative(rule: &Rule<'_>, sign: char) -> bool {
    let alternatives = rule.alternatives();
    let earlier = &alternatives[..alternatives.len() - 1];
    earlier
        .iter()
        .any(|items| matches!(items, [_, .., last] if last.text.ends_with(sign)))
}

/// A `sign` at the end of most rules ends them, or is a terminal in each.
pub(crate) fn terminator<'a>(file: &'a File<'a>, sign: char) -> Option<Doubt<'a>> {
    // The `;` that starts a comment may end its rule as well.
    let has_comment = |rule: &Rule<'_>| {
        let comment = rule.body.last().and_then(|last| last.comment);
        comment.is_some_and(|comment| comment.starts_with(sign))
    };
    let ended = Vec::from_iter(file.rules.iter().filter(|rule| ends_with(rule, sign)));
    let unended = file
        .rules
        .iter()
        .filter(|rule| !ends_with(rule, sign) && !has_comment(rule))
        .count();
    let last = ended
        .first()?
        .body
        .last()
        .filter(|_| 2 * unended < file.rules.len())?;
    let end = last.at + last.text.len();
    let is_lopsided = ended.iter().any(|rule| ends_only_last(rule, sign));
    let ends_others = ended
        .iter()
        .any(|rule| ends_earlier_alternative(rule, sign));
    let is_everywhere = unended == 0 && (ended.len() > 1 || (is_lopsided && file.rules.len() > 1));
    let doubt = Doubt::new(
        file,
        end - 1,
        &file.text[end - 1..end],
        [Terminator, Terminal],
    )
    .here(
        Terminal,
        "it ends other alternatives too",
        ends_others && !is_lopsided,
    )
    .here(Terminator, "every rule ends with it", is_everywhere)
    .here(Terminal, "it ends no choice as a whole", !is_lopsided)
    .help(
        "end every rule with the sign or none, and put the file's terminals in \
         quotes",
    );
    Some(doubt)
}
