//! The lexer's corners: rival tokens, tokens that nest, and input that once took quadratic time.

use grammar_core::{Chart, ErrorKind, Limit, Limits, Notation, Recognizer};

use crate::gaps::verdict;
use crate::readers::reads;
use crate::{rules, scale, seeded};

const NAME: &str = "#[token] n = ['a'..='z']+;";
const SPACE: &str = "#[skip] sp = ' '+;";

fn compiled(text: &str) -> Recognizer {
    rules(text).compile().unwrap()
}

fn message(text: &str, input: &str) -> String {
    let error = compiled(text).check(input).unwrap_err();
    let whole = error.to_string();
    format!("{:?} {}", error.span(), whole.split_once(": ").unwrap().1)
}

/// Limits that allow `steps` for each byte and no more, which only linear work stays within.
fn linear(steps: u64) -> Limits {
    Limits::new().work(10_000).work_per_symbol(steps)
}

#[test]
fn a_gap_does_not_end_where_a_nested_comment_matches() {
    let comment = r#"#[skip] c = "{-" (c | !"{-" !"-}" [_])* "-}";"#;
    let text = format!("s = '{{' '-'? n '-'? '}}'; {NAME} {SPACE} {comment}");
    reads(
        Notation::Macro,
        &text,
        &["{ - a -}", "{{- {- -} -}a}", "{- a }"],
        &["{- a -}"],
    );
}

#[test]
fn a_nested_skip_that_the_rules_name_may_still_be_read_by_them() {
    let text = "s = 'a' c 'b'; #[skip] c = '(' c? ')';";
    reads(Notation::Macro, text, &["a()b", "a(())()b()"], &["ab"]);
}

#[test]
fn overlapping_skips_add_no_tree() {
    let text = "s = 'a' 'b'; #[skip] p = ' '; #[skip] q = \"  \"; #[skip] c = '(' c? ')';";
    assert_eq!(
        compiled(text).count_parses("a    b").unwrap().to_string(),
        "1"
    );
}

#[test]
fn a_closer_is_refused_after_rival_tokens() {
    for prefix in ["", "> '*' e"] {
        let text =
            format!("e = n | '[' e ']' | '(' e ')' {prefix} > e ('*' | \"**\") e; {NAME} {SPACE}");
        let recognizer = compiled(&text);
        let error = recognizer.check("[(a**b))").unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Unexpected, 7));
        assert_eq!(verdict(&recognizer, "[(a**b))", 1), Ok(false));
    }
}

#[test]
fn an_exception_to_maximal_munch_may_match_inside_a_longer_token() {
    let text = "#![maximal_munch(except(\">\"))] s = t | t \">>\" t | t \"&&\" t | t '&' '&' 'b'; t = 'a' | '<' t '>'; #[skip] sp = ' ';";
    reads(
        Notation::Macro,
        text,
        &["<<a>>", "<a>>>a", "a&&a", "a& &b"],
        &["a&&b"],
    );
}

#[test]
fn errors_name_just_what_was_found_and_what_could_come() {
    let assignment = format!("s = n '=' n ';'; #[token] n = r\"[a-z]+\"re - \"let\"; {SPACE}");
    let found = message(&assignment, "a=let;");
    assert!(
        found.starts_with("2..5 expected n, found") && found.ends_with("`let`"),
        "{found}"
    );
    for (text, input, expected) in [
        (
            "s = 'a'; #[skip] c = \"/*\" c? \"*/\";",
            "a/x",
            "1..2 expected the end of the input, found `/`",
        ),
        (
            "s = w*; #[token] w = 'x' | '(' w ')'; #[skip] sp = ' ';",
            "(x y",
            "2..3 expected `)`, found ` `",
        ),
        (
            r#"s = "\\n" | "\n"; #[skip] sp = ' ';"#,
            "q",
            r"0..1 expected `\\n` or `\n`, found `q`",
        ),
    ] {
        assert_eq!(message(text, input), expected);
    }
}

#[test]
fn a_stream_keeps_the_rivals_that_only_an_error_needs() {
    let recognizer = compiled(&format!(
        "s = '-' \"inf\" | ['+' | '-'] num; #[token] num = ['0'..='9']+; {SPACE}"
    ));
    let mut stream = recognizer.stream();
    stream.feed("-i").unwrap();
    let error = stream.feed("x").unwrap_err();
    assert!(error.expected_names().any(|name| name == "num"));
    assert_eq!(Err(error), recognizer.check("-ix"));
}

#[test]
fn tokens_that_never_close_are_scanned_once() {
    for (text, unit) in [
        (
            format!("s = ('<' | n | tag)*; #[token] tag = '<' [^ '>']* '>'; {NAME} {SPACE}"),
            "a < b ",
        ),
        (
            "#![maximal_munch] s = (x | y)*; #[token] x = 'a'; #[token] y = 'a'+ 'b';".into(),
            "a",
        ),
        (
            "s = ('(' | 'a')*; #[skip] c = '(' (c | 'a')* ')';".into(),
            "(a",
        ),
        (
            "s = ('<' | '=' | t)*; #[token] t = '<' m:('='+) '<' until<'>' same<m>>;".into(),
            "<==<",
        ),
    ] {
        let mut chart = Chart::with_limits(linear(400));
        assert_eq!(
            compiled(&text).check_with(&mut chart, &unit.repeat(20_000)),
            Ok(()),
            "{text}"
        );
    }
}

#[test]
fn a_stream_resumes_inside_a_long_token() {
    let text = "s = n*; #[skip] flat = '#' [^ '\\n']*; #[skip] c = '(' (c | [^ '(' | ')'])* ')';
        #[skip] raw = '<' m:('='*) '<' until<'>' same<m> '>'>;";
    let recognizer = compiled(&format!("{text} {NAME}"));
    for (opener, closer) in [("#", ""), ("((", "))"), ("<=<", ">=>")] {
        let mut stream = recognizer.stream_with(linear(100));
        let input = format!("a{opener}{}{closer}", "(é) > ".repeat(20_000));
        input
            .as_bytes()
            .chunks(80)
            .for_each(|piece| stream.feed_bytes(piece).unwrap());
        assert_eq!(stream.finish(), Ok(()));
    }
}

#[test]
fn a_refusal_stays_within_the_memory_limit() {
    let recognizer = compiled(&format!(
        "s = q*; #[token] q = '\"' [^ '\"']* '\"'; {SPACE}"
    ));
    let input = format!("\"{}\" $", "x".repeat(300_000));
    let mut chart = Chart::with_limits(Limits::new().memory(20_000));
    let mut error = None;
    let used =
        allocation_counter::measure(|| error = recognizer.check_with(&mut chart, &input).err());
    assert_eq!(error.map(|error| error.offset()), Some(300_003));
    assert!(used.bytes_max < 20_000, "{used:?}");

    let mut stream = recognizer.stream_with(Limits::new().memory(20_000));
    assert_eq!(
        stream.feed(&input[..50_000]).unwrap_err().limit(),
        Some(Limit::Memory)
    );
    assert_eq!(stream.feed(&input[..300_003]), Ok(()));
}

#[test]
fn a_feed_does_not_copy_the_chart() {
    let mut stream = compiled(&format!("e = '(' e ')' | n; {NAME} {SPACE}")).stream();
    let mut feed = |count: usize| {
        allocation_counter::measure(|| (0..count).for_each(|_| stream.feed("(").unwrap()))
    };
    let [shallow, deep] = [1_000, 20_000].map(|depth| {
        feed(depth);
        feed(128).bytes_total
    });
    assert!(deep < 2 * shallow, "{deep} bytes, beside {shallow}");
}

#[test]
fn rival_readings_meet_the_work_limit() {
    let recognizer = compiled(&format!("s = (i ';')*; i = 'x' | [_] s '+'; {SPACE}"));
    let mut chart = Chart::with_limits(Limits::new().work(1_000_000).work_per_symbol(0));
    let result = recognizer.check_with(&mut chart, &"x;".repeat(40_000));
    assert_eq!(result.unwrap_err().limit(), Some(Limit::Work));
}

#[test]
fn five_thousand_keywords_compile() {
    // Digits in reverse share few first letters, so the lexer needs over 30,000 states.
    let word = |index: u64| -> String {
        let digits = (index * 2_654_435_761 + 1_000_000_000).to_string();
        digits
            .bytes()
            .rev()
            .map(|digit| char::from(digit - b'0' + b'a'))
            .collect()
    };
    let literals: Vec<String> = (0..5000)
        .map(|index| format!("{:?}", word(index)))
        .collect();
    let recognizer = compiled(&format!("s = ({})+; {SPACE}", literals.join(" | ")));
    assert!(recognizer.matches(&format!("{} {}", word(0), word(4999))));
    assert!(!recognizer.matches(&word(5000)));
}

/// The rules of the chart are the reference for the same rules as a token.
#[test]
fn an_opener_that_can_be_plain_text_nests_as_rules_do() {
    let mut below = seeded(73);
    for comment in [
        r#"c = "/*" (c | !"*/" [_])* "*/";"#,
        r#"c = "/" (c | "/" | "x")* "*";"#,
        r#"c = "/" (c "x" | c | "/" | "*" "x")* "*";"#,
    ] {
        let [token, plain] = ["#[token]", ""]
            .map(|role| compiled(&format!(r#"s = (c | "x" | "/")*; {role} {comment}"#)));
        let mut accepted = 0;
        for _ in 0..400 * scale() {
            let len = below(14);
            let piece = |_| ["/*", "/*x", "x*/", "*/", "/", "*", "x"][below(7)];
            let input: String = (0..len).map(piece).collect();
            assert_eq!(
                token.matches(&input),
                plain.matches(&input),
                "{comment} {input}"
            );
            accepted += usize::from(plain.matches(&input));
        }
        assert!(accepted > 40, "{comment} {accepted}");
    }
}

#[test]
fn an_opener_that_can_be_plain_text_nests_in_linear_time() {
    let recognizer = compiled(r#"s = "a"; #[skip] c = "/*" (c | !"*/" [_])* "*/";"#);
    let input = "/* ".repeat(5000) + &" */".repeat(5000) + "a";
    let chart = &mut Chart::with_limits(linear(200));
    assert_eq!(recognizer.check_with(chart, &input), Ok(()));
}

#[test]
fn a_refused_piece_leaves_the_open_brackets_as_they_were() {
    let text = format!(r#"s = "(" s* ")" | "[" s* "]" | n; {NAME} {SPACE}"#);
    let (recognizer, taken) = (compiled(&text), "([a (b [c ");
    let mut stream = recognizer.stream();
    for piece in taken.split_inclusive(' ') {
        assert!(stream.feed("() [[ $").is_err());
        stream.feed(piece).unwrap();
        assert!(stream.feed("]) $").is_err());
    }
    stream.feed("] ").unwrap();
    assert_eq!(stream.finish(), recognizer.check(&format!("{taken}] ")));
}
