//! Parser rules as definitions.

use super::alternatives::Alternative;
use super::declarations::Rule;
use crate::expr::{Associativity, Expr, ExprKind, Level};
use crate::module::Definition;

/// Converts a parser rule. A left-recursive one gets a level for each alternative, since their
/// order is their precedence.
pub(super) fn definition(rule: &Rule<'_>) -> Definition {
    let (name, at) = (rule.name.text, rule.name.at);
    let with_label = |Alternative { items, label, .. }: &Alternative<'_>| match label {
        Some(label) => {
            let (kind, item) = (label.text.to_owned(), Box::new(items.clone()));
            ExprKind::Kind { kind, item }.at(items.at)
        }
        None => items.clone(),
    };
    let level = |alternative: &Alternative<'_>| Level {
        associativity: alternative
            .is_right_associative
            .then_some((alternative.items.at, Associativity::Right)),
        alternatives: vec![with_label(alternative)],
    };
    let starts_with_itself = |alternative: &Alternative<'_>| match alternative.items.parts()[..] {
        [first, _, ..] => unlabelled(first).bare_name() == Some(name),
        _ => false,
    };
    let body = if rule.alternatives.iter().any(starts_with_itself) {
        ExprKind::Levels(rule.alternatives.iter().map(level).collect())
    } else {
        ExprKind::Choice(rule.alternatives.iter().map(with_label).collect())
    };
    let mut definition = Definition::new(name.to_owned(), at, body.at(at));
    // Precedence is a choice among the readings of such a rule, and its author has made it.
    definition.head.is_ambiguous = matches!(definition.body.kind, ExprKind::Levels(_));
    definition
}

fn unlabelled(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Labelled { item, .. } => item,
        _ => expr,
    }
}
