//! The generated code.
//!
//! It names everything by absolute path, and keeps its statics in an unnamed constant. So it needs
//! nothing from the user's scope, and adds only the type to it. `__rt` is its name for
//! `grammar_core::__private`.

mod calls;
mod captures;
mod docs;
pub(crate) mod emitter;
mod export;
mod import;
mod input;
mod kinds;
mod patterns;
mod recovery;
pub(crate) mod standalone;
pub(crate) mod tables;
mod values;

use emitter::{Emitter, Purpose, shadows, shared_attributes};
use kinds::KindEnum;
use proc_macro2::TokenStream;
use quote::quote;

use crate::build::built::{Built, BuiltGrammar};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::parse::items::{Invocation, Item, ItemKind};

pub(crate) use import::request;

pub(crate) enum Expansion {
    /// A call that brings an imported grammar, and then starts this macro again.
    Request(TokenStream),
    Finished {
        /// Errors, and what makes Cargo watch the imported files.
        checks: TokenStream,
        code: TokenStream,
    },
}

impl Expansion {
    pub(crate) fn into_items(self) -> TokenStream {
        match self {
            Self::Request(call) => call,
            Self::Finished { checks, code } => quote!(#checks #code),
        }
    }

    #[cfg(feature = "source")]
    pub(crate) fn into_source(self) -> TokenStream {
        let Self::Finished { checks, code } = self else {
            return self.into_items();
        };
        match syn::parse2(code).map(|file| prettyplease::unparse(&file)) {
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
        .filter(|&(index, item)| !built.is_duplicate[index] && item.foreign.is_none())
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
            ItemKind::Import(import) if let Some(source) = &built.sources[index] => {
                let (conditions, path) = (&item.attributes.conditions, &import.path);
                let others = source
                    .appended_files()
                    .map(|name| path.beside(name).for_tracking());
                for full in [path.for_tracking()].into_iter().chain(others) {
                    checks.extend(quote! {
                        #conditions
                        const _: &[::core::primitive::u8] = ::core::include_bytes!(#full);
                    });
                }
            }
            ItemKind::Import(_) | ItemKind::GrammarImport(_) => {}
        }
    }
    Expansion::Finished { checks, code }
}

/// A grammar that was not built gets stub tables. This gives, for each item, the error that must
/// stand in place of those, if any.
fn errors_in_stubs(
    items: &[Item],
    built: &Built,
    diagnostics: &mut Diagnostics,
) -> Vec<Option<Diagnostic>> {
    let is_conditional = |item: usize| !items[item].attributes.conditions.is_empty();
    let hidden = diagnostics.first_of(is_conditional).cloned();
    let error = |(index, item): (usize, &Item)| {
        let has_no_stub =
            item.foreign.is_some() || built.is_duplicate[index] || built.is_library(items, index);
        if item.grammar().is_none() || built.grammars[index].is_some() || has_no_stub {
            None
        } else if hidden.is_some() && !diagnostics.has_failed(index) {
            // A `#[cfg]` may remove the error that stopped this grammar, and its stub must still
            // not compile.
            hidden.clone()
        } else {
            // A `const` may call `matches` of a regular grammar. If the error stands in the tables,
            // rustc does not evaluate that constant, and so reports nothing more.
            item.attributes
                .regular
                .filter(|_| item.attributes.standalone.is_none())?;
            diagnostics.take(index, |owner| {
                !is_conditional(index) && !owner.is_some_and(is_conditional)
            })
        }
    };
    items.iter().enumerate().map(error).collect()
}

impl<'a> Emitter<'a> {
    /// All the items for this grammar. One with errors still gets its type and its calls, so that
    /// its uses raise no further errors.
    fn emit(self, error: Option<&Diagnostic>, purpose: Purpose) -> TokenStream {
        let (name, visibility, attributes) = (
            &self.item.name,
            &self.grammar.visibility,
            &self.item.attributes,
        );
        let built = self.built.grammars[self.index].as_ref();
        let (docs, derives) = (docs::lines(self, built, purpose), self.derives());
        let (shared, forwarded) = (shared_attributes(self.item), &attributes.forwarded);
        let (companion, items) = match attributes.standalone {
            _ if self.built.is_library(&self.invocation.items, self.index) => (None, quote!()),
            Some(standalone) => {
                let subject = standalone::Subject {
                    name,
                    visibility,
                    input: self.grammar.input,
                    depth: standalone.depth,
                };
                let (error, items) = (
                    error.map(Diagnostic::to_error),
                    subject.items(built.and_then(|built| built.standalone.as_ref())),
                );
                (Some(subject.error_type()), quote!(#error #items))
            }
            None => (
                built.and_then(|built| Some(captures::definition(self, built.captures.as_ref()?))),
                self.items(built, error),
            ),
        };
        let companion = companion.map(|companion| quote!(#shared #companion));
        let kinds = self.kind_enum(built).map(|kinds| kinds.definition(self));
        let kinds = kinds.map(|definition| quote!(#shared #definition));
        let own_use = attributes
            .is_deprecated
            .then(|| quote!(#[allow(deprecated)]));
        let export = attributes.is_exported.then(|| export::emit(self, purpose));
        quote! {
            #forwarded
            #(#[doc = #docs])*
            #derives
            #shared
            #visibility struct #name;
            #companion
            #kinds
            #shared
            #own_use
            const _: () = {
                #items
                // A grammar that only other grammars use is not dead code.
                let _ = #name;
            };
            #export
        }
    }

    fn kind_enum(self, built: Option<&'a BuiltGrammar>) -> Option<KindEnum<'a>> {
        KindEnum::new(self, built.filter(|built| built.standalone.is_none())?)
    }

    /// The tables and the calls. The user's blocks and patterns stand outside the inner constant,
    /// because the [`shadows`] in there would hide the user's own names.
    fn items(self, built: Option<&'a BuiltGrammar>, error: Option<&Diagnostic>) -> TokenStream {
        let (core, name) = (&self.invocation.core, &self.item.name);
        let statics = built.map_or_else(
            || {
                tables::stub(
                    error,
                    self.item.attributes.search.is_some(),
                    self.recovers(),
                )
            },
            |built| tables::statics(built, self.item.attributes.regular.is_some()),
        );
        let (calls, matcher) = (calls::calls(self, built), patterns::matcher(self, built));
        let values::ValueCode {
            function,
            calls: value_calls,
        } = values::emit(self, built).unwrap_or_default();
        let captures =
            built.and_then(|built| Some(captures::calls(self, built.captures.as_ref()?)));
        let kinds = self.kind_enum(built).map(|kinds| kinds.calls(self));
        let recovery = self.recovers().then(|| recovery::calls(self));
        let shadows = shadows(&["input", "chart", "limits"]);
        quote! {
            use #core::__private as __rt;
            #statics
            #matcher
            #kinds
            #function
            const _: () = {
                #shadows
                impl #name {
                    #calls
                    #value_calls
                    #recovery
                    #captures
                }
            };
        }
    }

    /// Derives `Clone`, `Copy` and `Debug`, except where a `#[cfg_attr]` of the user's derives one.
    /// A plain `#[derive]` replaces them all.
    fn derives(self) -> TokenStream {
        let attributes = &self.item.attributes;
        let conditions = |name: &str| {
            Vec::from_iter(
                attributes
                    .conditional_derives
                    .iter()
                    .filter(|(derived, _)| derived == name)
                    .map(|(_, condition)| condition),
            )
        };
        let (mut always, mut sometimes) = (Vec::new(), TokenStream::new());
        for (name, path) in [
            ("Clone", quote!(::core::clone::Clone)),
            ("Copy", quote!(::core::marker::Copy)),
            ("Debug", quote!(::core::fmt::Debug)),
        ] {
            match &conditions(name)[..] {
                [] => always.push(path),
                conditions => {
                    sometimes.extend(quote!(#[cfg_attr(not(any(#(#conditions),*)), derive(#path))]))
                }
            }
        }
        if attributes.has_derive {
            TokenStream::new()
        } else {
            quote!(#[derive(#(#always),*)] #sometimes)
        }
    }
}
