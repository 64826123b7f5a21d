//! Hostile input, and what the engine may use.

use allocation_counter::measure;
use grammar_core::__compiler::{Compiled, Config};
use grammar_core::{Chart, Count, ErrorKind, Limit, Limits};
use grammar_macros::grammar;

use crate::rules;

grammar! {
    grammar Nested { s = "[" s ** "," "]" | "a"; }
    grammar Palindrome { p = "a" p "a" | "b" p "b" | "a" | "b" | ""; }
    grammar Cubic { s = s s s | "a"; }
    #[regular] grammar Name = r"\p{L}[\p{L}\d]*"re;
}

fn nested(depth: usize) -> String {
    "[".repeat(depth) + &"]".repeat(depth)
}

#[test]
fn each_call_reports_a_limit_and_how_to_raise_it() {
    let input = "a".repeat(999);
    for (limits, limit, setting) in [
        (Limits::new().memory(2000), Limit::Memory, "Limits::memory"),
        (
            Limits::new().work(500).work_per_symbol(0),
            Limit::Work,
            "Limits::work",
        ),
    ] {
        let chart = &mut Chart::with_limits(limits);
        let errors = [
            Cubic::check_with(chart, &input).err(),
            Cubic::stream_with(limits).feed(&input).err(),
            Cubic::parse_with(chart, &input).err(),
            Cubic::parses_with(chart, &input).err(),
            Cubic::count_parses_with(chart, &input).err(),
        ];
        for error in errors.map(Option::unwrap) {
            assert_eq!(
                (error.kind(), error.limit()),
                (ErrorKind::Limit, Some(limit))
            );
            assert!(error.to_string().contains(setting) && error.expected().is_empty());
        }
        assert_eq!(Cubic::check_with(chart, "a"), Ok(()));
    }
}

#[test]
fn the_memory_limit_holds_wherever_it_strikes_and_loses_nothing() {
    let input = "a".repeat(151);
    for bytes in (0..40_000).step_by(397) {
        let limits = Limits::new().memory(bytes);
        let used = measure(|| {
            assert!(
                Cubic::check_with(&mut Chart::with_limits(limits), &input)
                    .map_or_else(|error| error.limit().is_some(), |()| true)
            )
        });
        assert!(
            used.bytes_max <= 2 * bytes as u64,
            "a buffer and its copy took {} of {bytes}",
            used.bytes_max
        );
        let mut stream = Cubic::stream_with(limits);
        let taken = (0..151).take_while(|_| stream.feed("a").is_ok()).count();
        assert_eq!(
            (stream.offset(), stream.is_match()),
            (taken, taken % 2 == 1)
        );
    }
}

#[test]
fn a_forest_or_a_tree_past_the_limit_is_an_error() {
    let chart = &mut Chart::with_limits(Limits::new().memory(1 << 20));
    assert_eq!(
        Cubic::count_parses_with(chart, &"a".repeat(301))
            .unwrap_err()
            .limit(),
        Some(Limit::Memory)
    );
    let doubling: String = (0..60)
        .map(|level| format!("n{level} = n{0} n{0};", level + 1))
        .collect();
    let recognizer = rules(&(doubling + "n60 = ();")).compile().unwrap();
    assert_eq!(
        recognizer.parse_with(chart, "").unwrap_err().limit(),
        Some(Limit::Memory)
    );
    assert_eq!(
        recognizer.count_parses_with(chart, ""),
        Ok(Count::Exactly(1))
    );
}

#[test]
#[should_panic(expected = "`Limits::work` or `Limits::work_per_symbol`. Call `check`")]
#[cfg_attr(
    debug_assertions,
    ignore = "reaches the default limits, which is slow unoptimised"
)]
fn matches_panics_rather_than_guess() {
    Cubic::matches(&"a".repeat(1_000_000));
}

#[test]
#[cfg_attr(
    debug_assertions,
    ignore = "reaches the default limits, which is slow unoptimised"
)]
fn the_default_limits_let_thousands_through_and_stop_millions() {
    assert!(Palindrome::matches(&"a".repeat(5000)) && Cubic::matches(&"a".repeat(1001)));
    assert_eq!(
        Palindrome::check(&"a".repeat(5_000_000))
            .unwrap_err()
            .limit(),
        Some(Limit::Work)
    );
}

#[test]
fn linear_grammars_take_bounded_work_for_each_symbol() {
    let run = |part: &str| part.repeat(5000);
    let cases = [
        ("s = s 'a' | 'a';", run("a")),
        ("s = 'a' s | 'a' 'a' s | 'a';", run("a")),
        ("s = s s | 'a';", run("a")),
        ("s = ('a'* | \"aa\"+)* 'a'*;", run("a")),
        ("s = ('a'+ ' '?){1,1000} '!';", run("a") + "!"),
        ("s = ('a'+ ' '?){3,1000} '!';", run("a") + "!"),
        ("s = [_]* 'a' [_]{30} 'a'*;", run("a")),
        (
            "s = w ('[' w s w ']' | 'a') w; w = ' '*;",
            ["", "[", "a", "]", ""].join(&run(" ")),
        ),
        (
            "s = w s w | '[' s ']' | 'a'; w = ' '*;",
            ["", "[", "a", "]", ""].join(&run(" ")),
        ),
        (
            "s = w '[' w s* w ']' w; w = ' '*;",
            ["", "[", "[", "]", "[", "]", "]", ""].join(&run(" ")),
        ),
        (
            "s = '[' s ']' | '[' '[' 'a' ']' ']';",
            run("[") + "a" + &run("]"),
        ),
    ];
    for (text, input) in cases {
        let mut chart = Chart::with_limits(Limits::new().work(1000).work_per_symbol(400));
        assert_eq!(
            rules(text)
                .compile()
                .unwrap()
                .check_with(&mut chart, &input),
            Ok(()),
            "{text}"
        );
    }
}

#[test]
fn a_million_brackets_need_no_deep_stack() {
    let on_small_stack = std::thread::Builder::new().stack_size(128 << 10).spawn(|| {
        let input = nested(1_000_000);
        assert!(Nested::matches(&input));
        assert_eq!(
            Nested::check(&input[..1_999_999]).unwrap_err().kind(),
            ErrorKind::Incomplete
        );
        let tree = Nested::parse(&input).unwrap();
        assert!(tree == tree.clone() && tree.nodes().len() == 1_000_000);
        // Printing is linear too, but slow enough unoptimised to try on less.
        let depth = if cfg!(debug_assertions) {
            20_000
        } else {
            1_000_000
        };
        let tree = Nested::parse(&nested(depth)).unwrap();
        assert!(tree.to_string().len() < 330 * depth && tree.dot().to_string().ends_with("}\n"));
        assert_eq!(Nested::count_parses(&nested(depth)), Ok(Count::Exactly(1)));
    });
    on_small_stack.unwrap().join().unwrap();
}

#[test]
fn a_long_chain_of_rules_needs_no_deep_stack() {
    let on_small_stack = std::thread::Builder::new().stack_size(128 << 10).spawn(|| {
        let chain: String = (0..5000)
            .map(|level| format!("n{level} = n{};", level + 1))
            .collect();
        let grammar = rules(&(chain + "n5000 = '(' n0 ')' | 'a';"));
        assert_eq!(
            grammar
                .compile()
                .unwrap()
                .parse("(a)")
                .unwrap()
                .nodes()
                .len(),
            10_002
        );
        assert_eq!(
            (
                grammar.is_finite(),
                grammar.sentences().nth(1).unwrap().to_string()
            ),
            (false, "(a)".into())
        );
    });
    on_small_stack.unwrap().join().unwrap();
}

#[test]
fn a_regular_grammar_never_allocates() {
    let long = "жук".repeat(1000);
    assert_eq!(
        measure(|| assert!(Name::matches(&long) && !Name::matches("1a"))).count_total,
        0
    );
    assert_ne!(
        measure(|| assert!(Cubic::matches("aaaaa"))).count_total,
        0,
        "the counter must see a chart"
    );
}

#[test]
fn a_warm_chart_allocates_nothing_with_any_grammar() {
    let (deep, flat, mut chart) = (nested(500), "a".repeat(201), Chart::new());
    let mut round = || {
        assert!(
            Nested::check_with(&mut chart, &deep).is_ok()
                && Nested::check_with(&mut chart, &deep[1..]).is_err()
        );
        assert!(
            Cubic::check_with(&mut chart, &flat).is_ok()
                && Palindrome::check_with(&mut chart, &flat).is_ok()
        );
    };
    round();
    assert_eq!(measure(round).count_total, 0);
}

#[test]
fn a_stream_holds_only_what_is_open() {
    let conflicting = rules("s = '[' s* ']' | \"[,]\" | \"[[]!\";")
        .compile()
        .unwrap();
    let used = measure(|| {
        let (mut plain, mut other) = (Nested::stream(), conflicting.stream());
        assert_eq!((plain.feed("["), other.feed("[")), (Ok(()), Ok(())));
        for _ in 0..20_000 {
            assert_eq!(plain.feed("[a,[").and(plain.feed("]],")), Ok(()));
            assert_eq!(other.feed("[[").and(other.feed("]]")), Ok(()));
        }
    });
    assert!(used.bytes_max < 200_000, "{used:?}");
}

/// Fuzzing found that substituting these rules into each other made thousands.
#[test]
fn the_optimiser_does_not_multiply_a_tangled_grammar() {
    let grammar =
        rules("a = e e e; b = e e a | 'b'; c = e e b | d 'a'; d = 'a' | c e; e = () | 'a' | c e;");
    let sizes = [Config::Usual, Config::Unoptimized]
        .map(|config| Compiled::new(&grammar, config).unwrap().cnf.rules().len());
    assert!(sizes[0] < 4 * sizes[1], "{sizes:?}");
}

#[test]
fn a_count_of_items_that_can_be_empty_has_a_linear_normal_form() {
    let grammar = rules(r#"s = (s s | "a" | ""){0,1000};"#);
    assert!(
        Compiled::new(&grammar, Config::Usual)
            .unwrap()
            .cnf
            .rules()
            .len()
            < 20_000
    );
    let bounded = rules(r#"s = i{0,500}; i = "(" i ")" | "a" | "";"#)
        .compile()
        .unwrap();
    let items = |count: usize| "(a)".repeat(count);
    assert!(
        [0, 1, 2, 500]
            .into_iter()
            .all(|count| bounded.matches(&items(count)))
    );
    assert!(!bounded.matches(&items(501)));
}

/// The rules would be copied for each pair of 256 conditions.
#[test]
fn a_tangle_of_look_aheads_compiles() {
    let grammar = rules(r#"s = t*; t = "(" s ")" | "a" !([_]{7} "a") | "b";"#);
    let (recognizer, mut below) = (grammar.compile().unwrap(), crate::seeded(5));
    for _ in 0..200 {
        let input: String = (0..7)
            .map(|_| ["a", "b", "(a)", "(b)", "()"][below(5)])
            .collect();
        let is_clash = |window: &[u8]| window[0] == b'a' && window[8] == b'a';
        let is_sentence = !input.as_bytes().windows(9).any(is_clash);
        assert_eq!(recognizer.matches(&input), is_sentence, "{input}");
        let nodes = 1 + input.len();
        let parsed = recognizer.parse(&input).map(|tree| tree.nodes().len());
        assert_eq!(parsed.ok(), is_sentence.then_some(nodes), "{input}");
    }
}
