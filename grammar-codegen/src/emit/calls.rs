//! The inherent items of a generated type. Each is one call into the runtime.

use grammar_core::InputKind;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::emitter::Emitter;
use crate::build::built::BuiltGrammar;

/// Whether the grammar's automaton decides every input, so that the chart need not be linked.
fn is_chartless(built: Option<&BuiltGrammar>) -> bool {
    built.is_some_and(|built| built.compiled.tables.is_chartless())
}

pub(super) fn calls(emitter: Emitter<'_>, built: Option<&BuiltGrammar>) -> TokenStream {
    let (core, slice, fed) = (&emitter.invocation.core, emitter.slice(), emitter.fed());
    let (parameter, source) = (quote!(input: &#slice), emitter.source(&quote!(input)));
    let (source, matches) = (quote!(&#source), matches(emitter, built));
    let search = emitter.item.attributes.search.map(|_| search(emitter));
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
        let (plain, with) = (format_ident!("{name}"), format_ident!("{name}_with"));
        let with_doc = format!(" `{name}`, with the limits of `chart`.");
        let result = quote!(::core::result::Result<#core::#output, #core::Error>);
        quote! {
            #[doc = #doc]
            #[inline]
            pub fn #plain(#parameter) -> #result {
                Self::#with(&mut #core::Chart::new(), input)
            }

            #[doc = #with_doc]
            #[inline]
            pub fn #with(chart: &mut #core::Chart, #parameter) -> #result {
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

        #[doc = " The verdict, with the place and cause of a refusal. It never panics, so it is \
                 the call for untrusted input."]
        #[inline]
        pub fn check(#parameter) -> ::core::result::Result<(), #core::Error> {
            __rt::check::<#is_chartless>(&__TABLES, #source)
        }

        #[doc = " `check`, with the memory and limits of `chart`."]
        #[inline]
        pub fn check_with(
            chart: &mut #core::Chart,
            #parameter
        ) -> ::core::result::Result<(), #core::Error> {
            __rt::check_with(&__TABLES, chart, #source)
        }

        #[doc = " Takes input in pieces."]
        #[inline]
        pub fn stream() -> #core::Stream<#core::fed::#fed> {
            Self::stream_with(#core::Limits::new())
        }

        #[doc = " `stream`, with these limits."]
        #[inline]
        pub fn stream_with(limits: #core::Limits) -> #core::Stream<#core::fed::#fed> {
            __rt::stream(__rt::Shared::Static(&__TABLES), #core::Chart::with_limits(limits))
        }

        #(#trees)*
        #search
    }
}

fn search(emitter: Emitter<'_>) -> TokenStream {
    let (core, slice, source) = (
        &emitter.invocation.core,
        emitter.borrowed_slice(),
        emitter.source(&quote!(input)),
    );
    let found = quote!(#core::Match<'input, #slice>);
    let (one, each) = (
        quote!(__rt::Result<__rt::Option<#found>, #core::Error>),
        quote!(impl ::core::iter::Iterator<Item = __rt::Result<#found, #core::Error>> + 'input),
    );
    let calls = |suffix: &str, parameter: TokenStream, limits: TokenStream| {
        let [prefix, find, find_iter] =
            ["prefix", "find", "find_iter"].map(|name| quote::format_ident!("{name}{suffix}"));
        quote! {
            #[doc = " The longest sentence at the start of the input, which may be empty. The \
                     only errors are limits."]
            #[inline]
            pub fn #prefix<'input>(#parameter input: &'input #slice) -> #one {
                __rt::prefix(&__SEARCH, #limits, input, #source)
            }
            #[doc = " The leftmost sentence that is not empty, and the longest that starts there."]
            #[inline]
            pub fn #find<'input>(#parameter input: &'input #slice) -> #one {
                ::core::iter::Iterator::next(
                    &mut __rt::find_iter(&__SEARCH, #limits, input, #source)
                ).transpose()
            }
            #[doc = " Each match of `find`, going on from the end of the one before."]
            #[inline]
            pub fn #find_iter<'input>(#parameter input: &'input #slice) -> #each {
                __rt::find_iter(&__SEARCH, #limits, input, #source)
            }
        }
    };
    let mut all = calls("", quote!(), quote!(#core::Limits::new()));
    // A user's own `impl` may have these names, so they are there only when asked for.
    if emitter.item.attributes.has_search_limits {
        all.extend(calls(
            "_with",
            quote!(limits: #core::Limits,),
            quote!(limits),
        ));
    }
    all
}

fn matches(emitter: Emitter<'_>, built: Option<&BuiltGrammar>) -> TokenStream {
    let (slice, source) = (emitter.slice(), emitter.source(&quote!(input)));
    let (parameter, source) = (quote!(input: &#slice), quote!(&#source));
    if emitter.item.attributes.regular.is_none() {
        let is_chartless = is_chartless(built);
        let tables = if is_chartless {
            quote!(__AUTOMATON)
        } else {
            quote!(__TABLES)
        };
        return quote! {
            #[doc = " Whether the input is a sentence. Past the default limits it panics, where \
                     `check` gives an error."]
            #[inline]
            #[track_caller]
            pub fn matches(#parameter) -> ::core::primitive::bool {
                __rt::matches::<#is_chartless>(&#tables, #source)
            }
        };
    }
    let body = match emitter.grammar.input {
        InputKind::Text => quote!(__rt::regular_bytes(&__TABLES, input.as_bytes())),
        InputKind::Bytes => quote!(__rt::regular_bytes(&__TABLES, input)),
        InputKind::Words => quote!(__rt::regular_words(&__TABLES, input)),
        // A token grammar's `matches` has the user's patterns in it, so `patterns` emits it.
        _ => return TokenStream::new(),
    };
    quote! {
        #[doc = " Whether the input is a sentence. It never allocates or panics."]
        #[inline]
        pub const fn matches(#parameter) -> ::core::primitive::bool {
            #body
        }
    }
}
