use grammar_macros::grammar;

grammar! {
    #[unambiguous]
    grammar Dangling { s = "if" s ("else" s)? | "x"; #[skip] space = " "; }
    #[unambiguous]
    grammar Mirror { s = "a" s "a" | "b" s "b" | ""; }
    #[linear]
    grammar Middle { s = "<" mirror; mirror = "a" mirror "a" | "a"; }
    #[standalone]
    grammar Nested { s = "(" s* ")"; }
    #[standalone(depth = 8)]
    grammar Deep { s = "a" s "a" | ""; }
    #[standalone]
    grammar Words for [&str] = "a";
}

fn main() {}
