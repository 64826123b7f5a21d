//! The inherent items of a generated type. Each is one call into the runtime.

use grammar_core::InputKind;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::patterns::Patterns;
use crate::build::BuiltGrammar;

/// How one kind of input is named and handed over.
struct Input {
    parameter: TokenStream,
    source: TokenStream,
    fed: TokenStream,
}

impl Input {
    fn new(emitter: Emitter<'_>) -> Self {
        let (core, token) = (&emitter.invocation.core, &emitter.grammar.token);
        let (input, fed) = match emitter.grammar.input {
            InputKind::Text => (quote!(::core::primitive::str), quote!(Text)),
            InputKind::Bytes => (quote!([::core::primitive::u8]), quote!(Bytes)),
            InputKind::Words => (quote!([&::core::primitive::str]), quote!(Words)),
            _ => (quote!([#token]), quote!(Tokens<Self>)),
        };
        let source = if emitter.grammar.input == InputKind::Tokens {
            quote!(&__rt::TokenSource::<Self, _>::new(input))
        } else {
            quote!(&input)
        };
        Self {
            parameter: quote!(input: &#input),
            source,
            fed: quote!(#core::fed::#fed),
        }
    }
}

fn is_chartless(built: Option<&BuiltGrammar>) -> bool {
    built.is_some_and(|built| built.compiled.tables.is_chartless())
}

pub(super) fn calls(
    emitter: Emitter<'_>,
    built: Option<&BuiltGrammar>,
    patterns: &Patterns,
) -> TokenStream {
    let (core, input) = (&emitter.invocation.core, Input::new(emitter));
    let matches = matches(emitter, &input, built, patterns);
    let Input {
        parameter,
        source,
        fed,
    } = input;
    let is_chartless = is_chartless(built);
    let shared_trees = quote!(&__rt::Shared::Static(&__TREES));
    let trees = [
        (
            "parse",
            quote!(Tree),
            &shared_trees,
            " One parse tree in the grammar's own rules. Fails as `check` does.",
        ),
        (
            "parses",
            quote!(Parses),
            &shared_trees,
            " Every parse tree, lazily. Fails as `check` does.",
        ),
        (
            "count_parses",
            quote!(Count),
            &quote!(&__TREES),
            " The number of parse trees, without listing them. Fails as `check` does.",
        ),
    ];
    let trees = trees.iter().map(|(name, output, tables, doc)| {
        let (plain, with, with_doc) = (format_ident!("{name}"), format_ident!("{name}_with"), format!(" `{name}`, with the limits of `chart`."));
        quote! {
            #[doc = #doc]
            #[inline]
            pub fn #plain(#parameter) -> ::core::result::Result<#core::#output, #core::Error> {
                Self::#with(&mut #core::Chart::new(), input)
            }

            #[doc = #with_doc]
            #[inline]
            pub fn #with(chart: &mut #core::Chart, #parameter) -> ::core::result::Result<#core::#output, #core::Error> {
                __rt::#plain(&__TABLES, #tables, chart, #source)
            }
        }
    });
    quote! {
        #[doc = " The grammar before the pipeline, as plain rules."]
        pub const RULES: #core::Rules = __rt::rules(&__RULES);

        #[doc = " The Chomsky normal form that the recognizer runs."]
        pub const CNF: #core::Rules = __rt::rules(&__CNF);

        #matches

        #[doc = " The verdict, with the place and cause of a refusal. It never panics, so it is the call for untrusted input."]
        #[inline]
        pub fn check(#parameter) -> ::core::result::Result<(), #core::Error> {
            __rt::check::<#is_chartless>(&__TABLES, #source)
        }

        #[doc = " `check`, with the memory and limits of `chart`."]
        #[inline]
        pub fn check_with(chart: &mut #core::Chart, #parameter) -> ::core::result::Result<(), #core::Error> {
            __rt::check_with(&__TABLES, chart, #source)
        }

        #[doc = " Takes input in pieces."]
        #[inline]
        pub fn stream() -> #core::Stream<#fed> {
            Self::stream_with(#core::Limits::new())
        }

        #[doc = " `stream`, with these limits."]
        #[inline]
        pub fn stream_with(limits: #core::Limits) -> #core::Stream<#fed> {
            __rt::stream(__rt::Shared::Static(&__TABLES), #core::Chart::with_limits(limits))
        }

        #(#trees)*
    }
}

fn matches(
    emitter: Emitter<'_>,
    Input {
        parameter, source, ..
    }: &Input,
    built: Option<&BuiltGrammar>,
    patterns: &Patterns,
) -> TokenStream {
    if emitter.item.attributes.regular.is_none() {
        let is_chartless = is_chartless(built);
        return quote! {
            #[doc = " Whether the input is a sentence. Past the default limits it panics, where `check` gives an error."]
            #[inline]
            #[track_caller]
            pub fn matches(#parameter) -> ::core::primitive::bool {
                __rt::matches::<#is_chartless>(&__TABLES, #source)
            }
        };
    }
    let body = match emitter.grammar.input {
        InputKind::Text => quote!(__rt::regular_bytes(&__TABLES, input.as_bytes())),
        InputKind::Bytes => quote!(__rt::regular_bytes(&__TABLES, input)),
        InputKind::Words => quote!(__rt::regular_words(&__TABLES, input)),
        _ => {
            let words = Literal::usize_unsuffixed(built.map_or(1, |built| {
                built.compiled.tables.automaton.state_count().div_ceil(64)
            }));
            let Patterns { token, tests, .. } = patterns;
            quote! {
                let (mut __states, mut __rest) = (__rt::StateSet::<#words>::START, input);
                while let [#token, __after @ ..] = __rest {
                    (__states, __rest) = (__states.step(&__TABLES, &#tests), __after);
                }
                __states.is_match(&__TABLES)
            }
        }
    };
    let constness = patterns.can_be_const.then(|| quote!(const));
    quote! {
        #[doc = " Whether the input is a sentence. It never allocates or panics."]
        #[inline]
        pub #constness fn matches(#parameter) -> ::core::primitive::bool {
            #body
        }
    }
}
