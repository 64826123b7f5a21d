//! How well and how fast a grammar recovers from errors. It knows no language.
//!
//! ```text
//! recovery pairs  GRAMMAR FOLDER     Each NAME.EXT of FOLDER, beside its author's NAME.fixed.EXT
//! recovery damage GRAMMAR FILE…      Copies of the files, each with one random mistake
//! recovery floods GRAMMAR FILE       A megabyte of junk, of openers and of closers; and the cost on FILE
//! ```
//!
//! `START` names the start rule, `ATTRIBUTES` gives those of a `use`, and `WITH` a second file.
//! `STATEMENT` names the rule whose nodes must survive, and `SHOW=1` prints each repair that is not
//! the author's.

mod damage;
mod score;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs};

use grammar_core::{GrammarFile, Recognizer};
use score::Score;

const COPIES: u32 = 200;
const MEGABYTE: usize = 1 << 20;

fn recognizer(path: &str) -> Recognizer {
    let mut file = GrammarFile::read(path).unwrap();
    if let Ok(other) = env::var("WITH") {
        file = file.with(&GrammarFile::read(other).unwrap());
    }
    if let Ok(attributes) = env::var("ATTRIBUTES") {
        file = file.with_attributes(&attributes).unwrap();
    }
    if let Ok(start) = env::var("START") {
        file = file.starting_at(&start).unwrap();
    }
    let recognizer = file.grammar().unwrap().compile().unwrap();
    // The macro makes the tables for repairs at compile time, so they are not timed.
    recognizer.diagnose("");
    recognizer
}

fn read(path: impl AsRef<Path>) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}

/// The least time of a few calls, and the last result.
fn timed<T>(calls: usize, mut call: impl FnMut() -> T) -> (Duration, T) {
    let mut once = || {
        let start = Instant::now();
        let result = call();
        (start.elapsed(), result)
    };
    let first = once();
    (1..calls).fold(first, |(least, _), _| {
        let (time, result) = once();
        (least.min(time), result)
    })
}

fn pairs(recognizer: &Recognizer, folder: &str) {
    let entries = fs::read_dir(folder).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut score = Score::default();
    for fixed in &paths {
        let name = fixed.to_string_lossy();
        if name.contains(".fixed.") {
            score.add(
                recognizer,
                &name,
                &read(name.replace(".fixed.", ".")),
                &read(fixed),
            );
        }
    }
    println!("{}\n| as committed | {score}", Score::HEADING);
}

fn damage(recognizer: &Recognizer, paths: &[String]) {
    let mut texts: Vec<String> = paths.iter().map(read).collect();
    texts.retain(|text| text.len() <= 50_000 && recognizer.check(text).is_ok());
    let mut random = fastrand::Rng::with_seed(1);
    println!("{}", Score::HEADING);
    for kind in damage::KINDS {
        let mut score = Score::default();
        // Much damage falls in comments and strings, or leaves a sentence.
        for _ in 0..20 * COPIES {
            let text = random.choice(&texts).expect("a file that is a sentence");
            let copy = damage::damaged(text, kind, &mut random);
            if let Some(copy) =
                copy.filter(|copy| score.files < COPIES && recognizer.check(copy).is_err())
            {
                score.add(recognizer, kind, &copy, text);
            }
        }
        if score.files > 0 {
            println!("| {kind} | {score}");
        }
    }
}

fn floods(recognizer: &Recognizer, path: &str) {
    let (text, mut random) = (read(path), fastrand::Rng::with_seed(1));
    let words: Vec<&str> = text.split_inclusive(char::is_whitespace).collect();
    let mut shuffled = String::new();
    while shuffled.len() < MEGABYTE {
        shuffled += random.choice(&words).unwrap();
    }
    let junk = (0..MEGABYTE).map(|_| random.char(' '..='~')).collect();
    let mut inputs = vec![
        ("junk".to_owned(), junk),
        ("shuffled words".to_owned(), shuffled),
    ];
    inputs.extend(
        ["(", "[", "{", ")", "]", "\""].map(|piece| (format!("`{piece}`"), piece.repeat(MEGABYTE))),
    );
    println!("| A megabyte of | Errors | Tree | Time |\n|---|--:|---|--:|");
    for (name, input) in inputs {
        let (time, recovered) = timed(1, || recognizer.parse_recovering(&input));
        let (errors, has_tree) = (recovered.errors.len(), recovered.output.is_some());
        println!("| {name} | {errors} | {has_tree} | {time:.0?} |");
    }
    let (mut plain, mut recovering) = (Duration::MAX, Duration::MAX);
    for _ in 0..20 {
        plain = plain.min(timed(10, || recognizer.parse(&text).unwrap()).0);
        recovering =
            recovering.min(timed(10, || recognizer.parse_recovering(&text).output.unwrap()).0);
    }
    let ratio = recovering.as_secs_f64() / plain.as_secs_f64();
    println!("\nOn accepted input `parse_recovering` takes {ratio:.2} times as long as `parse`.");
}

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match &arguments[..] {
        [job, grammar, folder] if job == "pairs" => pairs(&recognizer(grammar), folder),
        [job, grammar, paths @ ..] if job == "damage" => damage(&recognizer(grammar), paths),
        [job, grammar, path] if job == "floods" => floods(&recognizer(grammar), path),
        _ => eprintln!(
            "usage: recovery (pairs GRAMMAR FOLDER | damage GRAMMAR FILE… | floods GRAMMAR FILE)"
        ),
    }
}
