//! A validator made from an ABNF file: `cargo run --example schedule -- "Mon-Fri 12:00"`.

use std::process::ExitCode;

grammar_macros::grammar! {
    use "examples/grammars/schedule.abnf" as abnf;

    #[regular]
    #[accepts("Mon-Fri,sun 9:30 every 2h")]
    #[rejects("daily 24:00", "daily 1:00 every 2H")]
    grammar Schedule = abnf::schedule;
}

const DEFAULT: &str = "daily 12:00";
const _: () = assert!(Schedule::matches(DEFAULT));

fn main() -> ExitCode {
    let argument = std::env::args_os().nth(1).unwrap_or(DEFAULT.into());
    let text = argument.to_string_lossy();
    match Schedule::check(&text) {
        Ok(()) => println!("{text:?} is a schedule"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
