//! `captures`, and the struct that it fills.

use grammar_core::__compiler::Quantity;
use grammar_core::InputKind;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::emitter::Emitter;
use super::input::local;
use crate::build::built::Captures;
use crate::parse::tokens::unraw;

fn type_name(emitter: Emitter<'_>) -> Ident {
    format_ident!(
        "{}Captures",
        unraw(&emitter.item.name),
        span = emitter.item.name.span()
    )
}

pub(super) fn definition(emitter: Emitter<'_>, captures: &Captures) -> TokenStream {
    let (core, visibility, name, slice) = (
        &emitter.invocation.core,
        &emitter.grammar.visibility,
        type_name(emitter),
        emitter.borrowed_slice(),
    );
    let fields = captures.fields.iter().map(|field| {
        let (name, doc) = (
            &field.name,
            format!(" What `{}` matched.", unraw(&field.name)),
        );
        let field_type = match field.quantity {
            Quantity::One => quote!(&'input #slice),
            Quantity::Optional => quote!(::core::option::Option<&'input #slice>),
            Quantity::Many => quote!(#core::__private::Vec<&'input #slice>),
        };
        quote!(#[doc = #doc] pub #name: #field_type)
    });
    let doc = format!(
        " The parts of the input that `{}::captures` finds.",
        unraw(&emitter.item.name)
    );
    // Fields are named after rules, whose spelling a standard may have chosen.
    let has_capitals = captures
        .fields
        .iter()
        .any(|field| unraw(&field.name).contains(char::is_uppercase));
    let allow = has_capitals.then(|| quote!(#[allow(non_snake_case)]));
    // The user's tokens need not be `Eq`.
    let eq = (emitter.grammar.input != InputKind::Tokens).then(|| quote!(::core::cmp::Eq));
    quote! {
        #[doc = #doc]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq, #eq)]
        #allow
        #visibility struct #name<'input> {
            #(#fields),*
        }
    }
}

pub(super) fn calls(emitter: Emitter<'_>, captures: &Captures) -> TokenStream {
    let (core, name, slice, source) = (
        &emitter.invocation.core,
        type_name(emitter),
        emitter.borrowed_slice(),
        emitter.source(&quote!(input)),
    );
    let (found, code, range) = (local("found"), local("code"), local("range"));
    let (mut blanks, mut stores) = (Vec::new(), Vec::new());
    for field in &captures.fields {
        let (field_name, codes) = (
            &field.name,
            field.codes.iter().copied().map(Literal::u32_unsuffixed),
        );
        let text = quote!(&input[#range.start..#range.end]);
        let (blank, store) = match field.quantity {
            Quantity::One => (quote!(&input[..0]), quote!(#found.#field_name = #text)),
            Quantity::Optional => (
                quote!(__rt::None),
                quote!(#found.#field_name = __rt::Some(#text)),
            ),
            Quantity::Many => (
                quote!(__rt::Vec::new()),
                quote!(#found.#field_name.push(#text)),
            ),
        };
        blanks.push(quote!(#field_name: #blank));
        stores.push(quote!(if #(#code == #codes)||* { #store; }));
    }
    let in_order = (captures.fields.iter()).any(|field| field.quantity == Quantity::Many);
    let result = quote!(__rt::Result<#name<'input>, #core::Error>);
    quote! {
        #[doc = " The text of the captured rules, in the tree that `parse` gives. Fails as \
                 `check` does."]
        #[inline]
        pub fn captures<'input>(input: &'input #slice) -> #result {
            Self::captures_with(&mut #core::Chart::new(), input)
        }
        #[doc = " `captures`, with the memory and limits of `chart`."]
        #[inline]
        pub fn captures_with<'input>(chart: &mut #core::Chart, input: &'input #slice) -> #result {
            let mut #found = #name { #(#blanks),* };
            __rt::captures::<#in_order>(
                &__TABLES, &__CAPTURES, chart, &#source, |#code, #range| { #(#stores)* }
            )?;
            __rt::Ok(#found)
        }
    }
}
