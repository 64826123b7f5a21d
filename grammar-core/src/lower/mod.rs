//! From resolved rules to a plain grammar, one pass to a file.
//!
//! [`translate`] gives a [`syntactic`] grammar, in which differences and look-aheads are only
//! placeholders, and a lexical one. [`passes`] lists all that is then done to those.

mod antlr;
mod doubts;
mod errors;
mod finish;
mod lexer;
mod look_ahead;
mod lowered;
mod passes;
mod precedence;
mod regular;
mod repetition;
mod syntactic;
mod trailing;
mod translate;
mod walk;

use errors::Errors;
use grammar_runtime::tables::alphabet::{InputKind, has_vocabulary};
use grammar_syntax::attributes::Settings;
use look_ahead::Copying;
use passes::Failure;

use crate::expand::{blame_uses, expand};
use crate::grammar::Promises;
use crate::resolve::plan::Plan;
use crate::resolve::scope::Scope;
use crate::resolve::tree::{Located, Origin, Resolved};
use crate::resolve::{Report, nodes, resolve, values};

pub use lowered::Lowered;

/// The grammar that starts at `start`, unless there is an error, even one that was reported before.
pub fn lower(scope: &Scope, start: Origin, kind: InputKind) -> (Option<Lowered>, Report) {
    let (resolved, mut report) = resolve(scope, start, kind);
    let promised = |asks: fn(&Settings) -> bool| {
        scope
            .settings(start.unit)
            .any(|(_, settings)| asks(settings))
    };
    let promises = Promises {
        is_unambiguous: promised(|settings| settings.unambiguous.is_some()),
        is_linear: promised(|settings| settings.linear.is_some()),
    };
    let lowered = resolved.map(|mut resolved| {
        antlr::end::drop_final_ends(&mut resolved);
        let mut lowered = lower_resolved(&mut resolved, scope, start, promises)
            .map_err(|errors| blame_uses(&resolved, errors))?;
        report.doubts.extend(doubts::doubts(&resolved));
        lowered.grammar.promises = promises;
        Ok(lowered)
    });
    match lowered.transpose() {
        Ok(lowered) => (lowered, report),
        Err(errors) => {
            report.errors = errors;
            (None, report)
        }
    }
}

fn lower_resolved(
    resolved: &mut Resolved,
    scope: &Scope,
    start: Origin,
    promises: Promises,
) -> Result<Lowered, Vec<Located>> {
    expand(resolved)?;
    let nodes = nodes::mark(resolved, scope);
    let plan = values::plan(resolved, scope.units[start.unit].is_unnamed, nodes.as_ref())?;
    // `#[linear]` and the marks of nodes both depend on whether there is a lexer.
    let may_add_lexer = !promises.is_linear && nodes.is_none();
    let mut lowered = lower_rules(resolved, plan, may_add_lexer)?;
    lowered.grammar.nodes = nodes.map(|mut nodes| {
        nodes.pattern_rules = lowered.pattern_rules.clone();
        std::sync::Arc::new(nodes)
    });
    Ok(lowered)
}

/// Look-aheads are compiled away by copying rules, which for a tangle of them makes far too many.
/// A lexer can test them as it reads instead, so such a grammar gets one.
fn lower_rules(
    resolved: &Resolved,
    plan: Plan,
    may_add_lexer: bool,
) -> Result<Lowered, Vec<Located>> {
    let attempt = |has_lexer: bool, copying: Copying| {
        let mut errors = Errors::new(resolved);
        passes::run(resolved, plan.clone(), has_lexer, copying, &mut errors)
            .map_err(|failure| (failure, errors.found))
    };
    let has_lexer = resolved.has_lexer();
    let result = if !may_add_lexer || has_lexer || has_vocabulary(resolved.kind) {
        attempt(has_lexer, Copying::Thorough)
    } else {
        match attempt(false, Copying::Modest) {
            Err((Failure::TooManyCopies, _)) => {
                attempt(true, Copying::Thorough).or_else(|_| attempt(false, Copying::Thorough))
            }
            result => result,
        }
    };
    result.map_err(|(_, errors)| errors)
}
