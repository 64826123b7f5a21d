//! What the benchmarks share: our recognizers, the rivals, the inputs and the clock.

pub mod files;
pub mod inputs;
pub mod rivals;
mod timing;

use std::path::Path;

use grammar_core::__compiler::{Compiled, Config};
use grammar_core::{Chart, Grammar, GrammarFile, Limits};
pub use timing::*;

grammar_macros::grammar! {
    use "grammars/json.grammar" as json;
    use "grammars/padded-json.grammar" as padded with json;
    use "grammars/arithmetic.grammar" as arithmetic;
    use "grammars/sums.grammar" as sums;
    use "grammars/pairs.grammar" as pairs;
    use "grammars/palindrome.grammar" as palindrome;
    use "grammars/uri.grammar" as uri;

    use "grammars/script.grammar" as script;

    pub grammar Script = script;
    pub grammar Json = json;
    pub grammar PaddedJson = padded;
    pub grammar Arithmetic = arithmetic;
    pub grammar Sums = sums;
    pub grammar Pairs = pairs;
    pub grammar Palindrome = palindrome;
    pub grammar Uri = uri;
}

/// One of the files in `grammars`.
pub fn grammar(name: &str) -> Grammar {
    GrammarFile::read(format!(
        "{}/grammars/{name}.grammar",
        env!("CARGO_MANIFEST_DIR")
    ))
    .and_then(|file| file.grammar())
    .unwrap()
}

/// A published grammar from the folder that `GRAMMAR_CORPUS` names, if it is set.
pub fn published(file: &str, rule: &str) -> Option<Grammar> {
    published_with(file, rule, "")
}

/// The same, with `attributes` on the file.
pub fn published_with(file: &str, rule: &str, attributes: &str) -> Option<Grammar> {
    let Some(corpus) = std::env::var_os("GRAMMAR_CORPUS") else {
        eprintln!("{file} is left out: GRAMMAR_CORPUS is not set");
        return None;
    };
    let file = GrammarFile::read(Path::new(&corpus).join(file))
        .and_then(|file| file.with_attributes(attributes));
    Some(
        file.and_then(|file| file.starting_at(rule)?.grammar())
            .unwrap(),
    )
}

/// What the W3C's Turtle needs.
pub const TURTLE_LAYOUT: &str = r##"#[skip(WS, "#" [^ '\r' | '\n']*)] #[maximal_munch] #[ignore_case("PREFIX", "BASE", "VERSION")]"##;

/// The macro's pipeline, run now.
pub fn compiled(grammar: &Grammar) -> Runner {
    let recognizer = grammar.compile().unwrap();
    Box::new(move |input| recognizer.matches(input))
}

/// The chart on the rules as written, which the optimiser would have turned into an automaton.
pub fn chart_only(name: &str) -> Runner {
    let recognizer = Compiled::new(&grammar(name), Config::Unoptimized)
        .unwrap()
        .into_recognizer();
    Box::new(move |input| {
        recognizer
            .check_with(&mut Chart::with_limits(Limits::none()), input)
            .is_ok()
    })
}
