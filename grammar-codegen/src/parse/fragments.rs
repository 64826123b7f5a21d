//! Keeping a `macro_rules!` fragment one operand in the user's Rust code.
//!
//! rustc ignores the invisible group round a fragment once it has passed through a macro like this
//! one, so `$sum * 2` needs real brackets. A fragment does not say whether it is an expression, and
//! items, paths and the ends of a range pattern allow no brackets, so only those that need them get
//! them.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

use super::tokens::{is_mark, is_word, rewritten};

/// The same code, with brackets round each fragment that its neighbours could split.
pub(super) fn with_visible_fragments(stream: TokenStream) -> TokenStream {
    rewritten(stream, |trees| {
        for index in 0..trees.len() {
            if let TokenTree::Group(fragment) = &trees[index]
                && fragment.delimiter() == Delimiter::None
                && needs_brackets(&Vec::from_iter(fragment.stream()), &trees[index + 1..])
            {
                let mut bracketed = Group::new(Delimiter::Parenthesis, fragment.stream());
                bracketed.set_span(fragment.span());
                trees[index] = bracketed.into();
            }
        }
    })
}

/// Whether the operators in `fragment`, or the trees `after` it, could split it.
fn needs_brackets(fragment: &[TokenTree], after: &[TokenTree]) -> bool {
    let [first, _, ..] = fragment else {
        return false;
    };
    if is_statement(fragment) {
        return false;
    }
    let is_prefix = "-&!*".chars().any(|mark| is_mark(first, mark));
    // At the start of a statement, these end it.
    let is_block_like = ["if", "match", "unsafe", "loop", "const"]
        .iter()
        .any(|keyword| is_word(first, keyword));
    (1..fragment.len()).any(|index| is_infix(fragment, index))
        || is_range(fragment)
        || (is_prefix && starts_postfix(after))
        || (is_block_like && starts_infix(after))
}

fn is_statement(fragment: &[TokenTree]) -> bool {
    let starts_item = |tree: &TokenTree| {
        ["fn", "impl", "struct", "enum", "trait"]
            .iter()
            .any(|keyword| is_word(tree, keyword))
    };
    is_word(&fragment[0], "let")
        || fragment
            .iter()
            .any(|tree| is_mark(tree, ';') || starts_item(tree))
}

/// Whether the tree at `index`, which is not the first, is part of an operator between operands.
fn is_infix(fragment: &[TokenTree], index: usize) -> bool {
    let TokenTree::Punct(punct) = &fragment[index] else {
        return is_word(&fragment[index], "as") && !is_mark(&fragment[0], '<');
    };
    let count = |mark: char| fragment.iter().filter(|tree| is_mark(tree, mark)).count();
    match punct.as_char() {
        '+' | '-' | '*' | '/' | '%' | '^' | '|' | '&' => true,
        '=' => "=!<"
            .chars()
            .any(|mark| is_mark(&fragment[index - 1], mark)),
        // The angle brackets of a type come in pairs, and no operand follows them.
        '<' => count('<') != count('>'),
        '>' => {
            let ends_arguments = fragment
                .get(index + 1)
                .is_none_or(|next| ">,:".chars().any(|mark| is_mark(next, mark)));
            count('<') != count('>') || !ends_arguments
        }
        _ => false,
    }
}

/// Whether `fragment` is a range. A bare `..` and `rest @ ..` do not count, since they are patterns
/// that brackets would change.
fn is_range(fragment: &[TokenTree]) -> bool {
    fragment.len() > 2
        && (0..fragment.len()).any(|index| starts_dots(&fragment[index..]))
        && !fragment.iter().any(|tree| is_mark(tree, '@'))
}

fn starts_dots(trees: &[TokenTree]) -> bool {
    matches!(trees, [TokenTree::Punct(first), second, ..]
        if first.as_char() == '.' && first.spacing() == Spacing::Joint && is_mark(second, '.'))
}

/// Whether the `trees` start with a field, a method, a call, an index or a `?`.
fn starts_postfix(trees: &[TokenTree]) -> bool {
    match trees.first() {
        Some(TokenTree::Group(group)) => {
            matches!(
                group.delimiter(),
                Delimiter::Parenthesis | Delimiter::Bracket
            )
        }
        Some(first) => is_mark(first, '?') || (is_mark(first, '.') && !starts_dots(trees)),
        None => false,
    }
}

fn starts_infix(trees: &[TokenTree]) -> bool {
    match trees.first() {
        Some(TokenTree::Punct(punct)) => "+-*/%^|&<>=!.".contains(punct.as_char()),
        Some(first) => is_word(first, "as"),
        None => false,
    }
}
