//! The first `parse` in a process, which is the only one that a command-line tool ever makes.
//!
//! Each measurement needs a new process, so the benchmark starts itself again as a child.

use std::env;
use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use crate::languages::{Lua, Sql, lua_files, sql_files};
use crate::rows::bytes_in;
use crate::timing::{duration, figure, is_wanted};

/// Tells a child which row to measure.
const ROW_VARIABLE: &str = "FIRST_CALL_ROW";
const LUA_ROW: &str = "First `parse`, ten Lua files";
const SQL_ROW: &str = "First `parse`, 5 KB of SQL";
const CHILDREN: usize = 15;
const WARM_PASSES: usize = 20;

fn inputs_of(row: &str) -> Option<Vec<String>> {
    if row == LUA_ROW {
        // Ten files from all over the folder, so that no one project's style decides the figure.
        let mut files = lua_files()?;
        files.retain(|text| Lua::matches(text));
        let stride = (files.len() / 10).max(1);
        return Some(files.into_iter().step_by(stride).take(10).collect());
    }
    let mut script = String::new();
    for statement in sql_files()?.concat().split_inclusive(";\n") {
        if script.len() >= 5000 {
            break;
        }
        script += statement;
    }
    Some(vec![script])
}

/// In a child, prints the seconds for the first pass and for the best later one, and returns true.
pub fn run_if_child() -> bool {
    let Ok(row) = env::var(ROW_VARIABLE) else {
        return false;
    };
    let inputs = inputs_of(&row).unwrap();
    let parse = if row == LUA_ROW {
        Lua::parse
    } else {
        Sql::parse
    };
    let pass = || {
        let start = Instant::now();
        for input in &inputs {
            black_box(parse(input)).unwrap();
        }
        start.elapsed().as_secs_f64()
    };
    let first = pass();
    let warm = (0..WARM_PASSES).map(|_| pass()).fold(f64::MAX, f64::min);
    println!("{first} {warm}");
    true
}

/// The seconds for a first pass and a warm one, in a new process.
fn measure_in_child(row: &str) -> (f64, f64) {
    let output = Command::new(env::current_exe().unwrap())
        .env(ROW_VARIABLE, row)
        .output()
        .unwrap();
    assert!(output.status.success(), "{row}: {output:?}");
    let text = String::from_utf8(output.stdout).unwrap();
    let (first, warm) = text.trim().split_once(' ').unwrap();
    (first.parse().unwrap(), warm.parse().unwrap())
}

pub fn rows() {
    for row in [LUA_ROW, SQL_ROW].into_iter().filter(|row| is_wanted(row)) {
        let Some(inputs) = inputs_of(row) else {
            continue;
        };
        let (first, warm) = (0..CHILDREN)
            .map(|_| measure_in_child(row))
            .reduce(|best, next| (best.0.min(next.0), best.1.min(next.1)))
            .unwrap();
        println!(
            "| {row} | {} | {} | the same again, warm {} |",
            duration(first / inputs.len() as f64),
            figure(first * 1e9 / bytes_in(&inputs)),
            figure(warm / first)
        );
    }
}
