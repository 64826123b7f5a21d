//! A regular expression as an ordinary expression.

use grammar_runtime::tables::alphabet::{InputKind, has_vocabulary, plural};
use grammar_syntax::{Expr, ExprKind, MOST_DEPTH, MOST_REPEATS, Member, Mistake, Written};
use regex_syntax::hir::{Class, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;
use regex_syntax::{Error, ParserBuilder};

/// Converts `pattern` to an expression. Also returns whether it has a lazy quantifier.
pub(super) fn expression(
    pattern: &str,
    kind: InputKind,
    at: usize,
) -> Result<(Expr, bool), Mistake> {
    if has_vocabulary(kind) {
        return Err(Mistake::RegexIn { own: plural(kind) });
    }
    let hir = ParserBuilder::new()
        .utf8(kind == InputKind::Text)
        .nest_limit(MOST_DEPTH as u32)
        .build()
        .parse(pattern)
        .map_err(|error| {
            let (cause, span) = match &error {
                Error::Parse(error) => (error.kind().to_string(), error.span()),
                Error::Translate(error) => (error.kind().to_string(), error.span()),
                other => {
                    return Mistake::BadRegex {
                        character: 1,
                        cause: other.to_string(),
                    };
                }
            };
            Mistake::BadRegex {
                character: pattern[..span.start.offset].chars().count() + 1,
                cause,
            }
        })?;
    Ok((convert(&hir, kind, at)?, is_lazy(&hir)))
}

fn is_lazy(hir: &Hir) -> bool {
    let is_own = match hir.kind() {
        HirKind::Repetition(repeat) => !repeat.greedy && repeat.max != Some(repeat.min),
        _ => false,
    };
    is_own || hir.kind().subs().iter().any(is_lazy)
}

/// Converts one node. The recursion is bounded by the parser's limit on nesting.
fn convert(hir: &Hir, kind: InputKind, at: usize) -> Result<Expr, Mistake> {
    let all = |parts: &[Hir]| {
        parts
            .iter()
            .map(|part| convert(part, kind, at))
            .collect::<Result<Vec<_>, _>>()
    };
    let converted = match hir.kind() {
        HirKind::Empty => ExprKind::text(""),
        HirKind::Literal(literal) if kind == InputKind::Text => {
            ExprKind::text(String::from_utf8_lossy(&literal.0))
        }
        HirKind::Literal(literal) => ExprKind::Bytes(literal.0.to_vec()),
        HirKind::Class(class) => convert_class(class, kind, at),
        HirKind::Look(_) => return Err(Mistake::RegexAnchor),
        HirKind::Repetition(repeat) if repeat.max.unwrap_or(0).max(repeat.min) > MOST_REPEATS => {
            return Err(Mistake::RegexCountTooLarge);
        }
        HirKind::Repetition(repeat) => ExprKind::Repeat {
            item: Box::new(convert(&repeat.sub, kind, at)?),
            min: repeat.min,
            max: repeat.max,
        },
        HirKind::Capture(group) => return convert(&group.sub, kind, at),
        HirKind::Concat(parts) => ExprKind::Sequence(all(parts)?),
        HirKind::Alternation(parts) => ExprKind::Choice(all(parts)?),
    };
    Ok(converted.at(at))
}

/// Converts a class. In a byte grammar, a Unicode class becomes the UTF-8 of its characters.
fn convert_class(class: &Class, kind: InputKind, at: usize) -> ExprKind {
    let ranges: Vec<[u32; 2]> = match class {
        Class::Bytes(class) => class
            .iter()
            .map(|range| [u32::from(range.start()), u32::from(range.end())])
            .collect::<Vec<_>>(),
        Class::Unicode(class) if kind == InputKind::Text || class.is_ascii() => class
            .iter()
            .map(|range| [u32::from(range.start()), u32::from(range.end())])
            .collect::<Vec<_>>(),
        Class::Unicode(class) => {
            let mut encodings = Vec::new();
            for range in class.iter() {
                for encoding in Utf8Sequences::new(range.start(), range.end()) {
                    let bytes = encoding.as_slice().iter().map(|range| {
                        ExprKind::numbers(range.start.into(), range.end.into()).at(at)
                    });
                    encodings.push(ExprKind::Sequence(bytes.collect()).at(at));
                }
            }
            return ExprKind::Choice(encodings);
        }
    };
    let members = ranges.into_iter().map(|[first, last]| Member::Range {
        first,
        last,
        written: Written::Number,
    });
    ExprKind::Class {
        members: members.collect::<Vec<_>>(),
        is_negated: false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, language};

    #[test]
    fn a_regular_expression_has_its_language() {
        let grammar = grammar(r#"s = r"(?i:k)[0-1]{1,2}|x*"re;"#);
        let short = [
            "",
            "K0",
            "K1",
            "k0",
            "k1",
            "x",
            "xx",
            "\u{212A}0",
            "\u{212A}1",
        ];
        assert_eq!(language(&grammar, 2), short);
    }

    #[test]
    fn a_mistake_is_placed_by_characters() {
        let refused = expression("éé(", InputKind::Text, 0);
        assert!(matches!(
            refused,
            Err(Mistake::BadRegex { character: 3, .. })
        ));
    }
}
