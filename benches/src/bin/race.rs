//! Us beside every rival. Each ratio is the rival's time over ours.

use grammar_benches::rivals::ordered::{Rule, bytes, peg, pest};
use grammar_benches::rivals::{earley, glr, serde_json, uri_regex};
use grammar_benches::*;

type Rivals = Vec<(&'static str, Runner)>;

/// Every runner must accept the `inputs`, and reject each with its last byte replaced by `damage`.
fn race(row: &str, ours: Runner, rivals: Rivals, inputs: &[String], damage: &str) {
    if !is_wanted(row) {
        return;
    }
    let runners: Vec<&Runner> = [&ours]
        .into_iter()
        .chain(rivals.iter().map(|(_, runner)| runner))
        .collect();
    for input in inputs {
        let damaged = format!("{}{damage}", &input[..input.len() - 1]);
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

/// The general parsers, on the same rules as ours, and then the `others`.
fn rivals(name: &str, others: impl IntoIterator<Item = (&'static str, Runner)>) -> Rivals {
    let general = [
        ("gearley", Some(earley::runner(&grammar(name)))),
        ("rusty_lr", glr(name)),
    ];
    general
        .into_iter()
        .filter_map(|(name, runner)| Some((name, runner?)))
        .chain(others)
        .collect()
}

fn main() {
    println!("| Workload | A call | ns a byte | Their time over ours |\n|---|--:|--:|---|");
    let json = || {
        rivals(
            "json",
            [
                ("pest", pest(Rule::json)),
                ("peg", peg(bytes::json)),
                ("serde_json", serde_json()),
            ],
        )
    };
    let document = [inputs::json(1_000_000, inputs::ENGLISH)];
    race(
        "JSON, 1 MB",
        Box::new(Json::matches),
        json(),
        &document,
        ",",
    );
    race(
        "JSON, 1 MB, ambiguous white space",
        Box::new(PaddedJson::matches),
        json(),
        &document,
        ",",
    );
    race(
        "JSON, 1 MB, not ASCII",
        Box::new(Json::matches),
        json(),
        &[inputs::json(1_000_000, inputs::NOT_ASCII)],
        ",",
    );
    race(
        "JSON, 20 bytes",
        Box::new(Json::matches),
        json(),
        &[r#"{"a":[1,2],"b":true}"#.into()],
        ",",
    );

    let value = |input: &str| serde_json::from_str::<serde_json::Value>(input).is_ok();
    race(
        "JSON, 1 MB, `parse`",
        Box::new(|input| Json::parse(input).is_ok()),
        vec![("serde_json's `Value`", Box::new(value))],
        &document,
        ",",
    );

    let others = [
        ("pest", pest(Rule::arithmetic)),
        ("peg", peg(bytes::arithmetic)),
    ];
    race(
        "Arithmetic, 100 KB",
        Box::new(Arithmetic::matches),
        rivals("arithmetic", others),
        &[inputs::arithmetic(100_000)],
        ")",
    );
    race(
        "URIs, 1,000",
        Box::new(Uri::matches),
        rivals("uri", [("peg", peg(bytes::uri)), ("regex", uri_regex())]),
        &inputs::uris(1000),
        "%4",
    );

    let (sums, pairs) = ([inputs::sums(501)], ["a".repeat(500)]);
    race(
        "Ambiguous sums, 501",
        Box::new(Sums::matches),
        rivals("sums", []),
        &sums,
        "+",
    );
    race(
        "`s = s s \\| \"a\"`, 500",
        Box::new(Pairs::matches),
        rivals("pairs", []),
        &pairs,
        "b",
    );
    race(
        "Palindrome, 1,000",
        Box::new(Palindrome::matches),
        rivals("palindrome", []),
        &["a".repeat(1000)],
        "b",
    );
    for (row, name, input) in [
        ("Ambiguous sums, 501", "sums", &sums),
        ("`s = s s \\| \"a\"`, 500", "pairs", &pairs),
    ] {
        race(
            &format!("{row}, optimiser off"),
            chart_only(name, true),
            rivals(name, [("our portable kernel", chart_only(name, false))]),
            input,
            "+",
        );
    }
    let portable = vec![("our portable kernel", chart_only("pairs", false))];
    race(
        "`s = s s \\| \"a\"`, 5,000, optimiser off",
        chart_only("pairs", true),
        portable,
        &["a".repeat(5000)],
        "b",
    );

    let standards = [
        (
            "TOML, 100 KB",
            "toml-1.0/toml.abnf",
            "toml",
            vec![inputs::toml(100_000)],
            "\n=",
        ),
        (
            "RFC 5322 addresses, 1,000",
            "email-rfc5322/rfc5322.abnf",
            "addr-spec",
            inputs::addresses(1000),
            "@",
        ),
    ];
    for (row, file, rule, inputs, damage) in standards {
        match published(file, rule) {
            Some(grammar) => race(
                row,
                compiled(&grammar),
                vec![("gearley", earley::runner(&grammar))],
                &inputs,
                damage,
            ),
            None => eprintln!("{row} is left out: GRAMMAR_CORPUS is not set"),
        }
    }
}
