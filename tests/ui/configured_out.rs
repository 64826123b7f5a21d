use grammar_macros::grammar;

grammar! {
    #[cfg(any())]
    grammar Absent = missing;
    grammar Present = Absent;
}

fn main() {}
