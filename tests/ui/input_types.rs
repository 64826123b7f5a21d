use grammar_macros::grammar;

grammar! {
    grammar Text = b"bytes" [b'a'..=b'z'] [0x110000];
    grammar Bytes for [u8] = [0x80..=0x100] ['é'] Words;
    grammar Words for [&str] = "word";
    grammar Pieces for [&str] = ['a'..='z'] "a+"re;
    grammar Tokens for [u32] = "text" [];
    grammar Small for [i8] = [1];
    grammar Large for [i64] = Small;
    grammar Many for [i8] = [_] - ([1] | [2] | [3] | [4] | [5] | [6] | [7] | [8] | [9] | [10] | [11] | [12] | [13]);
}

fn main() {}
