//! From token trees to the flat tokens that the notation's reader takes.
//!
//! That reader knows nothing of Rust. It refers to each token by a number, its *position*, and
//! [`Positions`] keeps the span and the Rust code for each.

use grammar_core::__compiler::{Map, Problem, Token};
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

use super::code::{Block, Pattern, type_len};
use super::tokens::{are_adjacent, brackets, is_mark, is_word, line_of, unraw};
use crate::diagnostics::Diagnostic;

/// The spans and the Rust code of one grammar's rules, or of one item's attributes, by position.
#[derive(Default)]
pub(crate) struct Positions {
    pub(super) spans: Vec<Span>,
    /// The name at a position, or the names that the pattern there binds. They keep their hygiene.
    names: Map<usize, Vec<Ident>>,
    pub(crate) types: Map<usize, TokenStream>,
    pub(crate) blocks: Map<usize, Block>,
    /// The patterns of a token grammar, by their text.
    pub(crate) patterns: Map<String, Pattern>,
}

/// What decides how tokens are read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading<'a> {
    /// Whether square brackets hold Rust patterns.
    pub(crate) has_patterns: bool,
    /// Those of `i` and `re` that name nothing in the invocation, and so can only be a literal's
    /// suffix.
    pub(crate) free_suffixes: &'a [&'static str],
}

/// A group whose trees are being read.
struct Open {
    /// The trees that are left, in reverse order, so that the next one can be popped.
    rest: Vec<TokenTree>,
    closer: Option<(Span, &'static str)>,
    /// Whether this is inside a class or an attribute, where a fragment needs no brackets.
    is_in_brackets: bool,
}

struct Flattener<'a> {
    positions: &'a mut Positions,
    reading: Reading<'a>,
    errors: &'a mut Vec<Diagnostic>,
    tokens: Vec<(usize, Token)>,
    /// The punctuation that the last token ends with.
    last_punct: Option<Punct>,
}

impl Positions {
    pub(crate) fn span(&self, at: usize) -> Span {
        self.spans.get(at).copied().unwrap_or_else(Span::call_site)
    }

    /// The identifier that was written for `name` at `at`.
    pub(crate) fn ident(&self, at: usize, name: &str) -> Option<&Ident> {
        self.names
            .get(&at)?
            .iter()
            .find(|ident| unraw(ident) == name)
    }

    pub(crate) fn diagnostic(&self, problem: &Problem) -> Diagnostic {
        let line = problem.earlier.and_then(|at| line_of(self.span(at)));
        let note = line.map(|line| format!("\nnote: it is first defined on line {line}"));
        Diagnostic::new(
            self.span(problem.at),
            format!("{}{}", problem.mistake, note.unwrap_or_default()),
        )
    }

    pub(super) fn flatten(
        &mut self,
        stream: TokenStream,
        reading: Reading<'_>,
        errors: &mut Vec<Diagnostic>,
    ) -> Vec<(usize, Token)> {
        let mut flattener = Flattener {
            positions: self,
            reading,
            errors,
            tokens: Vec::new(),
            last_punct: None,
        };
        let mut groups = vec![Open {
            rest: reversed(stream),
            closer: None,
            is_in_brackets: false,
        }];
        while let Some(open) = groups.last_mut() {
            if let Some(tree) = open.rest.pop() {
                let inner = flattener.read(tree, open);
                groups.extend(inner);
            } else if let Some((span, closer)) = groups.pop().and_then(|open| open.closer) {
                flattener.push(span, Ok(Token::Mark(closer.into())));
            }
        }
        flattener.tokens
    }
}

fn reversed(stream: TokenStream) -> Vec<TokenTree> {
    let mut trees = Vec::from_iter(stream);
    trees.reverse();
    trees
}

impl Flattener<'_> {
    /// Adds a token, or reports an error and adds `Token::Invalid`. Returns the token's position.
    fn push(&mut self, span: Span, token: Result<Token, &'static str>) -> usize {
        let token = token.unwrap_or_else(|message| {
            self.errors.push(Diagnostic::new(span, message));
            Token::Invalid
        });
        let at = self.positions.spans.len();
        self.tokens.push((at, token));
        self.positions.spans.push(span);
        self.last_punct = None;
        at
    }

    /// Reads one `tree`. If it is a group whose contents are to be read next, returns that group.
    fn read(&mut self, tree: TokenTree, open: &mut Open) -> Option<Open> {
        match tree {
            TokenTree::Group(group) => return self.group(&group, open),
            TokenTree::Ident(name) => {
                let at = self.push(name.span(), Ok(Token::Name(unraw(&name))));
                self.positions.names.insert(at, vec![name]);
            }
            TokenTree::Literal(literal) => self.literal(literal, false, open),
            TokenTree::Punct(punct) => self.punct(punct, open),
        }
        None
    }

    fn group(&mut self, group: &Group, open: &mut Open) -> Option<Open> {
        let follows_pound = self
            .last_punct
            .as_ref()
            .is_some_and(|last| last.as_char() == '#');
        let delimiter = match group.delimiter() {
            Delimiter::None if !self.needs_brackets(group, open) => {
                match &reversed(group.stream())[..] {
                    [TokenTree::Literal(only)] => self.literal(only.clone(), true, open),
                    trees => open.rest.extend_from_slice(trees),
                }
                return None;
            }
            Delimiter::None => Delimiter::Parenthesis,
            Delimiter::Parenthesis if self.has_just_opened("fallback") => {
                self.fallback(group);
                return None;
            }
            Delimiter::Bracket if self.reading.has_patterns && !follows_pound => {
                self.pattern(group);
                return None;
            }
            visible => visible,
        };
        let [opener, closer] = brackets(delimiter);
        self.push(group.span(), Ok(Token::Mark(opener.into())));
        Some(Open {
            rest: reversed(group.stream()),
            closer: Some((group.span_close(), closer)),
            is_in_brackets: delimiter == Delimiter::Bracket,
        })
    }

    /// A fragment from `macro_rules!` is one group, unless it is a whole rule or the start of a
    /// path.
    fn needs_brackets(&self, fragment: &Group, open: &Open) -> bool {
        let trees = Vec::from_iter(fragment.stream());
        let starts_path = open.rest.last().is_some_and(|next| is_mark(next, ':'));
        let is_rule = trees.get(1).is_some_and(|second| is_mark(second, '='));
        let is_path = trees
            .iter()
            .all(|tree| matches!(tree, TokenTree::Ident(_)) || is_mark(tree, ':'));
        trees.len() > 1 && !(open.is_in_brackets || starts_path || is_rule || is_path)
    }

    /// Reads a literal. `macro_rules!` cannot put a suffix on a literal that it was given, so a
    /// separate `i` or `re` after it counts as its suffix, as in `$word i`.
    fn literal(&mut self, literal: Literal, is_fragment: bool, open: &mut Open) {
        let is_suffix = |next: &mut TokenTree| {
            let was_given = is_fragment || line_of(next.span()) != line_of(literal.span());
            let mut suffixes = self.reading.free_suffixes.iter();
            was_given && suffixes.any(|suffix| is_word(next, suffix))
        };
        let suffix = open.rest.pop_if(is_suffix).map(|suffix| suffix.to_string());
        let token = Token::of_literal(&format!("{literal}{}", suffix.unwrap_or_default()));
        self.push(
            literal.span(),
            token.ok_or("this kind of literal has no meaning in a grammar"),
        );
    }

    fn punct(&mut self, punct: Punct, open: &mut Open) {
        // `macro_rules!` forgets that a `*` or `+` after a fragment touched the next one.
        let is_joined = self.last_punct.as_ref().is_some_and(|last| {
            last.spacing() == Spacing::Joint || are_adjacent(last.span(), punct.span())
        });
        let longer = match self.tokens.last() {
            Some((_, Token::Mark(mark))) if is_joined => format!("{mark}{}", punct.as_char()),
            _ => String::new(),
        };
        if !Token::LONG_MARKS.contains(&&*longer) {
            self.push(punct.span(), Ok(Token::Mark(punct.as_char().into())));
            self.last_punct = Some(punct);
            return;
        }
        self.tokens.pop();
        let span = self.positions.spans.pop().unwrap_or(punct.span());
        match &*longer {
            "->" => self.value_type(span, open),
            "=>" => self.block(span, open),
            _ => {
                self.push(span, Ok(Token::Mark(longer)));
                self.last_punct = Some(punct);
            }
        }
    }

    /// Reads the type after a `->` as one token.
    fn value_type(&mut self, arrow: Span, open: &mut Open) {
        let len = type_len(open.rest.iter().rev(), '=');
        let has_equals = open
            .rest
            .iter()
            .rev()
            .nth(len)
            .is_some_and(|next| is_mark(next, '='));
        if len == 0 || !has_equals {
            self.push(
                arrow,
                Err("expected a type and `=` after `->`, as in `number -> u32 = …;`"),
            );
            return;
        }
        let tokens = open.rest.drain(open.rest.len() - len..).rev().collect();
        let at = self.push(arrow, Ok(Token::Type));
        self.positions.types.insert(at, tokens);
    }

    /// Reads the block after a `=>` as one token.
    fn block(&mut self, arrow: Span, open: &mut Open) {
        let Some(block) = Block::take(&mut open.rest) else {
            self.push(
                arrow,
                Err("expected a block after `=>`, as in `=> { value }` or `=> |m| { value }`"),
            );
            while open.rest.pop_if(|next| !is_mark(next, ';')).is_some() {}
            return;
        };
        let at = self.push(arrow, Ok(Token::Block));
        self.positions.blocks.insert(at, block);
    }

    /// Whether the last tokens are `#[` and this `attribute`.
    fn has_just_opened(&self, attribute: &str) -> bool {
        matches!(
            &self.tokens[..],
            [.., (_, Token::Mark(pound)), (_, Token::Mark(bracket)), (_, Token::Name(name))]
                if pound == "#" && bracket == "[" && name == attribute
        )
    }

    fn fallback(&mut self, brackets: &Group) {
        let Some(block) = Block::of_fallback(brackets) else {
            let message =
                "expected a value, as in `#[fallback(0)]` or `#[fallback(|m| m.range())]`";
            self.push(brackets.span(), Err(message));
            return;
        };
        let at = self.push(brackets.span(), Ok(Token::Block));
        self.positions.blocks.insert(at, block);
    }

    fn pattern(&mut self, group: &Group) {
        let Some(pattern) = Pattern::new(group) else {
            self.push(
                group.span(),
                Err("expected a pattern, as in `[Token::Plus]`"),
            );
            return;
        };
        let (text, bindings) = (
            pattern.text(),
            pattern.bindings.iter().map(unraw).collect::<Vec<_>>(),
        );
        let at = self.push(
            group.span(),
            Ok(Token::Pattern {
                text: text.clone(),
                bindings,
            }),
        );
        self.positions.names.insert(at, pattern.bindings.clone());
        self.positions.patterns.entry(text).or_insert(pattern);
    }
}
