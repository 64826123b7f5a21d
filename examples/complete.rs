//! Prefix checks and completion for each line of standard input:
//! `echo "turn l" | cargo run --example complete`.

use std::io::{self, BufRead, Write};

use grammar_core::{ExpectedItem, Stream};

grammar_macros::grammar! {
    /// Orders for a drawing robot.
    grammar Orders {
        orders = order ++ "; ";
        order  = "forward " number | "turn " ("left" | "right") | "repeat " number " [" orders "]";
        number = ['1'..='9'] ['0'..='9']*;
    }
}

/// Feeds and returns the text that every sentence goes on with.
fn complete(stream: &mut Stream) -> String {
    let mut completion = String::new();
    while let [ExpectedItem::Chars(only)] = &stream.expected().iter().collect::<Vec<_>>()[..]
        && only.start() == only.end()
        && stream.feed(only.start().encode_utf8(&mut [0; 4])).is_ok()
    {
        completion.push(*only.start());
    }
    completion
}

fn answer(line: &[u8]) -> String {
    let mut stream = Orders::stream();
    match stream.feed_bytes(line) {
        Err(error) => format!("no: {error}"),
        Ok(()) if stream.is_match() => format!("whole; next: {}", stream.expected()),
        Ok(()) => format!(
            "a prefix; add {:?}; next: {}",
            complete(&mut stream),
            stream.expected()
        ),
    }
}

fn main() -> io::Result<()> {
    for line in io::stdin().lock().split(b'\n') {
        let line = line?;
        if writeln!(
            io::stdout(),
            "{}",
            answer(line.strip_suffix(b"\r").unwrap_or(&line))
        )
        .is_err()
        {
            break;
        }
    }
    Ok(())
}
