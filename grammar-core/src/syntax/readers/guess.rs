//! Which notation a file is in, when its extension says another.

use super::Read;
use super::ebnf::heads::Heads;
use crate::syntax::{Mistake, Module, Notation, Problem};

/// The error for a file in a notation that has no reader.
pub(super) fn foreign(text: &str) -> Option<Problem> {
    let (mut at, mut is_in_comment) = (0, false);
    for line in text.split('\n') {
        if let Some(looks_like) = tool_of(line.trim()).filter(|_| !is_in_comment) {
            return Some(Mistake::Foreign { looks_like }.at(at));
        }
        let starts_comment = ["/*", "(*"]
            .iter()
            .any(|opener| line.trim_start().starts_with(opener));
        is_in_comment =
            (is_in_comment || starts_comment) && !line.contains("*/") && !line.contains("*)");
        at += line.len() + 1;
    }
    None
}

/// The tool that alone would write such a line.
fn tool_of(line: &str) -> Option<&'static str> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_name = |word: &str| {
        word.chars()
            .all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    let unquoted = || line.split(['"', '\'']).step_by(2);
    Some(match words[..] {
        [
            "%%" | "%{" | "%token" | "%left" | "%right" | "%union" | "%type",
            ..,
        ] => "yacc or Bison",
        ["%import" | "%ignore" | "%declare", ..] | ["?start:", ..] => "Lark",
        ["grammar", name] | ["lexer" | "parser", "grammar", name] if name.ends_with(';') => "ANTLR",
        [name, "<-" | "←", ..] if is_name(name) => "a PEG",
        [name, "=", "_{" | "@{" | "${" | "!{", ..] if is_name(name) => "pest",
        [name, "=", "{", ..] if is_name(name) && unquoted().any(|part| part.contains('~')) => {
            "pest"
        }
        _ => return None,
    })
}

/// Whether the text has a value or a count as only ABNF writes them.
fn has_abnf_forms(text: &str) -> bool {
    let is_abnf = |word: &str| match word.trim_start_matches(['(', '[']).as_bytes() {
        [b'%', b'x' | b'd' | b'b', digit, ..] => digit.is_ascii_hexdigit(),
        [b'0'..=b'9', b'*', next, ..] | [b'*', next, ..] => {
            next.is_ascii_alphanumeric() || *next == b'('
        }
        word => word == b"=/",
    };
    let code = text
        .lines()
        .filter_map(|line| line.split([';', '#']).next());
    code.flat_map(|line| line.split('"').step_by(2))
        .flat_map(str::split_whitespace)
        .any(is_abnf)
}

/// The module of an `.ebnf` or `.bnf` file that is plainly ABNF or GBNF.
pub(super) fn misfiled(text: &str, read_as: impl Fn(Notation) -> Read) -> Option<Module> {
    let heads = Heads::new(text);
    if heads.sign == "=" && !heads.are_angled && has_abnf_forms(text) {
        return read_as(Notation::Abnf).ok();
    }
    // To GBNF, a W3C code point would be a comment.
    if heads.sign != "::=" || !heads.names.contains("root") || text.contains("#x") {
        return None;
    }
    let module = read_as(Notation::Gbnf).ok()?;
    let is_used = |name: &str| {
        module
            .rules
            .iter()
            .any(|rule| rule.name != name && rule.names_used().contains(&name))
    };
    let has_other_reading = read_as(Notation::Ebnf).is_ok();
    let starts_at_root = module.start > 0 && !is_used("root") && is_used(&module.rules[0].name);
    (starts_at_root || !has_other_reading).then_some(module)
}

/// The `problems` of a file that was read as `notation`, or the notation that it looks like.
pub(super) fn explained(text: &str, notation: Notation, problems: Vec<Problem>) -> Vec<Problem> {
    if matches!(problems[0].mistake, Mistake::Pest | Mistake::Peg) {
        return problems;
    }
    if let Some(problem) = foreign(text) {
        return vec![problem];
    }
    let heads = Heads::new(text);
    let ends_rules = text
        .lines()
        .any(|line| line.trim_end().ends_with([';', '.']));
    let (likely, name) = match (heads.sign, notation) {
        _ if heads.names.is_empty() => return problems,
        ("=", _) if !heads.are_angled && has_abnf_forms(text) => (Notation::Abnf, "abnf"),
        (_, Notation::Ebnf | Notation::Bnf | Notation::W3c | Notation::Iso | Notation::Wirth) => {
            return problems;
        }
        _ if heads.are_angled => (Notation::Bnf, "bnf"),
        ("->", _) => (Notation::Nltk, "cfg"),
        ("=", Notation::Abnf) if !ends_rules => return problems,
        _ => (Notation::Ebnf, "ebnf"),
    };
    let is_other_notation = likely != notation && super::read_text(text, &[], likely).is_ok();
    // A slip in a file of the right notation often leaves it valid EBNF, which is lenient.
    let is_slip = matches!(notation, Notation::Macro | Notation::Gbnf)
        && likely == Notation::Ebnf
        && heads.sign
            == if notation == Notation::Macro {
                "="
            } else {
                "::="
            };
    if !is_other_notation || is_slip {
        return problems;
    }
    let cause = problems[0].mistake.to_string();
    vec![
        Mistake::Misnamed {
            looks_like: likely.title(),
            name,
            cause,
        }
        .at(problems[0].at),
    ]
}
