//! What is allowed, but surely not what its author meant. None of it changes the language.

mod gaps;
mod matcher;
mod tokens;

use grammar_support::hashing::Set;
use grammar_syntax::attributes::Role;
use grammar_syntax::{Mistake, Problem};

use super::precedence::table::{Ignored, Screen, Table};
use crate::resolve::tree::{Located, Resolved, Rule, RuleId, TermKind, reached};

/// The warnings about the rules that the start reaches.
pub(super) fn doubts(resolved: &Resolved) -> Vec<Located> {
    let all = || (0..resolved.rules.len()).map(RuleId);
    let is_plain = |rule: &Rule| rule.head.role == Role::Plain;
    let is_token = |&rule: &RuleId| resolved[rule].is_reached && !is_plain(&resolved[rule]);
    let in_tokens = reached(resolved, all().filter(is_token), |_| true);
    let mut plain = reached(resolved, [resolved.start].into_iter(), is_plain).to_vec();
    plain.retain(|&rule| is_plain(&resolved[rule]));
    let mut found: Vec<(RuleId, Problem)> = Vec::new();
    for rule in all().filter(|&rule| resolved[rule].is_reached) {
        found.extend(
            ignored_levels(resolved, rule)
                .into_iter()
                .map(|it| (rule, it)),
        );
    }
    let taken = gaps::taken_by_skips(resolved).into_iter();
    found.extend(taken.filter(|(rule, _)| !in_tokens.contains(rule)));
    found.extend(gaps::taking_line_breaks(resolved));
    let keywords = keywords(resolved, &plain);
    for &id in in_tokens.iter() {
        let rule = &resolved[id];
        for alternative in rule.body.alternatives() {
            found.extend(tokens::runs_past_its_end(resolved, alternative).map(|it| (id, it)));
            if !is_plain(rule) {
                found.extend(tokens::backs_off(resolved, alternative).map(|it| (id, it)));
            }
        }
        for term in rule.body.descendants() {
            found.extend(
                tokens::keeps_other_case(resolved, rule, term, &keywords).map(|it| (id, it)),
            );
        }
    }
    // ANTLR's files have a lexer of their own, with other rules.
    found.retain(|(rule, _)| {
        let rule = &resolved[*rule];
        !rule.head.allows_dead_code && resolved.layouts[rule.origin.unit].antlr.is_none()
    });
    let located = |(rule, problem): (RuleId, Problem)| (resolved[rule].site, problem);
    let mut doubts = Set::from_iter(found.into_iter().map(located)).to_vec();
    doubts.sort_by_key(|(site, problem)| (*site, problem.at));
    doubts
}

/// The words in the literals of the `plain` rules that `#[ignore_case]` covers.
fn keywords<'a>(resolved: &'a Resolved, plain: &[RuleId]) -> Set<&'a str> {
    let mut keywords = Set::default();
    for rule in plain.iter().map(|&rule| &resolved[rule]) {
        let Some(any_case) = &resolved.layouts[rule.origin.unit].any_case else {
            continue;
        };
        for term in tokens::lexemes(resolved, &rule.body) {
            if let TermKind::Literal { text, .. } = &term.kind {
                keywords.extend(text.split(' ').filter(|word| any_case.covers(text, word)));
            }
        }
    }
    keywords
}

/// The alternatives of `rule` that look like operators, and that their levels do not bind.
fn ignored_levels(resolved: &Resolved, rule: RuleId) -> Vec<Problem> {
    let TermKind::Levels(levels) = &resolved[rule].body.kind else {
        return Vec::new();
    };
    let name = || resolved[rule].name.clone();
    let problem = |(at, why): (usize, Ignored)| {
        let mistake = match why {
            Ignored::TooManyShapes => Mistake::TooManyShapes,
            Ignored::Behind(Screen::Rule(inner)) => Mistake::OperandInRule {
                name: name(),
                inner: resolved[inner].name.clone(),
            },
            Ignored::Behind(Screen::Test) => Mistake::OperandBehindTest { name: name() },
            Ignored::OtherOperand(other) => Mistake::OtherOperand {
                name: name(),
                other: resolved[other].name.clone(),
            },
        };
        mistake.at(at)
    };
    let ignored = Table::ignored(resolved, rule, levels);
    ignored.into_iter().map(problem).collect()
}
