//! [`grammar!`] compiles any context-free grammar to an exact, fast recognizer while your crate
//! compiles. The generated code needs the `grammar-core` crate.
//!
//! | Feature | Gives |
//! |---|---|
//! | `diagrams` | Railroad diagrams in the documentation of each generated type. |
//! | `source` | `grammar_source!`, for snapshots of the generated code. |

#![cfg_attr(docsrs, feature(doc_cfg))]

use proc_macro::TokenStream;

/// Turns context-free grammars into types that recognise exactly their languages.
///
#[doc = include_str!("../notation.md")]
///
/// <script>
/// // The page links to others by their file names. They are modules in `grammar_core::manual`.
/// for (const link of document.querySelectorAll(".docblock a")) {
///     const target = link.getAttribute("href");
///     link.href = target.replace(/^(\w+)\.md/, "../grammar_core/manual/$1/index.html");
/// }
/// </script>
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    grammar_codegen::grammar(input.into()).into()
}

/// Takes what [`grammar!`] takes, and gives its expansion as a formatted `&'static str`.
///
/// The same input gives the same text on every machine, so it suits a snapshot test. It leaves out
/// diagrams, and the lines that make Cargo watch imported files.
///
/// ```
/// let source = grammar_macros::grammar_source! {
///     pub grammar Bits = ("0" | "1")+;
/// };
/// assert!(source.contains("pub struct Bits;"));
/// ```
#[cfg(feature = "source")]
#[proc_macro]
pub fn grammar_source(input: TokenStream) -> TokenStream {
    grammar_codegen::grammar_source(input.into()).into()
}
