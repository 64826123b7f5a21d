//! The items of an invocation. Each is parsed by itself, so one mistake hides no other.

pub(crate) mod attributes;
pub(crate) mod body;
pub(crate) mod tokens;

use grammar_core::InputKind;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::LitStr;

use crate::diagnostics::{Diagnostic, Diagnostics};
use attributes::{Attributes, Owner};
use body::Body;
use tokens::{
    is_mark, is_word, parse_shallow, spelled, with_elided_lifetimes, without_invisible_groups,
};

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
    Grammar(GrammarItem),
    Import(Import),
}

pub(crate) struct GrammarItem {
    pub(crate) visibility: TokenStream,
    pub(crate) input: InputKind,
    /// The user's token type.
    pub(crate) token: TokenStream,
    pub(crate) body: Body,
}

pub(crate) struct Import {
    pub(crate) path: LitStr,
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
}

pub(crate) fn invocation(input: TokenStream, diagnostics: &mut Diagnostics) -> Invocation {
    let trees = without_invisible_groups(input);
    let mut parser = Parser {
        rest: &trees,
        last: Span::call_site(),
        errors: Vec::new(),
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

fn crate_path(attribute: &Group, is_first: bool) -> Result<TokenStream, Diagnostic> {
    match &without_invisible_groups(attribute.stream())[..] {
        [name, equals, path @ ..] if is_word(name, "crate") && is_mark(equals, '=') && is_first => {
            Ok(
                parse_shallow::<syn::Path>(path.iter().cloned().collect(), attribute.span())?
                    .into_token_stream(),
            )
        }
        _ => Err(Diagnostic::new(
            attribute.span(),
            "the only inner attribute is `#![crate = path]`, first in the invocation",
        )),
    }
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
        let (input, token) = self.input()?;
        let body = match self.group(Delimiter::Brace) {
            Some(braces) => {
                self.eat(|tree| is_mark(tree, ';'));
                Body::rules(braces, input, &mut self.errors)
            }
            None => self.expression(&name, input),
        };
        let attributes = Attributes::parse(&groups, Owner::Grammar, &mut self.errors);
        Ok(Item {
            attributes,
            name,
            kind: ItemKind::Grammar(GrammarItem {
                visibility: visibility.unwrap_or_default(),
                input,
                token,
                body,
            }),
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
        let token = with_elided_lifetimes(
            parse_shallow::<syn::Type>(brackets.stream(), brackets.span())?.into_token_stream(),
        );
        let kind = match &*spelled(token.clone()) {
            "u8" => InputKind::Bytes,
            "&str" | "&'_ str" | "&'static str" => InputKind::Words,
            _ => InputKind::Tokens,
        };
        Ok((kind, token))
    }

    fn expression(&mut self, name: &Ident, input: InputKind) -> Body {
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
        Body::expression(name, equals.span(), trees, input, &mut self.errors)
    }

    fn import(&mut self, groups: &[Group]) -> Result<Item, Diagnostic> {
        let path = self.take(|tree| {
            if let TokenTree::Literal(_) = tree {
                syn::parse2::<LitStr>(tree.clone().into()).ok()
            } else {
                None
            }
        });
        let path =
            path.ok_or_else(|| self.expected("the path of a grammar file, as a string literal"))?;
        self.eat(|tree| is_word(tree, "as"))
            .ok_or_else(|| self.expected("`as` and a name for the import"))?;
        let (name, mut with) = (self.name("a name for the import")?, Vec::new());
        let mut has_more = self.eat(|tree| is_word(tree, "with")).is_some();
        while has_more {
            with.push(self.name("the name of another import")?);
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
