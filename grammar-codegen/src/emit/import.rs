//! The importer's side of `use grammar`: asking for the grammar, and calling its blocks.

use grammar_core::__compiler::{Action, Code, Plan};
use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::emitter::{Emitter, Purpose};
use super::input::local;
use crate::build::built::positions;
use crate::build::signatures;
use crate::diagnostics::Diagnostic;
use crate::parse::code::Argument;
use crate::parse::items::{Borrowed, Foreign, Invocation, Item};
use crate::parse::tokens::{Step, is_mark, rewritten, unraw, usable, walk};

/// If a `use grammar` still lacks its grammar, the call of the exporter's macro that delivers it.
/// `input` has the tokens of the `invocation`.
pub(crate) fn request(
    invocation: &Invocation,
    input: &TokenStream,
    purpose: Purpose,
) -> Option<TokenStream> {
    let (index, import) = invocation.undelivered().next()?;
    let callback = invocation.callback.clone().unwrap_or(match purpose {
        Purpose::Compiling => quote!(::grammar_macros::grammar),
        #[cfg(feature = "source")]
        Purpose::Reading => quote!(::grammar_macros::grammar_source),
    });
    let conditions = &invocation.items[index].attributes.conditions;
    let (path, index) = (&import.path, Literal::usize_unsuffixed(index));
    let predicates = conditions
        .clone()
        .into_iter()
        .filter_map(|tree| match tree {
            TokenTree::Group(attribute) => attribute.stream().into_iter().nth(1),
            _ => None,
        });
    let otherwise = (!conditions.is_empty())
        .then(|| quote!(#[cfg(not(all(#(all #predicates),*)))] #callback! { @#index () #input }));
    Some(quote!(#conditions #path! { [#callback] #index #input } #otherwise))
}

/// How to run one block.
pub(super) struct BlockCode {
    /// The pattern that binds the block's `Match`, if it wants one.
    pub(super) parameter: Option<TokenStream>,
    /// An expression for the block's value, with its labels in scope. It may have a `?`.
    pub(super) code: TokenStream,
    /// The grammar's arguments that are moved into an imported block, and back, through slots.
    moved: Vec<Ident>,
}

/// The `Option` through which the argument `name` is lent to an imported block.
pub(super) fn slot(name: &Ident) -> Ident {
    local(&format!("slot_{}", unraw(name)))
}

impl BlockCode {
    /// Wraps the `statement` that runs the block. Each moved argument goes into its slot before,
    /// and is taken back after.
    pub(super) fn around(&self, statement: &TokenStream) -> TokenStream {
        let (names, slots) = (&self.moved, Vec::from_iter(self.moved.iter().map(slot)));
        quote! {
            #(let mut #slots = __rt::Some(#names);)*
            #statement
            #(#names = __rt::take_argument(&mut #slots);)*
        }
    }
}

impl<'a> Emitter<'a> {
    /// The arguments of `value`. They are the grammar's own, or if it has none, those of the first
    /// grammar of this invocation that it uses and that has any.
    pub(super) fn arguments(self) -> &'a [Argument] {
        let reached = self.built.grammars[self.index].iter();
        let used = reached
            .flat_map(|built| &built.report.reached)
            .filter_map(|origin| self.invocation.items.get(origin.unit))
            .filter(|item| item.foreign.is_none())
            .filter_map(Item::grammar);
        let mut lists = std::iter::once(self.grammar)
            .chain(used)
            .map(|grammar| &grammar.arguments[..]);
        lists.find(|list| !list.is_empty()).unwrap_or_default()
    }

    /// Rebinds the arguments as `mut`, so that [`BlockCode::around`] can put them back after an
    /// imported block has had them.
    pub(super) fn make_arguments_mutable(self) -> TokenStream {
        let has_imports = self
            .invocation
            .items
            .iter()
            .any(|item| item.foreign.is_some());
        let arguments = self.arguments().iter().filter(|_| has_imports);
        let names = arguments.map(|argument| &argument.name);
        quote!(#(#[allow(unused_mut, unused_variables)] let mut #names = #names;)*)
    }

    /// The variable for the label `name` at `at` in `unit`, unless none can have that name.
    pub(super) fn label(self, unit: usize, at: usize, name: &str) -> Option<Ident> {
        usable(self.positions(unit).ident(at, name)?)
    }

    /// The grammar's arguments that the block of `action` uses.
    pub(super) fn borrowed_by(self, plan: &Plan, action: &Action, at: Code) -> Vec<Borrowed> {
        if let Some((_, _, borrowed)) = self.function_for(plan, action, at) {
            return borrowed.to_vec();
        }
        let block = &self.positions(action.unit).blocks[&at.0];
        let is_label = |name: &str| signatures::labelled(action).any(|(_, own, _)| own == name);
        let all = self.arguments().iter().map(|argument| Borrowed {
            name: unraw(&argument.name),
            is_moved: !argument.is_plain_reference(),
        });
        all.filter(|argument| block.mentions(&argument.name) && !is_label(&argument.name))
            .collect()
    }

    /// If the exporter has a function for this imported block: the block's grammar, the function's
    /// number, and the arguments that it uses.
    fn function_for(
        self,
        plan: &Plan,
        action: &Action,
        at: Code,
    ) -> Option<(&'a Foreign, usize, &'a [Borrowed])> {
        let foreign = self.invocation.items[action.unit].foreign.as_ref()?;
        let exporter = &foreign.exporter;
        let (generic, types) = (
            signatures::generic(foreign.index, at),
            signatures::types_of(plan, action),
        );
        let concrete = signatures::concrete(&generic, &types, &exporter.numbers, exporter.first);
        let known = exporter.functions.keys();
        let mut wanted = concrete.into_iter().chain([generic]);
        let number = wanted.find_map(|wanted| known.iter().position(|own| *own == wanted))?;
        Some((foreign, number, &exporter.functions.values()[number]))
    }

    /// The code for the block of `action`: the block itself, or a call of the exporter's function
    /// for it.
    pub(super) fn block_code(self, plan: &Plan, action: &Action, at: Code) -> BlockCode {
        let block = &self.positions(action.unit).blocks[&at.0];
        let Some((foreign, number, borrowed)) = self.function_for(plan, action, at) else {
            let code = match self.invocation.items[action.unit].foreign {
                Some(_) => self.with_own_arguments(block.code.clone(), action),
                None => block.code.clone(),
            };
            return BlockCode {
                parameter: block.parameter.clone(),
                code: self.blaming_use(code, plan, action),
                moved: Vec::new(),
            };
        };
        let parameter = block.parameter.as_ref();
        let parameter = parameter.map(|_| local("matched").into_token_stream());
        let labels = signatures::labelled(action).map(|(at, name, _)| {
            let variable = self.label(action.unit, at, name);
            variable.into_iter().map(|variable| quote!(#variable,))
        });
        let mut given = Vec::from_iter(labels.flatten());
        given.extend(parameter.iter().map(|matched| quote!(#matched,)));

        let (mut arguments, mut moved) = (Vec::new(), Vec::new());
        for Borrowed { name, is_moved } in borrowed {
            let mut own = self.arguments().iter().map(|argument| &argument.name);
            arguments.push(match own.find(|own| unraw(own) == *name) {
                Some(own) if *is_moved => {
                    moved.push(own.clone());
                    let slot = slot(own);
                    quote!(&mut #slot)
                }
                Some(own) => quote!(#own),
                None => self.lacking(name, foreign).to_error(),
            });
        }
        let (path, function) = (&foreign.exporter.path, block_function(number));
        BlockCode {
            parameter,
            code: quote!(<#path>::#function((#(#given)*), #(#arguments),*)?),
            moved,
        }
    }

    /// In a rule with parameters, `code` becomes a macro that is called at the use. rustc then
    /// shows that use with any error in it.
    fn blaming_use(self, code: TokenStream, plan: &Plan, action: &Action) -> TokenStream {
        let index = plan
            .actions
            .iter()
            .position(|own| std::ptr::eq(own, action));
        let span = index.and_then(|index| {
            let &(site, at) = plan.uses.get(&index)?;
            Some(positions(&self.invocation.items, site)?.span(at))
        });
        let is_dollar = |step: Step| step.into_tree().is_some_and(|tree| is_mark(&tree, '$'));
        let Some(span) = span.filter(|_| !walk(code.clone()).any(is_dollar)) else {
            return code;
        };
        let call = quote_spanned!(span=> __rule_with_parameters!());
        quote!({ macro_rules! __rule_with_parameters { () => { #code } } #call })
    }

    /// The error for an `argument` that an imported block uses, but this grammar does not take.
    fn lacking(self, argument: &str, foreign: &Foreign) -> Diagnostic {
        let name = &self.item.name;
        let message = format!(
            "a block of this grammar uses its argument `{argument}`, so `{name}` must take that \
             too\n\
             help: write `grammar {name}({argument}: …)`"
        );
        Diagnostic::new(foreign.exporter.span, message)
    }

    /// Makes names in an imported block that is compiled here refer to this grammar's arguments,
    /// which hygiene would hide from it.
    fn with_own_arguments(self, code: TokenStream, action: &Action) -> TokenStream {
        let is_label = |name: &Ident| signatures::labelled(action).any(|(_, own, _)| name == own);
        let names = self.arguments().iter().map(|argument| &argument.name);
        let names: Vec<&Ident> = names.filter(|name| !is_label(name)).collect();
        rewritten(code, |trees| {
            for tree in trees {
                if let TokenTree::Ident(name) = tree
                    && let Some(own) = names.iter().find(|own| **own == name)
                {
                    name.set_span(name.span().resolved_at(own.span()));
                }
            }
        })
    }
}

pub(super) fn block_function(number: usize) -> Ident {
    format_ident!("__block_{number}")
}
