//! The code of one action: it takes its inputs off their stacks, and pushes its value.

use grammar_core::__compiler::{
    Action, ActionInput, Body, Code, Plan, Quantity, StackId, ValueType,
};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

use crate::build::types::tokens_of;
use crate::emit::emitter::Emitter;
use crate::emit::input::local;
use crate::emit::patterns::use_bindings;
use crate::parse::tokens::unraw;

pub(super) struct Values<'a> {
    pub(super) emitter: Emitter<'a>,
    pub(super) plan: &'a Plan,
    /// The type that the input is a reference to.
    pub(super) slice: TokenStream,
}

impl Values<'_> {
    pub(super) fn type_of(&self, value_type: &ValueType) -> TokenStream {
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
    pub(super) fn error_type(&self) -> TokenStream {
        let core = &self.emitter.invocation.core;
        let own = self.own_error(self.emitter.index);
        own.cloned().unwrap_or_else(|| quote!(#core::Error))
    }

    /// The variable that holds the errors, if the grammar has `#[recover]`.
    pub(super) fn recovery(&self) -> Option<Ident> {
        self.emitter.recovers().then(|| local("recovery"))
    }

    /// The range of the input, as it was given, that the present task covers.
    fn range(&self) -> TokenStream {
        let (openings, task) = (local("openings"), local("task"));
        match self.recovery() {
            Some(recovery) => quote!(#recovery.range(&#openings, #task)),
            None => quote!(#openings.range(#task)),
        }
    }

    /// An expression that pops the top value of a stack.
    pub(super) fn take_one(&self, id: StackId) -> TokenStream {
        let stack = stack_name(id);
        if self.plan.stacks[id.0].is_timed {
            quote!(#stack.take())
        } else {
            quote!(__rt::take(&mut #stack))
        }
    }

    /// An expression for the value of one `input` of an action, which it takes off its stack.
    fn take(&self, input: &ActionInput) -> TokenStream {
        let (text, openings, range) = (local("input"), local("openings"), self.range());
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
    pub(super) fn action(&self, action: &Action) -> TokenStream {
        let (input, openings, range) = (local("input"), local("openings"), self.range());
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
    pub(super) fn make_room(&self, action: &Action) -> Option<TokenStream> {
        let stack = stack_name(action.output?);
        Some(if self.plan.stacks[action.output?.0].is_timed {
            quote!(#stack.make_room();)
        } else {
            quote!(__rt::make_room(&mut #stack);)
        })
    }

    /// The statement that pushes the value of `action`, if anything uses that value.
    fn push(&self, action: &Action) -> Option<TokenStream> {
        let (value, openings) = (local("value"), local("openings"));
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
        let (source, error, range) = (local("source"), local("error"), self.range());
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

pub(super) fn stack_name(StackId(index): StackId) -> Ident {
    local(&format!("stack_{index}"))
}
