//! `value`: a loop that runs the actions of a derivation, on one typed stack for each kind of
//! value.

mod actions;
mod tasks;

use actions::Values;
use grammar_core::__compiler::{Plan, ValueType};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::emitter::Emitter;
use super::input::local;
use crate::build::built::BuiltGrammar;

/// The function that has the user's blocks, and the inherent items that call it.
#[derive(Default)]
pub(super) struct ValueCode {
    pub(super) function: TokenStream,
    pub(super) calls: TokenStream,
}

/// The code for `value`, if the start rule is typed.
pub(super) fn emit(emitter: Emitter<'_>, built: Option<&BuiltGrammar>) -> Option<ValueCode> {
    let (lifetimes, slice) = (emitter.grammar.lifetimes(), emitter.value_slice());
    let no_plan = Plan::default();
    let values = Values {
        emitter,
        plan: built.map_or(&no_plan, |built| &built.lowered.plan),
        slice: slice.clone(),
    };
    let (result, body) = match built {
        Some(_) => (
            values.type_of(&values.plan.stacks[values.plan.result?.0].value_type),
            values.body(),
        ),
        None => {
            let start = emitter
                .built
                .scope
                .definition(emitter.built.scope.start(emitter.index)?);
            let written = ValueType::Written {
                unit: emitter.index,
                code: start.head.value_type?,
                arguments: Vec::new(),
            };
            (values.type_of(&written), quote!(::core::unreachable!()))
        }
    };
    let arguments = emitter.arguments();
    let whole = arguments.iter().map(|argument| &argument.tokens);
    let names: Vec<&Ident> = arguments.iter().map(|argument| &argument.name).collect();
    // The public calls have parameters `input` and `chart`, so an argument of either name is
    // renamed there.
    let outer_names: Vec<Ident> = names
        .iter()
        .map(|&name| {
            if name == "input" || name == "chart" {
                format_ident!("{name}_")
            } else {
                name.clone()
            }
        })
        .collect();
    let types: Vec<&TokenStream> = arguments
        .iter()
        .map(|argument| &argument.value_type)
        .collect();
    let (core, chart, input) = (&emitter.invocation.core, local("chart"), local("input"));
    let error = values.error_type();
    let recovery = emitter.recovers().then(|| local("recovery"));
    let (value, result) = (result.clone(), quote!(__rt::Result<#result, #error>));
    let recovery_argument = recovery.iter();
    let unused = built
        .is_none()
        .then(|| quote!(let _ = (#chart, #input, #(#recovery_argument,)* #(&#names),*);));
    let generics = quote!(<#(#lifetimes),*>);
    // Each call has a form with a chart and one without.
    let calls = |name: &str, doc: &str, output: &TokenStream, call: TokenStream| {
        let (plain, with) = (format_ident!("{name}"), format_ident!("{name}_with"));
        let with_doc = format!(" `{name}`, with the memory and limits of `chart`.");
        quote! {
            #[doc = #doc]
            #[inline]
            pub fn #plain #generics(input: &'input #slice, #(#outer_names: #types),*) -> #output {
                Self::#with(&mut #core::Chart::new(), input, #(#outer_names),*)
            }
            #[doc = #with_doc]
            #[inline]
            pub fn #with #generics(
                chart: &mut #core::Chart,
                input: &'input #slice,
                #(#outer_names: #types),*
            ) -> #output {
                #call
            }
        }
    };
    let doc = " The start rule's value, for the tree that `parse` gives. Fails as `check` does, \
               or where a block does.";
    let Some(recovery) = recovery else {
        return Some(ValueCode {
            function: quote! {
                fn __value #generics(
                    #chart: &mut #core::Chart,
                    #input: &'input #slice,
                    #(#whole),*
                ) -> #result {
                    #unused
                    #body
                }
            },
            calls: calls(
                "value",
                doc,
                &result,
                quote!(__value(chart, input, #(#outer_names),*)),
            ),
        });
    };
    let run = quote!(move |#recovery| __value(chart, input, #recovery, #(#outer_names),*));
    let mut all = calls("value", doc, &result, quote!(__rt::Recovery::never(#run)));
    all.extend(calls(
        "value_recovering",
        " The errors of `diagnose` and of the blocks, and a value in spite of them.",
        &quote!(#core::Recovered<#value, #error>),
        quote!(__rt::Recovery::run(&__REPAIRS, #run)),
    ));
    Some(ValueCode {
        function: quote! {
            fn __value #generics(
                #chart: &mut #core::Chart,
                #input: &'input #slice,
                #recovery: &mut __rt::Recovery<#error>,
                #(#whole),*
            ) -> __rt::Result<__rt::Option<#value>, #error> {
                #unused
                #body
            }
        },
        calls: all,
    })
}
