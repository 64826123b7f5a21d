//! What is compiled from one invocation, and where its mistakes are shown.

use grammar_core::__compiler::{
    Compiled, Lowered, Origin, Plan, Problem, Quantity, Report, Scope, Set, Site, SourceText,
    Standalone,
};
use grammar_core::__private::{ParseTables, RepairTables, Search};
use proc_macro2::{Ident, Span};

use crate::diagnostics::Diagnostic;
use crate::parse::flatten::Positions;
use crate::parse::items::{Item, ItemKind};

/// The tables of one grammar. Each optional part is there only if an attribute asks for it.
pub(crate) struct BuiltGrammar {
    pub(crate) lowered: Lowered,
    pub(crate) report: Report,
    pub(crate) compiled: Compiled,
    /// The tables that `value` parses with. There are none unless the start rule is typed.
    pub(crate) value_views: Vec<ParseTables>,
    pub(crate) captures: Option<Captures>,
    pub(crate) search: Option<Search>,
    pub(crate) repairs: Option<RepairTables>,
    pub(crate) standalone: Option<Standalone>,
}

pub(crate) struct Captures {
    pub(crate) view: ParseTables,
    pub(crate) fields: Vec<Field>,
}

/// A field of the struct that `captures` fills.
pub(crate) struct Field {
    pub(crate) name: Ident,
    pub(crate) quantity: Quantity,
    /// The codes that the parser's events have for the rules of this field.
    pub(crate) codes: Vec<u32>,
}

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

    /// Gives each of the `problems` in `site` a span. One in a file gets the span of the import's
    /// path.
    pub(super) fn locate(
        &self,
        items: &[Item],
        site: Site,
        problems: &[Problem],
    ) -> Vec<Diagnostic> {
        let problems = problems.iter();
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
    pub(super) fn span_of(&self, items: &[Item], origin: Origin) -> Option<Span> {
        Some(positions(items, Site::Rules(origin.unit))?.span(self.scope.definition(origin).at))
    }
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

/// The spans and the Rust code at the positions in `site`. A file has none.
pub(crate) fn positions(items: &[Item], site: Site) -> Option<&Positions> {
    match site {
        Site::Rules(unit) | Site::Instance(unit, _) => {
            Some(&items.get(unit)?.grammar()?.body.positions)
        }
        Site::Attributes(unit) => Some(&items.get(unit)?.attributes.positions),
    }
}

/// The span of the path that imports `unit`.
pub(super) fn file_span(items: &[Item], unit: usize) -> Span {
    match items.get(unit).map(|item| &item.kind) {
        Some(ItemKind::Import(import)) => import.path.span,
        _ => Span::call_site(),
    }
}
