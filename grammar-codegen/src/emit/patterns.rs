//! Testing a token against every pattern of its grammar.

use std::collections::BTreeMap;

use grammar_core::InputKind;
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote;

use super::Emitter;
use crate::build::BuiltGrammar;
use crate::parse::tokens::{Step, is_word, walk};

pub(super) struct Patterns {
    /// The variable that holds a reference to the token.
    pub(super) token: Ident,
    /// An array of whether it matches each pattern, in the order of their values.
    pub(super) tests: TokenStream,
    count: usize,
    /// Rust cannot yet compare strings in a `const fn`, and a guard may call anything.
    pub(super) can_be_const: bool,
}

impl Patterns {
    pub(super) fn new(emitter: Emitter<'_>, built: Option<&BuiltGrammar>) -> Self {
        let token = Ident::new("token", Span::mixed_site());
        let mut by_text: BTreeMap<&str, TokenStream> = BTreeMap::new();
        let bodies = emitter
            .invocation
            .items
            .iter()
            .filter_map(|item| item.grammar())
            .map(|grammar| &grammar.body);
        for (text, pattern) in bodies
            .chain([&emitter.grammar.body])
            .flat_map(|body| &body.patterns)
        {
            let (tokens, matches, differs) =
                (&pattern.tokens, !pattern.is_negated, pattern.is_negated);
            by_text.insert(
                text,
                quote!(match #token { #tokens => #matches, _ => #differs }),
            );
        }
        for derived in built
            .iter()
            .flat_map(|built| &built.lowered.derived_patterns)
        {
            let conditions = derived.conditions.iter().map(|(text, matches)| {
                let test = by_text.get(&**text);
                quote!(#test == #matches)
            });
            by_text.insert(&derived.text, quote!((true #(&& #conditions)*)));
        }
        let texts: Vec<&str> = match built {
            Some(built) if emitter.grammar.input == InputKind::Tokens => built
                .compiled
                .tables
                .alphabet
                .vocabulary
                .names
                .iter()
                .collect(),
            _ => emitter
                .grammar
                .body
                .patterns
                .keys()
                .map(String::as_str)
                .collect(),
        };
        let tests = texts.iter().map(|text| &by_text[text]);
        let tests = quote!([#(#tests),*]);
        let can_be_const = !walk(tests.clone()).any(|step| match step {
            Step::Tree(TokenTree::Literal(literal)) => literal.to_string().starts_with(['"', 'r']),
            Step::Tree(tree) => is_word(&tree, "if"),
            Step::Close(_) => false,
        });
        Self {
            token,
            tests,
            count: texts.len(),
            can_be_const,
        }
    }

    /// How the runtime reads the tokens, if the grammar has any.
    pub(super) fn matcher(&self, emitter: Emitter<'_>) -> Option<TokenStream> {
        let (Self { token, tests, .. }, count) = (self, Literal::usize_unsuffixed(self.count));
        let (name, token_type, each) = (
            &emitter.item.name,
            &emitter.grammar.token,
            Ident::new("each", Span::mixed_site()),
        );
        (emitter.grammar.input == InputKind::Tokens).then(|| {
            quote! {
                impl __rt::Patterns<#token_type> for #name {
                    const COUNT: ::core::primitive::usize = #count;

                    #[inline]
                    fn test(#token: &#token_type, #each: impl ::core::ops::FnOnce(&[::core::primitive::bool])) {
                        #each(&#tests);
                    }
                }
            }
        })
    }
}
