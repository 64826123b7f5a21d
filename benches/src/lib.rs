//! What the benchmarks share: our recognizers, the rivals, the inputs and the clock.

pub mod files;
pub mod inputs;
pub mod rivals;

use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use grammar_core::__compiler::{Compiled, Config};
use grammar_core::{Chart, Grammar, GrammarFile, Limits};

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

/// Gives the verdict on one input.
pub type Runner = Box<dyn Fn(&str) -> bool>;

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

/// Each runner's best time in seconds for one call on each of the `inputs`, all of which it must
/// accept. The runners take turns, so that a slow spell of the machine hits them all.
pub fn best_times(runners: &[&Runner], inputs: &[String]) -> Vec<f64> {
    let mut best = vec![f64::MAX; runners.len()];
    for _ in 0..25 {
        for (runner, best) in runners.iter().zip(&mut best) {
            let turn = Instant::now();
            while turn.elapsed() < Duration::from_millis(20) {
                // Quick passes are timed in batches, so that the clock's own cost does not count.
                let (passes, start) = ((1e-4 / *best).ceil().max(1.0), Instant::now());
                for _ in 0..passes as usize {
                    assert!(
                        inputs.iter().all(|input| runner(black_box(input))),
                        "a sentence was rejected"
                    );
                }
                *best = best.min(start.elapsed().as_secs_f64() / passes);
            }
        }
    }
    best
}

/// Three significant figures.
pub fn figure(value: f64) -> String {
    let scale = 10_f64.powi(value.log10().floor() as i32 - 2);
    format!(
        "{:.*}",
        (-scale.log10()).round().max(0.0) as usize,
        (value / scale).round() * scale
    )
}

pub fn duration(seconds: f64) -> String {
    let (unit, scale) = [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)]
        .into_iter()
        .find(|&(_, scale)| seconds >= scale)
        .unwrap_or(("ns", 1e-9));
    format!("{} {unit}", figure(seconds / scale))
}

/// Whether the command line asks for this row: it names part of it, or nothing.
pub fn is_wanted(row: &str) -> bool {
    std::env::args().len() == 1 || std::env::args().skip(1).any(|part| row.contains(&part))
}

pub type Rivals = Vec<(&'static str, Runner)>;

/// Every runner must accept the `inputs`, and reject each with its last byte replaced by `damage`.
pub fn race(row: &str, ours: Runner, rivals: Rivals, inputs: &[String], damage: &str) {
    if !is_wanted(row) {
        return;
    }
    let runners: Vec<&Runner> = [&ours]
        .into_iter()
        .chain(rivals.iter().map(|(_, runner)| runner))
        .collect();
    for input in inputs {
        let damaged = format!("{}{damage}", &input[..input.trim_end().len() - 1]);
        let is_wrong = |runner: &&Runner| !runner(input) || runner(&damaged);
        assert_eq!(
            runners.iter().position(is_wrong),
            None,
            "{row}: that runner is wrong on {input:.80}"
        );
    }
    let times = best_times(&runners, inputs);
    let ratios: Vec<String> = rivals
        .iter()
        .zip(&times[1..])
        .map(|((name, _), time)| format!("{name} {}", figure(time / times[0])))
        .collect();
    let bytes = inputs.iter().map(String::len).sum::<usize>() as f64;
    println!(
        "| {row} | {} | {} | {} |",
        duration(times[0] / inputs.len() as f64),
        figure(times[0] * 1e9 / bytes),
        ratios.join(", ")
    );
}

pub fn print_heading() {
    println!("| Workload | A call | ns a byte | Their time over ours |\n|---|--:|--:|---|");
}
