//! Joining the operands and operators within one pair of brackets.

use crate::expr::{Associativity, Code, Expr, ExprKind, Level, MOST_DEPTH, MOST_REPEATS};
use crate::mistakes::{Mistake, Problem};
use crate::pieces::{Callee, Count, Infix, Piece};

/// An expression, and how deep its brackets and operators nest.
pub(super) struct Nested {
    pub(super) expr: Expr,
    depth: usize,
}

/// Where the mistakes go that do not stop the reading of a rule.
pub(super) struct Checker<'a> {
    /// Whether an alternative with nothing in it is the empty string, rather than a mistake.
    pub(super) allows_blanks: bool,
    pub(super) problems: &'a mut Vec<Problem>,
}

/// An item of a sequence, with the operators before it that bind more loosely than repetition.
struct Operand {
    infix: Option<(usize, Infix)>,
    /// Each `&` or `!`: its position, and whether it is `!`.
    looks: Vec<(usize, bool)>,
    item: Nested,
}

/// An open bracket, or the whole right side.
#[derive(Default)]
pub(super) struct Group {
    pub(super) opener: Option<char>,
    pub(super) at: usize,
    /// Between `<` and `>`: the rule that is applied, and its finished arguments.
    callee: Option<Callee>,
    arguments: Vec<Nested>,
    /// The finished levels of precedence, and the associativity of the present one.
    levels: Vec<Level>,
    associativity: Option<(usize, Associativity)>,
    alternatives: Vec<Nested>,
    last_bar: Option<usize>,
    operands: Vec<Operand>,
    kind: Option<(usize, String)>,
    block: Option<Code>,
    /// The operators that wait for the next operand.
    infix: Option<(usize, Infix)>,
    looks: Vec<(usize, bool)>,
    prefix: Option<(usize, Count)>,
    label: Option<(usize, String)>,
}

impl Nested {
    fn leaf(kind: ExprKind, at: usize) -> Self {
        Self {
            expr: kind.at(at),
            depth: 0,
        }
    }

    fn wrapped(self, at: usize, kind: impl FnOnce(Box<Expr>) -> ExprKind) -> Result<Self, Problem> {
        Self {
            expr: kind(Box::new(self.expr)).at(at),
            ..self
        }
        .deeper(at)
    }

    fn deeper(self, at: usize) -> Result<Self, Problem> {
        if self.depth >= MOST_DEPTH {
            return Err(Mistake::TooDeep.at(at));
        }
        Ok(Self {
            depth: self.depth + 1,
            ..self
        })
    }

    fn repeated(
        self,
        at: usize,
        (min, max): Count,
        problems: &mut Vec<Problem>,
    ) -> Result<Self, Problem> {
        let mistake = match max {
            _ if max.unwrap_or(0).max(min) > MOST_REPEATS => Mistake::CountTooLarge,
            Some(max) if max < min => Mistake::CountBackwards { min, max },
            _ => return self.wrapped(at, |item| ExprKind::Repeat { item, min, max }),
        };
        problems.push(mistake.at(at));
        self.wrapped(at, |item| {
            ExprKind::Sequence(vec![*item, ExprKind::Invalid.at(at)])
        })
    }

    fn joined(mut self, at: usize, infix: Infix, right: Self) -> Result<Self, Problem> {
        self.depth = self.depth.max(right.depth);
        let right = Box::new(right.expr);
        self.wrapped(at, |left| match infix {
            Infix::Separated { may_be_empty } => ExprKind::Separated {
                item: left,
                separator: right,
                may_be_empty,
            },
            Infix::Minus => ExprKind::Difference {
                kept: left,
                removed: right,
            },
        })
    }

    /// Makes a sequence or a choice of the `parts`. A single part stays as it is.
    fn gathered(mut parts: Vec<Self>, at: usize, kind: fn(Vec<Expr>) -> ExprKind) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let depth = parts.iter().map(|part| part.depth).max().unwrap_or(0);
        Self {
            expr: kind(parts.into_iter().map(|part| part.expr).collect::<Vec<_>>()).at(at),
            depth,
        }
    }
}

impl Group {
    pub(super) fn new(opener: Option<char>, at: usize) -> Self {
        Self {
            opener,
            at,
            ..Self::default()
        }
    }

    pub(super) fn of_arguments(callee: Callee, at: usize) -> Self {
        Self {
            callee: Some(callee),
            ..Self::new(Some('<'), at)
        }
    }

    /// Takes any piece but a bracket or a defining sign.
    pub(super) fn add(
        &mut self,
        at: usize,
        piece: &Piece,
        checker: &mut Checker<'_>,
    ) -> Result<(), Problem> {
        let is_inner = self.opener.is_some();
        let wants_operand = self.operands.is_empty() || self.waiting_operator().is_some();
        let mistake = match *piece {
            Piece::Level if is_inner => Mistake::OnlyAtTop {
                what: "a `>` between levels",
            },
            Piece::Block(_) if is_inner => Mistake::OnlyAtTop { what: "a block" },
            Piece::Bar | Piece::Level => {
                self.end_alternative(at, checker)?;
                self.last_bar = Some(at);
                if matches!(piece, Piece::Level) {
                    self.end_level();
                }
                return Ok(());
            }
            _ if self.block.is_some() => Mistake::AfterBlock,
            Piece::Associativity(_) if is_inner || !self.is_at_start() => {
                Mistake::MisplacedAssociativity
            }
            Piece::Kind(_)
                if is_inner
                    || self.kind.is_some()
                    || !self.operands.is_empty()
                    || self.waiting_operator().is_some() =>
            {
                Mistake::MisplacedKind
            }
            Piece::Prefix(_) if self.prefix.is_some() => Mistake::SecondCount,
            Piece::Postfix(_) if wants_operand => Mistake::NothingToRepeat,
            Piece::Infix(_) if wants_operand => Mistake::NoLeftOperand,
            Piece::Label(_) | Piece::Look { .. } if let Some((label_at, _)) = self.label => {
                return Err(Mistake::NoOperand.at(label_at));
            }
            _ => return self.add_in_place(at, piece, checker),
        };
        Err(mistake.at(at))
    }

    /// Takes a piece that is known to be allowed here.
    fn add_in_place(
        &mut self,
        at: usize,
        piece: &Piece,
        checker: &mut Checker<'_>,
    ) -> Result<(), Problem> {
        match *piece {
            Piece::Name(ref name) => self.add_operand(
                Nested::leaf(
                    ExprKind::Name {
                        unit: None,
                        name: name.clone(),
                    },
                    at,
                ),
                checker,
            )?,
            Piece::Atom(ref kind) => self.add_operand(Nested::leaf(kind.clone(), at), checker)?,
            Piece::Associativity(associativity) => self.associativity = Some((at, associativity)),
            Piece::Kind(ref kind) => self.kind = Some((at, kind.clone())),
            Piece::Block(code) => self.block = Some(code),
            Piece::Prefix(count) => self.prefix = Some((at, count)),
            Piece::Infix(infix) => self.infix = Some((at, infix)),
            Piece::Look { is_negated } => self.looks.push((at, is_negated)),
            Piece::Label(ref label) => self.label = Some((at, label.clone())),
            Piece::Postfix(count) => {
                if let Some(last) = self.operands.pop() {
                    let item = last.item.repeated(at, count, checker.problems)?;
                    self.operands.push(Operand { item, ..last });
                }
            }
            _ => return Err(Mistake::EarlyEnd.at(at)),
        }
        Ok(())
    }

    fn is_at_start(&self) -> bool {
        self.alternatives.is_empty()
            && self.operands.is_empty()
            && self.associativity.is_none()
            && self.waiting_operator().is_none()
    }

    /// The position of an operator that still lacks its operand.
    fn waiting_operator(&self) -> Option<usize> {
        let positions = [
            self.label.as_ref().map(|label| label.0),
            self.prefix.map(|prefix| prefix.0),
            self.looks.last().map(|look| look.0),
            self.infix.map(|infix| infix.0),
        ];
        positions.into_iter().flatten().next()
    }

    pub(super) fn add_operand(
        &mut self,
        mut item: Nested,
        checker: &mut Checker<'_>,
    ) -> Result<(), Problem> {
        if self.block.is_some() {
            return Err(Mistake::AfterBlock.at(item.expr.at));
        }
        if let Some((at, label)) = self.label.take() {
            item = item.wrapped(at, |item| ExprKind::Labelled { label, item })?;
        }
        if let Some((at, count)) = self.prefix.take() {
            item = item.repeated(at, count, checker.problems)?;
        }
        let (infix, looks) = (self.infix.take(), std::mem::take(&mut self.looks));
        self.operands.push(Operand { infix, looks, item });
        Ok(())
    }

    /// Applies the waiting operators, and finishes the present alternative. If it is blank, the
    /// error goes `at` this position.
    fn end_alternative(&mut self, at: usize, checker: &mut Checker<'_>) -> Result<(), Problem> {
        if let Some(at) = self.waiting_operator() {
            return Err(Mistake::NoOperand.at(at));
        }
        let mut operands = Vec::new();
        for Operand {
            infix,
            looks,
            mut item,
        } in std::mem::take(&mut self.operands)
        {
            for (at, is_negated) in looks.into_iter().rev() {
                item = item.wrapped(at, |item| ExprKind::Look { item, is_negated })?;
            }
            operands.push((infix, item));
        }
        for is_minus in [false, true] {
            let mut folded: Vec<(Option<(usize, Infix)>, Nested)> = Vec::new();
            for (infix, item) in operands {
                if let Some((at, infix)) =
                    infix.filter(|&(_, infix)| (infix == Infix::Minus) == is_minus)
                    && let Some((before, left)) = folded.pop()
                {
                    folded.push((before, left.joined(at, infix, item)?));
                } else {
                    folded.push((infix, item));
                }
            }
            operands = folded;
        }
        let mut items: Vec<Nested> = operands
            .into_iter()
            .map(|(_, item)| item)
            .collect::<Vec<_>>();
        if items.is_empty() && !checker.allows_blanks {
            checker.problems.push(Mistake::BlankAlternative.at(at));
            items.push(Nested::leaf(ExprKind::Invalid, at));
        }
        let start = items.first().map_or(at, |first| first.expr.at);
        let mut alternative = Nested::gathered(items, start, ExprKind::Sequence);
        if let Some((at, kind)) = self.kind.take() {
            let item = Box::new(alternative.expr);
            alternative.expr = ExprKind::Kind { kind, item }.at(at);
        }
        if let Some(block) = self.block.take() {
            alternative.expr = ExprKind::Action {
                item: Box::new(alternative.expr),
                block,
            }
            .at(start);
        }
        self.alternatives.push(alternative);
        Ok(())
    }

    /// Finishes the present argument. If it is blank, the error goes `at` this position.
    pub(super) fn end_argument(
        &mut self,
        at: usize,
        checker: &mut Checker<'_>,
    ) -> Result<(), Problem> {
        if self.is_at_start() {
            return Err(Mistake::BlankArgument.at(at));
        }
        self.end_alternative(at, checker)?;
        let alternatives = std::mem::take(&mut self.alternatives);
        let start = alternatives[0].expr.at;
        let argument = Nested::gathered(alternatives, start, ExprKind::Choice);
        self.arguments.push(argument);
        Ok(())
    }

    fn close_arguments(
        mut self,
        Callee { unit, name }: Callee,
        checker: &mut Checker<'_>,
    ) -> Result<Nested, Problem> {
        let has_trailing_comma = self.is_at_start() && !self.arguments.is_empty();
        if !has_trailing_comma {
            self.end_argument(self.at, checker)?;
        }
        let depth = self.arguments.iter().map(|argument| argument.depth).max();
        let arguments = self.arguments.into_iter().map(|argument| argument.expr);
        let applied = ExprKind::Apply {
            unit,
            name,
            arguments: arguments.collect(),
        };
        Nested {
            expr: applied.at(self.at),
            depth: depth.unwrap_or(0),
        }
        .deeper(self.at)
    }

    fn end_level(&mut self) {
        let alternatives = self
            .alternatives
            .drain(..)
            .map(|alternative| alternative.expr)
            .collect::<Vec<_>>();
        self.levels.push(Level {
            associativity: self.associativity.take(),
            alternatives,
        });
    }

    pub(super) fn close(mut self, checker: &mut Checker<'_>) -> Result<Nested, Problem> {
        if let Some(callee) = self.callee.take() {
            return self.close_arguments(callee, checker);
        }
        let at = self.at;
        if self.opener.is_some() && self.is_at_start() {
            self.alternatives.push(Nested::leaf(ExprKind::text(""), at));
        } else {
            self.end_alternative(self.last_bar.unwrap_or(at), checker)?;
        }
        if self.associativity.is_some() || !self.levels.is_empty() {
            self.end_level();
            return Ok(Nested::leaf(ExprKind::Levels(self.levels), at));
        }
        let inner = Nested::gathered(self.alternatives, at, ExprKind::Choice);
        match self.opener {
            None => Ok(inner),
            Some('[') => inner.repeated(at, (0, Some(1)), checker.problems),
            Some('{') => inner.repeated(at, (0, None), checker.problems),
            Some(_) => inner.deeper(at),
        }
    }
}
