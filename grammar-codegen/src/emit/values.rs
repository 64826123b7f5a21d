//! `value`: a loop that runs the actions of a derivation, on one typed stack for each kind of
//! value.

use grammar_core::__compiler::{
    Action, ActionInput, Body, Code, Plan, Quantity, StackId, ValueType,
};
use grammar_core::__private::Task;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use super::input::local;
use super::patterns::use_bindings;
use crate::build::BuiltGrammar;
use crate::build::types::tokens_of;
use crate::parse::tokens::unraw;

/// The function that has the user's blocks, and the inherent items that call it.
#[derive(Default)]
pub(super) struct ValueCode {
    pub(super) function: TokenStream,
    pub(super) calls: TokenStream,
}

struct Values<'a> {
    emitter: Emitter<'a>,
    plan: &'a Plan,
    /// What the input is a reference to.
    slice: TokenStream,
}

/// Nothing, unless the start rule is typed.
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
    // A name such as `input` would clash with ours.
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
    let result = quote!(__rt::Result<#result, #error>);
    let unused = built
        .is_none()
        .then(|| quote!(let _ = (#chart, #input, #(&#names),*);));
    Some(ValueCode {
        function: quote! {
            fn __value<#(#lifetimes),*>(#chart: &mut #core::Chart, #input: &'input #slice, #(#whole),*) -> #result {
                #unused
                #body
            }
        },
        calls: quote! {
            #[doc = " The start rule's value, for the tree that `parse` gives. Fails as `check` does, or where a block does."]
            #[inline]
            pub fn value<#(#lifetimes),*>(input: &'input #slice, #(#outer_names: #types),*) -> #result {
                __value(&mut #core::Chart::new(), input, #(#outer_names),*)
            }
            #[doc = " `value`, with the memory and limits of `chart`."]
            #[inline]
            pub fn value_with<#(#lifetimes),*>(
                chart: &mut #core::Chart,
                input: &'input #slice,
                #(#outer_names: #types),*
            ) -> #result {
                __value(chart, input, #(#outer_names),*)
            }
        },
    })
}

fn stack_name(StackId(index): StackId) -> Ident {
    local(&format!("stack_{index}"))
}

impl Values<'_> {
    fn type_of(&self, value_type: &ValueType) -> TokenStream {
        tokens_of(&self.emitter.invocation.items, value_type, &self.slice)
    }

    /// The type in the `#[error]` of `unit`.
    fn own_error(&self, unit: usize) -> Option<&TokenStream> {
        self.emitter.invocation.items[unit]
            .attributes
            .error
            .as_ref()
    }

    /// What `value` fails with.
    fn error_type(&self) -> TokenStream {
        let core = &self.emitter.invocation.core;
        let own = self.own_error(self.emitter.index);
        own.cloned().unwrap_or_else(|| quote!(#core::Error))
    }

    fn body(&self) -> TokenStream {
        let [chart, input, source, script, openings, task] =
            ["chart", "input", "source", "script", "openings", "task"].map(local);
        let [batches, batch] = ["batches", "batch"].map(local);
        let stacks = self.plan.stacks.iter().enumerate().map(|(index, stack)| {
            let (name, value_type) = (stack_name(StackId(index)), self.type_of(&stack.value_type));
            if stack.is_abandoned {
                TokenStream::new()
            } else if stack.is_timed {
                quote!(let mut #name = __rt::Timed::<#value_type>::new();)
            } else {
                quote!(let mut #name = __rt::Vec::<#value_type>::new();)
            }
        });
        let arms = self.plan.actions.iter().enumerate().map(|(index, action)| {
            let (number, code) = (
                Literal::u32_unsuffixed(Task::FIRST_ACTION + index as u32),
                self.action(action),
            );
            let room = self.make_room(action);
            quote!(#number => { #room #code })
        });
        let (reader, result) = (
            self.emitter.source(&input.to_token_stream()),
            self.plan.result.map(|stack| self.take_one(stack)),
        );
        let insides = self.insides();
        let arguments = self.emitter.make_arguments_mutable();
        quote! {
            #arguments
            let #source = #reader;
            let mut #script = __rt::Script::new(&__TABLES, &__VALUES_0, #chart, &#source)? #insides;
            let (mut #batches, mut #openings) = #script.tasks(&#source);
            #(#stacks)*
            while let __rt::Some(#batch) = #batches.next_batch() {
                for #task in #batch {
                    match #task.number() {
                        0 => #openings.open(#task),
                        #(#arms)*
                        _ => {}
                    }
                    #openings.finish(#task);
                }
            }
            #script.finish(#chart);
            __rt::Ok(#result)
        }
    }

    /// The call that adds the actions inside tokens, if there are any.
    fn insides(&self) -> Option<TokenStream> {
        let inside = |(number, action): (usize, &Action)| {
            let Body::Inner(index) = action.body else {
                return None;
            };
            let (number, view) = (
                Literal::usize_unsuffixed(number),
                format_ident!("__VALUES_{}", index + 1),
            );
            Some(quote!((#number, &#view)))
        };
        let insides: Vec<TokenStream> = self
            .plan
            .actions
            .iter()
            .enumerate()
            .filter_map(inside)
            .collect();
        let [chart, source] = ["chart", "source"].map(local);
        (!insides.is_empty())
            .then(|| quote!(.with_insides(&[#(#insides),*], &__TABLES, #chart, &#source)?))
    }

    fn take_one(&self, id: StackId) -> TokenStream {
        let stack = stack_name(id);
        if self.plan.stacks[id.0].is_timed {
            quote!(#stack.take())
        } else {
            quote!(__rt::take(&mut #stack))
        }
    }

    fn take(&self, input: &ActionInput) -> TokenStream {
        let [text, openings, task] = ["input", "openings", "task"].map(local);
        let Some(id) = input.stack else {
            return quote!(&#text[#openings.range(#task)]);
        };
        let stack = stack_name(id);
        if let ValueType::Count(items) = self.plan.stacks[id.0].value_type {
            let (items, count) = (stack_name(items), self.take_one(id));
            return quote!(#items.take_last(#count));
        }
        match input.quantity {
            Quantity::One => self.take_one(id),
            Quantity::Optional => quote!(#stack.take_optional(&#openings)),
            Quantity::Many => quote!(#stack.take_many(&#openings)),
        }
    }

    fn action(&self, action: &Action) -> TokenStream {
        let [input, openings, task] = ["input", "openings", "task"].map(local);
        let output = action.output.map(|stack| &self.plan.stacks[stack.0]);
        let value_type = output.map_or(quote!(_), |stack| self.type_of(&stack.value_type));
        let made = match &action.body {
            Body::Inner(_) | Body::Nothing => return TokenStream::new(),
            Body::Count => {
                let stack = action.inputs[0].stack.map(stack_name);
                quote!(#stack.count(&#openings))
            }
            Body::Pass => action.inputs.iter().map(|input| self.take(input)).collect(),
            Body::Tuple => {
                let members = action.inputs.iter().map(|input| self.take(input));
                quote!((#(#members),*))
            }
            Body::Text => quote!(&#input[#openings.range(#task)]),
            Body::Block(Code(at)) => return self.block(action, *at, &value_type),
            Body::Binding { pattern, name } => {
                let pattern = &self.emitter.positions(action.unit).patterns[pattern];
                let (tokens, uses) = (&pattern.tokens, use_bindings(pattern));
                let name = pattern.bindings.iter().find(|known| unraw(known) == *name);
                quote! {
                    match &#input[#openings.range(#task).start] {
                        #tokens => { #uses #name }
                        _ => __rt::changed_its_mind()
                    }
                }
            }
        };
        // A value of the wrong type is then blamed on the type that was written.
        let written = value_type
            .clone()
            .into_iter()
            .next()
            .map_or(Span::call_site(), |first| first.span());
        let (value, blamed) = (
            local("value"),
            Ident::new("__value", Span::mixed_site().located_at(written)),
        );
        let push = self.push(action);
        quote! { let #value = #made; let #value: #value_type = #blamed; #push }
    }

    fn make_room(&self, action: &Action) -> Option<TokenStream> {
        let stack = stack_name(action.output?);
        Some(if self.plan.stacks[action.output?.0].is_timed {
            quote!(#stack.make_room();)
        } else {
            quote!(__rt::make_room(&mut #stack);)
        })
    }

    /// Puts the value where it belongs, if anywhere.
    fn push(&self, action: &Action) -> Option<TokenStream> {
        let [value, openings] = ["value", "openings"].map(local);
        let (stack, is_timed) = (
            stack_name(action.output?),
            self.plan.stacks[action.output?.0].is_timed,
        );
        Some(if is_timed {
            quote!(#stack.put(&#openings, #value);)
        } else {
            quote!(__rt::put(&mut #stack, #value);)
        })
    }

    /// The block runs in a closure, so that `?` ends only the block.
    fn block(&self, action: &Action, at: usize, value_type: &TokenStream) -> TokenStream {
        let [input, openings, task, value, outcome, error] =
            ["input", "openings", "task", "value", "outcome", "error"].map(local);
        // Values of one type are on one stack, with the last on top.
        let inputs = action.inputs.iter().rev().map(|input| {
            let label = input.label.as_ref();
            let label = label.and_then(|(at, name)| self.emitter.label(action.unit, *at, name));
            let (name, taken) = (label.unwrap_or(value.clone()), self.take(input));
            quote!(let #name = #taken;)
        });
        let block = self.emitter.block_code(self.plan, action, Code(at));
        let (code, parameter) = (&block.code, block.parameter.iter());

        let (push, failure) = (self.push(action), self.failure(action.unit));
        let error_type = self.emitter.block_error(action.unit);
        let run = block.around(&quote! {
            let #outcome = __rt::attempt::<_, #error_type>(|| {
                #(#inputs)*
                #(let #parameter = __rt::matched(#input, #openings.range(#task));)*
                #[allow(clippy::diverging_sub_expression)]
                let #value: #value_type = #code;
                #[allow(unreachable_code)]
                {
                    #push
                    __rt::Ok(())
                }
            });
        });
        quote! {
            #run
            if let __rt::Err(#error) = #outcome {
                return __rt::Err(#failure);
            }
        }
    }

    /// Makes this grammar's error of the `error` that a block in `unit` has failed with.
    fn failure(&self, unit: usize) -> TokenStream {
        let [source, openings, task, error] = ["source", "openings", "task", "error"].map(local);
        let invalid = |error: TokenStream| quote!(__rt::invalid(&__TABLES, &#source, #openings.range(#task), #error));
        let converted = |error: TokenStream| quote!(::core::convert::From::from(#error));
        let error = error.into_token_stream();
        match [unit, self.emitter.index].map(|unit| self.own_error(unit).is_some()) {
            [false, false] => invalid(error),
            [false, true] => converted(invalid(error)),
            [true, false] => invalid(converted(error)),
            [true, true] => converted(error),
        }
    }
}
