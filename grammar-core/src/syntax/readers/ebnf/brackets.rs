//! Whether a `[` opens a class of characters or an optional part.

use super::heads::{Heads, tidy};
use crate::syntax::readers::cursor::{Cursor, is_blank};

/// What the text between a `[` and the next `]` shows by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Class,
    Option,
    /// One word that is no rule, as in `[eE]` or `[ident]`.
    Word,
    /// Both readings are well formed, as in `["]`.
    Either,
}

/// The text after the `[` at `cursor`, up to the next `]` on its line.
pub(super) fn inside(mut cursor: Cursor<'_>) -> Option<&str> {
    cursor.enclosed(']').ok()
}

pub(super) fn look(cursor: Cursor<'_>, heads: &Heads) -> Look {
    let Some(inside) = inside(cursor) else {
        return Look::Option;
    };
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    let is_rule = |word: &str| heads.names.contains(word);
    let trimmed = inside.trim();
    let quotes = |quote: char| inside.matches(quote).count();
    let has_string = ['"', '\''].into_iter().any(|quote| {
        quotes(quote) >= 2 && !inside.contains(&format!("\\{quote}"))
            || trimmed.starts_with(quote) && trimmed.len() > 2 && trimmed.ends_with(quote)
    });
    let has_rule = is_rule(&tidy(inside))
        || inside
            .split(|character| !is_in_word(character) && character != '-')
            .any(is_rule)
            && inside.contains(|character| is_blank(character) || "|,<([{".contains(character));
    let has_range = inside
        .as_bytes()
        .windows(3)
        .enumerate()
        .any(|(index, window)| {
            let is_alone =
                |neighbour: Option<&u8>| neighbour.is_none_or(|byte| !byte.is_ascii_lowercase());
            let before = index
                .checked_sub(1)
                .and_then(|before| inside.as_bytes().get(before));
            window[1] == b'-'
                && window[0] < window[2]
                && window[0] != b' '
                && (is_alone(before) || is_alone(inside.as_bytes().get(index + 3)))
        });
    let is_angled_name = trimmed.contains('<') && trimmed.contains('>') && heads.are_angled;
    let mut bare = trimmed.trim_end_matches(['*', '+', '?']).chars();
    match () {
        () if inside.starts_with('^') => Look::Class,
        () if has_string || is_angled_name || (has_rule && !has_range) => Look::Option,
        () if is_rule(trimmed.trim_end_matches(['*', '+', '?'])) && trimmed.len() > 2 => {
            Look::Option
        }
        () if has_range || inside.contains(['#', '\\']) => Look::Class,
        () if quotes('"') + quotes('\'') > 0 => Look::Either,
        () if inside.contains(is_blank)
            && inside
                .split(|character: char| !character.is_alphabetic())
                .any(|word| word.len() > 1) =>
        {
            Look::Option
        }
        () if bare.next().is_some_and(char::is_alphabetic) && bare.all(is_in_word) => Look::Word,
        () => Look::Class,
    }
}

/// Whether the file plainly has classes, and whether it plainly has options.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Habits {
    pub(super) has_classes: bool,
    pub(super) has_options: bool,
}

impl Habits {
    /// `None` if nothing decides. `is_name_elsewhere` tells whether a word is used outside
    /// brackets.
    pub(super) fn is_class(
        self,
        look: Look,
        inside: &str,
        is_name_elsewhere: bool,
    ) -> Option<bool> {
        let repeats_letter = inside
            .char_indices()
            .any(|(index, letter)| inside[..index].contains(letter));
        match (look, self.has_classes, self.has_options) {
            (Look::Class, ..) => Some(true),
            (Look::Option, ..) => Some(false),
            (Look::Word, ..) if repeats_letter || (is_name_elsewhere && inside.len() > 1) => {
                Some(false)
            }
            (_, _, false) => Some(true),
            (_, false, true) if look == Look::Either || inside.len() > 2 => Some(false),
            (Look::Either, ..) => Some(!inside.contains(is_blank)),
            _ => (inside.len() <= 2).then_some(true),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_show_what_they_are() {
        let heads = Heads::new("sign ::= '+'\ne ::= 'e'");
        let cases = [
            ("[sign]", Look::Option),
            ("[ 'a' x ]", Look::Option),
            ("[^sign]", Look::Class),
            ("[a-z_]", Look::Class),
            ("[+-]", Look::Class),
            ("[eE]", Look::Word),
            ("[\"]", Look::Either),
        ];
        for (text, wanted) in cases {
            assert_eq!(look(Cursor::new(text), &heads), wanted, "{text}");
        }
    }
}
