//! A grammar over the tokens of a logos lexer: `cargo run --example tokens -- "let x = f(1);"`.

use std::process::ExitCode;

use logos::Logos;

#[derive(Logos)]
#[logos(skip r"\s+")]
enum Token<'a> {
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")]
    Word(&'a str),
    #[regex("[0-9]+")]
    Number,
    #[regex("[-+*/=(),;]")]
    Mark(&'a str),
}

use Token::{Mark, Number, Word};

grammar_macros::grammar! {
    /// `let` is a keyword only where one can stand, because patterns may overlap.
    grammar Program for [Token<'_>] {
        program   = (statement [Mark(";")])*;
        statement = [Word("let")] [Word(_)] [Mark("=")] value | value;
        value     = value [Mark("+" | "-" | "*" | "/")] value
                  | [Word(_)] ([Mark("(")] value ** [Mark(",")] [Mark(")")])?
                  | [Mark("(")] value [Mark(")")]
                  | [Number];
    }
}

fn check(source: &str) -> Result<usize, String> {
    let (mut tokens, mut starts) = (Vec::new(), Vec::new());
    for (token, span) in Token::lexer(source).spanned() {
        tokens.push(token.map_err(|()| format!("byte {}: this is no token", span.start))?);
        starts.push(span.start);
    }
    // An error's offset counts tokens, so the lexer's spans lead back to the text.
    Program::check(&tokens)
        .map(|()| tokens.len())
        .map_err(|error| {
            let start = starts.get(error.offset()).copied().unwrap_or(source.len());
            format!("byte {start}: expected {}", error.expected())
        })
}

fn main() -> ExitCode {
    let argument = std::env::args_os()
        .nth(1)
        .unwrap_or("let let = max(1, 2) * 3; let(let);".into());
    match check(&argument.to_string_lossy()) {
        Ok(count) => println!("a program of {count} tokens"),
        Err(message) => {
            eprintln!("{message}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
