//! Arithmetic, with precedence and values: `cargo run --example calculator -- "2 * (3 + 4)"`.

use std::process::ExitCode;

grammar_macros::grammar! {
    /// Each `>` starts a looser level of operators.
    grammar Arithmetic {
        #[label("a number")]
        sum -> f64 = n:number => { n.parse()? }
            | "(" sum ")"
            > #[right] l:sum "^" r:sum => { l.powf(r) }
            > "-" e:sum => { -e }
            > l:sum "*" r:sum => { l * r }
            | l:sum "/" r:sum => { divide(l, r)? }
            > l:sum "+" r:sum => { l + r }
            | l:sum "-" r:sum => { l - r };

        #[token] number = r"[0-9]+(\.[0-9]+)?"re;
        #[skip] space = " "+;
    }
}

fn divide(left: f64, right: f64) -> Result<f64, &'static str> {
    if right == 0.0 {
        Err("this divides by zero")
    } else {
        Ok(left / right)
    }
}

fn main() -> ExitCode {
    let argument = std::env::args_os()
        .nth(1)
        .unwrap_or("8 - 2 - 1 + 2 * (3 + -4.5)".into());
    let text = argument.to_string_lossy();
    match Arithmetic::value(&text) {
        Ok(value) => println!("{text} = {value}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
