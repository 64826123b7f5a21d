//! Kinds of grammar that parser tools get wrong.

use crate::language;

language!(nullable_padding_in_several_places { line = cell+; cell = gap "x" gap "=" gap end; end = gap ";"; gap = " " gap | (); }
    ["x=;", " x  = ;x=  ;"], ["", "x=", "x=; "]);

language!(recursion_before_a_symbol_that_is_only_empty { tower = "^" tower void void void | "o"; void = (); }
    ["o", "^^^o"], ["", "^", "o^"]);

language!(one_nullable_symbol_repeated { row = seat seat seat seat; seat = "x" | (); }
    ["", "x", "xx", "xxx", "xxxx"], ["xxxxx"]);

language!(a_nullable_recursive_start { shell = "{" shell "}" | dot dot; dot = "."?; }
    ["", ".", "{}", "{{..}}"], ["{", "...", "{}{}"]);

language!(unit_rules_in_any_order { a = b; e = "y"; c = d e; d = "x"; b = f; f = c | a; }
    ["xy"], ["", "x", "yx"]);

language!(a_star_of_a_nullable { s = (("u"?)* | ()+)* "!"; }
    ["!", "uuu!"], ["", "u", "!!"]);

language!(endlessly_many_trees_for_every_sentence { s = s s | "(" s s ")" | s | (); }
    ["", "()", "(()())()"], ["(", ")(", "())"]);

language!(a_repetition_leaves_what_must_follow { s = ['a'..='z']* "ing"; }
    ["ing", "singing"], ["", "in", "singer"]);

language!(forty_optionals_in_one_rule {
    s = "<" o o o o o o o o o o o o o o o o o o o o p p p p p p p p p p p p p p p p p p p p ">"; o = "o"?; p = s?;
} ["<>", "<ooo<o><>>", "<oooooooooooooooooooo>"], ["<<>o>", "<ooooooooooooooooooooo>"]);

language!(a_wide_count_of_a_choice { s = ("do" | "re" | "mi" | "d"){2,300}; }
    ["dod", &"re".repeat(300)], ["", "mi", &"re".repeat(301)]);

language!(a_count_applies_to_the_whole_group { s = ("1" ","){2} ("+" "-"){1,}; }
    ["1,1,+-", "1,1,+-+-"], ["1,,+-", "1,1,+--", "1,1,"]);

language!(generated_names_never_clash_with_the_users {
    s = "a"* s_1 | "(" s ")" s_core | s_q1 _a_; s_1 = "1"; s_core = "2"; s_q1 = "3"; _a_ = "4";
} ["1", "aa1", "(34)2"], ["a", "(1)", "3a", "11"]);

language!(ignoring_case_is_ascii_only { s = "ask"i "É"i; }
    ["askÉ", "ASKÉ", "aSkÉ"], ["aské", "a\u{17F}kÉ", "as\u{212A}É", "A3KÉ"]);

#[test]
fn right_recursion_is_linear() {
    grammar_macros::grammar! { grammar Chain { s = "(" t ")" | "."; t = s t | "r" t | "r"; } }
    let mut chart =
        grammar_core::Chart::with_limits(grammar_core::Limits::new().work(0).work_per_symbol(50));
    assert_eq!(
        Chain::check_with(&mut chart, &format!("({})", "r".repeat(50_000))),
        Ok(())
    );
}
