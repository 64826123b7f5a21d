//! The first look at a file: which sign defines its rules, and what they are called.

use grammar_support::hashing::Set;

use crate::readers::cursor::{Cursor, is_blank};

/// The signs that can define a rule. A longer sign comes before any that it starts with.
const SIGNS: [&str; 13] = [
    "::=", ":==", ":=", "-->", "->", "=>", "<-", "←", "→", "⇒", "≔", "=", ":",
];

/// Names may have spaces in them, so this keeps the search for a sign off a long line of prose.
const LONGEST_NAME: usize = 200;

pub(in crate::readers) struct Heads {
    /// The sign that defines the most rules.
    pub(in crate::readers) sign: &'static str,
    /// Whether most names are in angle brackets.
    pub(in crate::readers) are_angled: bool,
    /// The names of the rules, in ascending order.
    pub(in crate::readers) names: Set<String>,
    /// The names that are defined more than once.
    pub(super) repeated: Set<String>,
}

/// The start of a rule.
pub(super) struct Head {
    pub(super) name: String,
    is_angled: bool,
    sign: &'static str,
}

/// The words of a name with one space between them.
pub(super) fn tidy(name: &str) -> String {
    let words: Vec<&str> = name
        .split(is_blank)
        .filter(|word| !word.is_empty())
        .collect();
    words.join(" ")
}

/// The head at `cursor`, if there is one. It may have a number before it.
pub(super) fn head(mut cursor: Cursor<'_>) -> Option<Head> {
    cursor.skip_blanks_in_line();
    if cursor.peek() == Some('[') {
        cursor.enclosed(']').ok()?;
        cursor.skip_blanks_in_line();
    }
    let is_angled = cursor.peek() == Some('<');
    let name = if is_angled {
        cursor.enclosed('>').ok()?
    } else {
        let start = cursor;
        while cursor.at - start.at < LONGEST_NAME
            && !SIGNS.iter().any(|sign| cursor.rest().starts_with(sign))
            && cursor.peek().is_some_and(|next| {
                next.is_alphanumeric() || "_-.'".contains(next) || (is_blank(next) && next != '\n')
            })
        {
            cursor.bump();
        }
        Some(cursor.since(start))
            .filter(|name| name.starts_with(|first: char| first.is_alphabetic() || first == '_'))?
    };
    cursor.skip_blanks();
    let sign = SIGNS
        .into_iter()
        .find(|sign| cursor.rest().starts_with(sign))?;
    Some(Head {
        name: tidy(name),
        is_angled,
        sign,
    })
}

/// The heads that follow the first in a `line` with no mark between its rules.
fn later_heads(line: &str, sign: &'static str) -> Vec<Head> {
    // A sign of one character is as likely to be a terminal.
    let signs = line.match_indices(sign).skip(1).filter(|_| sign.len() > 1);
    let head_before = |(at, _): (usize, &str)| {
        let name = line[..at].trim_end().rsplit(is_blank).next()?;
        head(Cursor::new(&format!("{name} {sign}")))
    };
    signs.filter_map(head_before).collect()
}

impl Heads {
    pub(in crate::readers) fn new(text: &str) -> Self {
        let (mut cursor, mut heads) = (Cursor::new(text), Vec::new());
        loop {
            cursor.skip_blanks();
            let is_comment = |cursor: &mut Cursor<'_>| {
                matches!(cursor.comment("/*", "*/"), Ok(Some(_)))
                    || matches!(cursor.nested_comment("(*", "*)"), Ok(Some(_)))
            };
            let mut after_comment = cursor;
            if is_comment(&mut after_comment) {
                cursor = after_comment;
                continue;
            }
            let first = head(cursor);
            // Another rule may follow on the same line.
            let line = cursor.take_while(|character| !matches!(character, '\n' | ';' | '.'));
            let later = first.as_ref().map(|first| later_heads(line, first.sign));
            heads.extend(first.into_iter().chain(later.unwrap_or_default()));
            if cursor.bump().is_none() {
                break;
            }
        }
        // Prose often has a colon, so any other sign outweighs it.
        let weight = |sign: &str| {
            heads.iter().filter(|head| head.sign == sign).count() * if sign == ":" { 1 } else { 4 }
        };
        let sign = SIGNS
            .into_iter()
            .rev()
            .max_by_key(|sign| weight(sign))
            .unwrap_or("::=");
        heads.retain(|head| head.sign == sign);
        let are_angled = 2 * heads.iter().filter(|head| head.is_angled).count() > heads.len();
        let mut names: Vec<String> = heads.into_iter().map(|head| head.name).collect();
        names.sort_unstable();
        Self {
            sign,
            are_angled,
            repeated: names
                .windows(2)
                .filter(|pair| pair[0] == pair[1])
                .map(|pair| pair[0].clone())
                .collect(),
            names: names.into_iter().collect(),
        }
    }

    /// Whether one of the file's rules starts at `cursor`.
    pub(super) fn start_at(&self, cursor: Cursor<'_>) -> bool {
        head(cursor).is_some_and(|head| head.sign == self.sign)
    }
}
