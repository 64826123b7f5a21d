//! Rules with operators, written in the macro's notation whatever they were read from.

use std::fmt;

use grammar_support::hashing::{Map, Set};
use grammar_support::quoting::{Byte, Bytes, Char, Text};

use crate::attributes::{GapNames, Role, RuleName};
use crate::expr::{Associativity, Expr, ExprKind, Level, Member, Written};
use crate::module::Definition;

/// `{:#}` gives each alternative, or each level of precedence, a line of its own.
impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.head.role.attribute())?;
        if self.head.is_hidden {
            f.write_str("#[hidden] ")?;
        }
        if let Some(label) = &self.head.label {
            write!(f, "#[label({})] ", Text(label))?;
        }
        if self.head.is_ambiguous {
            f.write_str("#[ambiguous] ")?;
        }
        if let Some(gaps) = &self.head.gaps {
            write!(f, "#[gaps({gaps})] ")?;
        }
        f.write_str(&self.name)?;
        if !self.head.parameters.is_empty() {
            let names = self.head.parameters.iter().map(|(_, name)| name);
            write_arguments(f, names)?;
        }
        // A label is part of the language only where `same` names it.
        let remembered: Vec<&str> = self.body.descendants().filter_map(Expr::same).collect();
        let mut body = self.body.clone();
        body.keep_labels(&remembered);
        match &body.kind {
            ExprKind::Choice(alternatives) if f.alternate() => {
                f.write_str("\n    = ")?;
                write_joined(f, alternatives.iter(), "\n    | ")?;
            }
            ExprKind::Levels(levels) if f.alternate() => {
                f.write_str("\n    = ")?;
                write_joined(f, levels.iter(), "\n    > ")?;
            }
            _ => write!(f, " = {body}")?,
        }
        f.write_str(";")
    }
}

impl fmt::Display for GapNames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let default = self.has_default.then(|| "..".to_owned());
        let named = self.skips.iter().map(RuleName::to_string);
        write_joined(f, default.into_iter().chain(named), ", ")
    }
}

impl fmt::Display for RuleName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(unit) = &self.unit {
            write!(f, "{unit}::")?;
        }
        f.write_str(&self.name)
    }
}

impl Role {
    pub(super) fn attribute(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Token => "#[token] ",
            Self::Skip => "#[skip] ",
        }
    }
}

impl Level {
    pub(super) fn attribute(&self) -> &'static str {
        match self.associativity {
            None => "",
            Some((_, Associativity::Left)) => "#[left] ",
            Some((_, Associativity::Right)) => "#[right] ",
            Some((_, Associativity::None)) => "#[nonassoc] ",
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.attribute())?;
        write_joined(f, self.alternatives.iter(), " | ")
    }
}

impl Expr {
    /// The label in `same<label>`, if that is what it is.
    fn same(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Apply {
                name, arguments, ..
            } if name == "same" => arguments.first()?.bare_name(),
            _ => None,
        }
    }

    /// Takes off every label but the `kept` ones.
    fn keep_labels(&mut self, kept: &[&str]) {
        for part in self.parts_mut() {
            part.keep_labels(kept);
        }
        if let ExprKind::Labelled { label, item } = &mut self.kind
            && !kept.contains(&label.as_str())
        {
            self.kind = std::mem::replace(&mut item.kind, ExprKind::Invalid);
        }
    }

    /// How tightly its outermost operator binds. A higher number is tighter.
    fn binding(&self) -> u8 {
        match &self.kind {
            ExprKind::Action { item, .. } | ExprKind::Kind { item, .. } => item.binding(),
            ExprKind::Choice(_) | ExprKind::Levels(_) => 0,
            ExprKind::Lazy(_) => 4,
            ExprKind::Sequence(_) | ExprKind::Joined(_) => 1,
            ExprKind::Difference { .. } => 2,
            ExprKind::Separated { .. } => 3,
            ExprKind::Look { .. } => 4,
            _ => 5,
        }
    }

    /// Displays it in brackets, unless it binds at least as tightly as `binding`.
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

fn write_arguments(
    f: &mut fmt::Formatter<'_>,
    arguments: impl Iterator<Item = impl fmt::Display>,
) -> fmt::Result {
    f.write_str("<")?;
    write_joined(f, arguments, ", ")?;
    f.write_str(">")
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Levels(levels) => write_joined(f, levels.iter(), " > "),
            // Blocks and kinds are no part of the language.
            ExprKind::Action { item, .. } | ExprKind::Kind { item, .. } => item.fmt(f),
            // A label binds more tightly than a repetition does.
            ExprKind::Labelled { label, item } if matches!(item.kind, ExprKind::Repeat { .. }) => {
                write!(f, "{label}:({item})")
            }
            ExprKind::Labelled { label, item } => write!(f, "{label}:{}", item.at_least(5)),
            ExprKind::Look { item, is_negated } => write!(
                f,
                "{}{}",
                if *is_negated { '!' } else { '&' },
                item.at_least(4)
            ),
            ExprKind::Sequence(items) | ExprKind::Joined(items) if items.is_empty() => {
                f.write_str("\"\"")
            }
            ExprKind::Sequence(items) | ExprKind::Joined(items) => {
                write_joined(f, items.iter().map(|item| item.at_least(1)), " ")
            }
            ExprKind::Choice(alternatives) => write_joined(f, alternatives.iter(), " | "),
            ExprKind::Repeat { item, min, max } => {
                // Without brackets, two stars would read as a separated list.
                let binding = if matches!(item.kind, ExprKind::Repeat { .. }) {
                    6
                } else {
                    5
                };
                write!(f, "{}{}", item.at_least(binding), count(*min, *max))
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
            ExprKind::Lazy(repeat) => write!(f, "{repeat}?"),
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
            ExprKind::Pattern { text, .. } => write!(f, "[{text}]"),
            ExprKind::Special(text) => f.write_str(text),
            ExprKind::Name {
                unit: Some((_, unit)),
                name,
            } => write!(f, "{unit}::{name}"),
            ExprKind::Name { unit: None, name } => f.write_str(name),
            ExprKind::Apply {
                unit,
                name,
                arguments,
            } => {
                if let Some((_, unit)) = unit {
                    write!(f, "{unit}::")?;
                }
                f.write_str(name)?;
                write_arguments(f, arguments.iter())
            }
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

impl Expr {
    /// Replaces each name without `::` by what `rename` makes of it.
    pub fn rename(&mut self, rename: &impl Fn(&str) -> String) {
        if let ExprKind::Name { unit: None, name }
        | ExprKind::Apply {
            unit: None, name, ..
        } = &mut self.kind
        {
            *name = rename(name);
        }
        for part in self.parts_mut() {
            part.rename(rename);
        }
    }
}

impl super::Module {
    /// A distinct Rust identifier for each name that the module defines or uses, by that name's
    /// key.
    pub fn identifiers(&self) -> Map<String, String> {
        let names = std::cell::RefCell::new(Vec::from_iter(
            self.rules.iter().map(|rule| rule.name.clone()),
        ));
        for rule in &self.rules {
            rule.body.clone().rename(&|name| {
                names.borrow_mut().push(name.to_owned());
                String::new()
            });
        }
        let plain = |name: &str| {
            let letters = name.replace(|letter: char| !letter.is_alphanumeric(), "_");
            let needs_prefix =
                letters.starts_with(char::is_numeric) || matches!(&*letters, "" | "_");
            if needs_prefix {
                format!("rule_{letters}")
            } else {
                letters
            }
        };
        let mut names = names.into_inner();
        // A name that is an identifier already keeps itself.
        names.sort_by_key(|name| plain(name) != *name);
        let (mut identifiers, mut taken) = (Map::default(), Set::default());
        for name in names {
            identifiers
                .entry(self.notation.key(&name))
                .or_insert_with(|| {
                    let mut identifier = plain(&name);
                    while !taken.insert(identifier.clone()) {
                        identifier.push('_');
                    }
                    identifier
                });
        }
        identifiers
    }
}
