//! Time and peak memory at one size and at ten times that. It is a program of its own because
//! counting allocations would slow the rivals down.

use grammar_benches::*;
use grammar_core::{Grammar, Notation};

fn grow(row: &str, runner: Runner, size: usize, input: impl Fn(usize) -> String) {
    if !is_wanted(row) {
        return;
    }
    let [(small, small_bytes), (large, large_bytes)] = [size, 10 * size].map(|size| {
        let inputs = [input(size)];
        (
            best_times(&[&runner], &inputs)[0],
            allocation_counter::measure(|| assert!(runner(&inputs[0]))).bytes_max,
        )
    });
    println!(
        "| {row} | {size} | {} | {} | {} | {small_bytes} | {large_bytes} |",
        duration(small),
        duration(large),
        figure(large / small)
    );
}

fn rules(text: &str) -> Runner {
    compiled(&Grammar::parse(text, Notation::Macro).unwrap())
}

fn main() {
    println!(
        "| Workload | Size | Time | At 10× | Growth | Peak bytes | At 10× |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let (json, letters) = (
        |size| inputs::json(size, inputs::ENGLISH),
        |size| "a".repeat(size),
    );
    let streamed = |input: &str| {
        let mut stream = Json::stream();
        stream.read_from(input.as_bytes()).is_ok() && stream.is_match()
    };
    grow("JSON", Box::new(Json::matches), 1_000_000, json);
    grow(
        "JSON, ambiguous white space",
        Box::new(PaddedJson::matches),
        1_000_000,
        json,
    );
    grow("JSON, streamed", Box::new(streamed), 10_000_000, json);
    grow(
        "JSON, `parse`",
        Box::new(|input| Json::parse(input).is_ok()),
        100_000,
        json,
    );
    grow(
        "Arithmetic",
        Box::new(Arithmetic::matches),
        100_000,
        inputs::arithmetic,
    );
    grow("One long URI", Box::new(Uri::matches), 100_000, |size| {
        "a:".to_owned() + &"/b%20c".repeat(size / 6)
    });
    grow("Ambiguous sums", Box::new(Sums::matches), 501, inputs::sums);
    grow(
        "Ambiguous sums, optimiser off",
        chart_only("sums"),
        501,
        inputs::sums,
    );
    grow(
        "`s = s s \\| \"a\"`",
        Box::new(Pairs::matches),
        200,
        letters,
    );
    grow(
        "`s = s s \\| \"a\"`, optimiser off",
        chart_only("pairs"),
        200,
        letters,
    );
    grow("Palindrome", Box::new(Palindrome::matches), 1000, letters);
    grow(
        "Left recursion",
        rules(r#"s = s "a" | "a";"#),
        20_000,
        letters,
    );
    grow(
        "Right recursion",
        rules(r#"s = "a" s | "a" | "a" "a" s;"#),
        20_000,
        letters,
    );
    grow(
        "Deep nesting",
        rules(r#"s = "(" s ")" | "";"#),
        20_000,
        |size| "(".repeat(size / 2) + &")".repeat(size / 2),
    );
    grow(
        "Lists",
        rules(r#"s = "[" (s ** ",") "]" | "a";"#),
        20_000,
        |size| format!("[{}a]", "[a],".repeat(size / 4)),
    );
    grow(
        "Ambiguous regular rules",
        rules(r#"s = ("a"* | "aa"+)* "a"*;"#),
        20_000,
        letters,
    );
    let padded = |size| ["", "[", "[", "a", "]", "]", ""].join(&" ".repeat(size / 6));
    grow(
        "White space round recursion",
        rules(r#"s = w ("[" w s w "]" | "a") w; w = " "*;"#),
        20_000,
        padded,
    );
    if let Some(toml) = published("toml-1.0/toml.abnf", "toml") {
        grow("TOML", compiled(&toml), 100_000, inputs::toml);
    }
}
