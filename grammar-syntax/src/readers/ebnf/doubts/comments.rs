//! Signs that may start a comment, and comments that may stand for something.

use super::habits::TERMINATORS;
use crate::readers::cursor::{Cursor, is_blank};
use crate::readers::ebnf::file::{File, Item, is_plain_word, longest_phrase};
use crate::readers::ebnf::heads::head;
use crate::readers::ebnf::ledger::Reading::{Comment, Description, Empty, Terminal, Terminator};
use crate::readers::ebnf::ledger::{Doubt, Habit};

const OWN_LINE: &str = "put the file's terminals in quotes, and a comment on a line of its own";

/// Whether more than one blank sets off what is at `cursor`.
fn is_set_off(cursor: Cursor<'_>) -> bool {
    let before = cursor.line_before();
    before.ends_with('\t')
        || before
            .chars()
            .rev()
            .take_while(|&last| is_blank(last))
            .count()
            > 1
}

/// Whether `text` starts with a comment, other than one after `;`.
pub(crate) fn starts_comment(text: &str) -> bool {
    let text = text.trim_start();
    ["/*", "(*", "//", "#", "--"]
        .iter()
        .any(|lead| text.starts_with(lead))
}

/// `#10` is a character to Pascal, and `; <rest>` may be a terminal that lacks its quotes. `None`
/// where the line comment at `cursor` can be nothing else.
pub(crate) fn line_comment_among_quotes<'a>(
    file: &'a File<'a>,
    cursor: Cursor<'a>,
) -> Option<Doubt<'a>> {
    let form = cursor.line_after();
    let text = form.trim_start_matches([';', '#', '/', '-']);
    let is_code = form.starts_with('#')
        && text.starts_with(|first: char| first.is_ascii_digit() || first == '$');
    let is_rule = |word: &str| word.starts_with('<') || file.defines(word);
    let mut words = text
        .split(is_blank)
        .filter(|word| word.contains(char::is_alphabetic));
    let is_grammar = words.clone().any(is_rule)
        && words.all(|word| is_rule(word) || word.starts_with(['"', '\'']));
    if cursor.starts_line() || !(is_code || (is_grammar && form.starts_with(';'))) {
        return None;
    }
    let doubt = Doubt::new(file, cursor.at, form, [Comment, Terminal])
        .here(
            Comment,
            "several blanks set it off",
            is_set_off(cursor) && (!is_code || longest_phrase(text) > 0),
        )
        .elsewhere(
            Comment,
            "the terminal is in quotes",
            file.quotes(";").filter(|_| !is_code),
        )
        .habit_if(Comment, &TERMINATORS, !is_code)
        .help(
            "put a terminal in quotes or write it as `#x0A`, and put a comment on a \
             line of its own",
        );
    Some(doubt)
}

/// Where a rule follows a `;` that starts its line, the rule may have been commented out.
pub(crate) fn semicolon_before_rule<'a>(
    file: &'a File<'a>,
    cursor: Cursor<'a>,
    ends_something: bool,
) -> Option<Doubt<'a>> {
    let next = head(cursor.moved_to(cursor.at + 1)).filter(|_| cursor.starts_line())?;
    let is_only_definition = !file.heads.repeated.contains(&next.name);
    let doubt = Doubt::new(file, cursor.at, cursor.line_after(), [Terminator, Comment])
        .here(Comment, "there is no rule for it to end", !ends_something)
        .here(
            Comment,
            "that rule is defined elsewhere",
            !is_only_definition,
        )
        .here(
            Terminator,
            "that rule is defined nowhere else",
            is_only_definition,
        );
    Some(doubt)
}

const INNER_SEMICOLONS: Habit = Habit {
    wording: "`;` is a terminal",
    find: |file| file.find(|site| site.text == ";" && site.next().is_some()),
};

/// In BNF with no quotes, `;`, `#` and `//` may be terminals. `lead` is the sign at `cursor`.
pub(crate) fn line_comment_without_quotes<'a>(
    file: &'a File<'a>,
    cursor: Cursor<'a>,
    lead: &str,
    starts_alternative: bool,
) -> Doubt<'a> {
    let form = cursor.line_after();
    let text = &form[lead.len()..];
    let (phrase, has_grammar) = (longest_phrase(text), text.contains(['<', '|']));
    let words = text
        .split(is_blank)
        .filter(|word| word.contains(char::is_alphabetic))
        .count();
    let is_apart = cursor.previous().is_none_or(is_blank);
    let is_own_line = cursor.starts_line() && !(lead == ";" && text.trim().is_empty());
    let is_indented = !cursor.line_before().is_empty();
    let may_go_on =
        lead == ";" && is_indented && has_grammar && phrase == 0 && !text.contains(file.heads.sign);
    let is_joined = !text.starts_with(is_blank) && !lead.ends_with([' ', '/']);
    let is_keyword =
        |word: &str| is_plain_word(word) && file.has(word).is_some_and(|at| at < cursor.at);
    let may_be_terminals =
        lead == ";" && (INNER_SEMICOLONS.is_in(file) || text.split(is_blank).any(is_keyword));
    Doubt::new(file, cursor.at, form, [Comment, Terminal])
        .here(Comment, "it starts its line", is_own_line && !may_go_on)
        .contested_if(is_own_line)
        .here(
            Terminal,
            "a comment of another kind follows the sign",
            lead == ";" && starts_comment(text),
        )
        .here(
            Terminal,
            "no prose follows the sign",
            if has_grammar { phrase < 2 } else { words == 0 },
        )
        .here(
            Terminal,
            "the sign touches its neighbour",
            !is_apart && phrase < 3,
        )
        .here(
            Comment,
            "several blanks set it off",
            is_set_off(cursor) && !starts_alternative,
        )
        .here(
            Terminal,
            "the sign is part of a word",
            is_joined && words == 1,
        )
        .here(
            Terminal,
            "the rule goes on after it",
            lead == ";" && has_grammar && phrase < 3,
        )
        .contested_if(!is_apart || (may_be_terminals && (phrase < 3 || has_grammar)))
        .here(
            Comment,
            "prose follows the sign",
            if has_grammar {
                phrase > 2 && lead != ";"
            } else {
                words > 1
            },
        )
        .here(
            Comment,
            "a word follows `//`",
            lead == "//" && !has_grammar && !starts_alternative && text.trim().len() > 2,
        )
        .help(OWN_LINE)
}

/// In BNF with no quotes, `/* <text> */` may describe a comment rather than be one.
pub(crate) fn block_comment_without_quotes<'a>(
    file: &'a File<'a>,
    cursor: Cursor<'a>,
    form: &'a str,
) -> Doubt<'a> {
    let text = &form[2..form.len() - 2];
    let has_grammar = text.contains(['<', '|']);
    Doubt::new(file, cursor.at, form, [Comment, Terminal])
        .here(Comment, "it starts its line", cursor.starts_line())
        .here(Comment, "it has no name and no `|` in it", !has_grammar)
        .here(
            Comment,
            "several blanks set it off",
            is_set_off(cursor) && longest_phrase(text) > 1,
        )
        .here(Terminal, "it has no prose in it", longest_phrase(text) < 2)
        .here(
            Terminal,
            "a rule starts inside it",
            text.contains(file.heads.sign),
        )
        .here(Comment, "it has prose in it", !text.contains('|'))
        .help(OWN_LINE)
}

/// Whether a comment says that its alternative is empty.
pub(crate) fn says_empty(comment: &str) -> bool {
    const WORDS: [&str; 15] = [
        "empty", "epsilon", "eps", "nothing", "none", "null", "nil", "lambda", "blank", "ε", "λ",
        "optional", "absent", "omitted", "zero",
    ];
    let comment = comment.to_lowercase();
    let words = Vec::from_iter(
        comment
            .split(|character: char| !character.is_alphabetic())
            .filter(|word| !word.is_empty()),
    );
    let is_denied = words
        .iter()
        .any(|word| ["non", "not", "any", "except"].contains(word));
    let says_so = words.iter().any(|word| WORDS.contains(word)) || words.first() == Some(&"no");
    words.is_empty() || (says_so && !is_denied && words.len() <= 5)
}

/// An alternative that is only a comment is empty, or is described by that comment. `before` is
/// the item that the comment follows.
pub(crate) fn only_comment<'a>(
    file: &'a File<'a>,
    before: &Item<'a>,
    is_whole_rule: bool,
) -> Option<Doubt<'a>> {
    let comment = before.comment?;
    let is_block = comment.starts_with("/*") || comment.starts_with("(*");
    (is_block || is_whole_rule).then(|| {
        Doubt::new(file, before.at, comment, [Empty, Description])
            .here(Empty, "it says so", says_empty(comment))
            .here(
                Description,
                "it stands where an expression should",
                is_whole_rule || file.is_unquoted,
            )
            .help(
                "write `\"\"` for the empty string; spell a description out, or put it \
                 between `?` and `?`",
            )
    })
}
