//! The code generator behind `grammar!`: tokens in, tokens out.
//!
//! It serves `grammar-macros` and `grammar-cli`, which pin its exact version. Nothing here is a
//! stable interface, so depend on those crates instead.

#![doc(hidden)]

extern crate proc_macro;

mod build;
#[cfg(feature = "command")]
pub mod command;
mod diagnostics;
mod emit;
mod parse;

use proc_macro2::TokenStream;

use crate::diagnostics::Diagnostics;
use crate::emit::Expansion;
use crate::emit::emitter::Purpose;

/// Runs the three stages on one invocation: `parse`, `build` and `emit`.
fn expand(input: TokenStream, purpose: Purpose) -> Expansion {
    let mut diagnostics = Diagnostics::default();
    let root = std::env::var_os("CARGO_MANIFEST_DIR").map(std::path::PathBuf::from);
    let invocation = parse::invocation(input.clone(), root.as_deref(), &mut diagnostics);
    if let Some(request) = emit::request(&invocation, &input, purpose) {
        return Expansion::Request(request);
    }
    let built = build::all(&invocation, &mut diagnostics);
    emit::expansion(&invocation, &built, diagnostics, purpose)
}

/// The items that `grammar!` expands to.
pub fn grammar(input: TokenStream) -> TokenStream {
    expand(input, Purpose::Compiling).into_items()
}

/// The expression that `grammar_source!` expands to.
#[cfg(feature = "source")]
pub fn grammar_source(input: TokenStream) -> TokenStream {
    expand(input, Purpose::Reading).into_source()
}
