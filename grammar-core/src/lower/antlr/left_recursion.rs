//! A left-recursive rule, rewritten as ANTLR rewrites it.
//!
//! The rule has a nonterminal for each least precedence that an operand can ask for. It starts with
//! a primary or a prefix operator, whatever their precedence, and is left-recursive through the
//! operators that are tight enough. The rules are ambiguous, and the choice from the left settles
//! that: each operand takes all the operators that it can.

use grammar_support::hashing::Map;
use grammar_syntax::{Associativity, Mistake};

use crate::grammar::Symbol;
use crate::grammar::provenance::Provenance;
use crate::lower::walk::Walk;
use crate::resolve::tree::{Level, Term, TermKind};

/// The rules grow as the square of this.
const MOST_OPERATORS: usize = 256;

/// An alternative without its operands. A lower index binds more tightly.
struct Alternative {
    index: usize,
    has_left_operand: bool,
    middle: Vec<Symbol>,
    /// If it ends in an operand: how many alternatives, from the first, that operand may use.
    right_operand: Option<usize>,
    provenance: Provenance,
}

impl Alternative {
    fn is_primary(&self) -> bool {
        !self.has_left_operand && self.right_operand.is_none()
    }
}

/// `levels` have one alternative each.
pub(in crate::lower) fn define<'a>(walk: &mut impl Walk<'a>, whole: Symbol, levels: &[Level]) {
    let (resolved, rule) = (walk.writer().grammar.resolved, walk.writer().rule);
    let alternatives = (0..)
        .zip(levels)
        .map(|(index, level)| alternative(walk, index, level));
    let alternatives: Vec<Alternative> = alternatives.collect();
    let (mut operators, starters): (Vec<_>, Vec<_>) = alternatives
        .into_iter()
        .partition(|alternative| alternative.has_left_operand);
    let mut all = share_primaries(walk, starters);
    if all.len() + operators.len() > MOST_OPERATORS {
        let limit = "a left-recursive rule has more than 256 operators";
        return walk.refuse(resolved[rule].at, Mistake::TooLarge { limit });
    }
    // Operands that allow the same operators share a nonterminal.
    let indices: Vec<usize> = operators.iter().map(|operator| operator.index).collect();
    let allowed = |bound: usize| indices.partition_point(|&index| index < bound);
    // ANTLR tries binary operators before suffixes.
    operators.sort_by_key(|operator| operator.right_operand.is_none());
    all.extend(operators);
    let mut operands = Map::from_iter([(indices.len(), whole)]);
    for bound in all
        .iter()
        .filter_map(|alternative| alternative.right_operand)
    {
        operands
            .entry(allowed(bound))
            .or_insert_with(|| walk.fresh());
    }
    walk.draft().mergeable.push(operands.values().to_vec());
    for (&count, &left) in operands.iter() {
        for alternative in &all {
            if alternative.has_left_operand && allowed(alternative.index) >= count {
                continue;
            }
            let mut right = Vec::from_iter(alternative.has_left_operand.then_some(left));
            right.extend(&alternative.middle);
            right.extend(
                alternative
                    .right_operand
                    .map(|bound| operands[&allowed(bound)]),
            );
            walk.draft().rule_from(alternative.provenance, left, right);
        }
    }
}

/// Only the rule's bare name, first or last, is an operand. Elsewhere it starts afresh.
fn alternative<'a>(walk: &mut impl Walk<'a>, index: usize, level: &Level) -> Alternative {
    let own = walk.writer().rule;
    let is_own = |item: &Term| matches!(item.kind, TermKind::Rule(rule) if rule == own);
    let items = level.alternatives[0].items();
    let (has_left_operand, has_right_operand) = match items[..] {
        [first, .., last] => (is_own(first), is_own(last)),
        _ => (false, false),
    };
    let middle = &items[has_left_operand.into()..items.len() - usize::from(has_right_operand)];
    let groups_right = matches!(level.associativity, Some((_, Associativity::Right)));
    Alternative {
        index,
        has_left_operand,
        middle: walk.sequence(middle),
        right_operand: has_right_operand
            .then_some(index + usize::from(groups_right || !has_left_operand)),
        provenance: walk.whole_alternative(index as u32, None),
    }
}

/// Puts each run of primaries under one nonterminal, which all the operands can then share.
fn share_primaries<'a>(walk: &mut impl Walk<'a>, starters: Vec<Alternative>) -> Vec<Alternative> {
    let mut shared: Vec<Alternative> = Vec::new();
    for starter in starters {
        if !starter.is_primary() {
            shared.push(starter);
            continue;
        }
        if !shared.last().is_some_and(Alternative::is_primary) {
            shared.push(Alternative {
                middle: vec![walk.fresh()],
                provenance: walk.provenance(),
                ..starter
            });
        }
        let run = shared[shared.len() - 1].middle[0];
        walk.draft()
            .rule_from(starter.provenance, run, starter.middle);
    }
    shared
}
