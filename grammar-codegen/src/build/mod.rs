//! From parsed items to compiled grammars, with everything that can be wrong on the way.

pub(crate) mod built;
mod compile;
mod examples;
pub(crate) mod signatures;
pub(crate) mod types;
mod units;
mod warnings;

use built::{Built, BuiltGrammar, Export};
use grammar_core::__compiler::{Located, Report, Set, lower, plan_all_rules};

use crate::diagnostics::Diagnostics;
use crate::parse::items::{GrammarItem, Invocation, Item};

/// The problems so far, each with the `#[cfg]`s that it was reported under.
type Reported = Set<(Located, String)>;

/// Reads the imports of an `invocation`, and compiles each of its grammars.
pub(crate) fn all(invocation: &Invocation, diagnostics: &mut Diagnostics) -> Built {
    let items = &invocation.items[..];
    let mut built = units::read(items, diagnostics);
    let mut reported = Set::default();
    for index in 0..items.len() {
        let grammar = built.grammar(items, index, &mut reported, diagnostics);
        if let Some(grammar) = &grammar {
            for error in examples::failures(&items[index].attributes.examples, &grammar.compiled) {
                diagnostics.error(Some(index), error);
            }
        }
        built.grammars.push(grammar);
        let export = built.export(items, index, &mut reported, diagnostics);
        built.exports.push(export);
    }
    if !diagnostics.has_errors() {
        warnings::report(items, &built, diagnostics);
    }
    built
}

impl Built {
    /// The grammar at `index`, if this invocation has to compile it.
    fn own_grammar<'a>(&self, items: &'a [Item], index: usize) -> Option<&'a GrammarItem> {
        let is_own = items[index].foreign.is_none() && !self.is_duplicate[index];
        items[index].grammar().filter(|_| is_own)
    }

    /// What importers need of the item at `index`, if it is exported. This also reports the
    /// mistakes of a library, since no other pass looks at all its rules.
    fn export(
        &self,
        items: &[Item],
        index: usize,
        reported: &mut Reported,
        diagnostics: &mut Diagnostics,
    ) -> Option<Export> {
        let (item, is_exported) = (
            self.own_grammar(items, index)?,
            items[index].attributes.is_exported,
        );
        if !(self.is_library(items, index) || (is_exported && self.grammars[index].is_some())) {
            return None;
        }
        let (plans, report) = plan_all_rules(&self.scope, self.scope.start(index)?, item.input);
        self.report(items, index, &report, reported, diagnostics);
        let is_sound = !plans.is_empty() && !diagnostics.has_failed(index);
        (is_exported && is_sound).then(|| Export {
            plans,
            units: report.reached.iter().map(|origin| origin.unit).collect(),
            rules: report.reached,
        })
    }

    /// Gives the item at `index` those errors of `report` that are new.
    fn report(
        &self,
        items: &[Item],
        index: usize,
        report: &Report,
        reported: &mut Reported,
        diagnostics: &mut Diagnostics,
    ) {
        let conditions = items[index].attributes.conditions.to_string();
        let mut fresh: Vec<&Located> = report
            .errors
            .iter()
            .filter(|&error| reported.insert((error.clone(), conditions.clone())))
            .collect();
        fresh.sort_by_key(|(site, problem)| (*site, problem.at));
        for group in fresh.chunk_by(|one, next| one.0 == next.0) {
            let problems = Vec::from_iter(group.iter().map(|(_, problem)| problem.clone()));
            for error in self.locate(items, group[0].0, &problems) {
                diagnostics.error(Some(index), error);
            }
        }
    }

    /// Compiles the item at `index`, if it is a grammar and neither it nor what it uses has errors.
    fn grammar(
        &self,
        items: &[Item],
        index: usize,
        reported: &mut Reported,
        diagnostics: &mut Diagnostics,
    ) -> Option<BuiltGrammar> {
        let item = self
            .own_grammar(items, index)
            .filter(|_| !self.is_library(items, index))?;
        let (lowered, report) = lower(&self.scope, self.scope.start(index)?, item.input);
        self.report(items, index, &report, reported, diagnostics);
        let is_sound = report.reached.iter().all(|origin| {
            !diagnostics.has_failed(origin.unit)
                || self.grammars.get(origin.unit).is_some_and(Option::is_some)
        });
        let job = compile::Job {
            built: self,
            items,
            index,
            item,
        };
        match job.run(lowered.filter(|_| is_sound)?, report) {
            Ok(grammar) => Some(grammar),
            Err(errors) => {
                for error in errors {
                    diagnostics.error(Some(index), error);
                }
                None
            }
        }
    }
}
