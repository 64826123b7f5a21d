//! Dropping each `EOF` that nothing can follow. The whole input must match, so it always holds.

use crate::resolve::tree::{Resolved, RuleId, Term, TermKind};

pub(in crate::lower) fn drop_final_ends(resolved: &mut Resolved) {
    // By rule: its uses that are not yet known to be last in the input.
    let mut other_uses = vec![0_usize; resolved.rules.len()];
    for rule in resolved.rules.iter().filter(|rule| rule.is_reached) {
        for used in rule.body.uses() {
            other_uses[used.0] += 1;
        }
    }
    let mut last_rules =
        Vec::from_iter(Some(resolved.start).filter(|start| other_uses[start.0] == 0));
    while let Some(rule) = last_rules.pop() {
        for used in drop_at_end_of(&mut resolved.rules[rule.0].body) {
            other_uses[used.0] -= 1;
            if other_uses[used.0] == 0 {
                last_rules.push(used);
            }
        }
    }
}

/// Returns the rules that `body` has last.
fn drop_at_end_of(body: &mut Term) -> Vec<RuleId> {
    let (mut pending, mut used) = (vec![body], Vec::new());
    while let Some(term) = pending.pop() {
        match term.kind {
            TermKind::Rule(rule) => used.push(rule),
            TermKind::End => term.kind = TermKind::Sequence(Vec::new()),
            TermKind::Sequence(ref mut items) => {
                while items
                    .pop_if(|item| matches!(item.kind, TermKind::End))
                    .is_some()
                {}
                pending.extend(items.last_mut());
            }
            TermKind::Choice(_) | TermKind::Repeat { max: Some(1), .. } => {
                pending.extend(term.parts_mut());
            }
            _ => {}
        }
    }
    used
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::resolved;
    use grammar_syntax::Notation;

    #[test]
    fn only_an_end_that_nothing_can_follow_is_dropped() {
        for (rules, left) in [
            ("s: A EOF;", 0),
            ("s: A t; t: A | EOF;", 0),
            ("s: t t; t: A | EOF;", 1),
        ] {
            let mut resolved = resolved(&format!("grammar G; {rules} A: 'a';"), Notation::Antlr);
            drop_final_ends(&mut resolved);
            let terms = resolved
                .rules
                .iter()
                .flat_map(|rule| rule.body.descendants());
            assert_eq!(
                terms.filter(|term| term.kind == TermKind::End).count(),
                left,
                "{rules}"
            );
        }
    }
}
