//! Us beside every rival. Each ratio is the rival's time over ours.

mod earley;
mod glr;
mod plain;

use grammar_benches::rivals::ordered::{Rule, bytes, peg, pest};
use grammar_benches::rivals::{serde_json, uri_regex};
use grammar_benches::*;

/// The general parsers, on the same rules as ours, and then the `others`.
fn rivals(name: &str, others: impl IntoIterator<Item = (&'static str, Runner)>) -> Rivals {
    let general = [
        ("gearley", Some(earley::runner(&grammar(name)))),
        ("rusty_lr", glr::runner(name)),
    ];
    general
        .into_iter()
        .filter_map(|(name, runner)| Some((name, runner?)))
        .chain(others)
        .collect()
}

fn main() {
    print_heading();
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

    let regex = uri_regex(false);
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
        rivals(
            "uri",
            [
                ("peg", peg(bytes::uri)),
                ("regex", Box::new(move |input: &str| regex.is_match(input))),
            ],
        ),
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
            chart_only(name),
            rivals(name, []),
            input,
            "+",
        );
    }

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
        if let Some(grammar) = published(file, rule) {
            race(
                row,
                compiled(&grammar),
                vec![("gearley", earley::runner(&grammar))],
                &inputs,
                damage,
            );
        }
    }
}
