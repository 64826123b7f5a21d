use grammar_macros::grammar;

grammar! {
    grammar Numbers {
        list = nubmer ("," number)* end;
        number = ['0'..='9']+;
        number = "-";
    }
    grammar Uses = Numbers::lsit | Numbres::list | number;
    grammar Uses = "again";

    #[cfg(all())] grammar Either = "a";
    #[cfg(any())] grammar Either = "b";
    grammar Unsure = Either;

    #[regular]
    grammar Constant = missing;
}

// None of these raises a further error.
const _: () = assert!(Constant::matches("1"));

fn main() {
    assert!(Numbers::matches("1") && Uses::parse("1").is_ok() && Numbers::RULES.len() > 1);
}
