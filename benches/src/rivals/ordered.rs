//! pest and rust-peg, with rules rewritten so that ordered choice gives the same languages.

use pest::Parser;

use crate::Runner;

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/rivals.pest"]
struct Pest;

pub fn pest(rule: Rule) -> Runner {
    Box::new(move |input| Pest::parse(rule, input).is_ok())
}

pub fn peg<E: 'static>(rule: fn(&[u8]) -> Result<(), E>) -> Runner {
    Box::new(move |input| rule(input.as_bytes()).is_ok())
}

peg::parser! {
    pub grammar bytes() for [u8] {
        pub rule json() = gap() item()
        rule item() = (text() / number() / record() / list() / "true" / "false" / "null") gap()
        rule record() = "{" gap() field() ** comma() "}"
        rule field() = text() gap() ":" gap() item()
        rule list() = "[" gap() item() ** comma() "]"
        rule comma() = "," gap()
        rule text() = "\"" ([^ b'"' | b'\\' | 0..=0x1F] / "\\" escape())* "\""
        rule escape() = "u" hex()*<4> / [b'n' | b'"' | b'\\' | b't' | b'r' | b'/' | b'b' | b'f']
        rule number() = "-"? ("0" / digit()+) ("." digit()+)? ([b'e' | b'E'] [b'-' | b'+']? digit()+)?
        rule gap() = [b' ' | b'\n' | b'\r' | b'\t']*

        pub rule arithmetic() = product() ++ "+"
        rule product() = (digit()+ / "(" arithmetic() ")") ++ "*" {}

        pub rule uri() = [b'a'..=b'z' | b'A'..=b'Z'] [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'+' | b'-' | b'.']* ":"
            place() ("?" extra())? ("#" extra())?
        rule place() = "//" ((plain() / ":")* "@")? host() (":" digit()*)? steps() / "/"? (in_step()+ steps())?
        rule steps() = ("/" in_step()*)*
        rule extra() = (in_step() / [b'/' | b'?'])*
        rule in_step() = plain() / [b':' | b'@']
        rule plain() = safe() / "%" hex() hex()
        rule safe() = [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'.' | b'_' | b'~' | b'!' | b'$' | b'&'..=b',' | b';' | b'=']
        rule host() = "[" (six() / [b'v' | b'V'] hex()+ "." (safe() / ":")+ "]") / plain()*
        rule six() = group()*<6> low() "]" / shortened(0) / shortened(1) / shortened(2) / shortened(3) / shortened(4) / shortened(5)
            / word() **<,6> ":" "::" word() "]" / word() **<,7> ":" "::]"
        rule shortened(before: usize) = word() **<,{before}> ":" "::" group()*<{5 - before}> low() "]"
        rule low() = group() word() / byte() "." byte() "." byte() "." byte()
        rule group() = word() ":"
        rule word() = hex()*<1,4>
        rule byte() = "25" [b'0'..=b'5'] / "2" [b'0'..=b'4'] digit() / "1" digit() digit() / [b'1'..=b'9'] digit() / digit()
        rule hex() = [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']
        rule digit() = [b'0'..=b'9']
    }
}
