//! How each kind of input is named and handed to the runtime.

use grammar_core::InputKind;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::emitter::Emitter;
use crate::parse::tokens::with_lifetimes;

/// A variable that the user's code cannot see. Hygiene does not keep a `static` or `const` of the
/// same name from breaking it, so it has underscores too.
pub(super) fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

/// The type that an input of this kind is a reference to, such as `str`.
pub(super) fn slice_of(
    kind: InputKind,
    token: &TokenStream,
    lifetime: &TokenStream,
) -> TokenStream {
    match kind {
        InputKind::Text => quote!(::core::primitive::str),
        InputKind::Bytes => quote!([::core::primitive::u8]),
        InputKind::Words => quote!([&#lifetime ::core::primitive::str]),
        _ => quote!([#token]),
    }
}

impl Emitter<'_> {
    /// The type that the input is a reference to, with its lifetimes elided.
    pub(super) fn slice(self) -> TokenStream {
        slice_of(self.grammar.input, &self.grammar.token, &quote!())
    }

    /// The type that the input is a reference to, with `'input` for each of its lifetimes.
    pub(super) fn borrowed_slice(self) -> TokenStream {
        slice_of(
            self.grammar.input,
            &with_lifetimes(self.grammar.token.clone(), |name| {
                Ident::new("input", name.span())
            }),
            &quote!('input),
        )
    }

    /// The type that the input is a reference to, for the functions that build values. Named
    /// lifetimes stay, and the others are `'input`.
    pub(super) fn value_slice(self) -> TokenStream {
        let token = self.grammar.token_in_values();
        slice_of(self.grammar.input, &token, &quote!('input))
    }

    /// The runtime's `Source` for the variable `input`.
    pub(super) fn source(self, input: &TokenStream) -> TokenStream {
        let name = &self.item.name;
        match self.grammar.input {
            InputKind::Tokens => quote!(__rt::TokenSource::<#name, _>::new(#input)),
            _ => input.clone(),
        }
    }

    /// The type in `grammar_core::fed` that says what this grammar's stream takes.
    pub(super) fn fed(self) -> TokenStream {
        match self.grammar.input {
            InputKind::Text => quote!(Text),
            InputKind::Bytes => quote!(Bytes),
            InputKind::Words => quote!(Words),
            _ => quote!(Tokens<Self>),
        }
    }
}
