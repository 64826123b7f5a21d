use grammar_macros::grammar;

#[deny(warnings)]
mod strict {
    use super::grammar;

    grammar! {
        use "files/words.cfg" as words;
        grammar Words for [&str] = words;

        grammar Idle {
            s = "a" | stuck;
            stuck = "b" stuck;
            spare = "c";
            borrowed = "d";
            _quiet = "e";
            #[allow(dead_code)]
            allowed = "f";
        }
        grammar Borrower = Idle::borrowed;

        #[allow(dead_code)]
        grammar Quiet { s = "a"; spare = spare; }
    }
}

fn main() {}
