//! Levels of operators as plain rules whose one tree is the one that a Pratt parser builds.
//!
//! In that tree, the operators down the right edge of a left operand all yield to the operator
//! beside it, and so do those down the left edge of a right operand. Infix operators are on both
//! edges, prefix operators only on the right one, and postfix operators only on the left one. So an
//! operand is a nonterminal for the loosest level of each kind that its edges may have.

use grammar_runtime::hashing::Map;

use super::Lowering;
use super::operators::without_action;
use crate::grammar::Symbol;
use crate::grammar::counts::Growing;
use crate::grammar::provenance::Provenance;
use crate::resolve::tree::{Level, Term, TermKind};
use crate::syntax::{Associativity, Mistake};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// Levels count from 1, the tightest.
struct Operator {
    fixity: Fixity,
    level: usize,
    associativity: Associativity,
    /// All but its operands.
    middle: Vec<Symbol>,
    provenance: Provenance,
}

/// The loosest level allowed for each kind of operator, and for the one at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Bounds {
    prefix: usize,
    infix: usize,
    postfix: usize,
    top: usize,
}

impl Bounds {
    fn allow(self, operator: &Operator) -> bool {
        let bound = match operator.fixity {
            Fixity::Prefix => self.prefix,
            Fixity::Infix => self.infix,
            Fixity::Postfix => self.postfix,
        };
        operator.level <= bound.min(self.top)
    }

    /// The same bounds, lowered to levels that have such an operator, so that equal ones are
    /// shared.
    fn tightened(self, operators: &[Operator]) -> Self {
        let loosest = |bounds: Self, fixity: Option<Fixity>| {
            let allowed = operators.iter().filter(|operator| {
                bounds.allow(operator) && fixity.is_none_or(|fixity| operator.fixity == fixity)
            });
            allowed.map(|operator| operator.level).max().unwrap_or(0)
        };
        // Below the top, a loose prefix or postfix operator may still stand on an edge.
        let below = Self {
            top: usize::MAX,
            ..self
        };
        match loosest(self, None) {
            0 => Self {
                prefix: 0,
                infix: 0,
                postfix: 0,
                top: 0,
            },
            top => Self {
                prefix: loosest(below, Some(Fixity::Prefix)),
                infix: loosest(self, Some(Fixity::Infix)),
                postfix: loosest(below, Some(Fixity::Postfix)),
                top,
            },
        }
    }
}

struct Operands {
    symbols: Map<Bounds, Symbol>,
    pending: Vec<Bounds>,
}

impl Lowering<'_> {
    pub(super) fn define_levels(&mut self, whole: Symbol, levels: &[Level]) {
        let atom = self.operand_symbol(whole);
        let operators = self.operators(atom, levels);
        let any = Bounds {
            prefix: usize::MAX,
            infix: usize::MAX,
            postfix: usize::MAX,
            top: usize::MAX,
        };
        let mut operands = Operands {
            symbols: Map::default(),
            pending: Vec::new(),
        };
        operands
            .symbols
            .insert(Bounds { top: 0, ..any }.tightened(&operators), atom);
        let operand = |lowering: &mut Self, operands: &mut Operands, bounds: Bounds| {
            let bounds = bounds.tightened(&operators);
            *operands.symbols.entry(bounds).or_insert_with(|| {
                operands.pending.push(bounds);
                lowering.operand_symbol(whole)
            })
        };
        let loosest = operand(self, &mut operands, any);
        self.add(whole, vec![loosest]);
        while let Some(bounds) = operands.pending.pop() {
            let left = operands.symbols[&bounds];
            let tighter = operand(
                self,
                &mut operands,
                Bounds {
                    top: bounds.top - 1,
                    ..bounds
                },
            );
            self.add(left, vec![tighter]);
            for operator in operators
                .iter()
                .filter(|operator| operator.level == bounds.top && bounds.allow(operator))
            {
                let beside = |side: Associativity| {
                    operator.level - usize::from(operator.associativity != side)
                };
                let (before, after) = (beside(Associativity::Left), beside(Associativity::Right));
                let mut right = operator.middle.clone();
                if operator.fixity != Fixity::Prefix {
                    right.insert(
                        0,
                        operand(
                            self,
                            &mut operands,
                            Bounds {
                                prefix: before,
                                infix: before,
                                postfix: bounds.postfix,
                                ..any
                            },
                        ),
                    );
                }
                if operator.fixity != Fixity::Postfix {
                    right.push(operand(
                        self,
                        &mut operands,
                        Bounds {
                            prefix: bounds.prefix,
                            infix: after,
                            postfix: after,
                            ..any
                        },
                    ));
                }
                self.draft.rule_from(operator.provenance, left, right);
            }
        }
    }

    /// It has the label of the `whole` rule, since an operand is expected wherever the rule is.
    fn operand_symbol(&mut self, whole: Symbol) -> Symbol {
        let symbol = self.fresh();
        self.draft.nonterminals[symbol.index()].label =
            self.draft.nonterminals[whole.index()].label.clone();
        symbol
    }

    /// The alternatives that are no operators become the rules of `atom`.
    fn operators(&mut self, atom: Symbol, levels: &[Level]) -> Vec<Operator> {
        let (own, mut operators, mut index) = (self.current, Vec::new(), 0);
        let is_own = |item: &&Term| matches!(item.kind, TermKind::Rule(rule) if rule == own);
        for (
            level,
            Level {
                associativity,
                alternatives,
            },
        ) in (1..).zip(levels)
        {
            for alternative in alternatives {
                let (alternative, action) = without_action(alternative);
                let (items, provenance) =
                    (alternative.items(), self.whole_alternative(index, action));
                index += 1;
                let (fixity, middle) = match &items[..] {
                    [first, middle @ .., last] if is_own(first) && is_own(last) => {
                        (Fixity::Infix, middle)
                    }
                    [first, middle @ ..] if is_own(first) && !middle.is_empty() => {
                        (Fixity::Postfix, middle)
                    }
                    [middle @ .., last] if is_own(last) && !middle.is_empty() => {
                        (Fixity::Prefix, middle)
                    }
                    all => {
                        let right = self.sequence(all);
                        self.draft.rule_from(provenance, atom, right);
                        continue;
                    }
                };
                let associativity =
                    associativity.map_or(Associativity::Left, |(_, associativity)| associativity);
                operators.push(Operator {
                    fixity,
                    level,
                    associativity,
                    middle: self.sequence(middle),
                    provenance,
                });
            }
            let has_infix = operators
                .iter()
                .any(|operator| (operator.level, operator.fixity) == (level, Fixity::Infix));
            if let Some((at, _)) = associativity.filter(|_| !has_infix) {
                self.refuse(at, Mistake::NoInfix);
            }
        }
        operators
    }
}
