//! Generated code under the strictest lints, where the user has taken every name that it might
//! want.

#![forbid(unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    unused_qualifications,
    clippy::pedantic,
    clippy::nursery
)]
#![no_implicit_prelude]

use ::grammar_core as renamed;

#[allow(dead_code, non_camel_case_types, unused_macros)]
mod shadows {
    macro_rules! types {
        ($($name:ident)*) => {$(pub struct $name;)*};
    }
    types!(Result Option Some None Ok Err Vec Box String Clone Copy Debug FnOnce bool str u8 u32 usize Error Chart Tables Stream core std grammar_core);
}
#[allow(unused_imports, clippy::wildcard_imports)]
use shadows::*;

#[allow(unused_macros)]
macro_rules! matches {
    () => {};
}

/// Named like something in the runtime.
#[derive(Debug)]
pub enum Source {
    /// The only token.
    Only,
}

::grammar_macros::grammar! {
    #![crate = renamed]

    pub grammar Text { s = "(" s* ")"; }
    #[regular] pub grammar Bytes for [u8] = b"a"+;
    #[regular] pub grammar Words for [&str] = "a"+;
    #[regular] #[export] pub grammar Tokens for [Source] = [Source::Only] [_]?;
    #[search] #[captures(item, number)] #[export]
    pub grammar Valued(scale: ::core::primitive::u16) {
        list -> ::core::primitive::usize = "[" i:item ** "," "]" e:"!"? => { i.len() + ::core::primitive::str::len(e.unwrap_or_default()) };
        item -> ::core::primitive::u16 = n:number => { scale * n.parse::<::core::primitive::u16>()? } | "(" item ")" > l:item "+" r:item => |m| { let _ = m.range(); l + r };
        #[token] number = ['0'..='9']+;
        #[skip] space = " ";
    }
    #[standalone] pub grammar Alone = "é"+;
    #[standalone(depth = 4)] pub grammar AloneNested = Text;
    grammar NeverUsed = "a";
}

/// The user's own error.
#[derive(Debug)]
pub struct Refused;

impl ::core::convert::From<renamed::Error> for Refused {
    fn from(_: renamed::Error) -> Self {
        Self
    }
}

::grammar_macros::grammar! {
    #![crate = renamed]
    #![macro = ::grammar_macros::grammar]

    use grammar Valued as valued;
    use grammar Tokens as tokens;
    #[export] #[error(Refused)]
    pub grammar Importer(scale: ::core::primitive::u16) {
        pair<x> -> (x, x) = both:(x ";" x) => { ::core::convert::identity(both) };
        pairs -> (::core::primitive::u16, ::core::primitive::u16) = pair<valued::item>;
    }
    pub grammar MoreTokens for [Source] = tokens+;
}

/// Whether each grammar, and one in a function, accepts a sentence.
#[must_use]
pub fn all_accept() -> ::core::primitive::bool {
    ::grammar_macros::grammar! { grammar Local = "a"; }
    Text::parse("(())").is_ok()
        && Bytes::matches(b"a")
        && Words::matches(&["a"])
        && Tokens::matches(&[Source::Only])
        && Local::matches("a")
        && Valued::value("[1 + 2]", 1).is_ok()
        && Importer::value("1;2", 1).is_ok()
        && Alone::matches("é")
}

#[cfg(test)]
#[::core::prelude::v1::test]
fn generated_code_needs_nothing_from_its_scope() {
    ::core::assert!(all_accept());
}
