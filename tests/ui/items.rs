use grammar_macros::grammar;

grammar! {
    grammar Hollow {}
    grammar Open = "a"
    grammar Next = "b";
    grammar Bare;
    struct Other;
    grammar for [u8] = "a";
    grammar Typed for u8 = "a";
    use 7 as seven;
    #![crate = late]

    #[regular(fast)]
    #[notation = "abnf"]
    #[accepts]
    #[rejects(1)]
    grammar Marked {
        #[cfg(test)]
        #[regular]
        #[inline]
        s = "a";
    }
    grammar Stray { s = "a" #[allow(unused)] "b"; }
}

fn main() {}
