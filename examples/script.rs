//! A small indented language with interpolated strings: `cargo run --example script -- FILE`.
//!
//! With no file it runs a sample.

use std::collections::HashMap;
use std::error::Error;
use std::ops::Range;
use std::process::ExitCode;

const SAMPLE: &str = r#"
let size = 3
for row to size:          # Rows count from 1.
    let line = ""
    for column to size:
        let line = "${line} ${ row * column }"
    say "row ${row}:${line}"
say [=[Raw text keeps "quotes", ${holes} and ]] too.]=]
"#;

/// A program is a flat list of these, so that no depth of nesting can overflow the stack.
enum Op<'a> {
    Push(&'a str),
    Load(&'a str),
    Store(&'a str),
    Arithmetic(fn(i64, i64) -> Option<i64>),
    /// Joins this many texts.
    Join(usize),
    Say,
    /// Starts a loop, whose body has this many operations.
    For(&'a str, usize),
}

type Code<'a> = Vec<Op<'a>>;

grammar_macros::grammar! {
    #[indentation]
    grammar Script {
        program -> Code<'input> = all:statement* => { all.into_iter().flatten().collect() };

        statement -> Code<'input>
            = "let" n:name "=" e:expression NEWLINE => { then(e, [Op::Store(n)]) }
            | "say" e:expression NEWLINE => { then(e, [Op::Say]) }
            | "for" n:name "to" e:expression ":" NEWLINE INDENT body:program DEDENT
                => { then(then(e, [Op::For(n, body.len())]), body) };

        #[label("an expression")]
        expression -> Code<'input>
            = n:number => { vec![Op::Push(n)] }
            | n:name => { vec![Op::Load(n)] }
            | r:raw => { vec![Op::Push(r)] }
            | string
            | "(" expression ")"
            > l:expression "*" r:expression => { then(then(l, r), [Op::Arithmetic(i64::checked_mul)]) }
            > l:expression "+" r:expression => { then(then(l, r), [Op::Arithmetic(i64::checked_add)]) };

        // A string has no gaps, so its spaces are text. A hole in it has the usual ones again.
        #[gaps()]
        string -> Code<'input> = "\"" parts:part* "\"" => {
            let join = Op::Join(parts.len());
            parts.into_iter().flatten().chain([join]).collect()
        };
        part -> Code<'input> = t:text => { vec![Op::Push(t)] } | hole;
        #[gaps(..)]
        hole -> Code<'input> = "${" expression "}";

        #[token] text = ([^ '"' | '$' | '\n'] | "$" !"{")+;
        #[token] raw -> &'input str = "[" level:("="*) "[" rest:until<"]" same<level> "]">
            => { &rest[..rest.len() - level.len() - 2] };
        #[token] name = r"[a-z_]+"re - ("let" | "say" | "for" | "to");
        #[token] number = ['0'..='9']+;
        #[skip] space = [' ' | '\t']+;
        #[skip] comment = "#" [^ '\r' | '\n']*;
    }
}

fn then<'a>(mut code: Code<'a>, more: impl IntoIterator<Item = Op<'a>>) -> Code<'a> {
    code.extend(more);
    code
}

/// A loop that is running.
struct Loop<'a> {
    variable: &'a str,
    values: Range<i64>,
    body: Range<usize>,
}

fn run(code: &[Op<'_>]) -> Result<(), Box<dyn Error>> {
    let (mut stack, mut variables) = (Vec::<String>::new(), HashMap::new());
    let (mut loops, mut next) = (Vec::<Loop<'_>>::new(), 0);
    loop {
        while let Some(innermost) = loops.last_mut().filter(|own| own.body.end == next) {
            match innermost.values.next() {
                Some(value) => {
                    variables.insert(innermost.variable, (value + 1).to_string());
                    next = innermost.body.start;
                }
                None => drop(loops.pop()),
            }
        }
        let Some(op) = code.get(next) else {
            return Ok(());
        };
        next += 1;
        let mut pop = || stack.pop().unwrap_or_default();
        match *op {
            Op::Push(text) => stack.push(text.to_owned()),
            Op::Load(name) => stack.push(
                variables
                    .get(name)
                    .ok_or(format!("`{name}` has no `let`"))?
                    .clone(),
            ),
            Op::Store(name) => drop(variables.insert(name, pop())),
            Op::Arithmetic(apply) => {
                let (right, left) = (pop().parse()?, pop().parse()?);
                stack.push(
                    apply(left, right)
                        .ok_or("the result is too large")?
                        .to_string(),
                );
            }
            Op::Join(count) => {
                let parts = stack.split_off(stack.len() - count);
                stack.push(parts.concat());
            }
            Op::Say => println!("{}", pop()),
            Op::For(variable, len) => {
                let (values, body) = (0..pop().parse()?, next..next + len);
                next = body.end;
                loops.push(Loop {
                    variable,
                    values,
                    body,
                });
            }
        }
    }
}

fn main() -> ExitCode {
    let read_and_run = || {
        let file = std::env::args().nth(1).map(std::fs::read_to_string);
        let source = file.transpose()?.unwrap_or_else(|| SAMPLE.to_owned());
        run(&Script::value(&source)?)
    };
    match read_and_run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
