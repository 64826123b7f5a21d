//! Putting a mistake that was found in an instance where the user wrote its causes.

use grammar_syntax::Mistake;

use crate::resolve::tree::{Instance, Located, Resolved, Term};

/// No site in the result is that of an instance. A mistake inside an argument is shown only there.
/// Any other is shown in the rule, and at the use that led to the instance.
pub(crate) fn blame_uses(resolved: &Resolved, errors: Vec<Located>) -> Vec<Located> {
    let mut shown: Vec<Located> = Vec::new();
    for (mut site, problem) in errors {
        while let Some(instance) = resolved.instance_at(site)
            && instance.used_in.text() == site.text()
            && is_in_argument(instance, problem.at)
        {
            site = instance.used_in;
        }
        let at_use = resolved.outermost_instance(site).map(|outermost| {
            let cause = problem.mistake.to_string();
            let mistake = Mistake::InUse {
                name: resolved[outermost.template].name.clone(),
                cause: cause.lines().next().unwrap_or_default().to_owned(),
            };
            (outermost.used_in, mistake.at(outermost.used_at))
        });
        for error in [(site.text(), problem)].into_iter().chain(at_use) {
            if !shown.contains(&error) {
                shown.push(error);
            }
        }
    }
    shown
}

fn is_in_argument(instance: &Instance, at: usize) -> bool {
    let has_it = |argument: &Term| argument.descendants().any(|term| term.at == at);
    instance.arguments.iter().any(has_it)
}
