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
    /// The type that the input is a reference to.
    slice: TokenStream,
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

/// The number that the events of the action with this index carry.
fn number_of(index: usize) -> Literal {
    Literal::u32_unsuffixed(Task::FIRST_ACTION + index as u32)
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

    /// The body of `__value`, which parses the input and then runs each action in turn.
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
        let is_fallback = |index: usize| self.plan.fallbacks.iter().any(|one| one.action == index);
        // Without `#[recover]` a fallback never runs, but its arm still has its type checked.
        let arms = (0..self.plan.actions.len())
            .filter(|&index| !(self.emitter.recovers() && is_fallback(index)))
            .map(|index| self.arm(index));
        let (reader, result) = (
            self.emitter.source(&input.to_token_stream()),
            self.plan.result.map(|stack| self.take_one(stack)),
        );
        let recovery = self.recovery();
        let script_of = self.script();
        let (skipping, falling_back) = recovery
            .as_ref()
            .map(|recovery| self.failure_handling(recovery))
            .unzip();
        let result = match recovery {
            Some(recovery) => {
                quote!(if #recovery.has_failed() { __rt::None } else { __rt::Some(#result) })
            }
            None => quote!(#result),
        };
        let parsed = self.parsed();
        let arguments = self.emitter.make_arguments_mutable();
        quote! {
            #arguments
            let #source = #reader;
            #script_of
            let (mut #batches, mut #openings) = #script.tasks(#parsed);
            #(#stacks)*
            while let __rt::Some(#batch) = #batches.next_batch() {
                for #task in #batch {
                    match #task.number() {
                        0 => #openings.open(#task),
                        #skipping
                        #(#arms)*
                        _ => {}
                    }
                    #falling_back
                    #openings.finish(#task);
                }
            }
            #script.finish(#chart);
            __rt::Ok(#result)
        }
    }

    /// The statements that parse the input, or under `#[recover]` its repair.
    fn script(&self) -> TokenStream {
        let [chart, source, script, repaired, parsed] =
            ["chart", "source", "script", "repaired", "parsed"].map(local);
        let insides = self.insides();
        let Some(recovery) = self.recovery() else {
            return quote! {
                let mut #script =
                    __rt::Script::new(&__TABLES, &__VALUES_0, #chart, &#source)? #insides;
            };
        };
        quote! {
            let mut #repaired = __rt::None;
            let (#script, #parsed) =
                #recovery.script(&__TABLES, &__VALUES_0, #chart, &#source, &mut #repaired)?;
            let mut #script = #script #insides;
        }
    }

    /// The input that was parsed, which under `#[recover]` may be the repaired one.
    fn parsed(&self) -> TokenStream {
        let [source, parsed] = ["source", "parsed"].map(local);
        self.recovery()
            .map_or(quote!(&#source), |_| quote!(#parsed))
    }

    /// The variable that holds the errors, if the grammar has `#[recover]`.
    fn recovery(&self) -> Option<Ident> {
        self.emitter.recovers().then(|| local("recovery"))
    }

    /// The range of the input, as it was given, that the present task covers.
    fn range(&self) -> TokenStream {
        let [openings, task] = ["openings", "task"].map(local);
        match self.recovery() {
            Some(recovery) => quote!(#recovery.range(&#openings, #task)),
            None => quote!(#openings.range(#task)),
        }
    }

    /// The arm of the loop's `match` that runs the action with this `index`.
    fn arm(&self, index: usize) -> TokenStream {
        let [openings, task] = ["openings", "task"].map(local);
        let (number, action) = (number_of(index), &self.plan.actions[index]);
        let (room, code) = (self.make_room(action), self.action(action));
        let guard = self.recovery().filter(|_| self.reads_text(action));
        let guard = guard.map(|recovery| quote!(if #recovery.has_text(&#openings, #task)));
        quote!(#number #guard => { #room #code })
    }

    /// Whether `action` makes its value of the input's text. A block that has labels too is taken
    /// to want its `Match` only for the place.
    fn reads_text(&self, action: &Action) -> bool {
        match action.body {
            Body::Text | Body::Binding { .. } => true,
            Body::Block(at) if action.inputs.is_empty() => {
                self.emitter.positions(action.unit).blocks[&at.0]
                    .parameter
                    .is_some()
            }
            _ => action.inputs.iter().any(|input| input.stack.is_none()),
        }
    }

    /// The code for going on after a failure: an arm that passes actions over, and the statements
    /// that end the failure with a fallback.
    fn failure_handling(&self, recovery: &Ident) -> (TokenStream, TokenStream) {
        let [openings, task] = ["openings", "task"].map(local);
        let stacks = self.plan.stacks.iter().enumerate();
        let in_use = stacks.filter(|(_, stack)| !stack.is_abandoned);
        let stacks: Vec<Ident> = in_use
            .map(|(index, _)| stack_name(StackId(index)))
            .collect();
        let fallbacks = self
            .plan
            .fallbacks
            .iter()
            .filter(|one| !one.ends.is_empty());
        let statements = fallbacks.map(|fallback| {
            let ends = fallback.ends.iter().copied().map(number_of);
            let action = &self.plan.actions[fallback.action];
            let (room, code) = (self.make_room(action), self.action(action));
            quote! {
                if #recovery.has_failed()
                    && [#(#ends),*].contains(&#task.number())
                    && #recovery.falls_back(&#openings)
                {
                    #(#stacks.drop_many(&#openings);)*
                    #room
                    #code
                }
            }
        });
        (
            quote!(_ if #recovery.has_failed() => {}),
            statements.collect(),
        )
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
        let (chart, parsed) = (local("chart"), self.parsed());
        (!insides.is_empty())
            .then(|| quote!(.with_insides(&[#(#insides),*], &__TABLES, #chart, #parsed)?))
    }

    /// An expression that pops the top value of a stack.
    fn take_one(&self, id: StackId) -> TokenStream {
        let stack = stack_name(id);
        if self.plan.stacks[id.0].is_timed {
            quote!(#stack.take())
        } else {
            quote!(__rt::take(&mut #stack))
        }
    }

    /// An expression for the value of one `input` of an action, which it takes off its stack.
    fn take(&self, input: &ActionInput) -> TokenStream {
        let ([text, openings], range) = (["input", "openings"].map(local), self.range());
        let Some(id) = input.stack else {
            return quote!(&#text[#range]);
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

    /// The statements that compute the value of `action`, and push it.
    fn action(&self, action: &Action) -> TokenStream {
        let ([input, openings], range) = (["input", "openings"].map(local), self.range());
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
            Body::Text => quote!(&#input[#range]),
            Body::Block(Code(at)) => return self.block(action, *at, &value_type),
            Body::Binding { pattern, name } => {
                let pattern = &self.emitter.positions(action.unit).patterns[pattern];
                let (tokens, uses) = (&pattern.tokens, use_bindings(pattern));
                let name = pattern.bindings.iter().find(|known| unraw(known) == *name);
                quote! {
                    match &#input[#range.start] {
                        #tokens => { #uses #name }
                        _ => __rt::changed_its_mind()
                    }
                }
            }
        };
        // The value gets the span of the type that the user wrote, so that rustc shows a mismatch
        // there.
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

    /// The statement that reserves room for the value of `action` on its stack.
    fn make_room(&self, action: &Action) -> Option<TokenStream> {
        let stack = stack_name(action.output?);
        Some(if self.plan.stacks[action.output?.0].is_timed {
            quote!(#stack.make_room();)
        } else {
            quote!(__rt::make_room(&mut #stack);)
        })
    }

    /// The statement that pushes the value of `action`, if anything uses that value.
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

    /// The statements that run the user's block `at` a position. It runs in a closure, so that `?`
    /// ends only the block.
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
        let (error_type, range) = (self.emitter.block_error(action.unit), self.range());
        let failure = match self.recovery() {
            Some(recovery) => {
                quote!(let #error = #failure; #recovery.fail(&#openings, #task, #error)?;)
            }
            None => quote!(return __rt::Err(#failure);),
        };
        let run = block.around(&quote! {
            let #outcome = __rt::attempt::<_, #error_type>(|| {
                #(#inputs)*
                #(let #parameter = __rt::matched(#input, #range);)*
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
                #failure
            }
        }
    }

    /// An expression that converts the `error` of a block in `unit` to this grammar's error type.
    fn failure(&self, unit: usize) -> TokenStream {
        let ([source, error], range) = (["source", "error"].map(local), self.range());
        let invalid =
            |error: TokenStream| quote!(__rt::invalid(&__TABLES, &#source, #range, #error));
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
