//! What the `grammar` command needs: the grammars in a Rust file, standalone code as text, and the
//! sizes of tables.

use std::path::Path;

use grammar_core::__compiler::{Compiled, Config, Obstacle, Refusal, Standalone};
use grammar_core::{Grammar, GrammarFile, InputKind};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::emit::standalone::Subject;
pub use crate::emit::tables::table_sizes;
use crate::parse::attributes::MOST_DEPTH;
use crate::parse::tokens::{Step, is_mark, is_word, unraw, walk};
use crate::{build, parse};

/// An error or a warning about a Rust file.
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

/// The grammar called `name` in the Rust `source`, or with no name its only one, and the warnings
/// that the macro gives about it. Imports are relative to `root`.
pub fn grammar_in(
    source: &str,
    name: Option<&str>,
    root: &Path,
) -> Result<(GrammarFile, Vec<Fault>), Vec<Fault>> {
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
        names.extend(own.into_iter().map(|(_, name)| name));
    }
    let wanted = Vec::from_iter(
        names
            .iter()
            .filter(|own| name.is_none_or(|name| name == *own)),
    );
    if wanted.len() != 1 {
        let message = match wanted[..] {
            _ if names.is_empty() => {
                "there is no `grammar!` with a grammar in this file".to_owned()
            }
            [first, _, ..] if wanted.iter().all(|other| *other == first) => format!(
                "more than one grammar in this file is called `{first}`, and the command cannot \
                 tell which is meant\n\
                 note: it evaluates no `#[cfg]`, and follows no path through modules\n\
                 help: give them different names, or move the rules to a `.grammar` file"
            ),
            _ => format!(
                "choose one of this file's grammars with `--start`: `{}`",
                names.join("`, `")
            ),
        };
        return Err(vec![Fault {
            place: None,
            message,
        }]);
    }
    let (invocation, index, mut diagnostics) = chosen.remove(0);
    for (item, import) in invocation.undelivered() {
        let message = "only the Rust compiler can follow `use grammar`\n\
                       help: put the shared rules in a `.grammar` file";
        diagnostics.error(Some(item), Diagnostic::new(import.span, message));
    }
    let built = build::all(&invocation, &mut diagnostics);
    let is_sound = built.grammars[index].is_some() && !diagnostics.has_failed(index);
    let as_fault = |said: &Diagnostic| Fault::at(said.span, said.message.clone());
    match GrammarFile::from_units(built.scope.into_units(), index) {
        Some(file) if is_sound => {
            Ok((file, diagnostics.warnings_of(index).map(as_fault).collect()))
        }
        _ => Err(diagnostics.errors().map(as_fault).collect()),
    }
}

/// Checks that `name` can name the emitted type, in every edition.
fn type_name(name: &str) -> Result<Ident, String> {
    // `gen` is a keyword from the 2024 edition on. The emitted code itself uses `core`, and names
    // that start with `__`.
    let is_taken = |ident: &Ident| {
        let plain = unraw(ident);
        name == "gen" || plain == "core" || plain.starts_with("__")
    };
    syn::parse_str(name)
        .ok()
        .filter(|ident| !is_taken(ident))
        .ok_or_else(|| format!("`{name}` cannot be the name of the type"))
}

/// The formatted code of `#[standalone] pub grammar Name`, or why there can be none.
pub fn standalone_source(
    grammar: &Grammar,
    name: &str,
    depth: Option<usize>,
) -> Result<String, String> {
    let name = type_name(name)?;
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
            let advice = match Compiled::new(grammar, Config::Stack) {
                Err(Refusal::Other(error)) => format!(
                    "note: a stack would not be enough either: {error}\n\
                     help: `grammar!` without `#[standalone]` takes any grammar"
                ),
                _ => "help: give it a stack with `--depth 64`".to_owned(),
            };
            format!(
                "the rule `{}` can occur inside itself\n{advice}",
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
    let plain_name = unraw(&name);
    let is_camel_case = !plain_name.starts_with(char::is_lowercase) && !plain_name.contains('_');
    let lint = (!is_camel_case).then(|| quote!(#[allow(non_camel_case_types)]));
    let code = quote! {
        #[doc = " A recognizer made by `grammar emit`. It needs only `core`."]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        #lint
        pub struct #name;
        #lint
        #error_type
        const _: () = { #items };
    };
    syn::parse2(code)
        .map(|file| prettyplease::unparse(&file))
        .map_err(|error| error.to_string())
}
