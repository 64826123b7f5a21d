//! What the `grammar` command needs: the grammars in a Rust file, and standalone code as text.

use std::path::Path;

use grammar_core::__compiler::{Compiled, Config, Obstacle, Refusal, Standalone};
use grammar_core::{Grammar, GrammarFile, InputKind};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::diagnostics::Diagnostics;
use crate::emit::standalone::Subject;
use crate::parse::attributes::MOST_DEPTH;
use crate::parse::tokens::{Step, is_mark, is_word, unraw, walk};
use crate::{build, parse};

/// Why a Rust file gives no grammar.
#[derive(Debug)]
pub struct Fault {
    /// The line, from 1, and the number of characters before it on that line.
    pub place: Option<(usize, usize)>,
    /// What is wrong.
    pub message: String,
}

impl Fault {
    fn at(span: Span, message: String) -> Self {
        Self {
            place: Some((span.start().line, span.start().column)),
            message,
        }
    }
}

/// The input of each `grammar!`, however deep in the file it is.
fn invocations(file: TokenStream) -> Vec<TokenStream> {
    let trees: Vec<TokenTree> = walk(file).filter_map(Step::into_tree).collect();
    let input = |window: &[TokenTree]| match window {
        [name, bang, TokenTree::Group(input)] if is_word(name, "grammar") && is_mark(bang, '!') => {
            Some(input.stream())
        }
        _ => None,
    };
    trees.windows(3).filter_map(input).collect()
}

/// The grammar called `name` in the Rust `source`, or with no name its only one. Imports are
/// relative to `root`.
pub fn grammar_in(
    source: &str,
    name: Option<&str>,
    root: &Path,
) -> Result<GrammarFile, Vec<Fault>> {
    let file = source.parse::<TokenStream>().map_err(|error| {
        vec![Fault::at(
            error.span(),
            "this cannot be read as Rust".into(),
        )]
    })?;
    let (mut names, mut chosen) = (Vec::new(), Vec::new());
    for input in invocations(file) {
        let mut diagnostics = Diagnostics::default();
        let invocation = parse::invocation(input, Some(root), &mut diagnostics);
        let grammars = invocation
            .items
            .iter()
            .enumerate()
            .filter(|(_, item)| item.grammar().is_some());
        let own: Vec<(usize, String)> = grammars
            .map(|(index, item)| (index, unraw(&item.name)))
            .collect();
        let found = own
            .iter()
            .find(|(_, own)| name.is_none_or(|name| name == own));
        chosen.extend(found.map(|&(index, _)| (invocation, index, diagnostics)));
        names.extend(own.iter().map(|(_, name)| format!("`{name}`")));
    }
    if chosen.len() != 1 || (name.is_none() && names.len() > 1) {
        let message = match name {
            _ if names.is_empty() => {
                "there is no `grammar!` with a grammar in this file".to_owned()
            }
            Some(name) if chosen.len() > 1 => {
                format!("more than one grammar in this file is called `{name}`")
            }
            _ => format!(
                "choose one of this file's grammars with `--start`: {}",
                names.join(", ")
            ),
        };
        return Err(vec![Fault {
            place: None,
            message,
        }]);
    }
    let (invocation, index, mut diagnostics) = chosen.remove(0);
    let built = build::all(&invocation, &mut diagnostics);
    let is_sound = built.grammars[index].is_some() && !diagnostics.has_failed(index);
    let faults = || {
        diagnostics
            .errors()
            .map(|error| Fault::at(error.span, error.message.clone()))
            .collect::<Vec<_>>()
    };
    GrammarFile::from_units(built.scope.into_units(), index)
        .filter(|_| is_sound)
        .ok_or_else(faults)
}

/// The formatted code of `#[standalone] pub grammar Name`, or why there can be none.
pub fn standalone_source(
    grammar: &Grammar,
    name: &str,
    depth: Option<usize>,
) -> Result<String, String> {
    let name = syn::parse_str::<Ident>(name)
        .map_err(|_| format!("`{name}` cannot be the name of a Rust type"))?;
    let input = grammar.input_kind();
    if !matches!(input, InputKind::Text | InputKind::Bytes) {
        return Err("standalone code is for grammars of text or bytes".into());
    }
    if depth > Some(MOST_DEPTH) {
        return Err(format!("the depth is past the limit of {MOST_DEPTH}"));
    }
    let config = if depth.is_some() {
        Config::Stack
    } else {
        Config::Regular
    };
    let compiled = Compiled::new(grammar, config).map_err(|refusal| match refusal {
        Refusal::Other(error) => error.to_string(),
        Refusal::NotRegular(Obstacle::TooLarge(rule)) => format!(
            "the rule `{}` needs too large an automaton",
            grammar.name(rule)
        ),
        Refusal::NotRegular(Obstacle::SelfEmbedding(rule)) => {
            format!(
                "the rule `{}` can occur inside itself\nhelp: give it a stack with `--depth 64`",
                grammar.name(rule)
            )
        }
    })?;
    let subject = Subject {
        name: &name,
        visibility: &quote!(pub),
        input,
        depth,
    };
    let (error_type, items) = (
        subject.error_type(),
        subject.items(Some(&Standalone::new(&compiled.tables))),
    );
    let code = quote! {
        #[doc = " A recognizer made by `grammar emit`. It needs only `core`."]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        pub struct #name;
        #error_type
        const _: () = { #items };
    };
    syn::parse2(code)
        .map(|file| prettyplease::unparse(&file))
        .map_err(|error| error.to_string())
}
