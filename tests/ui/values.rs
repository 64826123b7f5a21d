use grammar_macros::grammar;

grammar! {
    grammar Twice { s -> u8 = a:"x" a:"y" => { 1 }; }
    grammar NoValue { s -> u8 = "x" => { 1 } | "y"; }
    grammar TwoValues { s -> u8 = n n; n -> u8 = "1" => { 1 }; }
    grammar NoType { s = "x" => { 1 }; }
    grammar NoBlock { s = label:"x"; }
    grammar Inside { s -> u8 = (a:"x" - "y") => { 1 }; }
    grammar NoBraces { s -> u8 = "x" => 1; }
    #[captures(hots)]
    grammar Unknown { s = host; host = "x"; }
    #[captures(spare)]
    grammar Unreached { s = "x"; spare = "y"; }
    #[captures(digit)]
    grammar InToken { s = t; #[token] t = digit+; digit = "1"; }
}

fn main() {}
