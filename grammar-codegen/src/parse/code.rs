//! The Rust inside a grammar: types, blocks, patterns and arguments. rustc checks it, so only its
//! extent matters here.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::fragments::with_visible_fragments;
use super::tokens::{Step, is_mark, is_word, spelled, unraw, walk, without_invisible_groups};
use crate::diagnostics::Diagnostic;

/// How many of the `trees` come before a `closer` or a `;` that is outside all angle brackets.
pub(super) fn type_len<'a>(trees: impl Iterator<Item = &'a TokenTree>, closer: char) -> usize {
    let (mut len, mut depth, mut follows_minus) = (0, 0_usize, false);
    for tree in trees {
        if is_mark(tree, ';') || (depth == 0 && is_mark(tree, closer)) {
            break;
        }
        if is_mark(tree, '<') {
            depth += 1;
        } else if is_mark(tree, '>') && !follows_minus {
            depth = depth.saturating_sub(1);
        }
        follows_minus = is_mark(tree, '-');
        len += 1;
    }
    len
}

/// The `trees`, if they could be one type or path.
pub(super) fn one_type(trees: &[TokenTree], span: Span) -> Result<TokenStream, Diagnostic> {
    match trees.get(type_len(trees.iter(), ',')) {
        _ if trees.is_empty() => Err(Diagnostic::new(span, "expected a name here")),
        Some(extra) => Err(Diagnostic::new(
            extra.span(),
            "expected just one type or path here",
        )),
        None => Ok(trees.iter().cloned().collect()),
    }
}

/// What follows `=>`.
pub(crate) struct Block {
    /// What is between the bars of `|m|`, if the block has them.
    pub(crate) parameter: Option<TokenStream>,
    /// The block, with its braces.
    pub(crate) code: TokenStream,
}

impl Block {
    /// Whether the block asks for its range, or can fail and so needs one for the error. Any call
    /// of a macro counts as able to fail, since it may hide a `?`.
    pub(crate) fn needs_range(&self) -> bool {
        let trees: Vec<TokenTree> = walk(self.code.clone())
            .filter_map(Step::into_tree)
            .collect();
        let can_fail = |pair: &[TokenTree]| {
            is_mark(&pair[1], '?')
                || is_word(&pair[1], "return")
                || (is_mark(&pair[1], '!') && matches!(pair[0], TokenTree::Ident(_)))
        };
        self.parameter.is_some() || trees.windows(2).any(can_fail)
    }

    /// Whether it may use the variable `name`, by itself or in a format string.
    pub(crate) fn mentions(&self, name: &str) -> bool {
        let trees = Vec::from_iter(walk(self.code.clone()).filter_map(Step::into_tree));
        trees.iter().enumerate().any(|(index, tree)| match tree {
            TokenTree::Ident(word) => unraw(word) == name && !is_member(&trees[..index]),
            TokenTree::Literal(literal) => {
                let text = literal.to_string();
                [
                    format!("{{{name}}}"),
                    format!("{{{name}:"),
                    format!("{name}$"),
                ]
                .iter()
                .any(|form| text.contains(form))
            }
            _ => false,
        })
    }

    /// Whether it names a function, a type, a constant or a macro that is not in every scope.
    pub(crate) fn names_items(&self) -> bool {
        const EVERYWHERE: [&str; 17] = [
            "Some", "None", "Ok", "Err", "Box", "Vec", "String", "vec", "format", "matches", "std",
            "core", "let", "for", "in", "if", "match",
        ];
        let trees = Vec::from_iter(walk(self.code.clone()).filter_map(Step::into_tree));
        (1..trees.len()).any(|index| {
            let TokenTree::Ident(word) = &trees[index] else {
                return false;
            };
            let is_head = match &trees[index + 1..] {
                [TokenTree::Group(group), ..] => group.delimiter() == Delimiter::Parenthesis,
                [next, TokenTree::Group(_), ..] => is_mark(next, '!'),
                [one, other, ..] => is_mark(one, ':') && is_mark(other, ':'),
                _ => false,
            };
            let word = word.to_string();
            (is_head || word.starts_with(char::is_uppercase))
                && !is_member(&trees[..index])
                && !EVERYWHERE.contains(&&*word)
        })
    }

    /// Makes a block of the `value` or `|m| value` in the brackets of `#[fallback]`.
    pub(super) fn of_fallback(brackets: &Group) -> Option<Self> {
        let mut reversed = Vec::from_iter(brackets.stream());
        reversed.reverse();
        let parameter = take_parameter(&mut reversed);
        if reversed.is_empty() {
            return None;
        }
        let mut braces = Group::new(Delimiter::Brace, reversed.into_iter().rev().collect());
        braces.set_span(brackets.span());
        Some(Self {
            parameter,
            code: with_visible_fragments(TokenTree::from(braces).into()),
        })
    }

    /// Takes a block off the end of `reversed`.
    pub(super) fn take(reversed: &mut Vec<TokenTree>) -> Option<Self> {
        let parameter = take_parameter(reversed);
        let is_block = |tree: &mut TokenTree| {
            let trees = without_invisible_groups(tree.clone().into());
            matches!(&trees[..], [TokenTree::Group(only)] if only.delimiter() == Delimiter::Brace)
        };
        Some(Self {
            parameter,
            code: with_visible_fragments(reversed.pop_if(is_block)?.into()),
        })
    }
}

/// Whether a name after these trees is a field, a method or the rest of a path.
fn is_member(before: &[TokenTree]) -> bool {
    match before {
        [.., one, other] if is_mark(other, ':') => is_mark(one, ':'),
        [.., one, other] => is_mark(other, '.') && !is_mark(one, '.'),
        _ => false,
    }
}

/// Takes a pair of bars off the end of `reversed`, and returns what is between them.
fn take_parameter(reversed: &mut Vec<TokenTree>) -> Option<TokenStream> {
    let (opener, rest) = reversed.split_last()?;
    let closer = rest.iter().rposition(|tree| is_mark(tree, '|'));
    let closer = closer.filter(|_| is_mark(opener, '|'))?;
    let parameter: TokenStream = rest[closer + 1..].iter().rev().cloned().collect();
    reversed.truncate(closer);
    (!parameter.is_empty()).then_some(parameter)
}

/// What is in the square brackets of a token grammar.
pub(crate) struct Pattern {
    pub(crate) tokens: TokenStream,
    pub(crate) is_negated: bool,
    pub(crate) bindings: Vec<Ident>,
}

impl Pattern {
    pub(super) fn new(brackets: &Group) -> Option<Self> {
        let mut trees = Vec::from_iter(brackets.stream());
        let is_negated = trees.first().is_some_and(|first| is_mark(first, '^'));
        let guard = trees.split_off(
            trees
                .iter()
                .position(|tree| is_word(tree, "if"))
                .unwrap_or(trees.len()),
        );
        let mut tokens: TokenStream = trees.into_iter().skip(usize::from(is_negated)).collect();
        let bindings = if is_negated {
            Vec::new()
        } else {
            bindings(tokens.clone())
        };
        tokens.extend(with_visible_fragments(guard.into_iter().collect()));
        (!tokens.is_empty()).then_some(Self {
            tokens,
            is_negated,
            bindings,
        })
    }

    pub(super) fn text(&self) -> String {
        format!(
            "{}{}",
            if self.is_negated { "^ " } else { "" },
            spelled(self.tokens.clone())
        )
    }
}

/// The names that `pattern` binds. A macro cannot resolve names, so this goes by Rust's
/// conventions: a binding is a name in lower case that is no field, path or macro.
fn bindings(pattern: TokenStream) -> Vec<Ident> {
    let trees: Vec<Option<TokenTree>> = walk(pattern).map(Step::into_tree).collect();
    let tree_at = |index: usize| trees.get(index).and_then(Option::as_ref);
    let has_mark =
        |index: usize, mark: char| tree_at(index).is_some_and(|tree| is_mark(tree, mark));
    let mut found: Vec<Ident> = Vec::new();
    for index in 0..trees.len() {
        let Some(TokenTree::Ident(name)) = tree_at(index) else {
            continue;
        };
        let text = name.to_string();
        let ends_path = index >= 2 && has_mark(index - 1, ':') && has_mark(index - 2, ':');
        let is_head = has_mark(index + 1, ':')
            || has_mark(index + 1, '!')
            || matches!(tree_at(index + 1), Some(TokenTree::Group(_)));
        let is_keyword = ["_", "ref", "mut", "true", "false"].contains(&&*text);
        if !(ends_path
            || is_head
            || is_keyword
            || text.starts_with(char::is_uppercase)
            || found.contains(name))
        {
            found.push(name.clone());
        }
    }
    found
}

/// One of the arguments in `grammar Name(env: &mut Env)`.
pub(crate) struct Argument {
    pub(crate) name: Ident,
    pub(crate) value_type: TokenStream,
    /// The whole argument, with any `mut`.
    pub(crate) tokens: TokenStream,
}

impl Argument {
    /// Whether it is a reference that no block can reassign, so that a block needs only a reborrow
    /// of it.
    pub(crate) fn is_plain_reference(&self) -> bool {
        let first =
            |tokens: &TokenStream| without_invisible_groups(tokens.clone()).into_iter().next();
        first(&self.value_type).is_some_and(|first| is_mark(&first, '&'))
            && !first(&self.tokens).is_some_and(|first| is_word(&first, "mut"))
    }
}

pub(super) fn arguments(list: &Group) -> Result<Vec<Argument>, Diagnostic> {
    let (trees, mut found) = (Vec::from_iter(list.stream()), Vec::new());
    let mut rest = &trees[..];
    while let Some(first) = rest.first() {
        let (own, after) = rest.split_at(type_len(rest.iter(), ','));
        match &own[usize::from(is_word(first, "mut"))..] {
            [TokenTree::Ident(name), colon, value_type @ ..]
                if is_mark(colon, ':') && !value_type.is_empty() && name != "_" =>
            {
                found.push(Argument {
                    name: name.clone(),
                    value_type: value_type.iter().cloned().collect(),
                    tokens: own.iter().cloned().collect(),
                });
            }
            _ => {
                return Err(Diagnostic::new(
                    first.span(),
                    "expected an argument, as in `env: &mut Env`",
                ));
            }
        }
        rest = after.get(1..).unwrap_or_default();
    }
    Ok(found)
}
