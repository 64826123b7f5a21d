//! The chart's cached states. `engine` checks their verdicts against brute force.

use grammar_core::__compiler::{Tuning, steps_taken};
use grammar_core::{Chart, Limits, Recognizer};

use crate::{rules, seeded};

/// A second bracket may open an inner list or go on with a literal, so it is a conflict.
fn lists() -> Recognizer {
    let text = r#"all = s*; s = "[" s* "]" | "[[]!" | "[[[]]?";"#;
    rules(text).compile().unwrap()
}

fn steps(recognizer: &Recognizer, cache: bool, input: &str) -> u64 {
    let mut chart = Chart::new().tuned(Tuning {
        cache,
        ..Tuning::default()
    });
    assert_eq!(recognizer.check_with(&mut chart, input), Ok(()));
    steps_taken(&chart)
}

#[test]
fn they_save_work_and_count_the_same_when_new_and_when_warm() {
    let (recognizer, input) = (lists(), "[[[]!][[[]]?[[[]]]".repeat(200));
    let first = steps(&recognizer, true, &input);
    assert_eq!(steps(&recognizer, true, &input), first);
    let uncached = steps(&recognizer, false, &input);
    assert!(first < uncached, "{first} steps against {uncached}");
}

#[test]
fn deep_conflicts_outlast_the_graph() {
    let (recognizer, depth) = (lists(), 3000);
    let input = "[[[]![".repeat(depth) + &"]]".repeat(depth);
    assert_eq!(recognizer.check(&input), Ok(()));
    assert!(!recognizer.matches(&input[..input.len() - 1]));
}

#[test]
fn threads_and_small_limits_get_the_same_verdicts() {
    let (recognizer, input) = (lists(), "[[[]!][[[]]?[[[]]]".repeat(200));
    std::thread::scope(|scope| {
        for bytes in [1 << 16, 1 << 19, 1 << 20, 1 << 30] {
            let (recognizer, input) = (&recognizer, &input);
            scope.spawn(move || {
                let chart = &mut Chart::with_limits(Limits::new().memory(bytes));
                assert_eq!(recognizer.check_with(chart, input), Ok(()));
                assert!(recognizer.check_with(chart, &input[1..]).is_err());
            });
        }
    });
}

/// Nearly every symbol makes a new state.
#[test]
fn calls_with_a_small_limit_never_grow_the_cache_past_it() {
    let text = r#"s = "(" s ")" | ['a' | 'b']* "a" ['a' | 'b']{20};"#;
    let (recognizer, mut below) = (rules(text).compile().unwrap(), seeded(74));
    let limits = Limits::new().memory(1_000_000);
    let used = allocation_counter::measure(|| {
        for _ in 0..40 {
            let input: String = (0..400).map(|_| ['a', 'b'][below(2)]).collect();
            let verdict = recognizer.check_with(&mut Chart::with_limits(limits), &input);
            assert_eq!(verdict.is_ok(), input.as_bytes()[379] == b'a');
        }
    });
    assert!((20_000..1_000_000).contains(&used.bytes_max), "{used:?}");
}
