//! Printing a grammar as one person would type it, with one habit for each kind of form.

use super::model::{Below, Choice, Part, pick};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    W3c,
    Iso,
    Wirth,
    Angled,
    Unquoted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quotes {
    /// A quote mark goes in the other kind of quotes.
    Other,
    Doubled,
    Tripled,
    Escaped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operators {
    Postfix,
    Brackets,
    /// `{x}*`, `{x}+` and `{x}?`.
    CountedBraces,
    /// `{x}...`, with braces for groups.
    Ellipses,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bars {
    InLine,
    StartLines,
    EndLines,
    /// Before the first alternative too.
    Leading,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Plain,
    Comments,
    Headings,
    Fences,
}

/// One writer's habits. A `%` in a pattern stands for each of its parts in turn.
#[derive(Clone, Copy, Debug)]
pub struct Writer {
    pub dialect: Dialect,
    pub quotes: Quotes,
    pub operators: Operators,
    pub bars: Bars,
    pub page: Page,
    sign: &'static str,
    terminator: &'static str,
    names: [&'static str; 5],
    range: &'static str,
    empty: &'static str,
    comment: &'static str,
    /// What stands inside each bracket.
    padding: &'static str,
}

const NAMES: [[&str; 5]; 5] = [
    ["start", "item", "word", "tail", "digit"],
    ["S", "A", "B", "T", "D"],
    ["top-level", "HTTP-version", "non-zero", "x-y", "a-z-name"],
    ["Top_Level", "a_sign", "ws", "id2", "eE"],
    [
        "top level",
        "first item",
        "item",
        "last part",
        "decimal digit",
    ],
];

fn filled(pattern: &str, parts: &[&str]) -> String {
    let parts = parts.iter().copied().chain(std::iter::repeat(""));
    pattern
        .split('%')
        .zip(parts)
        .flat_map(<[&str; 2]>::from)
        .collect()
}

impl Writer {
    pub fn random(below: Below<'_>) -> Self {
        use Dialect::*;
        use Operators::*;
        let dialect = pick(below, &[W3c, Iso, Wirth, Angled, Unquoted]);
        let (signs, terminators, operators): (&[_], &[_], &[_]) = match dialect {
            W3c => (
                &["::=", "::=", ":=", "->", ":", "="],
                &["", "", " ;"],
                &[Postfix, Postfix, Brackets],
            ),
            Iso => (&["="], &[";", " ;", "."], &[Brackets]),
            Wirth => (&["="], &[" ."], &[Brackets]),
            Angled => (
                &["::=", "->"],
                &["", "", " ;"],
                &[Postfix, Brackets, CountedBraces, Ellipses],
            ),
            Unquoted => (&["::=", "→"], &["", "", " ;"], &[Postfix]),
        };
        let ranges: &[_] = match dialect {
            Unquoted => &["%-%", "%..%", "% ... %", "% | ... | %", "%|..|%", "[%-%]"],
            _ => &[
                "[%-%]",
                "[%..%]",
                "('%'-'%')",
                "(\"%\" … \"%\")",
                "('%'..'%')",
                "(\"%\" | ... | \"%\")",
            ],
        };
        let comments: &[_] = match dialect {
            Iso | Wirth => &["(* % *)", "/* % */", "// %"],
            _ => &["(* % *)", "/* % */", "// %", "# %", "-- %"],
        };
        let has_long_names = matches!(dialect, Iso | Angled | Unquoted);
        Self {
            dialect,
            quotes: pick(
                below,
                &[
                    Quotes::Other,
                    Quotes::Doubled,
                    Quotes::Tripled,
                    Quotes::Escaped,
                ],
            ),
            operators: pick(below, operators),
            bars: pick(
                below,
                &[
                    Bars::InLine,
                    Bars::StartLines,
                    Bars::EndLines,
                    Bars::Leading,
                ],
            ),
            page: pick(
                below,
                &[Page::Plain, Page::Comments, Page::Headings, Page::Fences],
            ),
            sign: pick(below, signs),
            terminator: pick(below, terminators),
            names: pick(below, &NAMES[..4 + usize::from(has_long_names)]),
            range: pick(below, ranges),
            empty: pick(
                below,
                &["", "ε", "epsilon", "EMPTY", "/* empty */", "\"\""]
                    [..6 - usize::from(dialect == Unquoted)],
            ),
            comment: pick(below, comments),
            padding: pick(below, &["", " "]),
        }
    }

    pub fn file(&self, below: Below<'_>, rules: &[Choice]) -> String {
        let mut file = String::new();
        for (index, choice) in rules.iter().enumerate() {
            let rule = self.rule(index, choice);
            let remark = pick(
                below,
                &[
                    "don't add more",
                    "see \"Tokens\" below",
                    "a | b is [old]",
                    "two of them",
                ],
            );
            let heading = pick(
                below,
                &[
                    self.names[index],
                    "Lexical rules",
                    "Tokens\n------",
                    "2. Tokens",
                ],
            );
            file += &match self.page {
                Page::Comments if below(2) == 0 => {
                    format!("{}\n{rule}\n", filled(self.comment, &[remark]))
                }
                Page::Comments => format!("{rule}  {}\n", filled(self.comment, &[remark])),
                Page::Headings if index > 0 && below(2) == 0 => format!("\n{heading}\n\n{rule}\n"),
                Page::Fences => format!(
                    "# {heading}\n\n{remark}:\n\n```ebnf\n{rule}\n```\n\n```\nx = 1\n```\n\n"
                ),
                _ => format!("{rule}\n"),
            };
        }
        file
    }

    fn rule(&self, index: usize, choice: &Choice) -> String {
        let (first, between) = match self.bars {
            Bars::Leading if choice.len() > 1 => ("\n    | ", "\n    | "),
            Bars::InLine | Bars::Leading => (" ", " | "),
            Bars::StartLines => (" ", "\n    | "),
            Bars::EndLines => (" ", " |\n    "),
        };
        let body = self.choice(choice, between);
        format!(
            "{} {}{first}{body}{}",
            self.name(index),
            self.sign,
            self.terminator
        )
    }

    fn name(&self, index: usize) -> String {
        match self.dialect {
            Dialect::Angled | Dialect::Unquoted => format!("<{}>", self.names[index]),
            _ => self.names[index].to_owned(),
        }
    }

    fn choice(&self, choice: &Choice, between: &str) -> String {
        let joiner = if self.dialect == Dialect::Iso {
            ", "
        } else {
            " "
        };
        let sequence = |parts: &Vec<Part>| match parts.len() {
            0 => self.empty.to_owned(),
            _ => Vec::from_iter(parts.iter().map(|part| self.part(part))).join(joiner),
        };
        Vec::from_iter(choice.iter().map(sequence)).join(between)
    }

    fn part(&self, part: &Part) -> String {
        let (patterns, inner) = match part {
            Part::Text(text) => return self.text(text),
            Part::Range(first, last) => {
                return filled(self.range, &[&first.to_string(), &last.to_string()]);
            }
            Part::Rule(index) => return self.name(*index),
            Part::Group(inner) => (["(%)", "(%)", "(%)", "(%)"], inner),
            Part::Optional(inner) => (["(%)?", "[%]", "{%}?", "[%]"], inner),
            Part::Any(inner) => (["(%)*", "{%}", "{%}*", "[{%}...]"], inner),
            Part::Some(inner) => (["(%)+", "{%}-", "{%}+", "{%}..."], inner),
        };
        let inside = format!("{0}{1}{0}", self.padding, self.choice(inner, " | "));
        match patterns[self.operators as usize] {
            "(%)" if self.operators == Operators::Ellipses && inner.len() > 1 => {
                format!("{{{inside}}}")
            }
            // ISO's `{x}-` also takes away the empty string that `x` may match.
            "{%}-" => format!(
                "(({inside}){} {{{inside}}})",
                if self.dialect == Dialect::Iso {
                    ","
                } else {
                    ""
                }
            ),
            pattern => filled(pattern, &[&inside]),
        }
    }

    fn text(&self, text: &str) -> String {
        match (self.quotes, text) {
            _ if self.dialect == Dialect::Unquoted => text.to_owned(),
            (Quotes::Escaped, _) => format!("{text:?}"),
            (_, "\n" | "\t") => format!("#x{:X}", text.as_bytes()[0]),
            (Quotes::Doubled, _) => format!("\"{}\"", text.replace('"', "\"\"")),
            (Quotes::Tripled, "\"" | "'") => text.repeat(3),
            _ if text.contains('"') => format!("'{text}'"),
            _ => format!("\"{text}\""),
        }
    }
}
