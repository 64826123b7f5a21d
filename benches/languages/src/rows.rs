//! One row of the table: our time on some files, beside the rivals'.

use std::hint::black_box;

use crate::timing::{Rivals, Runner, best_times, duration, figure, is_wanted};

/// Accepts what `parse` gives a tree for. The time to drop the tree counts too.
pub fn building<T, E>(parse: impl Fn(&str) -> Result<T, E> + 'static) -> Runner {
    Box::new(move |input| black_box(parse(input)).is_ok())
}

pub fn bytes_in(texts: &[String]) -> f64 {
    texts.iter().map(String::len).sum::<usize>() as f64
}

/// Times all the runners on those `texts` that every one of them accepts.
pub fn compare(row: &str, ours: Runner, rivals: Rivals, texts: &[String]) {
    if !is_wanted(row) {
        return;
    }
    let mut runners = vec![&ours];
    runners.extend(rivals.iter().map(|(_, runner)| runner));
    let mut accepted = texts.to_vec();
    accepted.retain(|text| runners.iter().all(|runner| runner(text)));
    assert!(!accepted.is_empty(), "{row}: no file is accepted");

    let times = best_times(&runners, &accepted);
    let ratios: Vec<String> = rivals
        .iter()
        .zip(&times[1..])
        .map(|((name, _), time)| format!("{name} {}", figure(time / times[0])))
        .collect();
    println!(
        "| {row}, {} of {} files, {} KB | {} | {} | {} |",
        accepted.len(),
        texts.len(),
        figure(bytes_in(&accepted) / 1e3),
        duration(times[0] / accepted.len() as f64),
        figure(times[0] * 1e9 / bytes_in(&accepted)),
        ratios.join(", ")
    );
}
