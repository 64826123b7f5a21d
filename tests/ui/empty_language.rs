use grammar_macros::grammar;

grammar! {
    grammar Loop { s = "(" s ")"; }
    grammar Chain {
        list = item ++ ",";
        item = "[" list "]" | "-" sign;
        sign = sign "+";
    }
    grammar Void = [^ _] | "a" - "a";
}

fn main() {}
