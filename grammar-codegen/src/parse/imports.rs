//! The items that start with `use`.

use grammar_core::__compiler::SETTINGS;
use proc_macro2::{Group, Literal, TokenTree};
use quote::quote;

use super::Parser;
use super::attributes::{Attributes, Owner};
use super::items::{GrammarImport, Import, Item, ItemKind};
use super::path::FilePath;
use super::tokens::{is_mark, is_word, without_invisible_groups};
use crate::diagnostics::Diagnostic;

impl Parser<'_> {
    /// Parses the import of a file, after its `use`. `groups` has the item's attributes.
    pub(super) fn import(&mut self, groups: &[Group]) -> Result<Item, Diagnostic> {
        let len = self
            .rest
            .iter()
            .position(|tree| is_word(tree, "as") || is_mark(tree, ';'))
            .unwrap_or(self.rest.len());
        let len = if matches!(self.rest.first(), Some(TokenTree::Literal(_))) {
            1
        } else {
            len
        };
        let path = FilePath::parse(
            &self.rest[..len],
            self.rest.first().map_or(self.last, TokenTree::span),
            self.root,
        )?;
        (self.rest, self.last) = (&self.rest[len..], path.span);
        self.eat(|tree| is_word(tree, "as"))
            .ok_or_else(|| self.expected("`as` and a name for the import"))?;
        let (name, mut with) = (self.name("a name for the import")?, Vec::new());
        let mut has_more = self.eat(|tree| is_word(tree, "with")).is_some();
        while has_more {
            with.push(self.name("the name of another import or of a grammar")?);
            has_more = self.eat(|tree| is_mark(tree, ',')).is_some()
                && self.rest.first().is_some_and(|next| !is_mark(next, ';'));
        }
        if self.eat(|tree| is_mark(tree, ';')).is_none() && !self.rest.is_empty() {
            self.errors.push(self.expected("`with` or `;`"));
        }
        // An export hands on the path with its variables filled in, because they may have other
        // values where an importer is compiled.
        let mut written = Literal::string(&path.written);
        written.set_span(path.span);
        let keyword = (!with.is_empty()).then(|| quote!(with));
        let tokens = quote!(#(# #groups)* use #written as #name #keyword #(#with),*;);
        let attributes = Attributes::parse(groups, Owner::Import, &mut self.errors);
        let import = Import {
            path,
            with,
            delivered: None,
        };
        Ok(Item {
            tokens,
            ..Item::new(attributes, name, ItemKind::Import(import))
        })
    }

    /// Parses the import of an exported grammar, after its `use grammar`.
    pub(super) fn grammar_import(&mut self, groups: &[Group]) -> Result<Item, Diagnostic> {
        let is_in_path = |tree: &TokenTree| {
            is_mark(tree, ':') || (matches!(tree, TokenTree::Ident(_)) && !is_word(tree, "as"))
        };
        let path = Vec::from_iter(std::iter::from_fn(|| self.eat(is_in_path)));
        let Some(TokenTree::Ident(last)) = path.last() else {
            return Err(self.expected("the path of a grammar that has `#[export]`"));
        };
        self.eat(|tree| is_word(tree, "as"))
            .ok_or_else(|| self.expected("`as` and a name for the import"))?;
        let name = self.name("a name for the import")?;
        if self.eat(|tree| is_mark(tree, ';')).is_none() && !self.rest.is_empty() {
            return Err(self.expected("`;`"));
        }
        let is_setting = |group: &&Group| {
            let trees = without_invisible_groups(group.stream());
            let mut names = SETTINGS.iter();
            names.any(|name| trees.first().is_some_and(|first| is_word(first, name)))
        };
        let import = GrammarImport {
            path: quote!(#(#path)*),
            span: last.span(),
            settings: groups.iter().filter(is_setting).cloned().collect(),
            is_delivered: false,
            target: None,
        };
        let attributes = Attributes::parse(groups, Owner::Import, &mut self.errors);
        Ok(Item::new(attributes, name, ItemKind::GrammarImport(import)))
    }
}
