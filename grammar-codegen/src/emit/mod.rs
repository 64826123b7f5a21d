//! The generated code.
//!
//! It names everything by absolute path, and keeps its statics in an unnamed constant, so it needs
//! nothing from the user's scope and adds only the type to it.

mod calls;
mod docs;
mod patterns;
mod tables;

use proc_macro2::TokenStream;
use quote::quote;

use crate::build::{Built, resolved_path};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::parse::{GrammarItem, Invocation, Item, ItemKind};
use patterns::Patterns;

/// What an expansion is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Compiling,
    /// A snapshot, which must not change with the crate's features.
    #[cfg(feature = "source")]
    Reading,
}

pub(crate) struct Expansion {
    /// Errors, and what makes Cargo watch the imported files.
    checks: TokenStream,
    code: TokenStream,
}

impl Expansion {
    pub(crate) fn into_items(self) -> TokenStream {
        let Self { checks, code } = self;
        quote!(#checks #code)
    }

    #[cfg(feature = "source")]
    pub(crate) fn into_source(self) -> TokenStream {
        let checks = self.checks;
        match syn::parse2(self.code).map(|file| prettyplease::unparse(&file)) {
            Ok(source) => quote!({ #checks #source }),
            Err(error) => error.into_compile_error(),
        }
    }
}

pub(crate) fn expansion(
    invocation: &Invocation,
    built: &Built,
    mut diagnostics: Diagnostics,
    purpose: Purpose,
) -> Expansion {
    let items = &invocation.items;
    let errors = errors_in_stubs(items, built, &mut diagnostics);
    let mut checks = diagnostics.error_items(|item| items[item].attributes.conditions.clone());
    let mut code = diagnostics.warning_items(|item| shared_attributes(&items[item]));
    for (index, item) in items
        .iter()
        .enumerate()
        .filter(|&(index, _)| !built.is_duplicate[index])
    {
        match &item.kind {
            ItemKind::Grammar(grammar) => code.extend(
                Emitter {
                    invocation,
                    built,
                    index,
                    item,
                    grammar,
                }
                .emit(errors[index].as_ref(), purpose),
            ),
            ItemKind::Import(import) if built.sources[index].is_some() => {
                let (conditions, path) = (&item.attributes.conditions, import.path.value());
                // A path that is absolute already, or a build without Cargo, has no prefix to add.
                let full = match resolved_path(&import.path) == std::path::Path::new(&path) {
                    true => quote!(#path),
                    false => {
                        quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #path))
                    }
                };
                checks.extend(quote!(#conditions const _: &[::core::primitive::u8] = ::core::include_bytes!(#full);));
            }
            ItemKind::Import(_) => {}
        }
    }
    Expansion { checks, code }
}

/// By item: the error, if any, that a grammar which was not built has in place of its tables.
fn errors_in_stubs(
    items: &[Item],
    built: &Built,
    diagnostics: &mut Diagnostics,
) -> Vec<Option<Diagnostic>> {
    let is_conditional = |item: usize| !items[item].attributes.conditions.is_empty();
    let hidden = diagnostics.first_of(is_conditional).cloned();
    let error = |(index, item): (usize, &Item)| {
        if item.grammar().is_none() || built.grammars[index].is_some() || built.is_duplicate[index]
        {
            None
        } else if hidden.is_some() && !diagnostics.has_failed(index) {
            // Its cause may be configured out, and a stub must never compile.
            hidden.clone()
        } else {
            // rustc does not evaluate a constant that calls `matches` on tables in error.
            item.attributes.regular?;
            diagnostics.take(index, |owner| {
                !is_conditional(index) && !owner.is_some_and(is_conditional)
            })
        }
    };
    items.iter().enumerate().map(error).collect()
}

fn shared_attributes(item: &Item) -> TokenStream {
    let (conditions, lint_levels) = (&item.attributes.conditions, &item.attributes.lint_levels);
    quote!(#conditions #lint_levels)
}

/// One grammar, in its invocation.
#[derive(Clone, Copy)]
struct Emitter<'a> {
    invocation: &'a Invocation,
    built: &'a Built,
    index: usize,
    item: &'a Item,
    grammar: &'a GrammarItem,
}

impl Emitter<'_> {
    /// A grammar with errors still gets its type and calls, so that its uses raise no more.
    fn emit(self, error: Option<&Diagnostic>, purpose: Purpose) -> TokenStream {
        let (core, name, visibility) = (
            &self.invocation.core,
            &self.item.name,
            &self.grammar.visibility,
        );
        let built = self.built.grammars[self.index].as_ref();
        let statics = built.map_or_else(
            || tables::stub(error),
            |built| tables::statics(&built.grammar, &built.compiled, None),
        );
        let docs = docs::lines(self, built, purpose);
        let patterns = Patterns::new(self, built);
        let (calls, matcher) = (calls::calls(self, built, &patterns), patterns.matcher(self));
        let (shared, forwarded) = (
            shared_attributes(self.item),
            &self.item.attributes.forwarded,
        );
        let derives = (!self.item.attributes.has_derive).then(
            || quote!(#[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]),
        );
        quote! {
            #forwarded
            #(#[doc = #docs])*
            #derives
            #shared
            #visibility struct #name;

            #shared
            const _: () = {
                use #core::__private as __rt;
                #statics
                #matcher
                impl #name { #calls }
                // A grammar that only other grammars use is not dead code.
                let _ = #name;
            };
        }
    }
}
