//! From parsed items to compiled grammars, with everything that can be wrong on the way.

mod examples;
mod units;
mod warnings;

use std::collections::{BTreeSet, HashSet};

use grammar_core::__private::{
    Compiled, Config, Lowered, Obstacle, Origin, Problem, Refusal, Scope, SourceText, lower,
};
use grammar_core::{CompileError, Grammar, InputKind};
use proc_macro2::Span;

use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::parse::tokens::spelled;
use crate::parse::{GrammarItem, Invocation, Item, ItemKind};
pub(crate) use units::resolved_path;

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

pub(crate) struct BuiltGrammar {
    pub(crate) lowered: Lowered,
    pub(crate) grammar: Grammar,
    pub(crate) compiled: Compiled,
}

pub(crate) fn all(invocation: &Invocation, diagnostics: &mut Diagnostics) -> Built {
    let items = &invocation.items[..];
    let mut built = units::read(items, diagnostics);
    let mut reported = HashSet::new();
    for (index, item) in items.iter().enumerate() {
        let start = built
            .scope
            .start(index)
            .filter(|_| !built.is_duplicate[index]);
        let grammar = item.grammar().zip(start).and_then(|(grammar, start)| {
            let mut lowered = lower(&built.scope, start, grammar.input);
            let conditions = item.attributes.conditions.to_string();
            let mut fresh: Vec<_> = lowered
                .errors
                .iter()
                .filter(|&error| reported.insert((error.clone(), conditions.clone())))
                .collect();
            fresh.sort_by_key(|(unit, problem)| (*unit, problem.at));
            for group in fresh.chunk_by(|one, next| one.0 == next.0) {
                let errors =
                    built.locate(items, group[0].0, group.iter().map(|(_, problem)| problem));
                errors
                    .into_iter()
                    .for_each(|error| diagnostics.error(Some(index), error));
            }
            let is_sound = lowered.reached.iter().all(|origin| {
                !diagnostics.has_failed(origin.unit)
                    || built.grammars.get(origin.unit).is_some_and(Option::is_some)
            });
            let plain = lowered.grammar.take().filter(|_| is_sound)?;
            let compiled = built.compile(items, index, grammar, lowered, plain);
            compiled
                .map_err(|error| diagnostics.error(Some(index), error))
                .ok()
        });
        if let Some(grammar) = &grammar {
            examples::failures(&item.attributes.examples, &grammar.compiled)
                .for_each(|error| diagnostics.error(Some(index), error));
        }
        built.grammars.push(grammar);
    }
    if !diagnostics.has_errors() {
        warnings::report(items, &built, diagnostics);
    }
    built
}

impl Built {
    /// A problem in a file is put on the path that imports it.
    fn locate<'a>(
        &self,
        items: &[Item],
        unit: usize,
        problems: impl Iterator<Item = &'a Problem>,
    ) -> Vec<Diagnostic> {
        match (
            items.get(unit).map(|item| &item.kind),
            self.sources.get(unit),
        ) {
            (Some(ItemKind::Grammar(grammar)), _) => problems
                .map(|problem| grammar.body.diagnostic(problem))
                .collect(),
            (Some(ItemKind::Import(import)), Some(Some(source))) => source
                .locate(problems)
                .iter()
                .map(|error| Diagnostic::new(import.path.span(), error.to_string()))
                .collect(),
            _ => problems
                .map(|problem| Diagnostic::new(Span::call_site(), &problem.message))
                .collect(),
        }
    }

    /// A rule's name, if it is written in the invocation.
    fn span_of(&self, items: &[Item], origin: Origin) -> Option<Span> {
        Some(
            items
                .get(origin.unit)?
                .grammar()?
                .body
                .span(self.scope.definition(origin).at),
        )
    }

    fn compile(
        &self,
        items: &[Item],
        index: usize,
        item: &GrammarItem,
        lowered: Lowered,
        grammar: Grammar,
    ) -> Result<BuiltGrammar, Diagnostic> {
        let (name, regular) = (&items[index].name, items[index].attributes.regular);

        let differs = |other: &&Item| {
            other
                .grammar()
                .is_some_and(|other| spelled(other.token.clone()) != spelled(item.token.clone()))
        };
        let units: BTreeSet<usize> = lowered.reached.iter().map(|origin| origin.unit).collect();
        if let Some(other) = units
            .iter()
            .filter_map(|&unit| items.get(unit))
            .filter(|_| item.input == InputKind::Tokens)
            .find(differs)
        {
            let message = format!(
                "cannot mix input types: `{name}` uses `{}`, which reads another type of token\nhelp: if it is the same type, spell it the same in both",
                other.name
            );
            return Err(Diagnostic::new(name.span(), message));
        }
        let config = regular.map_or(Config::Usual, |_| Config::Regular);
        let compiled = Compiled::new(&grammar, config);
        let (culprit, message) = match compiled {
            Ok(compiled) => {
                return Ok(BuiltGrammar {
                    lowered,
                    grammar,
                    compiled,
                });
            }
            Err(Refusal::Other(error @ CompileError::EmptyLanguage(_))) => {
                (grammar.start(), error.to_string())
            }
            Err(Refusal::Other(error)) => {
                return Err(Diagnostic::new(name.span(), error.to_string()));
            }
            Err(Refusal::NotRegular(obstacle)) => {
                let (symbol, why) = match obstacle {
                    Obstacle::SelfEmbedding(symbol) => (
                        symbol,
                        "is self-embedding: it can occur inside itself with input on both sides",
                    ),
                    Obstacle::TooLarge(symbol) => (symbol, "needs too large an automaton"),
                };
                let rule = &self.scope.definition(lowered.origin(symbol)).name;
                (
                    symbol,
                    format!(
                        "`{name}` is not `#[regular]`: the rule `{rule}` {why}\nhelp: remove `#[regular]`; the grammar works without it"
                    ),
                )
            }
        };
        let span = self
            .span_of(items, lowered.origin(culprit))
            .or(regular)
            .unwrap_or(name.span());
        Err(Diagnostic::new(span, message))
    }
}
