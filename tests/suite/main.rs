//! The tests that need no process or allocator of their own.

mod engine;
mod reference;

use grammar_core::{Grammar, Notation};
use reference::Plain;

/// A seeded source of numbers below a bound.
fn seeded(seed: u64) -> impl FnMut(usize) -> usize {
    let mut random = fastrand::Rng::with_seed(seed);
    move |bound| random.usize(..bound)
}

fn random_grammars(seed: u64, count: usize) -> impl Iterator<Item = Plain> {
    let mut below = seeded(seed);
    std::iter::repeat_with(move || Plain::random(&mut below)).take(count)
}

/// A grammar in the macro's notation.
fn rules(text: &str) -> Grammar {
    Grammar::parse(text, Notation::Macro).unwrap_or_else(|error| panic!("{error}"))
}
