//! The path of an imported file: a string literal, or `concat!` and `env!` of those.

use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

use super::tokens::{is_mark, is_word, string, without_invisible_groups};
use crate::diagnostics::Diagnostic;

pub(crate) struct FilePath {
    pub(crate) span: Span,
    /// The path, with the values of any environment variables filled in.
    pub(crate) written: String,
    /// The arguments of a `concat!` that gives the same path. Through these, Cargo learns which
    /// variables to watch.
    parts: Vec<TokenStream>,
    /// The folder of the user's `Cargo.toml`, if there is one.
    root: Option<PathBuf>,
}

impl FilePath {
    pub(super) fn parse(
        trees: &[TokenTree],
        span: Span,
        root: Option<&Path>,
    ) -> Result<Self, Diagnostic> {
        let misshapen = || {
            Diagnostic::new(
                span,
                "expected the path of a grammar file, as a string literal or as \
                 `concat!(env!(\"OUT_DIR\"), \"/name\")`",
            )
        };
        let mut path = Self {
            span,
            written: String::new(),
            parts: Vec::new(),
            root: root.map(Path::to_owned),
        };
        let mut pending = vec![without_invisible_groups(trees.iter().cloned().collect())];
        while let Some(trees) = pending.pop() {
            match &trees[..] {
                [only] => {
                    let text = string(only).ok_or_else(misshapen)?;
                    path.written += &text;
                    path.parts.push(quote!(#text));
                }
                [.., name, bang, TokenTree::Group(list)] if is_mark(bang, '!') => {
                    let list = without_invisible_groups(list.stream());
                    if is_word(name, "concat") {
                        pending.extend(
                            list.rsplit(|tree| is_mark(tree, ','))
                                .filter(|part| !part.is_empty())
                                .map(Vec::from),
                        );
                        continue;
                    }
                    let variable = list
                        .first()
                        .and_then(string)
                        .filter(|_| is_word(name, "env"))
                        .ok_or_else(misshapen)?;
                    path.add_variable(&variable)?;
                }
                _ => return Err(misshapen()),
            }
        }
        Ok(path)
    }

    fn add_variable(&mut self, name: &str) -> Result<(), Diagnostic> {
        let root = self
            .root
            .as_ref()
            .filter(|_| name == "CARGO_MANIFEST_DIR")
            .map(|root| root.display().to_string());
        let Some(value) = root.or(std::env::var(name).ok()) else {
            let help = if name == "OUT_DIR" {
                "\nhelp: Cargo sets it only for a crate with a build script"
            } else {
                ""
            };
            return Err(Diagnostic::new(
                self.span,
                format!("the environment variable `{name}` is not set{help}"),
            ));
        };
        self.written += &value;
        self.parts.push(quote!(::core::env!(#name)));
        Ok(())
    }

    /// The path to open. A relative one starts at the user's `Cargo.toml`, or without Cargo at the
    /// working directory.
    pub(crate) fn resolved(&self) -> PathBuf {
        self.root.clone().unwrap_or_default().join(&self.written)
    }

    /// The path of the file with this `name` in the same folder.
    pub(crate) fn beside(&self, name: &str) -> Self {
        let written = Path::new(&self.written)
            .with_file_name(name)
            .display()
            .to_string();
        Self {
            span: self.span,
            parts: vec![quote!(#written)],
            written,
            root: self.root.clone(),
        }
    }

    /// The path for the `include_bytes!` that makes Cargo watch the file. It is absolute, because
    /// that macro would start a relative one at the source file.
    pub(crate) fn for_tracking(&self) -> TokenStream {
        let parts = &self.parts;
        if PathBuf::from(&self.written).is_absolute() {
            return quote!(::core::concat!(#(#parts),*));
        }
        if self.root.is_some() {
            return quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #(#parts),*));
        }
        let directory = std::env::current_dir()
            .unwrap_or_default()
            .display()
            .to_string();
        quote!(::core::concat!(#directory, "/", #(#parts),*))
    }
}
