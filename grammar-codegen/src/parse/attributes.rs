//! The attributes of grammars and imports.

use grammar_core::__compiler::{SETTINGS, Settings, Token};
use grammar_core::{Notation, Sentence};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;

use super::code::one_type;
use super::flatten::{Positions, Reading};
use super::tokens::{Step, is_mark, is_word, literal, string, walk, without_invisible_groups};
use crate::diagnostics::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Grammar,
    Import,
}

/// One literal of `#[accepts]` or `#[rejects]`.
pub(crate) struct Example {
    pub(crate) span: Span,
    pub(crate) input: Sentence,
    pub(crate) is_accepted: bool,
}

#[derive(Default)]
pub(crate) struct Attributes {
    /// The `#[cfg]`s, which apply to all that the item generates.
    pub(crate) conditions: TokenStream,
    /// `#[allow]` and the like, which also apply to all that it generates.
    pub(crate) lint_levels: TokenStream,
    /// The attributes that mean nothing to this macro. They go on the generated type.
    pub(crate) forwarded: TokenStream,
    /// The text of doc comments.
    pub(crate) docs: Vec<String>,
    pub(crate) examples: Vec<Example>,
    pub(crate) regular: Option<Span>,
    /// The notation in `#[notation]`. It is `Some(None)` for an unknown name, which has been
    /// reported.
    pub(crate) notation: Option<Option<Notation>>,
    pub(crate) allows_dead_code: bool,
    pub(crate) has_derive: bool,
    /// Each trait that a `#[cfg_attr]` derives, with its condition.
    pub(crate) conditional_derives: Vec<(String, TokenStream)>,
    pub(crate) is_deprecated: bool,
    pub(crate) search: Option<Span>,
    /// Whether `#[search(limits)]` asks for the calls that take limits too.
    pub(crate) has_search_limits: bool,
    pub(crate) is_exported: bool,
    /// The type in `#[error]`.
    pub(crate) error: Option<TokenStream>,
    pub(crate) standalone: Option<Standalone>,
    /// The attributes that a grammar file can have too.
    pub(crate) settings: Settings,
    /// The spans of the positions in those settings.
    pub(crate) positions: Positions,
}

/// `#[standalone]`.
#[derive(Clone, Copy)]
pub(crate) struct Standalone {
    pub(crate) span: Span,
    pub(crate) depth: Option<usize>,
}

/// The settings that a `use` cannot have, because they concern a whole grammar.
const GRAMMAR_SETTINGS: [&str; 6] = [
    "captures",
    "unambiguous",
    "linear",
    "recover",
    "lossless",
    "kinds",
];

/// The largest `depth` of standalone code. A deeper stack would not fit on the stack of most
/// threads.
pub(crate) const MOST_DEPTH: usize = 100_000;

impl Attributes {
    /// Reads an item's attributes. Each of the `groups` is the brackets after a `#`.
    pub(crate) fn parse(groups: &[Group], owner: Owner, errors: &mut Vec<Diagnostic>) -> Self {
        let mut attributes = Self::default();
        for group in groups {
            let trees = without_invisible_groups(group.stream());
            let is_named = |names: &[&str]| {
                trees
                    .first()
                    .is_some_and(|first| names.iter().any(|name| is_word(first, name)))
            };
            if owner == Owner::Import && is_named(&GRAMMAR_SETTINGS) {
                errors.push(Diagnostic::new(
                    trees[0].span(),
                    format!("`#[{}]` goes on a grammar", trees[0]),
                ));
            } else if owner == Owner::Grammar && is_named(&["ignore_code"]) {
                let message = "`#[ignore_code]` goes on a `use`";
                errors.push(Diagnostic::new(trees[0].span(), message));
            } else if is_named(&SETTINGS) {
                attributes.add_setting(group, errors);
            } else {
                errors.extend(attributes.add(group, owner).err());
            }
        }
        attributes
    }

    pub(super) fn add_setting(&mut self, group: &Group, errors: &mut Vec<Diagnostic>) {
        let (at, mut problems) = (self.positions.spans.len(), Vec::new());
        let tokens = self.positions.flatten(
            without_invisible_groups(group.stream())
                .into_iter()
                .collect(),
            Reading::default(),
            errors,
        );
        self.settings.add(at, &tokens, &mut problems);
        errors.extend(
            problems
                .iter()
                .map(|problem| self.positions.diagnostic(problem)),
        );
    }

    /// Notes the derives and any `deprecated` in `list`, which is the inside of a `#[cfg_attr]`.
    fn note_conditional(&mut self, list: &[TokenTree]) {
        let mut parts = list.split(|tree| is_mark(tree, ','));
        let condition: TokenStream = parts.next().unwrap_or_default().iter().cloned().collect();
        for step in walk(Vec::from_iter(parts).concat().into_iter().collect()) {
            if let Step::Tree(TokenTree::Ident(name)) = step {
                self.is_deprecated |= name == "deprecated";
                self.conditional_derives
                    .push((name.to_string(), condition.clone()));
            }
        }
    }

    fn add(&mut self, group: &Group, owner: Owner) -> Result<(), Diagnostic> {
        let trees = without_invisible_groups(group.stream());
        let Some((name, arguments)) = trees.split_first() else {
            return Err(Diagnostic::new(group.span(), "this attribute is empty"));
        };
        let refuse = |message: String| Err(Diagnostic::new(name.span(), message));
        let listed = match arguments {
            [TokenTree::Group(list)] if list.delimiter() == Delimiter::Parenthesis => {
                Some(without_invisible_groups(list.stream()))
            }
            _ => None,
        };
        let assigned = match arguments {
            [equals, value] if is_mark(equals, '=') => {
                string(value).map(|text| (text, value.span()))
            }
            _ => None,
        };
        let word = if let TokenTree::Ident(word) = name {
            word.to_string()
        } else {
            String::new()
        };
        match (&*word, owner) {
            ("doc", _) => {
                self.docs.extend(assigned.map(|(text, _)| text));
                self.forwarded.extend(quote!(# #group));
            }
            ("allow" | "expect" | "warn" | "deny" | "forbid", _) => {
                let names_dead_code = listed.iter().flatten().any(|lint| {
                    ["dead_code", "unused", "warnings"]
                        .iter()
                        .any(|known| is_word(lint, known))
                });
                self.allows_dead_code |= names_dead_code && matches!(&*word, "allow" | "expect");
                if word != "expect" {
                    self.lint_levels.extend(quote!(# #group));
                } else if names_dead_code || owner == Owner::Import {
                    // Only this macro knows that a rule is unused, so rustc would find the
                    // expectation unmet.
                    self.lint_levels.extend(quote!(#[allow #(#arguments)*]));
                } else {
                    self.forwarded.extend(quote!(# #group));
                }
            }
            ("cfg", _) => self.conditions.extend(quote!(# #group)),
            ("cfg_attr", Owner::Import) => {
                return refuse(format!(
                    "a macro cannot evaluate `#[{word}]` here\n\
                     help: put `#[cfg]` on a whole grammar"
                ));
            }
            ("regular", Owner::Grammar) if arguments.is_empty() => self.regular = Some(name.span()),
            ("search", Owner::Grammar) if arguments.is_empty() => self.search = Some(name.span()),
            ("search", Owner::Grammar) => {
                if !matches!(listed.as_deref(), Some([only]) if only.to_string() == "limits") {
                    return refuse("expected `#[search]` or `#[search(limits)]`".into());
                }
                (self.search, self.has_search_limits) = (Some(name.span()), true);
            }
            ("export", Owner::Grammar) if arguments.is_empty() => self.is_exported = true,
            ("regular" | "export", Owner::Grammar) => {
                return refuse(format!("`#[{word}]` takes no arguments"));
            }
            ("standalone", Owner::Grammar) => {
                let depth = listed.as_deref().and_then(depth);
                if depth.is_none() && !arguments.is_empty() {
                    let message = "expected `#[standalone]`, or `#[standalone(depth = N)]` \
                                   with N at most 100,000";
                    return refuse(message.into());
                }
                self.standalone = Some(Standalone {
                    span: name.span(),
                    depth,
                });
            }
            ("error", Owner::Grammar) if !listed.as_deref().is_some_and(is_error_message) => {
                let Some(listed) = listed.filter(|listed| !listed.is_empty()) else {
                    return refuse("expected a type, as in `#[error(MyError)]`".into());
                };
                self.error = Some(one_type(&listed, name.span())?);
            }
            ("accepts" | "rejects", Owner::Grammar) => {
                let Some(listed) = listed else {
                    return refuse(format!(
                        "expected a list of literals, as in `#[{word}(\"a\", \"b\")]`"
                    ));
                };
                for trees in listed
                    .split(|tree| is_mark(tree, ','))
                    .filter(|trees| !trees.is_empty())
                {
                    self.examples.push(example(trees, word == "accepts")?);
                }
            }
            ("notation", Owner::Import) => {
                self.notation = Some(
                    assigned
                        .as_ref()
                        .and_then(|(text, _)| Notation::from_name(text)),
                );
                if self.notation == Some(None) {
                    let message = "expected `#[notation = \"…\"]` with one of `abnf`, `ebnf`, \
                                   `w3c`, `iso`, `wirth`, `bnf`, `gbnf`, `cfg`, `antlr` \
                                   and `grammar`";
                    return Err(Diagnostic::new(
                        assigned.map_or(name.span(), |(_, span)| span),
                        message,
                    ));
                }
            }
            (
                "regular" | "accepts" | "rejects" | "search" | "standalone" | "error" | "export",
                Owner::Import,
            ) => {
                return refuse(format!("`#[{word}]` goes on a grammar"));
            }
            ("notation", _) => return refuse("`#[notation]` goes on a `use`".into()),

            (_, Owner::Grammar) => {
                self.is_deprecated |= word == "deprecated";
                if word == "cfg_attr" {
                    self.note_conditional(&listed.unwrap_or_default());
                }
                self.has_derive |= word == "derive";
                self.forwarded.extend(quote!(# #group));
            }
            _ => return refuse(format!("`#[{word}]` has no meaning here")),
        }
        Ok(())
    }
}

/// Whether the `list` in an `#[error]` is for a derive macro, such as that of `thiserror`.
fn is_error_message(list: &[TokenTree]) -> bool {
    matches!(list, [TokenTree::Literal(_), ..])
}

/// The number in `depth = N`, if it is within the limit.
fn depth(list: &[TokenTree]) -> Option<usize> {
    match list {
        [name, equals, value]
            if is_word(name, "depth")
                && is_mark(equals, '=')
                && let Some(Token::Number { value, .. }) = literal(value) =>
        {
            Some(value as usize).filter(|&depth| depth <= MOST_DEPTH)
        }
        _ => None,
    }
}

/// Reads one example: a string, a byte string, or words as in `["a", "b"]`.
fn example(trees: &[TokenTree], is_accepted: bool) -> Result<Example, Diagnostic> {
    let input = match &trees[usize::from(is_mark(&trees[0], '&'))..] {
        [TokenTree::Group(list)] if list.delimiter() == Delimiter::Bracket => {
            let words = without_invisible_groups(list.stream());
            words
                .iter()
                .filter(|tree| !is_mark(tree, ','))
                .map(string)
                .collect::<Option<_>>()
                .map(Sentence::Words)
        }
        [only] => match literal(only) {
            Some(Token::Text { text, suffix, .. }) if suffix.is_empty() => {
                Some(Sentence::Text(text))
            }
            Some(Token::Char(character)) => Some(Sentence::Text(character.into())),
            Some(Token::Bytes { bytes, suffix }) if suffix.is_empty() => {
                Some(Sentence::Bytes(bytes))
            }
            Some(Token::Byte(byte)) => Some(Sentence::Bytes(vec![byte])),
            _ => None,
        },
        _ => None,
    };
    let span = trees[trees.len() - 1].span();
    input
        .map(|input| Example {
            span,
            input,
            is_accepted,
        })
        .ok_or_else(|| {
            Diagnostic::new(
                span,
                "expected a string, a byte string, or words as in `[\"a\", \"b\"]`",
            )
        })
}
