//! Compiling one grammar to all the tables that its attributes and types ask for.

use grammar_core::__compiler::{
    Code, Compiled, Config, Lowered, Obstacle, Refusal, Report, Set, Site, Standalone, ValueType,
    repair_tables, search_tables,
};
use grammar_core::{CompileError, InputKind, Promise, Symbol};
use proc_macro2::Span;
use quote::quote;

use super::built::{Built, BuiltGrammar, Captures, Field, positions};
use super::types::tokens_of;
use crate::diagnostics::Diagnostic;
use crate::parse::items::{GrammarItem, Item};
use crate::parse::tokens::{spelled, unraw, usable};

impl From<Diagnostic> for Vec<Diagnostic> {
    fn from(only: Diagnostic) -> Self {
        vec![only]
    }
}

/// The compilation of the grammar at `index` among the items.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub(super) built: &'a Built,
    pub(super) items: &'a [Item],
    pub(super) index: usize,
    pub(super) item: &'a GrammarItem,
}

impl Job<'_> {
    pub(super) fn run(
        self,
        mut lowered: Lowered,
        report: Report,
    ) -> Result<BuiltGrammar, Vec<Diagnostic>> {
        self.check_token_types(&report)?;
        lowered
            .plan
            .share_stacks(&|one, other| self.is_spelled_alike(one, other));
        let attributes = &self.items[self.index].attributes;
        let config = match attributes.standalone.map(|standalone| standalone.depth) {
            _ if attributes.regular.is_some() => Config::Regular,
            Some(None) => Config::Regular,
            Some(Some(_)) => Config::Stack,
            None => Config::Usual,
        };
        self.check_standalone(&lowered)?;
        let compiled = Compiled::new(&lowered.grammar, config).map_err(|refusal| {
            self.conflicts(&lowered, &refusal)
                .unwrap_or_else(|| vec![self.explain(&lowered, refusal)])
        })?;
        let too_large = |error: CompileError| self.explain(&lowered, Refusal::Other(error));
        let needs_range = |unit: usize, Code(at): Code| {
            positions(self.items, Site::Rules(unit))
                .is_some_and(|positions| positions.blocks[&at].needs_range())
        };
        let value_views = match lowered.plan.result {
            Some(_) => lowered.value_views(&needs_range).map_err(too_large)?,
            None => Vec::new(),
        };
        Ok(BuiltGrammar {
            value_views,
            captures: self.captures(&lowered)?,
            search: attributes
                .search
                .map(|_| search_tables(&lowered.grammar))
                .transpose()
                .map_err(too_large)?,
            repairs: (self.built.recovers(self.index))
                .then(|| repair_tables(&lowered.grammar, &compiled.tables)),
            standalone: attributes
                .standalone
                .map(|_| Standalone::new(&compiled.tables)),
            lowered,
            report,
            compiled,
        })
    }

    /// Types are not resolved yet, so only their spelling can show that two are the same.
    fn is_spelled_alike(self, one: &ValueType, other: &ValueType) -> bool {
        let spelling = |value_type| spelled(tokens_of(self.items, value_type, &quote!(_)));
        spelling(one) == spelling(other)
    }

    /// Refuses a grammar that uses another over a different type of token.
    fn check_token_types(self, report: &Report) -> Result<(), Diagnostic> {
        let differs = |other: &&Item| {
            // Another invocation may have another name for the same type, so rustc must judge.
            other.foreign.is_none()
                && other.grammar().is_some_and(|other| {
                    spelled(other.token.clone()) != spelled(self.item.token.clone())
                })
        };
        let units: Set<usize> = report.reached.iter().map(|origin| origin.unit).collect();
        let other = units
            .iter()
            .filter_map(|&unit| self.items.get(unit))
            .find(differs);
        let Some(other) = other.filter(|_| self.item.input == InputKind::Tokens) else {
            return Ok(());
        };
        let name = &self.items[self.index].name;
        let message = format!(
            "cannot mix input types: `{name}` uses `{}`, which reads another type of token\n\
             help: if it is the same type, spell it the same in both",
            other.name
        );
        Err(Diagnostic::new(name.span(), message))
    }

    /// Refuses what cannot go with `#[standalone]`.
    fn check_standalone(self, lowered: &Lowered) -> Result<(), Diagnostic> {
        let attributes = &self.items[self.index].attributes;
        let Some(standalone) = attributes.standalone else {
            return Ok(());
        };
        let message = if !matches!(self.item.input, InputKind::Text | InputKind::Bytes) {
            "`#[standalone]` is for grammars of text or bytes"
        } else if attributes.search.is_some() || !lowered.captures.is_empty() {
            "`#[standalone]` code only gives verdicts, so it cannot have `#[search]` or \
             `#[captures]`\nhelp: put those on a second grammar, as in `grammar Other = First;`"
        } else if self.built.recovers(self.index) {
            "`#[standalone]` code only gives verdicts, so it cannot have `#[recover]`\n\
             help: put that on a second grammar, as in `grammar Other = First;`"
        } else {
            return Ok(());
        };
        Err(Diagnostic::new(standalone.span, message))
    }

    fn captures(self, lowered: &Lowered) -> Result<Option<Captures>, Diagnostic> {
        if lowered.captures.is_empty() {
            return Ok(None);
        }
        let (view, found) = lowered
            .capture_view()
            .map_err(|error| self.explain(lowered, Refusal::Other(error)))?;
        let written = self
            .built
            .scope
            .settings(self.index)
            .flat_map(|(site, settings)| {
                settings
                    .captures
                    .iter()
                    .flatten()
                    .map(move |capture| (site, capture))
            });
        let mut fields: Vec<Field> = Vec::new();
        for ((site, capture), field) in written.zip(found) {
            let Some(ident) = positions(self.items, site)
                .and_then(|positions| positions.ident(capture.at, &capture.field))
            else {
                continue;
            };
            let refuse = |message: String| Diagnostic::new(ident.span(), message);
            if fields
                .iter()
                .any(|known| unraw(&known.name) == capture.field)
            {
                return Err(refuse(format!(
                    "the field `{ident}` is captured twice\n\
                     help: join rules in one field as `name = one | other`"
                )));
            }
            let Some(name) = usable(ident) else {
                return Err(refuse(format!(
                    "`{ident}` cannot be the name of a field\n\
                     help: give it another, as in `name = {ident}`"
                )));
            };
            let Some(quantity) = field.quantity else {
                return Err(refuse(format!(
                    "no tree has a node for `{ident}`\n\
                     note: rules inside tokens, skips, differences and look-aheads make none"
                )));
            };

            fields.push(Field {
                name,
                quantity,
                codes: field.codes,
            });
        }
        Ok(Some(Captures { view, fields }))
    }

    /// The span of the attribute that makes `promise`.
    fn promise_span(self, promise: Promise) -> Option<Span> {
        self.built
            .scope
            .settings(self.index)
            .find_map(|(site, settings)| {
                let at = if promise == Promise::Linear {
                    settings.linear
                } else {
                    settings.unambiguous
                };
                Some(positions(self.items, site)?.span(at?))
            })
    }

    /// One error for each conflict that breaks `#[unambiguous]`, at its rule.
    fn conflicts(self, lowered: &Lowered, refusal: &Refusal) -> Option<Vec<Diagnostic>> {
        let Refusal::Other(CompileError::BrokenPromise(broken)) = refusal else {
            return None;
        };
        let mut errors = Vec::new();
        for conflict in broken.conflicts() {
            let (site, problem) = conflict.located(&self.built.scope, lowered)?;
            errors.extend(self.built.locate(self.items, site, &[problem]));
        }
        Some(errors).filter(|errors| !errors.is_empty())
    }

    /// Words a `refusal`, and puts it at the rule or the attribute that caused it.
    fn explain(self, lowered: &Lowered, refusal: Refusal) -> Diagnostic {
        let Item {
            name, attributes, ..
        } = &self.items[self.index];
        let span_of = |symbol: Symbol| self.built.span_of(self.items, lowered.origin(symbol)?);
        let attribute = attributes
            .regular
            .or(attributes.standalone.map(|standalone| standalone.span));
        let (span, message) = match refusal {
            Refusal::Other(error @ CompileError::EmptyLanguage(_)) => {
                (span_of(lowered.grammar.start()), error.to_string())
            }
            Refusal::Other(CompileError::BrokenPromise(broken)) => (
                self.promise_span(broken.promise()).or(attribute),
                broken.to_string(),
            ),
            Refusal::Other(error) => (None, error.to_string()),
            Refusal::NotRegular(obstacle) => {
                let (symbol, why) = match obstacle {
                    Obstacle::SelfEmbedding(symbol) => (
                        symbol,
                        "is self-embedding: it can occur inside itself with input on both sides",
                    ),
                    Obstacle::TooLarge(symbol) => (symbol, "needs too large an automaton"),
                };
                let rule = lowered.origin(symbol).map_or(unraw(name), |origin| {
                    self.built.scope.definition(origin).name.clone()
                });
                let (promise, help) = match attributes.regular {
                    Some(_) => (
                        "`#[regular]`",
                        "remove `#[regular]`; the grammar works without it",
                    ),
                    None => (
                        "regular, as `#[standalone]` needs",
                        "give it a stack with `#[standalone(depth = 64)]`",
                    ),
                };
                (
                    span_of(symbol).or(attribute),
                    format!("`{name}` is not {promise}: the rule `{rule}` {why}\nhelp: {help}"),
                )
            }
        };
        Diagnostic::new(span.unwrap_or(name.span()), message)
    }
}
