//! From parsed items to compiled grammars, with everything that can be wrong on the way.

mod compile;
mod examples;
pub(crate) mod signatures;
pub(crate) mod types;
mod units;
mod warnings;

pub(crate) use compile::{BuiltGrammar, Captures};
use grammar_core::__compiler::{
    Located, Origin, Plan, Problem, Report, Scope, Set, Site, SourceText, lower, plan_all_rules,
};
use proc_macro2::Span;

use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::parse::flatten::Positions;
use crate::parse::{GrammarItem, Invocation, Item, ItemKind};

/// All that is compiled from one invocation. Each item is a unit of the scope, with the same index.
pub(crate) struct Built {
    pub(crate) scope: Scope,
    /// For each item, the text of its file, if it is an import that could be read.
    pub(crate) sources: Vec<Option<SourceText>>,
    /// For each item, its tables, if it is a grammar without errors.
    pub(crate) grammars: Vec<Option<BuiltGrammar>>,
    /// For each item, what importers need, if it is an exported grammar without errors.
    pub(crate) exports: Vec<Option<Export>>,
    /// For each item, whether an earlier one has its name.
    pub(crate) is_duplicate: Vec<bool>,
}

/// All that importers can use of one grammar.
pub(crate) struct Export {
    /// The plans for building the values of its rules.
    pub(crate) plans: Vec<Plan>,
    /// Its own rules, and those that they use.
    pub(crate) rules: Vec<Origin>,
    /// The units that those rules are in.
    pub(crate) units: Set<usize>,
}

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

/// The spans and the Rust code at the positions in `site`. A file has none.
pub(crate) fn positions(items: &[Item], site: Site) -> Option<&Positions> {
    match site {
        Site::Rules(unit) | Site::Instance(unit, _) => {
            Some(&items.get(unit)?.grammar()?.body.positions)
        }
        Site::Attributes(unit) => Some(&items.get(unit)?.attributes.positions),
    }
}

impl Built {
    /// Whether the item with this index has `#[recover]`.
    pub(crate) fn recovers(&self, item: usize) -> bool {
        let mut settings = self.scope.settings(item);
        settings.any(|(_, settings)| settings.recover.is_some())
    }

    /// Whether the item at `index` only has rules with parameters, for other grammars to use. Then
    /// it has no start, and so no language.
    pub(crate) fn is_library(&self, items: &[Item], index: usize) -> bool {
        let has_parameters = |start| !self.scope.definition(start).head.parameters.is_empty();
        (items.len() > 1 || items[index].attributes.is_exported)
            && self.scope.start(index).is_some_and(has_parameters)
    }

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
            for error in self.locate(items, group[0].0, group.iter().map(|(_, problem)| problem)) {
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

    /// Gives each of the `problems` in `site` a span. One in a file gets the span of the import's
    /// path.
    fn locate<'a>(
        &self,
        items: &[Item],
        site: Site,
        problems: impl Iterator<Item = &'a Problem>,
    ) -> Vec<Diagnostic> {
        if let Some(positions) = positions(items, site) {
            return problems
                .map(|problem| positions.diagnostic(problem))
                .collect::<Vec<_>>();
        }
        let span = file_span(items, site.unit());
        match self.sources.get(site.unit()) {
            Some(Some(source)) => source
                .locate(problems)
                .iter()
                .map(|error| Diagnostic::new(span, error.to_string()))
                .collect::<Vec<_>>(),
            _ => problems
                .map(|problem| Diagnostic::new(span, problem.mistake.to_string()))
                .collect::<Vec<_>>(),
        }
    }

    /// The span of a rule's name, if the rule is written in the invocation.
    fn span_of(&self, items: &[Item], origin: Origin) -> Option<Span> {
        Some(positions(items, Site::Rules(origin.unit))?.span(self.scope.definition(origin).at))
    }
}

/// The span of the path that imports `unit`.
fn file_span(items: &[Item], unit: usize) -> Span {
    match items.get(unit).map(|item| &item.kind) {
        Some(ItemKind::Import(import)) => import.path.span,
        _ => Span::call_site(),
    }
}
