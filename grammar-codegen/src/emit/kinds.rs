//! The enum of `#[kinds(Name)]`.

use grammar_core::__compiler::Set;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::emitter::Emitter;
use super::input::local;
use crate::build::built::{BuiltGrammar, positions};
use crate::parse::tokens::is_keyword;

/// The enum's name, and each kind with its variant, in the order of the grammar's table.
pub(super) struct KindEnum<'a> {
    name: &'a Ident,
    kinds: Vec<&'a str>,
    variants: Vec<Ident>,
}

impl<'a> KindEnum<'a> {
    /// The grammar's enum, if it asks for one.
    pub(super) fn new(emitter: Emitter<'a>, built: &'a BuiltGrammar) -> Option<Self> {
        let mut all = emitter.built.scope.settings(emitter.index);
        let name = all.find_map(|(site, settings)| {
            let (at, name) = settings.kinds.as_ref()?.enum_name.as_ref()?;
            positions(&emitter.invocation.items, site)?.ident(*at, name)
        })?;
        let kinds = Vec::from_iter(built.compiled.parse_tables.kinds.as_ref()?.names.iter());
        let variant = |name: String| Ident::new(&name, Span::call_site());
        let variants = variant_names(&kinds).into_iter().map(variant).collect();
        Some(Self {
            name,
            kinds,
            variants,
        })
    }

    pub(super) fn definition(&self, emitter: Emitter<'_>) -> TokenStream {
        let (name, variants, visibility) = (self.name, &self.variants, &emitter.grammar.visibility);
        let summary = format!(
            " The kinds of node in the trees of `{}`.",
            emitter.item.name
        );
        let docs = self.kinds.iter().map(|kind| format!(" `{kind}`."));
        quote! {
            #[doc = #summary]
            #[derive(
                ::core::clone::Clone,
                ::core::marker::Copy,
                ::core::fmt::Debug,
                ::core::cmp::PartialEq,
                ::core::cmp::Eq,
                ::core::hash::Hash,
            )]
            #[allow(clippy::enum_variant_names)]
            #visibility enum #name { #(#[doc = #docs] #variants,)* }
        }
    }

    /// The enum's `of`, which must stand where the grammar's tables are in scope.
    pub(super) fn calls(&self, emitter: Emitter<'_>) -> TokenStream {
        let (name, variants, core) = (self.name, &self.variants, &emitter.invocation.core);
        let node = local("node");
        quote! {
            impl #name {
                #[doc = " The kind of a node. A literal, an error node and a node of another \
                         grammar have none."]
                #[inline]
                #[must_use]
                pub fn of(#node: #core::Node<'_>) -> __rt::Option<Self> {
                    const ALL: &[#name] = &[#(#name::#variants),*];
                    __rt::Some(ALL[__rt::kind_of(#node, &__TREES)?])
                }
            }
        }
    }
}

fn is_in_capitals(word: &str) -> bool {
    !word.contains(char::is_lowercase)
}

fn camel_case(kind: &str) -> String {
    let mut name = String::new();
    for word in kind.split(|letter: char| !letter.is_alphanumeric()) {
        let mut letters = word.chars();
        if let Some(first) = letters.next() {
            name.extend(first.to_uppercase());
        }
        match is_in_capitals(word) {
            true => name.extend(letters.flat_map(char::to_lowercase)),
            false => name.extend(letters),
        }
    }
    name
}

/// A distinct variant for each of the `kinds`. Where two would get one name, a kind in capitals
/// adds `Token`, and then the later one adds a number.
fn variant_names(kinds: &[&str]) -> Vec<String> {
    let mut order = Vec::from_iter(0..kinds.len());
    order.sort_by_key(|&index| is_in_capitals(kinds[index]));
    let (mut names, mut taken) = (vec![String::new(); kinds.len()], Set::default());
    for index in order {
        let mut base = camel_case(kinds[index]);
        if !is_identifier(&base) {
            base = format!(
                "Rule{}",
                base.replace(|letter: char| !letter.is_ascii(), "")
            );
        }
        if taken.contains(&base) && is_in_capitals(kinds[index]) {
            base += "Token";
        }
        let numbered = (2..).map(|number| format!("{base}{number}"));
        let mut candidates = [base.clone()].into_iter().chain(numbered);
        names[index] = candidates
            .find(|name| taken.insert(name.clone()))
            .unwrap_or_default();
    }
    names
}

fn is_identifier(text: &str) -> bool {
    let trees = Vec::from_iter(text.parse::<TokenStream>().unwrap_or_default());
    matches!(&trees[..], [TokenTree::Ident(name)] if !is_keyword(name))
}

#[cfg(test)]
mod tests {
    use super::variant_names;

    #[test]
    fn every_kind_gets_a_name_of_its_own() {
        let kinds = [
            "SELECT",
            "select",
            "Select",
            "if_else",
            "date-time",
            "sqlStmt",
            "self",
            "8bit",
        ];
        let names = [
            "SelectToken",
            "Select",
            "Select2",
            "IfElse",
            "DateTime",
            "SqlStmt",
            "RuleSelf",
            "Rule8bit",
        ];
        assert_eq!(variant_names(&kinds), names);
    }
}
