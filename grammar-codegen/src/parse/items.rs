//! An invocation and its items, as they were parsed.

use std::rc::Rc;

use grammar_core::__compiler::{Code, Map, Set};
use grammar_core::InputKind;
use proc_macro2::{Group, Ident, Punct, Spacing, Span, TokenStream};
use quote::{format_ident, quote};

use super::attributes::Attributes;
use super::body::Body;
use super::code::{self, Argument};
use super::path::FilePath;
use super::tokens::{is_mark, is_word, spelled, with_lifetimes, without_invisible_groups};
use crate::diagnostics::Diagnostic;

pub(crate) struct Invocation {
    /// Where generated code finds `grammar_core`.
    pub(crate) core: TokenStream,
    /// The path of this macro, if `#![macro]` gives one.
    pub(crate) callback: Option<TokenStream>,
    /// The invocation's own items, then those that `use grammar` has brought in. See
    /// [`exported`](super::exported).
    pub(crate) items: Vec<Item>,
    /// The tokens that brought those items in, which `#[export]` must hand on.
    pub(crate) deliveries: TokenStream,
}

impl Invocation {
    /// Reads `#![crate = path]` or `#![macro = path]`.
    pub(super) fn add_path(&mut self, attribute: &Group) -> Result<(), Diagnostic> {
        if let [name, equals, path @ ..] = &without_invisible_groups(attribute.stream())[..]
            && is_mark(equals, '=')
            && self.items.is_empty()
        {
            let path = code::one_type(path, attribute.span());
            if is_word(name, "crate") {
                self.core = path?;
                return Ok(());
            } else if is_word(name, "macro") {
                self.callback = Some(path?);
                return Ok(());
            }
        }
        let message = "the only inner attributes are `#![crate = path]` and `#![macro = path]`, \
                       first in the invocation";
        Err(Diagnostic::new(attribute.span(), message))
    }

    /// Each `use grammar` that still waits for its grammar, with its index.
    pub(crate) fn undelivered(&self) -> impl Iterator<Item = (usize, &GrammarImport)> {
        let items = self.items.iter().enumerate();
        items.filter_map(|(index, item)| match &item.kind {
            ItemKind::GrammarImport(import) if !import.is_delivered => Some((index, import)),
            _ => None,
        })
    }
}

pub(crate) struct Item {
    pub(crate) attributes: Attributes,
    pub(crate) name: Ident,
    pub(crate) kind: ItemKind,
    /// The whole item, as `#[export]` hands it on.
    pub(crate) tokens: TokenStream,
    /// The index of the first item of the invocation that it is written in.
    pub(crate) invocation: usize,
    /// Where the item comes from, if it was written in another invocation.
    pub(crate) foreign: Option<Foreign>,
}

impl Item {
    pub(super) fn new(attributes: Attributes, name: Ident, kind: ItemKind) -> Self {
        Self {
            attributes,
            name,
            kind,
            tokens: TokenStream::new(),
            invocation: 0,
            foreign: None,
        }
    }

    pub(crate) fn grammar(&self) -> Option<&GrammarItem> {
        match &self.kind {
            ItemKind::Grammar(grammar) => Some(grammar),
            _ => None,
        }
    }
}

pub(crate) enum ItemKind {
    Grammar(Box<GrammarItem>),
    Import(Import),
    GrammarImport(GrammarImport),
}

pub(crate) struct GrammarItem {
    pub(crate) visibility: TokenStream,
    pub(crate) input: InputKind,
    /// The user's token type, with its lifetimes elided.
    pub(crate) token: TokenStream,
    /// The user's token type as it was written.
    pub(crate) written_token: TokenStream,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) body: Body,
}

impl GrammarItem {
    /// The token type for the functions that build values. Those declare `'input`, which replaces
    /// `'_`.
    pub(crate) fn token_in_values(&self) -> TokenStream {
        with_lifetimes(self.written_token.clone(), |name| match name == "_" {
            true => Ident::new("input", name.span()),
            false => name.clone(),
        })
    }

    /// The lifetimes that a rule's type may name: `'input`, then those of the token type.
    pub(crate) fn lifetimes(&self) -> Vec<TokenStream> {
        let mut names = vec![Ident::new("input", Span::call_site())];
        with_lifetimes(self.token_in_values(), |name| {
            if !names.contains(name) {
                names.push(name.clone());
            }
            name.clone()
        });
        let lifetime = |name: &Ident| {
            let mut apostrophe = Punct::new('\'', Spacing::Joint);
            apostrophe.set_span(name.span());
            quote!(#apostrophe #name)
        };
        names.iter().map(lifetime).collect()
    }
}

pub(crate) struct Import {
    pub(crate) path: FilePath,
    pub(crate) with: Vec<Ident>,
    /// The bytes of the file, if it has come from another invocation.
    pub(crate) delivered: Option<Vec<u8>>,
}

/// `use grammar path as name;`.
pub(crate) struct GrammarImport {
    pub(crate) path: TokenStream,
    pub(crate) span: Span,
    /// Its attributes that apply to the imported rules.
    pub(super) settings: Vec<Group>,
    pub(crate) is_delivered: bool,
    /// The index of the grammar among the items, unless it has errors.
    pub(crate) target: Option<usize>,
}

/// Where a delivered item comes from.
pub(crate) struct Foreign {
    pub(crate) exporter: Rc<Exporter>,
    /// Its index among the exporter's items.
    pub(crate) index: usize,
}

/// An exported grammar, as one importer knows it.
pub(crate) struct Exporter {
    pub(crate) path: TokenStream,
    pub(crate) span: Span,
    /// The index of its invocation's first item among the importer's.
    pub(crate) first: usize,
    pub(crate) numbers: Numbers,
    /// The arguments that each block's function takes, by its signature. The index of an entry is
    /// the number in the function's name.
    pub(crate) functions: Map<String, Vec<Borrowed>>,
}

/// One of a grammar's arguments that a block uses.
#[derive(Clone)]
pub(crate) struct Borrowed {
    pub(crate) name: String,
    /// Whether the block needs the variable itself, and not just a copy of a reference.
    pub(crate) is_moved: bool,
}

/// The numbers of an invocation's types and patterns, which an exporter and its importers each
/// work out from the same items. Equal spellings share a number.
pub(crate) struct Numbers {
    /// The number of each type, by its item and its position there.
    pub(crate) types: Map<(usize, Code), usize>,
    pub(crate) patterns: Set<String>,
}

impl Numbers {
    pub(crate) fn of(items: &[Item]) -> Self {
        let (mut types, mut patterns) = (Map::default(), Set::default());
        let mut spellings = Set::default();
        for (index, item) in items.iter().enumerate() {
            for (code, tokens, parameters) in item.types() {
                let (number, _) = spellings.add((spelled(tokens), parameters));
                types.insert((index, code), number as usize);
            }
            let positions = item.grammar().map(|grammar| &grammar.body.positions);
            for text in positions.iter().flat_map(|own| own.patterns.keys()) {
                patterns.insert(text.clone());
            }
        }
        Self { types, patterns }
    }

    /// The name of the function that tests the pattern with this `text`.
    pub(crate) fn pattern_function(&self, text: &str) -> Ident {
        format_ident!("__pattern_{}", self.patterns.find(text).unwrap_or_default())
    }
}

/// The type in `#[error]` has no position among the rules, so this stands for one.
pub(crate) const ERROR_TYPE: Code = Code(usize::MAX);

impl Item {
    /// The type of each typed rule and that in `#[error]`, each with the parameters that it names.
    pub(crate) fn types(&self) -> Vec<(Code, TokenStream, Vec<String>)> {
        let Some(GrammarItem { body, .. }) = self.grammar() else {
            return Vec::new();
        };
        let rules = body.module.as_ref().map_or(&[][..], |module| &module.rules);
        let of_rules = rules.iter().filter_map(|rule| {
            let code = rule.head.value_type?;
            let tokens = body.positions.types[&code.0].clone();
            Some((code, tokens, rule.head.type_parameters.clone()))
        });
        let error = self.attributes.error.clone();
        let error = error.map(|tokens| (ERROR_TYPE, tokens, Vec::new()));
        of_rules.chain(error).collect()
    }
}
