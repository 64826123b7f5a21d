//! A function for each block of an exported grammar, so that its names mean what they meant where
//! it was written.

use grammar_core::__compiler::{Action, Body, Code, Plan, Quantity, Set, ValueType};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::build::signatures;
use crate::build::types::tokens_of;
use crate::emit::emitter::Emitter;
use crate::emit::import::{block_function, slot};
use crate::emit::input::local;
use crate::emit::patterns::use_bindings;
use crate::parse::items::{Borrowed, Numbers};
use crate::parse::tokens::{type_parameter, unraw};

/// The function for the block of one action, which has this `index` in its plan.
#[derive(Clone, Copy)]
struct Function<'a> {
    emitter: Emitter<'a>,
    plan: &'a Plan,
    index: usize,
    action: &'a Action,
    block: Code,
}

/// For each function: its entry in the delivery, and its definition.
pub(super) fn all(
    emitter: Emitter<'_>,
    plans: &[Plan],
    numbers: &Numbers,
) -> Vec<(TokenStream, TokenStream)> {
    let (mut known, mut functions) = (Set::default(), Vec::new());
    for plan in plans {
        for (index, action) in plan.actions.iter().enumerate() {
            let Body::Block(block) = action.body else {
                continue;
            };
            let function = Function {
                emitter,
                plan,
                index,
                action,
                block,
            };
            if let Some((signature, parameters)) = function.signature(numbers)
                && known.insert(signature.clone())
            {
                let borrowed = emitter.borrowed_by(plan, action, block);
                let listed = borrowed
                    .iter()
                    .map(|Borrowed { name, is_moved }| match is_moved {
                        true => quote!(move #name),
                        false => quote!(ref #name),
                    });
                let entry = quote!(#signature (#(#listed)*));
                let name = block_function(functions.len());
                functions.push((entry, function.definition(&name, &parameters, &borrowed)));
            }
        }
    }
    functions
}

impl Function<'_> {
    /// Its signature and its type parameters, unless an importer has to compile the block itself.
    ///
    /// A generic function knows nothing of its types, so `a + b` would not compile in one. Only a
    /// block that names other items is worth that risk.
    fn signature(self, numbers: &Numbers) -> Option<(String, Vec<Ident>)> {
        let generic = signatures::generic(self.action.unit, self.block);
        let types = signatures::types_of(self.plan, self.action);
        if let Some(concrete) = signatures::concrete(&generic, &types, numbers, 0) {
            return Some((concrete, Vec::new()));
        }
        let ValueType::Written { arguments, .. } = types.last()? else {
            return None;
        };
        let positions = self.emitter.positions(self.action.unit);
        let is_itself = |(name, argument): &(String, ValueType)| {
            matches!(argument, ValueType::Written { unit, code, .. }
                if *unit == self.action.unit && positions.ident(code.0, name).is_some())
        };
        let is_unknown = |part: &ValueType| {
            matches!(part, ValueType::Written { unit, code, .. }
                if !numbers.types.contains_key(&(*unit, *code)))
                && arguments.iter().all(|(_, argument)| argument != part)
        };
        let is_generic = arguments.iter().all(is_itself)
            && !types
                .iter()
                .flat_map(ValueType::descendants)
                .any(is_unknown)
            && positions.blocks[&self.block.0].names_items();
        let parameters = arguments.iter().map(|(name, _)| type_parameter(name));
        is_generic.then(|| (generic, parameters.collect()))
    }

    fn definition(self, name: &Ident, parameters: &[Ident], borrowed: &[Borrowed]) -> TokenStream {
        let (emitter, unit) = (self.emitter, self.action.unit);
        let (inputs, value, outcome) = (local("inputs"), local("value"), local("outcome"));
        let (core, slice) = (&emitter.invocation.core, emitter.value_slice());
        let block = emitter.block_code(self.plan, self.action, self.block);

        let (mut patterns, mut types, mut conversions) = (Vec::new(), Vec::new(), Vec::new());
        for (at, label, input) in signatures::labelled(self.action) {
            let Some(variable) = emitter.label(unit, at, label) else {
                continue;
            };
            let value_type = self.plan.type_of(input);
            conversions.extend(self.take_apart(&variable, &value_type));
            types.push(self.type_of(&value_type));
            patterns.push(quote!(#variable));
        }
        if let Some(parameter) = &block.parameter {
            let matched = local("matched");
            types.push(quote!(#core::Match<'input, #slice>));
            patterns.push(quote!(#matched));
            conversions.push(quote!(let #parameter = #matched;));
        }

        let (mut arguments, mut before, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for Borrowed { name, is_moved } in borrowed {
            let mut all = emitter.arguments().iter();
            let Some(argument) = all.find(|argument| unraw(&argument.name) == *name) else {
                continue;
            };
            let (name, value_type) = (&argument.name, &argument.value_type);
            let outer = slot(name);
            if *is_moved {
                arguments.push(quote!(#outer: &mut __rt::Option<#value_type>));
                before.push(
                    quote!(#[allow(unused_mut)] let mut #name = __rt::take_argument(#outer);),
                );
                after.push(quote!(*#outer = __rt::Some(#name);));
            } else {
                arguments.push(quote!(#outer: #value_type));
                before.push(quote!(#[allow(unused_variables)] let #name = #outer;));
            }
        }

        let output = self.action.output.map(|stack| &self.plan.stacks[stack.0]);
        let output = output.map(|stack| self.type_of(&stack.value_type));
        let (error, code) = (emitter.block_error(unit), &block.code);
        let run = block.around(&quote! {
            #outcome = __rt::attempt::<_, #error>(|| {
                let (#(#patterns,)*) = #inputs;
                #(#conversions)*
                #[allow(clippy::diverging_sub_expression)]
                let #value: #output = #code;
                #[allow(unreachable_code)]
                __rt::Ok(#value)
            });
        });
        let lifetimes = emitter.grammar.lifetimes();
        quote! {
            #[inline]
            pub fn #name<#(#lifetimes,)* #(#parameters: 'input),*>(
                #inputs: (#(#types,)*),
                #(#arguments),*
            ) -> __rt::Result<#output, #error> {
                #(#before)*
                let #outcome;
                { #run }
                #(#after)*
                #outcome
            }
        }
    }

    /// The type of a label in the function's signature. What a pattern binds has no type that can
    /// be named, so the importer gives the whole token.
    fn type_of(self, value_type: &ValueType) -> TokenStream {
        let token = self.emitter.grammar.token_in_values();
        match value_type {
            ValueType::Bound => quote!(&'input #token),
            ValueType::Several(Quantity::Many, item) if **item == ValueType::Bound => {
                quote!(__rt::Vec<&'input #token>)
            }
            ValueType::Several(_, item) if **item == ValueType::Bound => {
                quote!(__rt::Option<&'input #token>)
            }
            _ => {
                let items = &self.emitter.invocation.items;
                tokens_of(items, value_type, &self.emitter.value_slice())
            }
        }
    }

    /// If `variable` holds whole tokens, the statement that replaces them with what their patterns
    /// bind.
    fn take_apart(self, variable: &Ident, value_type: &ValueType) -> Option<TokenStream> {
        let is_bound = |part: &ValueType| *part == ValueType::Bound;
        if !value_type.descendants().any(is_bound) {
            return None;
        }
        let earlier = self.plan.actions[..self.index].iter().rev();
        let own = earlier.take_while(|action| !matches!(action.body, Body::Block(_)));
        let arms = own.filter_map(|action| match &action.body {
            Body::Binding { pattern, name } if *name == unraw(variable) => {
                let pattern = &self.emitter.positions(action.unit).patterns[pattern];
                let (tokens, uses) = (&pattern.tokens, use_bindings(pattern));
                let name = pattern.bindings.iter().find(|known| unraw(known) == *name);
                Some(quote!(#tokens => { #uses #name }))
            }
            _ => None,
        });
        let bound = quote!(match #variable { #(#arms)* _ => __rt::changed_its_mind() });
        let all = match value_type {
            ValueType::Several(Quantity::Many, _) => quote! {
                <__rt::Vec<_> as ::core::iter::FromIterator<_>>::from_iter(
                    ::core::iter::Iterator::map(
                        ::core::iter::IntoIterator::into_iter(#variable),
                        |#variable| #bound,
                    ),
                )
            },
            ValueType::Several(..) => quote!(#variable.map(|#variable| #bound)),
            _ => bound,
        };
        Some(quote!(#[allow(unreachable_patterns)] let #variable = #all;))
    }
}
