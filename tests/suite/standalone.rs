//! `#[standalone]` code, beside the runtime's verdicts.

use grammar_core::{Error, ErrorKind};
use grammar_macros::grammar;

use crate::seeded;

grammar! {
    grammar Word = (['a' | 'é' | '一'..='龥'] | "😀" "a")+ !"(" [_]?;
    grammar Nested { s = "(" s* ")" | "[" s ** "é" "]" | name; #[token] name = "a"+; #[skip] space = " "; }
    #[standalone] grammar AloneWord = Word;
    #[standalone(depth = 3)] grammar AloneNested = Nested;
    #[standalone] grammar AloneBytes for [u8] = [0x80..=0xFF]+ b"\0";
}

const _: () = assert!(
    AloneWord::matches("é😀a")
        && AloneNested::check("( [aé a] )").is_ok()
        && !AloneBytes::matches(b"a\0")
);

fn place(error: Error) -> Option<usize> {
    (error.kind() == ErrorKind::Unexpected).then_some(error.offset())
}

#[test]
fn verdicts_and_places_are_the_runtimes() {
    let (mut below, mut accepted) = (seeded(100), [0; 2]);
    let letters = ["a", "é", "a", "(", ")", "[", "]", " ", "😀", "丁", "è"];
    for len in (0..6).cycle().take(20_000) {
        let input: String = (0..len).map(|_| letters[below(letters.len())]).collect();
        let wanted = Word::check(&input).map_err(|error| {
            place(error).map_or(AloneWordError::Incomplete, AloneWordError::Unexpected)
        });
        assert_eq!(AloneWord::check(&input), wanted, "{input:?}");
        let nested = Nested::check(&input).map_err(|error| {
            place(error).map_or(AloneNestedError::Incomplete, AloneNestedError::Unexpected)
        });
        match AloneNested::check(&input) {
            Err(AloneNestedError::TooDeep(at)) => {
                assert!(input[..=at].matches(['(', '[']).count() > 3, "{input:?}")
            }
            verdict => assert_eq!(verdict, nested, "{input:?}"),
        }
        accepted[0] += usize::from(wanted.is_ok());
        accepted[1] += usize::from(nested.is_ok());
    }
    assert!(accepted.iter().all(|&count| count > 500), "{accepted:?}");
}

#[test]
fn deep_input_is_refused_as_that() {
    assert_eq!(AloneNested::check("([(a)])"), Ok(()));
    assert!(matches!(
        AloneNested::check(&"(".repeat(1000)),
        Err(AloneNestedError::TooDeep(3..))
    ));
    assert_eq!(
        AloneBytes::check(b"\xFFa").unwrap_err().to_string(),
        "offset 1: no sentence has this symbol here"
    );
}
