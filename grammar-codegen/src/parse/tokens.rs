//! Looking at token trees of any depth without recursion.

use grammar_core::__compiler::Token;
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

pub(crate) fn is_mark(tree: &TokenTree, mark: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == mark)
}

pub(crate) fn is_word(tree: &TokenTree, word: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident == word)
}

/// A name without its `r#`.
pub(crate) fn unraw(ident: &Ident) -> String {
    ident.to_string().trim_start_matches("r#").to_owned()
}

/// Opens the groups that `macro_rules!` wraps its fragments in.
pub(crate) fn without_invisible_groups(stream: TokenStream) -> Vec<TokenTree> {
    let (mut trees, mut open) = (Vec::new(), vec![stream.into_iter()]);
    while let Some(rest) = open.last_mut() {
        match rest.next() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                open.push(group.stream().into_iter())
            }
            Some(tree) => trees.push(tree),
            None => drop(open.pop()),
        }
    }
    trees
}

/// A token tree, or the end of the group that was last entered.
pub(crate) enum Step {
    Tree(TokenTree),
    Close(Group),
}

impl Step {
    pub(crate) fn into_tree(self) -> Option<TokenTree> {
        match self {
            Self::Tree(tree) => Some(tree),
            Self::Close(_) => None,
        }
    }
}

/// Every tree in order, with each group before its contents.
pub(crate) fn walk(stream: TokenStream) -> impl Iterator<Item = Step> {
    let mut open = vec![(stream.into_iter(), None)];
    std::iter::from_fn(move || {
        let Some(tree) = open.last_mut()?.0.next() else {
            return open.pop()?.1.map(Step::Close);
        };
        if let TokenTree::Group(group) = &tree {
            open.push((group.stream().into_iter(), Some(group.clone())));
        }
        Some(Step::Tree(tree))
    })
}

pub(crate) fn brackets(delimiter: Delimiter) -> [&'static str; 2] {
    match delimiter {
        Delimiter::Parenthesis => ["(", ")"],
        Delimiter::Bracket => ["[", "]"],
        Delimiter::Brace => ["{", "}"],
        Delimiter::None => ["", ""],
    }
}

/// Rebuilds `stream`, and lets `edit` change the trees of each group. It sees the innermost groups
/// first, and the top level last.
pub(crate) fn rewritten(
    stream: TokenStream,
    mut edit: impl FnMut(&mut [TokenTree]),
) -> TokenStream {
    let (mut trees, mut outer) = (Vec::new(), Vec::new());
    for step in walk(stream) {
        match step {
            Step::Tree(TokenTree::Group(_)) => outer.push(std::mem::take(&mut trees)),
            Step::Tree(tree) => trees.push(tree),
            Step::Close(old) => {
                edit(&mut trees);
                let inner = std::mem::replace(&mut trees, outer.pop().unwrap_or_default());
                let mut new = Group::new(old.delimiter(), inner.into_iter().collect());
                new.set_span(old.span());
                trees.push(new.into());
            }
        }
    }
    edit(&mut trees);
    trees.into_iter().collect()
}

/// Renames each lifetime in a type, except `'static`.
pub(crate) fn with_lifetimes(
    value_type: TokenStream,
    mut rename: impl FnMut(&Ident) -> Ident,
) -> TokenStream {
    rewritten(value_type, |trees| {
        for index in 1..trees.len() {
            if let TokenTree::Ident(name) = &trees[index]
                && name != "static"
                && is_mark(&trees[index - 1], '\'')
            {
                trees[index] = rename(name).into();
            }
        }
    })
}

/// Replaces the names in a type for which `replace` gives tokens. It is asked only about a name
/// that stands by itself: one that is no lifetime, associated type, or part of a path.
pub(crate) fn with_type_names(
    value_type: TokenStream,
    mut replace: impl FnMut(&Ident) -> Option<TokenStream>,
) -> TokenStream {
    rewritten(value_type, |trees| {
        for index in 0..trees.len() {
            let is_one_of = |tree: Option<&TokenTree>, marks: &str| {
                tree.is_some_and(|tree| marks.chars().any(|mark| is_mark(tree, mark)))
            };
            if let TokenTree::Ident(name) = &trees[index]
                && !is_one_of(trees[..index].last(), "':")
                && !is_one_of(trees.get(index + 1), "=:!")
                && let Some(replacement) = replace(name)
            {
                trees[index] = Group::new(Delimiter::None, replacement).into();
            }
        }
    })
}

/// The line of `span`. It is known only inside the compiler, and so not in the command or in tests.
pub(crate) fn line_of(span: Span) -> Option<usize> {
    proc_macro::is_available().then(|| span.unwrap().line())
}

/// Whether two marks of one character each were written with nothing between them.
pub(crate) fn are_adjacent(one: Span, next: Span) -> bool {
    proc_macro::is_available()
        && line_of(one) == line_of(next)
        && one.unwrap().column() + 1 == next.unwrap().column()
}

/// The text of a pattern or a type. It is spaced about as rustfmt would, and is the same on every
/// compiler.
pub(crate) fn spelled(stream: TokenStream) -> String {
    let mut parts: Vec<String> = Vec::new();
    let mut is_joined = false;
    for step in walk(stream) {
        let (text, joins_next) = match step {
            Step::Tree(TokenTree::Group(group)) => {
                (brackets(group.delimiter())[0].to_owned(), false)
            }
            Step::Close(group) => (brackets(group.delimiter())[1].to_owned(), false),
            Step::Tree(TokenTree::Punct(punct)) => (
                punct.as_char().into(),
                punct.spacing() == Spacing::Joint && punct.as_char() != ',',
            ),
            Step::Tree(other) => (other.to_string(), false),
        };
        match parts.last_mut().filter(|_| is_joined && text != "'") {
            Some(last) => last.push_str(&text),
            None if text.is_empty() => {}
            None => parts.push(text),
        }
        is_joined = joins_next;
    }
    let mut text = String::new();
    for (index, part) in parts.iter().enumerate() {
        let before = index.checked_sub(1).map_or("(", |before| &*parts[before]);
        let follows_name = before != "if"
            && before.ends_with(|last: char| last.is_alphanumeric() || last == '_' || last == '!');
        let is_tight = matches!(
            before,
            "(" | "[" | "::" | "&" | "." | "..=" | "!" | "*" | "-"
        ) || matches!(&**part, ")" | "]" | "," | ":" | "." | "..=")
            || (follows_name && matches!(&**part, "(" | "[" | "::" | "!"));
        text.extend([if is_tight { "" } else { " " }, part]);
    }
    text
}

/// `name` in a form that a variable or a field can have: a keyword gets `r#`. A few keywords, such
/// as `self`, have no such form.
pub(crate) fn usable(name: &Ident) -> Option<Ident> {
    if ["_", "self", "Self", "super", "crate"]
        .iter()
        .any(|word| name == word)
    {
        return None;
    }
    Some(if name == "gen" || is_keyword(name) {
        Ident::new_raw(&name.to_string(), name.span())
    } else {
        name.clone()
    })
}

pub(crate) fn type_parameter(name: &str) -> Ident {
    let plain = Ident::new(name, Span::call_site());
    super::tokens::usable(&plain).unwrap_or(plain)
}

/// Whether `name` is reserved in every edition since 2018.
pub(crate) fn is_keyword(name: &Ident) -> bool {
    const KEYWORDS: &str = "_ Self abstract as async await become box break const continue crate \
        do dyn else enum extern false final fn for if impl in let loop macro match mod move mut \
        override priv pub ref return self static struct super trait true try type typeof unsafe \
        unsized use virtual where while yield";
    let name = name.to_string();
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// The value of `tree`, if it is a literal of a kind that grammars have.
pub(super) fn literal(tree: &TokenTree) -> Option<Token> {
    match tree {
        TokenTree::Literal(literal) => Token::of_literal(&literal.to_string()),
        _ => None,
    }
}

/// The value of `tree`, if it is a string literal.
pub(super) fn string(tree: &TokenTree) -> Option<String> {
    match literal(tree)? {
        Token::Text { text, .. } => Some(text),
        _ => None,
    }
}
