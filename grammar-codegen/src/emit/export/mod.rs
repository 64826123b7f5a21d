//! `#[export]`: the macro that delivers a grammar to its importers, and the hidden items through
//! which they reach its Rust code. `parse::exported` reads what this writes.

mod functions;

use std::sync::atomic::{AtomicUsize, Ordering};

use grammar_core::__compiler::Set;
use proc_macro2::{Delimiter, Group, Literal, Punct, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::emitter::{Emitter, Purpose, shared_attributes};
use super::input::local;
use crate::build::built::Export;
use crate::parse::exported::type_trait;
use crate::parse::items::{ERROR_TYPE, ItemKind, Numbers};
use crate::parse::tokens::{is_mark, is_word, rewritten, spelled, type_parameter, unraw};

/// Numbers the exported macros. One that other crates can call lives in the root of its crate, so
/// its name must be unique there, whatever module its grammar is in.
static EXPORTS_SO_FAR: AtomicUsize = AtomicUsize::new(0);

pub(super) fn emit(emitter: Emitter<'_>, purpose: Purpose) -> TokenStream {
    let (item, visibility) = (emitter.item, &emitter.grammar.visibility);
    let (name, conditions) = (&item.name, &item.attributes.conditions);
    // A grammar with errors delivers nothing, so its importers report no more.
    let (delivery, hidden) = match &emitter.built.exports[emitter.index] {
        Some(export) => parts(emitter, export),
        None => Default::default(),
    };
    let serial = match purpose {
        Purpose::Compiling => EXPORTS_SO_FAR.fetch_add(1, Ordering::Relaxed),
        #[cfg(feature = "source")]
        Purpose::Reading => 0,
    };
    let own_name = format_ident!("__grammar_{}_{serial}", unraw(name));
    let to_other_crates = (spelled(visibility.clone()) == "pub").then(|| quote!(#[macro_export]));
    quote! {
        #conditions
        #[doc(hidden)]
        #[allow(non_local_definitions, unused_macros, clippy::crate_in_macro_def)]
        #to_other_crates
        macro_rules! #own_name {
            ([$($callback:tt)*] $index:tt $($rest:tt)*) => {
                $($callback)*! { @$index { #delivery } $($rest)* }
            };
        }
        #conditions
        #[doc(hidden)]
        #[allow(unused_imports, clippy::useless_attribute)]
        #visibility use #own_name as #name;
        #hidden
    }
}

/// The delivery, and the hidden items.
fn parts(emitter: Emitter<'_>, export: &Export) -> (TokenStream, TokenStream) {
    let (invocation, name) = (emitter.invocation, &emitter.item.name);
    let numbers = Numbers::of(&invocation.items);
    let functions = functions::all(emitter, &export.plans, &numbers);
    let (listed, defined): (TokenStream, TokenStream) = functions.into_iter().unzip();

    let own_items = invocation
        .items
        .iter()
        .filter(|item| item.foreign.is_none());
    let items = own_items.map(|item| &item.tokens);
    let (index, deliveries) = (
        Literal::usize_unsuffixed(emitter.index),
        &invocation.deliveries,
    );
    let tokens = for_macro_rules(quote!(#deliveries #(#items)*));
    let files = files(emitter, export);
    let in_use = export.units.iter().copied().map(Literal::usize_unsuffixed);
    let delivery = quote!(#index [#(#in_use)*] [#listed] [#files] { #tokens });

    let (types, patterns) = (
        types(emitter, export, &numbers),
        patterns(emitter, export, &numbers),
    );
    let (core, shared) = (&invocation.core, shared_attributes(emitter.item));
    let own_use = emitter.item.attributes.is_deprecated;
    let own_use = own_use.then(|| quote!(#[allow(deprecated)]));
    let hidden = (!types.is_empty() || !patterns.is_empty()).then(|| {
        quote! {
            #shared
            #own_use
            #[allow(dead_code, non_camel_case_types)]
            const _: () = {
                use #core::__private as __rt;
                #types
                #[doc(hidden)]
                impl #name { #defined #patterns }
            };
        }
    });
    (delivery, hidden.unwrap_or_default())
}

/// Makes the `items` fit for the body of a `macro_rules!`. Each `$`, which would start a variable
/// there, is replaced. In blocks, `crate` becomes `$crate`, so that their paths lead back here when
/// an importer compiles them.
fn for_macro_rules(items: TokenStream) -> TokenStream {
    let without_dollars = rewritten(items, |trees| {
        for tree in trees.iter_mut().filter(|tree| is_mark(tree, '$')) {
            *tree = Punct::new('#', Spacing::Alone).into();
        }
    });
    let with_own_crate = |trees: &mut [TokenTree]| {
        for index in 1..trees.len() {
            if is_word(&trees[index - 1], "crate") && is_mark(&trees[index], ':') {
                trees[index - 1] = Group::new(Delimiter::None, quote!($crate)).into();
            }
        }
    };
    rewritten(without_dollars, |trees| {
        for index in 1..trees.len() {
            if let TokenTree::Group(block) = &trees[index]
                && block.delimiter() == Delimiter::Brace
                && (is_mark(&trees[index - 1], '>') || is_mark(&trees[index - 1], '|'))
            {
                let stream = rewritten(block.stream(), with_own_crate);
                let mut edited = Group::new(Delimiter::Brace, stream);
                edited.set_span(block.span());
                trees[index] = edited.into();
            }
        }
    })
}

/// The bytes of each file that the grammar uses. They go with it, so that an importer reads nothing
/// from the exporter's folder.
fn files(emitter: Emitter<'_>, export: &Export) -> TokenStream {
    let file = |&unit: &usize| {
        let item = emitter.invocation.items.get(unit)?;
        let source = emitter.built.sources[unit].as_ref()?;
        let ItemKind::Import(import) = &item.kind else {
            return None;
        };
        let mut bytes = std::fs::read(import.path.resolved()).ok()?;
        // The ANTLR reader also takes a grammar, and those that it names, as one text.
        for name in source.appended_files() {
            let other = std::fs::read(import.path.beside(name).resolved()).ok()?;
            bytes.push(b'\n');
            bytes.extend(other.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&other));
        }
        let (unit, bytes) = (
            Literal::usize_unsuffixed(unit),
            Literal::byte_string(&bytes),
        );
        Some(quote!(#unit #bytes))
    };
    let is_own = |unit: &&usize| {
        let item = emitter.invocation.items.get(**unit);
        item.is_some_and(|item| item.foreign.is_none())
    };
    export
        .units
        .iter()
        .filter(is_own)
        .filter_map(file)
        .collect()
}

/// An associated type for each type that an importer may have to name.
fn types(emitter: Emitter<'_>, export: &Export, numbers: &Numbers) -> TokenStream {
    let (name, lifetimes) = (&emitter.item.name, emitter.grammar.lifetimes());
    let used: Set<_> = (export.rules.iter())
        .map(|&origin| {
            (
                origin.unit,
                emitter.built.scope.definition(origin).head.value_type,
            )
        })
        .collect();
    let (mut defined, mut items) = (Set::default(), TokenStream::new());
    for &unit in export.units.iter() {
        let all = emitter.invocation.items.get(unit).map(|item| item.types());
        for (code, tokens, parameters) in all.into_iter().flatten() {
            let number = numbers.types[&(unit, code)];
            let is_used = code == ERROR_TYPE || used.contains(&(unit, Some(code)));
            if is_used && defined.insert(number) {
                let owner = type_trait(number, &lifetimes, &parameters);
                let parameters = parameters.iter().map(|name| type_parameter(name));
                items.extend(quote! {
                    #[doc(hidden)]
                    impl<#(#lifetimes,)* #(#parameters),*> #owner for #name {
                        type Type = #tokens;
                    }
                });
            }
        }
    }
    items
}

/// A function for each pattern of a token grammar.
fn patterns(emitter: Emitter<'_>, export: &Export, numbers: &Numbers) -> TokenStream {
    let (token, token_type) = (local("token"), &emitter.grammar.token);
    let items = export.units.iter();
    let grammars = items.filter_map(|&unit| emitter.invocation.items.get(unit)?.grammar());
    let (mut defined, mut functions) = (Set::default(), TokenStream::new());
    for (text, pattern) in grammars.flat_map(|grammar| grammar.body.positions.patterns.iter()) {
        if defined.insert(text) {
            let (name, tokens) = (numbers.pattern_function(text), &pattern.tokens);
            functions.extend(quote! {
                #[inline]
                #[allow(unused_variables, unreachable_patterns)]
                pub fn #name(#token: &#token_type) -> ::core::primitive::bool {
                    match #token { #tokens => true, _ => false }
                }
            });
        }
    }
    functions
}
