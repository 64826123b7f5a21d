//! Literals and tokens that the gap in front of them always takes.

use grammar_support::hashing::{Map, Set};
use grammar_syntax::attributes::Role;
use grammar_syntax::{Mistake, Problem};

use super::matcher::{Matcher, Text, beginnings, text_of};
use super::tokens::lexemes;
use crate::resolve::tree::{Resolved, RuleId, Term, TermKind, reached};

/// The skips that one kind of gap is made of.
type Gap = Vec<RuleId>;

/// The lexemes of plain rules that a skip takes, whichever gap stands before them.
pub(super) fn taken_by_skips(resolved: &Resolved) -> Vec<(RuleId, Problem)> {
    let default = |rule: RuleId| resolved.layouts[resolved[rule].origin.unit].skips.clone();
    // Each rule that the start leads to, with each gap that can stand before it.
    let mut uses = Set::from_iter([(resolved.start, default(resolved.start))]);
    let mut verdicts: Map<(RuleId, usize), Option<Problem>> = Map::default();
    let mut eager: Map<Gap, Gap> = Map::default();
    let mut done = 0;
    while let Some((rule, outer)) = uses.get(done).cloned() {
        done += 1;
        if resolved[rule].head.role != Role::Plain {
            continue;
        }
        for (item, gap) in items_after_gaps(resolved, rule, &outer) {
            for used in item.uses() {
                let is_own = resolved[used].origin.unit == resolved[rule].origin.unit;
                uses.insert((used, if is_own { gap.clone() } else { default(used) }));
            }
            let skips = eager.entry(gap);
            let skips = skips.or_insert_with_key(|gap| eager_skips(resolved, gap));
            for term in lexemes(resolved, item) {
                let taken = taken_by_skip(resolved, skips, term);
                let verdict = verdicts.entry((rule, term.at)).or_insert(taken.clone());
                if taken.is_none() {
                    *verdict = None;
                }
            }
        }
    }
    let problems = verdicts.iter();
    let problems = problems.filter_map(|(key, verdict)| Some((key.0, verdict.clone()?)));
    problems.collect()
}

/// The items of `rule`, each with a gap that may stand before it. `outer` stands before the rule.
fn items_after_gaps<'a>(resolved: &'a Resolved, rule: RuleId, outer: &Gap) -> Vec<(&'a Term, Gap)> {
    let rule = &resolved[rule];
    let Some(gaps) = &rule.gaps else {
        return vec![(&rule.body, outer.clone())];
    };
    let mut inner = gaps.skips.clone();
    if gaps.has_default {
        inner.extend(&resolved.layouts[rule.origin.unit].skips);
    }
    let mut found = Vec::new();
    for alternative in rule.body.alternatives() {
        let mut can_be_first = true;
        for item in alternative.peeled().0.items() {
            found.push((item, inner.clone()));
            found.extend(can_be_first.then(|| (item, outer.clone())));
            can_be_first &= beginnings(resolved, item)
                .iter()
                .any(|it| it.text.is_empty());
        }
    }
    found
}

/// The skips that take every line break of a unit with `#[indentation]`, which then sees no lines.
pub(super) fn taking_line_breaks(resolved: &Resolved) -> Vec<(RuleId, Problem)> {
    let mut found = Vec::new();
    for layout in resolved
        .layouts
        .iter()
        .filter(|it| it.indentation.is_some())
    {
        let skips = eager_skips(resolved, &layout.skips);
        if let Some(skip) = taker(resolved, &skips, &text_of("\n")) {
            found.push((skip, Mistake::SkipsLineBreaks.at(resolved[skip].at)));
        }
    }
    found
}

/// Whether no rule that `rule` leads to can occur inside itself.
fn is_flat(resolved: &Resolved, rule: RuleId) -> bool {
    let below = |rule: RuleId| reached(resolved, resolved[rule].body.uses(), |_| true);
    let mut rules = below(rule);
    rules.insert(rule);
    rules.iter().all(|&inner| !below(inner).contains(&inner))
}

/// The skips that a `gap` cannot end in front of.
fn eager_skips(resolved: &Resolved, gap: &Gap) -> Gap {
    let mut skips = gap.clone();
    skips.retain(|&skip| is_flat(resolved, skip));
    skips
}

/// One of `skips` that matches wherever the input starts with `start`.
fn taker(resolved: &Resolved, skips: &[RuleId], start: &Text) -> Option<RuleId> {
    // A comment may need its line break, so each text is tried with one after any character.
    skips.iter().copied().find(|&skip| {
        (b' '..=b'~').chain([b'\n']).all(|next| {
            let text = [&start[..], &[next.into(), b'\n'.into()]].concat();
            let matcher = Matcher::new(resolved, &text).knowing(start.len());
            !start.is_empty() && matcher.longest(&[&resolved[skip].body]) > Some(0)
        })
    })
}

/// One of `skips` matches wherever `term` could.
fn taken_by_skip(resolved: &Resolved, skips: &[RuleId], term: &Term) -> Option<Problem> {
    let starts = beginnings(resolved, term);
    let takers: Vec<RuleId> = starts
        .iter()
        .map(|it| taker(resolved, skips, &it.text))
        .collect::<Option<_>>()?;
    let what = match term.kind {
        TermKind::Rule(_) => "token",
        TermKind::Class(_) => "class",
        _ => "literal",
    };
    let skip = resolved[*takers.first()?].name.clone();
    Some(Mistake::TakenBySkip { what, skip }.at(term.at))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::resolved;
    use grammar_syntax::Notation;

    /// The names of the rules with a literal that a skip takes.
    fn taken(rules: &str) -> Vec<String> {
        let resolved = resolved(
            &format!(r#"{rules} line = "\n"; #[skip] space = " "+;"#),
            Notation::Macro,
        );
        let found = taken_by_skips(&resolved).into_iter();
        found.map(|it| resolved[it.0].name.clone()).collect()
    }

    #[test]
    fn a_rule_has_the_gaps_of_its_callers() {
        assert_eq!(taken(r#"s = tight " "; #[gaps()] tight = "a" " ";"#), ["s"]);
        let shared = r#"s = part tight; #[gaps()] tight = "a" part; part = "b" " ";"#;
        assert_eq!(taken(shared), [""; 0]);
        let wide = r#"#[gaps(.., line)] s = "(" part ")"; part = "b" "\n";"#;
        assert_eq!(taken(wide), ["part"]);
    }

    #[test]
    fn the_first_item_follows_the_callers_gap() {
        assert_eq!(taken(r#"#[gaps(line)] s = "a"? "\n";"#), [""; 0]);
        assert_eq!(taken(r#"#[gaps(line)] s = "a" "\n";"#), ["s"]);
    }
}
