//! Rust's tokens, and ways to take a list of them apart.

use crate::mistakes::{Mistake, Problem};

/// A Rust token, with brackets as tokens of their own. Rust code is one token, known by its
/// position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Token {
    /// An identifier, a keyword or `_`.
    Name(String),
    /// A string literal.
    Text {
        text: String,
        suffix: String,
        is_raw: bool,
    },
    /// A byte string literal.
    Bytes { bytes: Vec<u8>, suffix: String },
    /// A character literal.
    Char(char),
    /// A byte literal.
    Byte(u8),
    /// An integer, whose value saturates.
    Number { value: u32, spelling: String },
    /// A Rust pattern in square brackets, and the names that it binds.
    Pattern { text: String, bindings: Vec<String> },
    /// `->` and a Rust type.
    Type,
    /// `=>` and a Rust block.
    Block,
    /// Punctuation or a bracket.
    Mark(String),
    /// Its problem has been reported.
    Invalid,
}

impl Token {
    /// The marks that are longer than one character, the longest first.
    pub const LONG_MARKS: [&'static str; 8] = ["..=", "::=", "::", "**", "++", "..", "->", "=>"];

    /// A character literal. With a suffix it means what a string does.
    pub fn char(character: char, suffix: &str) -> Self {
        match suffix {
            "" => Self::Char(character),
            _ => Self::Text {
                text: character.into(),
                suffix: suffix.into(),
                is_raw: false,
            },
        }
    }

    /// A byte literal. With a suffix it means what a byte string does.
    pub fn byte(byte: u8, suffix: &str) -> Self {
        match suffix {
            "" => Self::Byte(byte),
            _ => Self::Bytes {
                bytes: vec![byte],
                suffix: suffix.into(),
            },
        }
    }

    pub(super) fn is(&self, mark: &str) -> bool {
        matches!(self, Self::Mark(known) if known == mark)
    }
}

pub(super) type Tokens = [(usize, Token)];

/// Takes the first token if it is this `mark`, and returns whether it was.
pub(super) fn eat(tokens: &mut &Tokens, mark: &str) -> bool {
    let is_there = tokens.first().is_some_and(|(_, first)| first.is(mark));
    if is_there {
        *tokens = &tokens[1..];
    }
    is_there
}

/// Takes the tokens up to and including the matching `closer`, and returns those before it. If
/// there is no such closer, it takes all the tokens and returns `None`.
pub(super) fn inside<'a>(
    tokens: &mut &'a Tokens,
    opener: &str,
    closer: &str,
) -> Option<&'a Tokens> {
    let (all, mut depth) = (*tokens, 1);
    for (index, (_, token)) in all.iter().enumerate() {
        depth += i64::from(token.is(opener)) - i64::from(token.is(closer));
        if depth == 0 {
            *tokens = &all[index + 1..];
            return Some(&all[..index]);
        }
    }
    *tokens = &[];
    None
}

/// Cuts at each `mark` that is outside all brackets.
pub(super) fn split<'a>(tokens: &'a Tokens, mark: &str) -> Vec<&'a Tokens> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (index, (_, token)) in tokens.iter().enumerate() {
        if ["(", "[", "{", "<"].iter().any(|opener| token.is(opener)) {
            depth += 1;
        } else if [")", "]", "}", ">"].iter().any(|closer| token.is(closer)) {
            depth = depth.saturating_sub(1);
        } else if depth == 0 && token.is(mark) {
            parts.push(&tokens[start..index]);
            start = index + 1;
        }
    }
    parts.push(&tokens[start..]);
    parts
}

pub(super) fn ignores_case(at: usize, suffix: &str) -> Result<bool, Problem> {
    match suffix {
        "" | "i" => Ok(suffix == "i"),
        "re" => Err(Mistake::MisplacedRegex.at(at)),
        _ => Err(Mistake::UnknownSuffix {
            suffix: suffix.into(),
        }
        .at(at)),
    }
}
