//! Rules with operators, written in the macro's notation whatever they were read from.

use std::fmt;

use super::{Definition, Expr, ExprKind, Member, Written};
use crate::runtime::quoting::{Byte, Bytes, Char, Text};

impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {};", self.name, self.body)
    }
}

impl Expr {
    /// Higher binds tighter.
    fn binding(&self) -> u8 {
        match self.kind {
            ExprKind::Choice(_) => 0,
            ExprKind::Sequence(_) => 1,
            ExprKind::Difference { .. } => 2,
            ExprKind::Separated { .. } => 3,
            _ => 4,
        }
    }

    /// In brackets, unless it binds at least as tightly as `binding`.
    fn at_least(&self, binding: u8) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            if self.binding() < binding {
                write!(f, "({self})")
            } else {
                write!(f, "{self}")
            }
        })
    }
}

fn write_joined(
    f: &mut fmt::Formatter<'_>,
    items: impl Iterator<Item = impl fmt::Display>,
    between: &str,
) -> fmt::Result {
    items
        .enumerate()
        .try_for_each(|(index, item)| write!(f, "{}{item}", if index > 0 { between } else { "" }))
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Sequence(items) if items.is_empty() => f.write_str("\"\""),
            ExprKind::Sequence(items) => {
                write_joined(f, items.iter().map(|item| item.at_least(1)), " ")
            }
            ExprKind::Choice(alternatives) => write_joined(f, alternatives.iter(), " | "),
            ExprKind::Repeat { item, min, max } => {
                write!(f, "{}{}", item.at_least(4), count(*min, *max))
            }
            ExprKind::Separated {
                item,
                separator,
                may_be_empty,
            } => {
                write!(
                    f,
                    "{} {} {}",
                    item.at_least(3),
                    if *may_be_empty { "**" } else { "++" },
                    separator.at_least(4)
                )
            }
            ExprKind::Difference { kept, removed } => {
                write!(f, "{} - {}", kept.at_least(2), removed.at_least(3))
            }
            ExprKind::Text { text, ignores_case } => write_text(f, text, *ignores_case),
            ExprKind::Bytes(bytes) => Bytes(bytes).fmt(f),
            ExprKind::Regex(regex)
                if regex.contains(|character: char| character == '"' || character.is_control()) =>
            {
                write!(f, "{}re", Text(regex))
            }
            ExprKind::Regex(regex) => write!(f, "r\"{regex}\"re"),
            ExprKind::Class {
                members,
                is_negated,
            } if members.is_empty() => f.write_str(if *is_negated { "[_]" } else { "[^ _]" }),
            ExprKind::Class {
                members,
                is_negated,
            } => {
                f.write_str(if *is_negated { "[^ " } else { "[" })?;
                write_joined(f, members.iter(), " | ")?;
                f.write_str("]")
            }
            ExprKind::Pattern(pattern) => write!(f, "[{pattern}]"),
            ExprKind::Name {
                unit: Some((_, unit)),
                name,
            } => write!(f, "{unit}::{name}"),
            ExprKind::Name { unit: None, name } => f.write_str(name),
            ExprKind::Prose { text, .. } => write!(f, "<{text}>"),
            ExprKind::Inherited(name) => write!(f, "<{name}, as imported>"),
            ExprKind::Invalid => f.write_str("<invalid>"),
        }
    }
}

pub(super) fn count(min: u32, max: Option<u32>) -> String {
    match (min, max) {
        (0, None) => "*".into(),
        (1, None) => "+".into(),
        (0, Some(1)) => "?".into(),
        (_, None) => format!("{{{min},}}"),
        (_, Some(max)) if max == min => format!("{{{min}}}"),
        (_, Some(max)) => format!("{{{min},{max}}}"),
    }
}

fn write_text(f: &mut fmt::Formatter<'_>, text: &str, ignores_case: bool) -> fmt::Result {
    let has_case = ignores_case && text.bytes().any(|byte| byte.is_ascii_alphabetic());
    write!(f, "{}{}", Text(text), if has_case { "i" } else { "" })
}

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Word {
                ref word,
                ignores_case,
            } => write_text(f, word, ignores_case),
            Self::Range {
                first,
                last,
                written,
            } => {
                let end = |value: u32| match (written, char::from_u32(value)) {
                    (Written::Byte, _) => Byte(value as u8).to_string(),
                    (_, Some(character))
                        if written == Written::Char || character.is_ascii_graphic() =>
                    {
                        Char(character).to_string()
                    }
                    _ => format!("0x{value:02X}"),
                };
                if first == last {
                    f.write_str(&end(first))
                } else {
                    write!(f, "{}..={}", end(first), end(last))
                }
            }
        }
    }
}
