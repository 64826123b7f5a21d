//! A small language, compiled to a stack machine as it is parsed: `cargo run --example interpreter
//! -- "print 6 * 7;"`.
//!
//! It reports every mistake of syntax and of names at once, through `miette`.

use std::ops::Range;
use std::process::ExitCode;

use grammar_core::Recovered;
use miette::{LabeledSpan, Report, miette};

enum Op {
    Push(i64),
    Load(usize),
    Store(usize),
    /// An operator, and the place to blame if it fails.
    Apply(fn(i64, i64) -> Option<i64>, Range<usize>),
    Print,
    /// Jumps are relative, so that pieces of code can be joined.
    Jump(isize),
    JumpIfZero(isize),
}

type Code = Vec<Op>;

grammar_macros::grammar! {
    #[recover]
    grammar Language(variables: &mut Vec<&'input str>) {
        program -> Code = all:statement* => { join(all) };
        block -> Code = "{" program "}";

        #[label("a statement")]
        #[fallback(Code::new())]
        statement -> Code = "let" n:name "=" e:expression ";" => { variables.push(n); join([e, vec![Op::Store(variables.len() - 1)]]) }
            | v:variable "=" e:expression ";" => { join([e, vec![Op::Store(v)]]) }
            | "print" e:expression ";" => { join([e, vec![Op::Print]]) }
            | "while" c:expression b:block => { repeat_while(c, b) };

        #[label("an expression")]
        #[fallback(Code::new())]
        expression -> Code = n:number => { vec![Op::Push(n.parse()?)] }
            | v:variable => { vec![Op::Load(v)] }
            | "(" expression ")"
            > "-" e:expression => |m| { apply(vec![Op::Push(0)], "-", e, m.range()) }
            > l:expression o:("*" | "/" | "%") r:expression => |m| { apply(l, o, r, m.range()) }
            > l:expression o:("+" | "-") r:expression => |m| { apply(l, o, r, m.range()) }
            > #[nonassoc] l:expression o:("<" | "==") r:expression => |m| { apply(l, o, r, m.range()) };

        variable -> usize = n:name => { variables.iter().rposition(|known| *known == n).ok_or(format!("`{n}` has no `let`"))? };

        #[token] #[label("a name")] name = r"[\p{L}_]\w*"re - ("let" | "print" | "while");
        #[token] number = ['0'..='9']+;
        #[skip] space = [' ' | '\t' | '\r' | '\n']+;
        #[skip] comment = "/*" (!"*/" [_])* "*/";
    }
}

/// Keeps the first piece where it is, so that a long chain of operators is not copied again and
/// again.
fn join(pieces: impl IntoIterator<Item = Code>) -> Code {
    let extended = |mut code: Code, more: Code| {
        code.extend(more);
        code
    };
    pieces.into_iter().reduce(extended).unwrap_or_default()
}

fn apply(left: Code, sign: &str, right: Code, place: Range<usize>) -> Code {
    let operator = match sign {
        "+" => i64::checked_add,
        "-" => i64::checked_sub,
        "*" => i64::checked_mul,
        "/" => i64::checked_div,
        "%" => i64::checked_rem,
        "<" => |left, right| Some(i64::from(left < right)),
        _ => |left, right| Some(i64::from(left == right)),
    };
    join([left, right, vec![Op::Apply(operator, place)]])
}

fn repeat_while(condition: Code, body: Code) -> Code {
    let (past, back) = (
        body.len() as isize + 1,
        -((condition.len() + body.len() + 2) as isize),
    );
    join([
        condition,
        vec![Op::JumpIfZero(past)],
        body,
        vec![Op::Jump(back)],
    ])
}

/// The error is the place of an operator that failed.
fn run(code: &[Op], variables: &mut [i64]) -> Result<(), Range<usize>> {
    let (mut stack, mut next) = (Vec::new(), 0_usize);
    let pop = |stack: &mut Vec<i64>| stack.pop().expect("each operator has its operands");
    while let Some(op) = code.get(next) {
        next += 1;
        match op {
            Op::Push(number) => stack.push(*number),
            Op::Load(index) => stack.push(variables[*index]),
            Op::Store(index) => variables[*index] = pop(&mut stack),
            Op::Apply(operator, place) => {
                let (right, left) = (pop(&mut stack), pop(&mut stack));
                stack.push(operator(left, right).ok_or(place.clone())?);
            }
            Op::Print => println!("{}", pop(&mut stack)),
            Op::Jump(offset) => next = next.strict_add_signed(*offset),
            Op::JumpIfZero(offset) => {
                if pop(&mut stack) == 0 {
                    next = next.strict_add_signed(*offset);
                }
            }
        }
    }
    Ok(())
}

fn complain(text: &str, reports: impl IntoIterator<Item = Report>) -> ExitCode {
    for report in reports {
        eprintln!("{:?}", report.with_source_code(text.to_owned()));
    }
    ExitCode::FAILURE
}

const FIBONACCI: &str = "let a = 0; let b = 1;\nwhile a < 60 { print a; b = a + b; a = b - a; }";

fn main() -> ExitCode {
    let argument = std::env::args_os().nth(1).unwrap_or(FIBONACCI.into());
    let (text, mut variables) = (argument.to_string_lossy(), Vec::new());
    let Recovered { output, errors } = Language::value_recovering(&text, &mut variables);
    let Some(code) = output.filter(|_| errors.is_empty()) else {
        return complain(&text, errors.into_iter().map(Report::new));
    };
    match run(&code, &mut vec![0; variables.len()]) {
        Ok(()) => ExitCode::SUCCESS,
        Err(span) => {
            let labels = vec![LabeledSpan::underline(span)];
            complain(
                &text,
                [miette!(
                    labels = labels,
                    "this overflows, or divides by zero"
                )],
            )
        }
    }
}
