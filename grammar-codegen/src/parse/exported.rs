//! Taking in the grammars that `use grammar` names.
//!
//! A macro cannot look at other items, so `#[export]` puts a `macro_rules!` beside the grammar's
//! type, under the same name. An importer expands to a call of that macro, which calls `grammar!`
//! again with the importer's tokens and a *delivery* in front of them:
//!
//! ```text
//! @ index_of_the_use { index_of_the_grammar [items_in_use] [functions] [files] { items } }
//! ```
//!
//! The delivered items join the importer's own. Their Rust code stays where it was written, and is
//! reached through hidden items of the exported type.

use std::rc::Rc;

use grammar_core::__compiler::{Code, Map, Token};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote;

use super::items::{Borrowed, ERROR_TYPE, Exporter, Foreign, Invocation, Item, ItemKind, Numbers};
use super::tokens::{is_word, literal, string, type_parameter};
use crate::diagnostics::{Diagnostic, Diagnostics};

/// The trait through which an importer names the type with this `number`, as its `Type`. A tuple
/// carries the `lifetimes` after `'input`, and the type's `parameters`.
pub(crate) fn type_trait(
    number: usize,
    lifetimes: &[TokenStream],
    parameters: &[String],
) -> TokenStream {
    let (number, others) = (Literal::usize_unsuffixed(number), &lifetimes[1..]);
    let parameters = parameters.iter().map(|name| type_parameter(name));
    quote!(__rt::Exported<'input, #number, &'input (#(&#others (),)* #(#parameters,)*)>)
}

/// Adds the items of the `delivery` for the `use grammar` at `index`. A delivery in round brackets
/// means that a `#[cfg]` has removed the `use`. `parse` reads the exporter's invocation.
pub(super) fn receive(
    items: &mut Vec<Item>,
    index: usize,
    delivery: &Group,
    parse: fn(TokenStream) -> Invocation,
    diagnostics: &mut Diagnostics,
) {
    let first = items.len();
    let Some(Item {
        kind: ItemKind::GrammarImport(import),
        ..
    }) = items.get_mut(index)
    else {
        return;
    };
    import.is_delivered = true;
    if delivery.delimiter() == Delimiter::Parenthesis {
        let message = "a `#[cfg]` has removed this import\nhelp: give its users the same `#[cfg]`";
        return diagnostics.error(Some(index), Diagnostic::new(import.span, message));
    }
    let trees = Vec::from_iter(delivery.stream());
    let [
        target,
        TokenTree::Group(in_use),
        TokenTree::Group(functions),
        TokenTree::Group(files),
        TokenTree::Group(tokens),
    ] = &trees[..]
    else {
        return;
    };
    let Invocation {
        items: mut delivered,
        ..
    } = parse(tokens.stream());
    let Some((target, grammar)) = number(target).and_then(|index| {
        let grammar = delivered.get(index)?.grammar()?;
        Some((index, grammar))
    }) else {
        return;
    };
    let lifetimes = grammar.lifetimes();
    let exporter = Rc::new(Exporter {
        path: import.path.clone(),
        span: import.span,
        first,
        numbers: Numbers::of(&delivered),
        functions: read_functions(functions),
    });
    for group in &import.settings {
        delivered[target]
            .attributes
            .add_setting(group, &mut Vec::new());
    }
    import.target = Some(first + target);
    add_files(&mut delivered, files);
    let in_use = Vec::from_iter(in_use.stream().into_iter().filter_map(|tree| number(&tree)));
    for (index, mut item) in delivered.into_iter().enumerate() {
        // The exporter has no functions for the patterns of an unused item, so those must not stand
        // in for equal patterns elsewhere.
        if let ItemKind::Grammar(grammar) = &mut item.kind
            && !in_use.contains(&index)
        {
            grammar.body.positions.patterns = Map::default();
        }
        let exporter = exporter.clone();
        adopt(&mut item, Foreign { exporter, index }, &lifetimes);
        items.push(item);
    }
}

pub(super) fn number(tree: &TokenTree) -> Option<usize> {
    tree.to_string().parse().ok()
}

/// Reads the functions of a delivery. Each is `"signature" (ref "name" move "name")`.
fn read_functions(list: &Group) -> Map<String, Vec<Borrowed>> {
    let text = |tree: &TokenTree| string(tree).unwrap_or_default();
    let mut functions = Map::default();
    for [signature, arguments] in Vec::from_iter(list.stream()).as_chunks().0 {
        let TokenTree::Group(arguments) = arguments else {
            continue;
        };
        let borrowed = |[keyword, name]: &[TokenTree; 2]| Borrowed {
            name: text(name),
            is_moved: is_word(keyword, "move"),
        };
        let arguments = Vec::from_iter(arguments.stream());
        let arguments = arguments.as_chunks().0.iter().map(borrowed);
        functions.insert(text(signature), arguments.collect());
    }
    functions
}

/// Gives each import its file from a delivery. Each file is `index_of_its_use b"bytes"`.
fn add_files(items: &mut [Item], list: &Group) {
    for [index, bytes] in Vec::from_iter(list.stream()).as_chunks().0 {
        if let Some(item) = number(index).and_then(|index| items.get_mut(index))
            && let ItemKind::Import(import) = &mut item.kind
            && let Some(Token::Bytes { bytes, .. }) = literal(bytes)
        {
            import.delivered = Some(bytes);
        }
    }
}

/// Makes a delivered item fit among the importer's: its types and patterns become references to the
/// exporter's hidden items.
fn adopt(item: &mut Item, foreign: Foreign, lifetimes: &[TokenStream]) {
    let Exporter {
        path,
        first,
        numbers,
        ..
    } = &*foreign.exporter;
    item.invocation += first;
    let types = item.types();
    match &mut item.kind {
        ItemKind::Import(_) => {}
        ItemKind::GrammarImport(import) => import.target = import.target.map(|old| first + old),
        ItemKind::Grammar(grammar) => {
            let positions = &mut grammar.body.positions;
            for (code, _, parameters) in types {
                let number = numbers.types[&(foreign.index, code)];
                let owner = type_trait(number, lifetimes, &parameters);
                let projection = quote!(<#path as #owner>::Type);
                match code {
                    ERROR_TYPE => item.attributes.error = Some(projection),
                    Code(at) => positions.types.insert(at, projection),
                }
            }
            // Each name that a pattern binds now stands for the whole token, which the exporter's
            // function for the block takes apart.
            let token = Ident::new("__token", Span::mixed_site());
            for text in positions.patterns.keys().to_vec() {
                if let Some(pattern) = positions.patterns.get_mut(&text) {
                    let (names, test) = (&pattern.bindings, numbers.pattern_function(&text));
                    pattern.tokens = quote!(#(#names @)* #token if <#path>::#test(#token));
                }
            }
        }
    }
    item.foreign = Some(foreign);
}
