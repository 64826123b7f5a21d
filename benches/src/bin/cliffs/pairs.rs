//! Work with one awkward detail, beside the same work without it.

use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Instant;

use grammar_benches::{Runner, best_times, duration, figure, is_wanted};
use grammar_core::Recognizer;

use crate::{INTERPOLATED_STATEMENTS, PLAIN_STATEMENTS, STARS, lua, lua_source, with_names};

grammar_macros::grammar! {
    // Two grammars that use each other are the other way to write strings with no skips in them.
    grammar Code {
        s = (e ";")*;
        e = n | Quoted | "(" e ")" > e "+" e;
        #[token] n = r"[a-z]+"re;
        #[skip] sp = " "+;
    }
    grammar Quoted = "'" ([^ '\'' | '$'] | "${" Code::e "}")* "'";
}

fn print(row: &str, plain: f64, awkward: f64) {
    println!(
        "| {row} | {} | {} | {} |",
        duration(plain),
        duration(awkward),
        figure(plain / awkward)
    );
}

fn compare(row: &str, plain: Runner, awkward: Runner, input: &str) {
    if is_wanted(row) {
        let times = best_times(&[&plain, &awkward], &[input.to_owned()]);
        print(row, times[0], times[1]);
    }
}

fn matching(recognizer: &Recognizer) -> Runner {
    let recognizer = recognizer.clone();
    Box::new(move |input| recognizer.matches(input))
}

fn parsing(recognizer: Recognizer) -> Runner {
    Box::new(move |input| black_box(recognizer.parse(input)).is_ok())
}

/// Compares two grammars on statements that both read in the same way.
fn compare_grammars(row: &str, plain: &str, awkward: &str) -> Option<()> {
    let input = "alpha + (beta + c); ".repeat(20_000);
    let plain = with_names(plain)?;
    let awkward = with_names(awkward)?;
    compare(
        &format!("{row}, `matches`"),
        matching(&plain),
        matching(&awkward),
        &input,
    );
    compare(
        &format!("{row}, `parse`"),
        parsing(plain),
        parsing(awkward),
        &input,
    );
    Some(())
}

fn one_fork() -> Option<()> {
    let recognizer = with_names(STARS)?;
    let statements = "a * (b * c); ".repeat(20_000);
    let forked = format!("{statements}a**b;");
    let plain = parsing(recognizer.clone());
    let awkward: Runner = Box::new(move |_| black_box(recognizer.parse(&forked)).is_ok());
    compare("One fork, `parse`", plain, awkward, &statements);
    Some(())
}

fn strings_by_two_grammars() -> Option<()> {
    let input = "alpha + (beta + c); ".repeat(20_000);
    let plain = with_names(PLAIN_STATEMENTS)?;
    let row = "Strings by two grammars";
    compare(
        &format!("{row}, `matches`"),
        matching(&plain),
        Box::new(Code::matches),
        &input,
    );
    let awkward: Runner = Box::new(|input| black_box(Code::parse(input)).is_ok());
    compare(&format!("{row}, `parse`"), parsing(plain), awkward, &input);
    Some(())
}

/// What earlier calls leave in a cache must not slow a later one down.
fn after_other_inputs() -> Option<()> {
    let keys: Vec<String> = (0..40).map(|index| format!("key{index}")).collect();
    let rules = format!(
        r#"s = (key "=" n ";" | n ":" n ";")*; key = "{}";"#,
        keys.join(r#"" | ""#)
    );
    let fresh = with_names(&rules)?;
    let used = with_names(&rules)?;
    for key in &keys[..32] {
        used.parse(&format!("{key} = a;")).unwrap();
    }
    let input = "key39 = a; b : c; key38 = d; ".repeat(10_000);
    compare(
        "After other inputs, `parse`",
        parsing(fresh),
        parsing(used),
        &input,
    );
    Some(())
}

/// The time that three in four short calls stay under.
fn upper_quartile(recognizer: &Recognizer, input: &str) -> f64 {
    let call = |_| {
        let start = Instant::now();
        black_box(recognizer.parse(input)).unwrap();
        start.elapsed().as_secs_f64()
    };
    let mut times: Vec<f64> = (0..20_000).map(call).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() * 3 / 4]
}

fn beside_another_thread() -> Option<()> {
    let row = "Beside another thread, `parse` of Lua";
    if !is_wanted(row) {
        return None;
    }
    let recognizer = lua()?;
    let input = lua_source(500);
    let alone = upper_quartile(&recognizer, &input);
    let is_done = AtomicBool::new(false);
    let beside = thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                black_box(recognizer.parse(&input)).unwrap();
            }
        });
        let beside = upper_quartile(&recognizer, &input);
        is_done.store(true, Ordering::Relaxed);
        beside
    });
    print(row, alone, beside);
    Some(())
}

pub fn rows() {
    println!("| Detail | Without | With | Without over with |\n|---|--:|--:|--:|");
    one_fork();
    compare_grammars(
        "A nested comment",
        &format!(r#"{PLAIN_STATEMENTS} #[skip] c = "/*" (!"*/" [_])* "*/";"#),
        &format!(r#"{PLAIN_STATEMENTS} #[skip] c = "/*" (c | !"*/" !"/*" [_])* "*/";"#),
    );
    compare_grammars(
        "Interpolated strings",
        PLAIN_STATEMENTS,
        INTERPOLATED_STATEMENTS,
    );
    strings_by_two_grammars();
    after_other_inputs();
    beside_another_thread();
}
