//! From the pieces that every notation is made of to rules, without recursion.

use super::definitions::Rules;
use super::{Definition, Expr, ExprKind, MOST_DEPTH, MOST_REPEATS, Module, Notation, Problem};

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Name(String),
    Atom(ExprKind),
    /// `=`, `::=` or `->`. With the name before it, it starts a rule.
    Define,
    /// ABNF's `=/`.
    Extend,
    /// `;`, or a line break where that ends a rule.
    End,
    Bar,
    /// `(`, or `[` for an option, or `{` for a repetition.
    Open(char),
    Close(char),
    Prefix(Count),
    Postfix(Count),
    Infix(Infix),
}

/// The least and the greatest number of repetitions.
pub(super) type Count = (u32, Option<u32>);
pub(super) type Pieces = Vec<(usize, Piece)>;

/// From the tighter to the looser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Separated { may_be_empty: bool },
    Minus,
}

/// An expression, and how deep its brackets and operators nest.
struct Nested(Expr, usize);

/// An open bracket, or the whole right side.
#[derive(Default)]
struct Group {
    opener: Option<(usize, char)>,
    alternatives: Vec<Nested>,
    /// The alternative being read: each operand, and the operator before it.
    operands: Vec<(Option<(usize, Infix)>, Nested)>,
    infix: Option<(usize, Infix)>,
    prefix: Option<(usize, Count)>,
    last_bar: Option<usize>,
}

pub(super) struct Assembler<'a> {
    pub(super) notation: Notation,
    pub(super) problems: &'a mut Vec<Problem>,
}

impl Assembler<'_> {
    /// `None` if there is no rule. The start is the first.
    pub(super) fn module(&mut self, pieces: &[(usize, Piece)]) -> Option<Module> {
        let starts_rule = |index: usize| {
            matches!(
                pieces[index..],
                [(_, Piece::Name(_)), (_, Piece::Define | Piece::Extend), ..]
            )
        };
        let mut rules = Rules::default();
        let mut index = 0;
        while let Some((at, piece)) = pieces.get(index) {
            let ends_rule =
                |&next: &usize| matches!(pieces[next].1, Piece::End) || starts_rule(next);
            let end = (index + 1..pieces.len())
                .find(ends_rule)
                .unwrap_or(pieces.len());
            match piece {
                Piece::End => {
                    index += 1;
                    continue;
                }
                Piece::Name(name) if starts_rule(index) => {
                    if self.notation == Notation::Macro && end < pieces.len() && starts_rule(end) {
                        self.refuse(
                            pieces[end].0,
                            format!("expected `;` to end the rule `{name}` before this one"),
                        );
                    }
                    let definition = Definition {
                        name: name.clone(),
                        at: *at,
                        body: self.expression(&pieces[index + 2..end], pieces[index + 1].0),
                    };
                    self.problems.extend(rules.add(
                        self.notation,
                        definition,
                        matches!(pieces[index + 1].1, Piece::Extend),
                    ));
                }
                Piece::Name(name) => {
                    self.refuse(
                        pieces.get(index + 1).map_or(*at, |next| next.0),
                        format!("expected `{}` after the rule name `{name}`", self.define()),
                    );
                    // Its uses are no mistake.
                    rules.add_if_new(
                        self.notation,
                        Definition {
                            name: name.clone(),
                            at: *at,
                            body: ExprKind::Invalid.at(*at),
                        },
                    );
                }
                Piece::Atom(ExprKind::Invalid) => {}
                _ => self.refuse(
                    *at,
                    format!(
                        "expected a rule, which starts with a name and `{}`",
                        self.define()
                    ),
                ),
            }
            index = end;
        }
        rules.finish(self.notation)
    }

    fn define(&self) -> &'static str {
        match self.notation {
            Notation::Abnf | Notation::Macro => "=",
            Notation::Nltk => "->",
            Notation::Ebnf | Notation::Gbnf | Notation::Bnf => "::=",
        }
    }

    fn refuse(&mut self, at: usize, message: impl Into<String>) {
        self.problems.push(Problem::new(at, message));
    }

    /// `before` is the position of the `=`.
    pub(super) fn expression(&mut self, pieces: &[(usize, Piece)], before: usize) -> Expr {
        self.try_expression(pieces, before)
            .unwrap_or_else(|problem| {
                self.problems.push(problem);
                ExprKind::Invalid.at(before)
            })
    }

    fn try_expression(
        &mut self,
        pieces: &[(usize, Piece)],
        before: usize,
    ) -> Result<Expr, Problem> {
        let (mut outer, mut group) = (Vec::new(), Group::default());
        for &(at, ref piece) in pieces {
            match *piece {
                Piece::Name(ref name) => self.operand(
                    &mut group,
                    Nested(
                        ExprKind::Name {
                            unit: None,
                            name: name.clone(),
                        }
                        .at(at),
                        0,
                    ),
                )?,
                Piece::Atom(ref kind) => {
                    self.operand(&mut group, Nested(kind.clone().at(at), 0))?
                }
                Piece::Open(bracket) => {
                    outer.push(std::mem::replace(
                        &mut group,
                        Group {
                            opener: Some((at, bracket)),
                            ..Group::default()
                        },
                    ));
                    within_depth(at, outer.len())?;
                }
                Piece::Close(bracket) => {
                    let (opened_at, count) = match (group.opener, bracket) {
                        (Some((opened_at, '(')), ')') => (opened_at, None),
                        (Some((opened_at, '[')), ']') => (opened_at, Some((0, Some(1)))),
                        (Some((opened_at, '{')), '}') => (opened_at, Some((0, None))),
                        _ => {
                            return Err(Problem::new(
                                at,
                                format!("this `{bracket}` closes nothing"),
                            ));
                        }
                    };
                    let Nested(inner, depth) = self.close(
                        std::mem::replace(&mut group, outer.pop().unwrap_or_default()),
                        opened_at,
                    )?;
                    let inner = match count {
                        Some(count) => self.repeated(Nested(inner, depth), opened_at, count)?,
                        None => Nested(inner, within_depth(opened_at, depth + 1)?),
                    };
                    self.operand(&mut group, inner)?;
                }
                Piece::Bar => {
                    self.end_alternative(&mut group, at)?;
                    group.last_bar = Some(at);
                }
                Piece::Prefix(count) if group.prefix.is_none() => group.prefix = Some((at, count)),
                Piece::Prefix(_) => {
                    return Err(Problem::new(
                        at,
                        "expected something to repeat, found a second count",
                    ));
                }
                Piece::Postfix(count) => {
                    let last = group.operands.pop().filter(|_| group.infix.is_none());
                    let (infix, item) = last.ok_or_else(|| {
                        Problem::new(at, "there is nothing before this to repeat")
                    })?;
                    group
                        .operands
                        .push((infix, self.repeated(item, at, count)?));
                }
                Piece::Infix(infix) if !group.operands.is_empty() && group.infix.is_none() => {
                    group.infix = Some((at, infix))
                }
                Piece::Infix(_) => {
                    return Err(Problem::new(
                        at,
                        "this operator needs an expression before it",
                    ));
                }
                Piece::Define | Piece::Extend => {
                    return Err(Problem::new(
                        at,
                        format!("expected one rule name before this `{}`", self.define()),
                    ));
                }
                Piece::End => return Err(Problem::new(at, "the rule cannot end here")),
            }
        }
        match group.opener {
            Some((at, bracket)) => Err(Problem::new(
                at,
                format!("this `{bracket}` is never closed"),
            )),
            None => Ok(self.close(group, before)?.0),
        }
    }

    fn operand(&mut self, group: &mut Group, mut operand: Nested) -> Result<(), Problem> {
        if let Some((at, count)) = group.prefix.take() {
            operand = self.repeated(operand, at, count)?;
        }
        group.operands.push((group.infix.take(), operand));
        Ok(())
    }

    fn repeated(
        &mut self,
        Nested(item, depth): Nested,
        at: usize,
        (min, max): Count,
    ) -> Result<Nested, Problem> {
        let fault = match max {
            _ if max.unwrap_or(0).max(min) > MOST_REPEATS => {
                Some("this count is past the limit of 100,000 repetitions".to_owned())
            }
            Some(max) if max < min => Some(format!(
                "this count runs backwards: at least {min}, but at most {max}"
            )),
            _ => None,
        };
        let kind = match fault {
            None => ExprKind::Repeat {
                item: Box::new(item),
                min,
                max,
            },
            Some(message) => {
                self.refuse(at, message);
                ExprKind::Sequence(vec![item, ExprKind::Invalid.at(at)])
            }
        };
        Ok(Nested(kind.at(at), within_depth(at, depth + 1)?))
    }

    /// A blank alternative is blamed on `at`.
    fn end_alternative(&mut self, group: &mut Group, at: usize) -> Result<(), Problem> {
        if let Some(at) = group
            .infix
            .map(|(at, _)| at)
            .or(group.prefix.map(|(at, _)| at))
        {
            return Err(Problem::new(at, "expected an expression after this"));
        }
        let mut operands = std::mem::take(&mut group.operands);
        for is_minus in [false, true] {
            let mut folded = Vec::new();
            for (infix, operand) in operands {
                let applied = infix.filter(|&(_, infix)| (infix == Infix::Minus) == is_minus);
                match applied.and_then(|infix| Some((infix, folded.pop()?))) {
                    Some(((at, infix), (before, left))) => {
                        folded.push((before, joined(left, at, infix, operand)?))
                    }
                    None => folded.push((infix, operand)),
                }
            }
            operands = folded;
        }
        let mut items: Vec<Nested> = operands.into_iter().map(|(_, operand)| operand).collect();
        if items.is_empty()
            && matches!(
                self.notation,
                Notation::Macro | Notation::Abnf | Notation::Ebnf
            )
        {
            self.refuse(
                at,
                "an alternative is blank\nhelp: write `\"\"` for the empty string",
            );
            items.push(Nested(ExprKind::Invalid.at(at), 0));
        }
        group
            .alternatives
            .push(gathered(items, at, ExprKind::Sequence));
        Ok(())
    }

    fn close(&mut self, mut group: Group, opened_at: usize) -> Result<Nested, Problem> {
        if group.opener.is_some()
            && group.last_bar.is_none()
            && group.operands.is_empty()
            && group.prefix.is_none()
        {
            return Ok(Nested(ExprKind::text("").at(opened_at), 0));
        }
        let at = group.last_bar.unwrap_or(opened_at);
        self.end_alternative(&mut group, at)?;
        Ok(gathered(group.alternatives, opened_at, ExprKind::Choice))
    }
}

fn within_depth(at: usize, depth: usize) -> Result<usize, Problem> {
    if depth <= MOST_DEPTH {
        return Ok(depth);
    }
    Err(Problem::new(
        at,
        format!(
            "brackets and operators nest past the limit of {MOST_DEPTH} here\nhelp: move the inner part to a rule of its own"
        ),
    ))
}

fn joined(left: Nested, at: usize, infix: Infix, right: Nested) -> Result<Nested, Problem> {
    let depth = within_depth(at, left.1.max(right.1) + 1)?;
    let (left, right) = (Box::new(left.0), Box::new(right.0));
    let kind = match infix {
        Infix::Separated { may_be_empty } => ExprKind::Separated {
            item: left,
            separator: right,
            may_be_empty,
        },
        Infix::Minus => ExprKind::Difference {
            kept: left,
            removed: right,
        },
    };
    Ok(Nested(kind.at(at), depth))
}

fn gathered(parts: Vec<Nested>, at: usize, kind: fn(Vec<Expr>) -> ExprKind) -> Nested {
    <[Nested; 1]>::try_from(parts)
        .map(|[only]| only)
        .unwrap_or_else(|parts| {
            let depth = parts.iter().map(|part| part.1).max().unwrap_or(0);
            Nested(
                kind(parts.into_iter().map(|part| part.0).collect()).at(at),
                depth,
            )
        })
}
