//! The macro's own notation, from tokens that the macro or a text lexer supplies.
//!
//! A mistake becomes an invalid piece and reading goes on, so that all are reported at once.

use super::cursor::common_operator;
use crate::syntax::assemble::{Assembler, Count, Infix, Piece, Pieces};
use crate::syntax::{Definition, ExprKind, Member, Module, Notation, Problem, Written};

/// A Rust token, with brackets as tokens of their own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    /// An identifier, a keyword or `_`.
    Name(String),
    /// A string literal, and its suffix.
    Text(String, String),
    /// A byte string literal, and its suffix.
    Bytes(Vec<u8>, String),
    /// A character literal.
    Char(char),
    /// A byte literal.
    Byte(u8),
    /// An integer, saturated.
    Number(u32),
    /// The text of a Rust pattern in square brackets.
    Pattern(String),
    /// Punctuation or a bracket.
    Mark(String),
    /// Its problem has been reported.
    Invalid,
}

impl Token {
    /// The marks that are longer than one character, the longest first.
    pub const LONG_MARKS: [&'static str; 6] = ["..=", "::=", "::", "**", "++", ".."];

    fn is(&self, mark: &str) -> bool {
        matches!(self, Self::Mark(known) if known == mark)
    }
}

type Tokens = [(usize, Token)];

/// The rules in a grammar's braces.
pub fn read_rules(tokens: &Tokens, problems: &mut Vec<Problem>) -> Option<Module> {
    let pieces = cut(tokens, problems);
    Assembler {
        notation: Notation::Macro,
        problems,
    }
    .module(&pieces)
}

/// A grammar that is one expression, whose rule gets this `name`. `at` is the position of the `=`.
pub fn read_expression(
    name: String,
    at: usize,
    tokens: &Tokens,
    problems: &mut Vec<Problem>,
) -> Module {
    let (pieces, notation) = (cut(tokens, problems), Notation::Macro);
    let body = Assembler { notation, problems }.expression(&pieces, at);
    Module {
        notation,
        rules: vec![Definition { name, at, body }],
        start: 0,
    }
}

pub(super) fn cut(mut tokens: &Tokens, problems: &mut Vec<Problem>) -> Pieces {
    let mut pieces = Pieces::new();
    while let [(at, token), rest @ ..] = tokens {
        tokens = rest;
        let (at, piece) = match (token, rest) {
            (
                Token::Name(unit),
                [
                    (_, colons),
                    (name_at, Token::Name(name) | Token::Text(name, _)),
                    rest @ ..,
                ],
            ) if colons.is("::") => {
                tokens = rest;
                (
                    *name_at,
                    Ok(Piece::Atom(ExprKind::Name {
                        unit: Some((*at, unit.clone())),
                        name: name.clone(),
                    })),
                )
            }
            (Token::Char(_) | Token::Byte(_) | Token::Number(_), [(_, dots), _, rest @ ..])
                if dots.is("..=") || dots.is("..") =>
            {
                tokens = rest;
                (
                    *at,
                    Err(Problem::new(
                        *at,
                        "a range goes in a class\nhelp: write it as `['a'..='z']`",
                    )),
                )
            }
            (Token::Mark(mark), _) if mark == "[" => (
                *at,
                class(*at, inside(&mut tokens, "[", "]"), problems).map(Piece::Atom),
            ),
            (Token::Mark(mark), _) if mark == "{" => (
                *at,
                count(*at, inside(&mut tokens, "{", "}")).map(Piece::Postfix),
            ),
            (Token::Mark(mark), _) if mark == "::=" => {
                problems.push(Problem::new(*at, "a rule is defined with `=`, not `::=`"));
                pieces.extend([(*at, Piece::Define), (*at, Piece::Atom(ExprKind::Invalid))]);
                continue;
            }
            _ => (*at, piece(*at, token)),
        };
        let piece = piece.unwrap_or_else(|problem| {
            problems.push(problem);
            Piece::Atom(ExprKind::Invalid)
        });
        pieces.push((at, piece));
    }
    pieces
}

/// Takes the tokens up to the matching `closer`, and that too. `None` if there is none.
fn inside<'a>(tokens: &mut &'a Tokens, opener: &str, closer: &str) -> Option<&'a Tokens> {
    let mut depth = 1;
    let len = tokens.iter().position(|(_, token)| {
        depth += i64::from(token.is(opener)) - i64::from(token.is(closer));
        depth == 0
    });
    let inside = len.map(|len| &tokens[..len]);
    *tokens = len.map_or(&[], |len| &tokens[len + 1..]);
    inside
}

fn piece(at: usize, token: &Token) -> Result<Piece, Problem> {
    let refuse = |message: &str| Err(Problem::new(at, message));
    Ok(Piece::Atom(match token {
        Token::Name(name) if name == "_" => {
            return refuse("`_` goes in a class\nhelp: write `[_]` for any symbol");
        }
        Token::Name(name) => return Ok(Piece::Name(name.clone())),
        Token::Text(regex, suffix) if suffix == "re" => ExprKind::Regex(regex.clone()),
        Token::Text(text, suffix) => ExprKind::Text {
            text: text.clone(),
            ignores_case: ignores_case(at, suffix)?,
        },
        Token::Bytes(bytes, suffix) if ignores_case(at, suffix)? => {
            let one = |&byte: &u8| match byte {
                ..0x80 => ExprKind::Text {
                    text: char::from(byte).into(),
                    ignores_case: true,
                }
                .at(at),
                _ => ExprKind::Bytes(vec![byte]).at(at),
            };
            ExprKind::Sequence(bytes.iter().map(one).collect())
        }
        Token::Bytes(bytes, _) => ExprKind::Bytes(bytes.clone()),
        Token::Char(character) => ExprKind::text(*character),
        Token::Byte(byte) => ExprKind::Bytes(vec![*byte]),
        Token::Number(_) => {
            return refuse(
                "a number goes in a class or a count\nhelp: write `[0x41]` for a value, or `x{3}` for a repetition",
            );
        }
        Token::Pattern(pattern) => ExprKind::Pattern(pattern.clone()),
        Token::Invalid => ExprKind::Invalid,
        Token::Mark(mark) => {
            return match &**mark {
                "=" => Ok(Piece::Define),
                ";" => Ok(Piece::End),
                "-" => Ok(Piece::Infix(Infix::Minus)),
                "**" | "++" => Ok(Piece::Infix(Infix::Separated {
                    may_be_empty: mark == "**",
                })),
                "/" => refuse("alternatives are separated by `|`, not `/`"),
                "~" | "," => refuse(&format!(
                    "unexpected `{mark}`\nhelp: a sequence is written with only spaces between its parts"
                )),
                "." => refuse("unexpected `.`\nhelp: write `[_]` for any symbol"),
                "!" | "&" => refuse(
                    "a context-free grammar has no look-ahead\nhelp: `x - y` matches what `x` does and `y` does not",
                ),
                _ => mark
                    .chars()
                    .next()
                    .and_then(common_operator)
                    .ok_or_else(|| Problem::new(at, format!("unexpected `{mark}` in a rule"))),
            };
        }
    }))
}

fn ignores_case(at: usize, suffix: &str) -> Result<bool, Problem> {
    match suffix {
        "" | "i" => Ok(suffix == "i"),
        "re" => Err(Problem::new(
            at,
            "a regular expression is a string literal that stands by itself, as in `r\"[a-z]+\"re`",
        )),
        _ => Err(Problem::new(
            at,
            format!(
                "unknown suffix `{suffix}`\nhelp: the suffixes are `i` and `re`; put a space before a rule name"
            ),
        )),
    }
}

fn count(at: usize, inside: Option<&Tokens>) -> Result<Count, Problem> {
    match inside {
        Some(&[(_, Token::Number(count))]) => Ok((count, Some(count))),
        Some([(_, Token::Number(min)), (_, comma)]) if comma.is(",") => Ok((*min, None)),
        Some([(_, comma), (_, Token::Number(max))]) if comma.is(",") => Ok((0, Some(*max))),
        Some([(_, Token::Number(min)), (_, comma), (_, Token::Number(max))]) if comma.is(",") => {
            Ok((*min, Some(*max)))
        }
        _ => Err(Problem::new(
            at,
            "expected a count such as `{3}`, `{2,}` or `{2,5}`\nhelp: group with `( )`",
        )),
    }
}

fn class(
    at: usize,
    inside: Option<&Tokens>,
    problems: &mut Vec<Problem>,
) -> Result<ExprKind, Problem> {
    let (is_negated, inside) =
        match inside.ok_or_else(|| Problem::new(at, "this `[` is never closed"))? {
            [(_, caret), rest @ ..] if caret.is("^") => (true, rest),
            all => (false, all),
        };
    if matches!(inside, [(_, Token::Name(name))] if name == "_") {
        return Ok(ExprKind::Class {
            members: Vec::new(),
            is_negated: !is_negated,
        });
    }
    let (mut members, before) = (Vec::new(), problems.len());
    for part in inside.split(|(_, token)| token.is("|")) {
        match member(at, part) {
            Ok(Some(member)) => members.push(member),
            Ok(None) => return Ok(ExprKind::Invalid),
            Err(problem) => problems.push(problem),
        }
    }
    Ok(if problems.len() == before {
        ExprKind::Class {
            members,
            is_negated,
        }
    } else {
        ExprKind::Invalid
    })
}

/// `None` if its problem has been reported.
fn member(class_at: usize, part: &Tokens) -> Result<Option<Member>, Problem> {
    let value = |token: &Token| match *token {
        Token::Char(character) => Some((u32::from(character), Written::Char)),
        Token::Byte(byte) => Some((u32::from(byte), Written::Byte)),
        Token::Number(number) => Some((number, Written::Number)),
        _ => None,
    };
    let at = part.first().map_or(class_at, |&(at, _)| at);
    let refuse = |message: &str| Err(Problem::new(at, message));
    match part {
        _ if part.iter().any(|(_, token)| *token == Token::Invalid) => Ok(None),
        [(_, Token::Text(word, suffix))] => Ok(Some(Member::Word {
            word: word.clone(),
            ignores_case: ignores_case(at, suffix)?,
        })),
        [(_, only)] if let Some((only, written)) = value(only) => {
            Member::range(at, only, only, written).map(Some)
        }
        [(_, first), (_, dots), (_, last)]
            if let (Some((first, _)), Some((last, written))) = (value(first), value(last)) =>
        {
            if dots.is("..=") {
                Member::range(at, first, last, written).map(Some)
            } else {
                refuse("a range is written with `..=`, and includes both ends")
            }
        }
        [(_, Token::Name(_)), (_, mark), ..] if mark.is("::") || mark.is("(") => refuse(
            "a pattern needs a grammar over tokens\nhelp: write `for [YourToken]` after the grammar's name",
        ),
        _ => refuse(
            "expected a symbol or a range in this class, as in `['a'..='z' | '_']`\nhelp: an optional part is written `( … )?`",
        ),
    }
}
