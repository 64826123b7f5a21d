//! `#[export]` and `use grammar`, across modules. `.ci/install` takes them across crates.

use std::collections::HashMap;

use grammar_core::ErrorKind;
use grammar_macros::grammar;

pub use self::numbers::Numbers as Renamed;

pub mod numbers {
    use std::collections::{BTreeSet as Sorted, HashMap};

    type Wide = i64;
    const BASE: u32 = 10;

    fn wide(digits: &str) -> Result<Wide, std::num::ParseIntError> {
        Wide::from_str_radix(digits, BASE)
    }

    grammar_macros::grammar! {
        use "tests/grammars/names.abnf" as abnf;
        grammar Sign { sign -> Wide = "-" => { -1 } | "" => { 1 }; }

        #[export]
        pub grammar Numbers(names: &HashMap<&str, i64>, mut count: usize, log: &mut Vec<String>) {
            number -> Wide = sign:Sign digits:(['0'..='9']+) => { sign * wide(digits)? };
            set -> Sorted<Wide> = all:number ++ "," => { all.into_iter().collect() };
            named -> Wide = abnf::name => |m| { *names.get(m.text()).ok_or("no such name")? };
            counted -> usize = "#" => { count += 1; log.push(format!("{count}")); count };
        }
    }
}

grammar! {
    use grammar Renamed as n;
    grammar Number = n;
    grammar Set = n::set;
    grammar Lookup(names: &HashMap<&str, i64>) {
        sum -> i64 = terms:(n | n::named) ++ "+" => { terms.iter().sum() };
        #[skip] space = " ";
    }
    grammar Counting(log: &mut Vec<String>, count: usize) {
        all -> (Vec<usize>, usize) = each:n::counted+ => { (each, count) };
    }
}

#[test]
fn imported_blocks_and_types_keep_their_private_names() {
    assert_eq!(Number::value("-12"), Ok(-12));
    assert_eq!(Vec::from_iter(Set::value("3,1,3").unwrap()), [1, 3]);
    let error = Set::value("1,99999999999999999999").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Invalid, 2..22));
}

#[test]
fn an_importer_takes_only_the_arguments_that_its_blocks_use() {
    let names = HashMap::from([("ten", 10)]);
    assert_eq!(Lookup::value("1 + ten + -4", &names), Ok(7));
    assert_eq!(Lookup::value("1 + two", &names).unwrap_err().span(), 4..7);
    assert!(!Lookup::matches("1 2"), "the import has no skips");
    let mut log = Vec::new();
    assert_eq!(Counting::value("##", &mut log, 5), Ok((vec![6, 7], 7)));
    assert_eq!(log, ["6", "7"]);
}

mod library {
    #[derive(Debug, PartialEq)]
    pub struct Spanned<T>(pub T, pub usize);

    #[derive(Debug, PartialEq)]
    pub struct Odd;

    impl From<grammar_core::Error> for Odd {
        fn from(_: grammar_core::Error) -> Self {
            Self
        }
    }

    fn reversed<T>(mut items: Vec<T>) -> Vec<T> {
        items.reverse();
        items
    }

    fn twice(number: u8) -> u8 {
        2 * number
    }

    grammar_macros::grammar! {
        #[export]
        pub(super) grammar Lists {
            backwards<x, sep> -> Vec<x> = items:x ++ sep => { reversed(items) };
            spanned<x> -> Spanned<x> = value:x => |m| { Spanned(value, m.range().start) };
            within<open, x, close> -> x = open x close;
            sum<x> -> x = left:x "+" right:x => { left + right };
        }

        #[export]
        #[error(Odd)]
        pub(super) grammar Even {
            doubled -> u8 = double<even>;
            double<x> -> u8 = "2*" number:x => { twice(number) };
            even -> u8 = digit:['0'..='9'] => { digit.parse().ok().filter(|n: &u8| n.is_multiple_of(2)).ok_or(Odd)? };
        }
    }
}

mod middle {
    grammar_macros::grammar! {
        use grammar super::library::Lists as lists;
        #[skip(" ")]
        use grammar crate::exports::numbers::Numbers as n;

        #[export]
        pub(super) grammar Rows {
            rows -> Vec<i64> = bracketed<n>;
            bracketed<x> -> Vec<x> = lists::within<"[", lists::backwards<x, ",">, "]">;
        }
    }
}

#[test]
fn imported_rules_with_parameters_take_the_importers_types() {
    use library::Spanned;
    grammar! {
        use grammar library::Lists as lists;
        grammar Words {
            words -> Vec<Spanned<&'input str>> = lists::backwards<lists::spanned<word>, ";">;
            #[token] word = ['a'..='z']+;
            #[skip] space = " ";
        }
        grammar Sum { sum -> f32 = lists::sum<half>; half -> f32 = "h" => { 0.5 }; }
    }
    let words = vec![Spanned("c", 5), Spanned("ab", 0)];
    assert_eq!(Words::value("ab ; c"), Ok(words));
    assert_eq!(Sum::value("h+h"), Ok(1.0));
}

#[test]
fn an_imported_grammar_brings_its_own_imports() {
    grammar! {
        use grammar middle::Rows as rows;
        grammar Numbers = rows;
        grammar Letters = rows::bracketed<['a'..='z']>;
    }
    assert_eq!(Numbers::value("[1, - 2 ,3]"), Ok(vec![3, -2, 1]));
    assert_eq!(Letters::value("[a,b]"), Ok(vec!["b", "a"]));
}

#[test]
fn an_imported_block_fails_with_its_own_error() {
    #[derive(Debug, PartialEq)]
    enum Mine {
        Syntax,
        Odd,
    }
    impl From<grammar_core::Error> for Mine {
        fn from(_: grammar_core::Error) -> Self {
            Self::Syntax
        }
    }
    impl From<library::Odd> for Mine {
        fn from(_: library::Odd) -> Self {
            Self::Odd
        }
    }
    grammar! {
        use grammar library::Even as even;
        #[cfg(any())] use grammar nowhere::Missing as missing;
        #[cfg(all())] use grammar library::Lists as unused;
        #[error(Mine)] grammar Quadruple = even::double<even>;
    }
    assert_eq!(Quadruple::value("2*2*4"), Ok(16));
    assert_eq!(Quadruple::value("2*2*3"), Err(Mine::Odd));
    assert_eq!(Quadruple::value("2*2"), Err(Mine::Syntax));
}

mod tokens {
    pub enum Token<'a> {
        Word(&'a str),
        Number(u8),
        Comma,
    }
    use Token::{Comma, Number, Word};
    const MOST: u8 = 9;

    grammar_macros::grammar! {
        #[export]
        pub grammar Call for [Token<'a>] {
            call -> (&'a str, Vec<u8>) = [Word(name)] [Number(n) if *n <= MOST] ** [Comma]
                => { (*name, n.into_iter().copied().collect()) };
        }
    }
}

#[test]
fn imported_patterns_mean_what_they_meant() {
    use tokens::Token;
    grammar! {
        use grammar tokens::Call as call;
        grammar Calls for [tokens::Token<'a>] { calls -> Vec<(&'a str, Vec<u8>)> = call*; }
    }
    let mut input = [
        Token::Word("f"),
        Token::Number(1),
        Token::Comma,
        Token::Number(9),
        Token::Word("g"),
    ];
    assert_eq!(
        Calls::value(&input),
        Ok(vec![("f", vec![1, 9]), ("g", vec![])])
    );
    input[3] = Token::Number(10);
    assert!(!Calls::matches(&input));
}
