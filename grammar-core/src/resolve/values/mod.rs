//! The pass that checks labels and blocks, and turns them into a [`Plan`].

mod groups;
mod pending;
mod planner;

use grammar_syntax::{Mistake, Problem};
use planner::Planner;

use super::plan::{Action, Body, Plan};
use super::tree::{Located, Resolved, RuleId, Site, TermKind};
use crate::grammar::nodes::Nodes;

/// Replaces the labels and blocks of all rules by actions. The first action numbers are reserved
/// for the marks of `nodes`. `is_alias` is for `grammar Name = other;`, which has the value of
/// `other`.
pub(crate) fn plan(
    resolved: &mut Resolved,
    is_alias: bool,
    nodes: Option<&Nodes>,
) -> Result<Plan, Vec<Located>> {
    let mut planner = Planner::default();
    for _ in 0..nodes.map_or(0, |nodes| nodes.marks.len()) {
        planner.plan.add(Action {
            unit: 0,
            inputs: Vec::new(),
            body: Body::Nothing,
            output: None,
        });
    }
    for rule in &resolved.rules {
        let value_type = planner.type_of_rule(resolved, rule);
        let stack = value_type.map(|value_type| planner.plan.add_stack(value_type));
        planner.rules.push((rule.name.clone(), stack));
    }
    planner.plan.rule_stacks = planner.plan.stacks.len();
    let start = resolved.start;
    if is_alias && let TermKind::Rule(other) = resolved[start].body.kind {
        planner.rules[start.0].1 = planner.rules[other.0].1;
    }
    planner.plan.result = planner.rules[start.0].1;
    let mut errors: Vec<(Site, Problem)> = Vec::new();
    for index in 0..resolved.rules.len() {
        let instance = resolved.outermost_instance(resolved.rules[index].site);
        let usage = instance.map(|instance| (instance.used_in, instance.used_at));
        let (rule, first_action) = (&mut resolved.rules[index], planner.plan.actions.len());
        planner.unit = rule.site.unit();
        planner.fallback = planner.start_fallback(RuleId(index), rule.head.fallback);
        for alternative in rule.body.alternatives_mut() {
            planner.stacks.clear();
            errors.extend(
                planner
                    .alternative(RuleId(index), alternative)
                    .err()
                    .map(|problem| (rule.site, problem)),
            );
            if let (Some(fallback), TermKind::Reduce { action, .. }) =
                (&mut planner.fallback, &alternative.kind)
            {
                fallback.ends.push(action.0 as usize);
            }
        }
        match (planner.fallback.take(), rule.head.fallback) {
            (Some(fallback), _) => planner.plan.fallbacks.push(fallback),
            (None, Some(code)) => {
                let name = rule.name.clone();
                errors.push((rule.site, Mistake::BlockWithoutType { name }.at(code.0)));
            }
            (None, None) => {}
        }
        if let Some(usage) = usage {
            for action in first_action..planner.plan.actions.len() {
                planner.plan.uses.insert(action, usage);
            }
        }
        rule.body.for_each_mut(&mut |term| {
            if let TermKind::Argument { item, .. } = &mut term.kind {
                *term = item.take();
            }
        });
    }
    for stack in &mut planner.plan.stacks {
        stack.is_timed |= !planner.plan.fallbacks.is_empty();
    }
    if errors.is_empty() {
        Ok(planner.plan)
    } else {
        Err(errors)
    }
}
