//! The actions that other invocations can need of an exported grammar.

use grammar_runtime::tables::alphabet::InputKind;
use grammar_syntax::Code;
use grammar_syntax::attributes::Head;

use super::{blame_uses, replace_uses};
use crate::resolve::plan::Plan;
use crate::resolve::scope::Scope;
use crate::resolve::tree::{Origin, Resolved, Rule, RuleId, Term, TermKind};
use crate::resolve::{Report, nodes, resolve, values};

/// Plans for every rule in the unit of `start`, which may itself have parameters. There are none if
/// there is an error. The report counts all those rules, and all that they use, as reached.
///
/// The first plan has the instances that those rules use. The second has an instance of each rule
/// with parameters, in which the type of an argument is the name of its parameter.
pub fn plan_all_rules(scope: &Scope, start: Origin, kind: InputKind) -> (Vec<Plan>, Report) {
    let (resolved, mut report) = resolve(scope, start, kind);
    let Some(mut resolved) = resolved else {
        return (Vec::new(), report);
    };
    report.reached = resolved.rules.iter().map(|rule| rule.origin).collect();
    let mut generic = resolved.clone();
    add_generic_uses(&mut generic);

    let is_alias = scope.units[start.unit].is_unnamed;
    let plan = |resolved: &mut Resolved| {
        replace_uses(resolved)?;
        let nodes = nodes::mark(resolved, scope);
        values::plan(resolved, is_alias, nodes.as_ref())
    };
    match plan(&mut resolved) {
        Ok(first) => (
            [first].into_iter().chain(plan(&mut generic)).collect(),
            report,
        ),
        Err(errors) => {
            report.errors = blame_uses(&resolved, errors);
            (Vec::new(), report)
        }
    }
}

fn add_generic_uses(resolved: &mut Resolved) {
    for index in 0..resolved.rules.len() {
        let template = &mut resolved.rules[index];
        if !template.has_parameters() || template.head.value_type.is_none() {
            continue;
        }
        // Whether an alternative with no block has a value depends on the real arguments.
        let with_blocks = template.body.alternatives().into_iter();
        let with_blocks = with_blocks.filter(|term| matches!(term.kind, TermKind::Action { .. }));
        template.body.kind = TermKind::Choice(with_blocks.cloned().collect());

        let template = template.clone();
        let mut add_rule = |value_type: Option<Code>, body: Term| {
            let head = Head {
                value_type,
                ..Head::default()
            };
            resolved.rules.push(Rule {
                head,
                body,
                ..template.clone()
            });
            TermKind::Rule(RuleId(resolved.rules.len() - 1)).at(template.at)
        };
        let parameters = template.head.parameters.iter();
        let arguments = parameters.map(|&(at, _)| add_rule(Some(Code(at)), Term::nothing(at)));
        let usage = TermKind::Apply {
            rule: RuleId(index),
            arguments: arguments.collect(),
        };
        add_rule(None, usage.at(template.at));
    }
}
