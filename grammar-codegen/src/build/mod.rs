//! From parsed items to compiled grammars, with everything that can be wrong on the way.

mod compile;
mod examples;
pub(crate) mod types;
mod units;
mod warnings;

pub(crate) use compile::{BuiltGrammar, Captures};
use grammar_core::__compiler::{
    Located, Origin, Problem, Scope, Set, Site, SourceText, check_rules, lower,
};
use proc_macro2::Span;

use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::parse::flatten::Positions;
use crate::parse::{Invocation, Item, ItemKind};

/// An item's index is also its unit's.
pub(crate) struct Built {
    pub(crate) scope: Scope,
    /// By item: the text of an import that could be read.
    pub(crate) sources: Vec<Option<SourceText>>,
    /// By item: a grammar without errors.
    pub(crate) grammars: Vec<Option<BuiltGrammar>>,
    /// By item: whether an earlier one has its name.
    pub(crate) is_duplicate: Vec<bool>,
}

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
    }
    if !diagnostics.has_errors() {
        warnings::report(items, &built, diagnostics);
    }
    built
}

/// What the positions in `site` stand for, unless it is a file.
pub(crate) fn positions(items: &[Item], site: Site) -> Option<&Positions> {
    match site {
        Site::Rules(unit) | Site::Instance(unit, _) => {
            Some(&items.get(unit)?.grammar()?.body.positions)
        }
        Site::Attributes(unit) => Some(&items.get(unit)?.attributes.positions),
    }
}

impl Built {
    /// Whether the item at `index` only has rules with parameters, for other grammars to use. Then
    /// it has no start, and so no language.
    pub(crate) fn is_library(&self, items: &[Item], index: usize) -> bool {
        let has_parameters = |start| !self.scope.definition(start).head.parameters.is_empty();
        items.len() > 1 && self.scope.start(index).is_some_and(has_parameters)
    }

    /// `reported` has the problems so far, each with the `#[cfg]`s that it was reported under.
    fn grammar(
        &self,
        items: &[Item],
        index: usize,
        reported: &mut Set<(Located, String)>,
        diagnostics: &mut Diagnostics,
    ) -> Option<BuiltGrammar> {
        let item = items[index]
            .grammar()
            .filter(|_| !self.is_duplicate[index])?;
        let start = self.scope.start(index)?;
        let (lowered, report) = if self.is_library(items, index) {
            (None, check_rules(&self.scope, start, item.input))
        } else {
            lower(&self.scope, start, item.input)
        };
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
        job.run(lowered.filter(|_| is_sound)?, report)
            .map_err(|error| diagnostics.error(Some(index), error))
            .ok()
    }

    /// A problem in a file is put on the path that imports it.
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

    /// A rule's name, if it is written in the invocation.
    fn span_of(&self, items: &[Item], origin: Origin) -> Option<Span> {
        Some(positions(items, Site::Rules(origin.unit))?.span(self.scope.definition(origin).at))
    }
}

fn file_span(items: &[Item], unit: usize) -> Span {
    match items.get(unit).map(|item| &item.kind) {
        Some(ItemKind::Import(import)) => import.path.span,
        _ => Span::call_site(),
    }
}
