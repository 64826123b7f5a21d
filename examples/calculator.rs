//! Arithmetic, evaluated from a parse tree: `cargo run --example calculator -- "2 * (3 + 4)"`.

use std::process::ExitCode;

use grammar_core::Tree;

grammar_macros::grammar! {
    /// Left recursion makes `8 - 2 - 1` group to the left.
    grammar Arithmetic {
        sum      = add | subtract | product;
        add      = sum "+" product;
        subtract = sum "-" product;
        product  = multiply | divide | factor;
        multiply = product "*" factor;
        divide   = product "/" factor;
        factor   = " "* (number | "(" sum ")") " "* | " "* negate;
        negate   = "-" factor;
        number   = r"[0-9]+(\.[0-9]+)?"re;
    }
}

/// In reverse, every node comes after its children, so a stack does the work of recursion and no
/// input is too deep. The left operand ends up on top.
fn evaluate(tree: &Tree) -> Option<f64> {
    let mut stack: Vec<f64> = Vec::new();
    for node in tree.nodes().rev() {
        let value = match node.name() {
            "number" => node.text()?.parse().ok()?,
            "negate" => -stack.pop()?,
            "add" => stack.pop()? + stack.pop()?,
            "subtract" => stack.pop()? - stack.pop()?,
            "multiply" => stack.pop()? * stack.pop()?,
            "divide" => stack.pop()? / stack.pop()?,
            _ => continue,
        };
        stack.push(value);
    }
    stack.pop()
}

fn main() -> ExitCode {
    let argument = std::env::args_os()
        .nth(1)
        .unwrap_or("8 - 2 - 1 + 2 * (3 + -4.5)".into());
    let text = argument.to_string_lossy();
    match Arithmetic::parse(&text) {
        Ok(tree) => println!(
            "{text} = {}",
            evaluate(&tree).expect("each operator has its operands")
        ),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
