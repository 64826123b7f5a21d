//! The items of an invocation. Each is parsed by itself, so one mistake hides no other.

pub(crate) mod attributes;
pub(crate) mod body;
pub(crate) mod code;
pub(crate) mod flatten;
mod fragments;
pub(crate) mod path;
pub(crate) mod tokens;

use std::path::Path;

use attributes::{Attributes, Owner};
use body::Body;
use code::Argument;
use flatten::Reading;
use grammar_core::InputKind;
use path::FilePath;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use tokens::{Step, is_mark, is_word, spelled, walk, with_lifetimes, without_invisible_groups};

use crate::diagnostics::{Diagnostic, Diagnostics};

pub(crate) struct Invocation {
    /// Where generated code finds `grammar_core`.
    pub(crate) core: TokenStream,
    pub(crate) items: Vec<Item>,
}

pub(crate) struct Item {
    pub(crate) attributes: Attributes,
    pub(crate) name: Ident,
    pub(crate) kind: ItemKind,
}

pub(crate) enum ItemKind {
    Grammar(Box<GrammarItem>),
    Import(Import),
}

pub(crate) struct GrammarItem {
    pub(crate) visibility: TokenStream,
    pub(crate) input: InputKind,
    /// The user's token type with its lifetimes elided, and as written.
    pub(crate) token: TokenStream,
    pub(crate) written_token: TokenStream,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) body: Body,
}

pub(crate) struct Import {
    pub(crate) path: FilePath,
    pub(crate) with: Vec<Ident>,
}

impl Item {
    pub(crate) fn grammar(&self) -> Option<&GrammarItem> {
        match &self.kind {
            ItemKind::Grammar(grammar) => Some(grammar),
            ItemKind::Import(_) => None,
        }
    }
}

struct Parser<'a> {
    rest: &'a [TokenTree],
    /// Where to point when the input ends too soon.
    last: Span,
    errors: Vec<Diagnostic>,
    free_suffixes: &'a [&'static str],
    root: Option<&'a Path>,
}

/// `root` is the folder of the user's `Cargo.toml`.
pub(crate) fn invocation(
    input: TokenStream,
    root: Option<&Path>,
    diagnostics: &mut Diagnostics,
) -> Invocation {
    let free_suffixes = free_suffixes(input.clone());
    let trees = top_level_trees(input);
    let mut parser = Parser {
        rest: &trees,
        last: Span::call_site(),
        errors: Vec::new(),
        free_suffixes: &free_suffixes,
        root,
    };
    let mut invocation = Invocation {
        core: quote!(::grammar_core),
        items: Vec::new(),
    };
    while !parser.rest.is_empty() {
        let count = invocation.items.len();
        let parsed = match parser.inner_attribute() {
            Some(group) => crate_path(group, count == 0).map(|path| invocation.core = path),
            None => parser
                .item()
                .map(|item| invocation.items.push(item))
                .inspect_err(|_| parser.skip_item()),
        };
        let owner = (invocation.items.len() > count).then_some(count);
        parser
            .errors
            .drain(..)
            .chain(parsed.err())
            .for_each(|error| diagnostics.error(owner, error));
    }
    invocation
}

/// Opens the fragments of `macro_rules!`, except in the expression of `grammar Name = …;`.
fn top_level_trees(input: TokenStream) -> Vec<TokenTree> {
    let (mut trees, mut is_in_expression) = (Vec::new(), false);
    for tree in input {
        let opened = if is_in_expression {
            vec![tree]
        } else {
            without_invisible_groups(tree.into())
        };
        for tree in opened {
            is_in_expression = is_mark(&tree, '=') || (is_in_expression && !is_mark(&tree, ';'));
            trees.push(tree);
        }
    }
    trees
}

/// Those of `i` and `re` that are the name of no rule, grammar or import.
fn free_suffixes(input: TokenStream) -> Vec<&'static str> {
    let trees: Vec<TokenTree> = walk(input).filter_map(Step::into_tree).collect();
    let is_defined = |name: &str| {
        trees.windows(2).any(|pair| {
            let is_item = (is_word(&pair[0], "grammar") || is_word(&pair[0], "as"))
                && is_word(&pair[1], name);
            let has_sign = match &pair[1] {
                TokenTree::Punct(sign) => {
                    sign.as_char() == '-' && sign.spacing() == proc_macro2::Spacing::Joint
                }
                _ => false,
            };
            let is_rule = is_mark(&pair[1], '=') || has_sign;
            is_item || (is_word(&pair[0], name) && is_rule)
        })
    };
    ["i", "re"]
        .into_iter()
        .filter(|suffix| !is_defined(suffix))
        .collect()
}

fn crate_path(attribute: &Group, is_first: bool) -> Result<TokenStream, Diagnostic> {
    match &without_invisible_groups(attribute.stream())[..] {
        [name, equals, path @ ..] if is_word(name, "crate") && is_mark(equals, '=') && is_first => {
            code::one_type(path, attribute.span())
        }
        _ => Err(Diagnostic::new(
            attribute.span(),
            "the only inner attribute is `#![crate = path]`, first in the invocation",
        )),
    }
}

/// Most generated functions declare no lifetime, so `Token<'a>` becomes `Token<'_>`.
fn elided(token_type: TokenStream) -> TokenStream {
    with_lifetimes(token_type, |name| Ident::new("_", name.span()))
}

impl<'a> Parser<'a> {
    fn take<T>(&mut self, take: impl FnOnce(&'a TokenTree) -> Option<T>) -> Option<T> {
        let (first, rest) = self.rest.split_first()?;
        take(first).inspect(|_| (self.rest, self.last) = (rest, first.span()))
    }

    fn eat(&mut self, is_wanted: impl FnOnce(&TokenTree) -> bool) -> Option<&'a TokenTree> {
        self.take(|tree| is_wanted(tree).then_some(tree))
    }

    fn group(&mut self, delimiter: Delimiter) -> Option<&'a Group> {
        self.take(|tree| match tree {
            TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
            _ => None,
        })
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        Diagnostic::new(
            self.rest.first().map_or(self.last, TokenTree::span),
            format!("expected {wanted}"),
        )
    }

    fn name(&mut self, wanted: &str) -> Result<Ident, Diagnostic> {
        let name = self.take(|tree| {
            if let TokenTree::Ident(name) = tree {
                Some(name.clone())
            } else {
                None
            }
        });
        name.ok_or_else(|| self.expected(wanted))
    }

    fn inner_attribute(&mut self) -> Option<&'a Group> {
        match self.rest {
            [pound, bang, TokenTree::Group(group), rest @ ..]
                if is_mark(pound, '#') && is_mark(bang, '!') =>
            {
                self.rest = rest;
                Some(group)
            }
            _ => None,
        }
    }

    /// Up to the next `;` or pair of braces, and past it.
    fn skip_item(&mut self) {
        while self.group(Delimiter::Brace).is_none()
            && self.eat(|_| true).is_some_and(|tree| !is_mark(tree, ';'))
        {}
    }

    fn item(&mut self) -> Result<Item, Diagnostic> {
        let mut groups = Vec::new();
        while self.eat(|tree| is_mark(tree, '#')).is_some() {
            groups.push(
                self.group(Delimiter::Bracket)
                    .ok_or_else(|| self.expected("`[` to start an attribute"))?
                    .clone(),
            );
        }
        if self.eat(|tree| is_word(tree, "use")).is_some() {
            return self.import(&groups);
        }
        let visibility = self.eat(|tree| is_word(tree, "pub")).map(|keyword| {
            let scope = self.group(Delimiter::Parenthesis);
            quote!(#keyword #scope)
        });
        self.eat(|tree| is_word(tree, "grammar")).ok_or_else(|| {
            self.expected("`grammar Name { … }`, `grammar Name = …;` or `use \"path\" as name;`")
        })?;
        let name = syn::parse2::<Ident>(self.name("the grammar's name")?.into_token_stream())?;
        let early = self.group(Delimiter::Parenthesis);
        let (input, written_token) = self.input()?;
        let list = early.or_else(|| self.group(Delimiter::Parenthesis));
        let arguments = list.map(code::arguments).transpose()?.unwrap_or_default();
        let reading = Reading {
            has_patterns: input == InputKind::Tokens,
            free_suffixes: self.free_suffixes,
        };
        let body = match self.group(Delimiter::Brace) {
            Some(braces) => {
                self.eat(|tree| is_mark(tree, ';'));
                Body::rules(braces, reading, &mut self.errors)
            }
            None => self.expression(&name, reading),
        };
        let attributes = Attributes::parse(&groups, Owner::Grammar, &mut self.errors);
        Ok(Item {
            attributes,
            name,
            kind: ItemKind::Grammar(Box::new(GrammarItem {
                visibility: visibility.unwrap_or_default(),
                input,
                token: elided(written_token.clone()),
                written_token,
                arguments,
                body,
            })),
        })
    }

    fn input(&mut self) -> Result<(InputKind, TokenStream), Diagnostic> {
        if self.eat(|tree| is_word(tree, "for")).is_none()
            || self.eat(|tree| is_word(tree, "str")).is_some()
        {
            return Ok((InputKind::Text, TokenStream::new()));
        }
        let brackets = self
            .group(Delimiter::Bracket)
            .ok_or_else(|| self.expected("`[u8]`, `[&str]` or `[YourToken]`"))?;
        let token = code::one_type(&Vec::from_iter(brackets.stream()), brackets.span())?;
        let kind = match &*spelled(elided(token.clone())) {
            "u8" => InputKind::Bytes,
            "&str" | "&'_ str" | "&'static str" => InputKind::Words,
            _ => InputKind::Tokens,
        };
        Ok((kind, token))
    }

    fn expression(&mut self, name: &Ident, reading: Reading<'_>) -> Body {
        let Some(equals) = self.eat(|tree| is_mark(tree, '=')) else {
            self.errors
                .push(self.expected("`{` and rules, or `=` and an expression"));
            self.skip_item();
            return Body::default();
        };
        let starts_item = |trees: &[TokenTree]| match trees {
            [first, TokenTree::Ident(_), after, ..] if is_word(first, "grammar") => {
                is_mark(after, '=')
            }
            [first, second, ..] => {
                is_mark(first, '#') || (is_word(first, "pub") && is_word(second, "grammar"))
            }
            _ => false,
        };
        let len = (0..self.rest.len())
            .find(|&index| is_mark(&self.rest[index], ';') || starts_item(&self.rest[index..]))
            .unwrap_or(self.rest.len());
        let (trees, rest) = self.rest.split_at(len);
        self.rest = rest;
        if self.eat(|tree| is_mark(tree, ';')).is_none() && !rest.is_empty() {
            self.errors
                .push(self.expected(&format!("`;` to end the grammar `{name}` before this")));
        }
        Body::expression(name, equals.span(), trees, reading, &mut self.errors)
    }

    fn import(&mut self, groups: &[Group]) -> Result<Item, Diagnostic> {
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
        Ok(Item {
            attributes: Attributes::parse(groups, Owner::Import, &mut self.errors),
            name,
            kind: ItemKind::Import(Import { path, with }),
        })
    }
}
