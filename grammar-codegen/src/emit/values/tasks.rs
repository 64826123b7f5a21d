//! The body of `__value`: it parses the input, and loops over the actions of the derivation.

use grammar_core::__compiler::{Action, Body, StackId};
use grammar_core::__private::Task;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::actions::{Values, stack_name};
use crate::emit::input::local;

/// The number that the events of the action with this index carry.
fn number_of(index: usize) -> Literal {
    Literal::u32_unsuffixed(Task::FIRST_ACTION + index as u32)
}

impl Values<'_> {
    /// The body of `__value`, which parses the input and then runs each action in turn.
    pub(super) fn body(&self) -> TokenStream {
        let [chart, input, source, script, openings, task] =
            ["chart", "input", "source", "script", "openings", "task"].map(local);
        let (batches, batch) = (local("batches"), local("batch"));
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
        let (source, parsed) = (local("source"), local("parsed"));
        self.recovery()
            .map_or(quote!(&#source), |_| quote!(#parsed))
    }

    /// The arm of the loop's `match` that runs the action with this `index`.
    fn arm(&self, index: usize) -> TokenStream {
        let (openings, task) = (local("openings"), local("task"));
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
        let (openings, task) = (local("openings"), local("task"));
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
}
