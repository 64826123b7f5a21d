//! `grammar!` inside `macro_rules!`, and among the user's own items and attributes.

use grammar_macros::grammar;

use crate::assert_language;

#[test]
fn a_fragment_is_one_group() {
    macro_rules! then_c {
        ($e:expr) => {
            grammar! { grammar Short = $e "c"; grammar Long { s = $e+ "c"; } }
        };
    }
    then_c!("a" | "b");
    assert_language(Short::matches, &["ac", "bc"], &["a"]);
    assert_language(Long::matches, &["abc"], &["a"]);
}

#[test]
fn a_fragment_is_one_operand_in_rust_too() {
    macro_rules! doubled {
        ($e:expr) => {
            grammar! { grammar Twice for [i32] { s -> i32 = [n if *n == $e * 2] => { n + $e * 10 }; } }
        };
    }
    doubled!(1 + 1);
    assert_eq!((Twice::value(&[4]), Twice::matches(&[3])), (Ok(24), false));
}

#[test]
#[deny(warnings)]
fn a_fragment_in_a_block_means_what_it_means_outside() {
    macro_rules! same_value {
        ($e:expr => $([$before:tt])? _ $($after:tt)*) => {{
            grammar! { grammar Value { s -> String = "" => { format!("{:?}", { $($before)? $e $($after)* }) }; } }
            assert_eq!(Value::value(""), Ok(format!("{:?}", { ($($before)? $e $($after)*) })));
        }};
    }
    const WORDS: [&str; 2] = ["ab", "c"];
    same_value!(-3i64 => _ .max(0));
    same_value!(!3u8 => _ .count_ones());
    same_value!(&WORDS => _ [1]);
    same_value!(&WORDS[0] => _ .len());
    same_value!(*WORDS.last().unwrap() => _ .len());
    same_value!(1..4 => _ .sum::<u8>());
    same_value!(..=4 => _ .contains(&5));
    same_value!(1u32 << 4 >> 2 => _ .pow(2));
    same_value!(1i32 << 4 >> 2 => [-] _ + 1);
    same_value!(300_u16 as i64 => _ .pow(2));
    same_value!(1 <= 2 => [!] _);
    same_value!(if WORDS.is_empty() { 1 } else { 2 } => _ - 1);
    same_value!(if let ["ab", _] = WORDS { 1 } else { 2 } => _ * 3);
    same_value!(match WORDS.len() { 2 => 7, _ => 0 } => _ - 1);
    same_value!(|n: u8| n + 1 => _ (4));
}

#[test]
#[deny(warnings)]
fn fragments_that_are_no_operands_get_no_brackets() {
    macro_rules! classified {
        ($low:literal, $rest:pat, $t:ty, $item:item, $s:stmt) => {
            grammar! { grammar Value { s -> bool = "" => {
                struct Number<const N: i32>;
                $item
                $s;
                let (_, word): (Number<$low>, $t) = (Number, "a");
                matches!(-2, $low..=0) && matches!(word.as_bytes(), [_, $rest])
            }; } }
        };
    }
    classified!(-3, .., &'static str, impl<const N: i32> Number<N> {}, let _ = 1 + 1);
    assert_eq!(Value::value(""), Ok(true));
}

#[test]
fn operators_and_suffixes_follow_fragments() {
    macro_rules! lists {
        ($x:tt, $k:literal) => {
            grammar! { grammar Any = $x ** ","; grammar Some = $x ++ ","; grammar Word = $k i; }
        };
    }
    lists!("a", "if");
    assert_language(Any::matches, &["", "a,a"], &["aa,"]);
    assert_language(Some::matches, &["a", "a,a"], &["", "aa,"]);
    assert_language(Word::matches, &["IF"], &["ifi"]);
}

#[test]
#[allow(non_upper_case_globals)]
fn the_users_items_keep_their_names() {
    static limits: u8 = 1;
    const chart: u8 = 2;
    fn input() -> u8 {
        4
    }
    grammar! {
        #[search] #[captures(s)] grammar Text { s -> u8 = "a" => { limits + chart + input() }; }
        #[regular] grammar Tokens for [u16] = [n if *n == u16::from(input())];
        #[standalone] grammar Alone = "a";
    }
    assert!(Text::value("a") == Ok(7) && Tokens::matches(&[4]) && Alone::matches("a"));
}

#[test]
fn a_token_type_may_name_a_lifetime() {
    struct Token<'a>(&'a str);
    grammar! { grammar Spanned for [(Token<'a>, usize)] = [(Token("a"), _)]; }
    assert!(Spanned::matches(&[(Token(&String::from("a")), 0)]));
}

#[test]
#[deny(warnings)]
fn attributes_act_as_on_any_struct() {
    grammar! {
        #[cfg_attr(all(), derive(Debug))] grammar Derived = "a";
        #[deprecated] grammar Old = "a";
        #[expect(non_camel_case_types)] grammar lower = "a";
    }
    assert_eq!(format!("{Derived:?}"), "Derived");
    #[expect(deprecated)]
    let is_old = Old::matches("a");
    assert!(is_old && lower::matches("a"));
}

#[test]
fn a_path_may_come_from_the_environment() {
    grammar! {
        use concat!(env!("CARGO_MANIFEST_DIR"), "/tests/grammars/", "sum.gbnf") as sum;
        grammar Sum = sum;
    }
    assert!(Sum::matches("1+2"));
}
