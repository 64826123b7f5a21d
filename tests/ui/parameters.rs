use grammar_macros::grammar;

grammar! {
    grammar Count { s = list<"a"> list plain<"a">; list<x, sep> = x ++ sep; plain = "b"; }
    grammar Grow { s = nest<"a">; nest<x> = x | nest<"(" x ")">; }
    grammar InArgument { s = twice<mising> twice<l:"a">; twice<x> = x x; }
    grammar InRule { s = broken<"a"> broken<"b">; broken<x> = x mising x<"c">; }
    grammar AtUse { s = word<"a"+> word<"a"*>; #[token] word<x> = x; }
    grammar NoValue { s -> u8 = inner<"a">; inner<x> -> u8 = "(" x ")"; }
    grammar Skip { s = "a"; #[skip] space<x> = x; }
    grammar WrongType { s -> Vec<u8> = list<"a">; list<x> -> Vec<x> = x*; }
    grammar WrongInBlock { s -> &'input str = sum<"a">; sum<x> -> x = l:x "+" r:x => { l * r }; }
    #[error] grammar NoErrorType = "a";
}

grammar! { grammar NoStart { list<x> = x+; } }

struct Mine;

grammar! {
    #[error(Mine)]
    grammar NoConversion { s -> u8 = "a" => { 1 }; }
}

fn main() {}
