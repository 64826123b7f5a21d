//! A grammar's rules: from token trees to the flat tokens that `grammar-core` reads.

use std::collections::BTreeMap;
use std::sync::Arc;

use grammar_core::__private::{Module, Problem, Token, read_expression, read_rules};
use grammar_core::InputKind;
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use syn::Lit;

use super::attributes::{Attributes, Owner};
use super::tokens::{Step, brackets, is_mark, spelled, unraw, walk, without_invisible_groups};
use crate::diagnostics::Diagnostic;

#[derive(Default)]
pub(crate) struct Body {
    pub(crate) module: Option<Arc<Module>>,
    pub(crate) is_unnamed: bool,
    /// By position.
    spans: Vec<Span>,
    /// By the position of the rule's name.
    pub(crate) rule_attributes: BTreeMap<usize, Attributes>,
    /// By text.
    pub(crate) patterns: BTreeMap<String, Pattern>,
}

pub(crate) struct Pattern {
    pub(crate) tokens: TokenStream,
    pub(crate) is_negated: bool,
}

impl Body {
    pub(crate) fn rules(braces: &Group, input: InputKind, errors: &mut Vec<Diagnostic>) -> Self {
        let (mut body, mut problems) = (Self::default(), Vec::new());
        let tokens = body.flatten(&without_invisible_groups(braces.stream()), input, errors);
        body.module = read_rules(&tokens, &mut problems).map(Arc::new);
        if body.module.is_none() && problems.is_empty() {
            errors.push(Diagnostic::new(braces.span(), "a grammar needs a rule\nhelp: write one as `name = \"text\";`; the first is the start"));
        }
        body.finish(problems, errors)
    }

    pub(crate) fn expression(
        name: &Ident,
        equals: Span,
        trees: &[TokenTree],
        input: InputKind,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let (mut body, mut problems) = (
            Self {
                is_unnamed: true,
                spans: vec![equals],
                ..Self::default()
            },
            Vec::new(),
        );
        let tokens = body.flatten(trees, input, errors);
        body.module = Some(Arc::new(read_expression(
            unraw(name),
            0,
            &tokens,
            &mut problems,
        )));
        body.spans[0] = if problems.is_empty() {
            name.span()
        } else {
            equals
        };
        body.finish(problems, errors)
    }

    pub(crate) fn span(&self, at: usize) -> Span {
        self.spans.get(at).copied().unwrap_or_else(Span::call_site)
    }

    pub(crate) fn diagnostic(&self, problem: &Problem) -> Diagnostic {
        let earlier = problem.earlier.map(|at| {
            format!(
                "\nnote: it is first defined on line {}",
                self.span(at).unwrap().line()
            )
        });
        Diagnostic::new(
            self.span(problem.at),
            format!("{}{}", problem.message, earlier.unwrap_or_default()),
        )
    }

    fn finish(self, mut problems: Vec<Problem>, errors: &mut Vec<Diagnostic>) -> Self {
        let is_rule = |at: usize| {
            self.module.iter().any(|module| {
                module
                    .rules
                    .binary_search_by_key(&at, |rule| rule.at)
                    .is_ok()
            })
        };
        if problems.is_empty() {
            let stray = self.rule_attributes.keys().filter(|&&at| !is_rule(at));
            errors.extend(stray.map(|&at| {
                Diagnostic::new(
                    self.span(at - 1),
                    "an attribute or doc comment must come just before a rule",
                )
            }));
        }
        problems.sort_by_key(|problem| problem.at);
        errors.extend(problems.iter().map(|problem| self.diagnostic(problem)));
        self
    }

    fn flatten(
        &mut self,
        mut trees: &[TokenTree],
        input: InputKind,
        errors: &mut Vec<Diagnostic>,
    ) -> Vec<(usize, Token)> {
        let mut tokens = Vec::new();
        while !trees.is_empty() {
            let mut groups = Vec::new();
            while let [pound, TokenTree::Group(group), rest @ ..] = trees
                && is_mark(pound, '#')
            {
                groups.push(group.clone());
                self.spans.push(group.span());
                trees = rest;
            }
            if !groups.is_empty() {
                self.rule_attributes.insert(
                    self.spans.len(),
                    Attributes::parse(&groups, Owner::Rule, errors),
                );
            }
            let len = (1..trees.len())
                .find(|&index| is_mark(&trees[index], '#'))
                .unwrap_or(trees.len());
            self.flatten_run(
                trees[..len].iter().cloned().collect(),
                input,
                &mut tokens,
                errors,
            );
            trees = &trees[len..];
        }
        tokens
    }

    fn flatten_run(
        &mut self,
        stream: TokenStream,
        input: InputKind,
        tokens: &mut Vec<(usize, Token)>,
        errors: &mut Vec<Diagnostic>,
    ) {
        let (mut steps, mut is_joined) = (walk(stream), false);
        while let Some(step) = steps.next() {
            let was_joined = std::mem::take(&mut is_joined);
            let (span, token) = match step {
                Step::Tree(TokenTree::Group(group)) | Step::Close(group)
                    if group.delimiter() == Delimiter::None =>
                {
                    continue;
                }
                Step::Tree(TokenTree::Group(group))
                    if group.delimiter() == Delimiter::Bracket && input == InputKind::Tokens =>
                {
                    steps.nth(walk(group.stream()).count());
                    (group.span(), self.pattern(&group))
                }
                Step::Tree(TokenTree::Group(group)) => (
                    group.span(),
                    Ok(Token::Mark(brackets(group.delimiter())[0].into())),
                ),
                Step::Close(group) => (
                    group.span_close(),
                    Ok(Token::Mark(brackets(group.delimiter())[1].into())),
                ),
                Step::Tree(TokenTree::Ident(name)) => (name.span(), Ok(Token::Name(unraw(&name)))),
                Step::Tree(TokenTree::Literal(literal)) => (literal.span(), literal_token(literal)),
                Step::Tree(TokenTree::Punct(punct)) => {
                    is_joined = punct.spacing() == Spacing::Joint;
                    if was_joined && lengthen_mark(tokens, &punct) {
                        continue;
                    }
                    (punct.span(), Ok(Token::Mark(punct.as_char().into())))
                }
            };
            let token = token.unwrap_or_else(|message| {
                errors.push(Diagnostic::new(span, message));
                Token::Invalid
            });
            tokens.push((self.spans.len(), token));
            self.spans.push(span);
        }
    }

    fn pattern(&mut self, group: &Group) -> Result<Token, &'static str> {
        let trees: Vec<TokenTree> = group.stream().into_iter().collect();
        let is_negated = trees.first().is_some_and(|first| is_mark(first, '^'));
        let tokens: TokenStream = trees.into_iter().skip(usize::from(is_negated)).collect();
        if tokens.is_empty() {
            return Err("expected a pattern, as in `[Token::Plus]`");
        }
        let text = format!(
            "{}{}",
            if is_negated { "^ " } else { "" },
            spelled(tokens.clone())
        );
        self.patterns
            .entry(text.clone())
            .or_insert(Pattern { tokens, is_negated });
        Ok(Token::Pattern(text))
    }
}

/// Adds `punct` to the last token if together they are one mark.
fn lengthen_mark(tokens: &mut [(usize, Token)], punct: &Punct) -> bool {
    let Some((_, Token::Mark(mark))) = tokens.last_mut() else {
        return false;
    };
    let longer = format!("{mark}{}", punct.as_char());
    Token::LONG_MARKS
        .contains(&&*longer)
        .then(|| *mark = longer)
        .is_some()
}

fn literal_token(literal: Literal) -> Result<Token, &'static str> {
    Ok(match Lit::new(literal) {
        Lit::Str(text) => Token::Text(text.value(), text.suffix().to_owned()),
        Lit::ByteStr(bytes) => Token::Bytes(bytes.value(), bytes.suffix().to_owned()),
        Lit::Char(character) if character.suffix().is_empty() => Token::Char(character.value()),
        Lit::Char(character) => {
            Token::Text(character.value().into(), character.suffix().to_owned())
        }
        Lit::Byte(byte) if byte.suffix().is_empty() => Token::Byte(byte.value()),
        Lit::Byte(byte) => Token::Bytes(vec![byte.value()], byte.suffix().to_owned()),
        Lit::Int(number) if !number.base10_digits().starts_with('-') => {
            Token::Number(number.base10_parse().unwrap_or(u32::MAX))
        }
        _ => return Err("this kind of literal has no meaning in a grammar"),
    })
}
