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

    /// A call of `compile_error!`. It has no path, because one to `core` would get the user's span,
    /// and would then not resolve in a crate of the 2015 edition.
    pub(crate) fn to_error(&self) -> TokenStream {
        let mut message = proc_macro2::Literal::string(&self.message);
        message.set_span(self.span);
        quote_spanned!(self.span=> compile_error! { #message })
    }

    /// A use of a deprecated constant, which is the only way for a macro to warn on stable Rust.
    fn to_warning(&self) -> TokenStream {
        let (note, name) = (&self.message, Ident::new("GRAMMAR_WARNING", self.span));
        let usage = quote_spanned!(self.span=> #name);
        quote!(const _: () = { #[deprecated(note = #note)] const #name: () = (); #usage };)
    }
}

/// The errors and warnings of one invocation. Each has the index of the item whose `#[cfg]` applies
/// to it, though an error may belong to no item.
#[derive(Default)]
pub(crate) struct Diagnostics {
    errors: Vec<(Option<usize>, Diagnostic)>,
    warnings: Vec<(usize, Diagnostic)>,
    /// The items that have an error.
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

    /// Removes an error and returns it, so that the code of `item` can report it. It is one of that
    /// item's own, or else one whose owner `is_movable`.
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

    /// The items that report the errors. `attributes_of` gives an item's `#[cfg]`s.
    pub(crate) fn error_items(&self, attributes_of: impl Fn(usize) -> TokenStream) -> TokenStream {
        let items = self.errors.iter().map(|(item, error)| {
            let (attributes, error) = (item.map(&attributes_of), error.to_error());
            quote!(#attributes #error)
        });
        items.collect()
    }

    /// The items that report the warnings. `attributes_of` gives an item's `#[cfg]`s and lint
    /// levels.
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
