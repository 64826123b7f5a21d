//! Which notation a file is in, when its extension says another.

use super::ebnf::heads::Heads;
use crate::assemble::Read;
use crate::mistakes::{Mistake, Problem};
use crate::module::Module;
use crate::notation::Notation;

/// The error for a file in a notation that has no reader.
pub(super) fn foreign(text: &str) -> Option<Problem> {
    let (mut at, mut is_in_comment) = (0, false);
    // A PEG has only `/` between its alternatives.
    let has_bars = text
        .lines()
        .any(|line| code_of(line).any(|code| code.contains('|')));
    for line in text.split('\n') {
        if let Some(looks_like) = tool_of(line.trim(), has_bars).filter(|_| !is_in_comment) {
            let mistake = match looks_like {
                "ANTLR" => Mistake::MisnamedAntlr,
                _ => Mistake::Foreign { looks_like },
            };
            return Some(mistake.at(at));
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

/// The tool whose notation `line` must be in, if only one has such lines.
fn tool_of(line: &str, has_bars: bool) -> Option<&'static str> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_name = |word: &str| {
        word.chars()
            .all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    let is_marked_head = |word: &str| {
        let name = word
            .strip_prefix(['?', '!'])
            .and_then(|word| word.strip_suffix(':'));
        name.is_some_and(is_name)
    };
    Some(match words[..] {
        [
            "%%" | "%{" | "%token" | "%left" | "%right" | "%union" | "%type",
            ..,
        ] => "yacc or Bison",
        ["%import" | "%ignore" | "%declare", ..] => "Lark",
        [head, ..] if is_marked_head(head) => "Lark",
        ["grammar", name] | ["lexer" | "parser", "grammar", name] if name.ends_with(';') => "ANTLR",
        [name, "<-" | "←", ..] if is_name(name) && !has_bars => "a PEG",
        [name, "=", "_{" | "@{" | "${" | "!{", ..] if is_name(name) => "pest",
        [name, "=", "{", ..] if is_name(name) && code_of(line).any(|part| part.contains('~')) => {
            "pest"
        }
        _ => return None,
    })
}

/// The parts of a line that are outside quotes and square brackets.
fn code_of(line: &str) -> impl Iterator<Item = &str> {
    let unquoted = line.split(['"', '\'']).step_by(2);
    unquoted.flat_map(|part| part.split(['[', ']']).step_by(2))
}

/// Whether the text has a value or a count as only ABNF writes them. ISO's notation has `3*digit`
/// too, so that counts only beside a `/` or a core rule, and no count does where `;` ends rules.
fn has_abnf_forms(text: &str) -> bool {
    let code = text
        .lines()
        .filter_map(|line| line.split([';', '#']).next());
    let mut words = Vec::new();
    for line in code {
        for unquoted in line.split('"').step_by(2) {
            for word in unquoted.split_whitespace() {
                words.push(word.trim_start_matches(['(', '[']));
            }
        }
    }
    let has_terminators = text.lines().any(|line| {
        line.trim().len() > 1 && line.trim_end().ends_with(';') && line.matches(';').count() == 1
    });
    let is_core = |word: &&str| {
        ["ALPHA", "DIGIT", "HEXDIG", "CRLF", "WSP", "CHAR"]
            .iter()
            .any(|name| word.contains(name))
    };
    let is_like_abnf = words.contains(&"/") || words.iter().any(is_core);
    words.iter().any(|word| match word.as_bytes() {
        [b'%', b'x' | b'd' | b'b', digit, ..] => digit.is_ascii_hexdigit(),
        _ if has_terminators => false,
        [b'0'..=b'9', b'*', b'0'..=b'9', ..] => true,
        [b'2'..=b'9', b'*', _, ..] if !is_like_abnf => false,
        [b'0'..=b'9', b'*', next, ..] | [b'*', next, ..] => {
            next.is_ascii_alphanumeric() || *next == b'('
        }
        word => word == b"=/",
    })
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

/// The `problems` of a file that was read as `notation`. If the file looks like another notation,
/// they are replaced by an error that says so.
pub(super) fn explained(
    text: &str,
    notation: Notation,
    problems: Vec<Problem>,
    read_as: impl Fn(Notation) -> Read,
) -> Vec<Problem> {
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
    let is_other_notation = likely != notation && read_as(likely).is_ok();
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
