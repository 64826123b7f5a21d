//! From the pieces that every notation is made of to rules, without recursion.

use crate::alternatives::{Checker, Group};
use crate::definitions::{Repeats, Rules};
use crate::expr::{Expr, ExprKind, MOST_DEPTH};
use crate::mistakes::{Mistake, Problem};
use crate::module::{Definition, Module};
use crate::notation::Notation;
use crate::pieces::{Piece, Pieces};

pub(super) struct Assembler<'a> {
    notation: Notation,
    /// Whether an alternative with nothing in it is the empty string, rather than a mistake.
    pub(super) allows_blanks: bool,
    /// What it means to define a name again.
    pub(super) repeats: Repeats,
    pub(super) problems: &'a mut Vec<Problem>,
}

impl<'a> Assembler<'a> {
    pub(super) fn new(notation: Notation, problems: &'a mut Vec<Problem>) -> Self {
        let repeats = match notation {
            Notation::Macro => Repeats::Refused,
            Notation::Bnf | Notation::Nltk => Repeats::Add,
            Notation::Gbnf => Repeats::Replace,
            _ => Repeats::WordForWord,
        };
        let allows_blanks = !matches!(notation, Notation::Macro | Notation::Abnf | Notation::W3c);
        Self {
            notation,
            allows_blanks,
            repeats,
            problems,
        }
    }

    /// Joins the `pieces` into rules, of which the first is the start. Returns `None` if there is
    /// no rule.
    pub(super) fn module(&mut self, pieces: &[(usize, Piece)]) -> Option<Module> {
        let starts_rule = |index: usize| {
            matches!(
                pieces[index..],
                [(_, Piece::Name(_)), (_, Piece::Define | Piece::Extend), ..]
            )
        };
        let (mut rules, sign) = (Rules::new(self.notation, self.repeats), self.sign());
        let mut index = 0;
        while let Some(&(at, ref piece)) = pieces.get(index) {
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
                    if self.notation == Notation::Macro && starts_rule(end) {
                        self.problems
                            .push(Mistake::UnendedRule { name: name.clone() }.at(pieces[end].0));
                    }
                    let (sign_at, sign) = &pieces[index + 1];
                    let body = self.expression(&pieces[index + 2..end], *sign_at);
                    let added = rules.add(
                        Definition::new(name.clone(), at, body),
                        matches!(sign, Piece::Extend),
                    );
                    self.problems.extend(added.err());
                }
                Piece::Name(name) => {
                    let next_at = pieces.get(index + 1).map_or(at, |next| next.0);
                    self.problems.push(
                        Mistake::NoDefiningSign {
                            sign,
                            name: name.clone(),
                        }
                        .at(next_at),
                    );
                    // The rule still counts as defined, so that its uses raise no further errors.
                    rules.add_if_new(Definition::new(name.clone(), at, ExprKind::Invalid.at(at)));
                }
                Piece::Atom(ExprKind::Invalid) => {}
                Piece::Kind(_) => self.problems.push(Mistake::MisplacedKind.at(at)),
                _ => self.problems.push(Mistake::NoRuleHere { sign }.at(at)),
            }
            index = end;
        }
        rules.finish()
    }

    fn sign(&self) -> &'static str {
        match self.notation {
            Notation::Antlr => ":",
            Notation::Abnf | Notation::Macro | Notation::Iso | Notation::Wirth => "=",
            Notation::Nltk => "->",
            Notation::Ebnf | Notation::W3c | Notation::Gbnf | Notation::Bnf => "::=",
        }
    }

    /// Joins the `pieces` into one expression. `before` is the position of the `=`.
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
        let sign = self.sign();
        let checker = &mut Checker {
            allows_blanks: self.allows_blanks,
            problems: self.problems,
        };
        let (mut outer, mut group) = (Vec::new(), Group::new(None, before));
        for &(at, ref piece) in pieces {
            match *piece {
                Piece::Open(bracket) => {
                    outer.push(std::mem::replace(&mut group, Group::new(Some(bracket), at)));
                }
                Piece::Apply(ref callee) => {
                    let arguments = Group::of_arguments(callee.clone(), at);
                    outer.push(std::mem::replace(&mut group, arguments));
                }
                Piece::Comma => group.end_argument(at, checker)?,
                Piece::Close(bracket) => {
                    let is_partner = matches!(
                        (group.opener, bracket),
                        (Some('('), ')') | (Some('['), ']') | (Some('{'), '}') | (Some('<'), '>')
                    );
                    let around = outer
                        .pop()
                        .filter(|_| is_partner)
                        .ok_or(Mistake::ClosesNothing { bracket }.at(at))?;
                    let inner = std::mem::replace(&mut group, around).close(checker)?;
                    group.add_operand(inner, checker)?;
                }
                Piece::Define | Piece::Extend => {
                    return Err(Mistake::NoNameBefore { sign }.at(at));
                }
                _ => group.add(at, piece, checker)?,
            }
            if outer.len() > MOST_DEPTH {
                return Err(Mistake::TooDeep.at(at));
            }
        }
        match group.opener {
            Some(opener) => Err(Mistake::Unclosed { opener }.at(group.at)),
            None => Ok(group.close(checker)?.expr),
        }
    }
}

/// A module, or its problems in order.
pub(crate) type Read = Result<Module, Vec<Problem>>;

pub(crate) fn assemble(
    pieces: &Pieces,
    notation: Notation,
    adjust: impl FnOnce(&mut Assembler<'_>),
) -> Read {
    let mut problems = Vec::new();
    let mut assembler = Assembler::new(notation, &mut problems);
    adjust(&mut assembler);
    let module = assembler.module(pieces);
    unless_problems(module, problems)
}

/// The `module`, if there is one and there are no `problems`.
pub(crate) fn unless_problems(module: Option<Module>, mut problems: Vec<Problem>) -> Read {
    if !problems.is_empty() {
        Problem::sort(&mut problems);
        return Err(problems);
    }
    module.ok_or(vec![Mistake::NoRules.at(0)])
}
