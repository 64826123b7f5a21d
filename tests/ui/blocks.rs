#![deny(unused_variables)]

use grammar_macros::grammar;

grammar! {
    grammar Unused { s -> u8 = idle:"x" => { 1 }; }
}

grammar! {
    grammar Mistyped { s -> u8 = text:"x" => { text }; }
    grammar Nosy { s -> usize = "x" => { input.len() + __input.len() }; }
    grammar Passed { s -> u8 = n*; n -> u8 = "1" => { 1 }; }
}

fn main() {}
