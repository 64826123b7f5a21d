//! The calls that `#[recover]` adds. `value_recovering` is not among them, but in `values`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::emitter::Emitter;

pub(super) fn calls(emitter: Emitter<'_>) -> TokenStream {
    let (core, slice) = (&emitter.invocation.core, emitter.slice());
    let source = emitter.source(&quote!(input));
    let calls = [
        (
            "diagnose",
            quote!(__rt::Vec<#core::Error>),
            TokenStream::new(),
            " Every error in order, each with its repair. There are none exactly when \
             `check` passes.",
        ),
        (
            "parse_recovering",
            quote!(#core::Recovered<#core::Tree>),
            quote!(&__rt::Shared::Static(&__TREES),),
            " The errors of `diagnose`, and a tree in spite of them.",
        ),
    ];
    let calls = calls.iter().map(|(name, output, view, doc)| {
        let (plain, with) = (format_ident!("{name}"), format_ident!("{name}_with"));
        let with_doc = format!(" `{name}`, with the limits of `chart`.");
        quote! {
            #[doc = #doc]
            #[inline]
            #[must_use]
            pub fn #plain(input: &#slice) -> #output {
                Self::#with(&mut #core::Chart::new(), input)
            }

            #[doc = #with_doc]
            #[inline]
            #[must_use]
            pub fn #with(chart: &mut #core::Chart, input: &#slice) -> #output {
                __rt::#plain(&__TABLES, &__REPAIRS, #view chart, &#source)
            }
        }
    });
    calls.collect()
}
