use grammar_macros::grammar;

grammar! {
    #[accepts("ab", "aab", b"ab")]
    #[rejects("ba", "aabb")]
    grammar Balanced { s = "a" s? "b"; }

    #[accepts("x")]
    grammar Tokens for [u32] = [1];
}

fn main() {}
