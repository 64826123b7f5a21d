//! Errors and warnings, gathered so that all are reported at once.

use grammar_core::__compiler::Set;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub(crate) span: Span,
    pub(crate) message: String,
}

impl Diagnostic {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            span,
            message: message.into(),
        }
    }

    /// A path to `core` would not resolve in a crate of the 2015 edition, since it has the user's
    /// span.
    pub(crate) fn to_error(&self) -> TokenStream {
        let mut message = proc_macro2::Literal::string(&self.message);
        message.set_span(self.span);
        quote_spanned!(self.span=> compile_error! { #message })
    }

    /// Stable Rust lets a macro warn only by using something deprecated.
    fn to_warning(&self) -> TokenStream {
        let (note, name) = (&self.message, Ident::new("GRAMMAR_WARNING", self.span));
        let usage = quote_spanned!(self.span=> #name);
        quote!(const _: () = { #[deprecated(note = #note)] const #name: () = (); #usage };)
    }
}

impl From<syn::Error> for Diagnostic {
    fn from(error: syn::Error) -> Self {
        Self::new(error.span(), error.to_string())
    }
}

/// Each belongs to an item, by index, whose `#[cfg]` applies to it, or to no item.
#[derive(Default)]
pub(crate) struct Diagnostics {
    errors: Vec<(Option<usize>, Diagnostic)>,
    warnings: Vec<(usize, Diagnostic)>,
    failed: Set<usize>,
}

impl Diagnostics {
    pub(crate) fn error(&mut self, item: Option<usize>, error: Diagnostic) {
        self.failed.extend(item);
        self.errors.push((item, error));
    }

    pub(crate) fn warn(&mut self, item: usize, warning: Diagnostic) {
        self.warnings.push((item, warning));
    }

    #[cfg(feature = "command")]
    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.errors.iter().map(|(_, error)| error)
    }

    #[cfg(feature = "command")]
    pub(crate) fn warnings_of(&self, item: usize) -> impl Iterator<Item = &Diagnostic> {
        let own = self
            .warnings
            .iter()
            .filter(move |(owner, _)| *owner == item);
        own.map(|(_, warning)| warning)
    }

    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub(crate) fn has_failed(&self, item: usize) -> bool {
        self.failed.contains(&item)
    }

    /// Removes an error for `item` to report itself: its own, or else one that `is_movable`.
    pub(crate) fn take(
        &mut self,
        item: usize,
        is_movable: impl Fn(Option<usize>) -> bool,
    ) -> Option<Diagnostic> {
        let own = self
            .errors
            .iter()
            .position(|(owner, _)| *owner == Some(item));
        let index = own.or_else(|| self.errors.iter().position(|(owner, _)| is_movable(*owner)))?;
        Some(self.errors.remove(index).1)
    }

    /// The first error of an item that `is_wanted`.
    pub(crate) fn first_of(&self, is_wanted: impl Fn(usize) -> bool) -> Option<&Diagnostic> {
        self.errors
            .iter()
            .find(|(owner, _)| owner.is_some_and(&is_wanted))
            .map(|(_, error)| error)
    }

    /// `attributes_of` gives an item's `#[cfg]`s.
    pub(crate) fn error_items(&self, attributes_of: impl Fn(usize) -> TokenStream) -> TokenStream {
        let items = self.errors.iter().map(|(item, error)| {
            let (attributes, error) = (item.map(&attributes_of), error.to_error());
            quote!(#attributes #error)
        });
        items.collect()
    }

    /// `attributes_of` gives an item's `#[cfg]`s and lint levels.
    pub(crate) fn warning_items(
        &self,
        attributes_of: impl Fn(usize) -> TokenStream,
    ) -> TokenStream {
        let items = self.warnings.iter().map(|(item, warning)| {
            let (attributes, warning) = (attributes_of(*item), warning.to_warning());
            quote!(#attributes #warning)
        });
        items.collect()
    }
}
