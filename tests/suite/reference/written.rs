//! Random grammars with every form of the macro's notation, over a few ASCII characters.

use std::fmt;

pub type Below<'a> = &'a mut dyn FnMut(usize) -> usize;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Literal(&'static str),
    /// Any one of these characters.
    Class(&'static str),
    Rule(usize),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat {
        item: Box<Expr>,
        min: usize,
        max: Option<usize>,
    },
    Separated {
        item: Box<Expr>,
        separator: Box<Expr>,
        min: usize,
    },
    Look {
        item: Box<Expr>,
        is_negated: bool,
    },
    Difference(Box<Expr>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Plain,
    Token,
    Skip,
}

/// Rule 0 is the start.
#[derive(Clone, Debug)]
pub struct Written {
    pub rules: Vec<(Role, Expr)>,
    pub maximal_munch: bool,
}

/// What a random expression may be made of.
#[derive(Clone, Copy)]
pub struct Palette<'a> {
    pub literals: &'a [&'static str],
    pub classes: &'a [&'static str],
    /// The rules that may stand anywhere, and those that may stand outside look-aheads and
    /// differences.
    pub regular_rules: &'a [usize],
    pub other_rules: &'a [usize],
    pub looks_ahead: bool,
}

pub fn pick<T: Copy>(items: &[T], below: Below<'_>) -> T {
    items[below(items.len())]
}

impl Palette<'_> {
    pub const PLAIN: Self = Self {
        literals: &["a", "a", "b", "ab", ""],
        classes: &["ab"],
        regular_rules: &[],
        other_rules: &[],
        looks_ahead: false,
    };

    fn leaf(self, below: Below<'_>) -> Expr {
        let rules = [self.regular_rules, self.other_rules].concat();
        match below(7) {
            0..3 if !rules.is_empty() => Expr::Rule(pick(&rules, below)),
            3 => Expr::Class(pick(self.classes, below)),
            _ => Expr::Literal(pick(self.literals, below)),
        }
    }

    pub fn expr(self, depth: usize, below: Below<'_>) -> Expr {
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(below);
        };
        let regular = Self {
            other_rules: &[],
            ..self
        };
        let part = |palette: Self, below: Below<'_>| Box::new(palette.expr(depth, below));
        match below(if self.looks_ahead { 14 } else { 11 }) {
            0..3 => Expr::Sequence((0..2 + below(2)).map(|_| self.expr(depth, below)).collect()),
            3..5 => Expr::Choice((0..2 + below(2)).map(|_| self.expr(depth, below)).collect()),
            5..8 => {
                let min = pick(&[0, 0, 0, 1, 1, 2, 3], below);
                let more = pick(
                    &[
                        None,
                        None,
                        None,
                        Some(0),
                        Some(1),
                        Some(1),
                        Some(2),
                        Some(9),
                    ],
                    below,
                );
                Expr::Repeat {
                    item: part(self, below),
                    min,
                    max: more.map(|more| (min + more).max(1)),
                }
            }
            8 => Expr::Separated {
                item: part(self, below),
                separator: part(self, below),
                min: below(2),
            },
            9..11 => self.leaf(below),
            11..13 => Expr::Look {
                item: part(regular, below),
                is_negated: below(3) > 0,
            },
            _ => Expr::Difference(part(regular, below), part(regular, below)),
        }
    }
}

impl Expr {
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Literal(_) | Self::Class(_) | Self::Rule(_) => Vec::new(),
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().collect(),
            Self::Repeat { item, .. } | Self::Look { item, .. } => vec![item],
            Self::Separated {
                item: one,
                separator: other,
                ..
            }
            | Self::Difference(one, other) => vec![one, other],
        }
    }
}

impl Written {
    /// With no tokens or skips.
    pub fn random(looks_ahead: bool, below: Below<'_>) -> Self {
        let other_rules: Vec<usize> = (0..1 + below(3)).collect();
        let palette = Palette {
            other_rules: &other_rules,
            looks_ahead,
            ..Palette::PLAIN
        };
        let rule = |_| {
            (
                Role::Plain,
                Expr::Choice((0..1 + below(2)).map(|_| palette.expr(2, below)).collect()),
            )
        };
        Self {
            rules: other_rules.iter().map(rule).collect(),
            maximal_munch: false,
        }
    }

    /// Two rules, then two tokens, then any skips.
    pub fn random_with_layout(below: Below<'_>) -> Self {
        use Expr::{Choice, Class, Literal, Rule, Sequence};
        let repeat = |item: Expr, min: usize| Expr::Repeat {
            item: Box::new(item),
            min,
            max: None,
        };
        let inside = Palette {
            literals: &["a", "b", ">", "ab", " "],
            classes: &["ab", "a>", "b "],
            looks_ahead: below(3) == 0,
            ..Palette::PLAIN
        };
        let outside = Palette {
            literals: &["a", "b", "ab", ">", ">>", "a b", ""],
            classes: &["ab", ">"],
            regular_rules: &[2, 3],
            other_rules: &[0, 1],
            looks_ahead: below(2) == 0,
        };
        let mut rules: Vec<_> = (0..2)
            .map(|_| {
                (
                    Role::Plain,
                    Choice((0..1 + below(2)).map(|_| outside.expr(2, below)).collect()),
                )
            })
            .collect();
        for _ in 0..2 {
            let solid = Sequence(vec![
                Class(pick(&["a", "ab", ">"], below)),
                inside.expr(1 + below(2), below),
            ]);
            let token = match below(5) {
                0 => repeat(Class("ab"), 1),
                1 => Expr::Difference(
                    Box::new(repeat(Class("ab"), 1)),
                    Box::new(inside.expr(1, below)),
                ),
                _ => solid,
            };
            rules.push((Role::Token, token));
        }
        for _ in 0..below(3) {
            let skip = match below(7) {
                0 => Literal(" "),
                1 => Sequence(vec![Literal(">b"), repeat(Class("ab"), 0)]),
                2 => Sequence(vec![Literal(" "), inside.expr(1, below)]),
                3..6 if !outside.looks_ahead => Sequence(vec![
                    Literal("<"),
                    repeat(Choice(vec![Rule(rules.len()), Literal("a")]), 0),
                    Literal(">"),
                ]),
                _ => repeat(Literal(" "), 1),
            };
            rules.push((Role::Skip, skip));
        }
        Self {
            rules,
            maximal_munch: below(3) == 0,
        }
    }
}

fn joined(parts: &[Expr], between: &str) -> String {
    parts
        .iter()
        .map(Expr::to_string)
        .collect::<Vec<_>>()
        .join(between)
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text) => write!(f, "{text:?}"),
            Self::Class(members) => {
                let members: Vec<String> = members
                    .chars()
                    .map(|member| format!("{member:?}"))
                    .collect();
                write!(f, "[{}]", members.join(" | "))
            }
            Self::Rule(index) => write!(f, "r{index}"),
            Self::Sequence(items) => write!(f, "({})", joined(items, " ")),
            Self::Choice(alternatives) => write!(f, "({})", joined(alternatives, " | ")),
            Self::Repeat {
                item,
                min,
                max: None,
            } => write!(f, "({item}{{{min},}})"),
            Self::Repeat {
                item,
                min,
                max: Some(max),
            } => write!(f, "({item}{{{min},{max}}})"),
            Self::Separated {
                item,
                separator,
                min,
            } => write!(f, "({item} {} {separator})", ["**", "++"][*min]),
            Self::Look { item, is_negated } => {
                write!(f, "({}{item})", if *is_negated { "!" } else { "&" })
            }
            Self::Difference(kept, removed) => write!(f, "({kept} - {removed})"),
        }
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.maximal_munch {
            writeln!(f, "#![maximal_munch]")?;
        }
        for (index, (role, body)) in self.rules.iter().enumerate() {
            let attribute = ["", "#[token] ", "#[skip] "][*role as usize];
            match body {
                Expr::Choice(alternatives) => {
                    writeln!(f, "{attribute}r{index} = {};", joined(alternatives, " | "))
                }
                _ => writeln!(f, "{attribute}r{index} = {body};"),
            }?;
        }
        Ok(())
    }
}
