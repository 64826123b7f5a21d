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

/// `parse`, under the default limits.
fn tree(grammar: &Grammar) -> Runner {
    let recognizer = grammar.compile().unwrap();
    Box::new(move |input| recognizer.parse(input).is_ok())
}

fn trees() {
    let of = |text: &str| tree(&Grammar::parse(text, Notation::Macro).unwrap());
    let rows = of(r#"file = row*; row = cell ** "," "\n"; cell = [^ ',' | '\n']*;"#);
    grow("Tree of comma-separated rows", rows, 1_800_000, |size| {
        "harbour,12,lamp map,\n".repeat(size / 21)
    });
    let tags = of(r#"doc = (text | tag)*; text = [^ '<']+; tag = "<" [^ '>']* ">";"#);
    grow("Tree of `(text \\| tag)*`", tags, 4_000, |size| {
        "a".repeat(size)
    });
    grow(
        "Tree of ambiguous sums",
        tree(&grammar("sums")),
        2_001,
        inputs::sums,
    );
    grow(
        "Tree of right recursion",
        of(r#"s = "a" s | "a";"#),
        20_000,
        |size| "a".repeat(size),
    );
    if let Some(json) = published("json/rfc8259.abnf", "JSON-text") {
        grow("Tree of RFC 8259", tree(&json), 100_000, |size| {
            inputs::json(size, inputs::ENGLISH)
        });
        grow(
            "Tree of RFC 8259, one run of spaces",
            tree(&json),
            4_000,
            |size| format!("[{}[]]", " ".repeat(size)),
        );
    }
    if let Some(mail) = published("email-rfc5322/rfc5322.abnf", "mailbox") {
        grow(
            "Tree of RFC 5322, one long name",
            tree(&mail),
            1_000,
            |size| "a".repeat(size) + " <a@b.c>",
        );
    }
    if let Some(toml) = published("toml-1.0/toml.abnf", "toml") {
        grow("Tree of TOML", tree(&toml), 100_000, inputs::toml);
    }
}

/// Counts of what may be empty, as JSON Schema's bounds give.
fn counts() {
    let lines = Grammar::parse(
        "root ::= line{1,1000}\nline ::= [^\\n]{0,200} \"\\n\"?",
        Notation::Gbnf,
    )
    .unwrap();
    grow("Counted lines", compiled(&lines), 1_000, |size| {
        "a line of some words\n".repeat(size / 21)
    });
    let cells = Grammar::parse(
        "row = 1*2000cell\ncell = *200(ALPHA / DIGIT) [\",\"]",
        Notation::Abnf,
    )
    .unwrap();
    grow("Counted cells", compiled(&cells), 1_000, |size| {
        "alpha,beta,gamma,".repeat(size / 17)
    });
    let words = Grammar::parse(r#"root ::= ([a-z]* " "?){0,2000} ".""#, Notation::Gbnf)
        .unwrap()
        .compile()
        .unwrap();
    let bytewise = move |input: &str| {
        let mut stream = words.stream();
        input.bytes().all(|byte| stream.feed_bytes(&[byte]).is_ok()) && stream.is_match()
    };
    grow(
        "Counted words, fed a byte at a time",
        Box::new(bytewise),
        1_000,
        |size| "abcde ".repeat(size / 6) + ".",
    );
}

fn searches() {
    let finds_none = |text: &str| -> Runner {
        let recognizer = Grammar::parse(text, Notation::Macro)
            .unwrap()
            .compile()
            .unwrap();
        Box::new(move |input| recognizer.find(input) == Ok(None))
    };
    grow(
        "Search for `\"a\"+ \"b\"`",
        finds_none(r#"s = "a"+ "b";"#),
        100_000,
        |size| "a".repeat(size),
    );
    grow(
        "Search in brackets that never close",
        finds_none(r#"s = "(" s* ")";"#),
        100_000,
        |size| "(".repeat(size),
    );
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
    grow("Script", Box::new(Script::matches), 100_000, inputs::script);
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
    if let Some(turtle) = published_with("turtle/turtle.bnf", "turtleDoc", TURTLE_LAYOUT) {
        grow("Turtle", compiled(&turtle), 100_000, inputs::turtle);
    }
    counts();
    trees();
    searches();
}
