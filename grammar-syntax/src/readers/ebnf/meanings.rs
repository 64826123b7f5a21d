//! The two forms whose meaning depends on what other rules match: `[^…]` and ISO's `{x}-`.

use grammar_support::hashing::{Map, Set};

use super::doubts::classes;
use super::file::File;
use super::ledger::{Ledger, Reading};
use super::terminals;
use crate::expr::{Expr, ExprKind, Member, Written};
use crate::mistakes::Problem;
use crate::module::Module;

/// Calls `edit` on every expression of the `module`, each before those inside it.
fn edit_all(module: &mut Module, mut edit: impl FnMut(&mut Expr)) {
    let mut pending = Vec::from_iter(module.rules.iter_mut().map(|rule| &mut rule.body));
    while let Some(expr) = pending.pop() {
        edit(expr);
        pending.extend(expr.parts_mut());
    }
}

/// Makes each `[^…]` also exclude what the file's rule `Char` lacks, since the W3C defines negation
/// within that rule.
pub(super) fn keep_within_char(
    module: &mut Module,
    file: &File<'_>,
    ledger: &mut Ledger,
) -> Result<(), Problem> {
    let Some(rule) = module.rules.iter().find(|rule| rule.name == "Char") else {
        return Ok(());
    };
    let is_negated = |atom: &ExprKind| {
        matches!(
            atom,
            ExprKind::Class {
                is_negated: true,
                ..
            }
        )
    };
    let first = file
        .sites()
        .find(|site| site.atom().is_some_and(is_negated));
    let (Some(site), Some(mut ranges)) = (first, characters_of(module, &rule.body)) else {
        return Ok(());
    };
    let doubt = classes::negated(site, rule.at, rule.names_used().is_empty());
    if ledger.settle(doubt)? != Reading::WithinChar {
        return Ok(());
    }
    ranges.sort_unstable();
    let (mut outside, mut next) = (Vec::new(), 0);
    for [first, last] in ranges.into_iter().chain([[u32::MAX; 2]]) {
        if next < first {
            outside.push(Member::Range {
                first: next,
                last: first - 1,
                written: Written::Implied,
            });
        }
        next = next.max(last.saturating_add(1));
    }
    edit_all(module, |expr| {
        if let ExprKind::Class {
            members,
            is_negated: true,
        } = &mut expr.kind
        {
            members.extend_from_slice(&outside);
        }
    });
    Ok(())
}

/// The ranges that `body` lists, itself or through other rules. `None` if it does more than that.
fn characters_of(module: &Module, body: &Expr) -> Option<Vec<[u32; 2]>> {
    let bodies: Map<&str, &Expr> = module
        .rules
        .iter()
        .map(|rule| (&*rule.name, &rule.body))
        .collect();
    let (mut pending, mut seen, mut ranges) = (vec![body], Set::default(), Vec::new());
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Choice(alternatives) => pending.extend(alternatives),
            ExprKind::Name { name, .. } if seen.insert(name) => pending.push(bodies.get(&**name)?),
            ExprKind::Name { .. } => {}
            ExprKind::Class {
                members,
                is_negated: false,
            } => {
                for member in members {
                    if let Member::Range { first, last, .. } = *member {
                        ranges.push([first, last]);
                    }
                }
            }
            other => ranges.push([terminals::single(other)?.0; 2]),
        }
    }
    Some(ranges)
}

/// The operand of `x - ""`, if that is what `expr` is.
fn without_empty_string(expr: &Expr) -> Option<&Expr> {
    let ExprKind::Difference { kept, removed } = &expr.kind else {
        return None;
    };
    matches!(&removed.kind, ExprKind::Text { text, .. } if text.is_empty()).then_some(kept)
}

/// Rewrites `{x} - ""` as `x+` where `x` is never empty. A difference would need `x` to be regular.
pub(super) fn simplify_empty_exceptions(module: &mut Module) {
    let mut all = module.rules.iter().flat_map(|rule| rule.body.descendants());
    if !all.any(|expr| without_empty_string(expr).is_some()) {
        return;
    }
    drop(all);
    let nullable = nullable_rules(module);
    edit_all(module, |expr| {
        if let Some(ExprKind::Repeat { item, min: 0, max }) =
            without_empty_string(expr).map(|kept| &kept.kind)
            && *max != Some(0)
            && !is_nullable(item, &nullable)
        {
            expr.kind = ExprKind::Repeat {
                item: item.clone(),
                min: 1,
                max: *max,
            };
        }
    });
}

fn nullable_rules(module: &Module) -> Set<String> {
    let mut nullable = Set::default();
    loop {
        let known = nullable.len();
        for rule in module.rules.iter().rev() {
            if is_nullable(&rule.body, &nullable) {
                nullable.insert(rule.name.clone());
            }
        }
        if nullable.len() == known {
            return nullable;
        }
    }
}

/// Whether `expr` may match the empty string. It recurses within the limit on nesting.
fn is_nullable(expr: &Expr, rules: &Set<String>) -> bool {
    match &expr.kind {
        ExprKind::Text { text, .. } => text.is_empty(),
        ExprKind::Name { name, .. } => rules.contains(name),
        ExprKind::Sequence(items) => items.iter().all(|item| is_nullable(item, rules)),
        ExprKind::Choice(items) => items.iter().any(|item| is_nullable(item, rules)),
        ExprKind::Repeat { item, min, .. } => *min == 0 || is_nullable(item, rules),
        ExprKind::Difference { kept, .. } => {
            without_empty_string(expr).is_none() && is_nullable(kept, rules)
        }
        ExprKind::Regex(pattern) => pattern.ends_with(['*', '?']),
        _ => false,
    }
}
