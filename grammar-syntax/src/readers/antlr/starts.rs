//! The rules that no other rule uses, where a parse can start.

use grammar_support::hashing::Set;

use crate::expr::{Expr, ExprKind};
use crate::mistakes::{Mistake, NameList};
use crate::module::{Definition, Module};

/// Sets the start to the one unused rule that ends in `EOF`, or else to the first rule.
pub(super) fn choose(module: &mut Module) {
    let rules = &mut module.rules;
    let (unused, eof) = (unused(rules), Set::from_iter(["EOF".to_owned()]));
    let mut starts = unused.clone();
    starts.retain(|&index| ends_in(&rules[index].body, &eof, Ways::Some));
    module.start = starts.first().copied().unwrap_or(0);
    if starts.len() > 1 {
        let names = NameList(
            starts
                .iter()
                .map(|&index| rules[index].name.clone())
                .collect(),
        );
        module.unclear_start = Some(Mistake::SeveralStarts { names });
    }
    let ending_in_eof = |ways: Ways| {
        let ending = rules.iter().filter(|rule| ends_in(&rule.body, &eof, ways));
        ending
            .map(|rule| &rule.name)
            .chain(&*eof)
            .cloned()
            .collect()
    };
    let (always, sometimes) = (ending_in_eof(Ways::All), ending_in_eof(Ways::Some));
    for index in unused {
        prefer_eof(&mut rules[index].body, &always, &sometimes);
    }
}

fn unused(rules: &[Definition]) -> Vec<usize> {
    let mut used = Set::default();
    for rule in rules {
        used.extend(
            rule.names_used()
                .into_iter()
                .filter(|name| *name != rule.name),
        );
    }
    (0..rules.len())
        .filter(|&index| !used.contains(&&*rules[index].name))
        .collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ways {
    Some,
    All,
}

/// Whether some or all of the ways through `expr` have one of these `names` last.
fn ends_in(expr: &Expr, names: &Set<String>, ways: Ways) -> bool {
    let ends = |part: &Expr| ends_in(part, names, ways);
    match &expr.kind {
        ExprKind::Sequence(items) => items.last().is_some_and(ends),
        ExprKind::Name { name, .. } => names.contains(name),
        ExprKind::Difference { .. } | ExprKind::Text { .. } | ExprKind::Class { .. } => false,
        _ if ways == Ways::Some => expr.parts().into_iter().any(ends),
        ExprKind::Repeat { min: 0, .. } => false,
        _ => expr.parts().into_iter().all(ends),
    }
}

/// Reorders a choice that ends a start rule, since ANTLR prefers an alternative that reads `EOF` to
/// an earlier one that stops before it. The two sets are the names that `always` and `sometimes`
/// read it.
fn prefer_eof(mut last: &mut Expr, always: &Set<String>, sometimes: &Set<String>) {
    let reads_eof = |alternative: &Expr| ends_in(alternative, always, Ways::All);
    let is_clear =
        |alternative: &Expr| reads_eof(alternative) || !ends_in(alternative, sometimes, Ways::Some);
    loop {
        match &mut last.kind {
            ExprKind::Choice(alternatives) if alternatives.len() > 1 => {
                if alternatives.iter().all(is_clear) {
                    alternatives.sort_by_key(|alternative| !reads_eof(alternative));
                }
                return;
            }
            ExprKind::Choice(parts) | ExprKind::Sequence(parts) => match parts.last_mut() {
                Some(inner) => last = inner,
                None => return,
            },
            _ => return,
        }
    }
}
