#![allow(unused)]

#[path = "suite/messages.rs"]
mod messages;
#[path = "suite/recovery.rs"]
mod recovery;
#[path = "suite/reference/mod.rs"]
mod reference;

use grammar_core::{Grammar, Notation};
use reference::Plain;

/// A seeded source of numbers below a bound. `GRAMMAR_SEED` chooses other cases.
fn seeded(seed: u64) -> impl FnMut(usize) -> usize {
    let shift: u64 = std::env::var("GRAMMAR_SEED").map_or(0, |shift| shift.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(seed + 1000 * shift);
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

#[track_caller]
fn assert_language(matches: impl Fn(&str) -> bool, accepted: &[&str], rejected: &[&str]) {
    for input in accepted {
        assert!(matches(input), "{input:?} was rejected");
    }
    for input in rejected {
        assert!(!matches(input), "{input:?} was accepted");
    }
}

/// A test that the macro's rules accept the first list and reject the second, and that its printed
/// `RULES` and `CNF` do too.
macro_rules! language {
    ($name:ident { $($rules:tt)* } $accepted:expr, $rejected:expr) => {
        #[test]
        fn $name() {
            grammar_macros::grammar! { #[allow(dead_code)] grammar Tested { $($rules)* } }
            crate::assert_language(Tested::matches, &$accepted, &$rejected);
            for printed in [Tested::RULES.to_string(), Tested::CNF.to_string()] {
                let recognizer = crate::rules(&printed).compile().unwrap();
                crate::assert_language(|input| recognizer.matches(input), &$accepted, &$rejected);
            }
        }
    };
}
use language;

/// How many times more cases the property tests try, which `GRAMMAR_SCALE` can raise.
fn scale() -> usize {
    std::env::var("GRAMMAR_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Inputs near the language: sentences, sentences with one character changed, and any short
/// strings.
fn inputs_for(grammar: &Grammar, below: &mut impl FnMut(usize) -> usize) -> Vec<String> {
    let letters = ["a", "b", "a", "b", " ", ">", "<", ""];
    let mut inputs: Vec<String> = grammar
        .random_sentences(5, 10)
        .take(5)
        .map(|sentence| sentence.to_string())
        .collect();
    for mut input in inputs.clone() {
        let at = below(input.len() + 1);
        input.replace_range(at..input.len().min(at + below(2)), letters[below(8)]);
        inputs.push(input);
    }
    inputs.extend((0..12).map(|len| (0..len / 2).map(|_| letters[below(8)]).collect()));
    inputs
}
