use grammar_macros::grammar;

grammar! {
    grammar Irregular { s = !nest "a"; nest = "(" nest? ")"; }
    grammar EmptyToken { s = t; #[token] t = "a"*; }
    grammar NamedSkip { s = "a" space "b"; #[skip] space = " "+; }
    grammar NoInfix { e = "1" > #[right] "-" e; }
    grammar Lazy { s = t; #[token] t = r"/\*.*?\*/"re; }
    grammar Swallowed { s = word word; #[token] word = "a"+; }
    grammar Ruled = !"a" "ab";
    grammar Tokens for [u32] { s = [1]; #[skip] zero = [0]; }
}

fn main() {}
