//! The clock, and the tables that the benchmarks print. The `languages` package shares this file.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Gives the verdict on one input.
pub type Runner = Box<dyn Fn(&str) -> bool>;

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
