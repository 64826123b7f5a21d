use grammar_macros::grammar;

grammar! {
    use "files/time.abnf" as rfc;
    grammar Pest { item = { "x" ~ "y" } }
    grammar Peg { rule item() = "x" / "y" }
    grammar Class = [a-z]+;
    grammar Hyphen = rfc::date-time;
}

#[deny(warnings)]
mod strict {
    super::grammar! {
        use "files/time.abnf" as rfc;
        pub grammar Literal = r"[0-9]+";
        pub grammar Start = rfc;
    }
}

fn main() {}
