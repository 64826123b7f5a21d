//! Testing a token against every pattern of its grammar.

use grammar_core::__compiler::Map;
use grammar_core::InputKind;
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

use super::emitter::Emitter;
use super::input::local;
use crate::build::built::BuiltGrammar;
use crate::parse::code::Pattern;
use crate::parse::flatten::Positions;
use crate::parse::tokens::{Step, is_word, walk};

impl<'a> Emitter<'a> {
    /// The positions of all the grammars. This grammar's come again at the end, so that its own
    /// copy of a pattern wins over an equal one.
    fn all_positions(self) -> impl Iterator<Item = &'a Positions> {
        let grammars = self
            .invocation
            .items
            .iter()
            .filter_map(|item| item.grammar());
        grammars
            .chain([self.grammar])
            .map(|grammar| &grammar.body.positions)
    }
}

/// Statements that use the names that `pattern` binds. Only a block may need them, and rustc would
/// otherwise call them unused.
pub(super) fn use_bindings(pattern: &Pattern) -> TokenStream {
    let names = &pattern.bindings;
    quote!(#(let _ = &#names;)*)
}

/// For each pattern in the order of their values, an expression that says whether the token matches
/// it.
fn tests(emitter: Emitter<'_>, built: Option<&BuiltGrammar>) -> Vec<TokenStream> {
    let token = local("token");
    let has_blocks = emitter
        .all_positions()
        .any(|positions| !positions.blocks.is_empty());
    let mut by_text: Map<&str, TokenStream> = Map::default();
    for (text, pattern) in emitter
        .all_positions()
        .flat_map(|positions| positions.patterns.iter())
    {
        let (tokens, matches, differs) = (&pattern.tokens, !pattern.is_negated, pattern.is_negated);
        let uses = use_bindings(pattern);
        let verdict = if has_blocks && !uses.is_empty() {
            quote!({ #uses #matches })
        } else {
            quote!(#matches)
        };
        by_text.insert(
            text,
            quote!(match #token { #tokens => #verdict, _ => #differs }),
        );
    }
    by_text.entry("_").or_insert(quote!(true));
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
        Some(built) => built
            .compiled
            .tables
            .alphabet
            .vocabulary
            .names
            .iter()
            .collect::<Vec<_>>(),
        None => emitter
            .grammar
            .body
            .positions
            .patterns
            .keys()
            .iter()
            .map(String::as_str)
            .collect::<Vec<_>>(),
    };
    texts.iter().map(|text| by_text[text].clone()).collect()
}

/// For a token grammar, the `impl` through which the runtime tests a token against each pattern.
pub(super) fn matcher(emitter: Emitter<'_>, built: Option<&BuiltGrammar>) -> Option<TokenStream> {
    let tests = (emitter.grammar.input == InputKind::Tokens).then(|| tests(emitter, built))?;
    let (count, tests) = (
        Literal::usize_unsuffixed(tests.len()),
        quote!([#(#tests),*]),
    );
    let (name, token_type, token, each) = (
        &emitter.item.name,
        &emitter.grammar.token,
        local("token"),
        local("each"),
    );
    let regular = emitter
        .item
        .attributes
        .regular
        .map(|_| regular_matches(emitter, built, &tests));
    Some(quote! {
        impl __rt::Patterns<#token_type> for #name {
            const COUNT: ::core::primitive::usize = #count;
            #[inline]
            fn test(
                #token: &#token_type,
                #each: impl ::core::ops::FnOnce(&[::core::primitive::bool])
            ) {
                #each(&#tests);
            }
        }
        #regular
    })
}

/// The `matches` of a `#[regular]` token grammar.
fn regular_matches(
    emitter: Emitter<'_>,
    built: Option<&BuiltGrammar>,
    tests: &TokenStream,
) -> TokenStream {
    // Rust cannot yet compare strings in a `const fn`, and a guard may call anything.
    let is_runtime = |step: Step| match step {
        Step::Tree(TokenTree::Literal(literal)) => literal.to_string().starts_with(['"', 'r']),
        Step::Tree(tree) => is_word(&tree, "if"),
        Step::Close(_) => false,
    };
    let constness = (!walk(tests.clone()).any(is_runtime)).then(|| quote!(const));
    let words = Literal::usize_unsuffixed(built.map_or(1, |built| {
        built.compiled.tables.automaton.state_count().div_ceil(64)
    }));
    let (name, slice) = (&emitter.item.name, emitter.slice());
    let [input, token, states, after] = ["input", "token", "states", "after"].map(local);
    quote! {
        impl #name {
            #[doc = " Whether the input is a sentence. It never allocates or panics."]
            #[inline]
            pub #constness fn matches(mut #input: &#slice) -> ::core::primitive::bool {
                let mut #states = __rt::StateSet::<#words>::START;
                while let [#token, #after @ ..] = #input {
                    (#states, #input) = (#states.step(&__TABLES, &#tests), #after);
                }
                #states.is_match(&__TABLES)
            }
        }
    }
}
