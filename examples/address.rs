//! An address, taken apart by captures from an ABNF file: `cargo run --example address --
//! amqp://ada@host:5672`.

use std::process::ExitCode;

grammar_macros::grammar! {
    use "examples/grammars/address.abnf" as abnf;

    /// `protocol` and `host` are `&str`, `options` is a `Vec`, and the others are `Option`s.
    #[captures(protocol, user, host, port, queue, options = option)]
    grammar Address = abnf;
}

fn main() -> ExitCode {
    let argument = std::env::args_os()
        .nth(1)
        .unwrap_or("amqp://ada@broker.example:5672/orders?ttl=60&durable".into());
    match Address::captures(&argument.to_string_lossy()) {
        Ok(parts) => println!("{parts:#?}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
