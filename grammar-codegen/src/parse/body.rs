//! A grammar's rules, as `grammar-core` reads them.

use std::sync::Arc;

use grammar_core::__compiler::{Code, Head, Module, Problem, read_expression, read_rules};
use proc_macro2::{Group, Ident, Span, TokenTree};
use quote::ToTokens;

use super::flatten::{Positions, Reading};
use super::tokens::{type_parameter, unraw, with_type_names};
use crate::diagnostics::Diagnostic;

#[derive(Default)]
pub(crate) struct Body {
    pub(crate) module: Option<Arc<Module>>,
    /// Whether it is one expression, as in `grammar Name = expr;`.
    pub(crate) is_unnamed: bool,
    pub(crate) positions: Positions,
}

impl Body {
    /// Reads the `braces` of `grammar Name { … }`.
    pub(crate) fn rules(
        braces: &Group,
        reading: Reading<'_>,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let (mut body, mut problems) = (Self::default(), Vec::new());
        let tokens = body.positions.flatten(braces.stream(), reading, errors);
        let mut module = read_rules(&tokens, &mut problems);
        for rule in module.iter_mut().flat_map(|module| &mut module.rules) {
            rule.head.type_parameters = body.type_parameters(&rule.head);
            // In the generic function for a block, each parameter of the rule is a type parameter
            // of the same name.
            for (at, name) in &rule.head.parameters {
                let name = type_parameter(name).into_token_stream();
                body.positions.types.insert(*at, name);
            }
        }
        body.module = module.map(Arc::new);
        if body.module.is_none() && problems.is_empty() {
            let message = "a grammar needs a rule\n\
                           help: write one as `name = \"text\";`; the first is the start";
            errors.push(Diagnostic::new(braces.span(), message));
        }
        body.finish(problems, errors)
    }

    /// Reads the `trees` after the `=` of `grammar Name = …;`.
    pub(crate) fn expression(
        name: &Ident,
        equals: Span,
        trees: &[TokenTree],
        reading: Reading<'_>,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let (mut body, mut problems) = (
            Self {
                is_unnamed: true,
                ..Self::default()
            },
            Vec::new(),
        );
        body.positions.spans.push(equals);
        let tokens = body
            .positions
            .flatten(trees.iter().cloned().collect(), reading, errors);
        body.module = Some(Arc::new(read_expression(
            unraw(name),
            0,
            &tokens,
            &mut problems,
        )));
        if problems.is_empty() {
            body.positions.spans[0] = name.span();
        }
        body.finish(problems, errors)
    }

    /// Those parameters of a rule that its type names.
    fn type_parameters(&self, head: &Head) -> Vec<String> {
        let mut named = Vec::new();
        if let Some(Code(at)) = head.value_type.filter(|_| !head.parameters.is_empty()) {
            with_type_names(self.positions.types[&at].clone(), |name| {
                named.push(unraw(name));
                None
            });
        }
        let parameters = head.parameters.iter().map(|(_, name)| name.clone());
        parameters.filter(|name| named.contains(name)).collect()
    }

    fn finish(self, mut problems: Vec<Problem>, errors: &mut Vec<Diagnostic>) -> Self {
        Problem::sort(&mut problems);
        errors.extend(
            problems
                .iter()
                .map(|problem| self.positions.diagnostic(problem)),
        );
        self
    }
}
