grammar_macros::grammar! {
    grammar Signs {
        all = sign+;
        #[token] sign = #[kind(plus)] "+" | "-";
    }
}

fn main() {}
