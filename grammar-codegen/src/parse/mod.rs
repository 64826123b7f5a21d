//! The items of an invocation. Each is parsed by itself, so one mistake hides no other.

pub(crate) mod attributes;
pub(crate) mod body;
pub(crate) mod code;
pub(crate) mod exported;
pub(crate) mod flatten;
mod fragments;
mod imports;
pub(crate) mod items;
pub(crate) mod path;
pub(crate) mod tokens;

use std::path::Path;

use attributes::{Attributes, Owner};
use body::Body;
use flatten::Reading;
use grammar_core::InputKind;
use items::{GrammarItem, Invocation, Item, ItemKind};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use tokens::{
    Step, is_keyword, is_mark, is_word, spelled, walk, with_lifetimes, without_invisible_groups,
};

use crate::diagnostics::{Diagnostic, Diagnostics};

struct Parser<'a> {
    rest: &'a [TokenTree],
    /// Where to point when the input ends too soon.
    last: Span,
    errors: Vec<Diagnostic>,
    free_suffixes: &'a [&'static str],
    root: Option<&'a Path>,
}

/// Parses the `input` of the macro. `root` is the folder of the user's `Cargo.toml`.
pub(crate) fn invocation(
    input: TokenStream,
    root: Option<&Path>,
    diagnostics: &mut Diagnostics,
) -> Invocation {
    let trees = top_level_trees(input);
    let is_delivery = |trees: &&[TokenTree; 3]| is_mark(&trees[0], '@');
    let deliveries = Vec::from_iter(trees.as_chunks().0.iter().take_while(is_delivery));
    let (delivering, rest) = trees.split_at(3 * deliveries.len());
    let free_suffixes = free_suffixes(rest.iter().cloned().collect());
    let mut parser = Parser {
        rest,
        last: Span::call_site(),
        errors: Vec::new(),
        free_suffixes: &free_suffixes,
        root,
    };
    let mut invocation = Invocation {
        core: quote!(::grammar_core),
        callback: None,
        items: Vec::new(),
        deliveries: delivering.iter().cloned().collect(),
    };
    while !parser.rest.is_empty() {
        let count = invocation.items.len();
        let parsed = match parser.inner_attribute() {
            Some(group) => invocation.add_path(group),
            None => match parser.item_with_tokens() {
                Ok(item) => {
                    invocation.items.push(item);
                    Ok(())
                }
                Err(error) => {
                    parser.skip_item();
                    Err(error)
                }
            },
        };
        let owner = (invocation.items.len() > count).then_some(count);
        parser
            .errors
            .drain(..)
            .chain(parsed.err())
            .for_each(|error| diagnostics.error(owner, error));
    }
    for [_, index, delivery] in deliveries {
        if let (Some(index), TokenTree::Group(delivery)) = (exported::number(index), delivery) {
            // The exporter has reported its own mistakes.
            let parse = |tokens| self::invocation(tokens, None, &mut Diagnostics::default());
            exported::receive(&mut invocation.items, index, delivery, parse, diagnostics);
        }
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

/// Those of `i` and `re` that name no rule, grammar or import, and so can only be a literal's
/// suffix.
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

/// Most generated functions declare no lifetime, so `Token<'a>` becomes `Token<'_>`.
fn elided(token_type: TokenStream) -> TokenStream {
    with_lifetimes(token_type, |name| Ident::new("_", name.span()))
}

impl<'a> Parser<'a> {
    /// Moves past the next tree, if `take` makes something of it.
    fn take<T>(&mut self, take: impl FnOnce(&'a TokenTree) -> Option<T>) -> Option<T> {
        let (first, rest) = self.rest.split_first()?;
        let taken = take(first)?;
        (self.rest, self.last) = (rest, first.span());
        Some(taken)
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

    /// Skips the rest of a broken item: up to the next `;` or pair of braces, and past it.
    fn skip_item(&mut self) {
        while self.group(Delimiter::Brace).is_none()
            && self.eat(|_| true).is_some_and(|tree| !is_mark(tree, ';'))
        {}
    }

    /// Parses an item, and keeps its tokens for `#[export]`.
    fn item_with_tokens(&mut self) -> Result<Item, Diagnostic> {
        let before = self.rest;
        let mut item = self.item()?;
        if item.tokens.is_empty() {
            item.tokens = before[..before.len() - self.rest.len()]
                .iter()
                .cloned()
                .collect();
        }
        Ok(item)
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
            return match self.eat(|tree| is_word(tree, "grammar")) {
                Some(_) => self.grammar_import(&groups),
                None => self.import(&groups),
            };
        }
        let visibility = self.eat(|tree| is_word(tree, "pub")).map(|keyword| {
            let scope = self.group(Delimiter::Parenthesis);
            quote!(#keyword #scope)
        });
        self.eat(|tree| is_word(tree, "grammar")).ok_or_else(|| {
            self.expected("`grammar Name { … }`, `grammar Name = …;` or `use \"path\" as name;`")
        })?;
        let name = self.name("the grammar's name")?;
        if is_keyword(&name) {
            let message = format!("expected identifier, found keyword `{name}`");
            return Err(Diagnostic::new(name.span(), message));
        }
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
        let grammar = GrammarItem {
            visibility: visibility.unwrap_or_default(),
            input,
            token: elided(written_token.clone()),
            written_token,
            arguments,
            body,
        };
        Ok(Item::new(
            attributes,
            name,
            ItemKind::Grammar(Box::new(grammar)),
        ))
    }

    /// Parses an optional `for [Type]`. Returns the kind of input, and the type in the brackets.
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

    /// Parses the `= …;` of a grammar with one rule.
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
}
