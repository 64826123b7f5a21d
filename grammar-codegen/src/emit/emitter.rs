//! The grammar that code is being generated for, and what all the parts of that code share.

use grammar_core::__compiler::Site;
use proc_macro2::TokenStream;
use quote::quote;

use crate::build::built::{Built, positions};
use crate::parse::flatten::Positions;
use crate::parse::items::{GrammarItem, Invocation, Item};

/// What an expansion is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Compiling,
    /// A snapshot, which must not change with the crate's features.
    #[cfg(feature = "source")]
    Reading,
}

/// The attributes that go on everything that `item` generates.
pub(super) fn shared_attributes(item: &Item) -> TokenStream {
    let (conditions, lint_levels) = (&item.attributes.conditions, &item.attributes.lint_levels);
    quote!(#conditions #lint_levels)
}

/// A dummy function for each of these `names` of parameters. A parameter cannot have the name of a
/// `static` or a `const` in the user's scope, but it can have that of a function which hides it.
pub(super) fn shadows(names: &[&str]) -> TokenStream {
    let names: Vec<_> = names
        .iter()
        .map(|name| quote::format_ident!("{name}"))
        .collect();
    quote! { #(fn #names() {})* let _ = (#(#names,)*); }
}

/// One grammar, in its invocation.
#[derive(Clone, Copy)]
pub(super) struct Emitter<'a> {
    pub(super) invocation: &'a Invocation,
    pub(super) built: &'a Built,
    pub(super) index: usize,
    pub(super) item: &'a Item,
    pub(super) grammar: &'a GrammarItem,
}

impl<'a> Emitter<'a> {
    /// The spans and the Rust code in the rules of `unit`.
    pub(super) fn positions(self, unit: usize) -> &'a Positions {
        positions(&self.invocation.items, Site::Rules(unit)).unwrap_or(&self.grammar.body.positions)
    }

    /// The type that `?` converts an error to, in a block of `unit`.
    pub(super) fn block_error(self, unit: usize) -> TokenStream {
        let own = self.invocation.items[unit].attributes.error.clone();
        own.unwrap_or_else(|| quote!(__rt::Invalid))
    }

    pub(super) fn recovers(self) -> bool {
        self.built.recovers(self.index)
    }
}
