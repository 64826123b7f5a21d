//! Whether square brackets are a class or an option, in a file with quotes.

use super::habits::{CLASSES, OPTIONS, POSTFIX_OPERATORS, W3C_FORMS};
use crate::pieces::Piece;
use crate::readers::cursor::{Cursor, is_blank};
use crate::readers::ebnf::file::{File, Item, Site};
use crate::readers::ebnf::heads::tidy;
use crate::readers::ebnf::ledger::Reading::{self, Class, Group};
use crate::readers::ebnf::ledger::{Doubt, Habit};
use crate::readers::ebnf::terminals;
use crate::readers::literal::Literal;
use crate::similar::nearest;

/// A `[`, and the text up to the next `]` on its line.
struct Bracket<'a> {
    /// With both brackets.
    form: &'a str,
    inside: &'a str,
    /// What is inside but not in quotes, with a blank for each string.
    unquoted: String,
    has_string: bool,
    /// Whether the `]` would be inside a string.
    has_open_quote: bool,
    /// The rest of the line.
    after: &'a str,
}

impl<'a> Bracket<'a> {
    fn at(mut cursor: Cursor<'a>, has_escapes: bool) -> Option<Self> {
        let start = cursor;
        let inside = cursor.enclosed(']').ok()?;
        let (unquoted, has_string, has_open_quote) = outside_quotes(inside, has_escapes);
        Some(Self {
            form: cursor.since(start),
            inside,
            unquoted,
            has_string,
            has_open_quote,
            after: cursor.line_after(),
        })
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        let is_in_name = |character: char| character.is_alphanumeric() || "_-".contains(character);
        let words = self.unquoted.split(move |character| !is_in_name(character));
        words.filter(|word| word.contains(char::is_alphabetic))
    }

    /// Whether the rest of the line has a quote or a `]` too many if the bracket ends here.
    fn cannot_end_here(&self) -> bool {
        let (mut rest, mut depth) = (Cursor::new(self.after), 0_usize);
        while let Some(next) = rest.peek() {
            match next {
                '"' | '\'' if rest.enclosed(next).is_err() => return true,
                '"' | '\'' => continue,
                '[' if let Some(class) =
                    Bracket::at(rest, false).filter(|class| class.has_open_quote) =>
                {
                    rest.at += class.form.len();
                    continue;
                }
                '[' => depth += 1,
                ']' if depth == 0 => return true,
                ']' => depth -= 1,
                '/' | '(' if rest.rest()[1..].starts_with(['*', '/']) => return false,
                _ => {}
            }
            rest.bump();
        }
        false
    }
}

/// The text outside the strings, whether there is a string, and whether the last is still open.
fn outside_quotes(text: &str, has_escapes: bool) -> (String, bool, bool) {
    let (mut cursor, mut unquoted, mut has_string) = (Cursor::new(text), String::new(), false);
    while let Some(next) = cursor.peek() {
        let mut after_string = cursor;
        if !"\"'`".contains(next) || cursor.previous() == Some('\\') {
            unquoted.extend(cursor.bump());
        } else if terminals::string(&mut after_string, has_escapes, &mut Literal::default()).is_ok()
        {
            (cursor, has_string) = (after_string, true);
            unquoted.push(' ');
        } else {
            return (unquoted + cursor.rest(), has_string, true);
        }
    }
    (unquoted, has_string, false)
}

/// Whether the `inside` of square brackets has a space at each end, which no class needs.
pub(super) fn is_padded(inside: &str) -> bool {
    inside.len() > 2 && inside.starts_with(' ') && inside.ends_with(' ')
}

/// Whether the `inside` of square brackets is one code point, or several with signs between them.
fn lists_code_points(inside: &str) -> bool {
    let mut members = inside
        .split([' ', '|', ','])
        .filter(|member| !member.is_empty());
    let is_code_point = |member: &str| {
        let mut cursor = Cursor::new(member);
        terminals::code_point(&mut cursor).is_some() && cursor.peek().is_none()
    };
    inside.contains('#') && members.all(is_code_point)
}

/// `[abc]` is a class to the W3C, and an option to ISO and Wirth. `None` if its line has no `]`,
/// as that of a class must.
pub fn square<'a>(
    file: &'a File<'a>,
    cursor: Cursor<'a>,
    has_escapes: bool,
    is_whole_rule: bool,
) -> Option<Doubt<'a>> {
    let bracket = Bracket::at(cursor, has_escapes)?;
    let (inside, unquoted) = (bracket.inside, &bracket.unquoted);
    let has_blank = inside.contains(is_blank);
    let has_hyphenated_rule = bracket
        .words()
        .any(|word| word.contains('-') && file.defines(word));
    let has_range = terminals::has_range(unquoted) && !has_hyphenated_rule;
    let may_be_optional = lists_code_points(inside) && (is_padded(inside) || OPTIONS.is_in(file));
    let has_escape = unquoted.contains('\\');
    let is_rule = file.defines(&tidy(inside))
        || (inside.len() > 2 && file.defines(inside.trim().trim_end_matches(['*', '+', '?'])));
    let has_operators =
        unquoted.contains(|character| is_blank(character) || "|,<([{".contains(character));
    let has_rule = has_operators
        && !has_escape
        && !has_range
        && bracket.words().any(|word| file.defines(word));
    let has_angled_name = file.heads.are_angled
        && bracket.words().next().is_some()
        && unquoted.contains('<')
        && unquoted.contains('>');
    let holds_brackets =
        unquoted.contains('[') && !unquoted.contains("\\[") && bracket.cannot_end_here();
    let has_three_quotes = inside.contains("'''") || inside.contains(r#"""""#);
    let is_open_string = bracket.has_open_quote && (has_three_quotes || bracket.cannot_end_here());
    let has_string =
        bracket.has_string && (has_blank || !(bracket.has_open_quote || has_range || has_escape));
    let has_phrase = has_operators && bracket.words().any(|word| word.len() > 2);
    let is_posix =
        (0..2).any(|depth| terminals::posix_set(&mut cursor.moved_to(cursor.at + depth)).is_some());

    let doubt = Doubt::new(file, cursor.at, bracket.form, [Class, Reading::Option])
        .here(Class, "it starts with `^`", inside.starts_with('^'))
        .here(Class, "it is spelt as POSIX spells one", is_posix)
        .here(Reading::Option, "it holds other brackets", holds_brackets)
        .here(
            Reading::Option,
            "it holds a rule",
            is_rule || has_angled_name,
        )
        .here(
            Reading::Option,
            "it holds a string",
            has_string || is_open_string,
        )
        .here(Reading::Option, "it holds a rule", has_rule)
        .here(Class, "it has a range", has_range)
        .contested_if(may_be_optional)
        .here(
            Class,
            "it has an escape or a code point",
            has_escape || unquoted.contains('#'),
        )
        .here(
            Class,
            "a quote in it has no partner",
            bracket.has_open_quote,
        )
        .here(
            Reading::Option,
            "it holds several words",
            has_phrase && has_blank,
        )
        .help(
            "for an option, write `( … )?`, with its rules defined and its terminals \
             in quotes; for a class, write its members as quoted alternatives",
        );
    let is_repeated = bracket.after.starts_with(['*', '+', '?']);
    Some(match inside.trim().starts_with(char::is_alphabetic) {
        true => word_in_brackets(doubt, file, inside.trim(), is_repeated, is_whole_rule),
        false => signs_in_brackets(doubt, file, inside, is_repeated),
    })
}

/// The evidence for `[eE]` or `[ident]`, where no rule is called so.
fn word_in_brackets<'a>(
    doubt: Doubt<'a>,
    file: &File<'_>,
    word: &str,
    is_repeated: bool,
    is_whole_rule: bool,
) -> Doubt<'a> {
    let has_twice = |text: &str| {
        let mut letters = text.char_indices();
        letters.any(|(index, letter)| text[..index].contains(letter))
    };
    let is_near_rule =
        word.len() > 3 && nearest(word, &mut file.heads.names.iter().map(String::as_str)).is_some();
    let has_both_cases = word.chars().all(|letter| {
        word.contains(letter.to_ascii_lowercase()) && word.contains(letter.to_ascii_uppercase())
    }) && word.is_ascii();
    let is_ascending = word.len() > 2 && word.chars().is_sorted();
    let has_vowel = word.contains(|letter| "aeiouyAEIOUY".contains(letter));
    let (has_classes, has_options) = (CLASSES.is_in(file), OPTIONS.is_in(file));
    let use_as_name = file.has(word).filter(|_| word.len() > 1);
    doubt
        .here(
            Reading::Option,
            "a class would not list a letter twice",
            has_twice(word),
        )
        .here(Class, "it has each letter in both cases", has_both_cases)
        .elsewhere(Reading::Option, "the same word is a name", use_as_name)
        .here(Class, "it is repeated", is_repeated)
        .here(
            Reading::Option,
            "it is nearly the name of a rule",
            is_near_rule && !is_ascending,
        )
        .here(
            Class,
            "it is a whole rule",
            is_whole_rule && (is_ascending || !has_options),
        )
        .habit_if(
            Reading::Option,
            &OPTIONS,
            !has_classes && word.len() > 2 && !file.heads.are_angled,
        )
        .here(Class, "its letters are in order", is_ascending)
        .here(Class, "it is no word", word.len() > 2 && !has_vowel)
        .habit_if(Reading::Option, &OPTIONS, !has_classes && word.len() > 2)
        .habit_if(Class, &CLASSES, !has_options || word.len() <= 2)
        .contested_if(has_options)
        .habit(Class, &W3C_FORMS)
        .habit(Class, &POSTFIX_OPERATORS)
        .here(
            Class,
            "it is too short for a name",
            word.len() <= 2 && file.heads.sign == "::=",
        )
}

/// The evidence for `[+-]` or `[01]`, and for `[;]`, which may be an option that lacks its quotes.
fn signs_in_brackets<'a>(
    doubt: Doubt<'a>,
    file: &File<'_>,
    inside: &str,
    is_repeated: bool,
) -> Doubt<'a> {
    doubt
        .contested_if(is_padded(inside))
        .here(Class, "it is repeated", is_repeated)
        .here(
            Class,
            "it lists signs or digits",
            inside.chars().count() != 1,
        )
        .habit(Class, &CLASSES)
        .here(Class, "the file has no options", !OPTIONS.is_in(file))
}

/// Whether the square brackets at `site` hold only quoted characters, with a range among them.
fn holds_quoted_range(site: Site<'_>) -> bool {
    let is_link = |item: &Item<'_>| item.is_minus() || item.is_ellipsis();
    let is_character =
        |item: &Item<'_>| item.literal().is_some_and(|text| text.chars().count() == 1);
    let inside = site.inside();
    site.text == "["
        && inside
            .iter()
            .all(|item| is_character(item) || is_link(item) || item.is_bar() || item.is_comma())
        && inside.iter().any(is_link)
}

/// Whether the range at `site` is written as no option would be.
fn is_surely_quoted_class(site: Site<'_>) -> bool {
    let is_repeated = site
        .partner()
        .is_some_and(|closer| closer.precedes(Item::is_postfix));
    let is_list = site
        .inside()
        .windows(2)
        .any(|pair| pair[0].literal().is_some() && pair[1].literal().is_some());
    is_repeated || is_list
}

const QUOTED_CLASSES: Habit = Habit {
    wording: "the file writes a class with quotes",
    find: |file| file.find(|site| holds_quoted_range(site) && is_surely_quoted_class(site)),
};

const PLAIN_OPTIONS: Habit = Habit {
    wording: "the file writes an option or a repetition in brackets",
    find: |file| {
        file.find(|site| {
            matches!(site.piece(), Some(Piece::Open('[' | '{'))) && !holds_quoted_range(site)
        })
    },
};

/// `['a'-'z']` is a class to OCaml and to Rust, and an optional letter to Wirth.
pub(crate) fn quoted_range(site: Site<'_>) -> Option<Doubt<'_>> {
    let closer = site.partner().filter(|_| holds_quoted_range(site))?;
    let is_alone = site.starts_alternative() && closer.ends_alternative();
    let doubt = Doubt::spanning(site, closer, [Class, Reading::Option])
        .here(
            Class,
            "it is repeated, or lists ranges with no `|`",
            is_surely_quoted_class(site),
        )
        .habit(Class, &QUOTED_CLASSES)
        .habit_if(Reading::Option, &PLAIN_OPTIONS, !is_alone)
        .help("for a class, write `[a-z]`; for an option, write `( … )?`");
    Some(doubt)
}

/// `[digit]+` would be the same as `digit*`, so its brackets may only group.
pub(crate) fn option_at_least_once(site: Site<'_>) -> Option<Doubt<'_>> {
    let plus = site.partner()?.next().filter(|next| next.text == "+")?;
    (site.text == "[" && site.is_open() && plus.is_postfix()).then(|| {
        Doubt::spanning(site, plus, [Group, Reading::Option])
            .help("write `( … )+` for one or more, and `( … )*` for any number")
    })
}
