//! `matches` with the standards' own grammars, and search, beside parsers that are tuned by hand.

use grammar_benches::rivals::serde_json;
use grammar_benches::*;

grammar_macros::grammar! {
    #[search]
    grammar Date = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"re;
}

fn toml_events(input: &str) -> bool {
    let tokens = toml_parser::Source::new(input).lex().collect::<Vec<_>>();
    let (mut events, mut error) = (0_usize, None);
    toml_parser::parser::parse_document(&tokens, &mut |_| events += 1, &mut error);
    error.is_none() && std::hint::black_box(events) > 0
}

/// Prints the time for each byte, beside that of our own JSON.
fn beside_json(row: &str, ours: Runner, input: String) {
    if is_wanted(row) {
        let json = inputs::json(input.len(), inputs::ENGLISH);
        let lens = [input.len(), json.len()].map(|len| len as f64);
        let reference: Runner = Box::new(move |_| Json::matches(&json));
        let times = best_times(&[&ours, &reference], &[input]);
        let [own, reference] = [0, 1].map(|index| times[index] * 1e9 / lens[index]);
        println!(
            "| {row} | {} | {} | {} times our JSON's time a byte |",
            duration(times[0]),
            figure(own),
            figure(own / reference)
        );
    }
}

fn main() {
    print_heading();
    if let Some(json) = published("json/rfc8259.abnf", "JSON-text") {
        for (name, text) in files::json() {
            let sonic: Runner =
                Box::new(|input| sonic_rs::from_str::<serde::de::IgnoredAny>(input).is_ok());
            race(
                &format!("RFC 8259, {name}"),
                compiled(&json),
                vec![("serde_json", serde_json()), ("sonic-rs", sonic)],
                &[text],
                ",",
            );
        }
    }
    if let Some(xml) = published("xml/xml-1.0-5e.ebnf", "document") {
        for (name, text) in files::real("xml") {
            let tokenizer: Runner =
                Box::new(|input| xmlparser::Tokenizer::from(input).all(|token| token.is_ok()));
            race(
                &format!("XML 1.0, {name}"),
                compiled(&xml),
                vec![("xmlparser", tokenizer)],
                &[text],
                "<",
            );
        }
    }
    if let Some(toml) = published("toml-1.0/toml.abnf", "toml") {
        race(
            "TOML 1.0, two `Cargo.lock` files",
            compiled(&toml),
            vec![("toml_parser", Box::new(toml_events))],
            &files::locks(),
            "\n= [",
        );
    }
    if let Some(turtle) = published_with("turtle/turtle.bnf", "turtleDoc", TURTLE_LAYOUT) {
        beside_json("Turtle, 1 MB", compiled(&turtle), inputs::turtle(1_000_000));
    }
    beside_json(
        "Script, 1 MB",
        Box::new(Script::matches),
        inputs::script(1_000_000),
    );

    let (log, regex) = (
        inputs::log(1_000_000) + " 2026-01-01",
        regex::Regex::new("[0-9]{4}-[0-9]{2}-[0-9]{2}").unwrap(),
    );
    let count = regex.find_iter(&log).count();
    assert!(
        Date::find_iter(&log)
            .map(|found| found.unwrap().range())
            .eq(regex.find_iter(&log).map(|found| found.range()))
    );
    let theirs: Runner = Box::new(move |input| regex.find_iter(input).count() == count);
    race(
        "Dates in a log, 1 MB",
        Box::new(move |input| Date::find_iter(input).count() == count),
        vec![("regex", theirs)],
        &[log],
        "x",
    );
}
